"""Turning any image into what the methods work on: levels from 0, and their histogram."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core import histogram, polarity
from fuzzyrepro.core.checks import (
    as_plane,
    check_polarity,
    checked_histogram,
    checked_image,
    shape_notes,
    valid_pixels,
)
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.depth import recorded_levels, rescaled
from fuzzyrepro.core.grid import (
    GREY_LEVELS,
    Grid,
    binned_grid,
    exact_grid,
    grey_of_bulk,
    inliers,
    outlier_count,
)
from fuzzyrepro.core.threads import in_strips

_WHOLE = (slice(None), slice(None))


@dataclass(frozen=True)
class Levels:
    """An image as the methods see it: levels from 0, inside the box around its valid pixels.

    Cropping to the box makes a rectangular mask the same as a cropped image, for every method.
    """

    image: np.ndarray
    box: tuple[slice, slice]
    valid: np.ndarray | None  # within the box; None if every pixel there counts
    grid: Grid
    counts: np.ndarray  # per level; the first and the last are occupied
    given: dict[str, Any]  # foreground, and mask or hist where the caller gave one
    detected: tuple[str, ...] = ()  # a note on the side, if "auto" told it from the image

    @property
    def notes(self) -> tuple[str, ...]:
        return self.detected + shape_notes(self.image.shape) + self.grid.notes

    @property
    def bright(self) -> bool:
        return bool(self.given["foreground"] == "bright")

    @property
    def pixels(self) -> np.ndarray:
        return _as_rows(self.image)[self.box]

    @property
    def bulk(self) -> slice:
        """The levels that are left without the hot and the dead pixels."""
        occupied = np.flatnonzero(self.counts)
        counts, outliers = self.counts[occupied], outlier_count(self.counts.sum())
        kept = occupied[inliers(self.grid.values[occupied], counts, outliers)]
        return slice(kept[0], kept[-1] + 1)

    def extremes(self) -> tuple[float, float]:
        """The lowest and the highest value of the valid pixels."""
        low, high = histogram.extreme_values(self.pixels, self.valid, 1)[[0, -1]].tolist()
        return low, high

    def in_levels(self, amount: float) -> float:
        """An amount in the image's units, as a number of levels; at most a million."""
        return round(min(float(amount / self.grid.step), 1e6), 9)

    @property
    def _is_shifted_bytes(self) -> bool:
        """Whether a level is just a pixel's value less the least."""
        own_levels = "hist" not in self.given and not self.grid.notes
        return own_levels and self.image.dtype == np.uint8

    def encode(self) -> np.ndarray:
        """The level of each pixel in the box: uint8 for up to 256 levels. Do not write to it."""
        pixels, values = self.pixels, self.grid.values
        if self._is_shifted_bytes and self.valid is None:
            shifted = pixels - values[0] if values[0] else pixels
            return np.require(shifted, requirements=["C", "W"])
        codes = np.empty(pixels.shape, np.uint8 if len(values) <= GREY_LEVELS else np.uint16)
        locate = histogram.locator(pixels, values)
        for block in histogram.blocks(pixels):
            codes[block] = locate(pixels[block].ravel()).reshape(codes[block].shape)
        return codes

    def decode(self, codes: np.ndarray) -> np.ndarray:
        """Levels in the image's units."""
        values = self.grid.values
        return codes + values[0] if self._is_shifted_bytes else values[codes]

    def place(self, inner: np.ndarray, outside: Any) -> np.ndarray:
        """An array for the box, grown to the image's shape, with `outside` on invalid pixels."""
        if inner.size == self.image.size and self.valid is None:
            return inner.reshape(self.image.shape)
        whole = np.full(self.image.shape, outside, inner.dtype)
        np.copyto(
            _as_rows(whole)[self.box], inner, where=True if self.valid is None else self.valid
        )
        return whole

    def plane(self, grades: np.ndarray) -> np.ndarray:
        """The plane that a grade per level gives; 0 on invalid pixels."""
        return self.place(grades[self.encode()], 0)

    def foreground(self, threshold: Any) -> np.ndarray:
        """The binary for a number, or for an array shaped like the image."""
        pixels, compare = self.pixels, np.greater if self.bright else np.less_equal
        local = _as_rows(threshold)[self.box] if np.ndim(threshold) else None
        whole = pixels.size == self.image.size
        binary = (np.empty if whole else np.zeros)(self.image.shape, bool)
        inner = _as_rows(binary)[self.box]

        def fill(top: int, end: int) -> None:
            limit = threshold if local is None else local[top:end]
            compare(pixels[top:end], limit, out=inner[top:end])
            if self.valid is not None:
                inner[top:end] &= self.valid[top:end]

        in_strips(fill, len(pixels), pixels.size // 4)
        return binary

    def with_counts(self, counts: np.ndarray) -> "Levels":
        """The same image under another histogram of the same levels."""
        first, last = np.flatnonzero(counts)[[0, -1]]
        grid = replace(self.grid, values=self.grid.values[first : last + 1])
        return replace(self, grid=grid, counts=counts[first : last + 1])

    def with_pixels(self, codes: np.ndarray) -> "Levels":
        """The image that `codes` describes, such as a filtered one, on the same levels."""
        image = self.place(self.decode(codes), self.image)
        return replace(self.with_counts(count(codes, self.valid)), image=image)


def prepare(
    image: ArrayLike | None,
    foreground: str,
    mask: ArrayLike | None,
    *,
    spatial: bool = False,
    hist: Any = None,
    bins: int = GREY_LEVELS,
    whole_levels: int | None = None,
) -> Levels:
    """Check a method's input and find its levels.

    Whole numbers keep every level if they span at most `whole_levels` (by default `bins`), as do
    rescaled 8-bit pictures; other data go into `bins` bins. A `spatial` method refuses stacks.
    """
    check_polarity("foreground", foreground, auto=True)
    if image is None and hist is None:
        raise ValueError("give an image" if spatial else "give an image, or a histogram as hist=")
    array, box, valid = np.empty((0, 0)), _WHOLE, None
    if image is not None:
        array = checked_image(image, spatial)
        box, valid = _cropped(valid_pixels(image, array, mask))
    pixels = _as_rows(array)[box]
    detected: tuple[str, ...] = ()
    if foreground == "auto":
        if image is None:
            raise ValueError("foreground='auto' needs the image, not only its histogram")
        seen, kept = (
            (pixels, valid) if array.ndim == 2 else (array, valid_pixels(image, array, mask))
        )
        found = polarity.detect(as_plane(seen), None if kept is None else as_plane(kept))
        foreground, detected = found.side, (found.note,)
    extras = {"mask": mask, "hist": hist}
    given = {"foreground": foreground} | {k: v for k, v in extras.items() if v is not None}
    tally = histogram.distinct_values(pixels, valid) if hist is None else checked_histogram(hist)
    if tally is None:
        outliers = _outlier_count(
            pixels.size if valid is None else int(np.count_nonzero(valid)), bins
        )
        ends = histogram.extreme_values(pixels, valid, 2 * outliers + 1)
        grid = binned_grid(ends, np.ones(len(ends)), bins, outliers)
        counts = histogram.count_between(pixels, valid, grid.values)
    else:
        grid, counts = _histogram(*tally, bins, whole_levels or bins)
    return Levels(array, box, valid, grid, counts, given, detected)


def side_of(image: ArrayLike) -> str:
    """The side, "bright" or "dark", that every method takes for `foreground="auto"`."""
    return polarity.of_image(image).side


def display_range(image: ArrayLike) -> tuple[float, float]:
    """The lowest and the highest value of an image, without its hot, dead and invalid pixels."""
    array = checked_image(image, spatial=False)
    valid = valid_pixels(image, array, None)
    outliers = outlier_count(array.size if valid is None else int(np.count_nonzero(valid)))
    rows = _as_rows(array), None if valid is None else _as_rows(valid)
    ends = histogram.extreme_values(*rows, 2 * outliers + 1)
    low, high = ends[inliers(ends, np.ones(len(ends)), outliers)][[0, -1]].tolist()
    return low, high


def _histogram(
    seen: np.ndarray, tally: np.ndarray, bins: int, whole_levels: int
) -> tuple[Grid, np.ndarray]:
    if recorded := recorded_levels(seen):
        grid, counts = _histogram(recorded[0], tally, bins, whole_levels)
        return rescaled(grid, *recorded, seen), counts
    grid = exact_grid(seen, whole_levels) or binned_grid(
        seen, tally, bins, _outlier_count(tally.sum(), bins)
    )
    if grid.step == 1 < grid.grey:
        grid = replace(grid, grey=grey_of_bulk(seen, tally))
    places = np.searchsorted(grid.values, seen)
    if grid.notes:
        # A bin's highest value is a more telling threshold than its edge.
        last = np.append(np.diff(places) > 0, True)
        grid.values[places[last]] = seen[last]
    counts = np.bincount(places, tally, len(grid.values))
    return grid, counts if tally.dtype.kind == "f" else counts.astype(np.int64)


def _outlier_count(pixels: float, bins: int) -> int:
    """Fine bins lose nothing to a hot pixel, so they leave it where it is."""
    return outlier_count(pixels) if bins <= 4096 else 0


def _as_rows(array: np.ndarray) -> np.ndarray:
    return array if array.ndim == 2 else array.reshape(-1, array.shape[-1] if array.ndim else 1)


def _cropped(valid: np.ndarray | None) -> tuple[tuple[slice, slice], np.ndarray | None]:
    if valid is None:
        return _WHOLE, None
    valid = _as_rows(valid)
    rows, columns = np.flatnonzero(valid.any(axis=1)), np.flatnonzero(valid.any(axis=0))
    box = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    return box, None if valid[box].all() else np.require(valid[box], requirements=["C", "W"])
