"""The viewer's panels for a result, for two methods side by side, and for all methods."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.errors import one_line
from fuzzyrepro.explorer.raster import PanelLayer
from fuzzyrepro.explorer.state import StateOutcome
from fuzzyrepro.explorer.viewer import Panel
from fuzzyrepro.registry import METHODS
from fuzzyrepro.views.style import BLUE, GREEN, ORANGE, PURPLE, RED, SKY

MAGENTA, YELLOW = "#FF2FD0", "#F0E442"  # both stand out on any grey
CLASS_COLOURS = BLUE, ORANGE, GREEN, MAGENTA, YELLOW, SKY, RED, PURPLE


def headline(threshold: Any) -> str:
    return "local" if np.ndim(threshold) else f"t = {threshold:.8g}"


def outcome_headline(outcome: StateOutcome) -> str:
    if outcome.parts:
        return "t = " + ", ".join(f"{level:.6g}" for level in outcome.parts.thresholds)
    text = headline(outcome.result.threshold)
    return text if outcome.paper_level is None else f"{text} (the paper's {outcome.paper_level})"


def greys(outcome: StateOutcome, image: np.ndarray | None = None) -> PanelLayer:
    """The image, or one with its levels, under the display contrast."""
    black, white = outcome.state.black_and_white
    return PanelLayer(outcome.image if image is None else image, low=black, high=white)


def result_panels(outcome: StateOutcome) -> list[Panel]:
    """The image, and the result beside it."""
    state, (height, width) = outcome.state, outcome.image.shape
    title = state.source.label + ", damaged" * bool(state.steps())
    image = Panel(title, [greys(outcome)], f"{width}×{height}, {outcome.image.dtype}")
    if outcome.parts:
        return [image, class_panel(outcome, outcome.parts)]
    result = _binary_panel(outcome, state.method, outcome.result.binary)
    return [image, replace(result, aside=outcome_headline(outcome))]


def class_panel(outcome: StateOutcome, parts: Classes) -> Panel:
    """Three classes or more. Over the image, the one furthest from the objects is left bare."""
    state, labels, last = outcome.state, parts.labels, len(parts.thresholds)
    panel = replace(_titled(state.method), aside=outcome_headline(outcome))
    if state.paint == "binary":
        return replace(panel, layers=[PanelLayer(labels, high=last)])
    painted = range(1, last + 1) if outcome.side == "bright" else range(last)
    paint: Any = state.paint
    counted = parts.histogram.place(np.ones(parts.histogram.pixels.shape, bool), False)
    layers = [PanelLayer(counted & (labels == k), paint, CLASS_COLOURS[k]) for k in painted]
    keys = {f"class {k}": CLASS_COLOURS[k] for k in painted}
    return replace(panel, layers=[greys(outcome), *layers], keys=keys)


def _titled(method: str) -> Panel:
    source = METHODS[method].source
    return Panel(method + " (ours)" * ("kit's own" in source), tip=f"{method}: {source}")


def _binary_panel(outcome: StateOutcome, method: str, binary: np.ndarray) -> Panel:
    """A binary in two tones, as in the image, or laid over the image. A truth adds the errors."""
    paint, truth = outcome.state.paint, outcome.truth if outcome.state.errors else None
    layers, keys = [greys(outcome)], {}
    if paint == "binary":
        layers = [
            PanelLayer(binary) if outcome.side == "bright" else PanelLayer(binary, low=1, high=0)
        ]
    if paint == "outline":
        if truth is not None:
            layers.append(PanelLayer(truth, "outline", SKY))
            keys = {"objects": MAGENTA, "truth": SKY}
        layers.append(PanelLayer(binary, "outline", MAGENTA))
    elif truth is not None:
        over: Any = "solid" if paint == "binary" else "fill"
        if paint == "fill":
            layers.append(PanelLayer(binary & truth, "fill", MAGENTA))
            keys = {"right": MAGENTA}
        layers.append(PanelLayer(outcome.counted(binary), over, ORANGE, without=truth))
        layers.append(PanelLayer(truth, over, SKY, without=binary))
        keys |= {"false": ORANGE, "missed": SKY}
    elif paint == "fill":
        layers.append(PanelLayer(binary, "fill", MAGENTA))
    return replace(_titled(method), layers=layers, keys=keys)


@dataclass(frozen=True, eq=False)
class Answer:
    """What is kept of a method's result. A whole one for each method would fill the memory."""

    binary: np.ndarray | None  # None if the method failed
    text: str  # its threshold and F-measure, or why it failed


class Rivals:
    """The other methods' answers. Each is worked out when it is needed, and kept while it holds."""

    def __init__(self) -> None:
        self._question: tuple[Any, ...] = ()
        self._answers: dict[str, tuple[Any, Answer]] = {}

    def update(self, outcome: StateOutcome) -> None:
        """Forget the answers to another question."""
        arrays = outcome.image, outcome.mask, outcome.truth
        question = outcome.side, *map(id, arrays)
        if question != self._question:
            self._question, self._answers = question, {}
        self._outcome = outcome  # it keeps the arrays alive, and so their ids apart

    def answer(self, method: str) -> Answer:
        outcome = self._outcome
        if not self._is_ready(method):
            try:
                found = outcome.found if method == outcome.state.method else outcome.run(method)
                text = _scored(headline(found.threshold), outcome.score(found.binary))
                answer = Answer(found.binary, text)
            except Exception as error:  # one method's failure must not cost the others
                answer = Answer(None, one_line(error))
            self._answers[method] = outcome.state.call(method), answer
        return self._answers[method][1]

    def side_by_side(self) -> list[Panel]:
        """The method on show, its rival, and the pixels on which they differ."""
        outcome, state = self._outcome, self._outcome.state
        mine, theirs = outcome.result.binary, self.answer(state.rival).binary
        text = headline(outcome.result.threshold) + ", by hand" * outcome.moved
        first = _binary_panel(outcome, state.method, mine)
        first = replace(first, aside=text if state.dragging else _scored(text, outcome.scores))
        if theirs is None:
            return [first, self._tile(state.rival)]
        differing = np.count_nonzero(mine != theirs)
        share = differing / outcome.found.histogram.counts.sum()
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
            self._tile(method)
            if self._is_ready(method)
            else replace(_titled(method), make=partial(self._tile, method))
            for method in METHODS
        ]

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
    return f"{text}, F = {scores['f_measure']:.1f}" if scores else text
