"""The geometry of a fuzzy plane (Pal and Ghosh, section 2), and its one-scan form (section 5)."""

import numpy as np

from fuzzyrepro.kernels.geometry import crossings, longest_line


def area(plane: np.ndarray) -> float:
    """Equation 1."""
    return float(plane.sum())


def perimeter(plane: np.ndarray) -> float:
    """Equation 2, over adjacent pixels only, as in Example 1."""
    return float(sum(np.abs(np.diff(plane, axis=axis)).sum() for axis in (0, 1)))


def compactness(plane: np.ndarray) -> float:
    """Equation 3."""
    return area(plane) / perimeter(plane) ** 2


def height(plane: np.ndarray) -> float:
    """Equation 5a: the sum of the rows' greatest grades."""
    return float(plane.max(axis=1).sum())


def width(plane: np.ndarray) -> float:
    """Equation 5b: the sum of the columns' greatest grades."""
    return float(plane.max(axis=0).sum())


def length(plane: np.ndarray) -> float:
    """Equation 7: the greatest column sum."""
    return float(plane.sum(axis=0).max())


def breadth(plane: np.ndarray) -> float:
    """Equation 9: the greatest row sum."""
    return float(plane.sum(axis=1).max())


def ioac(plane: np.ndarray) -> float:
    """Equation 10: the index of area coverage."""
    return area(plane) / (length(plane) * breadth(plane))


# Below, `codes` is an image of levels from 0, and each row of `grades` gives a grade to every
# level, and so defines a plane. The image is scanned once, however many planes there are.


def areas(counts: np.ndarray, grades: np.ndarray) -> np.ndarray:
    """Equation 12."""
    return (grades * counts).sum(axis=1)


def perimeters(codes: np.ndarray, valid: np.ndarray | None, grades: np.ndarray) -> np.ndarray:
    """Equation 13, for monotone grades.

    |μ(i) − μ(j)| is then the sum of the steps between i and j, so the co-occurrence matrix
    shrinks to the number of pairs that cross each step.
    """
    steps = np.abs(np.diff(grades, axis=1))
    return (steps * crossings(codes, valid)[: steps.shape[1]]).sum(axis=1)


def outlines(codes: np.ndarray, valid: np.ndarray | None, grades: np.ndarray) -> np.ndarray:
    """What the perimeter gains if the grade is 0 all round the image, as in section 3."""
    outside = np.pad(np.zeros(codes.shape, bool) if valid is None else ~valid, 1, constant_values=1)
    beside = outside[:-2, 1:-1], outside[2:, 1:-1], outside[1:-1, :-2], outside[1:-1, 2:]
    exposed = np.concatenate([codes[side > outside[1:-1, 1:-1]] for side in beside])
    return areas(np.bincount(exposed, minlength=grades.shape[1]), grades)


def lengths(codes: np.ndarray, valid: np.ndarray | None, grades: np.ndarray) -> np.ndarray:
    """Equation 14, from the column histograms."""
    return longest_line(codes, valid, grades, axis=0)


def breadths(codes: np.ndarray, valid: np.ndarray | None, grades: np.ndarray) -> np.ndarray:
    """Equation 15, from the row histograms."""
    return longest_line(codes, valid, grades, axis=1)
