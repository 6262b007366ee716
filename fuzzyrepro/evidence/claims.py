"""A paper's claims: data/claims/ states them, and the paper's `claims.py` tests them."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import chain
from types import ModuleType
from typing import Any

import pandas as pd

from fuzzyrepro.core.errors import unknown
from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.checks import Check, Outcome, Untestable
from fuzzyrepro.evidence.contest import Contest, confirm, decide
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.resources import DATA

# For each kind of claim, the verdict when all of its checks hold, when some do, and when none does.
# One counter-example refutes a mathematical statement, and one slip breaks a sum. An experiment on
# a method's quality is decided by the test in contest.py instead.
KINDS = {
    "experiment": ("replicated", "partly", "not replicated"),
    "description": ("holds", "holds in part", "does not hold"),
    "mathematics": ("holds", "refuted", "refuted"),
    "arithmetic": ("adds up", "does not add up", "does not add up"),
}
VERDICTS = (*dict.fromkeys(chain(*KINDS.values())), "inconclusive", "not testable")


@dataclass(frozen=True)
class Finding:
    """A claim of data/claims/, with the `Outcome` of its rule."""

    id: str
    paper: str
    place: str
    claim: str
    rule: str
    kind: str = "experiment"
    scope: str = ""  # the images or the terms for which the authors make the claim
    finding: str = ""
    checks: Sequence[Check] = ()
    beside: Sequence[Check] = ()
    central: bool = False
    decided: str = ""
    lead: Lead | None = None
    controls: Sequence[str] = ()
    leads: pd.DataFrame | None = field(default=None, compare=False)
    confirmation: str = ""  # the verdict and the lead on images that the rule had never met

    @property
    def verdict(self) -> str:
        held = [check.holds for check in self.checks]
        if not held:
            return "not testable"
        return self.decided or KINDS[self.kind][0 if all(held) else 1 if any(held) else 2]

    @property
    def tally(self) -> str:
        held = sum(check.holds for check in self.checks)
        return (
            f"{held} of {len(self.checks)} checks hold"
            if self.checks
            else self.finding.removesuffix(".")
        )

    @property
    def evidence(self) -> str:
        sentences = [self.tally]
        for word, holds in ("Holds", True), ("Fails", False):
            if listed := [f"{c.name} ({c.measured})" for c in self.checks if c.holds == holds]:
                sentences.append(f"{word}: {'; '.join(listed)}")
        if self.beside:
            listed = [f"{c.name} ({c.measured})" for c in self.beside]
            sentences.append(f"Beside the verdict: {'; '.join(listed)}")
        return ". ".join(sentences) + "."

    @property
    def data(self) -> str:
        every = [*self.checks, *self.beside]
        origins = dict.fromkeys(origin for check in every for origin in check.data)
        return "; ".join(origins) or "none"


def module_of(paper: str, name: str) -> ModuleType:
    """One of the files in a paper's folder."""
    papers = import_module("fuzzyrepro.papers").PAPERS
    if paper not in papers:
        raise unknown("paper", paper, papers)
    return import_module(f"fuzzyrepro.papers.{paper}.{name}")


def read_claims(paper: str) -> dict[str, dict[str, Any]]:
    """A paper's claims in words, by id."""
    return tomllib.loads((DATA / "claims" / f"{paper}.toml").read_text("utf-8"))


def judge(paper: str, reading: Reading | None = None) -> list[Finding]:
    """Apply the rule of each of a paper's claims.

    With a `reading`, only the experiments are judged, and nothing is measured beside them.
    """
    rules, is_ours, findings = module_of(paper, "claims"), reading is None, []
    reading = reading or module_of(paper, "readings").OURS
    for key, claim in read_claims(paper).items():
        if not is_ours and claim["kind"] != "experiment":
            continue
        lacks_images = False
        try:
            if key in rules.CONTESTS:
                contest = rules.CONTESTS[key](groups.SEEN)
                outcome = decide(contest, reading, controlled=is_ours)
                every = chain(*contest.parts.values(), contest.outside() if is_ours else ())
                lacks_images = any(group.is_substitute for group in every)
            else:
                outcome = rules.RULES[key](reading)
        except Untestable as obstacle:
            outcome = Outcome(f"{obstacle}.", ())
        found = _owning_up(Finding(key, paper, **claim, **vars(outcome)), lacks_images)
        if found.central and is_ours:
            found = _confirmed(found, rules.CONTESTS[key](groups.BLIND), reading)
        findings.append(found)
    return findings


def _confirmed(found: Finding, contest: Contest, reading: Reading) -> Finding:
    """A finding with the outcome of the same rule on new images, which never moves its verdict."""
    if any(group.is_substitute for group in chain(*contest.parts.values())):
        return replace(found, confirmation="not testable")
    assert found.leads is not None
    confirmation, checks, leads = confirm(contest, reading, found.leads)
    return replace(found, confirmation=confirmation, beside=[*found.beside, *checks], leads=leads)


def _owning_up(found: Finding, lacks_images: bool) -> Finding:
    """A finding that says so, if real images were missing."""
    data = "; ".join(origin for check in found.checks for origin in check.data)
    if not found.checks or not (lacks_images or "substitute" in data):
        return found
    others = [each for each in data.split("; ") if not each.startswith(("synthetic", "skimage"))]
    basis = "synthetic scenes alone"
    if others:
        basis = "fewer images than it should"
    elif "skimage" in data:
        basis = "synthetic scenes and scikit-image's samples alone"
    note = f"Real images were missing, so this verdict rests on {basis}."
    return replace(found, finding=f"{found.finding} {note}")


def as_table(findings: list[Finding]) -> pd.DataFrame:
    """The rows of claims.csv."""
    names = ["id", "paper", "place", "claim", "rule", "verdict", "tally", "evidence", "data"]
    names += ["kind", "scope", "finding", "central"]
    rows = []
    for f in findings:
        ends = [round(x, 6) for x in (f.lead.lead, f.lead.low, f.lead.high)] if f.lead else [""] * 3
        told = [getattr(f, name) for name in names]
        rows.append([*told, *ends, "; ".join(f.controls), f.confirmation])
    columns = [*names, "lead", "low", "high", "controls", "confirmation"]
    return pd.DataFrame(rows, columns=columns, dtype=object)
