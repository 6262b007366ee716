"""Pal and Ghosh's Figures 1 to 4, and the pictures that explain their method.

Levels count from 1, as in the paper's tables. A file's level 0 is level 1 here.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.result import Result
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import reference, shapes
from fuzzyrepro.papers.pal_ghosh.method import sweep
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, role
from fuzzyrepro.views import curves, labels, pictures
from fuzzyrepro.views.style import BLUE, GREY, ORANGE, RED, method_name, panels

__all__ = [
    "against_angle",
    "against_noise",
    "both_measures",
    "geometry",
    "input_and_curves",
    "planes",
    "s_and_z",
    "segmented",
    "slanted_bar",
]

_SYNTHETIC = "Stand-in (not an image from the papers): synthetic."
_LOOKS = {"compactness": (ORANGE, "s"), "ioac": (BLUE, "o")}


def numbered(sample: Sample, measure: str, window: float | None) -> Result:
    """The result of "ioac" or "compactness" on a sample, with its levels counted from 1."""
    return sweep(sample.image.astype(int) + 1, measure, [window], foreground=sample.foreground)[0]


# The steps, on a patch of a few pixels


def s_and_z(b: float, w: float, levels: np.ndarray) -> Figure:
    """The grades S and 1 − S for the cross-over `b` and the window `w`, with dots at `levels`."""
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
    """A small patch `X`, and its grades and IOAC at several cross-overs, for the window `w`."""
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


def both_measures(sample: Sample, window: float | None = None) -> Figure:
    """An image, its IOAC curve, and what each measure makes of it."""
    figure, axes = panels(1, 4, aspect=1.0, width_ratios=[1, 1.15, 1, 1])
    result = numbered(sample, "ioac", window)
    pictures.image(sample.image, axes[0], "image")
    curves.criterion(result, axes[1], "IOAC at each level")
    axes[1].set(xlabel="cross-over b", ylabel="IOAC")
    pictures.binary(result, axes[2])
    pictures.binary(numbered(sample, "compactness", window), axes[3])
    return figure


def _title(part: str, sample: Sample) -> str:
    """Short enough for a panel. The figure's note has the whole name."""
    name = role(part, sample)
    return name if len(name) <= 17 else f"{name[:8]}…{name[-8:]}"


def input_and_curves(part: str, sample: Sample, window: float | None = None) -> Figure:
    """The paper's Figures 1 to 3: an image and its histogram, and then both measures' curves.

    `part` names the image. The `window` is in its own levels, and by default 12/32 of its range.
    """
    figure, axes = panels(1, 4, aspect=0.95)
    results = [numbered(sample, name, window) for name in MEASURES]
    pictures.image(sample.image, axes[0], _title(part, sample))
    curves.histogram(results[0].image, axes[1], "histogram")
    for ax, result in zip(axes[2:], results, strict=True):
        curves.criterion(result, ax, pictures.headline(result))
        ax.set(xlabel="cross-over b", ylabel=MEASURES[result.method])
        ax.ticklabel_format(axis="y", scilimits=(-4, 4))
    return figure


def segmented(samples: dict[str, Sample], window: float | None = None) -> Figure:
    """The paper's Figure 4: levels below the threshold are put to zero, and the others kept.

    As in the paper, Lincoln comes first, Biplane also shows the second minimum of IOAC, and Shu by
    compactness is two-tone.
    """
    shown = []
    for part, sample in sorted(samples.items(), key=lambda item: item[0] != "Lincoln"):
        for name, heading in MEASURES.items():
            result = numbered(sample, name, window)
            X, count = result.image, 2 if (part, name) == ("Biplane", "ioac") else 1
            greys = X.max() if (part, name) == ("Shu", "compactness") else X
            image = _title(part, sample)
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
    """How many discs each measure finds as the noise grows, from `tables.by_noise()["table"]`."""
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
    labels.add_note(figure, _SYNTHETIC)
    return figure


def slanted_bar() -> Figure:
    """What both measures make of a synthetic bar at 30°, where IOAC has no local minimum."""
    figure = both_measures(shapes.bars(30).samples[0])
    labels.add_note(figure, _SYNTHETIC)
    return figure


def against_angle(table: pd.DataFrame) -> Figure:
    """Both measures' mean F-measure as a bar turns, from `tables.by_angle()["table"]`."""
    figure, ax = panels(aspect=0.6)
    for name, (colour, marker) in _LOOKS.items():
        ax.plot(table.angle, table[name], color=colour, marker=marker, label=method_name(name))
    for row in table[table.fallbacks > 0].itertuples():
        below = {"xytext": (0, -10), "textcoords": "offset points", "ha": "center"}
        ax.annotate(f"({row.fallbacks})", (row.angle, row.ioac), color=BLUE, size=7, **below)
    ax.set(xlabel="angle of the bar, in degrees", ylabel="mean F-measure")
    ax.set(xticks=table.angle, ylim=(0, 102))
    ax.legend()
    labels.add_note(figure, _SYNTHETIC)
    return figure


__getattr__ = released_names(__name__)
