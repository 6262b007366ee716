"""Panels that show histograms and what was searched in them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.membership import pi_function, s_function, z_function
from fuzzyrepro.methods import swathi
from fuzzyrepro.methods.levels import Levels, prepare
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.zhao import area_of, busy_histogram
from fuzzyrepro.views.style import BLUE, GREEN, GREY, ORANGE, RED, axes_or_new


def histogram(
    source: Result | ArrayLike,
    ax: Axes | None = None,
    title: str = "",
    mask: ArrayLike | None = None,
) -> Axes:
    """The histogram of an image, inside `mask`; for a result, with its curve and its optima."""
    ax = axes_or_new(ax)
    ax.set_title(title, parse_math=False)
    if not isinstance(source, Result):
        return _bars(prepare(source, "bright", mask), ax)
    _bars(source._source, ax)
    curve, over = source.criterion, ax.twinx()
    over.plot(source.levels, curve, color=BLUE, marker="")
    heights = curve[np.minimum(np.searchsorted(source.levels, source.optima), len(curve) - 1)]
    over.plot(source.optima[1:], heights[1:], "o", color=BLUE, markerfacecolor="white")
    over.plot(source.optima[:1], heights[:1], "o", color=RED)
    over.axvline(source.optima[0], color=RED, linewidth=0.8, marker="")
    over.set_yticks([])
    over.set_ylabel("criterion", color=BLUE)
    return ax


def heterogeneous_histogram(result: Result, ax: Axes | None = None, title: str = "") -> Axes:
    """The histogram of Zhao's heterogeneous blocks alone."""
    codes, _, busy = area_of(result)
    levels, ax = result._source, axes_or_new(ax)
    ax.set_title(title, parse_math=False)
    return _bars(levels, ax, busy_histogram(levels, codes, busy)[0])


def glsc_histogram(result: Result, ax: Any = None, title: str = "") -> Axes:
    """p(k, m), as ridges on 3-D axes (the default) or as a heat map on plain ones."""
    p, values = _glsc(result), result._source.grid.values.astype(float)
    ax = axes_or_new(ax, projection="3d")
    ax.set_title(title, parse_math=False)
    similar = np.arange(1, p.shape[1] + 1)
    if ax.name != "3d":
        ax.pcolormesh(values, similar, np.sqrt(p.T), cmap="cividis", rasterized=True)
        ax.set(xlabel="level k", ylabel="similar pixels m")
        return ax
    for m in similar:  # under a root, or the cell of full similarity would dwarf the rest
        heights = np.sqrt(100 * p[:, m - 1])
        ax.plot(values, np.full(len(values), m), heights, color=BLUE, marker="", lw=0.7)
    ax.set(xlabel="level k", ylabel="m", zlabel="√(% of pixels)")
    ax.grid(False)
    ax.set_box_aspect((4, 4, 2.6), zoom=0.86)
    return ax


def fuzzy_region(result: Result, ax: Axes | None = None, title: str = "") -> Axes:
    """The z, π and s functions that a GLSC histogram seeds, over the image's histogram."""
    ends, levels = swathi.fuzzy_region(_glsc(result)), result._source
    ax = _bars(levels, axes_or_new(ax))
    ax.set_title(title, parse_math=False)
    over, every = ax.twinx(), np.arange(len(levels.counts))
    shapes = ("z", z_function, BLUE), ("π", pi_function, GREEN), ("s", s_function, ORANGE)
    for name, function, colour in shapes:
        over.plot(levels.grid.values, function(every, *ends), color=colour, marker="", label=name)
    over.axvline(result.threshold, color=RED, linewidth=0.8, marker="", label="t")
    over.set(ylim=(0, 1.25), yticks=[0, 0.5, 1], ylabel="grade")
    over.legend(ncols=4, loc="upper center", handlelength=1, columnspacing=1, borderaxespad=0)
    return ax


def _glsc(result: Result) -> np.ndarray:
    if "wide_border" not in result.parameters:
        raise ValueError(f"{result.method} has no GLSC histogram: pass a result of a GLSC method")
    levels, parameters = result._source, result.parameters
    counts = swathi.glsc_histogram(result.method, levels, parameters)
    if not counts.any():
        return counts
    return swathi.probabilities(counts, levels.counts.sum(), parameters["redistribute"])


def _bars(levels: Levels, ax: Axes, counts: np.ndarray | None = None) -> Axes:
    counts = (levels.counts if counts is None else counts)[levels.bulk]
    values = levels.grid.values[levels.bulk].astype(float)
    starts = np.arange(0, len(counts), -(-len(counts) // 256))
    half = levels.grid.step / 2
    edges = np.append(values[starts] - half, values[-1] + half)
    ax.stairs(100 * np.add.reduceat(counts, starts) / counts.sum(), edges, fill=True, color=GREY)
    ax.set(xlabel="level", ylabel="% of pixels")
    if len(counts) < len(levels.counts):
        ax.set_xlim(edges[0], edges[-1])
    return ax
