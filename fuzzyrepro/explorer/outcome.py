"""What follows from a state: the result, the scores and the notes. It is immutable too."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyrepro.batch.rows import Plan, Row, rows_of
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.polarity import Polarity
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import counted_truth, rates, score
from fuzzyrepro.explorer.state import State
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images.jobs import Job
from fuzzyrepro.images.pages import Intake, polarity_of
from fuzzyrepro.images.truth import looks_inverted
from fuzzyrepro.registry import as_method


@dataclass(frozen=True, eq=False)
class StateOutcome:
    """A state, worked out."""

    state: State
    image: np.ndarray  # after the damage
    mask: np.ndarray | None  # True in the region of interest
    polarity: Polarity
    call: tuple[Any, ...]
    found: Result  # the method's own answer
    result: Result  # that, or the one for a threshold set by hand
    parts: Classes | None  # the answer for three classes or more
    truth: np.ndarray | None  # True on the objects, and masked on the pixels that do not count
    truth_notes: tuple[str, ...]

    @property
    def side(self) -> str:
        return self.polarity.side

    @property
    def level(self) -> float:
        """The threshold on the histogram: for a local method, its global one."""
        return own_level(self.found) if self.state.by_hand is None else self.state.by_hand

    @property
    def scale(self) -> tuple[float, float]:
        """A grey level, and the image's range, in the image's units."""
        grid = self.found.histogram.grid
        return grid.grey, len(grid.values) * grid.step

    @property
    def moved(self) -> bool:
        return self.state.by_hand is not None

    @property
    def question(self) -> tuple[Any, ...]:
        """What every method's answer depends on. It holds for as long as this outcome lives."""
        return self.side, id(self.image), id(self.mask), id(self.truth)

    @cached_property
    def scores(self) -> dict[str, float] | None:
        return None if self.parts or self.truth is None else score(self.result, self.truth)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*(self.parts or self.result).notes, *self.state.source.notes, *self.truth_notes]
        if not self.polarity.sure:
            notes.insert(0, self.polarity.note)
        if self.state.counts_from_one(self.found) and not self.parts:
            notes.append(
                f"Pal and Ghosh number the levels from 1, so t = {self.level:g} here is "
                f"{math.floor(self.level) + 1} in their tables"
            )
        if self.truth is not None and looks_inverted(self.found.binary, self.truth):
            hint = "nearly every pixel is wrong: switch the objects' polarity, or the truth's"
            notes.insert(0, hint)
        return tuple(notes)

    def method(self, name: str) -> LabelledMethod:
        return _method(self.state, name, self.side, self.mask)

    def run(self, method: LabelledMethod) -> Row:
        """Another method's answer to the same question. A failure is a row with an error."""
        plan = Plan([method], scoring=rates, keep=True)
        return rows_of(Job("", self.image, self.truth), plan, alone=True)[0]


def evaluate(state: State, last: StateOutcome | None = None) -> StateOutcome:
    """Work a state out, repeating nothing that `last` already holds."""

    def unchanged(*names: str) -> bool:
        return last is not None and all(getattr(last.state, n) == getattr(state, n) for n in names)

    source = state.source
    image = last.image if last and unchanged("source", "damage") else _damaged(state)
    mask = last.mask if last and unchanged("source", "region") else _mask(state)
    if last and unchanged("foreground") and source.continues(last.state.source):
        polarity = last.polarity
    elif state.foreground == "auto":
        # From the whole channel, so that no slice, region or damage can turn the side round.
        polarity = polarity_of(source.origin, Intake(channel=source.channel))
    else:
        polarity = Polarity(state.foreground, sure=True)
    side = polarity.side

    asked_before = last and last.image is image and last.mask is mask and last.side == side
    call = state.call(state.method)
    if last and asked_before and last.call == call:
        found = last.found
    else:
        with warnings.catch_warnings(action="ignore"):  # the result's notes say the same
            found = _method(state, state.method, side, mask).run(image, side)
    if last and last.found is found and unchanged("by_hand", "classes"):
        result, parts = last.result, last.parts
    else:
        result, parts = _moved(found, state.by_hand), _parts(state, image, side, mask)

    if last and asked_before and unchanged("foreground", "truth"):
        truth, notes = last.truth, last.truth_notes
    else:
        truth, notes = state.truth.of(source, state.foreground) if state.truth else (None, ())
        truth = None if truth is None else counted_truth(found, truth)
    return StateOutcome(state, image, mask, polarity, call, found, result, parts, truth, notes)


def own_level(found: Result) -> float:
    return found.optima[0].item() if np.ndim(found.threshold) else found.threshold


def values_used(found: Result) -> dict[str, Any]:
    """A result's parameters, with those whose default depends on the image."""
    used = {name: value for name, value in found.parameters.items() if value is not None}
    return {"bins": len(found.histogram.grid.values)} | used


def shift(found: Result, level: float) -> float:
    """How far a surface moves when its global threshold moves to `level`."""
    return float(level - own_level(found))


def _method(state: State, name: str, side: str, mask: np.ndarray | None) -> LabelledMethod:
    return as_method(name, foreground=side, mask=mask, **state.parameters(name))


def _parts(state: State, image: np.ndarray, side: str, mask: np.ndarray | None) -> Classes | None:
    if state.classes == 2:
        return None
    own = state.parameters_in_use()
    return multilevel.multilevel(image, state.method, state.classes, mask, foreground=side, **own)


def _damaged(state: State) -> np.ndarray:
    image = state.source.image
    with np.errstate(all="ignore"):
        for function, amount, keywords in state.steps():
            image = function(image, amount, **keywords)
    return image


def _mask(state: State) -> np.ndarray | None:
    if state.region is None:
        return None
    mask = np.zeros(state.source.image.shape, bool)
    mask[state.region.slices] = True
    return mask


def _moved(found: Result, level: float | None) -> Result:
    if level is None:
        return found
    limit = found.threshold + shift(found, level) if np.ndim(found.threshold) else level
    note = f"moved by hand from {own_level(found):.8g} to {level:.8g}"
    return replace(found.with_threshold(limit), notes=(note, *found.notes))
