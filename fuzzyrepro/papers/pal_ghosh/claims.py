"""The rules for Pal and Ghosh's claims, which data/claims/pal_ghosh.toml states in words."""

from functools import cache

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    Check,
    Outcome,
    Untestable,
    appropriate,
    beats,
    counted,
    lacking,
    lead,
    on,
)
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.papers.pal_ghosh import limits, lincoln, reference, shapes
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
    image, checks, beside, gaps = group.samples[0].image, [], [], {}
    for name in MEASURES:
        theirs = cells[f"Lincoln {name}"].map(starred).to_numpy()
        gaps[name] = abs(_thresholds(reading, name, image) - theirs)
        told = f"{counted(gaps[name] == 0)} exact, {counted(gaps[name] <= 1)} within one level"
        checks.append(on(group, not gaps[name].any(), told, name))
        same = _thresholds(reading, name, lincoln.repaired(image)) == theirs
        subject = f"{name}, one pixel repaired (fitted)"
        beside.append(on(group, same.all(), f"{counted(same)} exact", subject))
    return Outcome(
        f"On our transcription of Lincoln, {counted(gaps['compactness'] == 0)} thresholds by "
        f"compactness and {counted(gaps['ioac'] == 0)} by IOAC equal the printed ones; none is off "
        f"by more than {np.max(list(gaps.values())):g} of the 32 levels.",
        checks,
        beside,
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


def compact_object(reading: Reading) -> Outcome:
    clean, noisy = groups.scenes("disc", small=True, noise=0), groups.scenes("disc", small=True)
    checks, beside, told = [], [], {}
    for group in clean, noisy, shapes.reduced("wbc"):
        found, control = (appropriate(reading, group, name) for name in MEASURES)
        checks.append(on(group, np.mean(found) > 0.5, f"appropriate on {counted(found)}"))
        beside.append(on(group, np.mean(control) > 0.5, counted(control), "IOAC as a control"))
        told[group] = counted(found), counted(control)
    table = limits.by_noise(reading)
    for row in table.itertuples():
        measured = (
            f"some minimum on {row.compactness_any_minimum} of {row.scenes}, the threshold itself "
            f"on {row.compactness_threshold}; IOAC's threshold on {row.ioac_threshold}"
        )
        group = groups.scenes("disc", small=True, noise=row.noise)
        beside.append(on(group, row.compactness_threshold > row.scenes / 2, measured))
    lost = table.noise[table.compactness_any_minimum <= table.scenes / 2]
    limit = f" It misses half or more at a noise of {lost.min()} in 255." if len(lost) else ""
    return Outcome(
        f"Some minimum of compactness finds {told[clean][0]} clean discs, {told[noisy][0]} noisy "
        f"ones (IOAC: {told[noisy][1]}) and {told[shapes.reduced('wbc')][0]} single cells.{limit}",
        checks,
        beside,
    )


def ioac_superior(reading: Reading) -> Outcome:
    def ahead(group: Group) -> Check:
        return beats(reading, group, "f_measure", "ioac", "compactness")

    upright, _, blobs, strokes, particles = (
        lead(reading, group, "f_measure", "ioac", "compactness") for group in _long_or_many()
    )
    table, beside = limits.by_angle(reading), []
    for row in table.itertuples():
        measured = (
            f"{row.lead:+.1f} [{row.low:+.1f}, {row.high:+.1f}], ahead on {row.wins} of "
            f"{row.scenes}; our fallback answered on {row.fallbacks}"
        )
        beside.append(on(shapes.bars(row.angle), row.low > 0, measured))
    clean = _long_or_many(noisy=False)
    calm = [lead(reading, group, "f_measure", "ioac", "compactness").mean for group in clean]
    beside += map(ahead, [*clean, groups.scenes("disc", small=True)])
    beside += map(ahead, groups.real_sets(["emps", *groups.STRESS_SETS]))
    behind, limit = table[table.high < 0], "It trails at no angle"
    if len(behind):
        limit = (
            f"It first trails on noisy bars at {behind.angle.min()}°; where it trails, our "
            f"fallback gave {behind.fallbacks.sum()} of {behind.scenes.sum()} answers"
        )
    return Outcome(
        f"IOAC's lead over compactness is {upright.mean:+.0f} points on noisy upright bars (ahead "
        f"on {upright.wins} of {upright.images}), {blobs.mean:+.0f} on blobs, "
        f"{strokes.mean:+.0f} on pen strokes and {particles.mean:+.0f} on particles "
        f"({particles.wins} of {particles.images}); without noise the first three are "
        f"{calm[0]:+.0f}, {calm[2]:+.0f} and {calm[3]:+.0f}. {limit}.",
        [ahead(group) for group in _long_or_many()],
        beside,
    )


def only_ioac_finds(reading: Reading) -> Outcome:
    def shares(group: Group) -> list[float]:
        return [float(np.mean(appropriate(reading, group, measure))) for measure in MEASURES]

    def check(group: Group) -> Check:
        compactness, ioac = shares(group)
        measured = f"IOAC on {ioac:.0%}, compactness on {compactness:.0%}"
        return on(group, ioac > 0.5 > compactness, measured)

    names = "upright bars", "bars at any angle", "blob scenes", "stroke scenes", "particle images"
    noisy, clean = _long_or_many(), _long_or_many(noisy=False)
    told = [f"{shares(group)[1]:.0%} of {name}" for name, group in zip(names, noisy, strict=True)]
    rivals = [f"{shares(group)[0]:.0%}" for group in noisy]
    return Outcome(
        f"IOAC has an appropriate minimum in {', '.join(told)}; compactness in "
        f"{', '.join(rivals)}, but in {shares(clean[2])[0]:.0%} of the blob scenes without noise.",
        [check(group) for group in noisy],
        [check(group) for group in clean],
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
    compactness, ioac = (
        [limits.changed_pixels(reading.methods[name], group) for group in (scenes, real)]
        for name in MEASURES
    )
    return Outcome(
        f"Over windows 6 to 16, IOAC changes a median {np.median(ioac[0]):.1f}% of pixels in "
        f"scenes and {np.median(ioac[1]):.1f}% in cells and particles (compactness: "
        f"{np.median(compactness[0]):.1f}% and {np.median(compactness[1]):.1f}%). It changes more "
        f"than 5% in {counted(np.concatenate(ioac) > 5)} images.",
        [steady(group, "ioac") for group in tested],
        [steady(group, "compactness") for group in tested],
    )


def _long_or_many(noisy: bool = True) -> list[Group]:
    """Elongated and multiple objects, in the size and the levels of the paper's images."""
    recipes = "bar", "blobs", "strokes"
    if not noisy:
        return [shapes.bars(0, False), *(groups.scenes(r, small=True, noise=0) for r in recipes)]
    scenes = [groups.scenes(recipe, small=True) for recipe in recipes]
    return [shapes.bars(0), *scenes, shapes.reduced("emps")]


@cache
def _pooled() -> tuple[Group, Group]:
    scenes = [groups.scenes(name, small=True) for name in ("disc", "blobs", "strokes")]
    real = [shapes.reduced(name) for name in groups.OBJECT_SETS]
    return (
        groups.pooled("scenes", [*scenes, shapes.bars(0)]),
        groups.pooled(" and ".join(group.name for group in real), real),
    )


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
    "PG14": fuzzy_discs,
}
