"""Pal and Ghosh 1990: threshold where the fuzzy plane's geometry is least ambiguous."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import POSITIVE, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import local_minima, make_result, one_level, plane
from fuzzyrepro.fuzzy.membership import s_function
from fuzzyrepro.papers.pal_ghosh import one_scan

PARAMETERS = {
    "window": grey_amount("width c − a of the S function; 12/32 of the range", (1, 160), POSITIVE),
    "outline": Parameter("count the image's border in the perimeter", bool),
}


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
    """Minimise the index of area coverage of the fuzzy plane.

    Pal and Ghosh 1990, section 4. See `threshold` for the shared arguments.

    Parameters
    ----------
    window
        The width c − a of the S function, in the image's units. By default 12/32 of the occupied
        range, as the paper's figures use 12 of 32 levels.

    Examples
    --------
    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> ioac(blob, window=4).threshold
    4
    """
    return sweep(image, "ioac", [window], foreground=foreground, mask=mask)[0]


def compactness(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    window: float | None = None,
    outline: bool = False,
) -> Result:
    """Minimise the compactness of the fuzzy plane.

    Pal and Rosenfeld 1988, as described by Pal and Ghosh. See `threshold` for the shared arguments.

    Parameters
    ----------
    window
        As for `ioac`.
    outline
        Count the image's border in the perimeter, as section 3 does and Example 1 does not.

    Examples
    --------
    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> compactness(blob, window=6).threshold
    6
    """
    levels = prepare(image, foreground, mask, spatial=True)
    return _sweep("compactness", levels, [window], checked(PARAMETERS, outline=outline))[0]


def sweep(
    image: ArrayLike,
    method: str,
    windows: Iterable[float | None],
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
) -> list[Result]:
    """A Result of `ioac` or `compactness` for each window, from one scan of the image.

    Examples
    --------
    A wider window smooths the weaker minimum away:

    >>> blob = [[1, 2, 1, 2], [2, 7, 9, 4], [1, 8, 8, 3], [3, 2, 4, 1]]
    >>> [result.optima.tolist() for result in sweep(blob, "ioac", [2, 4])]
    [[3, 7], [4]]
    """
    if method not in ("ioac", "compactness"):
        raise ValueError(f"the method of a sweep must be ioac or compactness, not {method!r}")
    if not isinstance(windows, Iterable) or not (windows := list(windows)):
        raise ValueError(f"windows must be a list of at least one width, not {windows!r}")
    levels = prepare(image, foreground, mask, spatial=True)
    return _sweep(method, levels, windows, {} if method == "ioac" else {"outline": False})


def bright_planes(levels: Levels, window: float) -> np.ndarray:
    """The S function's grade for each level (columns) at each cross-over (rows)."""
    # Up to two levels wide, every window gives the same step, with ½ at the cross-over.
    count, width = len(levels.counts), max(levels.in_levels(window), 1)
    curve = s_function(np.arange(1 - count, count), -width / 2, width / 2)
    return np.lib.stride_tricks.sliding_window_view(curve, count)[::-1]


def measure(method: str, levels: Levels, grades: np.ndarray, outline: bool = False) -> np.ndarray:
    """The IOAC or the compactness of the plane that each row of `grades` defines."""
    scan = levels.encode(), levels.valid, np.ascontiguousarray(grades)
    if method == "ioac":
        extent = one_scan.lengths(*scan) * one_scan.breadths(*scan)
    else:
        extent = (one_scan.perimeters(*scan) + (one_scan.outlines(*scan) if outline else 0)) ** 2
    return one_scan.areas(levels.counts, grades) / np.where(extent > 0, extent, np.nan)


def _sweep(
    method: str, levels: Levels, windows: list[float | None], options: dict[str, Any]
) -> list[Result]:
    count = len(levels.counts)
    default = 12 / 32 * count * levels.grid.step
    widths = [
        or_default(checked(PARAMETERS, window=window)["window"], default) for window in windows
    ]
    planes = [bright_planes(levels, width) for width in widths]
    if count == 1:
        working = Planes(planes[0], method)
        return [one_level(method, levels, {"window": w} | options, working=working) for w in widths]
    grades = np.concatenate(planes)
    curves = measure(method, levels, grades if levels.bright else 1 - grades, **options)
    return [
        _lowest_minimum(method, levels, {"window": width} | options, curve, bright)
        for width, curve, bright in zip(widths, curves.reshape(-1, count), planes, strict=True)
    ]


def _lowest_minimum(
    method: str, levels: Levels, parameters: dict[str, Any], curve: np.ndarray, planes: np.ndarray
) -> Result:
    """Step 3: the lowest of the local minima, which the ends of the curve are not."""
    optima = local_minima(curve, interior=True)
    notes: tuple[str, ...] = ()
    if not optima.size:
        optima = np.append(local_minima(curve[:-1]), 0)[:1]
        notes = ("the curve has no interior minimum, so this is its lowest valid split",)
    membership = partial(plane, levels, planes[optima[0]])
    return make_result(
        method,
        levels,
        parameters,
        curve,
        optima,
        membership=membership,
        working=Planes(planes, method),
        notes=notes,
    )
