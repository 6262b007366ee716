"""A decoded page, before it is made grey or read as a ground truth."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fuzzyrepro.core.saving import Resolution
from fuzzyrepro.images.grey import flatten_channels

COLOURS = ("red", "green", "blue")


@dataclass(frozen=True, eq=False)
class Picture:
    """What a page holds. Every array has the page's height and width as its first two axes."""

    samples: np.ndarray  # (H, W, 1) for grey; else red, green, blue and any further bands
    alpha: np.ndarray | None = None
    white: float | None = None  # the level of white, where it is not the type's highest
    premultiplied: bool = False  # whether the samples are already multiplied by alpha
    indices: np.ndarray | None = None  # of a palette, or of a colour table for display
    no_data: np.ndarray | None = None  # True where the file says that nothing was measured
    lossy: bool = False
    objects: str | None = None  # "bright" or "dark", in a mask whose file tells which they are
    notes: tuple[str, ...] = ()
    resolution: Resolution | None = None
    is_map: bool = False  # whether the file says where on Earth it lies

    @classmethod
    def of(cls, samples: np.ndarray, **facts: Any) -> Picture:
        """From shape (H, W), or (H, W, C) where the last of 2 or 4 channels is alpha."""
        if samples.ndim not in (2, 3) or samples.size == 0:
            raise ValueError("it holds no picture")
        samples = np.atleast_3d(samples * np.uint8(255) if samples.dtype == bool else samples)
        if samples.shape[2] in (2, 4):
            return cls(samples[..., :-1], samples[..., -1], **facts)
        return cls(samples, **facts)

    @property
    def shape(self) -> tuple[int, int]:
        return self.samples.shape[0], self.samples.shape[1]

    @property
    def is_colour(self) -> bool:
        return self.samples.shape[2] > 1

    @property
    def alpha_may_be_data(self) -> bool:
        """Whether the band that is labelled alpha is among the samples too."""
        return self.alpha is not None and self.samples.shape[2] > 3

    def upright(self, orientation: object) -> Picture:
        planes = {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        turned: dict[str, Any] = {k: upright(v, orientation) for k, v in planes.items()}
        if self.resolution and orientation in (5, 6, 7, 8):
            turned["resolution"] = self.resolution[::-1]
        return replace(self, **turned)

    def grey(self, band: int | None = None) -> np.ndarray:
        """The luma, or one band, laid over white; a masked array if some pixels hold no data."""
        colour = self.samples[..., :3] if band is None else self.samples[..., band, None]
        alpha, no_data = self.alpha, self.no_data
        if alpha is not None and self.is_map:  # a map is transparent where it has no data
            bands = self.samples if self.alpha_may_be_data else alpha[..., None]
            clear = np.asarray(~bands.any(axis=2))
            alpha, no_data = None, clear if no_data is None else clear | no_data
        if band is not None and self.alpha_may_be_data:
            alpha = None
        grey = flatten_channels(colour, alpha, self.white, premultiplied=self.premultiplied)
        grey = np.require(grey, grey.dtype.newbyteorder("="), ["C", "W"])
        if no_data is not None and no_data.any():
            return np.ma.array(grey, mask=np.array(no_data))
        return grey

    def lone_colour(self) -> str | None:
        """The colour that varies over four times as much as either other, if there is one."""
        if not self.is_colour:
            return None
        down, across = (1 + side // 256 for side in self.shape)
        some = np.moveaxis(self.samples[::down, ::across, :3], 2, 0).reshape(3, -1)
        some = some.compress(np.isfinite(some).all(axis=0), axis=1).astype(float)
        if not some.size:
            return None
        spread = some.std(axis=1)
        return COLOURS[spread.argmax()] if spread.max() > 4 * np.median(spread) else None


def upright(image: np.ndarray, orientation: object) -> np.ndarray:
    """Undo a TIFF or Exif orientation, 1 to 8. Any other value means upright, as in viewers."""
    if orientation in (5, 6, 7, 8):
        image = image.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        image = image[:, ::-1]
    if orientation in (3, 4, 7, 8):
        image = image[::-1]
    return image
