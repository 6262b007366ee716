"""Wording errors and notes, and naming functions, for users."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class Fallback(str):
    """A note which says that a method's own rule gave no answer, so that another rule served."""


def unknown(what: str, name: object, choices: Iterable[str]) -> ValueError:
    """The error for a name that is not among `choices`."""
    choices = list(choices)
    guess = "".join(f" (did you mean {c}?)" for c in get_close_matches(str(name), choices, 1))
    return ValueError(f"unknown {what} {name!r}{guess}; the choices are: {', '.join(choices)}")


def one_line(error: BaseException) -> str:
    """An error's cause. Its type is named unless it is one of those that we word for users."""
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror}"
    text = " ".join(str(error).splitlines())
    if text and isinstance(error, ValueError | OSError):
        return text
    return f"{type(error).__name__}: {text}".rstrip(": ")


def name_of(method: Any) -> str:
    """What to call a method that is given as a name, a function, a partial or an object."""
    if isinstance(method, str):
        return method
    if not hasattr(method, "__name__"):
        method = getattr(method, "func", method)  # functools.partial
    return str(getattr(method, "__name__", type(method).__name__))
