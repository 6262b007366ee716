"""Zhao: the chapter's figures, and a picture for each step of `reference.py`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from fuzzyrepro.core.result import Result
from fuzzyrepro.papers.zhao import reference
from fuzzyrepro.papers.zhao.method import Partition, fuzzy_partition, zhao
from fuzzyrepro.papers.zhao.quadtree import Quadtree, merge, split
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import BLUE, GREY, ORANGE, RED, axes_or_new, method_name, panels, widths

if TYPE_CHECKING:
    import pandas as pd

    from fuzzyrepro.images.sample import Sample

__all__ = ["blocks", "experiment", "failure", "histograms", "idea", "patches", "search", "window"]


def quadtree(
    result: Result, ax: Axes | None = None, title: str = "quadtree", d1: float = 10, d2: float = 5
) -> Axes:
    """Draw Zhao's quadtree: heterogeneous blocks in grey, and homogeneous ones in white.

    Parameters
    ----------
    result : Result
        From `zhao`, `zhao_global`, or another method that uses their quadtree.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.
    d1, d2 : float, optional
        Two homogeneous neighbours are drawn as one region if their means differ by less than `d1`
        grey levels, and the root of their summed variances is below `d2`. This changes no pixel's
        class.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.zhao_global(fr.datasets.load("skimage/camera"))
    >>> fr.plot.quadtree(result, fr.plot.panels()[1]).get_title()
    'quadtree'
    """
    levels, tree = result.histogram, _tree(result)
    heterogeneous = tree.painted(tree.heterogeneous)
    if levels.valid is not None:
        heterogeneous &= levels.valid
    shades = np.where(heterogeneous, 0.55, 1.0)
    ax = pictures.show(shades, ax, title, cmap="gray", vmin=0, vmax=1)
    per_level = levels.grid.grey / levels.grid.step
    regions = tree.painted(merge(tree, d1 * per_level, d2 * per_level))
    _borders(regions, ax, color="0.2", linewidth=0.15)
    return ax


def heterogeneous_histogram(result: Result, ax: Axes | None = None, title: str = "") -> Axes:
    """Draw the histogram of the heterogeneous blocks of Zhao's quadtree alone.

    Parameters
    ----------
    result : Result
        From `zhao`, `zhao_global`, or another method that uses their quadtree.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.zhao_global(fr.datasets.load("skimage/camera"))
    >>> fr.plot.heterogeneous_histogram(result, fr.plot.panels()[1]).get_ylabel()
    '% of pixels'
    """
    _tree(result)
    ax = axes_or_new(ax)
    ax.set_title(title, parse_math=False)
    return curves.bars(result.histogram, ax, result.working.counts)


def _tree(result: Result) -> Quadtree:
    if not isinstance(result.working, Partition) or result.working.tree is None:
        raise ValueError(f"{result.method} has no quadtree: pass a result of zhao or zhao_global")
    return result.working.tree


def _borders(regions: np.ndarray, ax: Axes, **look: Any) -> None:
    """Draw a line wherever two regions meet."""

    def runs(labels: np.ndarray) -> np.ndarray:
        """The x and y of both ends of each horizontal border, with a NaN to lift the pen."""
        steps = np.diff((labels[1:] != labels[:-1]).astype(np.int8), prepend=0, append=0)
        rows, columns = np.nonzero(steps)
        ends = np.array([columns - 0.5, rows + 0.5])
        return np.insert(ends, np.arange(2, len(rows) + 1, 2), np.nan, axis=1)

    x, y = np.hstack([runs(regions), runs(regions.T)[::-1]])
    ax.plot(x, y, marker="", scalex=False, scaley=False, **look)


# Whole figures.


def idea(sample: Sample, sigma: float = 10) -> Figure:
    """An image, what its whole histogram gives, its quadtree, and what the method gives."""
    adaptive = zhao(sample.image, foreground="dark", sigma=sigma)
    figure, axes = panels(1, 4, aspect=1.1)
    pictures.image(sample.image, axes[0], "Image")
    whole = fuzzy_partition(sample.image, foreground="dark")
    pictures.binary(whole, axes[1], "From the whole histogram")
    quadtree(adaptive, axes[2], "Heterogeneous blocks")
    pictures.binary(adaptive, axes[3], "From those blocks alone")
    return figure


def experiment(sample: Sample, results: dict[str, Result], d1: float, d2: float) -> Figure:
    """The panels of Figures 7.3 to 7.6, from the results of `tables.three_methods`."""
    height, width = sample.image.shape
    strip, tall = 0.16, np.clip(height / width, 0.3, 0.9) / 3 + 0.03  # in widths of the page
    figure = Figure((widths()[1], widths()[1] * (strip + tall)), layout="constrained")
    places = figure.add_gridspec(2, 2, height_ratios=[strip, tall])
    first, second = figure.add_subfigure(places[0, 0]).subplots(1, 2)
    pictures.image(sample.image, first, "(a) Image")
    quadtree(results["zhao"], second, "(b) Quadtree", d1, d2)
    whole, part = figure.add_subfigure(places[0, 1]).subplots(1, 2)
    curves.histogram(sample.image, whole, "(c) All pixels")
    heterogeneous_histogram(results["zhao"], part, "(d) Heterogeneous")
    part.set_ylabel("")
    for ax, method in (whole, "pun"), (part, "zhao_global"):
        ax.axvline(results[method].threshold, color=RED, marker="")
        ax.locator_params(nbins=3)
    lower = figure.add_subfigure(places[1, :])
    for ax, letter, result in zip(lower.subplots(1, 3), "efg", results.values(), strict=True):
        pictures.binary(result, ax, f"({letter}) {pictures.headline(result)}")
    return figure


def failure(scores: pd.DataFrame, noisy: dict[str, Sample], **settings: Any) -> Figure:
    """The F-measures of `tables.on_scenes` against noise, and `zhao` on each titled scene."""
    ratios = [1.7] + [1] * len(noisy)
    figure, (ax, *others) = panels(1, len(ratios), aspect=0.85, width_ratios=ratios)
    for method, curve in scores.drop(columns="scene").groupby("noise").mean().items():
        ax.plot(curve, label=method_name(str(method)))
    ax.set(xlabel="noise σ (grey levels)", ylabel="F-measure", ylim=(0, 103))
    ax.set_title("Scores as the noise grows")
    ax.legend(loc="lower center", ncols=4, columnspacing=0.8, handlelength=1.2, borderaxespad=0)
    for other, (title, sample) in zip(others, noisy.items(), strict=True):
        pictures.binary(zhao(sample.image, foreground="dark", **settings), other, title)
    return figure


# The steps, on a patch whose levels are single digits.


def patches(f: np.ndarray, shades: dict[str, np.ndarray]) -> tuple[Figure, np.ndarray]:
    """For each title, a panel with the levels of f written on shades from 0 (black) to 1."""
    aspect = f.shape[0] / f.shape[1] + 0.1
    figure, axes = panels(1, len(shades), widths()[len(shades) > 1], aspect, squeeze=False)
    for ax, (title, shade) in zip(axes.flat, shades.items(), strict=True):
        _levels_on(shade, f, ax, title)
    return figure, axes[0]


def blocks(f: np.ndarray, R_star: int, sigma_star: float, d1: float, d2: float) -> Figure:
    """The patch's quadtree before and after merging; heterogeneous blocks are grey."""
    tree = split(f.astype(np.uint8), None, R_star, sigma_star)
    shade = np.where(tree.painted(tree.heterogeneous), 0.75, 1)
    figure, axes = patches(f, {"After splitting": shade, "After merging": shade})
    for ax, regions in zip(axes, (np.arange(len(tree.blocks)), merge(tree, d1, d2)), strict=True):
        _borders(tree.painted(regions), ax, color=BLUE)
    return figure


def histograms(pixels: dict[str, np.ndarray]) -> Figure:
    """For each title, the histogram of its pixels."""
    figure, axes = panels(1, len(pixels), aspect=0.6)
    for ax, (title, these) in zip(axes, pixels.items(), strict=True):
        _counts(these, ax, title)
    return figure


def search(pixels: np.ndarray) -> Figure:
    """The dark share P of every ramp, and the winning ramp over the histogram."""
    figure, (left, right) = panels(1, 2, widths()[1], aspect=0.48)
    levels = np.arange(pixels.min(), pixels.max() + 1)
    for a in levels:
        for c in levels[levels > a]:
            P = reference.dark_share(pixels, a, c)
            left.add_patch(Rectangle((c - 0.5, a - 0.5), 1, 1, fc=BLUE, alpha=0.6 - abs(P - 0.5)))
            left.text(c, a, f"{P:.2f}", ha="center", va="center", size=7)
    a, c = reference.best_ramp(pixels)
    left.add_patch(Rectangle((c - 0.5, a - 0.5), 1, 1, fill=False, ec=RED, lw=1.5))
    left.set(xlim=(levels[1] - 0.5, levels[-1] + 0.5), ylim=(levels[-2] + 0.5, levels[0] - 0.5))
    left.set(xticks=levels[1:], yticks=levels[:-1], xlabel="c", ylabel="a")
    left.set_title("The dark share P of every ramp")
    _ramp(pixels, right, "The winning ramp")
    return figure


def window(f: np.ndarray, r: np.ndarray, i: int, j: int) -> Figure:
    """One pixel's window, and the partition of the heterogeneous pixels in it."""
    figure, (left, right) = panels(1, 2, widths()[1], aspect=0.33)
    W = reference.window(i, j, r[i, j])
    _levels_on(np.where(r > 0, 0.75, 1), f, left, f"The window of pixel ({i}, {j})")
    corner, (height, width) = (W[1].start - 0.5, W[0].start - 0.5), f[W].shape
    left.add_patch(
        Rectangle(corner, width, height, fill=False, ec=BLUE, lw=2, clip_on=False, zorder=3)
    )
    left.add_patch(Rectangle((j - 0.5, i - 0.5), 1, 1, color=ORANGE))
    _ramp(f[W][r[W] > 0], right, "Its grey blocks")
    return figure


def _levels_on(shade: np.ndarray, f: np.ndarray, ax: Axes, title: str) -> None:
    pictures.show(shade.astype(float), ax, title, cmap="gray", vmin=0, vmax=1)
    for (i, j), level in np.ndenumerate(f):
        ink = "black" if shade[i, j] > 0.5 else "white"
        ax.text(j, i, str(level), ha="center", va="center", size=7, color=ink, in_layout=False)


def _counts(pixels: np.ndarray, ax: Axes, title: str) -> None:
    ax.bar(*np.unique(pixels, return_counts=True), color=GREY)
    ax.locator_params(axis="y", integer=True, nbins=4)
    ax.set(xticks=range(10), xlim=(-0.5, 9.7), xlabel="level", ylabel="pixels", title=title)


def _ramp(pixels: np.ndarray, ax: Axes, title: str) -> None:
    a, c = reference.best_ramp(pixels)
    _counts(pixels, ax, f"{title}: a = {a}, c = {c}, T = {(a + c) / 2:g}")
    grades, g = ax.twinx(), np.arange(10)
    grades.plot(g, reference.mu_dark(g, a, c), color=BLUE)
    grades.axvline((a + c) / 2, color=RED, marker="")
    grades.set(ylim=(0, 1.05), yticks=(0, 0.5, 1))
    grades.set_ylabel("darkness", color=BLUE)
    grades.spines.right.set_visible(True)
