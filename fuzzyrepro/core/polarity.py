"""Telling from an image whether its objects are bright or dark, for `foreground="auto"`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.checks import as_plane, checked_image, valid_pixels

_BLOCKS = 96  # along each side, at most twice as many
_TAPS = 7  # to either side of a median
_PAGES = 32  # of a stack, that are looked at first
_SPECKS = 3  # blocks that may hold a hot or a dead pixel
_SURE = 1 / 3  # the least lean that is trusted: one side outweighs the other two to one


class Polarity(NamedTuple):
    """The side, "bright" or "dark", on which the details stand out from their ground."""

    side: str
    sure: bool

    @property
    def note(self) -> str:
        note = f"the objects were taken to be {self.side}"
        return note if self.sure else f"{note}, but that is unsure: check it, or set the side"


def of_image(image: ArrayLike) -> Polarity:
    """The polarity of anything that the methods take as an image."""
    array = checked_image(image, spatial=False)
    valid = valid_pixels(image, array, None)
    return detect(as_plane(array), None if valid is None else as_plane(valid))


def detect(image: np.ndarray, valid: np.ndarray | None = None) -> Polarity:
    """The polarity of a plane or a stack of planes. `valid` is True on the pixels that count."""
    shape = (-1, *np.atleast_2d(image).shape[-2:])
    planes = (image if valid is None else np.ma.array(image, mask=~valid)).reshape(shape)
    return of_pages(lambda number: planes[number], len(planes))


def of_pages(read: Callable[[int], ArrayLike], count: int) -> Polarity:
    """One polarity for the `count` pages of a stack, which `read(number)` gives one at a time.

    Of a long stack, only some pages are read, unless they leave the side in doubt.
    """
    step = -(-count // _PAGES)
    lean = _lean([_weighed(read, number) for number in range(0, count, step)])
    if abs(lean) < _SURE and step > 1:
        lean = _lean([_weighed(read, number) for number in range(count)])
    return Polarity("bright" if lean >= 0 else "dark", abs(lean) >= _SURE)


def _lean(weighed: list[tuple[float, float]]) -> float:
    """The lean of the pages that hold something, from -1 (dark) to 1 (bright)."""
    leans, strengths = np.transpose(weighed)
    if not strengths.any():
        return 0
    # A page holds something if it is nearer to the strongest page than to the emptiest.
    holding = strengths - strengths.min() >= strengths.max() - strengths
    return float(np.average(leans, weights=holding * (strengths / strengths.max()) ** 2))


def _weighed(read: Callable[[int], ArrayLike], number: int) -> tuple[float, float]:
    """The lean of a page's details d, and their strength."""
    try:
        page = read(number)
        pixels = checked_image(page, spatial=True)
        valid = valid_pixels(page, pixels, None)
    except Exception:  # it has no say here; thresholding that page will report the fault
        return 0, 0
    pixels = np.atleast_2d(pixels)
    if valid is None:
        details = _details(pixels, np.broadcast_to(True, pixels.shape))
    else:  # a margin that does not count is no part of the picture
        valid = valid.reshape(pixels.shape)
        rows, columns = np.flatnonzero(valid.any(axis=1)), np.flatnonzero(valid.any(axis=0))
        box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        details = _details(pixels[box], valid[box])
    if not (largest := abs(details).max()):
        return 0, 0
    sizes = abs(details) / largest
    if np.count_nonzero(sizes) > _SPECKS:
        sizes = np.minimum(sizes, np.sort(sizes)[-1 - _SPECKS])
    # lean = Σ d·|d| / Σ d², and strength = √mean(d²)
    # A square weighs area by squared contrast. A cube would let a small white label decide.
    squares = sizes**2
    return np.sum(np.sign(details) * squares) / squares.sum(), largest * np.sqrt(squares.mean())


def _details(plane: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """How far each block's mean lies above the ground around it."""
    sizes = [max(side // _BLOCKS, 1) for side in plane.shape]

    def block_sums(values: np.ndarray) -> np.ndarray:
        bands = [
            values[y : y + sizes[0]].sum(0, float, where=valid[y : y + sizes[0]])
            for y in range(0, len(values), sizes[0])
        ]
        return np.add.reduceat(bands, np.arange(0, values.shape[1], sizes[1]), axis=1)

    areas = block_sums(valid)
    means = block_sums(plane) / np.maximum(areas, 1)
    means[areas == 0] = np.median(means[areas > 0])
    # The ground is a median over half of each side. Unlike a mean, it follows a shadow's edge.
    ground = means
    for _ in "rows", "columns":
        length = ground.shape[1]
        places = np.arange(length)[:, None] + np.linspace(-1, 1, 2 * _TAPS + 1) * length / 4
        windows = ground.take(np.rint(places).astype(int), axis=1, mode="clip")
        ground = np.sort(windows)[..., _TAPS].T
    # Frames, labels and scale bars lie near the border, so that counts less.
    weights = np.outer(*(np.sin(np.pi * (np.arange(n) + 0.5) / n) for n in means.shape))
    return (weights * (means - ground))[areas > 0]
