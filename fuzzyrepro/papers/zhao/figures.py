"""Panels that show Zhao's quadtree and the histogram that it leaves."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from fuzzyrepro.core.result import Result
from fuzzyrepro.papers.zhao.method import Partition
from fuzzyrepro.papers.zhao.quadtree import Quadtree, merge
from fuzzyrepro.views.curves import bars
from fuzzyrepro.views.pictures import show
from fuzzyrepro.views.style import axes_or_new


def quadtree(
    result: Result, ax: Axes | None = None, title: str = "quadtree", d1: float = 10, d2: float = 5
) -> Axes:
    """Zhao's blocks: heterogeneous ones grey; homogeneous ones white, merged by d1 and d2."""
    levels, tree = result.histogram, _tree(result)
    heterogeneous = tree.painted(tree.heterogeneous)
    if levels.valid is not None:
        heterogeneous &= levels.valid
    per_level = levels.grid.grey / levels.grid.step
    regions = merge(tree, d1 * per_level, d2 * per_level)
    ax = show(np.where(heterogeneous, 0.55, 1.0), ax, title, cmap="gray", vmin=0, vmax=1)
    alone = np.bincount(regions)[regions] == 1
    corners = tree.blocks[alone][:, [1, 0, 3, 0, 3, 2, 1, 2]].reshape(-1, 4, 2) - 0.5
    outlines = PolyCollection(list(corners), facecolor="none", edgecolor="0.2", linewidth=0.15)
    ax.add_collection(outlines, autolim=False)
    return ax


def heterogeneous_histogram(result: Result, ax: Axes | None = None, title: str = "") -> Axes:
    """The histogram of Zhao's heterogeneous blocks alone."""
    _tree(result)
    ax = axes_or_new(ax)
    ax.set_title(title, parse_math=False)
    return bars(result.histogram, ax, result.working.counts)


def _tree(result: Result) -> Quadtree:
    if not isinstance(result.working, Partition) or result.working.tree is None:
        raise ValueError(f"{result.method} has no quadtree: pass a result of zhao or zhao_global")
    return result.working.tree
