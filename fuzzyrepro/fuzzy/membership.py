"""Membership functions, which give each grey level a grade from 0 to 1."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.checks import real


def s_function(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """Zadeh's S function: the grade of a level in the fuzzy set "bright".

    It is 0 up to a, ½ at the *cross-over* (a + c)/2, and 1 from c on, with two parabolas between
    (Pal and Ghosh 1990, eq. 11).

    Parameters
    ----------
    x : array_like
        Grey levels, in any shape.
    a, c : float or array_like
        Where the rise starts and ends. If they are equal, the function is a step.

    Returns
    -------
    ndarray
        The grade of each level, from 0 to 1.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 4 A.

    Examples
    --------
    >>> s_function([0, 1, 2, 3, 4], 0, 4).tolist()
    [0.0, 0.125, 0.5, 0.875, 1.0]
    """
    x, (a, c) = real("x", x), _ends(a, c)
    with np.errstate(divide="ignore", invalid="ignore"):
        rise = np.where((x == a) & (a == c), 0.5, np.clip((x - a) / (c - a), 0, 1))
    # S = 2r² up to the cross-over and 1 − 2(1 − r)² after it, where r = (x − a) / (c − a)
    return np.where(rise <= 0.5, 2 * rise**2, 1 - 2 * (1 - rise) ** 2)


def z_function(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """The Z function, 1 − S: the grade of a level in the fuzzy set "dark".

    It is 1 up to a, ½ at (a + c)/2, and 0 from c on.

    Parameters
    ----------
    x : array_like
        Grey levels, in any shape.
    a, c : float or array_like
        Where the fall starts and ends.

    Returns
    -------
    ndarray
        The grade of each level, from 0 to 1.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 4 A.

    Examples
    --------
    >>> z_function([0, 1, 2, 3, 4], 0, 4).tolist()
    [1.0, 0.875, 0.5, 0.125, 0.0]
    """
    return 1 - s_function(x, a, c)


def pi_function(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """The π function: the grade of a level in the fuzzy set "neither dark nor bright".

    It rises as an S from a to the midpoint of a and c, and falls as a Z from there to c.

    Parameters
    ----------
    x : array_like
        Grey levels, in any shape.
    a, c : float or array_like
        The levels outside which the grade is 0.

    Returns
    -------
    ndarray
        The grade of each level, from 0 to 1.

    References
    ----------
    Swathi and Ravi Kumar, International Journal of Computer Applications 53(14), 2012,
    doi:10.5120/8490-2438, equations 8 and 9.

    Examples
    --------
    >>> pi_function([0, 1, 2, 3, 4], 0, 4).tolist()
    [0.0, 0.5, 1.0, 0.5, 0.0]
    """
    a, c = _ends(a, c)
    middle = (a + c) / 2
    return np.minimum(s_function(x, a, middle), z_function(x, middle, c))


def dark_ramp(x: ArrayLike, a: ArrayLike, c: ArrayLike) -> np.ndarray:
    """The dark set of a fuzzy 2-partition: 1 up to a, 0 from c, a straight line between."""
    return np.clip(np.subtract(c, x, dtype=float) / np.subtract(c, a, dtype=float), 0, 1)


def closeness(x: ArrayLike, mean: ArrayLike, span: float) -> np.ndarray:
    """Huang and Wang's membership of a level in its own class: 1 at the mean, at least ½."""
    return 1 / (1 + np.abs(np.subtract(x, mean, dtype=float)) / span)


def _ends(a: ArrayLike, c: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    start, end = real("a", a), real("c", c)
    if not (np.isfinite(end - start) & (start <= end)).all():
        raise ValueError(f"a and c must be finite, and a no greater than c, not {start} and {end}")
    return start, end
