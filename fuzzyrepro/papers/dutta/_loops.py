"""The loops of the Gaussian fuzzy filter, one row at a time so that they vectorise."""

import numpy as np

from fuzzyrepro.core.jit import kernel
from fuzzyrepro.core.threads import in_strips


@kernel
def _exp_minus(z: float) -> float:
    """exp(−z) to about 1e-14, for z ≥ 0, from multiplications alone: libm's does not vectorise.

    exp(−z) = exp(−z/64)⁶⁴. Taylor's series gives the small power, grouped so that its terms need
    not wait for each other, and six squarings give the rest.
    """
    u = min(z, 40.0) * (-1 / 64)
    u2 = u * u
    high = 1 / 24 + u * (1 / 120) + u2 * (1 / 720 + u * (1 / 5040)) + u2 * u2 * (1 / 40320)
    e = 1 + u + u2 * (1 / 2 + u * (1 / 6)) + u2 * u2 * high
    for _ in range(6):
        e *= e
    return e


@kernel
def _filter_rows(
    padded: np.ndarray, valid: np.ndarray | None, size: int, out: np.ndarray, top: int, end: int
) -> None:
    """Fill rows `top` to `end` of `out`; equal to `reference.fuzzy_filter`.

    For a window of n pixels, x̄ = Σx / n and n²σ² = n·Σx² − (Σx)². So one pass of exact integer
    sums gives both, and a second pass gives the weighted mean.
    """
    width = out.shape[1]
    n, total = np.empty(width, np.int32), np.empty(width, np.int32)
    squares, mean, sharpness = np.empty(width, np.int32), np.empty(width), np.empty(width)
    weighted, weights = np.empty(width), np.empty(width)
    for y in range(top, end):
        n[:], total[:], squares[:], weighted[:], weights[:] = 0, 0, 0, 0, 0
        for dy in range(size):
            for dx in range(size):
                row = padded[y + dy, dx : dx + width]
                for x in range(width):
                    counted = 1 if valid is None else 1 * valid[y + dy, np.uint64(dx + x)]
                    n[x] += counted
                    total[x] += counted * row[x]
                    squares[x] += counted * row[x] * row[x]
        for x in range(width):
            # n²σ² is a whole number, so flooring it at 1 touches flat windows only.
            spread = max(float(n[x]) * squares[x] - float(total[x]) * total[x], 1.0)
            sharpness[x] = 0.5 * n[x] * n[x] / spread  # 1 / 2σ²
            mean[x] = total[x] / max(float(n[x]), 1.0)
        for dy in range(size):
            for dx in range(size):
                row = padded[y + dy, dx : dx + width]
                for x in range(width):
                    # F = exp(−(x − x̄)² / 2σ²)
                    weight = _exp_minus((row[x] - mean[x]) * (row[x] - mean[x]) * sharpness[x])
                    if valid is not None:
                        weight *= valid[y + dy, np.uint64(dx + x)]
                    weighted[x] += weight * row[x]
                    weights[x] += weight
        result = out[y]
        for x in range(width):  # y = Σ F·x / Σ F, rounded
            result[x] = np.int32(weighted[x] / max(weights[x], 1e-300) + (0.5 + 1e-11))


def filter_levels(codes: np.ndarray, size: int = 3, valid: np.ndarray | None = None) -> np.ndarray:
    """`fuzzy.gaussian_fuzzy_filter` for uint8 levels. Pixels outside `valid` carry no weight."""
    padded = np.ascontiguousarray(np.pad(codes, size // 2, mode="symmetric"))
    if valid is not None:
        valid = np.ascontiguousarray(np.pad(valid, size // 2, mode="symmetric"))
    out = np.empty(codes.shape, np.uint8)
    in_strips(
        lambda top, end: _filter_rows(padded, valid, size, out, top, end),
        len(codes),
        4 * codes.size * size**2,
    )
    return out
