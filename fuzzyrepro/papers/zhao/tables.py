"""Zhao: Table 7.1, and our measurements of the quadtree, of detail and of noise."""

from collections.abc import Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import entropy

from fuzzyrepro.baselines import otsu, pun
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import printed
from fuzzyrepro.evidence.cast import load_images
from fuzzyrepro.evidence.trials import kept_rows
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

__all__ = [
    "account",
    "as_printed",
    "black_shares",
    "load_images",
    "on_scenes",
    "quadtree_facts",
    "scene",
    "three_methods",
]

# The chapter's names for the columns of Table 7.1.
HEADERS = {
    "pun": "Pun's Method",
    "zhao_global": "Global Fuzzy Partition",
    "zhao": "Proposed Method",
}


def _methods(settings: Mapping[str, Any], **shared: str) -> list[LabelledMethod]:
    return [
        LabelledMethod("pun", pun, shared),
        LabelledMethod("zhao_global", zhao_global, {**settings, **shared}),
        LabelledMethod("zhao", zhao, {**settings, **shared}),
    ]


def three_methods(sample: Sample, **settings: Any) -> dict[str, Result]:
    """The results of Pun's, the global and the adaptive method. Their foreground turns black.

    `settings` are parameters of `fr.zhao`, such as `sigma`.
    """
    rows = kept_rows([sample], _methods(settings, foreground="dark"))
    return {row["method"]: row["result"] for row in rows}


def black_shares(samples: Mapping[str, Sample], **settings: Any) -> pd.DataFrame:
    """Table 7.1: the percentage of black pixels, ours beside the printed one.

    The samples come from `load_images`. A printed row without a sample keeps its printed numbers
    alone, and a sample under a new name gets a new row.
    """
    cells, rows = printed.table("zhao", "table_7_1"), []
    for part in dict.fromkeys([*cells.index, *samples]):
        label, shares, comparison = "", {}, "none: no image"
        if part in samples:
            results = three_methods(samples[part], **settings)
            shares = {name: 100 * result.foreground_share for name, result in results.items()}
            label = samples[part].label
            comparison = "none: not the original" if part in cells.index else "not printed"
        row = {"paper_image": part, "our_image": label}
        for name in HEADERS:
            row |= {name: shares.get(name, np.nan), f"{name}_printed": cells[name].get(part, "")}
        rows.append(row | {"comparison": comparison})
    return pd.DataFrame(rows)


def as_printed(shares: pd.DataFrame) -> pd.DataFrame:
    """A table of `black_shares` in the chapter's shape, with its names and its digits."""
    shares, columns = shares.set_index("paper_image").rename_axis("Image"), {}
    for method, header in HEADERS.items():
        columns[header, "printed"] = shares[f"{method}_printed"]
        columns[header, "ours"] = shares[method].map("{:.0f}".format).replace("nan", "")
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


def on_scenes(recipes: Iterable[str], noises: Iterable[float], **settings: Any) -> pd.DataFrame:
    """The F-measure of the three methods and of Otsu's, for each `scene` and amount of noise."""
    methods, rows = [*_methods(settings), LabelledMethod("otsu", otsu, {})], []
    for recipe, noise in product(recipes, noises):
        found = kept_rows([scene(recipe, noise=noise)], methods)
        scores = {row["method"]: row["f_measure"] for row in found}
        rows.append({"scene": recipe, "noise": noise} | scores)
    return pd.DataFrame(rows)
