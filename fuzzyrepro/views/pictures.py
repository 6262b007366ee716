"""Panels that show pixels."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from fuzzyrepro.core.levels import display_range
from fuzzyrepro.core.result import Result
from fuzzyrepro.views.style import (
    BLACK,
    BLUE,
    ORANGE,
    axes_or_new,
    method_name,
    reduced,
    whole_figure,
)


def image(pixels: ArrayLike, ax: Axes | None = None, title: str = "") -> Axes:
    """A grey image, from its lowest level (black) to its highest, hot pixels apart."""
    low, high = display_range(plane := _plane(pixels))
    return show(plane, ax, title, cmap="gray", vmin=low, vmax=high)


def binary(result: Result, ax: Axes | None = None, title: str | None = None) -> Axes:
    """The two-tone image: dark objects in black, bright ones in white."""
    title = headline(result) if title is None else title
    return two_tone(result.binary, result.histogram.bright, ax, title)


def two_tone(objects: np.ndarray, bright: bool, ax: Axes | None, title: str) -> Axes:
    return show(_plane(objects == bright), ax, title, cmap="gray", vmin=0, vmax=1)


def membership(result: Result, ax: Axes | None = None, title: str = "fuzzy plane") -> Axes:
    """Each pixel's grade in the foreground, from 0 (black) to 1 (white)."""
    if result.membership is None:
        raise ValueError(f"{result.method} has no fuzzy segmentation to show")
    return show(_plane(result.membership), ax, title, cmap="gray", vmin=0, vmax=1)


def surface(result: Result, ax: Axes | None = None, title: str = "threshold") -> Axes:
    """The threshold at each pixel, with a colour bar."""
    thresholds = _plane(np.broadcast_to(result.threshold, result.image.shape))
    ax = show(thresholds, ax, title, cmap="cividis")
    bar = ax.inset_axes((1.03, 0, 0.05, 1))
    ax.figure.colorbar(ax.images[-1], cax=bar, ticks=MaxNLocator(4))
    return ax


def errors(
    found: ArrayLike, truth: ArrayLike, ax: Axes | None = None, title: str = "", key: bool = True
) -> Axes:
    """Right objects in black, false ones in orange, missed ones in blue."""
    found, truth = _plane(found) != 0, _plane(truth) != 0
    if found.shape != truth.shape:
        raise ValueError(f"the binary has shape {found.shape}, but the truth {truth.shape}")
    inks = {ORANGE: found > truth, BLUE: found < truth, BLACK: found & truth}
    darkness = sum(reduced(on)[..., None] * (1 - np.array(to_rgb(ink))) for ink, on in inks.items())
    ax = show(np.clip(1 - darkness, 0, 1), ax, title, found.shape)
    if key:
        _add_error_key(whole_figure(ax))
    return ax


def _add_error_key(figure: Figure) -> None:
    """One key at the foot of the figure, however many of its panels show errors."""
    if any(legend.get_gid() == "errors" for legend in figure.legends):
        return
    meanings = {BLACK: "object found", ORANGE: "false object", BLUE: "missed object"}
    makes_room = isinstance(figure.get_layout_engine(), ConstrainedLayoutEngine)
    figure.set_figheight(figure.get_figheight() + 0.2 * makes_room)
    figure.legend(
        handles=[Patch(color=ink, label=meaning) for ink, meaning in meanings.items()],
        loc="outside lower center" if makes_room else "lower center",
        ncols=3,
        fontsize=7,
        frameon=False,
        handlelength=0.8,
        columnspacing=1.2,
    ).set_gid("errors")


def headline(result: Result) -> str:
    """The method and its threshold."""
    return f"{method_name(result.method)}, {where(result.threshold)}"


def where(threshold: Any) -> str:
    return "local" if threshold is None or np.ndim(threshold) else f"t = {threshold:.6g}"


def _plane(pixels: ArrayLike) -> np.ndarray:
    plane = np.asarray(pixels)
    if plane.ndim != 2 or not plane.size:
        raise ValueError(f"a picture needs a 2-D grey image, not one of shape {plane.shape}")
    return plane


def show(
    plane: np.ndarray, ax: Axes | None, title: str, shape: tuple[int, ...] = (), **colours: Any
) -> Axes:
    ax = axes_or_new(ax)
    height, width = shape or plane.shape
    ax.imshow(reduced(plane), extent=(-0.5, width - 0.5, height - 0.5, -0.5), **colours)
    ax.set(xticks=[], yticks=[])
    ax.set_title(title, parse_math=False)
    ax.spines[:].set(visible=True, color="0.6")
    return ax
