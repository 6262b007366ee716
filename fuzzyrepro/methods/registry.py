"""The list of methods, which everything else reads."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property
from typing import Any, Literal, get_args, get_origin

from numpy.typing import ArrayLike

from fuzzyrepro.methods.auto import auto
from fuzzyrepro.methods.baselines import ght, kapur, kittler, otsu, pun
from fuzzyrepro.methods.dutta import dutta, huang
from fuzzyrepro.methods.pal_ghosh import compactness, ioac
from fuzzyrepro.methods.parameters import KNOWN, Parameter
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.swathi import fuzzy_glsc, glsc, improved_glsc
from fuzzyrepro.methods.zhao import fuzzy_partition, zhao, zhao_global

_SHARED = ("image", "foreground", "mask", "hist")


@dataclass(frozen=True)
class Method:
    """An entry of `METHODS`. Its summary and parameters are read off the function."""

    function: Callable[..., Result]
    source: str

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The method's own parameters: all but image, foreground, mask and hist."""
        arguments = list(inspect.signature(self.function).parameters.values())[1:]
        named = [a for a in arguments if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)]
        return {a.name: _described(a) for a in named if a.name not in _SHARED}

    @cached_property
    def takes_histogram(self) -> bool:
        return "hist" in inspect.signature(self.function).parameters


def _described(argument: inspect.Parameter) -> Parameter:
    default = argument.default
    if argument.name in KNOWN:
        return replace(KNOWN[argument.name], default=default)
    if get_origin(argument.annotation) is Literal:
        return Parameter(argument.name, str, default, choices=get_args(argument.annotation))
    kind = type(default) if isinstance(default, bool | int | str) else float
    return Parameter(argument.name, kind, default)


METHODS: dict[str, Method] = {
    "ioac": Method(ioac, "Pal and Ghosh 1990"),
    "compactness": Method(compactness, "Pal and Rosenfeld 1988, through Pal and Ghosh"),
    "dutta": Method(dutta, "Dutta, Kar and Chatterji 2011"),
    "huang": Method(huang, "Huang and Wang 1995, through Dutta et al."),
    "zhao": Method(zhao, "Zhao, chapter 7"),
    "zhao_global": Method(zhao_global, "Zhao, chapter 7"),
    "fuzzy_partition": Method(fuzzy_partition, "Zhao, in our reading"),
    "pun": Method(pun, "Pun 1980, through Zhao"),
    "fuzzy_glsc": Method(fuzzy_glsc, "Swathi and Ravi Kumar 2012"),
    "improved_glsc": Method(improved_glsc, "Swathi and Ravi Kumar 2012; its ζ is our guess"),
    "glsc": Method(glsc, "Xiao, Cao and Zhang 2008, through Swathi and Ravi Kumar"),
    "otsu": Method(otsu, "Otsu 1979"),
    "kapur": Method(kapur, "Kapur, Sahoo and Wong 1985"),
    "kittler": Method(kittler, "Kittler and Illingworth 1986"),
    "ght": Method(ght, "Barron 2020"),
    "auto": Method(auto, "this kit's own, not a paper's"),
}


def unknown(what: str, name: object, choices: Iterable[str]) -> ValueError:
    """The error for a name that is not among `choices`."""
    choices = list(choices)
    guess = "".join(f" (did you mean {c}?)" for c in get_close_matches(str(name), choices, 1))
    return ValueError(f"unknown {what} {name!r}{guess}; the choices are: {', '.join(choices)}")


def check_call(method: str, parameters: Mapping[str, Any]) -> Method:
    """The named method; ValueError if it is unknown, or a parameter is unknown or out of range."""
    if callable(method):
        raise ValueError("give a method's name here; a function is called directly: method(image)")
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", method, METHODS)
    entry = METHODS[method]
    for name, value in parameters.items():
        if name in entry.parameters:
            if value is not entry.parameters[name].default:
                entry.parameters[name].checked(name, value)
        elif name == "hist" and not entry.takes_histogram:
            able = ", ".join(key for key, other in METHODS.items() if other.takes_histogram)
            raise ValueError(f"{method} needs the image itself; hist= works for {able}")
        elif name not in _SHARED[1:]:
            raise unknown(f"{method} parameter", name, [*entry.parameters, "foreground", "mask"])
    return entry


def threshold(
    image: ArrayLike | None = None,
    method: str = "otsu",
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    **parameters: Any,
) -> Result:
    """Threshold an image by the named method.

    Parameters
    ----------
    image
        A grey image of any real type. NaN, infinite and masked pixels are left out. Histogram
        methods pool a stack.
    method
        A key of `METHODS`.
    foreground
        Whether the objects are "bright" or "dark".
    mask
        True in the region of interest. Other pixels count for nothing and are never foreground.
    **parameters
        The method's own. Histogram methods also take `bins`, the most levels to work on, and
        `hist`: counts, or (counts, bin centres). The threshold then comes from `hist`, and is
        applied to the image if there is one.

    Examples
    --------
    >>> result = threshold([[10, 12, 11], [200, 13, 210]], "huang", foreground="dark")
    >>> result.threshold, result.binary.tolist()
    (13, [[True, True, True], [False, True, False]])
    """
    function = check_call(method, parameters).function
    return function(image, foreground=foreground, mask=mask, **parameters)
