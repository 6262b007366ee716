"""How far thresholds, scores and verdicts move under another reading."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from fuzzyrepro.core.search import local_minima
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.experiments.verdicts import judge, module_of
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.fuzzy.membership import dark_ramp, z_function
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, starred


def movements(papers: Sequence[str]) -> pd.DataFrame:
    """What each alternative changes on the real sets. A threshold surface counts as its mean."""
    rows = []
    for paper in papers:
        readings = module_of(paper, "readings")
        for name, other in readings.ALTERNATIVES.items():
            for method in other.differing_from(readings.OURS):
                before, after = (
                    pd.concat([reading.trials(group, method) for group in groups.real_sets()])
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
        ours = judge(paper)
        for name, other in module_of(paper, "readings").ALTERNATIVES.items():
            pairs = list(zip(ours, judge(paper, other), strict=True))
            checks = (both for a, b in pairs for both in zip(a.checks, b.checks, strict=True))
            flipped = sum(x.holds != y.holds for x, y in checks)
            moved = [
                f"{a.id}: {a.verdict} → {b.verdict}" for a, b in pairs if a.verdict != b.verdict
            ]
            rows.append((paper, name, flipped, "; ".join(moved) or "none"))
    return pd.DataFrame(rows, columns=["paper", "alternative", "checks_flipped", "verdicts_moved"])


def _z(image: np.ndarray, b: float, w: float) -> np.ndarray:
    return z_function(image, b - w / 2, b + w / 2)


# The plane for an image with levels 1 to 32, a cross-over and a window.
_PLANES: dict[str, Callable[[np.ndarray, float, float], np.ndarray]] = {
    "as the text says": _z,
    "window spans w − 1": lambda x, b, w: _z(x, b, w - 1),
    "window spans w + 1": lambda x, b, w: _z(x, b, w + 1),
    "window spans w / 2": lambda x, b, w: _z(x, b, w / 2),
    "window spans 2w": lambda x, b, w: _z(x, b, 2 * w),
    "cross-over at b − 1": lambda x, b, w: _z(x, b - 1, w),
    "cross-over at b − ½": lambda x, b, w: _z(x, b - 0.5, w),
    "cross-over at b + ½": lambda x, b, w: _z(x, b + 0.5, w),
    "window cut at 1 and 32": lambda x, b, w: z_function(x, max(b - w / 2, 1), min(b + w / 2, 32)),
    "grades rounded to 0.1": lambda x, b, w: _z(x, b, w).round(1),
    "grades rounded to 0.01": lambda x, b, w: _z(x, b, w).round(2),
    "grades cut to 0.1": lambda x, b, w: np.floor(10 * _z(x, b, w)) / 10,
    "a straight ramp": lambda x, b, w: dark_ramp(x, b - w / 2, b + w / 2),
    "the bright plane": lambda x, b, w: 1 - _z(x, b, w),
    "outer pixels left out": lambda x, b, w: _z(x[1:-1, 1:-1], b, w),
    "last row and column left out": lambda x, b, w: _z(x[:-1, :-1], b, w),
}


def lincoln_variants(lincoln: Sample) -> pd.DataFrame:
    """Global minima for the six printed windows, from a plane per level, under each variant."""
    cells, rows = printed.table("pal_ghosh", "table_1"), []
    theirs = {name: cells[f"Lincoln {name}"].map(starred).astype(int) for name in MEASURES}
    rows.append({"variant": "printed"} | {k: " ".join(map(str, v)) for k, v in theirs.items()})
    for variant, plane in _PLANES.items():
        found: dict[str, list[int]] = {name: [] for name in MEASURES}
        for window in cells.index.astype(int):
            planes = [plane(lincoln.image + 1, b, window) for b in range(1, 33)]
            for name in MEASURES:
                curve = np.array([getattr(geometry, name)(each) for each in planes])
                found[name].append(int(np.append(local_minima(curve, interior=True), -1)[0]) + 1)
        row = {name: " ".join(str(b or "–") for b in found[name]) for name in MEASURES}
        exact = sum((theirs[name] == found[name]).sum() for name in MEASURES)
        told = f"{exact} of 12" if lincoln.kind == "original" else "not the original"
        rows.append({"variant": variant} | row | {"exact": told})
    return pd.DataFrame(rows).fillna("")
