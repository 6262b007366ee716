"""Zhao: Table 7.1, and our measurements of the quadtree, of detail and of noise."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import entropy

from fuzzyrepro.baselines import otsu, pun
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import score
from fuzzyrepro.evidence import printed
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
