"""Section 5: the geometry of many planes, from one scan of the image.

`codes` is an image of levels from 0. Each row of `grades` gives a grade to every level, and so
defines a plane.
"""

import numpy as np

from fuzzyrepro.papers.pal_ghosh._loops import crossings, longest_line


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
