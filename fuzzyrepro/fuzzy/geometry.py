"""The geometry of a fuzzy plane: an image whose pixels are grades μ from 0 to 1.

On a crisp plane, which holds only 0 and 1, each measure counts pixels or their edges. The equations
are those of Pal and Ghosh (Pattern Recognition Letters, 1990), section 2.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.checks import fuzzy_set


def area(plane: ArrayLike) -> float:
    """Area of a fuzzy set: the sum of its grades (Pal and Ghosh 1990, eq. 1).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        The area, in pixels.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> area([[1, 0], [0.5, 0.5]])
    2.0
    """
    return float(fuzzy_set("plane", plane, ndim=2).sum())


def perimeter(plane: ArrayLike) -> float:
    """Perimeter of a fuzzy set: Σ ``|μ − μ′|`` over adjacent pixels (Pal and Ghosh 1990, eq. 2).

    The border of the array adds nothing, as in the paper's Example 1. Pad the plane with zeros to
    count it.

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        The perimeter, in pixel edges.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> perimeter(np.pad([[1, 1], [1, 1]], 1))
    8.0
    """
    grades = fuzzy_set("plane", plane, ndim=2)
    return float(sum(np.abs(np.diff(grades, axis=axis)).sum() for axis in (0, 1)))


def compactness(plane: ArrayLike) -> float:
    """Compactness of a fuzzy set: area / perimeter² (Pal and Ghosh 1990, eq. 3).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        The compactness: 1/16 for a crisp square, and less for a long or ragged shape.

    Raises
    ------
    ValueError
        If the perimeter is 0, as that of an empty set is.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> compactness(np.pad([[1, 1], [1, 1]], 1))
    0.0625
    """
    if not (edge := perimeter(plane)):
        raise ValueError("plane has one grade throughout, so it has no perimeter or compactness")
    return area(plane) / edge**2


def height(plane: ArrayLike) -> float:
    """Height of a fuzzy set: the sum of each row's greatest grade (Pal and Ghosh 1990, eq. 5a).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        For a crisp set, the number of rows that it touches.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> height([[1, 0], [0.5, 0.5]])
    1.5
    """
    return float(fuzzy_set("plane", plane, ndim=2).max(axis=1).sum())


def width(plane: ArrayLike) -> float:
    """Width of a fuzzy set: the sum of each column's greatest grade (Pal and Ghosh 1990, eq. 5b).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        For a crisp set, the number of columns that it touches.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> width([[1, 0], [0.5, 0.5]])
    1.5
    """
    return float(fuzzy_set("plane", plane, ndim=2).max(axis=0).sum())


def length(plane: ArrayLike) -> float:
    """Length of a fuzzy set: its greatest column sum (Pal and Ghosh 1990, eq. 7).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        For a crisp set, the most pixels that it has in any one column.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> length([[1, 0], [0.5, 0.5]])
    1.5
    """
    return float(fuzzy_set("plane", plane, ndim=2).sum(axis=0).max())


def breadth(plane: ArrayLike) -> float:
    """Breadth of a fuzzy set: its greatest row sum (Pal and Ghosh 1990, eq. 9).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        For a crisp set, the most pixels that it has in any one row.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> breadth([[1, 0], [0.5, 0.5]])
    1.0
    """
    return float(fuzzy_set("plane", plane, ndim=2).sum(axis=1).max())


def ioac(plane: ArrayLike) -> float:
    """Index of area coverage: area / (length × breadth) (Pal and Ghosh 1990, eq. 10).

    Parameters
    ----------
    plane : array_like
        A 2-D array of grades from 0 to 1.

    Returns
    -------
    float
        The index: 1 for a crisp upright rectangle, and 1/α for one whose grades are all α.

    Raises
    ------
    ValueError
        If the set is empty.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 2.

    Examples
    --------
    >>> ioac([[0.5, 0.5], [0.5, 0.5]])
    2.0
    """
    if not (size := area(plane)):
        raise ValueError("plane is an empty set (every grade is 0), so it has no IOAC")
    return size / (length(plane) * breadth(plane))
