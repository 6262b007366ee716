"""The layers of a picture, and the visible part of one as a PNG."""

import io
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from PIL import Image

Paint = Literal["picture", "solid", "fill", "tint", "outline"]
OVERVIEW = 4  # as in viewer.js, whose larger steps are multiples of it


class Rectangle(NamedTuple):
    """The pixels [top:bottom, left:right]."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)


@dataclass(frozen=True, eq=False)
class PanelLayer:
    """A plane of the image's shape, and how to paint it.

    A "picture" runs through the colour map `colour`, from `low` to `high`. Any other layer is a
    mask in one colour, less the pixels of `without`: "solid" hides what lies below it, "fill"
    and "outline" have the viewer's opacity, and "tint" has a part of it. A mask paints nothing
    where its plane or `without` is masked.
    """

    plane: np.ndarray
    paint: Paint = "picture"
    colour: str = "gray"
    low: float = 0
    high: float = 1
    without: np.ndarray | None = None

    @property
    def key(self) -> tuple[Any, ...]:
        """Equal for layers that give the same PNG, for as long as their arrays live."""
        return id(self.plane), id(self.without), self.colour, self.low, self.high

    def png(self, crop: Rectangle, step: int = 1) -> bytes:
        """The pixels of `crop`, with one for each block of step × step, which it begins on."""
        if step % OVERVIEW:
            codes = self._shades(crop.slices, step)
        else:  # so that a distant view of a large image need not read all its pixels again
            small = Rectangle(*(-(-side // OVERVIEW) for side in crop))
            means = block_means(self._overview[small.slices], step // OVERVIEW)
            codes = np.rint(means, dtype=np.float32).astype(np.uint8)
        picture, file = Image.fromarray(codes), io.BytesIO()
        picture.putpalette(_palette(self.colour), "RGBA")
        # Masks shrink tenfold at little cost. Noisy greys take longer to pack than to send.
        effort = 1 if self.plane.dtype == bool else 0
        picture.save(file, "png", compress_level=effort, compress_type=zlib.Z_RLE)
        return file.getvalue()

    @cached_property
    def _overview(self) -> np.ndarray:
        return self._shades(np.s_[:, :], OVERVIEW)

    def _shades(self, part: tuple[slice, slice], step: int) -> np.ndarray:
        plane = self.plane[part]
        plane = np.asarray(plane) if self.paint == "picture" else np.ma.filled(plane, False)
        if self.without is not None:
            plane = plane > np.ma.filled(self.without[part], True)
        with np.errstate(all="ignore"):
            return shades(block_means(plane, step), self.low, self.high)


def block_means(plane: np.ndarray, step: int) -> np.ndarray:
    """Means of step × step blocks, smaller at the far edges. Sampling would lose thin lines."""
    if step == 1:
        return plane
    floating = np.promote_types(plane.dtype, np.float32)
    # Adding up the rows reads every pixel, so it is done in the narrowest type that holds the sum.
    narrowest: Any = floating
    if step < 256 and plane.dtype in (bool, np.uint8):
        plane, narrowest = plane.view(np.uint8), np.uint8 if plane.dtype == bool else np.uint16
    sums = _sums_of_rows(_sums_of_rows(plane, step, narrowest).T, step, floating).T
    heights, widths = (np.bincount(np.arange(side) // step) for side in plane.shape)
    return sums / np.outer(heights, widths).astype(floating)


def _sums_of_rows(plane: np.ndarray, step: int, kind: Any) -> np.ndarray:
    sums = plane[::step].astype(kind)
    for offset in range(1, min(step, len(plane))):
        rows = plane[offset::step]
        sums[: len(rows)] += rows
    return sums


def shades(plane: np.ndarray, low: float, high: float) -> np.ndarray:
    """A plane as bytes, from 0 at `low` to 255 at `high`. NaN is 0."""
    if plane.dtype in (bool, np.uint8):
        return shades(np.arange(256.0), low, high).take(plane.view(np.uint8))
    halves = np.divide(plane, 2, dtype=np.promote_types(plane.dtype, np.float32))  # no overflow
    shares = (halves - low / 2) / ((high / 2 - low / 2) or 0.5)
    return (np.fmin(np.fmax(shares, 0), 1) * 255 + 0.5).astype(np.uint8)


@cache
def _palette(colour: str) -> bytes:
    """256 RGBA entries: a colour map, or one colour from transparent to opaque."""
    if colour in colormaps:
        entries = colormaps[colour](np.arange(256))
    else:
        entries = np.column_stack([np.tile(to_rgb(colour), (256, 1)), np.arange(256) / 255])
    return np.rint(255 * entries).astype(np.uint8).tobytes()
