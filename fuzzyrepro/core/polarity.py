"""Telling from an image whether its objects are bright or dark, for `foreground="auto"`."""

import numpy as np


def detect(image: np.ndarray, valid: np.ndarray | None = None) -> str:
    """The side, "bright" or "dark", on which the image's details stand out from their ground.

    `image` is a plane or a stack of planes, and `valid` is True on the pixels that count.
    """
    from scipy.ndimage import gaussian_filter

    planes = np.atleast_2d(image).astype(float)
    if valid is not None:
        planes[~np.atleast_2d(valid)] = np.median(image[valid])
    planes /= abs(planes).max() or 1
    # skew = mean((G₁ − G_s)³), with s a sixteenth of the shorter side
    fine, coarse = (
        gaussian_filter(planes, sigma, axes=(-2, -1))
        for sigma in (1, max(2, min(planes.shape[-2:]) / 16))
    )
    return "bright" if np.mean((fine - coarse) ** 3) >= 0 else "dark"
