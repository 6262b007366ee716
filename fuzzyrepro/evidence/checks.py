"""The kinds of check from which rules are made; docs/claims.md defines their terms."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.evidence.groups import Group, origins
from fuzzyrepro.evidence.statistics import interval
from fuzzyrepro.evidence.trials import Reading, f_by_threshold

_SYMBOLS = {"eta": "η", "f_measure": "F"}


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
        One plain sentence, with computed numbers.
    checks
        The checks that make the verdict.
    beside
        Stress tests, controls and other readings: shown beside the verdict, and not part of it.
    """

    finding: str
    checks: Sequence[Check]
    beside: Sequence[Check] = ()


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


@dataclass(frozen=True)
class Lead:
    """How far one method's scores lie above another's, image by image."""

    mean: float
    low: float  # with `high`, the 95% interval of the mean
    high: float
    wins: int
    losses: int
    images: int

    @staticmethod
    def of(ours: ArrayLike, theirs: ArrayLike) -> "Lead":
        gaps = np.subtract(np.asarray(ours, float), np.asarray(theirs, float))
        return Lead(*interval(gaps), int(np.sum(gaps > 0)), int(np.sum(gaps < 0)), gaps.size)

    @property
    def clear(self) -> bool:
        return self.low > 0

    def __str__(self) -> str:
        spread = f"{self.mean:+.1f} [{self.low:+.1f}, {self.high:+.1f}]"
        return f"{spread}, ahead on {self.wins} and behind on {self.losses} of {self.images}"


def lead(
    reading: Reading, group: Group, score: str, method: str, rival: str, **parameters: Any
) -> Lead:
    """The lead of the method, with those parameters, over a rival with its own defaults."""
    ours = reading.trials(group, method, **parameters)[score]
    return Lead.of(ours, reading.trials(group, rival)[score])


def beats(
    reading: Reading, group: Group, score: str, method: str, *rivals: str, **parameters: Any
) -> Check:
    """Whether the method, with those parameters, has a clear lead over every rival."""
    leads = {name: lead(reading, group, score, method, name, **parameters) for name in rivals}
    mean = reading.trials(group, method, **parameters)[score].mean()
    told = "; ".join(f"against {name} {each}" for name, each in leads.items())
    holds = all(each.clear for each in leads.values())
    return on(group, holds, f"{_SYMBOLS[score]} {mean:.1f}; {told}")


def appropriate(reading: Reading, group: Group, method: str, best: int | None = None) -> list[bool]:
    """For each image, whether any of the `best` optima (by default, of all) is appropriate."""
    curves = map(f_by_threshold, group.samples)
    each = zip(curves, reading.trials(group, method).optima, strict=True)
    return [f[optima[:best]].max() >= f.max() - 5 for f, optima in each]
