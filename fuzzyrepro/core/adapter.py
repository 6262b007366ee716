"""Letting a function from elsewhere answer as the kit's methods do: with a Result."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.checks import as_array, as_plane
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result, valid_plane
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
        foreground: str | None = None,
        mask: ArrayLike | None = None,
        **parameters: Any,
    ) -> Result:
        """Without a `foreground`, the objects are bright unless the function's result says not."""
        function, name = self.__wrapped__, self.__name__
        side = "bright" if foreground is None else foreground
        levels = prepare(image, side, mask, hist=parameters.get("hist"))
        if len(levels.counts) == 1:
            return one_level(name, levels, parameters)
        valid, notes = valid_plane(levels), levels.notes
        shared = (
            {"foreground": levels.given["foreground"]} if accepts(function, "foreground") else {}
        )
        if not valid.all():
            if accepts(function, "mask"):
                shared["mask"] = valid
            elif mask is not None:
                raise ValueError(f"{name} has no argument mask, so it cannot keep to a region")
            else:
                notes += (f"{name} has no argument mask, so it also saw pixels that hold no data",)
        answer = function(*self._pixels(image), **(parameters | shared))

        if isinstance(answer, Result):
            own_side = answer.parameters["foreground"]
            if foreground is not None and own_side != levels.given["foreground"]:
                raise ValueError(
                    f"{name} returned a result for {own_side} objects: give it an argument "
                    "foreground, and pass that on"
                )
            levels = replace(levels, given=levels.given | {"foreground": own_side})
            notes += answer.notes
            if np.array_equal(as_plane(answer.valid), as_plane(valid)):
                found = replace(answer, method=name, parameters=levels.given | parameters)
            else:  # a function cannot choose the pixels on which it is scored
                found = _of_array(name, levels, parameters, answer.binary)
                found = replace(found, threshold=answer.threshold)
        else:
            found = _of_array(name, levels, parameters, answer)
            notes += found.notes
        return replace(found, notes=tuple(dict.fromkeys(notes)))

    def _pixels(self, image: ArrayLike | None) -> list[Any]:
        if image is not None:
            # A copy, so that a function that works in place cannot spoil the caller's image.
            return [as_array(image).copy()]
        first = next(iter(inspect.signature(self.__wrapped__).parameters.values()))
        return [None] if first.name != "hist" and first.kind <= first.POSITIONAL_OR_KEYWORD else []


def _of_array(name: str, levels: Levels, parameters: dict[str, Any], answer: Any) -> Result:
    found = np.asarray(checked_answer(answer, levels.image.shape))
    if found.dtype != bool:
        return result_without_curve(name, levels, parameters, found)
    low, high = levels.extremes()
    surface = np.where(found == levels.bright, np.nextafter(low, -np.inf), high)
    note = "the method gave a binary, so its thresholds only lie below or above all pixels"
    result = result_without_curve(name, levels, parameters, surface, (note,))
    return replace(result, binary=found & result.valid)


class Part(partial):
    """A method that the kit made out of another. It already answers as the kit's methods do."""

    __name__: str
    __signature__: inspect.Signature


@dataclass(frozen=True)
class LabelledMethod:
    """A method under its label; `registry.as_method` makes one of anything that users give."""

    label: Any
    function: Callable[..., Any]  # never a name: a worker has only the kit's own methods
    parameters: dict[str, Any] = field(default_factory=dict)

    def run(self, image: Any, foreground: str | None) -> Any:
        side = {"foreground": foreground} if foreground else {}
        return self.function(image, **(side | self.parameters))
