"""Panels that show histograms and what was searched in them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result
from fuzzyrepro.views.style import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    axes_or_new,
    method_name,
)

_COLOURS = BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK
_DASHES = "-", "--", "-.", ":"  # so that the curves can be told apart in grey print


def histogram(
    source: Result | ArrayLike,
    ax: Axes | None = None,
    title: str = "",
    mask: ArrayLike | None = None,
) -> Axes:
    """Draw an image's histogram; for a result, with the curve that its method searched.

    The curve has its own axis on the right, and a red line marks its best optimum. To compare
    several curves, use `criterion`: each call of this function has a scale of its own.

    Parameters
    ----------
    source : Result or array_like
        A result, or a grey image.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.
    mask : array_like, optional
        For an image, True on the pixels to count. A result knows its own mask.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.otsu(fr.datasets.load("skimage/coins"))
    >>> figure, ax = fr.plot.panels()
    >>> ax = fr.plot.histogram(result, ax)
    >>> [each.get_ylabel() for each in figure.axes]
    ['% of pixels', 'criterion']
    """
    ax = axes_or_new(ax)
    ax.set_title(title, parse_math=False)
    if not isinstance(source, Result):
        return bars(prepare(source, "bright", mask), ax)
    bars(source.histogram, ax)
    over = criterion(source, ax.twinx())
    over.axvline(source.optima[0], color=RED, linewidth=0.8, marker="")
    over.spines["right"].set(visible=True, color=BLUE)
    over.tick_params(axis="y", colors=BLUE)
    over.yaxis.label.set_color(BLUE)
    return ax


def criterion(
    results: Result | Iterable[Result] | Mapping[str, Result],
    ax: Axes | None = None,
    title: str = "",
) -> Axes:
    """Draw the curve that each method searched, all on one numbered axis.

    A filled dot marks the best optimum, and open dots mark the others. A steep end of a curve runs
    off the axes if it would flatten the optima; ``ax.autoscale()`` brings it back.

    Parameters
    ----------
    results : Result, list of Result, or dict
        Several results get a key, which names what differs between them. To name them yourself,
        pass a dict from labels to results.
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
    >>> image = fr.datasets.load("synthetic/disc")
    >>> results = [fr.ioac(image, window=window) for window in (32, 64)]
    >>> ax = fr.plot.criterion(results, fr.plot.panels()[1])
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['window = 32', 'window = 64']
    """
    labelled, ax = _labelled(results), axes_or_new(ax)
    # Curves from earlier calls on these axes keep their colours, and stay in view.
    earlier = sum(line.get_gid() == "criterion" for line in ax.lines)
    limits = [ax.get_ylim()] if earlier else []
    for number, (label, result) in enumerate(labelled, earlier):
        colour, dashes = _COLOURS[number % len(_COLOURS)], _DASHES[number % len(_DASHES)]
        levels, curve, optima = result.levels, result.criterion, result.optima
        ax.plot(levels, curve, color=colour, ls=dashes, marker="", label=label, gid="criterion")
        heights = curve[np.minimum(np.searchsorted(levels, optima), len(curve) - 1)]
        ax.plot(optima[1:], heights[1:], "o", color=colour, markerfacecolor="white")
        ax.plot(optima[:1], heights[:1], "o", color=colour, markersize=4.5, zorder=3)
        limits += _heights_to_show(curve[result.histogram.bulk], heights)
    if limits:
        ax.set_ylim(np.min(limits), np.max(limits))
    ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], min_n_ticks=3))
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.set(xlabel="level", ylabel="criterion")
    if title:
        ax.set_title(title, parse_math=False)
    if earlier + len(labelled) > 1:
        ax.legend()
    return ax


def _labelled(results: Any) -> list[tuple[str, Result]]:
    """Each result with its label: the given one, or what sets it apart from the others."""
    given = results.values() if isinstance(results, Mapping) else results
    listed = list(given) if isinstance(given, Iterable) else [given]
    if not listed or not all(isinstance(each, Result) for each in listed):
        raise ValueError("give a method's result, such as fr.otsu(image), or a list of results")
    if isinstance(results, Mapping):
        return list(zip(map(str, results), listed, strict=True))

    def label(result: Result) -> str:
        alike = [other for other in listed if other.method == result.method]
        differing = [
            f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value!s}"
            for name, value in result.parameters.items()
            if np.isscalar(value) and any(o.parameters.get(name) != value for o in alike)
        ]
        needs_name = len(alike) < len(listed) or not differing
        return ", ".join([method_name(result.method)] * needs_name + differing)

    return [(label(result), result) for result in listed]


def _heights_to_show(curve: np.ndarray, optima: np.ndarray) -> list[tuple[float, float]]:
    """The range around the optima and the middle half of the curve; none if the curve is flat."""
    finite = np.append(curve, optima)
    finite = finite[np.isfinite(finite)]
    if not finite.size or finite.min() == finite.max():
        return []
    core = np.append(np.quantile(finite, [0.25, 0.75]), optima[np.isfinite(optima)])
    reach = 2 * np.ptp(core) or np.inf
    low, high = max(finite.min(), core.min() - reach), min(finite.max(), core.max() + reach)
    return [(low - 0.06 * (high - low), high + 0.06 * (high - low))]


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
