"""The rules for Swathi and Ravi Kumar's claims; data/claims/swathi.toml states them in words.

"The proposed method" is the cropped reading throughout. The library's default stands beside it.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    Check,
    Lead,
    Outcome,
    appropriate,
    counted,
    nearly_all,
    on,
)
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.swathi import fitted, tables
from fuzzyrepro.papers.swathi.method import fuzzy_glsc
from fuzzyrepro.papers.swathi.readings import CROPPED, OURS, cropped_with_constant_zeta

_RIVALS = {"improved_glsc": "Improved GLSC", "glsc": "GLSC", "otsu": "Otsu", "kapur": "Kapur"}
_SET_NAMES = {"wbc": "cells", "emps": "particles"}


def printed_etas(_: Reading) -> Outcome:
    """Without checks, so the claim is not testable: what is fitted only stands beside it."""
    return _tables_without_their_truth()


@cache
def _tables_without_their_truth() -> Outcome:
    samples = zip(tables.NAMESAKES, _namesakes().samples, strict=True)
    namesakes = {part: sample for part, sample in samples if sample.kind == "namesake"}
    finding = "We have no files of the images or of their ground truth."
    if not namesakes:
        return Outcome(finding, ())
    possible = tables.consistency(namesakes).consistent
    found = fitted.truths(namesakes)
    fits = found.residual <= fitted.FITS
    errors = found[CROPPED] - fitted.printed_rows().fuzzy_glsc[found.index]
    close = fits & (abs(errors) <= fitted.CLOSE)
    finding = (
        "We have no files of the ground truth; no truth could give the printed Otsu and Kapur "
        f"values on {counted(~possible)} images of the same names, and an exploratory fitted truth "
        f"predicts the proposed method's η within {fitted.CLOSE} point on {counted(close)}."
    )
    beside = {
        "some truth could give the printed Otsu and Kapur values": possible,
        "exploratory: a truth fits, if Entropy is a median split": fits,
        "exploratory: that truth predicts the proposed method's η": close,
    }
    return Outcome(
        finding, (), [on(_namesakes(), x.all(), counted(x), name) for name, x in beside.items()]
    )


def best_in_own_tables(_: Reading) -> Outcome:
    etas = {modality: tables.printed_etas(modality) for modality in tables.TABLES}
    leads = [f"{_lead_over_best(table, 'fuzzy_glsc')[0]:+.2f}" for table in etas.values()]
    wins = fitted.printed_rows().idxmax(axis=1) == "fuzzy_glsc"
    return Outcome(
        f"In Tables 1 to 3 the proposed method's mean η differs from its best rival's by "
        f"{leads[0]}, {leads[1]} and {leads[2]} points, and it is first on {counted(wins)} images.",
        [
            Check(modality, *_is_highest(table, "fuzzy_glsc"), ["printed numbers"])
            for modality, table in etas.items()
        ],
    )


def best_on_known_truth(reading: Reading) -> Outcome:
    scenes = [groups.scenes(modality) for modality in tables.TABLES]
    sources = {
        "scenes": (
            groups.pooled("scenes", scenes),
            {m: tables.etas(g, reading) for m, g in zip(tables.TABLES, scenes, strict=True)},
        )
    }
    for name, group in _object_sets().items():
        sources[name] = group, tables.etas_by_modality([group], reading)

    checks, beside, overall = [], [], {}
    for name, (group, by_modality) in sources.items():
        ranks = {m: _is_highest(table) for m, table in by_modality.items() if len(table) >= 3}
        measured = "; ".join(f"{modality}: {told}" for modality, (_, told) in ranks.items())
        checks.append(on(group, all(first for first, _ in ranks.values()), measured))
        overall[name] = pd.concat(by_modality.values())
        beside.append(on(group, *_is_highest(overall[name], "fuzzy_glsc"), "without cropping"))
    recall = reading.with_scores(eta="recall")
    for group in _object_sets().values():
        beside.append(on(group, *_is_highest(tables.etas(group, recall)), "η read as recall"))
    for group in groups.real_sets(groups.STRESS_SETS):
        beside.append(on(group, *_is_highest(tables.etas(group, reading)), "stress test"))
    return Outcome(f"In mean η against its best rival, {_standings(overall)}.", checks, beside)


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


def best_on_low_contrast(reading: Reading) -> Outcome:
    sets = {"faint scenes": groups.scenes("faint")}
    sets |= {name: groups.damaged(group, "¼ contrast") for name, group in _object_sets().items()}
    etas = {name: tables.etas(group, reading) for name, group in sets.items()}
    noisy = groups.scenes("unimodal")
    beside = [on(sets[k], *_is_highest(etas[k], "fuzzy_glsc"), "without cropping") for k in sets]
    beside.append(on(noisy, *_is_highest(tables.etas(noisy, reading)), "contrast near the noise"))
    return Outcome(
        f"In mean η at low contrast, {_standings(etas)}.",
        [on(sets[name], *_is_highest(table)) for name, table in etas.items()],
        beside,
    )


def dynamic_zeta(reading: Reading) -> Outcome:
    reading = reading.but(constant=cropped_with_constant_zeta)
    uneven = [groups.scenes("shaded"), groups.scenes("multimodal")]
    sets = {"uneven backgrounds": uneven, "cells and particles": list(_object_sets().values())}

    def compare(name: str, method: str, rival: str) -> Lead:
        return Lead.of(*(_column(reading, sets[name], each, "eta") for each in (method, rival)))

    def check(name: str, method: str, rival: str, subject: str = "") -> Check:
        lead = compare(name, method, rival)
        return on(groups.pooled(name, sets[name]), lead.clear, f"η {lead}", subject)

    scenes, real = (compare(name, CROPPED, "glsc") for name in sets)
    alone = [compare(name, CROPPED, "constant").mean for name in sets]
    return Outcome(
        f"Against GLSC with ζ = 4, the method changes η by {scenes.mean:+.1f} points on uneven "
        f"backgrounds (better on {scenes.wins} of {scenes.images}) and {real.mean:+.1f} on cells "
        f"and particles ({real.wins} of {real.images}); the dynamic ζ alone, with the fuzzy region "
        f"held fixed, changes it by {alone[0]:+.1f} and {alone[1]:+.1f}.",
        [check(name, CROPPED, "glsc") for name in sets],
        [check(name, CROPPED, "constant", "only ζ differs") for name in sets]
        + [check(name, "fuzzy_glsc", "glsc", "without cropping") for name in sets],
    )


def region_saves_time(reading: Reading) -> Outcome:
    sets = [_namesakes(), *_object_sets().values()]
    searched = _column(reading, sets, CROPPED, "searched")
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
    ratios = {rival: np.median(ours / cost) for rival, cost in costs.items()}
    even = np.median(6 * 9 * (levels**2 - searched**2 - levels) / 11)
    return Outcome(
        f"Counted as printed, the method takes {ratios['GLSC']:.2f} times the operations of GLSC, "
        f"{ratios['Otsu']:.0f} times Otsu's and {ratios['Kapur']:.0f} times Kapur's; against GLSC "
        f"it breaks even at about {max(even, 0) / 1e6:.1f} megapixels.",
        [
            on(
                group,
                ratio < 1,
                f"fewer on {counted(ours < costs[rival])}, median {ratio:.2f}×",
                rival,
            )
            for rival, ratio in ratios.items()
        ],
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

    real = list(_object_sets().values())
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
        f"The images on which Otsu's threshold is appropriate go from {told[0]} when contrast and "
        f"noise are both quartered, and from {told[1]} when the contrast is only about twice the "
        "noise.",
        checks[1:],  # a rescaling cannot move Otsu's split, so it is only a control
        checks[:1],
    )


def _lead_over_best(etas: pd.DataFrame, method: str = CROPPED) -> tuple[float, str]:
    """How far a method's mean η lies above that of the best rival, and which rival that is."""
    rivals = etas[list(_RIVALS)].mean()
    return etas[method].mean() - rivals.max(), rivals.idxmax()


def _is_highest(etas: pd.DataFrame, method: str = CROPPED) -> tuple[bool, str]:
    lead, rival = _lead_over_best(etas, method)
    wins = counted(etas[method] > etas[rival])
    told = f"η {etas[method].mean():.2f} against {etas[rival].mean():.2f} for {_RIVALS[rival]}"
    return bool(lead > 0), f"{told}, ahead on {wins}"


def _standings(sets: dict[str, pd.DataFrame]) -> str:
    """Words that say, for each set, by how much the method leads or trails its best rival."""
    parts = []
    for name, etas in sets.items():
        lead, rival = _lead_over_best(etas)
        verb, wins = "leads" if lead > 0 else "trails", counted(etas[CROPPED] > etas[rival])
        parts.append(f"{verb} {_RIVALS[rival]} by {abs(lead):.1f} on {name} (winning {wins})")
    return f"the cropped method {', '.join(parts[:-1])} and {parts[-1]}"


def _column(reading: Reading, sets: list[Group], method: str, name: str) -> pd.Series:
    """One column of a method's trials on several groups; each group's trials are cached."""
    return pd.concat(reading.trials(group, method)[name] for group in sets)


def _object_sets() -> dict[str, Group]:
    """The cells and the particles, by a name that says so if scenes take their place."""
    found = {name: groups.real(key) for key, name in _SET_NAMES.items()}
    return {f"substitute {k}" if g.samples[0].substitutes else k: g for k, g in found.items()}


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


RULES = {
    "S1": printed_etas,
    "S2": best_in_own_tables,
    "S3": best_on_known_truth,
    "S4": sees_placement,
    "S5": best_on_low_contrast,
    "S6": dynamic_zeta,
    "S7": region_saves_time,
    "S8": fastest,
    "S9": redistribution_helps,
    "S10": otsu_fails_on_low_contrast,
}
