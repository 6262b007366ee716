"""The rules for Zhao's claims."""

from functools import cache

import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import Check, Checks, beats, counted, lacking, nearly_all, on
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.zhao.tables import STAND_INS, quadtree_facts


def crops_background(_: Reading) -> Checks:
    for group in _groups():
        cropped = _facts(group).homogeneous_background
        yield nearly_all(group, cropped > 50, detail=f", median {cropped.median():.0f}%")


def more_entropy(_: Reading) -> Checks:
    for group in _groups():
        gain = _facts(group).heterogeneous_entropy - _facts(group).whole_entropy
        yield nearly_all(group, gain > 0, detail=f", median {gain.median():+.2f} bits")


def better_histogram(reading: Reading) -> Checks:
    return (beats(reading, g, "f_measure", "zhao_global", "fuzzy_partition") for g in _groups())


def pun_is_half_black(reading: Reading) -> Checks:
    theirs = pd.to_numeric(printed.table("zhao", "table_7_1").pun, errors="coerce").dropna()
    near = theirs.between(40, 60)
    yield Check("Table 7.1", bool(near.mean() >= 0.9), counted(near), ["printed numbers"])
    for group in Group("stand-ins", tuple(printed.load_images(STAND_INS).values())), *_groups():
        black = reading.trials(group, "pun").black
        yield nearly_all(group, black.between(40, 60), detail=f", median {black.median():.0f}%")


def varied_shares(reading: Reading) -> Checks:
    def deviation(method: str) -> float:
        return pd.concat([reading.trials(group, method).black for group in _groups()]).std()

    for method in "zhao_global", "zhao":
        measured = f"σ {deviation(method):.1f} against {deviation('pun'):.1f}"
        everything = groups.pooled("all groups", _groups())
        yield on(everything, deviation(method) > deviation("pun"), measured, method)


def global_beats_pun(reading: Reading) -> Checks:
    return (beats(reading, group, "f_measure", "zhao_global", "pun") for group in _groups())


def adaptive_is_best(reading: Reading) -> Checks:
    return (beats(reading, group, "f_measure", "zhao", "zhao_global", "pun") for group in _groups())


def detail_without_noise(reading: Reading) -> Checks:
    for group in _groups():
        found, marked = reading.trials(group, "zhao")[["recall", "false_alarms"]].mean()
        yield on(group, found >= 90 and marked <= 10, f"finds {found:.0f}%, marks {marked:.0f}%")


def _groups() -> list[Group]:
    return [*map(groups.scenes, ("ridges", "strokes", "shaded")), *groups.real_sets()]


@cache
def _facts(group: Group) -> pd.DataFrame:
    return pd.DataFrame(map(quadtree_facts, group.samples))


RULES = {
    "Z1": lacking("We have none of the chapter's five images"),
    "Z2": crops_background,
    "Z3": more_entropy,
    "Z4": better_histogram,
    "Z5": pun_is_half_black,
    "Z6": varied_shares,
    "Z7": global_beats_pun,
    "Z8": adaptive_is_best,
    "Z9": detail_without_noise,
    "Z10": lacking("The search is defined in a chapter that we do not have"),
}
