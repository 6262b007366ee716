"""The viewer's panels for a result, for two methods side by side, and for all methods."""

import math
import warnings
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.result import Result
from fuzzyrepro.explorer.outcome import StateOutcome, values_used
from fuzzyrepro.explorer.raster import PanelLayer
from fuzzyrepro.explorer.state import State
from fuzzyrepro.explorer.viewer import Panel
from fuzzyrepro.registry import METHODS
from fuzzyrepro.views.style import BLACK, BLUE, GREEN, ORANGE, PURPLE, RED, SKY

MAGENTA, YELLOW = "#FF2FD0", "#F0E442"  # both stand out on any grey
WHITE = "#FFFFFF"
CLASS_COLOURS = BLUE, ORANGE, GREEN, MAGENTA, YELLOW, SKY, RED, PURPLE


def headline(state: State, result: Result) -> str:
    if np.ndim(result.threshold):
        return "local"
    text = f"t = {result.threshold:.8g}"
    if state.counts_from_one(result):
        text += f" (the paper's {math.floor(result.threshold) + 1})"
    return text


def outcome_headline(outcome: StateOutcome) -> str:
    if outcome.parts:
        return "t = " + ", ".join(f"{level:.6g}" for level in outcome.parts.thresholds)
    return _two_class_headline(outcome)


def _two_class_headline(outcome: StateOutcome) -> str:
    text = headline(outcome.state, outcome.result)
    return f"{text}, by hand" if outcome.moved else text


def greys(outcome: StateOutcome, image: np.ndarray | None = None) -> PanelLayer:
    """The image, or one with its levels, under the display contrast."""
    black, white = outcome.state.black_and_white
    return PanelLayer(outcome.image if image is None else image, low=black, high=white)


def result_panels(outcome: StateOutcome) -> list[Panel]:
    """The image, and the result beside it."""
    state, (height, width) = outcome.state, outcome.image.shape
    image = Panel(state.label, [greys(outcome)], f"{width}×{height}, {outcome.image.dtype}")
    if outcome.parts:
        return [image, class_panel(outcome, outcome.parts)]
    result = _binary_panel(outcome, state.method, outcome.result.binary)
    return [image, replace(result, aside=outcome_headline(outcome))]


def saved_panel(outcome: StateOutcome) -> Panel:
    """What a saved file will hold, however the other tabs draw the result."""
    plain = replace(outcome, state=replace(outcome.state, paint="binary", errors=False))
    return replace(result_panels(plain)[1], title=f"{outcome.state.method}, as it is saved")


def class_panel(outcome: StateOutcome, parts: Classes) -> Panel:
    """Three classes or more. Over the image, the one furthest from the objects is left bare."""
    state, labels, last = outcome.state, parts.labels, len(parts.thresholds)
    panel = replace(_titled(state.method), aside=outcome_headline(outcome))
    if state.paint == "binary":
        keys = {"class 0": BLACK, f"class {last}": WHITE}
        return replace(panel, layers=[PanelLayer(labels, high=last)], keys=keys)
    painted = range(1, last + 1) if outcome.side == "bright" else range(last)
    paint: Any = state.paint
    counted = parts.histogram.place(np.ones(parts.histogram.pixels.shape, bool), False)
    layers = [PanelLayer(counted & (labels == k), paint, CLASS_COLOURS[k]) for k in painted]
    keys = {f"class {k}": CLASS_COLOURS[k] for k in painted}
    return replace(panel, layers=[greys(outcome), *layers], keys=keys)


def _titled(method: str) -> Panel:
    source = METHODS[method].source
    return Panel(f"{method} (ours)" if "kit's own" in source else method, tip=f"{method}: {source}")


def _binary_panel(outcome: StateOutcome, method: str, binary: np.ndarray) -> Panel:
    """A binary, alone or laid over the image. A truth adds the errors.

    Objects are white, as in a saved file. Were dark objects drawn black, the picture would look
    the same whichever side was taken for the objects.
    """
    paint, truth = outcome.state.paint, outcome.truth if outcome.state.errors else None
    objects = f"{outcome.side} objects"
    layers, keys = [greys(outcome)], {objects: MAGENTA}
    if paint == "binary":
        layers, keys = [PanelLayer(binary)], {objects: WHITE}
    elif paint == "fill":
        layers.append(PanelLayer(binary if truth is None else binary & truth, "fill", MAGENTA))
    if paint == "outline":
        if truth is not None:
            layers.append(PanelLayer(truth, "outline", SKY))
            keys["truth"] = SKY
        layers += [PanelLayer(binary, "tint", MAGENTA), PanelLayer(binary, "outline", MAGENTA)]
    elif truth is not None:
        over: Any = "solid" if paint == "binary" else "fill"
        layers.append(PanelLayer(binary, over, ORANGE, without=truth))
        layers.append(PanelLayer(truth, over, SKY, without=binary))
        keys |= {"false": ORANGE, "missed": SKY}
    return replace(_titled(method), layers=layers, keys=keys)


@dataclass(frozen=True, eq=False)
class Answer:
    """What is kept of a method's result. A whole one for each method would fill the memory."""

    binary: np.ndarray | None  # None if the method failed
    text: str  # its threshold and F-measure, or why it failed
    used: dict[str, Any] = field(default_factory=dict)  # its parameters


class Rivals:
    """The other methods' answers. Each is worked out when it is needed, and kept while it holds."""

    def __init__(self) -> None:
        self._question: tuple[Any, ...] = ()
        self._answers: dict[str, tuple[Any, Answer]] = {}

    def update(self, outcome: StateOutcome) -> None:
        """Forget the answers to another question."""
        if outcome.question != self._question:
            self._question, self._answers = outcome.question, {}
        self._outcome = outcome  # it keeps the arrays alive, and so their ids apart

    def answer(self, method: str) -> Answer:
        outcome = self._outcome
        if not self._is_ready(method):
            with warnings.catch_warnings(action="ignore"):
                row = outcome.run(outcome.method(method))
            if "error" in row:
                answer = Answer(None, row["error"])
            else:
                found = row["result"]
                text = _scored(headline(outcome.state, found), row)
                answer = Answer(found.binary, text, values_used(found))
            self._answers[method] = outcome.state.call(method), answer
        return self._answers[method][1]

    def side_by_side(self) -> list[Panel]:
        """The method on show, its rival, and the pixels on which they differ."""
        outcome, state = self._outcome, self._outcome.state
        mine = outcome.result.binary
        text = _two_class_headline(outcome)
        first = _binary_panel(outcome, state.method, mine)
        first = replace(first, aside=text if state.dragging else _scored(text, outcome.scores))
        if not state.rival:
            return [first]
        if (theirs := self.answer(state.rival).binary) is None:
            return [first, self._tile(state.rival)]
        differing = np.count_nonzero(mine != theirs)
        share = differing / np.count_nonzero(outcome.found.valid)
        black, white = state.black_and_white
        difference = Panel(
            "Difference",
            [
                PanelLayer(
                    outcome.image, low=2 * black - white, high=1.1 * white - 0.1 * black
                ),  # pale
                PanelLayer(mine, "solid", MAGENTA, without=theirs),
                PanelLayer(theirs, "solid", GREEN, without=mine),
            ],
            f"{differing:,} pixels, {share:.2%}",
            {"only the first": MAGENTA, "only the second": GREEN},
        )
        return [first, self._tile(state.rival), difference]

    def sheet(self) -> list[Panel]:
        """A tile for every method, with the parameters last set for it."""
        return [
            self._tile_of_sheet(method)
            if self._is_ready(method)
            else replace(_titled(method), make=partial(self._tile_of_sheet, method))
            for method in METHODS
        ]

    def caption(self, method: str) -> str:
        """A method's answer, after the parameters that were set, which a sheet has no row for."""
        settings = self._outcome.state.parameters(method)
        named = [f"{name} = {value}" for name, value in settings.items()]
        return ", ".join([*named, self.answer(method).text])

    def _tile_of_sheet(self, method: str) -> Panel:
        tile = self._tile(method)
        return tile if tile.failure else replace(tile, aside=self.caption(method))

    def _is_ready(self, method: str) -> bool:
        kept = self._answers.get(method)
        return kept is not None and kept[0] == self._outcome.state.call(method)

    def _tile(self, method: str) -> Panel:
        answer = self.answer(method)
        if answer.binary is None:
            return replace(_titled(method), aside="failed", failure=answer.text)
        tile = _binary_panel(self._outcome, method, answer.binary)
        return replace(tile, aside=answer.text, current=method == self._outcome.state.method)


def _scored(text: str, scores: dict[str, float] | None) -> str:
    return f"{text}, F = {scores['f_measure']:.1f}" if scores and "f_measure" in scores else text
