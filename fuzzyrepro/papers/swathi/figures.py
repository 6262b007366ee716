"""Panels that show the GLSC histogram and its fuzzy region."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fuzzyrepro.core.result import Result
from fuzzyrepro.fuzzy.membership import pi_function, s_function, z_function
from fuzzyrepro.papers.swathi import method as swathi
from fuzzyrepro.views.curves import bars
from fuzzyrepro.views.style import BLUE, GREEN, ORANGE, RED, axes_or_new


def glsc_histogram(result: Result, ax: Any = None, title: str = "") -> Axes:
    """p(k, m), as ridges on 3-D axes (the default) or as a heat map on plain ones."""
    p, values = _glsc(result), result.histogram.grid.values.astype(float)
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
    ends, levels = swathi.fuzzy_region(_glsc(result)), result.histogram
    ax = bars(levels, axes_or_new(ax))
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
    if not isinstance(result.working, swathi.Correlation):
        raise ValueError(f"{result.method} has no GLSC histogram: pass a result of a GLSC method")
    return result.working.p
