"""The loops of the GLSC histogram, one row at a time so that they vectorise.

`codes` is the image as levels from 0 to 255. `counted` is False where a window touches a masked
pixel. `rule` says how ζ is found: it is a constant, or comes from means, or from deviations.
"""

import numpy as np

from fuzzyrepro.core.jit import kernel

CONSTANT, MEAN, DEVIATION = range(3)


@kernel
def _set_tolerances(
    zeta: np.ndarray, rows: np.ndarray, left: int, rule: int, overall: float
) -> None:
    """Equation 7 for a row of windows, written into `zeta`.

    A difference d of two levels is whole, so d ≤ ζ exactly when d ≤ ⌊ζ⌋, and ζ fits a byte.
    """
    size, width = len(rows), zeta.size
    total, squares = np.zeros(width, np.int32), np.zeros(width, np.int32)
    for dy in range(size):
        for dx in range(size):
            row = rows[dy, left + dx : left + dx + width]
            for x in range(width):
                total[x] += row[x]
            if rule == DEVIATION:
                for x in range(width):
                    squares[x] += np.int32(row[x]) * np.int32(row[x])
    share = 1 / (size * size)
    for x in range(width):
        local = float(total[x])
        if rule == DEVIATION:  # N²·σ = √(N²·Σf² − (Σf)²)
            local = np.sqrt(float(size * size) * squares[x] - local * local)
        zeta[x] = np.int32(abs(overall - local * share) + 1e-11)


@kernel
def count_similar(
    codes: np.ndarray,
    counted: np.ndarray | None,
    size: int,
    border: int,
    rule: int,
    overall: float,
    top: int,
    end: int,
) -> np.ndarray:
    """Equations 1 to 3 for the rows from `top` to `end`: pixels by level and by m − 1.

    `rule` says whether `overall` is a CONSTANT ζ, or the image's MEAN or DEVIATION, from which each
    window's own is subtracted. Even and odd columns have a histogram each, so that an increment
    does not wait for the one before it; the caller adds the two.
    """
    reach, width = size // 2, codes.shape[1] - 2 * border
    counts = np.zeros((2, 256, size * size), np.int64)
    zeta = np.full(width, min(int(overall), 255), np.uint8)
    similar = np.empty(width, np.uint16)
    for y in range(top, end):
        rows, centre = codes[y - reach : y + reach + 1], codes[y, border : border + width]
        if rule != CONSTANT:
            _set_tolerances(zeta, rows, border - reach, rule, overall)
        similar[:] = 0
        for dy in range(size):
            for dx in range(border - reach, border + reach + 1):
                row = rows[dy, dx : dx + width]
                for x in range(width):
                    gap = np.uint8(max(row[x], centre[x]) - min(row[x], centre[x]))
                    similar[x] += gap <= zeta[x]
        for x in range(width):
            counts[x & 1, centre[x], np.uint16(similar[x] - 1)] += (
                1 if counted is None else counted[y, border + x]
            )
    return counts
