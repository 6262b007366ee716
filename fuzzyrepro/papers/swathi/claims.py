"""The rules for Swathi and Ravi Kumar's claims; data/claims/swathi.toml states them in words.

"The proposed method" is the cropped reading throughout. The library's default stands beside it.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import Check, Outcome, appropriate, counted, nearly_all, on
from fuzzyrepro.evidence.contest import ETA, FROM_WORST, Contest, verdict_of
from fuzzyrepro.evidence.groups import Draw, Group
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.swathi import tables
from fuzzyrepro.papers.swathi.method import fuzzy_glsc
from fuzzyrepro.papers.swathi.readings import CROPPED, OURS

_RIVALS = ["improved_glsc", "glsc", "otsu", "kapur"]
_NAMES = {
    CROPPED: "the cropped method",
    "fuzzy_glsc": "the uncropped method",
    "constant_zeta": "the cropped method with ζ = 4",
    "improved_glsc": "improved GLSC",
    "glsc": "GLSC",
    "kapur": "Kapur's method",
}


def best_in_every_modality(draw: Draw) -> Contest:
    scope = [*(groups.scenes(name, seeds=draw.seeds) for name in tables.TABLES), *draw.objects()]
    return Contest(
        CROPPED,
        _RIVALS,
        {"": scope},
        ETA,
        _NAMES,
        essential=scope[:3],
        outside=lambda: groups.real_sets(groups.STRESS_SETS),
        beside=[("fuzzy_glsc", "otsu")],
    )


def best_on_low_contrast(draw: Draw) -> Contest:
    faded = [groups.damaged(group, "¼ contrast") for group in draw.objects()]
    scope = [groups.scenes("faint", seeds=draw.seeds), *faded]
    return Contest(CROPPED, _RIVALS, {"": scope}, ETA, _NAMES, beside=[("fuzzy_glsc", "otsu")])


def dynamic_zeta(draw: Draw) -> Contest:
    uneven = [groups.scenes(name, seeds=draw.seeds) for name in ("shaded", "multimodal")]
    return Contest(
        CROPPED,
        ["glsc"],
        {"": [*uneven, *draw.objects()]},
        ETA,
        _NAMES,
        essential=uneven,
        beside=[(CROPPED, "constant_zeta"), ("fuzzy_glsc", "glsc")],
    )


def printed_etas(_: Reading) -> Outcome:
    """Without checks, so the claim is not testable. The test that needs no truth is beside it."""
    samples = zip(tables.NAMESAKES, _namesakes().samples, strict=True)
    namesakes = {part: sample for part, sample in samples if sample.kind == "namesake"}
    finding = "We have no files of the images or of their ground truth."
    if not namesakes:
        return Outcome(finding, ())
    possible = tables.consistency(namesakes).consistent
    finding += (
        f" On {counted(~possible)} standard images of the same names, no truth fits the printed "
        "Otsu and Kapur values, so the paper's images, baselines or η differ from ours."
    )
    name = "some truth could give the printed Otsu and Kapur values"
    return Outcome(finding, (), [on(_namesakes(), possible.all(), counted(possible), name)])


def best_in_own_tables(_: Reading) -> Outcome:
    etas = {modality: tables.printed_etas(modality) for modality in tables.TABLES}
    leads = {k: x.fuzzy_glsc.mean() - x[_RIVALS].mean().max() for k, x in etas.items()}
    wins = pd.concat(etas.values()).idxmax(axis=1) == "fuzzy_glsc"
    return Outcome(
        f"In the three tables, the proposed method's mean η differs from its best rival's by "
        f"{min(leads.values()):+.2f} to {max(leads.values()):+.2f} points. It is first on "
        f"{counted(wins)} images.",
        [Check(k, x > 0, f"{x:+.2f}", ["printed numbers"]) for k, x in leads.items()],
    )


def sees_placement(reading: Reading) -> Outcome:
    group, shuffled = _before_and_after_shuffling()
    shift, control = (
        abs(reading.trials(group, method).threshold - reading.trials(shuffled, method).threshold)
        for method in ("glsc", "otsu")
    )
    return Outcome(
        f"Shuffling an image's pixels moves the GLSC threshold on {counted(shift)} images, by a "
        f"median of {shift.median():g} grey levels, and Otsu's on {np.count_nonzero(control)}.",
        [on(group, (shift > 0).mean() > 0.5, f"moves on {counted(shift)}")],
        [on(group, not control.any(), f"moves on {counted(control)}", "control: Otsu stays")],
    )


def region_saves_time(reading: Reading) -> Outcome:
    sets = [_namesakes(), *groups.SEEN.objects()]
    searched = pd.concat(reading.trials(group, CROPPED).searched for group in sets)
    return Outcome(
        f"The search covers a median of {searched.median():.0f}% of the possible thresholds, and "
        f"at most three quarters of them on {counted(searched <= 75)} images.",
        [nearly_all(groups.pooled("photographs, cells and particles", sets), searched <= 75)],
    )


def fastest(reading: Reading) -> Outcome:
    group = _namesakes()
    pixels = np.array([sample.image.size for sample in group.samples])
    levels = np.array([int(np.ptp(sample.image)) + 1 for sample in group.samples])
    searched = levels * reading.trials(group, CROPPED).searched.to_numpy() / 100
    # For each pixel: 1 operation to count it, 3 for each of 9 comparisons, and 11 for eq. 7.
    # For each split and cell: 6 for the weighted entropy, 5 for Kapur's, 3 for Otsu's sums. A GLSC
    # histogram has 9 cells a level, and its fuzzy region takes about 6 operations a cell, once.
    ours = (1 + 27 + 11) * pixels + 6 * 9 * levels + 6 * 9 * searched**2
    costs = {
        "GLSC": (1 + 27) * pixels + 6 * 9 * levels**2,
        "Otsu": pixels + 3 * levels**2,
        "Kapur": pixels + 5 * levels**2,
    }
    saved = {rival: Lead.of(cost / pixels, ours / pixels) for rival, cost in costs.items()}
    deciding = min(saved.values(), key=lambda x: (FROM_WORST.index(verdict_of(x)), x.lead))
    return Outcome(
        f"Counted as printed, the method takes {np.median(ours / costs['Otsu']):.0f} times the "
        f"operations of Otsu's, and {np.median(ours / costs['GLSC']):.2f} times those of GLSC.",
        [on(group, x.clear, f"saves {x} operations a pixel", k) for k, x in saved.items()],
        decided=verdict_of(deciding),
        lead=deciding,
    )


def redistribution_helps(_: Reading) -> Outcome:
    """Without checks, so the claim is not testable: only a mechanism of our own can be tried."""
    return _missing_probability()


@cache
def _missing_probability() -> Outcome:
    group = groups.mixed()
    totals = [np.cumsum(fuzzy_glsc(sample.image).working.p)[-1] for sample in group.samples]
    missing = max(abs(1 - total) for total in totals)
    border = Lead.of(
        OURS.trials(group, CROPPED, redistribute=True).eta, OURS.trials(group, CROPPED).eta
    )
    return Outcome(
        f"In double precision, rounding loses at most {missing:.0e} of the probability, and the "
        "paper does not say in which precision it worked or how much it lost.",
        (),
        [on(group, border.clear, f"η {border}", "ours: redistributing the border's share")],
    )


def otsu_fails_on_low_contrast(reading: Reading) -> Outcome:
    def suits(sets: list[Group]) -> np.ndarray:
        return np.concatenate([appropriate(reading, group, "otsu", 1) for group in sets])

    real = groups.SEEN.objects()
    pairs = {
        "a quarter of the contrast": (real, [groups.damaged(g, "¼ contrast") for g in real]),
        "contrast near the noise": ([groups.scenes("blobs")], [groups.scenes("unimodal")]),
    }
    checks, told = [], []
    for name, (full, low) in pairs.items():
        before, after = suits(full), suits(low)
        told.append(f"{before.sum()} to {counted(after)}")
        fails = after.sum() < before.sum() / 2
        checks.append(on(groups.pooled(name, low), fails, f"appropriate: from {told[-1]}"))
    return Outcome(
        f"When the contrast is only about twice the noise, the scenes on which Otsu's threshold is "
        f"appropriate go from {told[1]}. Merely narrowing the range of levels cannot move it.",
        checks[1:],  # a rescaling cannot move Otsu's split, so it is only a control
        checks[:1],
    )


@cache
def _namesakes() -> Group:
    samples = tuple(printed.load_images(tables.NAMESAKES).values())
    missing = any(sample.substitutes for sample in samples)
    return Group("substitutes for the namesakes" if missing else "namesakes", samples)


@cache
def _before_and_after_shuffling() -> tuple[Group, Group]:
    group = groups.pooled("mixed scenes and photographs", [groups.mixed(), _namesakes()])
    rng = np.random.default_rng(0)
    shuffled = (replace(s, image=rng.permuted(s.image), truth=None) for s in group.samples)
    return group, Group(group.name, tuple(shuffled))


CONTESTS = {"S3": best_in_every_modality, "S5": best_on_low_contrast, "S6": dynamic_zeta}
RULES = {
    "S1": printed_etas,
    "S2": best_in_own_tables,
    "S4": sees_placement,
    "S7": region_saves_time,
    "S8": fastest,
    "S9": redistribution_helps,
    "S10": otsu_fails_on_low_contrast,
}
