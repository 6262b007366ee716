"""Every method on the sets with ground truth, beside three peers and the best single threshold."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fuzzyrepro.baselines import otsu
from fuzzyrepro.comparison.study import Study
from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.scores import SCORES, counted_truth, score
from fuzzyrepro.evidence import statistics
from fuzzyrepro.evidence.trials import f_by_threshold
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.registry import as_method
from fuzzyrepro.report.record import Record
from fuzzyrepro.views import pictures
from fuzzyrepro.views.style import method_name, panels

__all__ = ["best_and_worst", "every_method", "mean_table", "record_sets"]

BEST = "best single threshold"


# The first two labels are columns of a released CSV file, so they stay.
PEERS = {
    "Li (scikit-image)": "li",
    "Sauvola (scikit-image)": "sauvola",
    # benchmarks/tune_sauvola.py finds this window and k best on our 20 pages.
    "Sauvola, tuned": ("sauvola", {"size": 41, "k": 0.2}),
}


def every_method(names: Sequence[Any]) -> dict[str, Any]:
    """Otsu's method, those that are named, and three peers from scikit-image, by label."""
    own = ["otsu", *(name for name in names if name not in PEERS.values())]
    return {as_method(name).label: name for name in own} | PEERS


def best_and_worst(
    study: Study, name: str, samples: Sequence[Sample], methods: Sequence[Any]
) -> Figure:
    """Draw, for each of those methods, its best and its worst image of the set `name`."""
    by_label = {sample.label: sample for sample in samples}
    figure, axes = panels(len(methods), 4, aspect=0.9, squeeze=False)
    for row, method in zip(axes, methods, strict=True):
        label = next(key for key, given in every_method([method]).items() if given == method)
        rows = study.rows[(study.rows.set == name) & (study.rows.method == label)]
        ranked = rows[rows.error.isna()].dropna(subset="f_measure").sort_values("f_measure")
        cases = ranked.iloc[[-1, 0]].itertuples() if len(ranked) else ()
        for (left, right), case in zip(row.reshape(2, 2), cases, strict=False):
            sample = by_label[case.image]
            result = as_method(method).run(sample.image, sample.foreground)
            truth = counted_truth(result, np.asanyarray(sample.truth))
            pictures.image(sample.image, left, sample.name)
            title = f"{method_name(label)}, F = {case.f_measure:.1f}"
            pictures.errors(result.binary, truth, right, title)
    return figure


def record_sets(record: Record, study: Study, sets: Mapping[str, Sequence[Sample]]) -> None:
    """Show a table of all five scores for each set of a study, and write every image's scores."""
    headers = {"f_measure": "F", "less_otsu": "F less Otsu's", "eta": "η", "psnr": "PSNR"}
    headers |= {"drd": "DRD", "iou": "IoU"}
    tables = _by_set(study, sets)
    for name, table in tables.items():
        means = summary(table)
        layout = means.assign(method=means.method.map(method_name)).rename(columns=headers)
        caption = f"Mean scores on {name}, with 95% intervals in brackets."
        record.table(f"benchmark_{name}", means, caption, layout=layout, images=sets[name])
    everything = pd.concat(tables.values())
    wide = everything.pivot_table("f_measure", "image", "method")[everything.method.unique()]
    record.table("benchmark_scores", everything, "Every score.", show=False, tex=False)
    record.table("benchmark_f_measure", wide.round(), "F-measure by image.", show=False, tex=False)


def mean_table(study: Study, sets: Mapping[str, Sequence[Sample]]) -> pd.DataFrame:
    """Each method's mean F-measure on each set, best first, with the best single threshold."""
    tables = _by_set(study, sets)
    means = pd.DataFrame({name: x.groupby("method").f_measure.mean() for name, x in tables.items()})
    return means.loc[means.mean(axis=1).sort_values(ascending=False, kind="stable").index]


def _by_set(study: Study, sets: Mapping[str, Sequence[Sample]]) -> dict[str, pd.DataFrame]:
    columns = ["image", "method", "threshold", "foreground_share", *SCORES]
    scored = study._all.dropna(subset="f_measure")
    return {
        name: with_ceiling(scored.loc[scored.set == name, columns], members)
        for name, members in sets.items()
    }


def with_ceiling(table: pd.DataFrame, samples: Sequence[Sample]) -> pd.DataFrame:
    """Add the threshold that the truth would pick for F-measure, and each image's background."""
    rows, background = [], {}
    for sample in (each for each in samples if each.truth is not None):
        truth = np.asanyarray(sample.truth)
        background[sample.label] = 100 * (1 - truth.mean())
        if sample.image.dtype == np.uint8 and not any(map(np.ma.is_masked, [sample.image, truth])):
            level = int(f_by_threshold(sample).argmax())
            best = otsu(sample.image, foreground=sample.foreground).with_threshold(level)
            row = {"image": sample.label, "method": BEST, "threshold": level}
            rows.append(row | {"foreground_share": best.foreground_share} | score(best, truth))
    if len(rows) < len(background):  # a mean over some of the images would mislead
        rows = []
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


__getattr__ = released_names(__name__)
