"""A paper's claim, and the verdict that its checks add up to."""

import tomllib
from dataclasses import dataclass
from typing import Any

import pandas as pd

from fuzzyrepro.evidence.checks import Check
from fuzzyrepro.resources import DATA

VERDICTS = ("replicated", "partly", "not replicated", "not testable")


@dataclass(frozen=True)
class Finding:
    """A claim of data/claims/, with the outcome of its rule."""

    id: str
    paper: str
    place: str
    claim: str
    rule: str
    checks: tuple[Check, ...] = ()
    obstacle: str = ""

    @property
    def verdict(self) -> str:
        held = [check.holds for check in self.checks]
        if not held:
            return "not testable"
        return "replicated" if all(held) else "partly" if any(held) else "not replicated"

    @property
    def tally(self) -> str:
        held = sum(check.holds for check in self.checks)
        return f"{held} of {len(self.checks)} checks hold" if self.checks else self.obstacle

    @property
    def evidence(self) -> str:
        sentences = [self.tally]
        for word, holds in ("Holds", True), ("Fails", False):
            if listed := [f"{c.name} ({c.measured})" for c in self.checks if c.holds == holds]:
                sentences.append(f"{word}: {'; '.join(listed)}")
        return ". ".join(sentences) + "."

    @property
    def data(self) -> str:
        origins = dict.fromkeys(origin for check in self.checks for origin in check.data)
        return "; ".join(origins) or "none"


def read_claims(paper: str) -> dict[str, dict[str, Any]]:
    """A paper's claims in words, by id."""
    return tomllib.loads((DATA / "claims" / f"{paper}.toml").read_text("utf-8"))


def as_table(findings: list[Finding]) -> pd.DataFrame:
    """The rows of claims.csv."""
    columns = ["id", "paper", "place", "claim", "rule", "verdict", "tally", "evidence", "data"]
    return pd.DataFrame([[getattr(f, name) for name in columns] for f in findings], columns=columns)
