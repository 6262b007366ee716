"""Whole figures, of several panels."""

import warnings
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fuzzyrepro.methods.result import Result
from fuzzyrepro.study.contenders import contenders
from fuzzyrepro.study.scores import score
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import COLUMN, STYLE, panels, png


@mpl.rc_context(STYLE)
def summary(result: Result, title: str = "image") -> Figure:
    """The image, the histogram with the criterion, and the binary."""
    if result.image.ndim != 2 or not result.image.size:  # a stack, or a histogram alone
        figure, ax = panels(width=COLUMN, aspect=0.7)
        curves.histogram(result, ax, pictures.headline(result))
        return figure
    figure, (left, middle, right) = panels(1, 3, aspect=0.85)
    pictures.image(result.image, left, title)
    curves.histogram(result, middle)
    pictures.binary(result, right)
    return figure


@mpl.rc_context(STYLE)
def montage(
    image: ArrayLike,
    methods: Any = None,
    truth: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    title: str = "image",
) -> Figure:
    """The image beside each method's binary; with a truth, beside its errors and F-measure.

    `methods` takes every form that `compare` takes.
    """
    entrants = contenders(methods)
    columns, shape = min(len(entrants) + 1, 6), np.shape(image)
    aspect = np.clip(shape[0] / shape[-1], 0.4, 1.5) + 0.04 * columns
    figure, axes = panels(len(entrants) // columns + 1, columns, aspect=aspect, squeeze=False)
    pictures.image(image, axes.flat[0], title)
    for ax in axes.flat[len(entrants) + 1 :]:
        ax.set_axis_off()
    for entrant, ax in zip(entrants, axes.flat[1:], strict=False):
        try:
            with warnings.catch_warnings(action="ignore"):
                found = entrant.run(image, foreground)
        except ValueError:
            ax.set_title(f"{entrant.label}\nfailed")
            ax.set_axis_off()
            continue
        label = f"{entrant.label}\n{pictures.where(found.threshold)}"
        if truth is None:
            pictures.two_tone(found.binary, foreground == "bright", ax, label)
        else:
            label += f", F = {score(found.binary, truth)['f_measure']:.0f}"
            pictures.errors(found.binary, truth, ax, label)
    return figure


def result_png(result: Result) -> bytes:
    with mpl.rc_context(STYLE):
        return png(summary(result))
