"""The compiled scans behind Pal and Ghosh's section 5.

`codes` is an image of levels from 0, and `valid` its mask or None. Each row of `grades` gives a
grade to every level, and so defines a plane.
"""

import numpy as np

from fuzzyrepro.core.jit import kernel
from fuzzyrepro.core.threads import in_strips

_TILE = 272  # lines at a time; not a power of two, whose strides would collide in the cache


@kernel
def _row_histograms(codes: np.ndarray, valid: np.ndarray | None, top: int, end: int) -> np.ndarray:
    # Four histograms a row, so that runs of one level do not wait for each other.
    parts = np.zeros((4, 256), np.uint32)
    counts = np.zeros((256, _TILE), np.uint32)
    for y in range(top, end):
        row = codes[y]
        parts[:] = 0
        for x in range(row.size):
            parts[x & 3, row[x]] += 1 if valid is None else valid[y, x]
        for g in range(256):
            counts[g, y - top] = parts[0, g] + parts[1, g] + parts[2, g] + parts[3, g]
    return counts


@kernel
def _column_histograms(
    codes: np.ndarray, valid: np.ndarray | None, left: int, end: int
) -> np.ndarray:
    counts = np.zeros((256, _TILE), np.uint32)
    band = np.empty((64, _TILE), np.uint8)
    for top in range(0, len(codes), len(band)):
        # Copying a band first lets its cache misses overlap, which the counting would not.
        rows = min(len(band), len(codes) - top)
        for y in range(rows):
            for x in range(end - left):
                band[y, x] = codes[top + y, np.uint64(left + x)]
        for y in range(rows):
            for x in range(end - left):
                counts[band[y, x], x] += 1 if valid is None else valid[top + y, left + x]
    return counts


@kernel
def _raise_to_line_sums(longest: np.ndarray, counts: np.ndarray, grades: np.ndarray) -> None:
    """Equations 14 and 15, for the lines of one tile.

    Σl count(l)·μ(l) = (pixels of grade 1) + (that sum over the levels inside the window). The first
    term changes by one level from plane to plane, so only the window costs anything.
    """
    sums, levels = np.zeros(_TILE), grades.shape[1]
    settled = np.zeros(_TILE, np.int64)  # pixels of grade 1, kept apart so that they stay exact
    is_settled = np.zeros(levels, np.bool_)
    fuzzy, weights = np.zeros(levels + 3, np.uint8), np.zeros(levels + 3)
    for plane in range(grades.shape[0]):
        found = 0
        for g in range(levels):
            grade = grades[plane, g]
            if (grade == 1) != is_settled[g]:
                is_settled[g] = grade == 1
                sign = 1 if is_settled[g] else -1
                for line in range(_TILE):
                    settled[line] += sign * np.int64(counts[g, line])
            if 0 < grade < 1:
                fuzzy[found], weights[found] = g, grade
                found += 1
        weights[found : found + 3] = 0
        sums[:] = 0
        for i in range(0, found, 4):  # four levels for each trip of `sums` through memory
            g0, g1, g2, g3 = fuzzy[i], fuzzy[i + 1], fuzzy[i + 2], fuzzy[i + 3]
            w0, w1, w2, w3 = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
            for line in range(_TILE):
                total = sums[line] + w0 * counts[g0, line] + w1 * counts[g1, line]
                sums[line] = total + w2 * counts[g2, line] + w3 * counts[g3, line]
        for line in range(_TILE):
            if sums[line] + settled[line] > longest[plane]:
                longest[plane] = sums[line] + settled[line]


def longest_line(
    codes: np.ndarray, valid: np.ndarray | None, grades: np.ndarray, axis: int
) -> np.ndarray:
    """For each row of `grades` (a grade per level), the greatest sum of grades along `axis`."""
    histograms = _column_histograms if axis == 0 else _row_histograms

    def scan(start: int, stop: int) -> np.ndarray:
        longest = np.zeros(len(grades))
        for first in range(start, stop, _TILE):
            counts = histograms(codes, valid, first, min(first + _TILE, stop))
            _raise_to_line_sums(longest, counts, grades)
        return longest

    return np.max(in_strips(scan, codes.shape[1 - axis], 2 * codes.size), axis=0)


@kernel
def _pairs_opened(codes: np.ndarray, valid: np.ndarray | None, top: int, end: int) -> np.ndarray:
    """Per level: adjacent pairs whose lower level it is, less those whose higher level it is."""
    height, width = codes.shape
    opened = np.zeros((4, 256), np.int64)
    balance = np.empty(width, np.int8)
    for y in range(top, end):
        balance[:] = 0
        for dy, dx in ((-1, 0), (1, 0), (0, -1), (0, 1)):
            if 0 <= y + dy < height:
                left, right = max(0, -dx), width - max(0, dx)
                here, there = codes[y, left:right], codes[y + dy, left + dx : right + dx]
                tally = balance[left:right]
                for x in range(here.size):
                    sign = np.int8(there[x] > here[x]) - np.int8(there[x] < here[x])
                    if valid is not None:
                        sign *= valid[y, left + x] & valid[y + dy, left + dx + x]
                    tally[x] += sign
        row = codes[y]
        for x in range(width):
            opened[x & 3, row[x]] += balance[x]
    return opened


def crossings(codes: np.ndarray, valid: np.ndarray | None) -> np.ndarray:
    """For each level g, the number of adjacent pixel pairs with one side ≤ g and the other > g."""
    # A pair i < j crosses the steps i to j − 1: add 1 at i, take 1 away at j, and accumulate.
    strips = in_strips(
        lambda top, end: _pairs_opened(codes, valid, top, end), len(codes), 2 * codes.size
    )
    return np.sum(strips, axis=(0, 1)).cumsum()
