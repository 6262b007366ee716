"""Membership functions."""

import numpy as np
from numpy.typing import ArrayLike


def s_function(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """Zadeh's S: 0 up to a, ½ at the midpoint, 1 from c (Pal and Ghosh, equation 11)."""
    rise = np.clip(np.subtract(x, a, dtype=float) / np.subtract(c, a, dtype=float), 0, 1)
    return np.where(rise <= 0.5, 2 * rise**2, 1 - 2 * (1 - rise) ** 2)


def z_function(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """The complement of S, for dark objects."""
    return 1 - s_function(x, a, c)


def pi_function(x: ArrayLike, a: float, c: float) -> np.ndarray:
    """An S up to the midpoint of a and c, and a Z after it."""
    middle = (a + c) / 2
    return np.minimum(s_function(x, a, middle), z_function(x, middle, c))


def dark_ramp(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """The dark set of a fuzzy 2-partition: 1 up to a, 0 from c, a straight line between."""
    return np.clip(np.subtract(c, x, dtype=float) / np.subtract(c, a, dtype=float), 0, 1)


def closeness(x: ArrayLike, mean: ArrayLike, span: float) -> np.ndarray:
    """Huang and Wang's membership of a level in its own class: 1 at the mean, at least ½."""
    return 1 / (1 + np.abs(np.subtract(x, mean, dtype=float)) / span)
