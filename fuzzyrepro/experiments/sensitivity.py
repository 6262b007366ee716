"""How far thresholds, scores and verdicts move under another reading."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.cast import load_images
from fuzzyrepro.evidence.claims import Finding, judge, module_of
from fuzzyrepro.images import datasets
from fuzzyrepro.papers.pal_ghosh import lincoln
from fuzzyrepro.papers.pal_ghosh.readings import lincoln_variants
from fuzzyrepro.papers.swathi import fitted
from fuzzyrepro.papers.swathi.tables import NAMESAKES
from fuzzyrepro.papers.zhao.tables import regions
from fuzzyrepro.report.record import Record
from fuzzyrepro.views.style import method_name, panels, widths

__all__ = ["record_fitted_truth", "record_lincoln", "record_merging", "record_readings"]


def record_readings(record: Record, papers: Sequence[str], sets: Sequence[str]) -> None:
    """Show what each other reading of those papers does to verdicts, and to those sets' scores."""
    judged = _judged_again(papers)
    changes = _changes(judged)
    layout = changes.set_axis(["paper", "reading", "checks flipped", "verdicts that move"], axis=1)
    caption = "The checks and the verdicts that change under each other reading."
    note = "Each claim's images are named with its evidence, in its paper's notebook."
    record.table("sensitivity_verdicts", changes, caption, layout=layout.iloc[:, 1:], note=note)
    central = [
        {"paper": paper, "alternative": name, "verdict": theirs.verdict}
        for (paper, name), pairs in judged.items()
        for _, theirs in pairs
        if theirs.central
    ]
    record.hand_over("readings", pd.DataFrame(central))

    moved = movements(papers, sets)
    images = [sample for group in groups.real_sets(sets) for sample in group.samples]
    layout = moved.drop(columns="paper").assign(method=moved.method.map(method_name))
    layout.columns = ["reading", "method", "images moved", "median shift", "most", "ΔF", "Δη"]
    caption = "What another reading changes in thresholds and in mean scores."
    record.table("sensitivity_scores", moved, caption, 1, layout=layout, images=images)
    figure, ax = panels(width=widths()[1], aspect=0.12 + 0.02 * len(moved))
    ax.barh(layout.method + ": " + layout.reading, moved.f_change)
    ax.set(xlabel="change in mean F-measure", ylim=(len(moved) - 0.4, -0.6), axisbelow=True)
    ax.grid(axis="y", color="0.93")
    caption = "The change in mean F-measure under each other reading."
    record.figure("sensitivity_scores", figure, caption, images=images)


def record_lincoln(record: Record) -> None:
    """Show Lincoln's minima under other ways to build the plane, and with a pixel repaired."""
    image = datasets.sample("lincoln")
    caption = "The global minima on Lincoln under other ways to build the plane."
    note = "Levels are counted from 1."
    record.table("sensitivity_lincoln", lincoln_variants(image), caption, note=note, images=[image])

    table = lincoln.comparison(image)
    caption = "Lincoln's local minima, as transcribed and with one pixel repaired (fitted)."
    note = "The last column is how far IOAC at 11 lies above IOAC at 10."
    layout = lincoln.layout(table)
    record.table("pal_ghosh_lincoln", table, caption, layout=layout, note=note, images=[image])

    caption = "Each suspect pixel of Lincoln repaired alone, and what then agrees with Table 1."
    note = "Of 6 second minima of IOAC, and of 12 starred thresholds."
    table = lincoln.single_repairs(image)
    record.table("pal_ghosh_lincoln_repairs", table, caption, note=note, images=[image])


def record_fitted_truth(record: Record) -> None:
    """Show the test by which a truth fitted to Swathi and Ravi Kumar's tables is no evidence."""
    samples = load_images(NAMESAKES)
    table, found = fitted.permutation_test(samples), fitted.truths(samples)
    headings = ["Error, in points", "Over images", "True order", "Typical order", "p", "p × 84"]
    caption = "A truth fitted to the printed numbers does no better than chance, once corrected."
    layout, images = table.set_axis(headings, axis=1), samples.values()
    record.table("swathi_permutation_test", table, caption, 3, layout=layout, images=images)
    caption = "No evidence: the truth that best fits the printed Otsu and Entropy columns."
    record.table(
        "swathi_fit", found.reset_index(names="paper_image"), caption, show=False, tex=False
    )
    caption = "No evidence: errors of the η that the fitted truth predicts."
    errors = fitted.prediction_errors(found)
    record.table("swathi_predictions", errors, caption, show=False, tex=False)


def record_merging(record: Record) -> None:
    """Show how many regions Zhao's quadtree has under several limits for merging."""
    whorl, limits = datasets.sample("synthetic/ridges"), [(0, 0), (10, 5), (10, 15), (40, 40)]
    counts = [(d1, d2, regions(whorl, d1, d2)) for d1, d2 in limits]
    table = pd.DataFrame(counts, columns=["d1", "d2", "regions"])
    record.table("sensitivity_merging", table, "The regions after merging.", images=[whorl])


def movements(
    papers: Sequence[str], sets: Sequence[str] = groups.OBJECT_SETS + groups.STRESS_SETS
) -> pd.DataFrame:
    """What each alternative changes on those sets. A threshold surface counts as its mean."""
    rows = []
    for paper in papers:
        readings = module_of(paper, "readings")
        for name, other in readings.ALTERNATIVES.items():
            for method in other.differing_from(readings.OURS):
                before, after = (
                    pd.concat([reading.trials(group, method) for group in groups.real_sets(sets)])
                    for reading in (readings.OURS, other)
                )
                shift = abs(after.threshold - before.threshold)
                changes = [after[s].mean() - before[s].mean() for s in ("f_measure", "eta")]
                moved = np.count_nonzero(shift), shift.median(), shift.max()
                rows.append((paper, name, method, *moved, *changes))
    columns = ["images_moved", "median_shift", "greatest_shift", "f_change", "eta_change"]
    return pd.DataFrame(rows, columns=["paper", "alternative", "method", *columns])


def verdict_changes(papers: Sequence[str]) -> pd.DataFrame:
    """Only released notebooks call this."""
    return _changes(_judged_again(papers))


def _judged_again(papers: Sequence[str]) -> dict[tuple[str, str], list[tuple[Finding, Finding]]]:
    """For each paper and alternative, every experiment under our reading and under that one."""
    judged = {}
    for paper in papers:
        readings = module_of(paper, "readings")
        ours = judge(paper, readings.OURS)
        for name, other in readings.ALTERNATIVES.items():
            judged[paper, name] = list(zip(ours, judge(paper, other), strict=True))
    return judged


def _changes(judged: dict[tuple[str, str], list[tuple[Finding, Finding]]]) -> pd.DataFrame:
    rows = []
    for (paper, name), pairs in judged.items():
        checks = (both for a, b in pairs for both in zip(a.checks, b.checks, strict=True))
        flipped = sum(x.holds != y.holds for x, y in checks)
        moved = [f"{a.id}: {a.verdict} → {b.verdict}" for a, b in pairs if a.verdict != b.verdict]
        rows.append((paper, name, flipped, "; ".join(moved) or "none"))
    return pd.DataFrame(rows, columns=["paper", "alternative", "checks_flipped", "verdicts_moved"])
