"""How much of a photograph's detail a binary image keeps. The chapter judges that by eye."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from skimage.feature import canny

from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import kept_rows
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample

_PHOTOGRAPHS = [
    *("lighthouse", "child", "house", "tank", "blocks", "cameraman", "forest"),
    *(f"skimage/{name}" for name in ("astronaut", "brick", "camera", "chelsea", "coins", "moon")),
]


@cache
def photographs() -> Group:
    """The photographs on which detail is measured. One that is missing is left out."""
    found = map(datasets.sample, _PHOTOGRAPHS)
    return Group("photographs", tuple(each for each in found if not each.substitutes))


def edges_kept(sample: Sample, black: np.ndarray, scale: float = 2) -> dict[str, float]:
    """How well the outlines of a binary image follow the edges of the grey one, in percent.

    `recall` is the share of Canny's edge pixels that lie within a pixel of an outline. Speckle
    raises it too, so `precision` is the share of outline pixels within a pixel of such an edge.
    `scale` is the σ of the detector's smoothing, in pixels.
    """
    edges, outline = _edges(sample, scale), black & _dilated(~black)

    def share_near(these: np.ndarray, those: np.ndarray) -> float:
        return 100 * np.count_nonzero(these & _dilated(those)) / max(these.sum(), 1)

    recall, precision = share_near(edges, outline), share_near(outline, edges)
    # F = 2·recall·precision / (recall + precision)
    f_measure = 2 * recall * precision / (recall + precision or 1)
    return {"recall": recall, "precision": precision, "f_measure": f_measure}


@cache
def on_photographs(group: Group, method: Callable[..., Result], scale: float) -> pd.DataFrame:
    """For each image, `edges_kept` and the percentage that turns black."""
    return pd.DataFrame(
        edges_kept(sample, result.binary, scale) | {"black": 100 * result.foreground_share}
        for sample, result in zip(group.samples, _results(group, method), strict=True)
    )


@cache
def _results(group: Group, method: Callable[..., Result]) -> list[Result]:
    rows = kept_rows(group.samples, [LabelledMethod("", method, {"foreground": "dark"})])
    return [row["result"] for row in rows]


def _dilated(mask: np.ndarray) -> np.ndarray:
    """True within a pixel of the mask. Two shifts cost far less than SciPy's general filter."""
    padded = np.pad(mask, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


@cache
def _edges(sample: Sample, scale: float) -> np.ndarray:
    return canny(sample.image, sigma=scale)
