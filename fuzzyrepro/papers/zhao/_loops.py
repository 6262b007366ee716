"""The loops of Zhao's method: block statistics, the ramp search, and the sliding window."""

import numpy as np

from fuzzyrepro.core.jit import kernel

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
    """Fill each block of the canvas with its colour."""
    for i in range(len(blocks)):
        for y in range(blocks[i, 0], blocks[i, 2]):
            for x in range(blocks[i, 1], blocks[i, 3]):
                canvas[y, np.uint64(x)] = colours[i]


# Why the search below equals `reference.best_ramp`, which tries every pair (a, c):
#
# A ramp is the mean of the c − a sharp steps at a, ..., c − 1. So with F(g) the share of pixels at
# or below g, its dark share is P = (F(a) + ... + F(c − 1)) / (c − a), and P never falls as a or c
# grows. To stay in whole numbers, we use
#
#     imbalance(g) = 2·pixels·(F(g) − ½)
#     excess(a, c) = imbalance(a) + ... + imbalance(c − 1) = 2·pixels·(c − a)·(P − ½)
#
# The best ramp has the least |excess| / (c − a).


@kernel
def _widest_ramp(counts: np.ndarray, pixels: int) -> tuple[int, int]:
    """Narrow the whole range from one side until P crosses ½; ties go to the wider ramp."""
    a, c = 0, counts.size - 1
    while counts[a] == 0:
        a += 1
    while counts[c] == 0:
        c -= 1
    lower, upper, excess = 2 * counts[a] - pixels, -pixels, 0
    for g in range(a, c):
        upper += 2 * counts[np.uint64(g)]
        excess += upper
    wider_a, wider_c, wider_excess, too_dark = a, c, excess, excess > 0
    # Once the ramp's two ends have the same imbalance, narrowing it moves P no more.
    while lower < upper and (excess > 0) == too_dark:
        wider_a, wider_c, wider_excess = a, c, excess
        if too_dark:
            c, excess, upper = c - 1, excess - upper, upper - 2 * counts[np.uint64(c - 1)]
        else:
            a, excess, lower = a + 1, excess - lower, lower + 2 * counts[np.uint64(a + 1)]
    if float(abs(excess)) * (wider_c - wider_a) < float(abs(wider_excess)) * (c - a):
        return a, c
    return wider_a, wider_c


@kernel
def _median(counts: np.ndarray, guess: int) -> tuple[int, int, int]:
    """The lowest level whose imbalance is not negative, that imbalance, and the pixel count."""
    pixels = up_to_guess = 0
    for g in range(counts.size):
        pixels += counts[g]
        up_to_guess += counts[g] * (g <= guess)
    level, imbalance = guess, 2 * up_to_guess - pixels
    while imbalance < 0:
        level, imbalance = level + 1, imbalance + 2 * counts[level + 1]
    while imbalance >= 2 * counts[level]:
        level, imbalance = level - 1, imbalance - 2 * counts[level]
    return level, imbalance, pixels


@kernel
def best_ramp(counts: np.ndarray, reading: int, guess: int) -> tuple[int, int]:
    """The ramp (a, c) whose dark share P is closest to ½; a = c if one level only is occupied.

    P never falls as a or c grows. So start at the median (`guess` is any level, best one near it)
    and widen the ramp on the side that pulls P back toward ½: no other ramp can do better.
    """
    a, upper, pixels = _median(counts, guess)
    c, lower = a, upper - 2 * counts[a]  # the imbalances that widening would add, at c and at a − 1
    if counts[a] == pixels:
        return a, c
    if reading == WIDEST:
        return _widest_ramp(counts, pixels)

    # Among ramps one level wide, ties go to the lowest: the occupied level that starts a plateau.
    downward = -lower <= upper
    best_a, best_width, least = a - downward, 1, min(-lower, upper)
    while counts[best_a] == 0:
        best_a -= 1
    excess = 0
    while reading == EXACT and least > 0:
        if downward:
            if lower == -pixels:
                break
            a, excess, lower = a - 1, excess + lower, lower - 2 * counts[np.uint64(a - 1)]
        else:
            if upper == pixels:
                break
            c, excess, upper = c + 1, excess + upper, upper + 2 * counts[np.uint64(c + 1)]
        if abs(excess) * best_width < least * (c - a):  # no overflow: |excess| ≤ pixels
            best_a, best_width, least = a, c - a, abs(excess)
        downward = excess > 0
    return best_a, best_a + best_width


@kernel
def local_ramps(
    codes: np.ndarray,
    heterogeneous: np.ndarray,
    blocks: np.ndarray,
    reading: int,
    ramps: np.ndarray,
) -> None:
    """Give each pixel of `blocks` the ramp of its own window.

    This equals `reference.thresholds`, which counts each window afresh, because histograms add:
    window(x) = window(x − 1) + column(x + r) − column(x − r − 1). Each column within reach of the
    block keeps its own histogram, which slides down a row at a time in the same way.
    """
    height, width = codes.shape
    window, guess = np.zeros(256, np.int64), np.int64(0)  # one signature of `best_ramp` serves all
    for i in range(len(blocks)):
        top, left, bottom, right = blocks[i, 0], blocks[i, 1], blocks[i, 2], blocks[i, 3]
        r = 2 * max(bottom - top, right - left)
        first = left - r - 1
        columns = np.zeros((right + r - first, 256), np.int16)
        start = np.zeros(256, np.int64)  # the window of the pixel just left of the block
        for y in range(top - 2 * r, bottom):
            for row, sign in ((y + r, 1), (y - r - 1, -1)):
                if max(top - r, 0) <= row < height:
                    for x in range(max(first, 0), min(right + r, width)):
                        place = np.uint64(row), np.uint64(x)
                        level, change = codes[place], sign * heterogeneous[place]
                        columns[np.uint64(x - first), level] += change
                        if x < left + r:
                            start[level] += change
            if y < top:
                continue
            for g in range(256):
                window[g] = start[g]
            for x in range(left, right):
                for g in range(256):
                    window[g] += columns[x + r - first, g] - columns[x - left, g]
                if heterogeneous[y, x]:
                    a, c = best_ramp(window, reading, guess)
                    guess = (a + c) // 2
                    if a < c:
                        ramps[0, y, x], ramps[1, y, x] = a, c
