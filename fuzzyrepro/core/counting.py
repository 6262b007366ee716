"""Histograms of 8- and 16-bit data."""

import numpy as np

from fuzzyrepro.core.jit import kernel
from fuzzyrepro.core.threads import in_strips

_RUN = 1 << 30  # short enough for 32-bit counters
_PAIRS_PAY_FROM = 1 << 17


@kernel
def _tally(values: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    counts = np.zeros(1 << 8 * values.itemsize, np.uint32)
    for i in range(values.size):
        counts[values[i]] += 1 if valid is None else valid[i]
    return counts


@kernel
def _tally_pairs(words: np.ndarray) -> np.ndarray:
    """How often each 16-bit quarter occurs in four rows of 64-bit words."""
    counts = np.zeros(1 << 16, np.uint32)
    for i in range(words.shape[1]):
        # The rows take turns, because an increment waits for the last one of the same counter.
        column = words[0, i], words[1, i], words[2, i], words[3, i]
        for shift in range(0, 64, 16):
            for word in column:
                counts[np.uint16(word >> np.uint64(shift))] += 1
    return counts


def _count_run(pixels: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    if pixels.itemsize == 2 or valid is not None or pixels.size < _PAIRS_PAY_FROM:
        return _tally(pixels, valid)
    # Two pixels at a time halves the increments; neighbours are alike, so the cache copes.
    start = -pixels.ctypes.data % 8
    stop = pixels.size - (pixels.size - start) % 32
    pairs = _tally_pairs(pixels[start:stop].view(np.uint64).reshape(4, -1)).reshape(256, 256)
    counts = pairs.sum(axis=0, dtype=np.uint32) + pairs.sum(axis=1, dtype=np.uint32)
    return counts + np.bincount(np.append(pixels[:start], pixels[stop:]), minlength=256)


def count(pixels: np.ndarray, valid: np.ndarray | None = None) -> np.ndarray:
    """How often each value of a uint8 or uint16 array occurs where `valid` holds."""
    flat = pixels.ravel()
    inside = None if valid is None else valid.ravel()

    def count_strip(start: int, stop: int) -> np.ndarray:
        counts = np.zeros(256**flat.itemsize, np.int64)
        for first in range(start, stop, _RUN):
            run = slice(first, min(first + _RUN, stop))
            counts += _count_run(flat[run], None if inside is None else inside[run])
        return counts

    return np.sum(in_strips(count_strip, flat.size, flat.size), axis=0)
