"""Panels that show a table of scores."""

from __future__ import annotations

import pandas as pd
from matplotlib.axes import Axes

from fuzzyrepro.evidence import statistics
from fuzzyrepro.views.style import BLUE, GREEN, GREY, ORANGE, axes_or_new, method_name

_NAMES = {"eta": "η (%)", "f_measure": "F-measure", "psnr": "PSNR (dB)", "drd": "DRD", "iou": "IoU"}


def means(
    table: pd.DataFrame,
    score: str = "f_measure",
    ax: Axes | None = None,
    title: str = "",
    against: str | None = None,
) -> Axes:
    """Draw each method's mean score over the images, with its 95% bootstrap interval.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare`, with truths.
    score : str, optional
        One of its columns.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.
    against : str, optional
        One of the table's methods. The differences from it, image by image, are then drawn.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> samples = [fr.datasets.sample(f"synthetic/disc/{seed}") for seed in range(3)]
    >>> images, truths = [s.image for s in samples], [s.truth for s in samples]
    >>> table = fr.compare(images, ["otsu", "huang"], truths)
    >>> ax = fr.plot.means(table, "f_measure", fr.plot.panels()[1])
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['Otsu', 'Huang–Wang']
    """
    found, ax = statistics.means(table, score, against), axes_or_new(ax)
    rows = range(len(found))
    ax.hlines(rows, found["low"], found["high"], color=BLUE)
    ax.plot(found["mean"], rows, "o", color=BLUE)
    if against:
        ax.axvline(0, color=GREY, marker="", zorder=0)
    ax.set_yticks(rows, list(map(method_name, found.index)), parse_math=False)
    ax.set_ylim(len(found) - 0.5, -0.5)
    ax.set_xlabel(
        _NAMES.get(score, score.replace("_", " "))
        + (f" less {method_name(against)}'s" if against else "")
    )
    ax.set_title(title, parse_math=False)
    ax.grid(axis="y", color="0.93")
    return ax


def noise_curves(table: pd.DataFrame, ax: Axes, xlabel: str) -> None:
    """η against the amount of noise: a colour for each criterion, solid after the filter."""
    looks = zip(table.groupby("criterion", sort=False), (ORANGE, GREEN, BLUE), "s^o", strict=True)
    for (name, rows), colour, marker in looks:
        for is_filtered, curve in rows.groupby("filtered"):
            label = ("dutta" if name == "huang" else f"filter + {name}") if is_filtered else name
            line, face = ("-", colour) if is_filtered else (":", "white")
            ax.plot(curve.amount, curve.eta, line, c=colour, marker=marker, mfc=face, label=label)
    ax.set(xlabel=xlabel, ylabel=_NAMES["eta"])


def grouped_points(table: pd.DataFrame, value: str, ax: Axes, by: str, xlabel: str) -> None:
    """A row for each method, with a marker for each value of the column `by`."""
    for label, rows in table.groupby(by, sort=False):
        ax.plot(
            rows[value], rows.method.map(method_name), linestyle="", label=label, markersize=4.5
        )
    ax.yaxis.set_inverted(True)
    ax.set_xlabel(xlabel)
    ax.grid(axis="y", color="0.93")
