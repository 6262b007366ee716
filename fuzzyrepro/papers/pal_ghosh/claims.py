"""The rules for Pal and Ghosh's claims, which data/claims/pal_ghosh.toml states in words."""

from functools import cache

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    APPROPRIATE,
    Check,
    Outcome,
    Untestable,
    counted,
    lacking,
    on,
)
from fuzzyrepro.evidence.contest import Contest, F, Score
from fuzzyrepro.evidence.groups import Draw, Group
from fuzzyrepro.evidence.trials import Reading, f_by_threshold
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.papers.pal_ghosh import limits, reference, shapes
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, WINDOWS, example_1, relations, starred

_DRAWN, _RANDOM = ["drawn shapes (stand-in)"], ["random planes (stand-in)"]
_CIRCLE = 1 / (4 * np.pi)  # the compactness of a crisp disc

# Sections 2, 3 and 5: arithmetic and mathematics


def example(_: Reading) -> Outcome:
    table = example_1()
    checks = [
        Check(name, equal, f"{ours:.4g}, printed {text}", ["Example 1 (original)"])
        for name, ours, text, equal in table.itertuples(index=False)
    ]
    return Outcome(f"The definitions give {counted(table.equal)} values to the last digit.", checks)


def length_within_height(_: Reading) -> Outcome:
    rng = np.random.default_rng(groups.SEEDS[0])
    planes = [rng.random(rng.integers(2, 9, 2)) ** rng.uniform(0.2, 5) for _ in range(1000)]
    ratios = {
        "length / height": max(reference.length(mu) / reference.height(mu) for mu in planes),
        "breadth / width": max(reference.breadth(mu) / reference.width(mu) for mu in planes),
    }
    return Outcome(
        f"On {len(planes):,} random planes, the greatest ratio of length to height, or of breadth "
        f"to width, is {max(ratios.values()):.3f}.",
        [Check(k, most <= 1 + 1e-12, f"at most {most:.3f}", _RANDOM) for k, most in ratios.items()],
    )


def crisp_maximum(_: Reading) -> Outcome:
    # Pixels draw upright squares exactly, so this value is also that of the continuous shape.
    squares = geometry.ioac(np.kron(np.eye(2), np.ones((50, 50))))
    bar = max(geometry.ioac(np.asarray(sample.truth)) for sample in shapes.bars(45).samples)
    upright = geometry.ioac(shapes.drawn("rectangle"))
    return Outcome(
        f"Two squares that meet at a corner have an IOAC of {squares:g}, and a bar at 45° up to "
        f"{bar:.1f}, where an upright rectangle has {upright:g}.",
        [
            Check("two squares", squares <= 1, f"{squares:g}", _DRAWN),
            on(shapes.bars(45), bar <= 1, f"up to {bar:.2f}"),
        ],
    )


def shape_relations(_: Reading) -> Outcome:
    def checks(table: pd.DataFrame, suffix: str) -> list[Check]:
        found = []
        for shape, rows in table.groupby("shape", sort=False):
            scaled = rows[list(MEASURES)].mul(rows.alpha, axis=0)
            holds = np.allclose(rows.ratio, rows.formula, rtol=0.02)
            holds &= np.allclose(scaled, scaled.iloc[-1], rtol=0.02)
            measured = f"ratio {rows.ratio.mean():.2f}, formula {rows.formula.mean():.2f}"
            found.append(Check(f"{shape}{suffix}", holds, measured, _DRAWN))
        return found

    true, pixels = relations(continuous=True), relations()
    return Outcome(
        f"Measured along true outlines, the ratios are within "
        f"{abs(true.ratio / true.formula - 1).max():.1%} of the formulas. With the paper's "
        f"perimeter for pixels, a disc's ratio is {pixels.ratio.iloc[-1]:.1f}, where π² is "
        f"{np.pi**2:.1f}.",
        checks(true, ""),
        checks(pixels, " of pixels"),
    )


def disc_is_most_compact(_: Reading) -> Outcome:
    true, pixels = pd.Series(dtype=float), pd.Series(dtype=float)
    for name in "disc", "hexagon", "square", "rectangle":
        mu = shapes.drawn(name, continuous=True)
        true[name] = geometry.area(mu) / shapes.continuous_perimeter(mu) ** 2
        pixels[name] = geometry.compactness(shapes.drawn(name))

    def check(name: str, values: pd.Series) -> Check:
        holds = values.idxmax() == "disc" and abs(values["disc"] / _CIRCLE - 1) <= 0.02
        return Check(
            name, bool(holds), ", ".join(f"{k} {v:.4f}" for k, v in values.items()), _DRAWN
        )

    return Outcome(
        f"Along true outlines the {true.idxmax()} is the most compact of {len(true)} shapes, at "
        f"{true.max():.4f} (1/4π is {_CIRCLE:.4f}). With the paper's perimeter for pixels it is "
        f"the {pixels.idxmax()}, and a disc has {pixels['disc']:.4f}.",
        [check("true outlines", true)],
        [check("pixels", pixels)],
    )


def fuzzy_discs(_: Reading) -> Outcome:
    rng, falling = np.random.default_rng(groups.SEEDS[0]), []
    for rings in rng.integers(1, 9, 1000):
        grades, radii = np.sort(rng.random(rings))[::-1], np.sort(rng.random(rings))
        falling.append(shapes.compactness_of_rings(grades / grades[0], radii) / _CIRCLE)
    hollow = shapes.compactness_of_rings(np.array([0, 1]), np.array([1, 2])) / _CIRCLE
    least = min(falling)
    return Outcome(
        f"Among {len(falling):,} discs whose grade falls from the centre outward, the least "
        f"compactness is {least:.3f} times 1/4π. A ring, whose grade also depends on the distance "
        f"alone, has {hollow:.3f} times 1/4π.",
        [Check("falling grades", least >= 1 - 1e-12, f"at least {least:.3f} / 4π", _RANDOM)],
        [Check("a ring with radii 1 and 2", hollow >= 1, f"{hollow:.3f} / 4π", _DRAWN)],
    )


def one_scan_faster(_: Reading) -> Outcome:
    def checks(side: int, L: int) -> list[Check]:
        size = f"{side}×{side} pixels and {L} levels"
        savings = {name: _saving(name, side, L) for name in MEASURES}
        return [
            Check(f"{k}, {size}", v >= 2, f"a factor of {v:.1f}", []) for k, v in savings.items()
        ]

    ioac, compactness = _saving("ioac", 64, 32), _saving("compactness", 64, 32)
    break_even = next(side for side in range(2, 4096) if _saving("ioac", side, 256) > 1)
    return Outcome(
        f"At the paper's image size, one scan divides the additions by {ioac:.1f}"
        f" for IOAC and by {compactness:.1f} for compactness. With 256 levels, "
        f"IOAC gains only from a side of {break_even} pixels.",
        checks(64, 32),
        checks(512, 256),
    )


def _saving(measure: str, side: int, L: int) -> float:
    """On a square image, the additions of a scan per level over those of equations 12 to 15."""
    if measure == "ioac":  # each pixel joins the area, a row sum and a column sum
        scan, per_plane = 3 * side**2, L * (1 + 2 * side)
    else:  # each pixel joins the area, and each adjacent pair the perimeter
        scan, per_plane = side**2 + 2 * side * (side - 1), L * (1 + L)
    return L * scan / (scan + L * per_plane)


# Section 4 D: Lincoln


def lincoln_table(reading: Reading) -> Outcome:
    cells, group = printed.table("pal_ghosh", "table_1"), _lincoln()
    image, checks, gaps = group.samples[0].image, [], {}
    for name in MEASURES:
        theirs = cells[f"Lincoln {name}"].map(starred).to_numpy()
        gaps[name] = abs(_thresholds(reading, name, image) - theirs)
        told = f"{counted(gaps[name] == 0)} exact, {counted(gaps[name] <= 1)} within one level"
        checks.append(on(group, not gaps[name].any(), told, name))
    widest = np.max(list(gaps.values()))
    return Outcome(
        f"On our transcription of Lincoln, {counted(gaps['compactness'] == 0)} thresholds by "
        f"compactness and {counted(gaps['ioac'] == 0)} by IOAC equal the printed ones; none is off "
        f"by more than {widest:g} of the 32 levels.",
        checks,
        decided="not replicated" if widest > 1 else "partly" if widest else "replicated",
    )


def lincoln_alike(reading: Reading) -> Outcome:
    image = _lincoln().samples[0].image
    gap = abs(
        _thresholds(reading, "ioac", image) - _thresholds(reading, "compactness", image)
    ).max()
    return Outcome(
        f"Over the six printed windows, the two measures' thresholds are at most {gap} of the 32 "
        "levels apart.",
        [on(_lincoln(), gap <= 2, f"at most {gap} levels apart")],
    )


@cache
def _lincoln() -> Group:
    if (sample := datasets.sample("lincoln")).kind != "original":
        raise Untestable("The original Lincoln is not in the data folder")
    return Group("Lincoln", (sample,))


def _thresholds(reading: Reading, measure: str, image: np.ndarray) -> np.ndarray:
    """For each printed window, counted from 1."""
    method = reading.methods[measure]
    return np.array([method(image, foreground="dark", window=w).threshold + 1 for w in WINDOWS])


# Sections 1, 4 D and 6: what the measures can extract


_BAR = "appropriate"
_NAMES = {"ioac": "IOAC", "compactness": "compactness", _BAR: "an appropriate threshold"}
_NAMES |= {"bars at 0°": "upright bars", "bar scenes": "bars at any angle"}
_NAMES |= {"disc scenes with noise σ 0": "discs without noise"}


def _best_minimum(reading: Reading, group: Group, method: str) -> list[float]:
    """The F-measure at the best of the three lowest minima, which is as many as a table lists."""
    curves = [f_by_threshold(sample) for sample in group.samples]
    if method == _BAR:
        return [f.max() - APPROPRIATE for f in curves]
    trials = reading.trials(group, method)
    each = zip(curves, trials.optima, trials.f_measure, strict=True)
    return [max(own, *f[optima[:3].astype(int)]) for f, optima, own in each]


_ANY_MINIMUM = Score("F-measure at its best minimum", _best_minimum)
_MINIMA_NAMES = _NAMES | {"midrange": "a list of three evenly spaced levels"}


def compact_object(draw: Draw) -> Contest:
    compact = [groups.scenes("disc", True, seeds=draw.seeds), shapes.reduced(draw.cells)]
    clean = groups.scenes("disc", True, 0, draw.seeds)
    return Contest(
        "compactness", [_BAR], {"": compact}, _ANY_MINIMUM, _MINIMA_NAMES, outside=lambda: [clean]
    )


def ioac_superior(draw: Draw) -> Contest:
    def outside() -> list[Group]:
        clean = (groups.scenes(recipe, True, 0) for recipe in ("bar", "blobs", "strokes"))
        return [shapes.bars(0, False), *clean, *groups.real_sets(["emps", *groups.STRESS_SETS])]

    return Contest("ioac", ["compactness"], {"": _long_or_many(draw)}, F, _NAMES, outside=outside)


def only_ioac_finds(draw: Draw) -> Contest:
    return Contest(
        "ioac", [_BAR, "compactness"], {"": _long_or_many(draw)}, _ANY_MINIMUM, _MINIMA_NAMES
    )


def steady_over_windows(reading: Reading) -> Outcome:
    def steady(group: Group, measure: str) -> Check:
        shares = limits.changed_pixels(reading.methods[measure], group)
        median = np.median(shares)
        measured = f"median {median:.1f}% of pixels, at most 5% on {counted(shares <= 5)}"
        return on(group, median <= 5, measured, measure)

    scenes, real = _pooled()
    tested = [scenes, real]
    if datasets.sample("lincoln").kind == "original":
        tested.append(_lincoln())
    ioac = np.concatenate(
        [limits.changed_pixels(reading.methods["ioac"], g) for g in (scenes, real)]
    )
    return Outcome(
        f"Over the six printed windows, IOAC changes the class of {np.median(ioac):.1f}% of the "
        f"median image's pixels. It changes more than 5% in {counted(ioac > 5)} images.",
        [steady(group, "ioac") for group in tested],
        [steady(group, "compactness") for group in tested],
    )


def _long_or_many(draw: Draw) -> list[Group]:
    """Elongated and multiple objects, in the size and the levels of the paper's images."""
    scenes = [groups.scenes(name, True, seeds=draw.seeds) for name in ("bar", "blobs", "strokes")]
    return [shapes.bars(0, seeds=draw.seeds), *scenes, shapes.reduced(draw.particles)]


@cache
def _pooled() -> tuple[Group, Group]:
    scenes = [groups.scenes(name, small=True) for name in ("disc", "blobs", "strokes")]
    real = [shapes.reduced(name) for name in groups.OBJECT_SETS]
    return (
        groups.pooled("scenes", [*scenes, shapes.bars(0)]),
        groups.pooled(" and ".join(group.name for group in real), real),
    )


CONTESTS = {"PG8": compact_object, "PG9": ioac_superior, "PG10": only_ioac_finds}
RULES = {
    "PG1": example,
    "PG2": length_within_height,
    "PG3": crisp_maximum,
    "PG4": shape_relations,
    "PG5": lincoln_table,
    "PG6": lincoln_alike,
    "PG7": lacking("The Biplane and Shu images were not found"),
    "PG11": steady_over_windows,
    "PG12": one_scan_faster,
    "PG13": disc_is_most_compact,
    "PG14": fuzzy_discs,
}
