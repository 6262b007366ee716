"""What each parameter means and which values it takes: for checks, help and widgets alike."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Parameter:
    """One parameter of a method.

    Attributes
    ----------
    help, default
        What it means, and its default. A default of None is worked out from the image.
    kind
        bool, int, float or str.
    choices
        The values that a str takes.
    low, high, odd
        The limits of a number, inclusive.
    usual
        The range worth exploring, in grey levels of an 8-bit picture if `in_image_units`.
    in_image_units
        Whether the value is an amount of grey.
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
        if self.low == _POSITIVE:
            return f"{noun} above 0"
        ends = ("from", self.low), ("to", self.high)
        return " ".join([noun, *(f"{word} {end:g}" for word, end in ends if math.isfinite(end))])


_POSITIVE = 1e-300
MOST_QUADRATIC_BINS = 1024


def _grey(help: str, low: float, usual: tuple[float, float]) -> Parameter:
    return Parameter(help, float, low=low, usual=usual, in_image_units=True)


def _strength(help: str) -> Parameter:
    return Parameter(help, float, low=0, high=1e30, usual=(1, 2**32))


KNOWN = {
    "bins": Parameter("most levels to work on", int, low=2, high=65536, usual=(2, 256)),
    "window": _grey("width c − a of the S function; 12/32 of the range", _POSITIVE, (1, 160)),
    "outline": Parameter("count the image's border in the perimeter", bool),
    "size": Parameter("side of the neighbourhood", int, low=1, high=101, odd=True, usual=(1, 9)),
    "measure": Parameter("measure of fuzziness", str, choices=("entropy", "kaufmann", "yager")),
    "order": Parameter("exponent d of Kaufmann and Yager", float, low=1, high=16, usual=(1, 4)),
    "rounded_means": Parameter("round the class means, as ITK does", bool),
    "ramp": Parameter("which ramp wins", str, choices=("exact", "narrowest", "widest")),
    "block": Parameter("R*: smaller blocks are not split", int, low=2, high=1024, usual=(4, 64)),
    "sigma": _grey("σ*: calmer blocks are homogeneous; 10 grey levels", 0, (1, 40)),
    "zeta": _grey("ζ: greatest difference that is similar; 4 grey levels", 0, (0, 32)),
    "region": Parameter("search the fuzzy region only", bool),
    "wide_border": Parameter("drop a border of N pixels, not (N − 1)/2", bool),
    "redistribute": Parameter("spread the border's share over all cells", bool),
    "nu": _strength("ν: strength of the prior on variance"),
    "tau": _grey("τ: prior class deviation; 8.72 grey levels", 0, (0, 40)),
    "kappa": _strength("κ: strength of the prior on share"),
    "omega": Parameter("ω: prior share of the dark class", float, low=0, high=1, usual=(0, 1)),
}


def checked(**values: Any) -> dict[str, Any]:
    """The given parameters, checked. Amounts of grey and `bins` may be None."""
    return {
        name: None
        if value is None and (KNOWN[name].in_image_units or name == "bins")
        else KNOWN[name].checked(name, value)
        for name, value in values.items()
    }


def or_default(value: float | None, default: float) -> float:
    return default if value is None else value
