"""A paper's claim, and the verdict that its checks add up to."""

import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import pandas as pd

from fuzzyrepro.evidence.checks import Check
from fuzzyrepro.resources import DATA

# For each kind of claim, the verdict when all of its checks hold, when some do, and when none does.
# One counter-example refutes a mathematical statement, and one slip breaks a sum.
KINDS = {
    "experiment": ("replicated", "partly", "not replicated"),
    "mathematics": ("holds", "refuted", "refuted"),
    "arithmetic": ("adds up", "does not add up", "does not add up"),
}
VERDICTS = (*dict.fromkeys(chain(*KINDS.values())), "not testable")


@dataclass(frozen=True)
class Finding:
    """A claim of data/claims/, with the outcome of its rule."""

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

    @property
    def verdict(self) -> str:
        held = [check.holds for check in self.checks]
        if not held:
            return "not testable"
        return KINDS[self.kind][0 if all(held) else 1 if any(held) else 2]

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


def read_claims(paper: str) -> dict[str, dict[str, Any]]:
    """A paper's claims in words, by id."""
    return tomllib.loads((DATA / "claims" / f"{paper}.toml").read_text("utf-8"))


def as_table(findings: list[Finding]) -> pd.DataFrame:
    """The rows of claims.csv."""
    columns = ["id", "paper", "place", "claim", "rule", "verdict", "tally", "evidence", "data"]
    columns += ["kind", "scope", "finding"]
    return pd.DataFrame([[getattr(f, name) for name in columns] for f in findings], columns=columns)
