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


class Untestable(Exception):
    """A rule lacks what it needs."""


def lacking(what: str) -> Callable[[Reading], Checks]:
    """The rule of a claim that cannot be tested."""

    def rule(_: Reading) -> Checks:
        raise Untestable(what)

    return rule


def on(group: Group, holds: Any, measured: str, subject: str = "") -> Check:
    name = f"{subject}, {group.name}" if subject else group.name
    return Check(name, bool(holds), measured, origins(group.samples))


def nearly_all(group: Group, passed: ArrayLike, subject: str = "", detail: str = "") -> Check:
    return on(group, np.mean(passed) >= 0.9, counted(passed) + detail, subject)  # type: ignore[arg-type]


def counted(passed: ArrayLike) -> str:
    return f"{np.count_nonzero(passed)} of {np.size(passed)}"


def beats(
    reading: Reading, group: Group, score: str, method: str, *rivals: str, **parameters: Any
) -> Check:
    """Whether the method, with those parameters, beats every rival with its own defaults."""
    ours = reading.trials(group, method, **parameters)[score]
    gaps = {rival: interval(ours - reading.trials(group, rival)[score]) for rival in rivals}
    told = (
        f"{m:+.2f} [{low:+.2f}, {high:+.2f}] on {name}" for name, (m, low, high) in gaps.items()
    )
    measured = f"{_SYMBOLS[score]} {ours.mean():.1f}: {', '.join(told)}"
    return on(group, all(low > 0 for _, low, _ in gaps.values()), measured)


def appropriate(reading: Reading, group: Group, method: str, best: int | None = None) -> list[bool]:
    """For each image, whether any of the `best` optima (by default, of all) is appropriate."""
    curves = map(f_by_threshold, group.samples)
    each = zip(curves, reading.trials(group, method).optima, strict=True)
    return [f[optima[:best]].max() >= f.max() - 5 for f, optima in each]
