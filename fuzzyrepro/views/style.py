"""One look for all figures, and saving them."""

from __future__ import annotations

import io
import os
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#BBBBBB"
COLUMN, PAGE = 3.5, 7.2  # inches: one column of a journal, and both
FORMATS = ("pdf", "svg", "png")

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(
        color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK],
        marker=["o", "s", "^", "D", "v", "P", "X"],
    ),
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 8,
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "figure.figsize": (COLUMN, 2.4),
    "font.size": 8,
    "image.interpolation_stage": "data",
    "legend.fontsize": 7,
    "legend.frameon": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "fuzzyrepro",
    "text.parse_math": False,  # a $ in a file's name stays a $
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}


def use_style() -> None:
    """Give all later matplotlib figures the kit's look."""
    mpl.rcParams.update(STYLE)


def panels(
    rows: int = 1, columns: int = 1, width: float = PAGE, aspect: float = 1.0, **options: Any
) -> tuple[Figure, Any]:
    """A figure `width` inches wide, and its axes, each `aspect` times as tall as wide."""
    figure = Figure((width, width / columns * aspect * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def save(figure: Figure | Axes, stem: str | os.PathLike[str]) -> list[Path]:
    """Write `stem`.pdf, .svg and .png (300 dpi), and return their paths."""
    figure = whole_figure(figure)
    Path(stem).parent.mkdir(parents=True, exist_ok=True)
    paths = [Path(f"{os.fspath(stem)}.{suffix}") for suffix in FORMATS]
    pictures = {each: each.get_interpolation() for ax in figure.axes for each in ax.images}
    with mpl.rc_context(STYLE):
        figure.savefig(paths[2], dpi=300, pil_kwargs={"compress_level": 2})
        try:
            for each in pictures:  # vector formats can hold the pixels themselves
                each.set_interpolation("none")
            figure.savefig(paths[0], dpi=300, metadata={"CreationDate": None})
            figure.savefig(paths[1], dpi=300, metadata={"Date": None})
        finally:
            for each, interpolation in pictures.items():
                each.set_interpolation(interpolation)
    return paths


def whole_figure(part: Any) -> Figure:
    """The figure itself, or the one that holds these axes."""
    while not isinstance(part, Figure):
        if not isinstance(part, Axes | SubFigure | np.ndarray):
            raise ValueError(f"give a matplotlib figure or its axes, not {type(part).__name__}")
        part = part.flat[0] if isinstance(part, np.ndarray) else part.figure
    return part


def png(figure: Figure, dpi: int = 120) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=dpi, metadata={"Software": None})
    return file.getvalue()


def axes_or_new(ax: Axes | None, **subplot: Any) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    with mpl.rc_context(STYLE):
        return pyplot.subplots(subplot_kw=subplot)[1]


def reduced(plane: np.ndarray, longest: int = 900) -> np.ndarray:
    """Means of square blocks, for display: thin lines fade, where sampling would break them."""
    factor = min(-(-max(plane.shape[:2]) // longest), *plane.shape[:2])
    if factor == 1:
        return plane
    height, width = (side // factor * factor for side in plane.shape[:2])
    total = np.zeros((height // factor, width // factor, *plane.shape[2:]), np.float32)
    for dy, dx in np.ndindex(factor, factor):
        total += plane[dy:height:factor, dx:width:factor]
    return total / factor**2
