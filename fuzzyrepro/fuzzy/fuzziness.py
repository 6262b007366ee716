"""Measures of fuzziness: how far a fuzzy set is from being crisp."""

from __future__ import annotations

from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.checks import fuzzy_set, real


def x_log_x(x: np.ndarray) -> np.ndarray:
    """x·ln x, and 0 at 0."""
    return x * np.log(np.where(x > 0, x, 1))


def shannon(grades: np.ndarray) -> np.ndarray:
    """Shannon's function of each grade, in bits."""
    return -(x_log_x(grades) + x_log_x(1 - grades)) / np.log(2)


def de_luca_termini(
    grades: ArrayLike, counts: ArrayLike | None = None, *, axis: int | None = None
) -> Any:
    """De Luca and Termini's entropy of a fuzzy set: the mean of Shannon's function.

    Shannon's function of a grade μ is −μ·log₂ μ − (1 − μ)·log₂(1 − μ) (Dutta et al. 2011,
    section 2.2).

    Parameters
    ----------
    grades : array_like
        The set's grades from 0 to 1, in any shape.
    counts : array_like, optional
        How often each grade occurs, such as a histogram. By default, once.
    axis : int, optional
        Measure a separate set along this axis, and not the whole array as one.

    Returns
    -------
    float or ndarray
        The fuzziness: 0 for a crisp set, and 1 if every grade is ½.

    References
    ----------
    .. [1] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, section 2.2.1.

    Examples
    --------
    >>> de_luca_termini([0, 1]), de_luca_termini([0.5, 0.5]), round(de_luca_termini([0, 0.5]), 3)
    (0.0, 1.0, 0.5)
    """
    mu = fuzzy_set("grades", grades)
    return _mean(shannon(mu), counts, axis) + 0.0  # which turns −0.0 into 0.0


def kaufmann(
    grades: ArrayLike, counts: ArrayLike | None = None, order: float = 2, *, axis: int | None = None
) -> Any:
    """Kaufmann's index of a fuzzy set: its distance from the nearest crisp set.

    Dutta et al. (2011, section 2.2) print the bare distance. Our reading divides it by its
    greatest value, so that it runs from 0 to 1 like the other measures.

    Parameters
    ----------
    grades : array_like
        The set's grades from 0 to 1, in any shape.
    counts : array_like, optional
        How often each grade occurs, such as a histogram. By default, once.
    order : float, optional
        The exponent d of the distance, from 1. The default, 2, is the Euclidean distance.
    axis : int, optional
        Measure a separate set along this axis, and not the whole array as one.

    Returns
    -------
    float or ndarray
        The fuzziness: 0 for a crisp set, and 1 if every grade is ½.

    References
    ----------
    .. [1] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, section 2.2.2.

    Examples
    --------
    >>> kaufmann([0, 1]), kaufmann([0.5, 0.5]), round(kaufmann([0, 0.5]), 3)
    (0.0, 1.0, 0.707)
    """
    mu = fuzzy_set("grades", grades)
    # 2·(mean of min(μ, 1 − μ)^d)^(1/d)
    return 2 * _mean(np.minimum(mu, 1 - mu) ** _order(order), counts, axis) ** (1 / order)


def yager(
    grades: ArrayLike, counts: ArrayLike | None = None, order: float = 2, *, axis: int | None = None
) -> Any:
    """Yager's measure of a fuzzy set: one less its distance from its own complement.

    Dutta et al. (2011, section 2.2) divide the distance by the number of elements, n. Our reading
    divides it by n^(1/d), without which a crisp set would not measure 0.

    Parameters
    ----------
    grades : array_like
        The set's grades from 0 to 1, in any shape.
    counts : array_like, optional
        How often each grade occurs, such as a histogram. By default, once.
    order : float, optional
        The exponent d of the distance, from 1. The default, 2, is the Euclidean distance.
    axis : int, optional
        Measure a separate set along this axis, and not the whole array as one.

    Returns
    -------
    float or ndarray
        The fuzziness: 0 for a crisp set, and 1 if every grade is ½.

    References
    ----------
    .. [1] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, section 2.2.3.

    Examples
    --------
    >>> yager([0, 1]), yager([0.5, 0.5]), round(yager([0, 0.5]), 3)
    (0.0, 1.0, 0.293)
    """
    mu = fuzzy_set("grades", grades)
    # 1 − (mean of |μ − (1 − μ)|^d)^(1/d)
    return 1 - _mean(np.abs(2 * mu - 1) ** _order(order), counts, axis) ** (1 / order)


def _order(order: float) -> float:
    if not isinstance(order, Real) or not 1 <= order < np.inf:
        raise ValueError(f"order must be a number from 1, not {order!r}")
    return order


def _mean(values: np.ndarray, counts: ArrayLike | None, axis: int | None) -> Any:
    if counts is not None:
        counts = real("counts", counts)
        if counts.shape != (shape := values.shape if axis is None else (values.shape[axis],)):
            raise ValueError(f"counts must have the grades' shape {shape}, not {counts.shape}")
        if not (counts.min() >= 0 and 0 < counts.sum() < np.inf):
            raise ValueError("counts must be finite, none negative, and not all zero")
    mean = np.average(values, axis=axis, weights=counts)
    return mean if np.ndim(mean) else float(mean)
