"""Zhao: Table 7.1, and the entropy of the two histograms."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import entropy

from fuzzyrepro.baselines import pun
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import printed
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.zhao.method import (
    heterogeneous_area,
    heterogeneous_histogram,
    quadtree_settings,
    zhao,
    zhao_global,
)
from fuzzyrepro.papers.zhao.quadtree import merge

STAND_INS = {
    "Fingerprint": "fingerprint",
    "Building": "house",
    "Baby": "skimage/chelsea",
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
    """Table 7.1."""
    cells, rows = printed.table("zhao", "table_7_1"), []
    for part, sample in samples.items():
        row: dict[str, Any] = {"paper_image": part, "our_image": sample.label}
        for name, result in three_methods(sample, **settings).items():
            row |= {name: 100 * result.binary.mean(), f"{name}_printed": cells[name].get(part, "")}
        comparison = "none: not the original" if part in cells.index else "not printed"
        rows.append(row | {"comparison": comparison})
    return pd.DataFrame(rows)


def quadtree_facts(sample: Sample, block: int = 25, sigma: float | None = None) -> dict[str, float]:
    """Both histograms' entropies in bits, and the percentage of pixels that are homogeneous."""
    levels, parameters = quadtree_settings(sample.image, "dark", None, block, sigma)
    codes, _, heterogeneous = heterogeneous_area(levels, parameters)
    facts = {
        "whole_entropy": entropy(levels.counts, base=2),
        "heterogeneous_entropy": entropy(
            heterogeneous_histogram(levels, codes, heterogeneous)[0], base=2
        ),
        "homogeneous": 100 * (1 - heterogeneous.mean()),
    }
    if sample.truth is not None:
        facts["homogeneous_background"] = 100 * (1 - heterogeneous[~sample.truth].mean())
    return facts


def regions(sample: Sample, d1: float, d2: float) -> int:
    """How many regions the quadtree has after merging."""
    _, tree, _ = heterogeneous_area(*quadtree_settings(sample.image, "dark", None, 25, None))
    return len(np.unique(merge(tree, d1, d2)))
