"""The methods of a comparison: ours by name, and users' own functions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fuzzyrepro.core.adapter import accepts, checked_answer
from fuzzyrepro.core.errors import name_of
from fuzzyrepro.core.levels import side_of
from fuzzyrepro.core.result import Result
from fuzzyrepro.registry import METHODS, Method, check_call


class Outcome(NamedTuple):
    binary: np.ndarray
    threshold: float | None  # None if it is a surface, or unknown
    notes: tuple[str, ...]
    foreground: str  # never "auto"


@dataclass(frozen=True)
class LabelledMethod:
    label: Any
    method: Method | Callable[..., Any]  # never a name: a worker has only the kit's own methods
    parameters: dict[str, Any]

    def run(self, image: Any, foreground: str) -> Outcome:
        options = {"foreground": foreground} | self.parameters
        if isinstance(self.method, Method):
            return _of_result(self.method.function(image, **options))
        if options["foreground"] == "auto":
            options["foreground"] = side_of(image)
        foreground = options["foreground"]
        if not accepts(self.method, "foreground"):
            del options["foreground"]
        image = np.asanyarray(image)
        # A copy, so that a function that works in place cannot spoil the next one's image.
        answer = self.method(image.copy(), **options)
        if isinstance(answer, Result):
            return _of_result(answer)
        return _of_array(answer, image, foreground)


def labelled_methods(methods: Any) -> list[LabelledMethod]:
    """Check every form that `compare` takes as `methods`, and label each method."""
    if methods is None:
        methods = METHODS
    if isinstance(methods, Mapping) and methods is not METHODS:
        found = [LabelledMethod(label, *_checked(method)) for label, method in methods.items()]
    else:
        is_one = isinstance(methods, str) or not isinstance(methods, Iterable) or _is_pair(methods)
        found = []
        for entry in [methods] if is_one else methods:
            method, parameters = _checked(entry)
            given = entry[0] if _is_pair(entry) else entry
            label = _unused(_label(given, parameters), [other.label for other in found])
            found.append(LabelledMethod(label, method, parameters))
    if not found:
        raise ValueError("methods is empty: give at least one")
    return found


def _is_pair(method: Any) -> bool:
    return isinstance(method, tuple | list) and len(method) == 2 and isinstance(method[1], Mapping)


def _checked(entry: Any) -> tuple[Any, dict[str, Any]]:
    method, parameters = entry if _is_pair(entry) else (entry, {})
    method = getattr(method, "function", method)  # an entry of METHODS
    return method if callable(method) else check_call(method, parameters), dict(parameters)


def _label(method: Any, parameters: dict[str, Any]) -> str:
    name = name_of(getattr(method, "function", method))
    shown = [f"{k}={'...' if hasattr(v, 'ndim') and v.ndim else v}" for k, v in parameters.items()]
    return f"{name}({', '.join(shown)})" if shown else name


def _unused(label: str, taken: list[str]) -> str:
    numbered = (f"{label} #{number}" for number in range(2, len(taken) + 2))
    return next(choice for choice in (label, *numbered) if choice not in taken)


def _of_result(result: Result) -> Outcome:
    level = None if np.ndim(result.threshold) else result.threshold
    return Outcome(result.binary, level, result.notes, result.parameters["foreground"])


def _of_array(answer: Any, image: np.ndarray, foreground: str) -> Outcome:
    """Take a boolean array as the binary, and numbers as the threshold."""
    array = checked_answer(answer, image.shape)
    if array.dtype == bool:
        return Outcome(array, None, (), foreground)
    binary = (image > array if foreground == "bright" else image <= array) & np.isfinite(image)
    return Outcome(
        np.ma.filled(binary, False), None if array.ndim else array.item(), (), foreground
    )
