"""The rules for Zhao's claims, which data/claims/zhao.toml states in words."""

from functools import cache

import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import Check, Outcome, counted, lacking, nearly_all, on
from fuzzyrepro.evidence.contest import Contest, Score
from fuzzyrepro.evidence.groups import Draw, Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images import datasets
from fuzzyrepro.papers.zhao.detail import on_photographs, photographs
from fuzzyrepro.papers.zhao.tables import quadtree_facts

QUIET, NOISY = 5, 12  # noise on either side of the chapter's σ* = 10
_NAMES = {
    "pun": "Pun's method",
    "zhao_global": "the global method",
    "zhao": "the adaptive method",
    "fuzzy_partition": "the partition of the whole histogram",
    f"ridges scenes with noise σ {QUIET}": "quiet ridges",
    f"strokes scenes with noise σ {QUIET}": "quiet strokes",
    f"strokes scenes with noise σ {NOISY}": "noisy strokes",
}


def _measured(reading: Reading, group: Group, method: str) -> pd.DataFrame:
    """A scene is scored against its truth, and a photograph, which has none, against its edges."""
    if group.samples[0].truth is None:
        return on_photographs(group, reading.methods[method], reading.edge_scale)
    return reading.trials(group, method)


_DETAIL = Score("F-measure", lambda *trial: _measured(*trial).f_measure)


def _contest(draw: Draw, method: str, *rivals: str) -> Contest:
    """All of the chapter's claims have one scope: photographs, and quiet prints and signatures."""
    scope = _quiet_recipes(draw)
    if draw is groups.SEEN:  # we have no further photographs for a blind test
        scope = [photographs(), *scope]
    return Contest(
        method, rivals, {"": scope}, _DETAIL, _NAMES, outside=lambda: [_noisy(), *draw.objects()]
    )


# The next two claims' own rivals do worse than a random threshold, so that must be beaten too.


def better_histogram(draw: Draw) -> Contest:
    return _contest(draw, "zhao_global", "fuzzy_partition", "random")


def global_beats_pun(draw: Draw) -> Contest:
    return _contest(draw, "zhao_global", "pun", "random")


def keeps_more_detail(draw: Draw) -> Contest:
    return _contest(draw, "zhao", "zhao_global", "pun")


def printed_shares(reading: Reading) -> Outcome:
    theirs = _table_7_1().loc["Fingerprint"]
    group = photographs(), _print_and_signature()
    adaptive, overall = (
        pd.concat([_measured(reading, each, method).black for each in group])
        for method in ("zhao", "zhao_global")
    )
    gap = abs(adaptive - overall).max()
    reached = gap >= theirs.zhao - theirs.zhao_global
    return Outcome(
        f"We have none of the five images. The table's two fuzzy methods differ by "
        f"{theirs.zhao - theirs.zhao_global:.0f} points of black on Fingerprint, but in our "
        f"reading by at most {gap:.0f} on any picture.",
        checks=(),
        beside=[
            on(groups.pooled("all pictures", group), reached, f"{gap:.1f} points", "widest gap")
        ],
    )


def crops_background(_: Reading) -> Outcome:
    every = _quiet(), _noisy(), _objects()
    quiet, noisy, _real = shares = [_facts(group).homogeneous_background for group in every]
    check, *beside = (
        nearly_all(group, share > 50, detail=f", median {share.median():.0f}%")
        for group, share in zip(every, shares, strict=True)
    )
    finding = (
        f"The quadtree crops most of the background on {counted(quiet > 50)} scenes with noise "
        f"below σ*. With noise above σ*, it crops {noisy.median():.0f}% of the median scene's."
    )
    return Outcome(finding, [check], beside)


def more_entropy(_: Reading) -> Outcome:
    every = _quiet(), _noisy(), _objects()
    gains = [_facts(group).heterogeneous_entropy - _facts(group).whole_entropy for group in every]
    check, *beside = (
        nearly_all(group, gain > 0, detail=f", median {gain.median():+.2f} bits")
        for group, gain in zip(every, gains, strict=True)
    )
    quiet, noisy, _real = gains
    finding = (
        f"Entropy rises on {counted(quiet > 0)} scenes with noise below σ*. With noise above σ*, "
        f"it changes by {noisy.median():+.2f} bits on the median scene."
    )
    return Outcome(finding, [check], beside)


def pun_is_half_black(reading: Reading) -> Outcome:
    every = photographs(), _quiet()
    shares = [_measured(reading, group, "pun").black for group in every]
    checks = [
        nearly_all(group, black.between(40, 60), detail=f", median {black.median():.0f}%")
        for group, black in zip(every, shares, strict=True)
    ]
    theirs = _table_7_1().pun.dropna()
    near = theirs.between(40, 60)
    finding = (
        f"Pun's method blackens about half of {counted(pd.concat(shares).between(40, 60))} "
        f"photographs and scenes. The chapter's own table has {theirs.max():.0f}% for "
        f"{theirs.idxmax()}."
    )
    table = Check("Table 7.1", bool(near.all()), counted(near), ["printed numbers"])
    return Outcome(finding, checks, [table])


def varied_shares(reading: Reading) -> Outcome:
    every = photographs(), _quiet()
    spread = {
        method: pd.concat([_measured(reading, group, method).black for group in every]).std()
        for method in ("pun", "zhao_global", "zhao")
    }
    both, checks = groups.pooled("photographs and quiet scenes", every), []
    for method in "zhao_global", "zhao":
        measured = f"σ {spread[method]:.1f} against {spread['pun']:.1f}"
        checks.append(on(both, spread[method] > spread["pun"], measured, _NAMES[method]))
    finding = (
        f"Over {len(both.samples)} photographs and scenes, the share of black has a standard "
        f"deviation of {spread['zhao_global']:.0f} points under the global method, "
        f"{spread['zhao']:.0f} under the adaptive one and {spread['pun']:.0f} under Pun's."
    )
    return Outcome(finding, checks)


def detail_without_noise(reading: Reading) -> Outcome:
    def rates(group: Group) -> pd.Series:
        return reading.trials(group, "zhao")[["recall", "false_alarms"]].mean()

    def check(group: Group) -> Check:
        recall, false = rates(group)
        return on(group, recall >= 90 and false <= 10, f"finds {recall:.1f}%, marks {false:.1f}%")

    found, marked = rates(_quiet())
    checks = [check(_quiet())]
    beside = [check(_noisy()), check(groups.real("wbc"))]
    finding = (
        f"On quiet scenes, the adaptive method finds {found:.1f}% of the object and marks "
        f"{marked:.1f}% of the background. With noise above σ*, it marks "
        f"{rates(_noisy()).false_alarms:.0f}%."
    )
    return Outcome(finding, checks, beside)


# The groups, and what is measured on them once.


def _quiet_recipes(draw: Draw = groups.SEEN) -> list[Group]:
    """Scenes like the chapter's fingerprint and signature."""
    return [
        groups.scenes(recipe, noise=QUIET, seeds=draw.seeds) for recipe in ("ridges", "strokes")
    ]


@cache
def _quiet() -> Group:
    return groups.pooled("quiet scenes", _quiet_recipes())


def _noisy() -> Group:
    return groups.scenes("strokes", noise=NOISY)


@cache
def _objects() -> Group:
    both = groups.real_sets(groups.OBJECT_SETS)
    missing = any(group.samples[0].substitutes for group in both)
    return groups.pooled("substitute scenes" if missing else "cells and particles", both)


@cache
def _print_and_signature() -> Group:
    return Group("print and signature", tuple(map(datasets.sample, ("fingerprint", "signature"))))


@cache
def _facts(group: Group) -> pd.DataFrame:
    return pd.DataFrame(map(quadtree_facts, group.samples))


def _table_7_1() -> pd.DataFrame:
    return printed.table("zhao", "table_7_1").apply(pd.to_numeric, errors="coerce")


CONTESTS = {"Z4": better_histogram, "Z7": global_beats_pun, "Z8": keeps_more_detail}
RULES = {
    "Z1": printed_shares,
    "Z2": crops_background,
    "Z3": more_entropy,
    "Z5": pun_is_half_black,
    "Z6": varied_shares,
    "Z9": detail_without_noise,
    "Z10": lacking("The search is defined in an earlier chapter, which we do not have"),
}
