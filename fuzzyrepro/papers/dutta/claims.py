"""The rules for the claims of Dutta et al."""

import numpy as np

from fuzzyrepro.core.criteria import class_means
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import Check, Checks, beats, lacking, nearly_all, on
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.fuzzy import fuzziness
from fuzzyrepro.images.sample import Sample

NOISES = ("10% impulses", "Gaussian σ 20")


def axioms(_: Reading) -> Checks:
    # Ours divide the distance by |A|^(1/d), which is 10 here; these undo that.
    as_printed = {
        "De Luca and Termini": fuzziness.de_luca_termini,
        "Kaufmann": lambda grades: 10 * fuzziness.kaufmann(grades) / 2,
        "Yager": lambda grades: 1 - 10 * (1 - fuzziness.yager(grades)) / 100,
    }
    grades = np.random.default_rng(0).random(100)
    for name, measure in as_printed.items():
        crisp, half = measure(grades.round()), measure(np.full(100, 0.5))
        holds = np.allclose([crisp, half, measure(1 - grades)], [0, 1, measure(grades)], 0, 1e-9)
        measured = f"{abs(crisp):.2f} when crisp, {half:.2f} at ½"
        yield Check(name, holds, measured, ["random sets (stand-in)"])


def reduces_noise(reading: Reading) -> Checks:
    pictures = printed.load_images({"Block": "blocks", "House": "house", "Tank": "tank"}).values()
    clean = Group("pictures and scenes", (*pictures, *groups.mixed(noiseless=True).samples))
    for noise in NOISES:
        left = []
        for before, noisy in zip(clean.samples, groups.damaged(clean, noise).samples, strict=True):
            versions = reading.run(noisy, "dutta").image, noisy.image
            after, raw = (np.linalg.norm(each - before.image.astype(float)) for each in versions)
            left.append(after / raw)
        yield nearly_all(clean, np.less(left, 1), noise, f", median {np.median(left):.0%} left")


def keeps_detail(reading: Reading) -> Checks:
    for name, width in {
        "step edge": 16,
        "1-pixel line": 1,
        "2-pixel line": 2,
        "3-pixel line": 3,
    }.items():
        image = np.full((32, 32), 50, np.uint8)
        image[:, 16 : 16 + width] = 200
        row = reading.run(Sample(name, image, "bright"), "dutta").image[16]
        left = (int(row.max()) - int(row[0])) / 150
        yield Check(name, left >= 0.9, f"{left:.0%} left", ["drawn shapes (stand-in)"])


def separates_means(reading: Reading) -> Checks:
    for group in _groups():
        shares = []
        for sample in group.samples:
            result = reading.run(sample, "dutta")
            dark, bright = class_means(result.histogram.counts.astype(float))
            gaps = bright - dark
            shares.append(gaps[result.threshold - result.levels[0]] / gaps.max())
        yield nearly_all(
            group, np.array(shares) >= 0.95, detail=f", median {np.median(shares):.0%}"
        )


def other_measures(reading: Reading) -> Checks:
    for group in _groups():
        shannon = reading.trials(group, "dutta").eta.mean()
        for measure in "kaufmann", "yager":
            gap = reading.trials(group, "dutta", measure=measure).eta.mean() - shannon
            yield on(group, gap >= -2, f"η {gap:+.2f}", measure)


def better_than_classics(reading: Reading) -> Checks:
    return (beats(reading, group, "eta", "dutta", "otsu", "kittler") for group in _groups())


def as_good_as_huang(reading: Reading) -> Checks:
    for group in _groups():
        gap = (reading.trials(group, "dutta").eta - reading.trials(group, "huang").eta).mean()
        yield on(group, gap >= -1, f"η {gap:+.2f}")


def best_under_noise(reading: Reading) -> Checks:
    noisy = (groups.damaged(group, noise) for noise in NOISES for group in _groups())
    return (beats(reading, group, "eta", "dutta", "otsu", "kittler", "huang") for group in noisy)


def _groups() -> list[Group]:
    return [groups.mixed(), *groups.real_sets()]


RULES = {
    "D1": axioms,
    "D2": reduces_noise,
    "D3": keeps_detail,
    "D4": separates_means,
    "D5": other_measures,
    "D6": better_than_classics,
    "D7": as_good_as_huang,
    "D8": best_under_noise,
    "D9": lacking("The paper prints no number, and we have neither its images nor their truth"),
}
