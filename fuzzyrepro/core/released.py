"""Keeping the names that only the notebooks of earlier releases use out of a reader's way."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def released_names(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module, which looks in the file `_released.py` beside it."""

    def find(name: str) -> Any:
        if not name.startswith("_"):
            kept = import_module(f"{module.rpartition('.')[0]}._released")
            if hasattr(kept, name):
                return getattr(kept, name)
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find
