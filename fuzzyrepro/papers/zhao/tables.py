"""Zhao: Table 7.1, and our measurements of the quadtree, of detail and of noise."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import entropy
from skimage.feature import canny

from fuzzyrepro.baselines import otsu, pun
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import score
from fuzzyrepro.evidence import printed
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.scenes import scene
from fuzzyrepro.papers.zhao.method import (
    heterogeneous_area,
    heterogeneous_histogram,
    quadtree_settings,
    zhao,
    zhao_global,
)
from fuzzyrepro.papers.zhao.quadtree import merge

# The chapter's names for the columns of Table 7.1.
HEADERS = {
    "pun": "Pun's Method",
    "zhao_global": "Global Fuzzy Partition",
    "zhao": "Proposed Method",
}
STAND_INS = {
    "Fingerprint": "fingerprint",
    "Building": "lighthouse",
    "Baby": "child",
    "Lady": "skimage/astronaut",
    "Signature": "signature",
}
_PHOTOGRAPHS = [
    *("lighthouse", "child", "house", "tank", "blocks", "cameraman", "forest"),
    *(f"skimage/{name}" for name in ("astronaut", "brick", "camera", "chelsea", "coins", "moon")),
]


def three_methods(sample: Sample, **settings: Any) -> dict[str, Result]:
    """The columns of Table 7.1. The foreground is what turns black."""
    return {
        "pun": pun(sample.image, foreground="dark"),
        "zhao_global": zhao_global(sample.image, foreground="dark", **settings),
        "zhao": zhao(sample.image, foreground="dark", **settings),
    }


def black_shares(samples: dict[str, Sample], **settings: Any) -> pd.DataFrame:
    """Table 7.1: the percentage of black pixels, ours beside the printed one."""
    cells, rows = printed.table("zhao", "table_7_1"), []
    for part, sample in samples.items():
        row: dict[str, Any] = {"paper_image": part, "our_image": sample.label}
        for name, result in three_methods(sample, **settings).items():
            row |= {name: 100 * result.binary.mean(), f"{name}_printed": cells[name].get(part, "")}
        comparison = "none: not the original" if part in cells.index else "not printed"
        rows.append(row | {"comparison": comparison})
    return pd.DataFrame(rows)


def as_printed(shares: pd.DataFrame) -> pd.DataFrame:
    """`black_shares` in the chapter's shape, with its names and its digits."""
    shares, columns = shares.set_index("paper_image").rename_axis("Image"), {}
    for method, header in HEADERS.items():
        columns[header, "printed"] = shares[f"{method}_printed"]
        columns[header, "ours"] = shares[method].map("{:.0f}".format)
    return pd.DataFrame(columns)


def account() -> pd.DataFrame:
    """The chapter's 15 printed numbers. We have none of its images, so none can be compared."""
    return printed.account("zhao", {})


def quadtree_facts(sample: Sample, block: int = 25, sigma: float | None = None) -> dict[str, float]:
    """Both histograms' entropies in bits, and the percentage of pixels that are homogeneous."""
    levels, parameters = quadtree_settings(sample.image, "dark", None, block, sigma)
    codes, _, heterogeneous = heterogeneous_area(levels, parameters)
    counts, _ = heterogeneous_histogram(levels, codes, heterogeneous)
    facts = {
        "whole_entropy": entropy(levels.counts, base=2),
        "heterogeneous_entropy": entropy(counts, base=2),
        "homogeneous": 100 * (1 - heterogeneous.mean()),
    }
    if sample.truth is not None:
        facts["homogeneous_background"] = 100 * (1 - heterogeneous[~sample.truth].mean())
    return facts


def regions(sample: Sample, d1: float, d2: float) -> int:
    """How many regions the quadtree has after merging."""
    _, tree, _ = heterogeneous_area(*quadtree_settings(sample.image, "dark", None, 25, None))
    return len(np.unique(merge(tree, d1, d2)))


@cache
def photographs() -> Group:
    """The photographs on which detail is measured. One that is missing is left out."""
    found = map(datasets.sample, _PHOTOGRAPHS)
    return Group("photographs", tuple(each for each in found if not each.substitutes))


def detail_kept(sample: Sample, method: Callable[..., Result]) -> dict[str, float]:
    """How well the outlines of a binary image follow the edges of the grey one, in percent.

    `edges_kept` is the share of Canny's edge pixels that lie within a pixel of an outline. Speckle
    raises it too, so `precision` is the share of outline pixels within a pixel of such an edge.
    """
    black, edges = method(sample.image, foreground="dark").binary, _edges(sample)
    outline = black & _dilated(~black)

    def share_near(these: np.ndarray, those: np.ndarray) -> float:
        return 100 * np.count_nonzero(these & _dilated(those)) / max(these.sum(), 1)

    return {
        "black": 100 * black.mean(),
        "edges_kept": share_near(edges, outline),
        "precision": share_near(outline, edges),
    }


def _dilated(mask: np.ndarray) -> np.ndarray:
    """True within a pixel of the mask. Two shifts cost far less than SciPy's general filter."""
    padded = np.pad(mask, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:]


@cache
def _edges(sample: Sample) -> np.ndarray:
    return canny(sample.image, sigma=2)


def on_scenes(recipes: Iterable[str], noises: Iterable[float], **settings: Any) -> pd.DataFrame:
    """A row for each synthetic scene and amount of noise: the F-measure of each method."""
    rows = []
    for recipe, noise in pd.MultiIndex.from_product([list(recipes), list(noises)]):
        sample = scene(recipe, noise=noise)
        results = [
            pun(sample.image, foreground=sample.foreground),
            zhao_global(sample.image, foreground=sample.foreground, **settings),
            zhao(sample.image, foreground=sample.foreground, **settings),
            otsu(sample.image, foreground=sample.foreground),
        ]
        truth = np.asarray(sample.truth)
        scores = {each.method: score(each.binary, truth)["f_measure"] for each in results}
        rows.append({"scene": recipe, "noise": noise} | scores)
    return pd.DataFrame(rows)
