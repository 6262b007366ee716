"""The rules for the claims of Dutta et al., which data/claims/dutta.toml states in words."""

from collections.abc import Callable, Iterable
from functools import cache, partial

import numpy as np
import pandas as pd

from fuzzyrepro.core.criteria import between_class_variance, class_means
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.checks import Check, Outcome, counted, lacking, nearly_all, on
from fuzzyrepro.evidence.contest import ETA, USUAL_CONTROLS, Contest
from fuzzyrepro.evidence.groups import Draw, Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.dutta import reference, tables
from fuzzyrepro.papers.dutta.tables import BASELINES, CONTROLS, MODERATE, etas, noise_name

_NAMES = {
    "dutta": "Dutta's method",
    "kittler": "Kittler and Illingworth's method",
    "huang": "Huang and Wang's method",
}


def _in_scope(draw: Draw) -> list[Group]:
    """A few objects on a ground of one or two shades, as in the paper's pictures."""
    return [groups.mixed(seeds=draw.seeds), *draw.objects()]


def better_than_classics(draw: Draw) -> Contest:
    return Contest("dutta", ["otsu", "kittler"], {"": _in_scope(draw)}, ETA, _NAMES)


def as_good_as_huang(draw: Draw) -> Contest:
    return Contest("dutta", ["huang"], {"": _in_scope(draw)}, ETA, _NAMES, margin=1)


def best_under_noise(draw: Draw) -> Contest:
    def noisy(these: Iterable[Group], noise: str) -> list[Group]:
        return [tables.noisy(group, noise, MODERATE[noise], draw.seeds) for group in these]

    parts = {
        "under impulses": noisy(_in_scope(draw), "impulse"),
        "under Gaussian noise": noisy(_in_scope(draw), "gaussian"),
    }
    return Contest(
        "dutta",
        BASELINES,
        parts,
        ETA,
        _NAMES,
        outside=lambda: noisy(groups.real_sets(groups.STRESS_SETS), "gaussian"),
        beside=[("dutta", "median_otsu")],  # the rivals have no filter
        controls=(*USUAL_CONTROLS, "median_otsu"),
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
    return Outcome(
        f"A crisp set and a set of halves should measure 0 and 1. The entropy that the method uses "
        f"gives {ends['entropy']}, but Kaufmann's measure as printed gives "
        f"{ends['Kaufmann, d = 2']}; rescaling it moves no threshold.",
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
        f"On the median image, the filter leaves {impulse['fuzzy']} of the error from impulses and "
        f"{gaussian['fuzzy']} of that from Gaussian noise. A median filter leaves "
        f"{impulse['median']} of the impulses' error.",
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
    thinnest, *_, edge = fuzzy.values()
    return Outcome(
        f"A line one pixel wide keeps {thinnest:.0f}% of its contrast. The two pixels that meet at "
        f"a sharp edge keep {edge:.0f}% of their difference.",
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
        f"The threshold reaches 95% of the greatest between-class variance on "
        f"{counted(reached.iloc[:, 0] >= 95)} images. It reaches the very maximum on "
        f"{np.sum(reached.iloc[:, 0] >= 100 - 1e-9)}.",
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
        close = other >= ours - 1
        checks.append(_most(name, close, f"mean change {(other - ours).mean():+.1f}"))
        told.append(f"{counted(close)} images with {name}")
    return Outcome(f"η stays within 1 point, or rises, on {told[0]}, and on {told[1]}.", checks)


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


CONTESTS = {"D6": better_than_classics, "D7": as_good_as_huang, "D8": best_under_noise}
RULES = {
    "D1": axioms,
    "D2": reduces_noise,
    "D3": keeps_detail,
    "D4": separates_means,
    "D5": other_measures,
    "D9": lacking("The paper prints no number, and we have neither its images nor their truth"),
}
