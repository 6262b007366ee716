"""The kinds of check from which rules are made; docs/claims.md defines their terms."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fuzzyrepro.evidence.groups import Group, origins
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.evidence.trials import Reading, f_by_threshold

APPROPRIATE = 5  # a threshold is appropriate within this many points of the best one's F-measure


@dataclass(frozen=True)
class Check:
    name: str
    holds: bool
    measured: str
    data: Sequence[str]


Checks = Iterable[Check]


@dataclass(frozen=True)
class Outcome:
    """What a rule found.

    Attributes
    ----------
    finding
        A sentence or two, with one effect and one limit.
    checks
        The checks that make the verdict.
    beside
        Stress tests, controls and other readings: shown beside the verdict, and not part of it.
    decided, lead
        The verdict and the lead that decides it, if they come from the test of a lead.
    controls
        The controls that also earn "replicated".
    leads
        What a forest plot shows: the columns section, row, series, lead, low and high.
    """

    finding: str
    checks: Sequence[Check]
    beside: Sequence[Check] = ()
    decided: str = ""
    lead: Lead | None = None
    controls: Sequence[str] = ()
    leads: pd.DataFrame | None = None


class Untestable(Exception):
    """A rule lacks what it needs."""


def lacking(what: str) -> Callable[[Reading], Outcome]:
    """The rule of a claim that cannot be tested."""

    def rule(_: Reading) -> Outcome:
        raise Untestable(what)

    return rule


def on(group: Group, holds: Any, measured: str, subject: str = "") -> Check:
    name = f"{subject}, {group.name}" if subject else group.name
    return Check(name, bool(holds), measured, origins(group.samples))


def nearly_all(group: Group, passed: ArrayLike, subject: str = "", detail: str = "") -> Check:
    return on(group, np.mean(passed) >= 0.9, counted(passed) + detail, subject)  # type: ignore[arg-type]


def counted(passed: ArrayLike) -> str:
    return f"{np.count_nonzero(passed)} of {np.size(passed)}"


def lead(reading: Reading, group: Group, score: str, method: str, rival: str) -> Lead:
    """The method's lead over a rival on one group."""
    return Lead.of(*(reading.trials(group, name)[score] for name in (method, rival)))


def appropriate(reading: Reading, group: Group, method: str, best: int | None = None) -> list[bool]:
    """For each image, whether any of the `best` optima (by default, of all) is appropriate."""
    curves = map(f_by_threshold, group.samples)
    each = zip(curves, reading.trials(group, method).optima, strict=True)
    return [f[optima[:best]].max() >= f.max() - APPROPRIATE for f, optima in each]
