"""Four papers on fuzzy image thresholding, implemented, reproduced and checked.

>>> import fuzzyrepro as fr
>>> image = fr.datasets.load("skimage/coins")  # or fr.read_image("scan.png")
>>> result = fr.threshold(image, "dutta")
>>> result.threshold
99
>>> result.binary.shape  # True on the objects
(303, 384)

`fr.METHODS` lists the methods, `fr.compare` runs many of them on many images, `fr.benchmark` holds
your own method against them, `fr.plot` draws figures, and `fr.explore` opens a widget in Jupyter.
To see how a paper's method works, read
`fuzzyrepro.papers.<name>.reference`, where the name is pal_ghosh, dutta, zhao or swathi.

The names in `__all__` are the public interface.
"""

# ruff: noqa: F401
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

if TYPE_CHECKING:
    from fuzzyrepro import fuzzy, plot
    from fuzzyrepro.baselines import ght, kapur, kittler, mean, otsu, pun
    from fuzzyrepro.baselines.scikit_image import isodata, li, niblack, sauvola, triangle, yen
    from fuzzyrepro.comparison.compare import compare
    from fuzzyrepro.comparison.study import benchmark
    from fuzzyrepro.core.parameters import Parameter
    from fuzzyrepro.core.result import Result
    from fuzzyrepro.core.scores import score
    from fuzzyrepro.explorer import explore
    from fuzzyrepro.extensions.auto.method import auto
    from fuzzyrepro.extensions.multilevel import multilevel
    from fuzzyrepro.images import datasets
    from fuzzyrepro.images.read import read_image, to_grey
    from fuzzyrepro.images.truth import read_truth
    from fuzzyrepro.papers.dutta.method import dutta, huang
    from fuzzyrepro.papers.pal_ghosh.method import compactness, ioac, sweep
    from fuzzyrepro.papers.swathi.method import fuzzy_glsc, glsc, improved_glsc
    from fuzzyrepro.papers.zhao.method import fuzzy_partition, zhao, zhao_global
    from fuzzyrepro.parts import filtered, from_criterion, heterogeneous, local
    from fuzzyrepro.registry import METHODS, register, threshold
    from fuzzyrepro.report.record import Record

# Each name is loaded on first use, so that a program pays for numba, pandas or matplotlib only if
# it needs them.
_NAMES = {
    "baselines": "ght kapur kittler mean otsu pun",
    "baselines.scikit_image": "isodata li niblack sauvola triangle yen",
    "comparison.compare": "compare",
    "comparison.study": "benchmark",
    "core.parameters": "Parameter",
    "core.result": "Result",
    "core.scores": "score",
    "explorer": "explore",
    "extensions.auto.method": "auto",
    "extensions.multilevel": "multilevel",
    "images": "datasets",
    "images.read": "read_image to_grey",
    "images.truth": "read_truth",
    "papers.dutta.method": "dutta huang",
    "papers.pal_ghosh.method": "compactness ioac sweep",
    "papers.swathi.method": "fuzzy_glsc glsc improved_glsc",
    "papers.zhao.method": "fuzzy_partition zhao zhao_global",
    "parts": "filtered from_criterion heterogeneous local",
    "registry": "METHODS register threshold",
    "report.record": "Record",
}
_MODULES = ["fuzzy", "plot"]
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}
__all__ = sorted([*_HOMES, *_MODULES])


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return __import__(f"{__name__}.{name}", fromlist=["__all__"])
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(__import__(f"{__name__}.{_HOMES[name]}", fromlist=[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return __all__
