"""Every method on the sets with ground truth, beside three peers and the best single threshold."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.baselines.scikit_image import sauvola
from fuzzyrepro.comparison.compare import compare
from fuzzyrepro.core.scores import SCORES, score
from fuzzyrepro.evidence import statistics
from fuzzyrepro.evidence.trials import f_by_threshold
from fuzzyrepro.experiments.beyond import STRESSES
from fuzzyrepro.images.sample import Sample

BEST = "best single threshold"


def tuned_sauvola(image: np.ndarray, foreground: str) -> np.ndarray:
    """With the window and k that benchmarks/tune_sauvola.py finds best on our 20 pages."""
    return sauvola(image, foreground=foreground, size=41, k=0.2).binary


# The first two labels are columns of a released CSV file, so they stay.
PEERS = {
    "Li (scikit-image)": "li",
    "Sauvola (scikit-image)": "sauvola",
    "Sauvola, tuned": tuned_sauvola,
}


def scores(samples: Sequence[Sample], methods: Any) -> pd.DataFrame:
    """`compare` on a set, where a failure is an error."""
    table = compare(samples, methods)
    if len(failed := table.dropna(subset="error")):
        raise RuntimeError("{method} failed on {image}: {error}".format(**failed.iloc[0]))
    return table.drop(columns=["page", "error", "notes"])


def with_ceiling(table: pd.DataFrame, samples: Sequence[Sample]) -> pd.DataFrame:
    """Add the threshold that the truth would pick for F-measure, and each image's background."""
    rows, background = [], {}
    for sample in samples:
        level, truth = int(f_by_threshold(sample).argmax()), np.asarray(sample.truth)
        binary = (sample.image > level) == (sample.foreground == "bright")
        row = {"image": sample.label, "method": BEST, "threshold": level}
        rows.append(row | {"foreground_share": binary.mean()} | score(binary, truth))
        background[sample.label] = 100 * (1 - truth.mean())
    table = pd.concat([table, pd.DataFrame(rows)], ignore_index=True)
    return table.assign(background=table.image.map(background))


def summary(table: pd.DataFrame, against: str = "otsu") -> pd.DataFrame:
    """Mean scores, best F-measure first, with its interval and its paired difference."""
    means = table.groupby("method", sort=False)[[*SCORES, "background"]].mean()
    found = pd.DataFrame({"f_measure": intervals(table)})
    if against in means.index:
        found[f"less_{against}"] = intervals(table, against=against)
    found = found.join(means[["eta", "background", "psnr", "drd", "iou"]])
    return found.loc[
        means.f_measure.sort_values(ascending=False, kind="stable").index
    ].reset_index()


def intervals(table: pd.DataFrame, against: str | None = None) -> pd.Series:
    """Each method's F-measure, or its paired difference, as "mean [low, high]"."""
    form = "{:+.2f} [{:+.1f}, {:+.1f}]" if against else "{:.2f} [{:.1f}, {:.1f}]"
    means = statistics.means(table, "f_measure", against)[["mean", "low", "high"]]
    # As objects, because pandas cannot set a row of a one-column table of strings from a list.
    return means.apply(lambda row: form.format(*row), axis=1).astype(object)


def under_stress(samples: Sequence[Sample]) -> pd.Series:
    """For each of `STRESSES`, the mean F-measure as "auto's (Otsu's)"."""
    cells = {}
    for name, stress in ({"none": lambda *pair: pair} | STRESSES).items():
        pairs = [stress(sample.image, np.asarray(sample.truth)) for sample in samples]
        changed = [replace(s, image=i, truth=t) for s, (i, t) in zip(samples, pairs, strict=True)]
        means = scores(changed, ["auto", "otsu"]).groupby("method").f_measure.mean()
        cells[name] = f"{means['auto']:.0f} ({means['otsu']:.0f})"
    return pd.Series(cells)


def by_part(table: pd.DataFrame) -> pd.Series:
    """The mean F-measure on the images that guided `auto`'s design, and on every third one."""
    left_out = table.image.isin(table.image.unique()[2::3])
    parts = np.where(left_out, "left out", "design")
    return table.groupby([parts, "method"]).f_measure.mean()
