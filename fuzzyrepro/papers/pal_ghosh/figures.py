"""Pal and Ghosh's Figures 1 to 4, and the pictures that explain their method.

Levels count from 1, as in the paper's tables. A file's level 0 is level 1 here.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from fuzzyrepro.core.result import Result
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import reference
from fuzzyrepro.papers.pal_ghosh.method import sweep
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import BLUE, GREY, ORANGE, RED, method_name, panels

_LOOKS = {"compactness": (ORANGE, "s"), "ioac": (BLUE, "o")}


def numbered(sample: Sample, measure: str, window: float) -> Result:
    """The result of "ioac" or "compactness" on a sample, with its levels counted from 1."""
    return sweep(sample.image.astype(int) + 1, measure, [window], foreground=sample.foreground)[0]


# The steps, on a patch of a few pixels


def s_and_z(b: float, w: float, levels: np.ndarray) -> Figure:
    """The S function and its complement, with a dot at each whole level."""
    figure, ax = panels(aspect=0.55)
    x = np.linspace(levels.min(), levels.max(), 200)
    for dark, colour, line, name in (False, BLUE, "-", "S"), (True, ORANGE, "--", "Z = 1 − S"):
        label = f"{name}\n({'dark' if dark else 'bright'} object)"
        ax.plot(x, reference.plane(x, b, w, dark), line, color=colour, marker="", label=label)
        ax.plot(levels, reference.plane(levels, b, w, dark), "o", color=colour)
    for name, level in zip("abc", (b - w / 2, b, b + w / 2), strict=True):
        ax.axvline(level, color=GREY, marker="", linewidth=0.6, zorder=0)
        ax.text(level, 1.07, f"{name} = {level:g}", ha="center")
    ax.set(xlabel="level", ylabel="grade μ", xticks=levels, yticks=[0, 0.125, 0.5, 0.875, 1])
    ax.legend(loc="center right", frameon=True, edgecolor="white", framealpha=1, borderaxespad=0)
    return figure


def planes(X: np.ndarray, cross_overs: Sequence[int], w: float) -> Figure:
    """A patch, and its fuzzy plane at several cross-overs."""
    figure, (first, *rest) = panels(1, 1 + len(cross_overs), aspect=0.92)
    _with_numbers(X, first, "levels X")
    for ax, b in zip(rest, cross_overs, strict=True):
        mu = reference.plane(X, b, w)
        _with_numbers(mu, ax, f"b = {b}: IOAC {reference.ioac(mu):.3f}")
    return figure


def geometry(mu: np.ndarray) -> Figure:
    """A plane with its column sums and row sums, of which the greatest are length and breadth."""
    figure, ax = panels(aspect=0.62)
    _with_numbers(mu, ax, "")
    for axis, sums in (ax.xaxis, mu.sum(axis=0)), (ax.yaxis, mu.sum(axis=1)):
        axis.set_ticks(range(len(sums)), [f"{each:g}" for each in sums])
        axis.get_ticklabels()[sums.argmax()].set(color=RED, fontweight="bold")
    ax.set_xlabel(f"column sums: length {reference.length(mu):g}")
    ax.set_ylabel(f"row sums: breadth {reference.breadth(mu):g}")
    return figure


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


def _with_numbers(values: np.ndarray, ax: Axes, title: str, cmap: str = "gray") -> None:
    """A small array as a picture, with each value written in its cell."""
    top = max(values.max(), 1)
    pictures.show(values, ax, title, cmap=cmap, vmin=0, vmax=top)
    eighths = {0.125: "1/8", 0.5: "1/2", 0.875: "7/8"}
    for (y, x), value in np.ndenumerate(values):
        on_light = (value >= top / 2) if cmap == "gray" else (value <= top / 2)
        if value or cmap == "gray":
            text, ink = eighths.get(value, f"{value:.2g}"), "black" if on_light else "white"
            ax.text(x, y, text, color=ink, ha="center", va="center", size=7, in_layout=False)


# Whole images


def both_measures(sample: Sample, window: float = 12) -> Figure:
    """An image, its IOAC curve, and what each measure makes of it."""
    figure, axes = panels(1, 4, aspect=1.0, width_ratios=[1, 1.15, 1, 1])
    result = numbered(sample, "ioac", window)
    pictures.image(sample.image, axes[0], "image")
    curves.criterion(result, axes[1], "IOAC at each level")
    axes[1].set(xlabel="cross-over b", ylabel="IOAC")
    pictures.binary(result, axes[2])
    pictures.binary(numbered(sample, "compactness", window), axes[3])
    return figure


def at_window(sample: Sample, window: float) -> Figure:
    """The IOAC curve, the fuzzy plane at its minimum, and the object, for one window."""
    figure, (left, middle, right) = panels(1, 3, aspect=0.8)
    result = numbered(sample, "ioac", window)
    curves.histogram(result, left, f"IOAC over the histogram, w = {window:g}")
    pictures.membership(result, middle, f"fuzzy plane, b = {result.threshold:g}")
    pictures.binary(result, right)
    return figure


def input_and_curves(part: str, sample: Sample, window: float) -> Figure:
    """Figures 1 to 3: (a) the input and (b) its histogram, and after them both measures' curves."""
    figure, axes = panels(1, 4, aspect=0.95)
    results = [numbered(sample, name, window) for name in MEASURES]
    pictures.image(sample.image, axes[0], part if sample.kind == "original" else f"for {part}")
    curves.histogram(results[0].image, axes[1], "histogram")
    for ax, result in zip(axes[2:], results, strict=True):
        curves.criterion(result, ax, pictures.headline(result))
        ax.set(xlabel="cross-over b", ylabel=MEASURES[result.method])
        ax.ticklabel_format(axis="y", scilimits=(-4, 4))
    return figure


def segmented(samples: dict[str, Sample], window: float) -> Figure:
    """Figure 4: levels below the threshold are put to zero, and the others keep their grey.

    As in the paper, Lincoln comes first, Biplane also shows the second minimum of IOAC, and Shu by
    compactness is two-tone.
    """
    shown = []
    for part, sample in sorted(samples.items(), key=lambda item: item[0] != "Lincoln"):
        for name, heading in MEASURES.items():
            result = numbered(sample, name, window)
            X, count = result.image, 2 if (part, name) == ("Biplane", "ioac") else 1
            greys = X.max() if (part, name) == ("Shu", "compactness") else X
            image = part if sample.kind == "original" else f"for {part}"
            for s in sorted(result.optima[:count]):
                title = f"{image}: {heading} {s:g}{'*' if s == result.threshold else ''}"
                shown.append((np.where(np.less(X, s), 0, greys), title, X.max()))
    figure, axes = panels(-(-len(shown) // 4), min(len(shown), 4), aspect=1.08, squeeze=False)
    for ax, (pixels, title, white) in zip(axes.flat, shown, strict=False):
        pictures.show(pixels, ax, title, cmap="gray", vmin=0, vmax=white)
    for ax in axes.flat[len(shown) :]:
        ax.remove()
    return figure


# Where the measures stop working


def against_noise(table: pd.DataFrame) -> Figure:
    """The table of `limits.by_noise`."""
    figure, ax = panels(aspect=0.6)
    for column, label, line in (
        ("ioac_threshold", "IOAC, threshold", "-"),
        ("compactness_any_minimum", "Compactness, any minimum", "--"),
        ("compactness_threshold", "Compactness, threshold", "-"),
    ):
        colour, marker = _LOOKS[column.partition("_")[0]]
        face = colour if line == "-" else "white"
        ax.plot(table.noise, table[column], line, c=colour, marker=marker, mfc=face, label=label)
    ax.set(xlabel="noise σ, in levels of 255", ylabel=f"discs found, of {table.scenes.max()}")
    ax.set(xticks=table.noise, yticks=range(0, table.scenes.max() + 1, 5))
    ax.legend(loc="center right")
    return figure


def against_angle(table: pd.DataFrame) -> Figure:
    """The table of `limits.by_angle`, with the number of fallbacks below IOAC's points."""
    figure, ax = panels(aspect=0.6)
    for name, (colour, marker) in _LOOKS.items():
        ax.plot(table.angle, table[name], color=colour, marker=marker, label=method_name(name))
    for row in table[table.fallbacks > 0].itertuples():
        below = {"xytext": (0, -10), "textcoords": "offset points", "ha": "center"}
        ax.annotate(f"({row.fallbacks})", (row.angle, row.ioac), color=BLUE, size=7, **below)
    ax.set(xlabel="angle of the bar, in degrees", ylabel="mean F-measure")
    ax.set(xticks=table.angle, ylim=(0, 102))
    ax.legend()
    return figure
