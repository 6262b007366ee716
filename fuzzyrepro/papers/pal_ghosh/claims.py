"""The rules for Pal and Ghosh's claims."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    Check,
    Checks,
    Untestable,
    appropriate,
    beats,
    counted,
    lacking,
    nearly_all,
    on,
)
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, example_1, relations, starred

WINDOWS = range(6, 17, 2)


def example(_: Reading) -> Checks:
    for name, ours, text, equal in example_1().itertuples(index=False):
        yield Check(name, equal, f"{ours:.4g}, printed {text}", ["Example 1 (original)"])


def length_within_height(_: Reading) -> Checks:
    rng = np.random.default_rng(0)
    planes = [rng.random(rng.integers(1, 9, 2)) ** rng.uniform(0.2, 5) for _ in range(1000)]
    for part, whole in (geometry.length, geometry.height), (geometry.breadth, geometry.width):
        most = max(part(plane) / whole(plane) for plane in planes)
        name = f"{part.__name__}/{whole.__name__}"
        yield Check(name, most <= 1 + 1e-12, f"at most {most:.3f}", ["random planes (stand-in)"])


def crisp_maximum(_: Reading) -> Checks:
    for group in groups.scenes("disc", small=True), *_hard_groups():
        most = max(geometry.ioac(np.asarray(sample.truth)) for sample in group.samples)
        yield on(group, most <= 1, f"up to {most:.2f}")


def shape_relations(_: Reading) -> Checks:
    for shape, rows in relations().groupby("shape", sort=False):
        scaled = rows[list(MEASURES)].mul(rows.alpha, axis=0)
        holds = np.allclose(rows.ratio, rows.formula, rtol=0.02)
        holds &= np.allclose(scaled, scaled.iloc[-1], rtol=0.02)
        measured = f"ratio {rows.ratio.mean():.2f}, formula {rows.formula.mean():.2f}"
        yield Check(shape, holds, measured, ["drawn shapes (stand-in)"])


def lincoln_table(reading: Reading) -> Checks:
    for measure in MEASURES:
        cells = printed.table("pal_ghosh", "table_1")[f"Lincoln {measure}"]
        gaps = abs(_on_lincoln(reading, measure) + 1 - cells.map(starred).to_numpy())
        measured = f"{counted(gaps == 0)} exact, {counted(gaps <= 1)} within one level"
        yield Check(measure, not gaps.any(), measured, [_original().label])


def lincoln_alike(reading: Reading) -> Checks:
    gap = abs(_on_lincoln(reading, "ioac") - _on_lincoln(reading, "compactness")).max()
    yield Check("Lincoln", bool(gap <= 2), f"at most {gap} levels apart", [_original().label])


def compact_object(reading: Reading) -> Checks:
    found = appropriate(reading, group := groups.scenes("disc", small=True), "compactness", 1)
    yield on(group, np.mean(found) > 0.5, f"appropriate on {counted(found)}")


def ioac_superior(reading: Reading) -> Checks:
    return (beats(reading, group, "f_measure", "ioac", "compactness") for group in _hard_groups())


def only_ioac_finds(reading: Reading) -> Checks:
    for group in _hard_groups():
        compactness, ioac = (appropriate(reading, group, measure) for measure in MEASURES)
        measured = f"IOAC on {counted(ioac)}, compactness on {counted(compactness)}"
        yield on(group, np.mean(ioac) > 0.5 > np.mean(compactness), measured)


def steady_over_windows(reading: Reading) -> Checks:
    recipes = ("disc", "bar", "blobs", "strokes")
    scenes = groups.pooled("scenes", [groups.scenes(name, small=True) for name in recipes])
    for group in _lincoln(), scenes, groups.all_real():
        for measure in MEASURES:
            moves = np.array(
                [_movement(reading.methods[measure], sample) for sample in group.samples]
            )
            yield nearly_all(group, moves <= 2, measure, f", median {np.median(moves):.1f}/32")


def one_scan_faster(_: Reading) -> Checks:
    for group in _lincoln(), groups.all_real():
        for measure in MEASURES:
            savings = np.array([_saving(sample.image, measure) for sample in group.samples])
            yield nearly_all(
                group, savings >= 2, measure, f", median {np.median(savings):.1f}× fewer"
            )


def disc_is_most_compact(_: Reading) -> Checks:
    crisp = relations().query("alpha == 1").set_index("shape").compactness
    ideal, data = 1 / (4 * np.pi), ["drawn shapes (stand-in)"]
    near = bool(abs(crisp["disc"] / ideal - 1) <= 0.02)
    yield Check("1/4π", near, f"{crisp['disc']:.4f} against {ideal:.4f}", data)
    yield Check("greatest", crisp.idxmax() == "disc", f"{crisp.idxmax()} {crisp.max():.4f}", data)


def _hard_groups() -> list[Group]:
    scenes = [groups.scenes(name, small=True) for name in ("bar", "blobs", "strokes")]
    return [*scenes, *groups.real_sets()]


@cache
def _lincoln() -> Group:
    sample = datasets.sample("lincoln")
    return Group("substitute for Lincoln" if sample.substitutes else "Lincoln", (sample,))


def _original() -> Sample:
    if (sample := datasets.sample("lincoln")).kind != "original":
        raise Untestable("The original Lincoln is not in the data folder")
    return sample


def _on_lincoln(reading: Reading, measure: str) -> np.ndarray:
    return np.array([reading.run(_original(), measure, window=w).threshold for w in WINDOWS])


@cache
def _movement(method: Callable[..., Result], sample: Sample) -> float:
    """How far the threshold moves over `WINDOWS`, in thirty-seconds of the range."""
    unit = (int(np.ptp(sample.image)) + 1) / 32
    results = (method(sample.image, foreground=sample.foreground, window=w * unit) for w in WINDOWS)
    return np.ptp([result.threshold for result in results]) / unit


def _saving(image: np.ndarray, measure: str) -> float:
    """The additions of a scan per level, over those of equations 12 to 15."""
    (height, width), levels = image.shape, int(np.ptp(image)) + 1
    if measure == "ioac":  # the area, a row sum and a column sum
        scan, per_level = 3 * image.size, levels * (1 + height + width)
    else:  # the area, and each adjacent pair
        scan, per_level = 3 * image.size - height - width, levels * (1 + levels)
    return levels * scan / (scan + levels * per_level)


RULES = {
    "PG1": example,
    "PG2": length_within_height,
    "PG3": crisp_maximum,
    "PG4": shape_relations,
    "PG5": lincoln_table,
    "PG6": lincoln_alike,
    "PG7": lacking("The Biplane and Shu images were not found"),
    "PG8": compact_object,
    "PG9": ioac_superior,
    "PG10": only_ioac_finds,
    "PG11": steady_over_windows,
    "PG12": one_scan_faster,
    "PG13": disc_is_most_compact,
}
