"""The Gaussian fuzzy filter with mean centre (Dutta et al., section 3.1)."""

import numpy as np

from fuzzyrepro.kernels.smoothing import filter_rows
from fuzzyrepro.kernels.threads import in_strips


def gaussian_fuzzy_filter(
    codes: np.ndarray, size: int = 3, valid: np.ndarray | None = None
) -> np.ndarray:
    """Replace each uint8 level by its window's mean under the weights exp(−(x − mean)² / 2σ²).

    Our readings: σ is the population deviation, the edge is mirrored, a flat window keeps its
    level, and the result is rounded. Pixels outside `valid` carry no weight.
    """
    padded = np.ascontiguousarray(np.pad(codes, size // 2, mode="symmetric"))
    if valid is not None:
        valid = np.ascontiguousarray(np.pad(valid, size // 2, mode="symmetric"))
    out = np.empty(codes.shape, np.uint8)
    in_strips(
        lambda top, end: filter_rows(padded, valid, size, out, top, end),
        len(codes),
        4 * codes.size * size**2,
    )
    return out
