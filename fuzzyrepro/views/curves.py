"""Panels that show histograms and what was searched in them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result
from fuzzyrepro.views.style import BLUE, GREY, RED, axes_or_new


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
        return bars(prepare(source, "bright", mask), ax)
    bars(source.histogram, ax)
    curve, over = source.criterion, ax.twinx()
    over.plot(source.levels, curve, color=BLUE, marker="")
    heights = curve[np.minimum(np.searchsorted(source.levels, source.optima), len(curve) - 1)]
    over.plot(source.optima[1:], heights[1:], "o", color=BLUE, markerfacecolor="white")
    over.plot(source.optima[:1], heights[:1], "o", color=RED)
    over.axvline(source.optima[0], color=RED, linewidth=0.8, marker="")
    over.set_yticks([])
    over.set_ylabel("criterion", color=BLUE)
    return ax


def bars(levels: Levels, ax: Axes, counts: np.ndarray | None = None) -> Axes:
    """The histogram of an image, or other `counts` of its levels."""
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
