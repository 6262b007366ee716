"""The loops of Zhao's method: block statistics, the ramp search, and the sliding window."""

import numpy as np

from fuzzyrepro.kernels.jit import kernel

EXACT, NARROWEST, WIDEST = range(3)


@kernel
def block_moments(codes: np.ndarray, valid: np.ndarray | None, blocks: np.ndarray) -> np.ndarray:
    """Count, sum and sum of squares of each block (top, left, bottom, right)."""
    moments = np.zeros((len(blocks), 3), np.int64)
    for i in range(len(blocks)):
        n = total = squares = 0
        for y in range(blocks[i, 0], blocks[i, 2]):
            row = codes[y, blocks[i, 1] : blocks[i, 3]]
            for x in range(row.size):
                counted = 1 if valid is None else 1 * valid[y, blocks[i, 1] + x]
                n += counted
                total += counted * row[x]
                squares += counted * row[x] * row[x]
        moments[i, 0], moments[i, 1], moments[i, 2] = n, total, squares
    return moments


@kernel
def paint(canvas: np.ndarray, blocks: np.ndarray, colours: np.ndarray) -> None:
    for i in range(len(blocks)):
        canvas[blocks[i, 0] : blocks[i, 2], blocks[i, 1] : blocks[i, 3]] = colours[i]


@kernel
def _widest_ramp(counts: np.ndarray, total: int, a: int, c: int) -> tuple[int, int]:
    """Narrow the ramp (a, c) from one side until P crosses ½; ties go to the wider."""
    above, excess = -total, 0
    for g in range(a, c):
        above += 2 * counts[g]
        excess += above
    below, too_dark = 2 * counts[a] - total, excess > 0
    best_a, best_c, least = a, c, abs(excess)
    while c - a > 1 and (excess > 0) == too_dark:
        if too_dark:
            c -= 1
            excess -= above
            above -= 2 * counts[c]
        else:
            a += 1
            excess -= below
            below += 2 * counts[a]
        if float(abs(excess)) * (best_c - best_a) < float(least) * (c - a):
            best_a, best_c, least = a, c, abs(excess)
    return best_a, best_c


@kernel
def best_ramp(counts: np.ndarray, total: int, reading: int) -> tuple[int, int]:
    """The ramp (a, c) whose dark share P is closest to ½; a = c if one level only is occupied.

    P is the mean of F(a), ..., F(c − 1), and never falls as a or c grows. So start at the median
    and widen the ramp on the side that pulls P back toward ½: no other ramp can do better.
    `excess` is 2·total·(c − a)·(P − ½), a whole number.
    """
    low, high = 0, counts.size - 1
    while counts[low] == 0:
        low += 1
    while counts[high] == 0:
        high -= 1
    if low == high:
        return low, high
    if reading == WIDEST:
        return _widest_ramp(counts, total, low, high)
    median, below = low, 2 * counts[low] - total  # 2·total·(F − ½) at `median`
    while below < 0 and median < high - 1:
        median += 1
        below += 2 * counts[median]
    a, c, excess, above = median, median + 1, below, below

    # Among ramps one level wide, ties go to the lowest: the occupied level that starts a plateau.
    best_a, least = median, abs(excess)
    if median > low and abs(below - 2 * counts[median]) <= least:
        best_a, least = median - 1, abs(below - 2 * counts[median])
        while counts[best_a] == 0:
            best_a -= 1
    best_c = best_a + 1

    while reading == EXACT and least > 0:
        if excess > 0:
            if a == low:
                break
            below -= 2 * counts[np.uint64(a)]
            a -= 1
            excess += below
        else:
            if c == high:
                break
            above += 2 * counts[np.uint64(c)]
            c += 1
            excess += above
        if float(abs(excess)) * (best_c - best_a) < float(least) * (c - a):
            best_a, best_c, least = a, c, abs(excess)
    return best_a, best_c


@kernel
def _tally(
    counts: np.ndarray, codes: np.ndarray, busy: np.ndarray, box: tuple[int, ...], sign: int
) -> int:
    """Add or remove the heterogeneous pixels of a box, clipped to the image; return the change."""
    top, left, bottom, right = box
    change = 0
    for x in range(max(left, 0), min(right, codes.shape[1])):
        for y in range(max(top, 0), min(bottom, codes.shape[0])):
            step = sign * busy[np.uint64(y), np.uint64(x)]
            counts[codes[np.uint64(y), np.uint64(x)]] += step
            change += step
    return change


@kernel
def local_ramps(
    codes: np.ndarray, busy: np.ndarray, blocks: np.ndarray, reading: int, ramps: np.ndarray
) -> None:
    """Give each pixel of `blocks` the ramp of its own window, which snakes through the block."""
    counts = np.zeros(256, np.int64)
    for i in range(len(blocks)):
        top, left, bottom, right = blocks[i, 0], blocks[i, 1], blocks[i, 2], blocks[i, 3]
        r = 2 * max(bottom - top, right - left)
        counts[:] = 0
        x, step = left, 1
        total = _tally(counts, codes, busy, (top - r - 1, x - r, top + r, x + r + 1), 1)
        for y in range(top, bottom):
            total += _tally(counts, codes, busy, (y - r - 1, x - r, y - r, x + r + 1), -1)
            total += _tally(counts, codes, busy, (y + r, x - r, y + r + 1, x + r + 1), 1)
            while True:
                if busy[y, x]:
                    a, c = best_ramp(counts, total, reading)
                    if a < c:
                        ramps[0, y, x], ramps[1, y, x] = a, c
                if not left <= x + step < right:
                    break
                old, new = x - step * r, x + step * (r + 1)
                total += _tally(counts, codes, busy, (y - r, old, y + r + 1, old + 1), -1)
                total += _tally(counts, codes, busy, (y - r, new, y + r + 1, new + 1), 1)
                x += step
            step = -step
