"""Counting the values of an array of any numeric type, in little memory."""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from fuzzyrepro.core import binning
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.grid import EVERY_LEVEL

_BLOCK = 1 << 17


def blocks(pixels: np.ndarray) -> Iterator[tuple[slice, slice]]:
    """Pieces of a 2-D array, small enough for numpy's temporary arrays not to matter."""
    height, width = pixels.shape
    rows = max(1, _BLOCK // width)
    for top, left in product(range(0, height, rows), range(0, width, _BLOCK)):
        yield slice(top, top + rows), slice(left, left + _BLOCK)


def _valid_values(pixels: np.ndarray, valid: np.ndarray | None) -> Iterator[np.ndarray]:
    for block in blocks(pixels):
        values = pixels[block].ravel() if valid is None else pixels[block][valid[block]]
        yield values.astype(_native(pixels), copy=False)


def _native(pixels: np.ndarray) -> np.dtype:
    return pixels.dtype.newbyteorder("=")


def _kernels_pay(pixels: np.ndarray) -> bool:
    """Small arrays are sorted sooner than a kernel is compiled for their type."""
    return pixels.size > _BLOCK and pixels.itemsize in (4, 8)


def distinct_values(
    pixels: np.ndarray, valid: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray] | None:
    """The sorted values and their counts, or None if there are more than 65,536."""
    if pixels.itemsize <= 2:
        unsigned = np.dtype(f"u{pixels.itemsize}")
        counts = count(pixels.view(unsigned), valid)
        patterns = np.flatnonzero(counts)
        values = patterns.astype(unsigned).view(pixels.dtype).astype(_native(pixels))
        return _merged(values, counts[patterns])
    if _kernels_pay(pixels):
        return _hashed_values(pixels, valid)
    seen, totals = np.empty(0, _native(pixels)), np.empty(0, np.int64)
    for values in _valid_values(pixels, valid):
        new, counts = np.unique(values, return_counts=True)
        seen, totals = _merged(np.append(seen, new), np.append(totals, counts))
        if len(seen) > EVERY_LEVEL:
            return None
    return seen, totals


def _hashed_values(
    pixels: np.ndarray, valid: np.ndarray | None
) -> tuple[np.ndarray, np.ndarray] | None:
    keys = np.empty(2**binning.SLOT_BITS, f"u{pixels.itemsize}")
    counts, room = np.zeros(len(keys), np.int64), EVERY_LEVEL
    for values in _valid_values(pixels, valid):
        if (room := binning.tally_bits(values.view(keys.dtype), keys, counts, room)) < 0:
            return None
    return _merged(keys[counts > 0].view(_native(pixels)), counts[counts > 0])


def _merged(values: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sorted, with the counts of equal values added; 0.0 and −0.0 are equal."""
    order = np.argsort(values, kind="stable")
    values = values[order]
    firsts = np.flatnonzero(np.append(True, values[1:] != values[:-1])[: len(values)])
    return values[firsts], np.add.reduceat(counts[order], firsts)


def extreme_values(pixels: np.ndarray, valid: np.ndarray | None, each: int) -> np.ndarray:
    """The `each` lowest and `each` highest values, sorted."""
    kept = np.empty(0, _native(pixels))
    for values in _valid_values(pixels, valid):
        if len(kept) == 2 * each:
            values = values[(values < kept[each - 1]) | (values > kept[each])]
        kept = np.sort(np.append(kept, values), kind="stable")  # quick on a sorted head
        if len(kept) > 2 * each:
            kept = np.append(kept[:each], kept[-each:])
    return kept


def locator(pixels: np.ndarray, tops: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """A function from a flat piece of `pixels` to its levels, which end at `tops`, inclusive."""
    if pixels.itemsize <= 2:
        unsigned = f"u{pixels.itemsize}"
        every = np.arange(256**pixels.itemsize, dtype=unsigned).view(pixels.dtype)
        table = np.searchsorted(tops[:-1], every).astype(np.uint16)
        return lambda piece: table.take(piece.view(unsigned))
    if _kernels_pay(pixels) and tops.dtype == _native(pixels) and len(tops) > 4:
        # The end bins may hold far-off pixels, so the spacing is measured inside them.
        step = (float(tops[-3]) - float(tops[1])) / (len(tops) - 4)
        guide = tops, float(tops[1]) - step, step
        return lambda piece: binning.locate(piece.astype(tops.dtype, copy=False), *guide)
    return lambda piece: np.searchsorted(tops[:-1], piece)


def count_between(pixels: np.ndarray, valid: np.ndarray | None, tops: np.ndarray) -> np.ndarray:
    """The histogram whose bins end at `tops`, inclusive."""
    locate, counts = locator(pixels, tops), np.zeros(len(tops), np.int64)
    for values in _valid_values(pixels, valid):
        counts += np.bincount(locate(values), minlength=len(tops))
    return counts
