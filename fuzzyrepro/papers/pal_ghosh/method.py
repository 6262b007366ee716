"""Pal and Ghosh's method for any image, from one scan of it. `reference.py` is the plain form."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from fuzzyrepro.core.errors import Fallback
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import POSITIVE, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import local_minima, make_result, one_level, plane
from fuzzyrepro.fuzzy.membership import s_function
from fuzzyrepro.papers.pal_ghosh._loops import crossings, longest_line

PARAMETERS = {
    "window": grey_amount("width c − a of the S function; 12/32 of the range", (1, 160), POSITIVE),
    "outline": Parameter("count the image's border in the perimeter", bool),
}
NO_MINIMUM = Fallback("the curve has no interior minimum, so this is its lowest valid split")


@dataclass(frozen=True, eq=False)
class Planes:
    """The `working` of a result: the fuzzy planes that were compared, and by what."""

    bright: np.ndarray  # the S function's grade for each level (columns) at each cross-over (rows)
    measure: str  # "ioac" or "compactness"


def ioac(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    window: float | None = None,
) -> Result:
    """Threshold at the lowest local minimum of the index of area coverage (Pal and Ghosh 1990).

    Each level in turn is the cross-over of an S function, which gives every pixel a grade from 0
    to 1. The index of these grades is area / (length × breadth): their sum, over the product of
    the greatest column sum and the greatest row sum. It suits separate objects on a plain ground,
    and long ones that lie along a row or a column. It often misses a long object that is slanted.

    Parameters
    ----------
    image : array_like
        A 2-D grey image, of any numeric type.
    foreground : {"bright", "dark", "auto"}, optional
        Whether the objects are brighter or darker than the ground; "auto" tells this from the
        image. The shape of the objects is what is measured, so the threshold depends on it.
    mask : array_like of bool, optional
        True on the pixels that count. The others have grade 0.
    window : float, optional
        The width c − a over which the S function rises, in the image's units. By default it is
        12/32 of the occupied range, as the paper's Figure 4 uses 12 of 32 levels.

    Returns
    -------
    Result
        Its `criterion` is the index at each cross-over, its `optima` are the local minima, lowest
        first, and its `membership` is the plane of grades at the threshold. If the curve has no
        local minimum, its lowest valid split is the threshold, and `notes` says so.

    See Also
    --------
    compactness : The older measure, with which the paper compares this one.
    sweep : Several windows from one scan of the image.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 4.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> fr.ioac(blob, window=4).threshold
    4
    """
    return _search("ioac", prepare(image, foreground, mask, spatial=True), [window])[0]


def compactness(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    window: float | None = None,
    outline: bool = False,
) -> Result:
    """Threshold at the lowest local minimum of fuzzy compactness (Pal and Rosenfeld 1988).

    Each level in turn is the cross-over of an S function, which gives every pixel a grade from 0
    to 1. The compactness of these grades is area / perimeter²: their sum, over the squared sum of
    the differences between adjacent pixels. It suits one round object on a clean ground. Noise
    lengthens the perimeter, and so draws the threshold into the ground.

    Parameters
    ----------
    image : array_like
        A 2-D grey image, of any numeric type.
    foreground : {"bright", "dark", "auto"}, optional
        Whether the objects are brighter or darker than the ground; "auto" tells this from the
        image. The shape of the objects is what is measured, so the threshold depends on it.
    mask : array_like of bool, optional
        True on the pixels that count. The others have grade 0, and add nothing to the perimeter.
    window : float, optional
        The width c − a over which the S function rises, in the image's units. By default it is
        12/32 of the occupied range.
    outline : bool, optional
        Whether the border of the image, or of the mask, counts in the perimeter. It does in Pal
        and Ghosh's section 3, and does not in their Example 1.

    Returns
    -------
    Result
        Its `criterion` is the compactness at each cross-over, its `optima` are the local minima,
        lowest first, and its `membership` is the plane of grades at the threshold. If the curve
        has no local minimum, its lowest valid split is the threshold, and `notes` says so.

    See Also
    --------
    ioac : The measure that Pal and Ghosh propose in its place.

    References
    ----------
    S. K. Pal and A. Rosenfeld, "Image enhancement and thresholding by optimization of fuzzy
    compactness", Pattern Recognition Letters 7, 77–86, 1988. We know it through S. K. Pal and
    A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction", Pattern
    Recognition Letters, 1990.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> fr.compactness(blob, window=6).threshold
    6
    """
    levels = prepare(image, foreground, mask, spatial=True)
    return _search("compactness", levels, [window], **checked(PARAMETERS, outline=outline))[0]


def sweep(
    image: ArrayLike,
    method: str,
    windows: Iterable[float | None],
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
) -> list[Result]:
    """Threshold by `ioac` or `compactness` with each of several windows, from one scan.

    Parameters
    ----------
    image : array_like
        A 2-D grey image, of any numeric type.
    method : {"ioac", "compactness"}
        The measure to minimise.
    windows : iterable of float
        The widths of the S function, in the image's units. None stands for the default width.
    foreground : {"bright", "dark", "auto"}, optional
        Whether the objects are brighter or darker than the ground.
    mask : array_like of bool, optional
        True on the pixels that count.

    Returns
    -------
    list of Result
        For each window, the result that the method itself would give.

    References
    ----------
    S. K. Pal and A. Ghosh, "Index of area coverage of fuzzy image subsets and object extraction",
    Pattern Recognition Letters, 1990, section 5 and Tables 1 and 2.

    Examples
    --------
    A wider window smooths the weaker minimum away:

    >>> import fuzzyrepro as fr
    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> [result.optima.tolist() for result in fr.sweep(blob, "ioac", [2, 4])]
    [[3, 7], [4]]
    """
    if method not in ("ioac", "compactness"):
        raise ValueError(f"the method of a sweep must be ioac or compactness, not {method!r}")
    if not isinstance(windows, Iterable) or not (windows := list(windows)):
        raise ValueError(f"windows must be a list of at least one width, not {windows!r}")
    return _search(method, prepare(image, foreground, mask, spatial=True), windows)


def _search(
    method: str, levels: Levels, windows: list[float | None], outline: bool = False
) -> list[Result]:
    """The three steps of section 4, for all windows at once."""
    L = len(levels.counts)
    default = 12 / 32 * L * levels.grid.step
    widths = [or_default(checked(PARAMETERS, window=w)["window"], default) for w in windows]
    options = {"outline": outline} if method == "compactness" else {}

    # Step 1. A pixel's grade depends on its level alone, so a plane is one grade for each level.
    planes = [Planes(_bright_grades(L, levels.in_levels(w)), method) for w in widths]
    if L == 1:
        return [
            one_level(method, levels, {"window": w} | options, working=planes[0]) for w in widths
        ]
    bright = np.concatenate([each.bright for each in planes])
    mu = np.ascontiguousarray(bright if levels.bright else 1 - bright)

    # Step 2. Measure every plane.
    curves = _ioac(levels, mu) if method == "ioac" else _compactness(levels, mu, outline)

    # Step 3. Take the lowest local minimum; our reading is that a curve's ends are none.
    results = []
    for w, curve, working in zip(widths, curves.reshape(-1, L), planes, strict=True):
        minima = local_minima(curve, interior=True)
        optima = minima if minima.size else np.append(local_minima(curve[:-1]), 0)[:1]
        result = make_result(
            method,
            levels,
            {"window": w} | options,
            curve,
            optima,
            membership=partial(plane, levels, working.bright[optima[0]]),
            working=working,
            notes=() if minima.size else (NO_MINIMUM,),
        )
        results.append(result)
    return results


def _bright_grades(L: int, w: float) -> np.ndarray:
    """Eq. 11: the grade of each of L levels g (columns) at each cross-over b (rows)."""
    w = max(w, 1)  # up to two levels wide, every window gives the same step, with ½ at b
    # S(g; b − w/2, b, b + w/2) = S(g − b; −w/2, 0, w/2), so one S function serves every b.
    by_distance = s_function(np.arange(1 - L, L), -w / 2, w / 2)  # g − b = 1 − L, ..., L − 1
    return sliding_window_view(by_distance, L)[::-1]  # row b holds g − b = −b, ..., L − 1 − b


def _ioac(levels: Levels, mu: np.ndarray) -> np.ndarray:
    """Eq. 10 for each row of `mu`, which gives a grade to each level."""
    X = levels.encode()
    # A sum of grades over pixels equals Σ count(level) · μ(level), in the image and in any line.
    area = (mu * levels.counts).sum(axis=1)  # eq. 12
    length = longest_line(X, levels.valid, mu, axis=0)  # eq. 14
    breadth = longest_line(X, levels.valid, mu, axis=1)  # eq. 15
    return area / (length * breadth)


def _compactness(levels: Levels, mu: np.ndarray, outline: bool) -> np.ndarray:
    """Eq. 3 for each row of `mu`; NaN where no two adjacent pixels differ."""
    X, L = levels.encode(), len(levels.counts)
    area = (mu * levels.counts).sum(axis=1)  # eq. 12
    # μ is monotone, so |μ(i) − μ(j)| is the sum of its steps between i and j. Eq. 13 then equals
    # Σg |μ(g + 1) − μ(g)| · (the adjacent pairs with one level ≤ g and the other > g).
    perimeter = (abs(np.diff(mu, axis=1)) * crossings(X, levels.valid)[: L - 1]).sum(axis=1)
    if outline:  # the grade outside is 0, so each side that faces outward adds its pixel's grade
        valid = np.ones(X.shape, bool) if levels.valid is None else levels.valid
        inside = np.pad(valid, 1)
        neighbours = inside[:-2, 1:-1], inside[2:, 1:-1], inside[1:-1, :-2], inside[1:-1, 2:]
        exposed = np.concatenate([X[valid & ~neighbour] for neighbour in neighbours])
        perimeter += (mu * np.bincount(exposed, minlength=L)).sum(axis=1)
    return area / np.where(perimeter > 0, perimeter, np.nan) ** 2
