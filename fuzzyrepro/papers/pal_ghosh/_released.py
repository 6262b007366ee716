"""What only the notebooks of earlier releases use. Users hold copies of those, which must run."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import reference
from fuzzyrepro.papers.pal_ghosh.figures import _with_numbers, numbered
from fuzzyrepro.papers.pal_ghosh.method import sweep
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, simple_shapes, worked_example
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import GREY, method_name, panels


def example_1_layout() -> pd.DataFrame:
    return worked_example()["layout"]


def relations_layout() -> pd.DataFrame:
    return simple_shapes()["layout"]


def both_curves(X: np.ndarray, w: float) -> Figure:
    """Each measure of a patch against the cross-over, with its local minima."""
    figure, axes = panels(2, 1, aspect=0.38, sharex=True)
    for ax, name in zip(axes, ("ioac", "compactness"), strict=True):
        curves.criterion(sweep(X, name, [w]), ax, method_name(name))
        ax.set(xlabel="cross-over b", ylabel=MEASURES[name], xticks=range(X.min(), X.max() + 1))
        ax.label_outer()
    return figure


def histograms(X: np.ndarray) -> Figure:
    """The four tables of section 5, for a patch whose levels count from 1."""
    h, C, R, K = reference.histograms(X)
    figure, axes = panels(1, 4, aspect=1.0, width_ratios=[0.8, 1, 1, 1])
    axes[0].bar(range(1, len(h)), h[1:], color=GREY)
    axes[0].set(title="histogram h", xlabel="level", ylabel="pixels", xticks=range(1, len(h)))
    axes[0].yaxis.set_major_locator(MaxNLocator(integer=True))
    tables = ("pairs C", "level", C[1:]), ("rows R", "row", R), ("columns K", "column", K)
    for ax, (title, line, counts) in zip(axes[1:], tables, strict=True):
        _with_numbers(counts[:, 1:], ax, title, "Blues")
        ax.set_xticks(range(len(h) - 1), range(1, len(h)))
        ax.set_yticks(range(len(counts)), range(1, len(counts) + 1))
        ax.set(xlabel="level", ylabel=line, aspect="auto")
    return figure


def at_window(sample: Sample, window: float) -> Figure:
    """The IOAC curve, the fuzzy plane at its minimum, and the object, for one window."""
    figure, (left, middle, right) = panels(1, 3, aspect=0.8)
    result = numbered(sample, "ioac", window)
    curves.histogram(result, left, f"IOAC over the histogram, w = {window:g}")
    pictures.membership(result, middle, f"fuzzy plane, b = {result.threshold:g}")
    pictures.binary(result, right)
    return figure
