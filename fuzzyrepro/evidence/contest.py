"""The one test of a claim about quality. docs/claims.md explains it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fuzzyrepro.evidence.checks import Check, Outcome, on
from fuzzyrepro.evidence.controls import CONTROLS
from fuzzyrepro.evidence.groups import Group, pooled
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.evidence.trials import Reading

FROM_WORST = ("not replicated", "inconclusive", "partly", "replicated")
USUAL_CONTROLS = ("coin", "random", "mean", "otsu", "midrange")
_UNDRAWN = ("random", "midrange")  # a forest plot has no room for every control
TOGETHER = "all together"
_WORDS = {
    "coin": "a coin",
    "random": "a random threshold",
    "midrange": "the middle of the range",
    "mean": "the image's mean",
    "otsu": "Otsu's method",
    "median_otsu": "a median filter followed by Otsu's method",
    "wbc": "cells",
    "emps": "particles",
    "wbc_holdout": "new cells",
    "emps_holdout": "new particles",
    "hdibco2016": "handwritten pages",
    "dibco2009": "stained pages",
    "nih3t3": "dim nuclei",
}


class Score(NamedTuple):
    """A score's name, and the function that gives it for each image of a group."""

    name: str
    of: Callable[[Reading, Group, str], ArrayLike]


F = Score("F-measure", lambda reading, group, method: reading.trials(group, method).f_measure)
ETA = Score("η", lambda reading, group, method: reading.trials(group, method).eta)


@dataclass(frozen=True)
class Contest:
    """A claim that a method beats its rivals.

    Attributes
    ----------
    method, rivals
        Their names in a `Reading`.
    parts
        The claim's groups of images, under "". If the same images come under several conditions,
        such as two kinds of noise, each is a part under its own words, and the weakest decides.
    score
        What they are compared by.
    names
        The words for the method and its rivals.
    essential
        The groups of which the claim says "in all" or "above all": a clear loss there refutes it.
    margin
        For "about as good as": the points that the method is given.
    outside
        Gives the groups outside the paper's scope, which stand beside the verdict.
    beside
        Further pairs of a method and a rival, which stand beside the verdict.
    controls
        The names in `CONTROLS` that are put in the method's place.
    """

    method: str
    rivals: Sequence[str]
    parts: Mapping[str, Sequence[Group]]
    score: Score
    names: Mapping[str, str] = field(default_factory=dict)
    essential: Sequence[Group] = ()
    margin: float = 0
    outside: Callable[[], Iterable[Group]] = tuple
    beside: Sequence[tuple[str, str]] = ()
    controls: Sequence[str] = USUAL_CONTROLS

    def word(self, name: str) -> str:
        """The words for a method or a group. A group may be named "wbc, 10% impulses"."""
        first = name.partition(",")[0].removesuffix(" in 32 levels")
        return self.names.get(name) or _WORDS.get(first, first)

    def lead(self, reading: Reading, groups: Iterable[Group], method: str, rival: str) -> Lead:
        pairs = [[self.score.of(reading, g, name) for name in (method, rival)] for g in groups]
        ours, theirs = (np.concatenate(each) for each in zip(*pairs, strict=True))
        return Lead.of(ours + self.margin, theirs)


@dataclass(frozen=True)
class Duel:
    """A method against one rival, on one part of a contest."""

    part: str
    rival: str
    lead: Lead  # over the part's groups together
    by_group: Mapping[Group, Lead]
    verdict: str


def verdict_of(lead: Lead, losses: Sequence[bool] = ()) -> str:
    """`losses` has an entry for each group with a clear loss: whether that group is essential."""
    if lead.clear_loss or any(losses):
        return "not replicated"
    if not lead.clear:
        return "inconclusive"
    return "partly" if losses else "replicated"


def duels(contest: Contest, reading: Reading, method: str) -> list[Duel]:
    """The method against each rival on each part, with the one that decides first."""
    found = []
    for part, groups in contest.parts.items():
        real = [group for group in groups if not group.is_substitute]
        for rival in contest.rivals:
            each = {group: contest.lead(reading, [group], method, rival) for group in real}
            losses = [group in contest.essential for group, x in each.items() if x.clear_loss]
            lead = contest.lead(reading, real, method, rival)
            found.append(Duel(part, rival, lead, each, verdict_of(lead, losses)))
    # Among equal verdicts, a rival that the paper names is more telling than chance.
    return sorted(
        found, key=lambda d: (FROM_WORST.index(d.verdict), d.rival == "random", d.lead.lead)
    )


def decide(contest: Contest, reading: Reading, controlled: bool = True) -> Outcome:
    """The verdict with its evidence. Unless `controlled`, nothing is measured beside it."""
    reading = replace(reading, methods={**CONTROLS, **reading.methods})
    ours = duels(contest, reading, contest.method)
    deciding, in_order = ours[0], sorted(ours, key=lambda duel: (duel.part, duel.rival))
    checks = [check for duel in in_order for check in _checks(contest, duel)]
    names = contest.controls if controlled else ()
    controls = {name: duels(contest, reading, name) for name in names}
    passing = [name for name, theirs in controls.items() if theirs[0].verdict == "replicated"]
    others = [g for g in contest.outside() if not g.is_substitute] if controlled else []
    outside = {g: contest.lead(reading, [g], contest.method, deciding.rival) for g in others}

    beside = []
    for name, (duel, *_) in controls.items():
        measured = f"{duel.verdict}: {duel.lead} against {contest.word(duel.rival)}"
        beside.append(Check(f"control: {contest.word(name)}", name in passing, measured, ()))
    for group, lead in outside.items():
        subject = f"outside the scope, against {contest.word(deciding.rival)}"
        beside.append(on(group, lead.clear, _in_full(lead), subject))
    for method, rival in contest.beside if controlled else ():
        for duel in duels(replace(contest, rivals=[rival]), reading, method):
            name = f"{contest.word(method)} against {contest.word(rival)} {duel.part}".strip()
            beside.append(Check(name, duel.lead.clear, _in_full(duel.lead), ()))
    finding = _finding(contest, deciding, outside, passing)
    drawn = {name: theirs for name, theirs in controls.items() if name not in _UNDRAWN}
    leads = _forest(contest, {contest.method: ours} | drawn)
    return Outcome(finding, checks, beside, deciding.verdict, deciding.lead, passing, leads)


def confirm(
    blind: Contest, reading: Reading, leads: pd.DataFrame
) -> tuple[str, list[Check], pd.DataFrame]:
    """The verdict on new images, in words; its checks; and the forest's `leads` with its rows."""
    found = duels(blind, reading, blind.method)
    checks = [replace(c, name=f"blind test: {c.name}") for d in found for c in _checks(blind, d)]
    row, series = "blind test, new images", blind.word(blind.method)
    rows = [(_section(blind, d), row, series, d.lead.lead, d.lead.low, d.lead.high) for d in found]
    both = pd.concat([leads, pd.DataFrame(rows, columns=leads.columns)])
    leads = pd.concat([both[both.section == name] for name in leads.section.unique()])
    first = found[0]
    told = f"{first.verdict}: {first.lead} against {blind.word(first.rival)}"
    return told, checks, leads.reset_index(drop=True)


def _section(contest: Contest, duel: Duel) -> str:
    return f"{duel.part}, against {contest.word(duel.rival)}".strip(", ")


def _in_full(lead: Lead) -> str:
    counts = f"ahead on {lead.wins} and behind on {lead.losses} of {lead.images}"
    return f"{lead}, mean {lead.mean:+z.1f}, {counts}"


def _checks(contest: Contest, duel: Duel) -> list[Check]:
    whole = pooled(TOGETHER, duel.by_group)
    subject = f"against {contest.word(duel.rival)} {duel.part}".strip()
    each = "; ".join(f"{contest.word(g.name)} {lead}" for g, lead in duel.by_group.items())
    no_loss = not any(lead.clear_loss for lead in duel.by_group.values())
    return [
        on(whole, duel.lead.clear, _in_full(duel.lead), f"a clear lead {subject}"),
        Check(f"no group with a clear loss {subject}", no_loss, each, ()),
    ]


def _finding(
    contest: Contest, duel: Duel, outside: Mapping[Group, Lead], passing: Sequence[str]
) -> str:
    """One effect, which is the lead that decides; and one limit."""
    method, rival, lead = contest.word(contest.method), contest.word(duel.rival), duel.lead
    verb = "leads" if lead.clear else "trails" if lead.clear_loss else "is not clearly apart from"
    given = f"given {contest.margin:g} point, " if contest.margin else ""
    part = f"{duel.part}, " if duel.part else ""
    effect = f"{part}{given}{method} {verb} {rival}: {lead} points of {contest.score.name}."

    def listed(leads: Iterable[tuple[Group, Lead]]) -> str:
        return " and ".join(f"{contest.word(g.name)} ({x.lead:+.1f})" for g, x in leads)

    wins = listed(pair for pair in duel.by_group.items() if pair[1].clear)
    losses = listed(pair for pair in duel.by_group.items() if pair[1].clear_loss)
    ranked = sorted(outside.items(), key=lambda pair: pair[1].lead)
    limits = []
    if lead.clear_loss:
        wins = wins or listed(pair for pair in ranked[-1:] if pair[1].clear)
        limits.append(f"it leads only on {wins}" if wins else "it leads on no group of images")
    elif losses and wins and not lead.clear:
        limits.append(f"it leads on {wins}, but trails on {losses}")
    elif losses:
        limits.append(f"it clearly trails on {losses}")
    elif worst := listed(pair for pair in ranked[:1] if pair[1].clear_loss):
        limits.append(f"outside the claim's scope it trails on {worst}")
    if passing:
        moral = ", so the paper's idea was not needed" if lead.clear else ""
        limits.append(f"{contest.word(passing[0])} passes this test{moral}")
    sentences = [effect, f"{'; '.join(limits)}."] if limits else [effect]
    return " ".join(sentence[0].upper() + sentence[1:] for sentence in sentences)


def _forest(contest: Contest, by_method: Mapping[str, Sequence[Duel]]) -> pd.DataFrame:
    """For each part, the leads of the method and of the controls over the rival that decides."""
    rows = []
    for part in contest.parts:
        rival = next(duel.rival for duel in by_method[contest.method] if duel.part == part)
        for method, found in by_method.items():
            duel = next(each for each in found if (each.part, each.rival) == (part, rival))
            leads = {contest.word(g.name): lead for g, lead in duel.by_group.items()}
            for row, x in (leads | {TOGETHER: duel.lead}).items() if method != rival else ():
                labels = _section(contest, duel), row, contest.word(method)
                rows.append((*labels, x.lead, x.low, x.high))
    return pd.DataFrame(rows, columns=["section", "row", "series", "lead", "low", "high"])
