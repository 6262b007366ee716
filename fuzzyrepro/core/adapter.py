"""Letting a function from elsewhere answer as the kit's methods do: with a Result."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import one_level


def accepts(function: Callable[..., Any], name: str) -> bool:
    """Whether a function takes that keyword, and is not a partial that has fixed it."""
    if name in getattr(function, "keywords", {}):
        return False
    try:
        arguments = inspect.signature(function).parameters.values()
    except ValueError:  # some compiled functions have no signature
        return False
    return any(a.name == name or a.kind == a.VAR_KEYWORD for a in arguments)


def checked_answer(answer: Any, shape: tuple[int, ...]) -> np.ndarray:
    """A user's function's answer as a boolean array, a threshold, or a threshold for each pixel."""
    array = np.asanyarray(answer) if not isinstance(answer, tuple) else np.array(None)
    if array.dtype == bool and array.shape == shape:
        return np.ma.filled(array, False)
    if array.dtype.kind not in "iuf" or array.shape not in ((), shape):
        its_shape = f" of shape {array.shape}" if array.ndim else ""
        raise ValueError(
            f"the function returned {type(answer).__name__}{its_shape}, not a Result, a threshold, "
            f"or a boolean array or threshold surface of shape {shape}"
        )
    if np.isnan(array).all():
        raise ValueError("the function returned NaN")
    if array.ndim and any(((array == 0) | (array == top)).all() for top in (1, 255)):
        raise ValueError("the function returned a mask as numbers: return `mask > 0` instead")
    return array


def result_without_curve(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    threshold: np.ndarray,
    notes: tuple[str, ...] = (),
) -> Result:
    """The Result of a method that tells its threshold, but not the search that found it."""
    typical = np.nanmedian(threshold) if threshold.ndim else threshold
    candidates = levels.grid.values[:-1]
    return Result(
        threshold=threshold if threshold.ndim else threshold.item(),
        image=levels.image,
        binary=levels.foreground(threshold),
        levels=candidates,
        criterion=np.full(len(candidates), np.nan),
        optima=np.array([typical]),
        method=method,
        parameters=levels.given | parameters,
        notes=levels.notes + notes,
        histogram=levels,
    )


class Adapted:
    """A user's function, as a method. It is no closure, so it can be sent to another process."""

    def __init__(self, function: Callable[..., Any], name: str) -> None:
        self.__wrapped__, self.__name__, self.__doc__ = function, name, function.__doc__

    def __call__(
        self,
        image: ArrayLike | None = None,
        *,
        foreground: str = "bright",
        mask: ArrayLike | None = None,
        **parameters: Any,
    ) -> Result:
        function, name = self.__wrapped__, self.__name__
        levels = prepare(image, foreground, mask, hist=parameters.get("hist"))
        if len(levels.counts) == 1:
            return one_level(name, levels, parameters)
        shared = {key: value for key, value in levels.given.items() if accepts(function, key)}
        if mask is not None and "mask" not in shared:
            raise ValueError(f"{name} has no argument mask, so it cannot keep to a region")
        # A copy, so that a function that works in place cannot spoil the caller's image.
        pixels = None if image is None else np.array(image, subok=np.ma.isMaskedArray(image))
        answer = function(pixels, **(parameters | shared))

        if isinstance(answer, Result):
            if answer.histogram.bright != levels.bright:
                raise ValueError(
                    f"{name} returned a result for {answer.parameters['foreground']} objects: give "
                    "it an argument foreground, and pass that on"
                )
            notes = tuple(dict.fromkeys(levels.notes + answer.notes))
            return replace(answer, method=name, parameters=levels.given | parameters, notes=notes)
        found = np.asarray(checked_answer(answer, levels.image.shape))
        if found.dtype != bool:
            return result_without_curve(name, levels, parameters, found)
        low, high = levels.extremes()
        surface = np.where(found == levels.bright, np.nextafter(low, -np.inf), high)
        note = "the method gave a binary, so its thresholds only lie below or above all pixels"
        return result_without_curve(name, levels, parameters, surface, (note,))
