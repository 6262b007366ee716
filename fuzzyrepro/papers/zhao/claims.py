"""The rules for Zhao's claims, which data/claims/zhao.toml states in words."""

from collections.abc import Callable
from functools import cache

import pandas as pd

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    Check,
    Lead,
    Outcome,
    beats,
    counted,
    lacking,
    lead,
    nearly_all,
    on,
)
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images import datasets
from fuzzyrepro.papers.zhao.tables import detail_kept, photographs, quadtree_facts

QUIET, NOISY = 5, 12  # noise on either side of the chapter's σ* = 10
_NAMES = {"pun": "Pun's method", "zhao_global": "the global method", "zhao": "the adaptive method"}


def printed_shares(reading: Reading) -> Outcome:
    theirs = _table_7_1().loc["Fingerprint"]
    group = photographs(), _print_and_signature()
    adaptive, overall = (
        pd.concat([_detail(each, reading.methods[method]).black for each in group])
        for method in ("zhao", "zhao_global")
    )
    gap = abs(adaptive - overall).max()
    reached = gap >= theirs.zhao - theirs.zhao_global
    return Outcome(
        f"We have none of the five images. The table's two fuzzy methods blacken "
        f"{theirs.zhao_global:.0f}% and {theirs.zhao:.0f}% of Fingerprint; in our reading they "
        f"differ by at most {gap:.0f} points on {len(adaptive)} other pictures.",
        checks=(),
        beside=[
            on(groups.pooled("all pictures", group), reached, f"{gap:.1f} points", "widest gap")
        ],
    )


def crops_background(_: Reading) -> Outcome:
    every = _quiet(), _noisy(), _objects()
    quiet, noisy, real = shares = [_facts(group).homogeneous_background for group in every]
    check, *beside = (
        nearly_all(group, share > 50, detail=f", median {share.median():.0f}%")
        for group, share in zip(every, shares, strict=True)
    )
    finding = (
        f"The quadtree crops most of the background on {counted(quiet > 50)} scenes with noise "
        f"below σ* (median {quiet.median():.0f}%) and on {counted(real > 50)} {_objects().name}; "
        f"with noise above σ* it crops {noisy.median():.0f}%."
    )
    return Outcome(finding, [check], beside)


def more_entropy(_: Reading) -> Outcome:
    every = _quiet(), _noisy(), _objects()
    gains = [_facts(group).heterogeneous_entropy - _facts(group).whole_entropy for group in every]
    check, *beside = (
        nearly_all(group, gain > 0, detail=f", median {gain.median():+.2f} bits")
        for group, gain in zip(every, gains, strict=True)
    )
    quiet, noisy, real = gains
    finding = (
        f"Entropy rises on {counted(quiet > 0)} scenes with noise below σ* (median "
        f"{quiet.median():+.1f} bits) and on {counted(real > 0)} {_objects().name}; with noise "
        f"above σ* it changes by {noisy.median():+.2f} bits."
    )
    return Outcome(finding, [check], beside)


def better_histogram(reading: Reading) -> Outcome:
    return _global_against(reading, "fuzzy_partition", "Leaving out the homogeneous blocks")


def pun_is_half_black(reading: Reading) -> Outcome:
    every = photographs(), _quiet()
    shares = [_black(reading, group, "pun") for group in every]
    checks = [
        nearly_all(group, black.between(40, 60), detail=f", median {black.median():.0f}%")
        for group, black in zip(every, shares, strict=True)
    ]
    theirs = _table_7_1().pun.dropna()
    near = theirs.between(40, 60)
    finding = (
        f"Pun's method blackens 40% to 60% of the pixels on {counted(shares[0].between(40, 60))} "
        f"photographs and {counted(shares[1].between(40, 60))} scenes. The chapter's own table has "
        f"{counted(near)} shares in that range, and {theirs.max():.0f}% for {theirs.idxmax()}."
    )
    table = Check("Table 7.1", bool(near.all()), counted(near), ["printed numbers"])
    return Outcome(finding, checks, [table])


def varied_shares(reading: Reading) -> Outcome:
    every = photographs(), _quiet()
    spread = {
        method: pd.concat([_black(reading, group, method) for group in every]).std()
        for method in _NAMES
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


def global_beats_pun(reading: Reading) -> Outcome:
    return _global_against(reading, "pun", "Replacing Pun's method by the global one")


def keeps_more_detail(reading: Reading) -> Outcome:
    def compared(group: Group, score: str, rival: str) -> tuple[Lead, Check]:
        ours, theirs = (_detail(group, reading.methods[name])[score] for name in ("zhao", rival))
        gain = Lead.of(ours, theirs)
        measured = f"{ours.mean():.0f}% against {theirs.mean():.0f}%: {gain}"
        subject = f"{score.replace('_', ' ')} against {_NAMES[rival]}"
        return gain, on(group, gain.clear, measured, subject)

    gain, check = compared(photographs(), "edges_kept", "zhao_global")
    checks = [check, compared(photographs(), "edges_kept", "pun")[1]]
    beside = [compared(photographs(), "precision", rival)[1] for rival in ("zhao_global", "pun")]
    for group in *_quiet_recipes(), groups.real("wbc"):
        beside.append(beats(reading, group, "f_measure", "zhao", "zhao_global"))
    ours, theirs, pun = (
        _detail(photographs(), reading.methods[name]).mean()
        for name in ("zhao", "zhao_global", "pun")
    )
    ridges, strokes = (
        lead(reading, group, "f_measure", "zhao", "zhao_global").mean for group in _quiet_recipes()
    )
    finding = (
        f"The adaptive method keeps {ours.edges_kept:.0f}% of a photograph's edges, the global one "
        f"{theirs.edges_kept:.0f}% and Pun's {pun.edges_kept:.0f}%. It leads the global one on "
        f"{gain.wins} of {gain.images}; {ours.precision:.0f}% of its outlines are real edges, "
        f"against {theirs.precision:.0f}%. In F-measure it differs from the global one by "
        f"{ridges:+.1f} on synthetic fingerprints and {strokes:+.1f} on signatures."
    )
    return Outcome(finding, checks, beside)


def detail_without_noise(reading: Reading) -> Outcome:
    def rates(group: Group) -> pd.Series:
        return reading.trials(group, "zhao")[["recall", "false_alarms"]].mean()

    found, marked = rates(_quiet())
    checks = [
        on(_quiet(), found >= 90, f"finds {found:.1f}% of the object", "detail"),
        on(_quiet(), marked <= 10, f"marks {marked:.1f}% of the background", "noise"),
    ]
    beside = []
    for group in _noisy(), groups.real("wbc"):
        recall, false = rates(group)
        measured = f"finds {recall:.0f}%, marks {false:.0f}%"
        beside.append(on(group, recall >= 90 and false <= 10, measured))
    finding = (
        f"On ridges and strokes with noise σ {QUIET}, the adaptive method finds {found:.1f}% of "
        f"the object and marks {marked:.1f}% of the background. At σ {NOISY}, above the quadtree's "
        f"limit σ* = 10, it marks {rates(_noisy()).false_alarms:.0f}%."
    )
    return Outcome(finding, checks, beside)


def _global_against(reading: Reading, rival: str, change: str) -> Outcome:
    """Z4 and Z7: the global method against a rival that uses the whole histogram."""
    scenes, real, noisy = (
        lead(reading, group, "f_measure", "zhao_global", rival)
        for group in (_quiet(), _objects(), _noisy())
    )
    others = _noisy(), *groups.real_sets()
    checks, beside = (
        [beats(reading, group, "f_measure", "zhao_global", rival) for group in these]
        for these in ((_quiet(), _objects()), others)
    )
    finding = (
        f"{change} changes the F-measure by {scenes.mean:+.0f} points on quiet scenes (better on "
        f"{scenes.wins} of {scenes.images}), {real.mean:+.0f} on {_objects().name} ({real.wins} of "
        f"{real.images}), and {noisy.mean:+.0f} when noise exceeds σ*."
    )
    return Outcome(finding, checks, beside)


# The groups, and what is measured on them once.


def _quiet_recipes() -> list[Group]:
    """Scenes like the chapter's fingerprint and signature."""
    return [groups.scenes(recipe, noise=QUIET) for recipe in ("ridges", "strokes")]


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


@cache
def _detail(group: Group, method: Callable[..., Result]) -> pd.DataFrame:
    return pd.DataFrame(detail_kept(sample, method) for sample in group.samples)


def _black(reading: Reading, group: Group, method: str) -> pd.Series:
    if group is photographs():
        return _detail(group, reading.methods[method]).black
    return reading.trials(group, method).black


def _table_7_1() -> pd.DataFrame:
    return printed.table("zhao", "table_7_1").apply(pd.to_numeric, errors="coerce")


RULES = {
    "Z1": printed_shares,
    "Z2": crops_background,
    "Z3": more_entropy,
    "Z4": better_histogram,
    "Z5": pun_is_half_black,
    "Z6": varied_shares,
    "Z7": global_beats_pun,
    "Z8": keeps_more_detail,
    "Z9": detail_without_noise,
    "Z10": lacking("The search is defined in an earlier chapter, which we do not have"),
}
