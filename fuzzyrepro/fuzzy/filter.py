"""The Gaussian fuzzy filter with mean centre."""

from __future__ import annotations

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.checks import real


def gaussian_fuzzy_filter(image: ArrayLike, size: int = 3) -> np.ndarray:
    """Smooth an image by a weighted mean in which a window's unusual pixels count for little.

    In each window, a pixel x has the weight exp(−(x − mean)² / 2σ²), where the mean and the
    deviation σ are the window's own (Dutta et al. 2011, section 3.1). The paper leaves the rest
    open. In our reading σ is the population deviation, the image is mirrored at its edges, and a
    flat window keeps its level.

    Parameters
    ----------
    image : array_like
        A 2-D image of finite numbers.
    size : int, optional
        The side of the window, which must be odd.

    Returns
    -------
    ndarray
        The filtered image, of the same shape and type. Whole numbers are rounded to the nearest.

    References
    ----------
    .. [1] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, section 3.1.

    Examples
    --------
    A plain mean would leave 20 of this speck:

    >>> gaussian_fuzzy_filter([[10, 10, 10], [10, 100, 10], [10, 10, 10]])[1].tolist()
    [10, 10, 10]
    """
    pixels, original = real("image", image, ndim=2), np.asarray(image)
    if not np.isfinite(pixels).all():
        raise ValueError("image holds NaN or infinity, which the filter would spread")
    if not isinstance(size, Integral) or size < 1 or size % 2 == 0:
        raise ValueError(f"size must be an odd number from 1, not {size!r}")
    if original.dtype.kind in "iu" and abs(pixels).max() >= 2**53:  # too long for a float's digits
        if np.ptp(pixels) >= 2**62:
            raise ValueError("image spans 2**62 levels or more: convert it to float first")
        pixels = (original - original.min()).astype(float)  # a shift moves no weight

    # Dividing by a power of two is exact, and keeps the squares below from overflowing.
    scale = 2.0 ** (np.frexp(abs(pixels).max())[1] - 1)
    pixels = pixels / scale
    padded, (height, width) = np.pad(pixels, size // 2, mode="symmetric"), pixels.shape
    window = [padded[y : y + height, x : x + width] for y, x in np.ndindex(size, size)]
    mean = sum(window) / size**2
    variance = np.maximum(sum((x - mean) ** 2 for x in window) / size**2, np.finfo(float).tiny)

    # output = Σ F·x / Σ F, with F = exp(−(x − mean)² / 2σ²); summed as a change of the centre
    change, total = np.zeros(pixels.shape), np.zeros(pixels.shape)
    for x in window:
        weight = np.exp(-((x - mean) ** 2) / (2 * variance))
        change += weight * (x - pixels)
        total += weight
    change /= total

    if original.dtype.kind == "f":
        return ((pixels + change) * scale).astype(original.dtype)
    # Halves round up, also one that was computed as 0.4999…
    steps = np.floor(change * scale + (0.5 + 1e-11)).astype(np.int64)
    return (
        original + steps.astype(original.dtype) if original.dtype != bool else original + steps > 0
    )
