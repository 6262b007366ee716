"""The list of methods, and how a name, a function or a pair becomes a method."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import ModuleType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from numpy.typing import ArrayLike

from fuzzyrepro.baselines import histogram, scikit_image
from fuzzyrepro.core.adapter import Adapted, LabelledMethod, Part
from fuzzyrepro.core.errors import name_of, unknown
from fuzzyrepro.core.parameters import Guessed, Parameter
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.user_files import FromFile, names_a_file
from fuzzyrepro.extensions.auto.method import auto
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.pal_ghosh import method as pal_ghosh
from fuzzyrepro.papers.swathi import method as swathi
from fuzzyrepro.papers.zhao import method as zhao

_SHARED = ("image", "foreground", "mask", "hist")
_KINDS = (bool, int, float, str)


@dataclass(frozen=True, eq=False)
class Method:
    """An entry of `METHODS`. Its summary and its parameters' defaults are read off the function."""

    function: Callable[..., Result]
    source: str
    described: Mapping[str, Parameter | str] = field(default_factory=dict, repr=False)

    @property
    def summary(self) -> str:
        return (inspect.getdoc(self.function) or "").partition("\n")[0]

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The method's own parameters: all but image, foreground, mask and hist."""
        named = [a for a in self._arguments[1:] if a.kind not in (a.VAR_KEYWORD, a.VAR_POSITIONAL)]
        return {a.name: self._description(a) for a in named if a.name not in _SHARED}

    @property
    def takes_histogram(self) -> bool:
        return any(argument.name == "hist" for argument in self._arguments)

    @cached_property
    def _arguments(self) -> list[inspect.Parameter]:
        try:
            return list(inspect.signature(self.function).parameters.values())
        except ValueError:  # some compiled functions have no signature
            return []

    def _description(self, argument: inspect.Parameter) -> Parameter:
        """The one that was given, or else what the annotation and the default tell."""
        given, default = self.described.get(argument.name, argument.name), argument.default
        if isinstance(given, Parameter):
            return replace(given, default=default)
        hint = argument.annotation
        with suppress(NameError, TypeError, KeyError):  # an annotation may be text
            hint = get_type_hints(inspect.unwrap(self.function))[argument.name]
        if get_origin(hint) is Literal:
            return Parameter(given, str, default, choices=get_args(hint))
        if stated := [kind for kind in (hint, *get_args(hint)) if kind in _KINDS]:
            return Parameter(given, stated[0], default)
        return Guessed(given, type(default) if type(default) in _KINDS else float, default)


def _from(module: ModuleType, **sources: str) -> dict[str, Method]:
    return {
        name: Method(getattr(module, name), source, module.PARAMETERS)
        for name, source in sources.items()
    }


METHODS: dict[str, Method] = {
    **_from(
        pal_ghosh,
        ioac="Pal and Ghosh 1990",
        compactness="Pal and Rosenfeld 1988, through Pal and Ghosh",
    ),
    **_from(
        dutta,
        dutta="Dutta, Kar and Chatterji 2011",
        huang="Huang and Wang 1995, through Dutta et al.",
    ),
    **_from(
        zhao,
        zhao="Zhao, chapter 7",
        zhao_global="Zhao, chapter 7",
        fuzzy_partition="Zhao, in our reading",
    ),
    **_from(histogram, pun="Pun 1980, through Zhao"),
    **_from(
        swathi,
        fuzzy_glsc="Swathi and Ravi Kumar 2012",
        improved_glsc="Swathi and Ravi Kumar 2012; its ζ is our guess",
        glsc="Xiao, Cao and Zhang 2008, through Swathi and Ravi Kumar",
    ),
    **_from(
        histogram,
        otsu="Otsu 1979",
        kapur="Kapur, Sahoo and Wong 1985",
        kittler="Kittler and Illingworth 1986",
        ght="Barron 2020",
        mean="the control that a method should beat",
    ),
    **_from(
        scikit_image,
        li="Li and Lee 1993, from scikit-image",
        yen="Yen, Chang and Chang 1995, from scikit-image",
        triangle="Zack, Rogers and Latt 1977, from scikit-image",
        isodata="Ridler and Calvard 1978, from scikit-image",
        sauvola="Sauvola and Pietikäinen 2000, from scikit-image",
        niblack="Niblack 1986, from scikit-image",
    ),
    "auto": Method(auto, "this kit's own, not a paper's"),
}
_OURS = tuple(entry.function for entry in METHODS.values())
# Programs registered a `mean` of their own before the kit had one, and they still may.
_BUILT_IN = frozenset(METHODS) - {"mean"}


def register(
    method: Callable[..., Any],
    name: str | None = None,
    *,
    source: str = "your own",
    parameters: Mapping[str, Parameter | str] | None = None,
) -> Callable[..., Any]:
    """Add your own method to `METHODS`, and so to `threshold`, `compare` and the explorer.

    It lasts until Python exits. Registering a name again replaces the earlier method, so a
    notebook's cell can be run twice.

    Parameters
    ----------
    method : callable
        A function of a grey image, whose other arguments have defaults. It returns a threshold,
        an array of thresholds, a boolean array that is True on the objects, or a `Result`. It is
        given `foreground` and `mask` if it has arguments of those names.
    name : str, optional
        By default, the function's name. The kit's own methods cannot be replaced.
    source : str, optional
        Where the method comes from, such as a paper.
    parameters : dict, optional
        For any of the function's parameters, a `Parameter` or a line of help. Without a
        `Parameter`, only an annotated type is enforced, and there are no limits.

    Returns
    -------
    callable
        `method` itself, so that `register` also works as a decorator.

    Examples
    --------
    >>> import numpy as np
    >>> import fuzzyrepro as fr
    >>> def percentile(image, share=50):
    ...     return np.percentile(image, share)
    >>> share = fr.Parameter("percentage of dark pixels", float, low=0, high=100)
    >>> _ = fr.register(percentile, parameters={"share": share})
    >>> fr.threshold([[1, 2, 3, 4, 5]], "percentile", share=75).binary.tolist()
    [[False, False, False, False, True]]
    >>> del fr.METHODS["percentile"]
    """
    if not callable(method):
        raise ValueError(f"the method must be a function, not {method!r}")
    name = name_of(method) if name is None else name
    if not isinstance(name, str) or not re.fullmatch(r"\w[\w ().,=+-]*", name):
        raise ValueError(f"{name!r} cannot name a method: pass a name of letters, digits and _")
    if name in _BUILT_IN:
        raise ValueError(f"{name} is one of the kit's own methods: pass another name")
    entry = Method(Adapted(method, name), source, dict(parameters or {}))
    for key, description in entry.described.items():
        if not isinstance(description, Parameter | str):
            raise ValueError(f"describe {key} by an fr.Parameter or by text, not {description!r}")
        if key not in entry.parameters:
            raise unknown(f"{name} parameter", key, entry.parameters)
    for key, parameter in entry.parameters.items():
        if parameter.default is inspect.Parameter.empty:
            raise ValueError(f"{name} must have a default for {key}, so that it can run by name")
    METHODS[name] = entry
    return method


def as_method(given: Any, /, **parameters: Any) -> LabelledMethod:
    """A method, from a name, "file.py:function", a function, or a pair of one and its parameters.

    ValueError if a name is unknown, or a named method's parameter is unknown or out of range.
    """
    if _is_pair(given):
        given, parameters = given[0], {**given[1], **parameters}
    if isinstance(given, Method):
        given = given.function
    if isinstance(given, str) and names_a_file(given):
        given = FromFile(given)
    name = name_of(given)
    if not callable(given):
        function = _checked_entry(given, parameters).function
    elif isinstance(given, Adapted | Part) or any(given is ours for ours in _OURS):
        function = given
    else:
        function = Adapted(given, name)
    shown = [f"{k}={'...' if getattr(v, 'ndim', 0) else v}" for k, v in parameters.items()]
    return LabelledMethod(f"{name}({', '.join(shown)})" if shown else name, function, parameters)


def as_methods(methods: Any) -> list[LabelledMethod]:
    """Every form that `compare` takes as `methods`, each under a label of its own."""
    if methods is None or methods is METHODS:
        methods = list(METHODS)
    if isinstance(methods, Mapping):
        found = [replace(as_method(given), label=label) for label, given in methods.items()]
    else:
        is_one = isinstance(methods, str) or not isinstance(methods, Iterable) or _is_pair(methods)
        found = []
        for method in map(as_method, [methods] if is_one else methods):
            taken = [other.label for other in found]
            numbered = (f"{method.label} #{number}" for number in range(2, len(taken) + 2))
            label = next(choice for choice in (method.label, *numbered) if choice not in taken)
            found.append(replace(method, label=label))
    if not found:
        raise ValueError("methods is empty: give at least one")
    return found


def parameters_of(function: Callable[..., Result]) -> dict[str, Parameter]:
    """The own parameters of a method's function, with their descriptions if it is registered."""
    known = (entry for entry in METHODS.values() if entry.function is function)
    return next(known, Method(function, "")).parameters


def _is_pair(method: Any) -> bool:
    return isinstance(method, tuple | list) and len(method) == 2 and isinstance(method[1], Mapping)


def _checked_entry(method: Any, parameters: Mapping[str, Any]) -> Method:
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
    method: str | Callable[..., Any] = "otsu",
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    **parameters: Any,
) -> Result:
    """Threshold an image by any method.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. NaN, infinite and masked pixels are left out. Histogram
        methods pool a stack.
    method : str or callable, optional
        A key of `METHODS`, such as "ioac", "dutta", "zhao" or "fuzzy_glsc"; a function of your own,
        as `register` describes it; or "mine.py:my_method", for a function in that file.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects. "auto" tells it from the image, and the
        result's notes and parameters say which side was chosen.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing and are never foreground.
    **parameters
        The method's own. Histogram methods also take `bins`, the most levels to work on, and
        `hist`: counts, or (counts, bin centres). The threshold then comes from `hist`, and is
        applied to the image if there is one.

    Returns
    -------
    Result
        The threshold, the binary image, and the search that found them.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.threshold([[10, 12, 11], [200, 13, 210]], "huang", foreground="dark")
    >>> result.threshold, result.binary.tolist()
    (13, [[True, True, True], [False, True, False]])
    """
    chosen = as_method(method, **parameters)
    return chosen.function(image, **({"foreground": foreground, "mask": mask} | chosen.parameters))
