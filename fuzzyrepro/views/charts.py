"""Panels that show a table of scores."""

import pandas as pd
from matplotlib.axes import Axes

from fuzzyrepro.study import statistics
from fuzzyrepro.views.style import BLUE, GREY, axes_or_new

_NAMES = {"eta": "η (%)", "f_measure": "F-measure", "psnr": "PSNR (dB)", "drd": "DRD", "iou": "IoU"}


def means(
    table: pd.DataFrame,
    score: str = "f_measure",
    ax: Axes | None = None,
    title: str = "",
    against: str | None = None,
) -> Axes:
    """Each method's mean score in a table of `compare`, with its 95% bootstrap interval.

    With `against`, the paired difference from that method.
    """
    found, ax = statistics.means(table, score, against), axes_or_new(ax)
    rows = range(len(found))
    ax.hlines(rows, found["low"], found["high"], color=BLUE)
    ax.plot(found["mean"], rows, "o", color=BLUE)
    if against:
        ax.axvline(0, color=GREY, marker="", zorder=0)
    ax.set_yticks(rows, found.index, parse_math=False)
    ax.set_ylim(len(found) - 0.5, -0.5)
    ax.set_xlabel(_NAMES.get(score, score) + (f" less {against}'s" if against else ""))
    ax.set_title(title, parse_math=False)
    ax.grid(axis="y", color="0.93")
    return ax
