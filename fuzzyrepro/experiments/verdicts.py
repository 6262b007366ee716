"""Judging a paper's claims: data/claims/ states them, and the paper's `claims.py` tests them."""

from importlib import import_module
from types import ModuleType

from fuzzyrepro.core.errors import unknown
from fuzzyrepro.evidence.checks import Outcome, Untestable
from fuzzyrepro.evidence.claims import Finding, read_claims
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers import PAPERS


def module_of(paper: str, name: str) -> ModuleType:
    """One of the files in a paper's folder."""
    if paper not in PAPERS:
        raise unknown("paper", paper, PAPERS)
    return import_module(f"fuzzyrepro.papers.{paper}.{name}")


def judge(paper: str, reading: Reading | None = None) -> list[Finding]:
    """Apply the rule of each of a paper's claims, by default under our own reading."""
    rules, findings = module_of(paper, "claims").RULES, []
    reading = reading or module_of(paper, "readings").OURS
    for key, claim in read_claims(paper).items():
        try:
            outcome = rules[key](reading)
        except Untestable as obstacle:
            outcome = Outcome(f"{obstacle}.", ())
        findings.append(Finding(key, paper, **claim, **vars(outcome)))
    return findings
