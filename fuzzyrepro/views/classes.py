"""The picture of a split into several classes."""

from __future__ import annotations

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import BLACK, STYLE, panels, png


def _colours(parts: Classes) -> np.ndarray:
    return mpl.colormaps["viridis"](np.linspace(0, 1, len(parts.thresholds) + 1))[:, :3]


def label_image(parts: Classes, ax: Axes, title: str) -> Axes:
    """The classes in colour, from dark violet for the darkest to yellow for the brightest."""
    last = len(parts.thresholds)
    return pictures.show(parts.labels, ax, title, cmap="viridis", vmin=0, vmax=last)


def split_histogram(parts: Classes, ax: Axes) -> Axes:
    """The histogram with the thresholds, under a band in each class's colour."""
    curves.bars(parts.histogram, ax)
    low, high = ax.get_xlim()
    edges = [low, *parts.thresholds, high]
    for left, right, colour in zip(edges, edges[1:], _colours(parts), strict=False):
        ax.axvspan(left, right, 0.95, 1, color=colour, linewidth=0)
    for threshold in parts.thresholds:
        ax.axvline(threshold, color=BLACK, linewidth=0.8, marker="")
    ax.set(xlim=(low, high), ylim=(0, 1.08 * ax.get_ylim()[1]))
    return ax


@mpl.rc_context(STYLE)
def classes_summary(parts: Classes, title: str = "image") -> Figure:
    """The image, its histogram and its classes; for a stack, the histogram alone."""
    if parts.image.ndim != 2:
        figure, ax = panels(aspect=0.7)
        split_histogram(parts, ax)
        return figure
    figure, (left, middle, right) = panels(1, 3, aspect=0.85)
    pictures.image(parts.image, left, title)
    split_histogram(parts, middle)
    label_image(parts, right, f"{len(parts.thresholds) + 1} classes by {parts.method}")
    return figure


@mpl.rc_context(STYLE)
def classes_png(parts: Classes) -> bytes:
    return png(classes_summary(parts))
