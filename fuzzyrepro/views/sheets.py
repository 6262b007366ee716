"""Whole figures, of several panels."""

from __future__ import annotations

import matplotlib as mpl
from matplotlib.figure import Figure

from fuzzyrepro.core.result import Result
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import STYLE, panels, png


@mpl.rc_context(STYLE)
def summary(result: Result, title: str = "image") -> Figure:
    """The image, the histogram with the criterion, and the binary."""
    if result.image.ndim != 2 or not result.image.size:  # a stack, or a histogram alone
        figure, ax = panels(aspect=0.7)
        curves.histogram(result, ax, pictures.headline(result))
        return figure
    figure, (left, middle, right) = panels(1, 3, aspect=0.85)
    pictures.image(result.image, left, title)
    curves.histogram(result, middle)
    pictures.binary(result, right)
    return figure


def result_png(result: Result) -> bytes:
    with mpl.rc_context(STYLE):
        return png(summary(result))
