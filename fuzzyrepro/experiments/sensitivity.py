"""How far thresholds, scores and verdicts move under another reading."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.claims import judge, module_of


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
    """Every claim of a paper, judged again under each of its alternatives."""
    rows = []
    for paper in papers:
        ours = judge(paper, module_of(paper, "readings").OURS)
        for name, other in module_of(paper, "readings").ALTERNATIVES.items():
            pairs = list(zip(ours, judge(paper, other), strict=True))
            checks = (both for a, b in pairs for both in zip(a.checks, b.checks, strict=True))
            flipped = sum(x.holds != y.holds for x, y in checks)
            moved = [
                f"{a.id}: {a.verdict} → {b.verdict}" for a, b in pairs if a.verdict != b.verdict
            ]
            rows.append((paper, name, flipped, "; ".join(moved) or "none"))
    return pd.DataFrame(rows, columns=["paper", "alternative", "checks_flipped", "verdicts_moved"])
