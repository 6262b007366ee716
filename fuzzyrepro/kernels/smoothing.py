"""The loops of the Gaussian fuzzy filter, one row at a time so that they vectorise."""

import numpy as np

from fuzzyrepro.kernels.jit import kernel


@kernel
def _exp_minus(z: float) -> float:
    """exp(−z) to about 1e-14, for z ≥ 0, from multiplications alone: libm's does not vectorise."""
    u = min(z, 40.0) * (-1 / 128)
    e = 1 + u * (1 + u * (1 / 2 + u * (1 / 6 + u * (1 / 24 + u * (1 / 120 + u * (1 / 720))))))
    u3 = u * u * u
    e += u3 * u3 * u * (1 / 5040 + u * (1 / 40320))
    for _ in range(7):
        e *= e
    return e


@kernel
def filter_rows(
    padded: np.ndarray, valid: np.ndarray | None, size: int, out: np.ndarray, top: int, end: int
) -> None:
    width = out.shape[1]
    n, mean, sharpness = np.empty(width), np.empty(width), np.empty(width)
    weighted, weights = np.empty(width), np.empty(width)
    for y in range(top, end):
        n[:], mean[:], sharpness[:], weighted[:], weights[:] = 0, 0, 0, 0, 0
        for dy in range(size):
            for dx in range(size):
                row = padded[y + dy, dx : dx + width]
                for x in range(width):
                    counted = 1.0 if valid is None else 1.0 * valid[y + dy, dx + x]
                    n[x] += counted
                    mean[x] += counted * row[x]
                    sharpness[x] += counted * row[x] * row[x]
        for x in range(width):
            # n²σ² is a whole number, so flooring it at 1 touches flat windows only.
            spread = max(n[x] * sharpness[x] - mean[x] * mean[x], 1.0)
            sharpness[x] = 0.5 * n[x] * n[x] / spread
            mean[x] /= max(n[x], 1.0)
        for dy in range(size):
            for dx in range(size):
                row = padded[y + dy, dx : dx + width]
                for x in range(width):
                    weight = _exp_minus((row[x] - mean[x]) * (row[x] - mean[x]) * sharpness[x])
                    if valid is not None:
                        weight *= valid[y + dy, dx + x]
                    weighted[x] += weight * row[x]
                    weights[x] += weight
        result = out[y]
        for x in range(width):
            result[x] = np.int32(weighted[x] / max(weights[x], 1e-300) + (0.5 + 1e-11))
