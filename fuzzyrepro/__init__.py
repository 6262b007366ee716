"""Four papers on fuzzy image thresholding, implemented, reproduced and checked.

The names in `__all__` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fuzzyrepro.methods.auto import auto
from fuzzyrepro.methods.baselines import ght, kapur, kittler, otsu, pun
from fuzzyrepro.methods.dutta import dutta, huang
from fuzzyrepro.methods.pal_ghosh import compactness, ioac, sweep
from fuzzyrepro.methods.parts import filtered, from_criterion, heterogeneous, local
from fuzzyrepro.methods.registry import METHODS, threshold
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.swathi import fuzzy_glsc, glsc, improved_glsc
from fuzzyrepro.methods.zhao import fuzzy_partition, zhao, zhao_global

if TYPE_CHECKING:
    from fuzzyrepro.images import datasets
    from fuzzyrepro.images.read import read_image, to_grey
    from fuzzyrepro.report.record import Record
    from fuzzyrepro.study.compare import compare
    from fuzzyrepro.study.scores import score
    from fuzzyrepro.views import plot
    from fuzzyrepro.views.explorer import explore

# Loaded on first use, so that importing the package costs no decoder, pandas or matplotlib.
_LAZY = {
    "Record": "report.record",
    "compare": "study.compare",
    "datasets": "images.datasets",
    "explore": "views.explorer",
    "plot": "views.plot",
    "read_image": "images.read",
    "score": "study.scores",
    "to_grey": "images.read",
}

__all__ = [
    "METHODS",
    "Record",
    "Result",
    "auto",
    "compactness",
    "compare",
    "datasets",
    "dutta",
    "explore",
    "filtered",
    "from_criterion",
    "fuzzy_glsc",
    "fuzzy_partition",
    "ght",
    "glsc",
    "heterogeneous",
    "huang",
    "improved_glsc",
    "ioac",
    "kapur",
    "kittler",
    "local",
    "otsu",
    "plot",
    "pun",
    "read_image",
    "score",
    "sweep",
    "threshold",
    "to_grey",
    "zhao",
    "zhao_global",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f"{__name__}.{_LAZY[name]}")
    return module if name in ("datasets", "plot") else getattr(module, name)


def __dir__() -> list[str]:
    return __all__
