"""The papers' ideas as functions that turn one method into another."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.adapter import accepts
from fuzzyrepro.core.errors import name_of
from fuzzyrepro.core.levels import prepare
from fuzzyrepro.core.parameters import checked
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import make_result, one_level, search
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.zhao import method as zhao
from fuzzyrepro.registry import Method, check_call

Thresholder = Callable[..., Result]
Criterion = Callable[[np.ndarray], ArrayLike]


def from_criterion(criterion: Criterion, *, minimise: bool = False) -> Thresholder:
    """A histogram method that takes the best split of `criterion(counts)`.

    Parameters
    ----------
    criterion : callable
        It is given the counts of up to 256 evenly spaced levels, of which the first and the last
        are occupied. It returns a score for the split after each level but the last; NaN rules a
        split out.
    minimise : bool, optional
        Whether the lowest score is the best.

    Returns
    -------
    callable
        A method: a function of an image, with `foreground` and `mask`, that returns a `Result`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> def balance(counts):
    ...     return -abs(counts.cumsum()[:-1] - counts.sum() / 2)
    >>> fr.from_criterion(balance)([[1, 2, 3, 9]]).threshold
    2
    """
    if not callable(criterion):
        raise ValueError(f"the criterion must be a function of the counts, not {criterion!r}")
    return _named(name_of(criterion), _by_criterion, criterion, minimise)


def filtered(method: str | Thresholder, *, size: int = 3) -> Thresholder:
    """Any method, after the Gaussian fuzzy filter of Dutta et al.

    Parameters
    ----------
    method : str or callable
        A method's name, or a function that returns a `Result`.
    size : int, optional
        The side of the filter's window; odd.

    Returns
    -------
    callable
        A method: a function of an image, with `foreground` and `mask`, that returns a `Result`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.filtered("otsu")([[10, 10, 200, 200]]).method
    'filtered(otsu)'
    """
    return _named(
        f"filtered({name_of(method)})",
        _filtered,
        _function(method),
        checked(dutta.PARAMETERS, size=size),
    )


def heterogeneous(
    method: str | Thresholder, *, block: int = 25, sigma: float | None = None
) -> Thresholder:
    """A histogram method, on the histogram of Zhao's heterogeneous blocks; see `zhao`.

    Parameters
    ----------
    method : str or callable
        A method that takes `hist=`, such as "otsu" or one made by `from_criterion`.
    block : int, optional
        The quadtree splits no block whose longer side is below this many pixels.
    sigma : float, optional
        A block is homogeneous if its standard deviation is below this; by default 10 grey levels.

    Returns
    -------
    callable
        A method: a function of an image, with `foreground` and `mask`, that returns a `Result`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.heterogeneous("huang")([[10, 11, 200, 201]]).threshold
    11
    """
    settings = checked(zhao.PARAMETERS, block=block, sigma=sigma)
    name = f"heterogeneous({name_of(method)})"
    return _named(name, _on_blocks, _histogram_function(method), settings, False)


def local(method: str | Thresholder, *, block: int = 25, sigma: float | None = None) -> Thresholder:
    """A histogram method, run for each heterogeneous block on the heterogeneous pixels around it.

    As in `zhao`, the window reaches twice the block's longer side from its centre, and homogeneous
    blocks take the threshold of `heterogeneous(method)`. Unlike there, a block's pixels share one
    window, since an arbitrary criterion cannot be run for every pixel in fair time.

    Parameters
    ----------
    method : str or callable
        A method that takes `hist=`, such as "otsu" or one made by `from_criterion`.
    block : int, optional
        The quadtree splits no block whose longer side is below this many pixels.
    sigma : float, optional
        A block is homogeneous if its standard deviation is below this; by default 10 grey levels.

    Returns
    -------
    callable
        A method: a function of an image, with `foreground` and `mask`, that returns a `Result`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.local("otsu")([[10, 11, 200, 201]]).threshold.tolist()
    [[11, 11, 11, 11]]
    """
    settings = checked(zhao.PARAMETERS, block=block, sigma=sigma)
    return _named(
        f"local({name_of(method)})", _on_blocks, _histogram_function(method), settings, True
    )


def _named(name: str, function: Thresholder, *arguments: Any) -> Thresholder:
    """A partial and not a closure, so that it can be sent to another process."""
    method: Any = partial(function, name, *arguments)
    method.__name__ = name
    return method


def _function(method: str | Thresholder) -> Thresholder:
    return method if callable(method) else check_call(method, {}).function


def _histogram_function(method: str | Thresholder) -> Thresholder:
    if not Method(function := _function(method), "").takes_histogram:
        raise ValueError(
            f"{name_of(method)} does not take hist=, so it cannot run on a part's histogram: "
            "give a histogram method, or wrap a criterion in fr.from_criterion; filtered() goes "
            "outermost"
        )
    return function


def _by_criterion(
    name: str,
    criterion: Criterion,
    minimise: bool,
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
) -> Result:
    def curve(counts: np.ndarray) -> np.ndarray:
        scores = np.asarray(criterion(counts), float)
        if scores.shape not in ((len(counts) - 1,), counts.shape):
            raise ValueError(
                f"{name} must return a score for each of the {len(counts) - 1} splits of "
                f"{len(counts)} levels, not an array of shape {scores.shape}"
            )
        return scores[: len(counts) - 1]

    return search(name, prepare(image, foreground, mask, hist=hist), {}, curve, minimise=minimise)


def _filtered(
    name: str,
    method: Thresholder,
    settings: dict[str, Any],
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    **parameters: Any,
) -> Result:
    levels = dutta.smoothed(prepare(image, foreground, mask, spatial=True), settings["size"])
    valid = levels.place(np.ones(levels.pixels.shape, bool), False)
    region = {} if valid.all() else {"mask": valid}
    result = method(levels.image, foreground=levels.given["foreground"], **region, **parameters)
    if not isinstance(result, Result):
        raise ValueError(
            f"{name} needs a method that returns a Result, not {type(result).__name__}"
        )
    notes = tuple(dict.fromkeys(levels.notes + result.notes))
    own = {key: value for key, value in result.parameters.items() if key != "mask"}
    own = {key: value for key, value in own.items() if accepts(method, key)}
    return replace(result, method=name, parameters=own | levels.given, notes=notes)


def _on_blocks(
    name: str,
    method: Thresholder,
    settings: dict[str, Any],
    is_local: bool,
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
) -> Result:
    levels, parameters = zhao.quadtree_settings(image, foreground, mask, **settings)
    codes, tree, heterogeneous = zhao.heterogeneous_area(levels, parameters)
    counts, notes = zhao.heterogeneous_histogram(levels, codes, heterogeneous)
    working = zhao.Partition(counts, tree=tree)
    if len(levels.counts) == 1:
        return one_level(name, levels, {}, is_local, working)
    overall = method(hist=counts if np.count_nonzero(counts) > 1 else levels.counts)
    curve = np.full(len(counts), np.nan)
    curve[overall.levels] = overall.criterion
    surface = None
    if is_local:
        surface = np.full(codes.shape, overall.threshold, np.uint8)
        for top, left, bottom, right in tree.blocks[tree.heterogeneous].tolist():
            y, x, r = (top + bottom) // 2, (left + right) // 2, 2 * max(bottom - top, right - left)
            window = np.s_[max(y - r, 0) : y + r + 1, max(x - r, 0) : x + r + 1]
            if np.count_nonzero(around := np.bincount(codes[window][heterogeneous[window]])) > 1:
                surface[top:bottom, left:right] = method(hist=around).threshold
    notes += overall.notes
    return make_result(
        name, levels, {}, curve[:-1], overall.optima, surface=surface, working=working, notes=notes
    )
