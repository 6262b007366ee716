"""The papers' ideas as functions that turn one method into another."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.adapter import Part, accepts
from fuzzyrepro.core.errors import name_of
from fuzzyrepro.core.levels import prepare
from fuzzyrepro.core.parameters import checked
from fuzzyrepro.core.result import Result, valid_plane
from fuzzyrepro.core.search import make_result, one_level, search
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.zhao import method as zhao
from fuzzyrepro.registry import Method, as_method

Thresholder = Callable[..., Result]
Criterion = Callable[..., ArrayLike]


def from_criterion(
    criterion: Criterion, *, minimise: bool = False, **parameters: Any
) -> Thresholder:
    """A histogram method that takes the best split of `criterion(counts)`.

    Parameters
    ----------
    criterion : callable
        It is given the counts of up to 256 evenly spaced levels, of which the first and the last
        are occupied. It returns a score for the split after each level but the last; NaN rules a
        split out. Its other arguments become the method's parameters.
    minimise : bool, optional
        Whether the lowest score is the best.
    **parameters
        Other defaults for the criterion's own arguments.

    Returns
    -------
    callable
        A method: a function of an image, with `foreground` and `mask`, that returns a `Result`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> def balance(counts, share=0.5):
    ...     return -abs(counts.cumsum()[:-1] - share * counts.sum())
    >>> method = fr.from_criterion(balance)
    >>> method([[1, 2, 3, 9]]).threshold, method([[1, 2, 3, 9]], share=0.75).threshold
    (2, 3)
    """
    if not callable(criterion):
        raise ValueError(f"the criterion must be a function of the counts, not {criterion!r}")
    criterion = partial(criterion, **parameters)
    return _named(name_of(criterion.func), _by_criterion, criterion, minimise)


def filtered(method: str | Thresholder, *, size: int = 3) -> Thresholder:
    """Any method, after the Gaussian fuzzy filter of Dutta et al.

    Parameters
    ----------
    method : str or callable
        A method, in any form that `threshold` takes.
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
    inner = _function(method)
    return _named(
        f"filtered({inner.__name__})", _filtered, inner, checked(dutta.PARAMETERS, size=size)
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
    inner = _histogram_function(method)
    return _named(f"heterogeneous({inner.__name__})", _on_blocks, inner, settings, False)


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
    inner = _histogram_function(method)
    return _named(f"local({inner.__name__})", _on_blocks, inner, settings, True)


def _named(name: str, function: Thresholder, inner: Callable[..., Any], *arguments: Any) -> Part:
    """A partial and not a closure, so that it can be sent to another process.

    Its signature lists the parameters of `inner`, for `register` and the command line.
    """
    method = Part(function, name, inner, *arguments)
    *shared, _ = inspect.signature(method).parameters.values()
    own = [
        inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=described.default)
        for key, described in Method(inner, "").parameters.items()
    ]
    method.__name__, method.__signature__ = name, inspect.Signature([*shared, *own])
    method.__doc__ = getattr(inner, "func", inner).__doc__
    return method


def _function(method: Any) -> Thresholder:
    chosen = as_method(method)
    if not chosen.parameters:
        return chosen.function
    function = Part(chosen.function, **chosen.parameters)
    function.__name__ = chosen.label
    return function


def _histogram_function(method: Any) -> Thresholder:
    if not Method(function := _function(method), "").takes_histogram:
        raise ValueError(
            f"{function.__name__} does not take hist=, so it cannot run on a part's histogram: "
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
    **parameters: Any,
) -> Result:
    def curve(counts: np.ndarray) -> np.ndarray:
        scores = np.asarray(criterion(counts, **parameters), float)
        if scores.shape not in ((len(counts) - 1,), counts.shape):
            raise ValueError(
                f"{name} must return a score for each of the {len(counts) - 1} splits of "
                f"{len(counts)} levels, not an array of shape {scores.shape}"
            )
        return scores[: len(counts) - 1]

    levels = prepare(image, foreground, mask, hist=hist)
    return search(name, levels, parameters, curve, minimise=minimise)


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
    smooth, valid = levels.image, valid_plane(levels)
    if not valid.all():
        smooth = np.ma.array(smooth, mask=~valid)
    region = None if mask is None else valid
    result = method(smooth, foreground=levels.given["foreground"], mask=region, **parameters)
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
    **parameters: Any,
) -> Result:
    method = partial(method, **parameters)
    levels, quadtree = zhao.quadtree_settings(image, foreground, mask, **settings)
    codes, tree, heterogeneous = zhao.heterogeneous_area(levels, quadtree)
    counts, notes = zhao.heterogeneous_histogram(levels, codes, heterogeneous)
    working = zhao.Partition(counts, tree=tree)
    if len(levels.counts) == 1:
        return one_level(name, levels, parameters, is_local, working)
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
        name,
        levels,
        parameters,
        curve[:-1],
        overall.optima,
        surface=surface,
        working=working,
        notes=notes,
    )
