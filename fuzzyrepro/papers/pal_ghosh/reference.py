"""Pal and Ghosh's algorithm as printed, in plain NumPy. Read it with the paper beside you.

X is an image of whole grey levels, and mu (μ) is a fuzzy plane: a grade from 0 to 1 for each pixel.
The paper's x runs along a row, and its y down a column. It uses the letter b twice, for the
cross-over point and for the breadth; here b is always the cross-over. Where the paper leaves a step
open, a comment that begins with "Our reading" says what we chose.

Nothing here checks its input or tries to be fast. `method.py` does both, and gives the same result.

>>> X = np.array([[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]])
>>> threshold(X, ioac, w=4)
4
"""

from collections.abc import Callable

import numpy as np

Measure = Callable[[np.ndarray], float]

# Section 2: the geometry of a fuzzy plane


def area(mu: np.ndarray) -> float:
    return float(mu.sum())  # eq. 1b: a(μ) = Σx Σy μ(x, y)


def perimeter(mu: np.ndarray) -> float:
    # Our reading: the image's border adds nothing, as in Example 1. Section 3 counts it.
    across, down = mu[:, 1:] - mu[:, :-1], mu[1:] - mu[:-1]
    return float(abs(across).sum() + abs(down).sum())  # eq. 2b: p(μ) = Σ |μ(i) − μ(j)|


def compactness(mu: np.ndarray) -> float:
    return area(mu) / perimeter(mu) ** 2  # eq. 3: comp(μ) = a(μ) / p(μ)²


def height(mu: np.ndarray) -> float:
    return float(mu.max(axis=1).sum())  # eq. 5a: h(μ) = Σy max_x μ(x, y)


def width(mu: np.ndarray) -> float:
    return float(mu.max(axis=0).sum())  # eq. 5b: w(μ) = Σx max_y μ(x, y)


def length(mu: np.ndarray) -> float:
    return float(mu.sum(axis=0).max())  # eq. 7: l(μ) = max_x Σy μ(x, y), the greatest column sum


def breadth(mu: np.ndarray) -> float:
    return float(mu.sum(axis=1).max())  # eq. 9: b(μ) = max_y Σx μ(x, y), the greatest row sum


def ioac(mu: np.ndarray) -> float:
    return area(mu) / (length(mu) * breadth(mu))  # eq. 10: IOAC(μ) = a(μ) / (l(μ) · b(μ))


# Section 4: the algorithm


def S(x: np.ndarray, a: float, b: float, c: float) -> np.ndarray:
    """Zadeh's S function, eq. 11: the grade of the level x in the fuzzy set "bright"."""
    rising = 2 * ((x - a) / (c - a)) ** 2  # for a ≤ x ≤ b
    flattening = 1 - 2 * ((x - c) / (c - a)) ** 2  # for b ≤ x ≤ c
    return np.select([x <= a, x <= b, x <= c], [0, rising, flattening], default=1)


def plane(X: np.ndarray, b: float, w: float, dark: bool = False) -> np.ndarray:
    """Step 1: the membership plane for the cross-over b and the window w."""
    a, c = b - w / 2, b + w / 2  # b = (a + c)/2 and w = c − a; they may lie outside X's levels
    return 1 - S(X, a, b, c) if dark else S(X, a, b, c)


def curve(X: np.ndarray, measure: Measure, w: float, dark: bool = False) -> dict[int, float]:
    """Step 2, for each b from l_min to l_max: the measure (`ioac` or `compactness`) of a plane."""
    l_min, l_max = int(X.min()), int(X.max())
    return {b: measure(plane(X, b, w, dark)) for b in range(l_min, l_max + 1)}


def local_minima(values: dict[int, float]) -> list[int]:
    """Step 3: the cross-overs at which a curve has a local minimum."""
    # Our reading: a flat stretch counts as one point, at its lowest b.
    points: list[int] = []
    for b in values:
        if not points or not _equal(values[b], values[points[-1]]):
            points.append(b)
    # Our reading: an end of the curve is no minimum. The paper's tables list none.
    triples = zip(points, points[1:], points[2:], strict=False)
    return [b for before, b, after in triples if values[before] > values[b] < values[after]]


def threshold(X: np.ndarray, measure: Measure, w: float, dark: bool = False) -> int:
    """Step 3: "among the local minima let the global one have a cross-over point s"."""
    values = curve(X, measure, w, dark)
    # Our reading: with no local minimum, every b that leaves some pixel above it may serve.
    candidates = local_minima(values) or list(values)[:-1]
    lowest = min(values[b] for b in candidates)
    # Our reading: a tie goes to the lowest b.
    return next(b for b in candidates if _equal(values[b], lowest))


def segment(X: np.ndarray, s: int, dark: bool = False) -> np.ndarray:
    """The nonfuzzy segmentation at the threshold s: True on the object."""
    # Our reading: the level s itself, whose grade is ½, goes with the darker levels.
    return np.less_equal(X, s) if dark else np.greater(X, s)


def _equal(x: float, y: float) -> bool:
    """Whether two values differ by rounding alone."""
    return abs(x - y) <= 1e-13 * abs(y)


# Section 5: the same measures from one scan of the image


def histograms(X: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The tables h, C, R and K of section 5, in which a level is its own index.

    The paper calls both the co-occurrence matrix and the column histogram C; the second is K here.
    """
    size = int(X.max()) + 1
    h = np.bincount(X.ravel(), minlength=size)  # h[i]: pixels of level i
    C = np.zeros((size, size), int)  # C[i, j]: adjacent pixels of levels i and j
    # Our reading: each pair counts once, so that eq. 13 equals eq. 2b.
    np.add.at(C, (X[:, :-1], X[:, 1:]), 1)
    np.add.at(C, (X[:-1], X[1:]), 1)
    R = np.array([np.bincount(row, minlength=size) for row in X])  # R[m, l]: level l in row m
    K = np.array([np.bincount(column, minlength=size) for column in X.T])  # K[n, l]: in column n
    return h, C, R, K


def geometry_from_histograms(
    h: np.ndarray, C: np.ndarray, R: np.ndarray, K: np.ndarray, mu: np.ndarray
) -> dict[str, float]:
    """The geometry of a plane without its pixels. Here mu[l] is the grade of the level l."""
    return {
        "area": float(h @ mu),  # eq. 12: a(X) = Σi h(i) μ(i)
        "perimeter": float((C * abs(mu[:, None] - mu)).sum()),  # eq. 13: Σ C[i, j] |μ(i) − μ(j)|
        "length": float((K @ mu).max()),  # eq. 14: l(X) = max_n Σl K[n, l] μ(l)
        "breadth": float((R @ mu).max()),  # eq. 15: b(X) = max_m Σl R[m, l] μ(l)
    }
