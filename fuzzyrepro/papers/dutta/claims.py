"""The rules for the claims of Dutta et al.

The authors compare pictures one at a time, so a claim is judged by the number of images on which
it holds. The mean, which a few failures can sink, is always given too.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from fuzzyrepro.core.criteria import between_class_variance, class_means
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.checks import Check, Lead, Outcome, beats, counted, lacking, nearly_all, on
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.dutta import reference, tables
from fuzzyrepro.papers.dutta.readings import OURS
from fuzzyrepro.papers.dutta.tables import (
    AMOUNTS,
    BASELINES,
    CONTROLS,
    MODERATE,
    NAMES,
    etas,
    noise_name,
)


def axioms(_: Reading) -> Outcome:
    grades, once = np.random.default_rng(0).random(100), np.ones(100)
    ends = {}

    def check(name: str, measure: reference.Measure) -> Check:
        sets = grades.round(), np.full(100, 0.5), grades, 1 - grades
        crisp, half, whole, complement = (measure(mu, once) for mu in sets)
        holds = np.allclose([crisp, half, complement], [0, 1, whole], rtol=0, atol=1e-9)
        ends[name] = f"{crisp:z.3g} and {half:.3g}"
        measured = f"{crisp:z.3g} when crisp, {half:.3g} at ½"
        return Check(name, holds, measured, ["random sets (stand-in)"])

    # The paper leaves d open, so each measure has the one of 1 and 2 that suits it better.
    checks = [
        check("entropy", reference.entropy),
        check("Kaufmann, d = 2", reference.kaufmann),
        check("Yager, d = 1", partial(reference.yager, d=1)),
    ]
    beside = [check("Yager, d = 2", reference.yager)]
    entropy, kaufmann, yager_1, yager_2 = ends.values()
    return Outcome(
        f"A crisp set and 100 grades of ½ should measure 0 and 1: the entropy gives {entropy}, "
        f"Kaufmann's measure {kaufmann}, and Yager's {yager_1} ({yager_2} with d = 2); rescaling "
        "them moves no threshold.",
        checks,
        beside,
    )


def reduces_noise(reading: Reading) -> Outcome:
    clean, filters = tables.clean_images(), _filters(reading)
    checks, beside, medians = [], [], []
    for noise, amount in MODERATE.items():
        name = noise_name(noise, amount)
        left = {key: tables.error_left(smooth, noise) for key, smooth in filters.items()}
        medians.append({key: f"{each.everywhere.median():.0f}%" for key, each in left.items()})
        detail = f", median {medians[-1]['fuzzy']} left"
        checks.append(nearly_all(clean, left["fuzzy"].everywhere < 100, name, detail))
        # Section 3.1 also says that non-linear filters do better than linear ones.
        for key in "fuzzy", "median":
            better = left[key] < left["mean"]
            told = ", ".join(f"{counted(each)} {where}" for where, each in better.items())
            subject = f"{key} filter better than mean filter, {name}"
            beside.append(on(clean, better.mean().max() > 0.5, told, subject))
    impulse, gaussian = medians
    return Outcome(
        f"On the median image of {len(clean.samples)} the filter leaves {impulse['fuzzy']} of the "
        f"error from impulses and {gaussian['fuzzy']} of that from Gaussian noise; a median filter "
        f"leaves {impulse['median']} and {gaussian['median']}, and a plain mean {impulse['mean']} "
        f"and {gaussian['mean']}.",
        checks,
        beside,
    )


def keeps_detail(reading: Reading) -> Outcome:
    left = {name: tables.contrast_left(smooth) for name, smooth in _filters(reading).items()}
    data, fuzzy = ["drawn shapes (stand-in)"], left.pop("fuzzy")
    checks = [Check(name, kept >= 90, f"{kept:.0f}% left", data) for name, kept in fuzzy.items()]
    beside = []
    for name, kept in left.items():
        told = ", ".join(f"{detail} {share:.0f}%" for detail, share in kept.items())
        beside.append(Check(f"{name} filter", min(kept.values()) >= 90, told, data))
    one, two, three, edge = fuzzy.values()
    return Outcome(
        f"Lines 1, 2 and 3 pixels wide keep {one:.0f}%, {two:.0f}% and {three:.0f}% of their "
        f"contrast, and the two pixels that meet at a sharp edge keep {edge:.0f}% of their "
        "difference.",
        checks,
        beside,
    )


def separates_means(reading: Reading) -> Outcome:
    method = reading.methods["dutta"]
    reached = pd.concat({k: _separations(g, method) for k, g in tables.with_truth().items()})
    variance, gap = (
        _most(name, each >= 95, f"median {each.median():.0f}%") for name, each in reached.items()
    )
    return Outcome(
        f"The threshold reaches at least 95% of the greatest between-class variance on "
        f"{_by_kind(reached.iloc[:, 0] >= 95)}, and the very maximum on "
        f"{counted(reached.iloc[:, 0] >= 100 - 1e-9)}; it reaches 95% of the widest plain gap "
        f"between the means on {counted(reached.iloc[:, 1] >= 95)}.",
        [variance],
        [gap],
    )


@cache
def _separations(group: Group, method: Callable[..., Result]) -> pd.DataFrame:
    """Two measures of separation at each image's threshold, in percent of their greatest values."""
    rows = []
    for sample in group.samples:
        result = method(sample.image, foreground=sample.foreground)
        counts, split = result.histogram.counts.astype(float), result.threshold - result.levels[0]
        dark, bright = class_means(counts)
        curves = between_class_variance(counts), bright - dark
        rows.append([100 * curve[split] / curve.max() for curve in curves])
    return pd.DataFrame(rows, columns=["between-class variance", "plain gap between the means"])


def other_measures(reading: Reading) -> Outcome:
    ours, checks, told = etas(reading, "dutta"), [], []
    for measure in "kaufmann", "yager":
        other, name = etas(reading, "dutta", measure=measure), f"{measure.title()}'s measure"
        close, lead = other >= ours - 1, Lead.of(other, ours)
        checks.append(_most(name, close, f"lead {lead}"))
        told.append(f"{counted(close)} images with {name} (mean change {lead.mean:+.1f})")
    return Outcome(f"η stays within 1 point, or rises, on {told[0]}, and on {told[1]}.", checks)


def better_than_classics(reading: Reading) -> Outcome:
    ours, checks, told = etas(reading, "dutta"), [], []
    for rival in "otsu", "kittler":
        theirs = etas(reading, rival)
        lead = Lead.of(ours, theirs)
        checks.append(_most(f"ahead of {NAMES[rival]}", ours > theirs, f"lead {lead}"))
        told.append(f"{NAMES[rival]} on {lead.wins} (mean η {lead.mean:+.1f})")
    # The stress tests are large and move no verdict, so other readings go without them.
    stress = groups.real_sets(groups.STRESS_SETS) if reading is OURS else ()
    return Outcome(
        f"Of {len(ours)} images without added noise, it beats {told[0]} and {told[1]}; its wins "
        f"over Otsu are {_by_kind(ours > etas(reading, 'otsu'))}.",
        checks,
        [beats(reading, group, "eta", "dutta", "otsu", "kittler") for group in stress],
    )


def as_good_as_huang(reading: Reading) -> Outcome:
    ours, theirs = etas(reading, "dutta"), etas(reading, "huang")
    close, lead = ours >= theirs - 1, Lead.of(ours, theirs)
    return Outcome(
        f"Without added noise it is within 1 point of Huang and Wang's η, or above it, on "
        f"{counted(close)} images, and ahead on {lead.wins}; the mean difference is "
        f"{lead.mean:+.1f} points, and the worst {(ours - theirs).min():+.0f}.",
        [_most("within 1 point, or ahead", close, f"lead {lead}")],
    )


def best_under_noise(reading: Reading) -> Outcome:
    checks: list[Check] = []
    beside: list[Check] = []
    wins = []
    for noise, moderate in MODERATE.items():
        # The other amounts move no verdict, so other readings go without them.
        amounts, counts = AMOUNTS[noise] if reading is OURS else [moderate], []
        for amount in amounts:
            ours = etas(reading, "dutta", noise, amount)
            lead = ours - tables.best_baseline(reading, noise, amount)
            check = _most(noise_name(noise, amount), lead > 0, f"median lead {lead.median():+.1f}")
            (checks if amount == moderate else beside).append(check)
            counts.append((lead > 0).sum())
        beside.append(_by_the_mean(reading, noise, moderate))
        wins.append(f"{tables.listed(counts)} with {noise_name(noise, *amounts)}")
    changed = tables.stability(reading)
    least = changed.pop("dutta") < changed.min(axis=1)
    checks.append(on(tables.pictures(), least.mean() > 0.5, counted(least), "changed least"))
    return Outcome(
        f"Of {len(ours)} images it beats all three on {wins[0]}, and on {wins[1]}; on block, house "
        f"and tank, noise changes it least in {counted(least)} cases.",
        checks,
        beside,
    )


def _by_the_mean(reading: Reading, noise: str, amount: float) -> Check:
    """The less kind reading of D8: a clear lead in mean η over each baseline."""
    ours = etas(reading, "dutta", noise, amount)
    leads = {name: Lead.of(ours, etas(reading, name, noise, amount)) for name in BASELINES}
    told = "; ".join(f"against {NAMES[name]} {lead}" for name, lead in leads.items())
    clear = all(lead.clear for lead in leads.values())
    return Check(f"{noise_name(noise, amount)}, by the mean", clear, told, _origins())


def _filters(reading: Reading) -> dict[str, tables.Filter]:
    return {"fuzzy": tables.filter_of(reading.methods["dutta"])} | CONTROLS


def _most(name: str, passed: pd.Series, detail: str) -> Check:
    """Whether more than half of the images of `tables.with_truth` pass."""
    measured = f"{counted(passed)}: {_by_kind(passed)}; {detail}"
    return Check(name, bool(passed.mean() > 0.5), measured, _origins())


def _origins() -> list[str]:
    return groups.origins(s for group in tables.with_truth().values() for s in group.samples)


def _by_kind(passed: pd.Series) -> str:
    return tables.listed([f"{counted(passed[kind])} {kind}" for kind in tables.with_truth()])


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
