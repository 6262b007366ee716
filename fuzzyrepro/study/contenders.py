"""The methods of a comparison: ours by name, and users' own functions."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fuzzyrepro.methods.registry import METHODS, check_call, threshold
from fuzzyrepro.methods.result import Result


class Outcome(NamedTuple):
    binary: np.ndarray
    threshold: float | None  # None if it is a surface, or unknown
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Contender:
    label: Any
    method: str | Callable[..., Any]
    parameters: dict[str, Any]

    def run(self, image: Any, foreground: str) -> Outcome:
        options = {"foreground": foreground} | self.parameters
        if isinstance(self.method, str):
            return _of_result(threshold(image, self.method, **options))
        foreground = options["foreground"]
        if not _wants_foreground(self.method):
            del options["foreground"]
        image = np.asanyarray(image)
        # A copy, so that a function that works in place cannot spoil the next one's image.
        answer = self.method(image.copy(), **options)
        if isinstance(answer, Result):
            return _of_result(answer)
        return _of_array(answer, image, foreground)


def contenders(methods: Any) -> list[Contender]:
    """Check every form that `compare` takes as `methods`, and label each method."""
    if methods is None:
        methods = METHODS
    if isinstance(methods, Mapping) and methods is not METHODS:
        found = [Contender(label, *_checked(method)) for label, method in methods.items()]
    else:
        is_one = isinstance(methods, str) or not isinstance(methods, Iterable) or _is_pair(methods)
        found = []
        for method, parameters in map(_checked, [methods] if is_one else methods):
            label = _unused(_label(method, parameters), [other.label for other in found])
            found.append(Contender(label, method, parameters))
    if not found:
        raise ValueError("methods is empty: give at least one")
    return found


def _is_pair(method: Any) -> bool:
    return isinstance(method, tuple | list) and len(method) == 2 and isinstance(method[1], Mapping)


def _checked(entry: Any) -> tuple[Any, dict[str, Any]]:
    method, parameters = entry if _is_pair(entry) else (entry, {})
    method = getattr(method, "function", method)  # an entry of METHODS
    if not callable(method):
        check_call(method, parameters)
    return method, dict(parameters)


def _label(method: Any, parameters: dict[str, Any]) -> str:
    if not isinstance(method, str):
        if not hasattr(method, "__name__"):
            method = getattr(method, "func", method)  # functools.partial
        method = getattr(method, "__name__", type(method).__name__)
    shown = [f"{k}={'...' if hasattr(v, 'ndim') and v.ndim else v}" for k, v in parameters.items()]
    return f"{method}({', '.join(shown)})" if shown else method


def _unused(label: str, taken: list[str]) -> str:
    numbered = (f"{label} #{number}" for number in range(2, len(taken) + 2))
    return next(choice for choice in (label, *numbered) if choice not in taken)


def _wants_foreground(function: Callable[..., Any]) -> bool:
    if "foreground" in getattr(function, "keywords", {}):  # a partial has its own
        return False
    try:
        arguments = inspect.signature(function).parameters.values()
    except ValueError:  # some compiled functions have no signature
        return False
    return any(a.name == "foreground" or a.kind == a.VAR_KEYWORD for a in arguments)


def _of_result(result: Result) -> Outcome:
    level = None if np.ndim(result.threshold) else result.threshold
    return Outcome(result.binary, level, result.notes)


def _of_array(answer: Any, image: np.ndarray, foreground: str) -> Outcome:
    """Take a boolean array as the binary, and numbers as the threshold."""
    array = np.asanyarray(answer) if not isinstance(answer, tuple) else np.array(None)
    if array.dtype == bool and array.shape == image.shape:
        return Outcome(np.ma.filled(array, False), None)
    if array.dtype.kind not in "iuf" or array.shape not in ((), image.shape):
        shape = f" of shape {array.shape}" if array.ndim else ""
        raise ValueError(
            f"the function returned {type(answer).__name__}{shape}, not a Result, a threshold, "
            f"or a boolean array or threshold surface of shape {image.shape}"
        )
    if np.isnan(array).all():
        raise ValueError("the function returned NaN")
    if array.ndim and any(((array == 0) | (array == top)).all() for top in (1, 255)):
        raise ValueError("the function returned a mask as numbers: return `mask > 0` instead")
    binary = (image > array if foreground == "bright" else image <= array) & np.isfinite(image)
    return Outcome(np.ma.filled(binary, False), None if array.ndim else array.item())
