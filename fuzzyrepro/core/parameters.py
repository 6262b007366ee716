"""What each parameter means and which values it takes: for checks, help and widgets alike."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Parameter:
    """A description of one parameter of a method, for `register`.

    The kit checks values against it, shows it in the command line's help, and builds the
    explorer's control from it.

    Parameters
    ----------
    help : str
        What the parameter means, in a few words.
    kind : type
        One of bool, int, float and str.
    default : optional
        `register` fills this in from the function. None means that it depends on the image.
    choices : tuple of str, optional
        The values that a str may take.
    low, high : float, optional
        The lowest and the highest value that a number may take.
    odd : bool, optional
        Whether an int must be odd.
    usual : tuple of float, optional
        The range of the explorer's slider; in grey levels of an 8-bit picture if `in_image_units`.
    in_image_units : bool, optional
        Whether the value is an amount of grey, which scales with the image.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.Parameter("side of a tile, in pixels", int, low=2, usual=(2, 64)).low
    2
    """

    help: str
    kind: type
    default: Any = None
    choices: tuple[str, ...] = ()
    low: float = -math.inf
    high: float = math.inf
    odd: bool = False
    usual: tuple[float, float] | None = None
    in_image_units: bool = False

    def checked(self, name: str, value: Any) -> Any:
        """The value as a plain Python one; ValueError if it is not among those allowed."""
        is_bool = isinstance(value, bool | np.bool_)
        if self.kind is bool:
            fits, allowed = is_bool, "true or false"
        elif self.kind is str:
            fits = isinstance(value, str) and (value in self.choices or not self.choices)
            allowed = f"one of {', '.join(self.choices)}" if self.choices else "text"
        else:
            fits, allowed = not is_bool and self._holds(value), self._range()
        if not fits:
            raise ValueError(f"{name} must be {allowed}, not {value!r}")
        return self.kind(value)

    def _holds(self, value: Any) -> bool:
        low, high = max(self.low, -1e300), min(self.high, 1e300)
        value = value.item() if isinstance(value, np.generic) else value
        if not (isinstance(value, int | float) and low <= value <= high):
            return False
        return self.kind is float or (value % 1 == 0 and (not self.odd or value % 2 == 1))

    def _range(self) -> str:
        noun = "an odd number" if self.odd else "a whole number" if self.kind is int else "a number"
        if self.low == POSITIVE:
            return f"{noun} above 0"
        ends = ("from", self.low), ("to", self.high)
        return " ".join([noun, *(f"{word} {end:g}" for word, end in ends if math.isfinite(end))])


class Guessed(Parameter):
    """A description whose type is only a guess from the default, and so forbids nothing."""

    def checked(self, name: str, value: Any) -> Any:
        try:
            return super().checked(name, value)
        except ValueError:
            return value


POSITIVE = 1e-300  # as `low`, it allows any number above 0
BINS = Parameter("most levels to work on", int, low=2, high=65536, usual=(2, 256))


def grey_amount(help: str, usual: tuple[float, float], low: float = 0) -> Parameter:
    return Parameter(help, float, low=low, usual=usual, in_image_units=True)


def checked(described: Mapping[str, Parameter], **values: Any) -> dict[str, Any]:
    """The values, checked against their descriptions. Amounts of grey and `bins` may be None."""
    return {
        name: None
        if value is None and (described[name].in_image_units or name == "bins")
        else described[name].checked(name, value)
        for name, value in values.items()
    }


def or_default(value: float | None, default: float) -> float:
    return default if value is None else value
