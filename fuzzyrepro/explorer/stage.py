"""What is always on show: the image, the histogram, the result, and the threshold's controls."""

from typing import Any

import ipywidgets as w
import numpy as np

from fuzzyrepro.core.result import Result
from fuzzyrepro.explorer import chart, raster
from fuzzyrepro.explorer.controls import (
    Request,
    caption,
    choose,
    plain,
    reveal,
    row,
    short,
    slide,
    span,
    styled,
    watch,
)
from fuzzyrepro.explorer.insides import position
from fuzzyrepro.explorer.state import Outcome, State
from fuzzyrepro.registry import METHODS

_SCORES = {
    "f_measure": ("F", ".1f", "F-measure, in percent"),
    "eta": ("η", ".1f", "percentage of pixels that agree"),
    "psnr": ("PSNR", ".1f", "in decibels"),
    "drd": ("DRD", ".1f", "distance-reciprocal distortion; lower is better"),
    "iou": ("IoU", ".3f", "intersection over union"),
}
_ERROR_KEYS = span("false", "taken for an object", "fr-key false") + span(
    "missed", "an object that was not found", "fr-key missed"
)


class Frame:
    """A title over a picture or a chart. Its size is fixed, so a redraw moves nothing."""

    def __init__(self, *footer: Any) -> None:
        self.title, self.chart = styled(w.HTML(), "title"), styled(w.HTML(), "plot")
        self.picture = styled(w.Image(layout={"display": "none"}), "picture")
        self.widget = styled(w.VBox([self.title, self.picture, self.chart, *footer]), "frame")

    def show(self, title: str, content: bytes | str) -> None:
        """`title` is HTML; `content` is a PNG, or a chart's HTML."""
        self.title.value = title
        (self.picture if isinstance(content, bytes) else self.chart).value = content
        reveal(self.picture, isinstance(content, bytes))
        reveal(self.chart, isinstance(content, str))


class Stage:
    def __init__(self, request: Request) -> None:
        self._shown: np.ndarray | None = None
        self._values = np.zeros(1)
        self.slider = styled(w.IntSlider(readout=False, tooltip="Move the threshold"), "slider")
        watch(self.slider, request, lambda state, k: state.with_threshold(self._values[k].item()))
        self.number = styled(w.FloatText(), "box", "number")
        watch(self.number, request, lambda state, level: state.with_threshold(plain(level)))
        self.optimum = styled(watch(w.Dropdown(), request, State.with_threshold), "optimum")
        self.errors = w.Checkbox(True, description="errors", indent=False)
        watch(self.errors, request, lambda state, _: state)
        self.label, self.share = styled(w.HTML(), "foot", "label"), styled(w.HTML(), "foot")
        self.scores = styled(w.HTML(), "scores")
        self.image, self.result = Frame(self.label), Frame(self.share)
        self.histogram = Frame(self.slider)
        frames = self.image.widget, self.histogram.widget, styled(self.result.widget, "result")
        bar = row(caption("threshold"), self.number, self.optimum, self.scores, self.errors)
        self.widget = w.VBox([styled(w.Box(frames), "frames", "stage"), styled(bar, "bar")])

    def overlay(self, outcome: Outcome) -> np.ndarray | None:
        """The truth, if errors are to be coloured."""
        return outcome.truth if self.errors.value else None

    def show(self, outcome: Outcome) -> None:
        result, source, truth = outcome.result, outcome.state.source, self.overlay(outcome)
        title = method_title(outcome.state.method) + span(headline(result), kind="fr-threshold")
        self.result.show(title, raster.binary(result, truth))
        share = np.count_nonzero(result.binary) / result.binary.size
        self.share.value = span(f"{share:.1%} objects") + _ERROR_KEYS * (truth is not None)
        self.histogram.show(span("Histogram and criterion"), chart.criterion(outcome))
        if outcome.image is not self._shown:
            height, width = outcome.image.shape
            title = span("Damaged" if outcome.state.steps() else "Image")
            title += span(f"{width}×{height}, {outcome.image.dtype}", kind="fr-aside")
            self.image.show(title, raster.grey(outcome.image, *source.black_and_white))
            self.label.value, self._shown = span(source.label), outcome.image
        self.scores.value = _scores(outcome)
        reveal(self.errors, outcome.truth is not None)
        self._show_threshold(outcome)

    def _show_threshold(self, outcome: Outcome) -> None:
        levels, level = outcome.found.histogram, outcome.level
        self._values = levels.grid.values[levels.bulk]
        slide(self.slider, position(self._values, level), len(self._values))
        self.number.value = short(level)
        optima = outcome.found.optima[: chart.MOST_OPTIMA].tolist()
        options = [
            (f"{f'optimum {rank}' if rank > 1 else 'best'}: {optimum:.8g}", optimum)
            for rank, optimum in enumerate(optima, 1)
        ]
        choose(self.optimum, options + [("by hand", level)] * (level not in optima), level)


def method_title(method: str) -> str:
    source = METHODS[method].source
    return span(f"{method} (ours)" if "kit's own" in source else method, source)


def headline(result: Result) -> str:
    return "local" if np.ndim(result.threshold) else f"t = {result.threshold:.8g}"


def _scores(outcome: Outcome) -> str:
    if outcome.scores is None or outcome.state.truth is None:
        return span("Upload a truth to see scores and errors.", kind="fr-aside")
    against = f"truth: {outcome.state.truth.label}"
    return "".join(
        f"<p>{span(name, f'{tip}; {against}')}<b>{outcome.scores[key]:{form}}</b></p>"
        for key, (name, form, tip) in _SCORES.items()
    )
