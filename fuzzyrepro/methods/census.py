"""Counting the values of an array of any numeric type, in little memory."""

from collections.abc import Iterator

import numpy as np

from fuzzyrepro.kernels.counting import count
from fuzzyrepro.methods.grid import EVERY_LEVEL

_BLOCK = 1 << 18


def blocks(pixels: np.ndarray) -> Iterator[slice]:
    """Slices of the first axis, small enough for numpy's temporary arrays not to matter."""
    rows = max(1, _BLOCK * len(pixels) // pixels.size)
    return (slice(start, start + rows) for start in range(0, len(pixels), rows))


def _valid_values(pixels: np.ndarray, valid: np.ndarray | None) -> Iterator[np.ndarray]:
    for block in blocks(pixels):
        yield pixels[block].ravel() if valid is None else pixels[block][valid[block]]


def distinct_values(
    pixels: np.ndarray, valid: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray] | None:
    """The sorted values and their counts, or None if there are more than 65,536."""
    native = pixels.dtype.newbyteorder("=")
    if native.kind in "iu" and native.itemsize <= 2:
        unsigned = np.dtype(f"u{native.itemsize}")
        counts = count(pixels.view(unsigned), valid)
        occupied = np.flatnonzero(counts)
        values = occupied.astype(unsigned).view(pixels.dtype).astype(native)
        order = np.argsort(values, kind="stable")
        return values[order], counts[occupied[order]]
    seen = np.empty(0, native)
    totals: np.ndarray = np.empty(0)
    for values in _valid_values(pixels, valid):
        new, counts = np.unique(values, return_counts=True)
        seen, places = np.unique(np.concatenate([seen, new]), return_inverse=True)
        if len(seen) > EVERY_LEVEL:
            return None
        totals = np.bincount(places, np.concatenate([totals, counts]))
    return seen, totals.astype(np.int64)


def extreme_values(pixels: np.ndarray, valid: np.ndarray | None, each: int) -> np.ndarray:
    """The `each` lowest and `each` highest values, sorted."""
    kept = np.empty(0, pixels.dtype.newbyteorder("="))
    for values in _valid_values(pixels, valid):
        kept = np.sort(np.concatenate([kept, values]))
        if len(kept) > 2 * each:
            kept = np.concatenate([kept[:each], kept[-each:]])
    return kept


def count_between(pixels: np.ndarray, valid: np.ndarray | None, tops: np.ndarray) -> np.ndarray:
    """The histogram whose bins end at `tops`, inclusive."""
    running = np.zeros(len(tops), np.int64)
    for values in _valid_values(pixels, valid):
        running += np.searchsorted(np.sort(values), tops, side="right")
    return np.diff(running, prepend=0)
