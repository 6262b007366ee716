"""The strip below the pictures: the histogram, the threshold's controls, and the scores."""

from dataclasses import replace
from typing import Any

import ipywidgets as w
import numpy as np

from fuzzyrepro.explorer import chart
from fuzzyrepro.explorer.controls import (
    Request,
    caption,
    choice,
    choose,
    plain,
    row,
    short,
    slide,
    span,
    styled,
    watch,
)
from fuzzyrepro.explorer.insides import position
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.explorer.state import State

_SCORES = {
    "f_measure": ("F", ".1f", "F-measure, in percent"),
    "eta": ("η", ".1f", "percentage of pixels that agree"),
    "psnr": ("PSNR", ".1f", "in decibels"),
    "drd": ("DRD", ".1f", "distance-reciprocal distortion; lower is better"),
    "iou": ("IoU", ".3f", "intersection over union"),
}
_SCORED_AT_ONCE = 2**20  # pixels; the scores of more would hold up a drag
_OWN = "own"  # the entry of the list of optima that hands the threshold back to the method


class HistogramStrip:
    def __init__(self, request: Request, message: Any) -> None:
        self._values = np.zeros(1)
        self.chart, self.scores = styled(w.HTML(), "plot"), styled(w.HTML(), "scores")
        self.slider = styled(w.IntSlider(readout=False, tooltip="Move the threshold"), "slider")
        self.number = styled(w.FloatText(), "box", "number")
        self.optimum = styled(w.Dropdown(), "optimum")
        self.logarithmic = styled(w.Checkbox(description="log counts", indent=False), "log")
        watch(self.slider, request, self._slid)
        watch(self.number, request, lambda state, level: state.with_threshold(plain(level)))
        watch(self.optimum, request, _with_optimum)
        choice(self.logarithmic, request, "logarithmic")
        left = styled(w.VBox([self.chart, self.slider, self.logarithmic]), "histogram")
        right = w.VBox([row(caption("threshold"), self.number, self.optimum), self.scores, message])
        self.widget = styled(w.HBox([left, styled(right, "numbers")]), "strip")

    def show(self, outcome: StateOutcome) -> None:
        levels, level = outcome.found.histogram, outcome.level
        self.chart.value = chart.criterion(outcome)
        self.logarithmic.value = outcome.state.logarithmic
        self._values = levels.grid.values[levels.bulk]
        slide(self.slider, position(self._values, level), len(self._values))
        self.number.value = short(level)
        best, *others = outcome.found.optima[: chart.MOST_OPTIMA].tolist()
        options: list[tuple[str, Any]] = [(f"best: {best:.8g}", _OWN)]
        options += [(f"optimum {rank}: {each:.8g}", each) for rank, each in enumerate(others, 2)]
        if outcome.moved and level not in others:
            options.append(("by hand", level))
        if (dropped := outcome.state.dropped) is not None:
            options.append((f"earlier, by hand: {dropped:.8g}", dropped))
        choose(self.optimum, options, level if outcome.moved else _OWN)
        for widget in self.slider, self.number, self.optimum:
            widget.disabled = bool(outcome.parts)
        for name, holds in ("fr-several", outcome.parts), ("fr-stale", outcome.state.dragging):
            (self.widget.add_class if holds else self.widget.remove_class)(name)
        if not outcome.state.dragging:
            self.scores.value = "".join(
                f"<p>{span(name, tip)}<b>{value}</b></p>" for name, tip, value in _figures(outcome)
            )

    def _slid(self, state: State, stop: int) -> State:
        slow = state.truth is not None and state.source.image.size > _SCORED_AT_ONCE
        return replace(state.with_threshold(self._values[stop].item()), dragging=slow)


def _with_optimum(state: State, level: Any) -> State:
    return state.with_threshold(None if level == _OWN else level)


def _figures(outcome: StateOutcome) -> list[tuple[str, str, str]]:
    """A name, a tooltip and a value for each of the figures below the threshold."""
    if outcome.parts:
        levels = outcome.parts.histogram
        labels = np.searchsorted(outcome.parts.thresholds, levels.grid.values)
        shares = np.bincount(labels, levels.counts) / levels.counts.sum()
        return [(f"class {k}", "its share", f"{share:.0%}") for k, share in enumerate(shares)]
    share = outcome.result.foreground_share
    figures = [("objects", "their share of the pixels that count", f"{share:.1%}")]
    if outcome.scores and outcome.state.truth:
        figures += [
            (name, f"{tip}; truth: {outcome.state.truth.label}", f"{outcome.scores[key]:{form}}")
            for key, (name, form, tip) in _SCORES.items()
        ]
    return figures
