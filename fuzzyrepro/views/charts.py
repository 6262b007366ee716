"""Panels that show a table of scores."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from fuzzyrepro.evidence import statistics
from fuzzyrepro.views.style import BLUE, GREEN, GREY, ORANGE, STYLE, axes_or_new, method_name

SCORE_NAMES = {"eta": "η", "f_measure": "F-measure", "psnr": "PSNR", "drd": "DRD", "iou": "IoU"}
_NAMES = SCORE_NAMES | {"eta": "η (%)", "psnr": "PSNR (dB)"}
_COLOURS = STYLE["axes.prop_cycle"].by_key()["color"]
# One more marker than colours, so that the eighth line does not look like the first.
_MARKERS = [*STYLE["axes.prop_cycle"].by_key()["marker"], "*"]


def means(
    table: pd.DataFrame,
    score: str = "f_measure",
    ax: Axes | None = None,
    title: str = "",
    against: str | None = None,
) -> Axes:
    """Draw each method's mean score over the images, with its 95% bootstrap interval.

    A failure counts as the worst score, which is 0 or the table's highest DRD, and the figure says
    how often each method failed. An image on which no method has a score is left out.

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
    for row, failures in enumerate(found.failed):
        if failures:
            where = ax.get_yaxis_transform()
            ax.text(1, row, f"{failures} failed", transform=where, ha="right", va="bottom", size=7)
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


def forest(leads: pd.DataFrame, ax: Axes, xlabel: str) -> None:
    """Leads and their intervals, from the columns section, row, series, lead, low and high.

    The series share each row, with the first on top. A marker is filled if its interval leaves
    out 0.
    """
    places: dict[tuple[str, str | None], int] = {}
    for section, row in zip(leads.section, leads.row, strict=True):
        if section:
            places.setdefault((section, None), len(places))
        places.setdefault((section, row), len(places))
    count = leads.series.nunique()
    for number, (series, rows) in enumerate(leads.groupby("series", sort=False)):
        colour, marker = _COLOURS[number], _MARKERS[number]
        y = np.array([places[key] for key in zip(rows.section, rows.row, strict=True)], float)
        y += 0.7 * (number - (count - 1) / 2) / count
        size, width = (2.8, 0.6) if number else (4.2, 1.5)
        ax.hlines(y, rows.low, rows.high, color=colour, linewidth=width)
        clear = ((rows.low > 0) | (rows.high < 0)).to_numpy()
        ax.plot(rows.lead[clear], y[clear], marker, c=colour, ms=size, mew=0.7, label=series)
        ax.plot(rows.lead[~clear], y[~clear], marker, c=colour, ms=size, mew=0.7, mfc="white")
    ax.axvline(0, color="0.5", linewidth=0.7, marker="", zorder=0)
    ax.set_yticks(range(len(places)), [section if row is None else row for section, row in places])
    for tick, ((_, row), place) in zip(ax.yaxis.get_major_ticks(), places.items(), strict=True):
        tick.label1.set(fontweight="bold" if row is None else "normal", parse_math=False)
        if row is not None and place % 2:
            ax.axhspan(place - 0.5, place + 0.5, color="0.95", linewidth=0, zorder=-1)
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(len(places) - 0.5, -0.5)
    ax.set_xlabel(xlabel, parse_math=False)


def score_curves(
    table: pd.DataFrame, x: str, by: str, ax: Axes, score: str, bands: bool = False
) -> None:
    """The mean score against the column `x`: a line for each value of `by`."""
    for number, (label, rows) in enumerate(table.groupby(by, sort=False)):
        colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
        is_numeric = pd.api.types.is_numeric_dtype(rows[x]) and rows[x].dtype != bool
        rows = rows.sort_values(x) if is_numeric else rows
        places = rows[x] if is_numeric else rows[x].map(str)
        ax.plot(places, rows["mean"], color=colour, marker=marker, label=method_name(label))
        if bands:
            ax.fill_between(places, rows.low, rows.high, color=colour, alpha=0.12, linewidth=0)
    ax.set_ylabel(_NAMES[score])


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
