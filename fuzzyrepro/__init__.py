"""Four papers on fuzzy image thresholding, implemented, reproduced and checked.

The names in `__all__` are the public interface. Each is loaded on first use, so that a program pays
for numba, pandas or matplotlib only if it needs them.
"""

# ruff: noqa: F401
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fuzzyrepro.images import datasets
    from fuzzyrepro.images.read import read_image, to_grey
    from fuzzyrepro.methods.auto import auto
    from fuzzyrepro.methods.baselines import ght, kapur, kittler, otsu, pun
    from fuzzyrepro.methods.dutta import dutta, huang
    from fuzzyrepro.methods.pal_ghosh import compactness, ioac, sweep
    from fuzzyrepro.methods.parts import filtered, from_criterion, heterogeneous, local
    from fuzzyrepro.methods.registry import METHODS, threshold
    from fuzzyrepro.methods.result import Result
    from fuzzyrepro.methods.swathi import fuzzy_glsc, glsc, improved_glsc
    from fuzzyrepro.methods.zhao import fuzzy_partition, zhao, zhao_global
    from fuzzyrepro.report.record import Record
    from fuzzyrepro.study.compare import compare
    from fuzzyrepro.study.scores import score
    from fuzzyrepro.views import plot
    from fuzzyrepro.views.explorer import explore

_NAMES = {
    "images": "datasets",
    "images.read": "read_image to_grey",
    "methods.auto": "auto",
    "methods.baselines": "ght kapur kittler otsu pun",
    "methods.dutta": "dutta huang",
    "methods.pal_ghosh": "compactness ioac sweep",
    "methods.parts": "filtered from_criterion heterogeneous local",
    "methods.registry": "METHODS threshold",
    "methods.result": "Result",
    "methods.swathi": "fuzzy_glsc glsc improved_glsc",
    "methods.zhao": "fuzzy_partition zhao zhao_global",
    "report.record": "Record",
    "study.compare": "compare",
    "study.scores": "score",
    "views": "plot",
    "views.explorer": "explore",
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(__import__(f"{__name__}.{_HOMES[name]}", fromlist=[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
