"""Pictures of the GLSC histogram, of each step of the method, and of the paper's experiments."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import agreement, counted_truth
from fuzzyrepro.evidence.trials import kept_rows
from fuzzyrepro.fuzzy.membership import pi_function, s_function, z_function
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi import method, reference
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.charts import grouped_points
from fuzzyrepro.views.labels import shortened
from fuzzyrepro.views.style import BLUE, GREEN, ORANGE, RED, axes_or_new, method_name, panels

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "both_readings",
    "cells",
    "histograms",
    "means_and_deviations",
    "numbers",
    "outputs",
    "stages",
]


def glsc_histogram(result: Result, ax: Any = None, title: str = "") -> Axes:
    """Draw the GLSC histogram p(k, m): the share of pixels with level k and m similar pixels.

    Square roots are drawn, since the flat background would otherwise dwarf every other cell.

    Parameters
    ----------
    result : Result
        From `glsc`, `improved_glsc` or `fuzzy_glsc`.
    ax : matplotlib.axes.Axes, optional
        3-D axes get a ridge for each m, as in the paper. Plain axes get a map in which fuller cells
        are darker. By default, new 3-D axes are made.
    title : str, optional
        The panel's title.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.glsc(fr.datasets.load("synthetic/disc"))
    >>> fr.plot.glsc_histogram(result, fr.plot.panels()[1]).get_ylabel()
    'similar pixels m'
    """
    p, values = _shares(result), result.histogram.grid.values.astype(float)
    ax = axes_or_new(ax, projection="3d")
    ax.set_title(title, parse_math=False)
    similar = np.arange(1, p.shape[1] + 1)
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    if ax.name != "3d":
        ax.pcolormesh(values, similar, np.sqrt(p.T), cmap="Blues", rasterized=True)
        ax.set(xlabel="level k", ylabel="similar pixels m")
        return ax
    for m in similar:
        heights = np.sqrt(100 * p[:, m - 1])
        ax.plot(values, np.full(len(values), m), heights, color=BLUE, marker="", lw=0.7)
    ax.set(xlabel="level k", ylabel="m", zlabel="√(% of pixels)")
    ax.grid(False)
    ax.set_box_aspect((4, 4, 2.6), zoom=0.86)
    return ax


def fuzzy_region(result: Result, ax: Axes | None = None, title: str = "") -> Axes:
    """Draw the z, π and s functions of the fuzzy region, over the image's histogram.

    They grade each level as dark (z), doubtful (π) and bright (s). A line marks the threshold t.

    Parameters
    ----------
    result : Result
        From `fuzzy_glsc`. For `glsc` or `improved_glsc`, the region is the one that their histogram
        would give.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.

    Returns
    -------
    matplotlib.axes.Axes
        The axes of the histogram.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.fuzzy_glsc(fr.datasets.load("synthetic/disc"), crop=True)
    >>> fr.plot.fuzzy_region(result, fr.plot.panels()[1]).get_xlabel()
    'level'
    """
    ends, levels = method.fuzzy_region(_shares(result)), result.histogram
    ax = curves.bars(levels, axes_or_new(ax))
    ax.set_title(title, parse_math=False)
    over, every = ax.twinx(), np.arange(len(levels.counts))
    shapes = ("z", z_function, BLUE), ("π", pi_function, GREEN), ("s", s_function, ORANGE)
    for name, function, colour in shapes:
        over.plot(levels.grid.values, function(every, *ends), color=colour, marker="", label=name)
    over.axvline(result.threshold, ymax=0.8, color=RED, linewidth=0.8, marker="", label="t")
    over.set(ylim=(0, 1.25), yticks=[0, 0.5, 1], ylabel="grade")
    over.spines["right"].set_visible(True)
    ax.set_ylim(top=1.2 * ax.get_ylim()[1])  # room for the key
    over.legend(ncols=4, loc="upper center", handlelength=1, columnspacing=1, borderaxespad=0)
    return ax


def _shares(result: Result) -> np.ndarray:
    if not isinstance(result.working, method.Correlation):
        raise ValueError(f"{result.method} has no GLSC histogram: pass a result of a GLSC method")
    return result.working.p


def numbers(grids: Mapping[str, np.ndarray], pixel: tuple[int, int]) -> Figure:
    """Small arrays with their values written in, and a frame around the window of one pixel.

    `grids` maps titles to arrays, and `pixel` is a row and a column. A 0 is left blank, since it
    stands for the border, which has no window.
    """
    figure, axes = panels(1, len(grids), aspect=1 if len(grids) < 3 else 0.8)
    for ax, (title, values) in zip(axes, grids.items(), strict=True):
        pictures.show(np.where(values, values, np.nan), ax, title, cmap="gray")
        middle = (values[values > 0].min() + values.max()) / 2
        for y, x in np.argwhere(values):
            ink = "black" if values[y, x] > middle else "white"
            ax.text(x, y, f"{values[y, x]:.3g}", color=ink, ha="center", va="center", fontsize=7)
        side = 3 if values.all() else 1
        corner = pixel[1] - side / 2, pixel[0] - side / 2
        ax.add_patch(Rectangle(corner, side, side, fill=False, color=ORANGE, lw=2, zorder=3))
    return figure


def cells(p: np.ndarray, ax: Axes, title: str = "") -> None:
    """Draw on `ax` a small patch's GLSC histogram `p`, as the number of pixels in each cell."""
    counts = np.rint(p / p[p > 0].min())
    k, column = np.nonzero(counts)
    ax.plot(k, column + 1, "s", color=BLUE, markersize=8)
    for x, y in zip(k.tolist(), column.tolist(), strict=True):
        ax.text(x, y + 1, f"{counts[x, y]:g}", c="white", ha="center", va="center", fontsize=7)
    ax.set(xlabel="level k", ylabel="similar pixels m", title=title, ylim=(0.3, p.shape[1] + 0.7))
    ax.set_yticks(range(1, p.shape[1] + 1, 2))


def stages(sample: Sample, zeta: float | None = None, size: int = 3) -> Figure:
    """An image, its counts m of similar pixels, its GLSC histogram, and the result.

    The method is the proposed one, cropped; or, if `zeta` is given, GLSC with that constant ζ.
    """
    options: dict[str, Any] = {"foreground": sample.foreground, "size": size}
    if zeta is None:
        result = method.fuzzy_glsc(sample.image, crop=True, **options)
    else:
        result = method.glsc(sample.image, zeta=zeta, **options)
    tolerance = reference.dynamic_zeta(sample.image, size) if zeta is None else zeta
    g = reference.similar_pixels(sample.image, tolerance, size)

    figure, axes = panels(1, 4, aspect=1.02)
    pictures.image(sample.image, axes[0], "Image")
    title = f"m: 1 (black) to {size**2} (white)"
    pictures.show(np.where(g, g, np.nan), axes[1], title, cmap="gray", vmin=1, vmax=size**2)
    glsc_histogram(result, axes[2], "GLSC histogram")
    if result.working.region:
        for end in result.working.region:
            axes[2].axvline(result.levels[0] + end, color=GREEN, linestyle="--", marker="")
    axes[2].axvline(result.threshold, color=RED, marker="")
    pictures.binary(result, axes[3], f"Result, t = {result.threshold}")
    return figure


def both_readings(sample: Sample, size: int = 3) -> Figure:
    """The proposed method without cropping and with it, on a sample that has a truth.

    Each row shows the cells that count, the entropy at each threshold, and the errors.
    """
    figure, axes = panels(2, 3, aspect=0.68)
    for (left, middle, right), crop in zip(axes, (False, True), strict=True):
        result = method.fuzzy_glsc(sample.image, foreground=sample.foreground, size=size, crop=crop)
        glsc_histogram(result, left, "Cropped: cells that count" if crop else "Default: all cells")
        (first, last), (a, c) = left.get_xlim(), result.levels[0] + np.array(result.working.region)
        for outside in ((first, a), (c, last)) if crop else ():
            left.axvspan(*outside, color="0.85", alpha=0.85, linewidth=0)
        left.axvline(result.threshold, color=RED, marker="")
        curves.histogram(result, middle, f"Entropy, highest at t = {result.threshold}")
        truth = counted_truth(result, np.asanyarray(sample.truth))
        pictures.errors(result.binary, truth, right, f"η = {agreement(result, truth):.1f}")
    return figure


def histograms(image: np.ndarray, constant: Result, dynamic: Result) -> Figure:
    """The paper's Figure 3.2: an image, its plain histogram, and two GLSC histograms.

    `constant` is the image's result from `fr.glsc`, and `dynamic` that from `fr.fuzzy_glsc`.
    """
    figure, axes = panels(1, 4, aspect=1.15, width_ratios=(0.75, 0.85, 1.7, 1.7))
    pictures.image(image, axes[0], "Image")
    curves.histogram(image, axes[1], "Histogram").set_box_aspect(1)
    titles = f"GLSC histogram, ζ = {constant.parameters['zeta']:g}", "GLSC histogram, dynamic ζ"
    for flat, result, title in zip(axes[2:], (constant, dynamic), titles, strict=True):
        ax = figure.add_subplot(flat.get_subplotspec(), projection="3d", facecolor="none")
        glsc_histogram(result, ax, title).locator_params("x", nbins=3)
        ax.set_anchor("NW")  # the labels need room below and on the right
        ax.set_box_aspect((4, 4, 2.6), zoom=0.78)
        flat.remove()
    return figure


def outputs(samples: Mapping[str, Sample], size: int = 3) -> Figure:
    """The paper's Figure 4.3: each image above the proposed method's result, in both readings.

    `samples` maps titles to images, of which about seven fit. `size` is the window's side N.
    """
    columns = max(len(samples), 6)  # so that a few images are not blown up
    figure, axes = panels(3, columns, aspect=1.05)
    readings = [
        LabelledMethod(label, method.fuzzy_glsc, {"size": size, "crop": crop})
        for label, crop in (("cropped", True), ("default", False))
    ]
    for (top, *below), (part, sample) in zip(axes.T, samples.items(), strict=False):
        pictures.image(sample.image, top, shortened(part, 12))
        for ax, row in zip(below, kept_rows([sample], readings), strict=True):
            pictures.binary(row["result"], ax, f"t = {row['threshold']}")
    for ax, label in zip(axes[:, 0], ("image", "cropped", "default"), strict=True):
        ax.set_ylabel(label)
    for ax in axes[:, len(samples) :].flat:
        ax.remove()
    return figure


def means_and_deviations(spread: pd.DataFrame) -> Figure:
    """The paper's Figures 4.1 and 4.2: η's mean and standard deviation, from `tables.spread`."""
    figure, axes = panels(2, 3, aspect=0.62, sharey=True, sharex="row")
    spread = spread.assign(method=spread.method.map(method_name))
    modalities = spread.groupby("modality", sort=False)
    for (top, bottom), (modality, rows) in zip(axes.T, modalities, strict=True):
        grouped_points(rows, "mean", top, "source", "mean η (%)")
        grouped_points(rows, "std", bottom, "source", "standard deviation of η")
        top.set_title(f"{modality} images".capitalize())
    figure.legend(handles=axes[0, 0].lines, loc="outside upper center", ncols=4)
    return figure


__getattr__ = released_names(__name__)
