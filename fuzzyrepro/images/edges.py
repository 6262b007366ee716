"""Telling a mask with smoothed edges from labels, when both hold many levels.

The histogram cannot tell them apart, so these tests look at where the levels lie. In each,
`between` is True on the pixels that have neither the lowest nor the highest level.
"""

import numpy as np


def is_graded(levels: np.ndarray, between: np.ndarray) -> bool:
    """Whether the middle levels lie on slopes, between a lower and a higher neighbour.

    A label is flat: only where it meets two others can its pixels do so.
    """
    from scipy.ndimage import maximum_filter, minimum_filter

    levels = levels.astype(np.float32) if levels.dtype == np.float16 else levels
    low, high = float(levels.min()), float(levels.max())
    middle = abs(levels - (low + high) / 2) < 3 / 8 * (high - low)
    on_slope = (minimum_filter(levels, 3) < levels) & (levels < maximum_filter(levels, 3))
    # A wide blur has flat tails, and noise has few levels in the middle, so either set will do.
    return any(on_slope[pixels].mean() > 0.4 for pixels in (between, middle) if pixels.any())


def fades(levels: np.ndarray, between: np.ndarray) -> bool:
    """Whether graded levels are a mask's edges, and not the labels of many tiny objects.

    They are if most of the marked pixels are nearly full, or if those beside the ground are faint.
    """
    from scipy.ndimage import minimum_filter

    low, high = float(levels.min()), float(levels.max())
    if high - low < 64 or not np.ptp(levels[between]):
        return False
    strength = (levels - low) / (high - low)
    if np.median(border_of(strength)) > 0.5:
        strength = 1 - strength
    full, faint = strength > 7 / 8, strength < 1 / 8
    if full.sum() > (~full & ~faint).sum() and (strength[between] > 0.5).any():
        return True
    rim = (strength > 0) & (minimum_filter(strength, 3) == 0)
    inside = (strength > 0) & ~rim
    return bool(inside.any() and strength[rim].mean() < 0.6 * strength[inside].mean())


def is_noisy(levels: np.ndarray, between: np.ndarray) -> bool:
    """Whether this is black and white with specks near both, as in a mask that was once a JPEG."""
    low, high = float(levels.min()), float(levels.max())
    strength = (levels[between] - low) / (high - low or 1)
    faint, full = strength < 1 / 8, strength > 7 / 8
    if high - low < 64 or not (faint.any() and full.any()) or np.mean(faint | full) < 0.9:
        return False
    return bool(np.mean(_spread(levels, 3)[between] == 0) < 1 / 4)


def lowest_plateau(levels: np.ndarray) -> float | None:
    """The level of a dim label on a dark ground, if soft edges leave wide, flat parts of it."""
    low, high = float(levels.min()), float(levels.max())
    strength = (levels - low) / (high - low or 1)
    if np.median(border_of(strength)) > 7 / 8 or np.mean(strength < 1 / 8) < 0.01:
        return None
    flat = (_spread(strength, 5) < 1 / 32) & (strength > 1 / 4) & (strength < 3 / 4)
    if flat.sum() <= max(16, (strength > 1 / 4).sum() / 20):
        return None
    return float(np.percentile(levels[flat], 10))


def _spread(levels: np.ndarray, size: int) -> np.ndarray:
    """The highest level around each pixel, less the lowest."""
    from scipy.ndimage import morphological_gradient

    return morphological_gradient(levels.astype(np.float32), size)


def border_of(plane: np.ndarray, void: np.ndarray | None = None) -> np.ndarray:
    """The outermost pixels that are not void; all of them, if the whole border is."""
    edge = np.ones(plane.shape[:2], bool)
    edge[1:-1, 1:-1] = False
    if void is None:
        return plane[edge]
    return plane[edge & ~void if (edge & ~void).any() else ~void]
