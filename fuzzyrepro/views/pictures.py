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
    GREY,
    ORANGE,
    axes_or_new,
    method_name,
    reduced,
    whole_figure,
)


def image(pixels: ArrayLike, ax: Axes | None = None, title: str = "") -> Axes:
    """Draw a grey image, from its lowest level in black to its highest in white.

    A few pixels far from all others, such as a camera's hot pixels, do not set the scale.

    Parameters
    ----------
    pixels : array_like
        A 2-D image.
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
    >>> ax = fr.plot.image(fr.datasets.load("skimage/coins"), fr.plot.panels()[1], "coins")
    >>> ax.images[0].get_array().shape
    (303, 384)
    """
    plane = _plane(pixels)
    low, high = display_range(pixels)  # it heeds a masked array's mask
    return show(plane, ax, title, cmap="gray", vmin=low, vmax=high)


def binary(result: Result, ax: Axes | None = None, title: str | None = None) -> Axes:
    """Draw a result in two tones: dark objects in black, or bright ones in white.

    Parameters
    ----------
    result : Result
        Of any method, on a 2-D image.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        By default, the method and its threshold.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.otsu(fr.datasets.load("skimage/coins"))
    >>> fr.plot.binary(result, fr.plot.panels()[1]).get_title()
    'Otsu, t = 107'
    """
    title = headline(result) if title is None else title
    return two_tone(result.binary, result.histogram.bright, ax, title)


def two_tone(objects: np.ndarray, bright: bool, ax: Axes | None, title: str) -> Axes:
    return show(_plane(objects == bright), ax, title, cmap="gray", vmin=0, vmax=1)


def membership(result: Result, ax: Axes | None = None, title: str = "fuzzy plane") -> Axes:
    """Draw each pixel's grade in the fuzzy set of the objects, from 0 in black to 1 in white.

    Parameters
    ----------
    result : Result
        Of a method that has a `membership`, such as `ioac` or `huang`.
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
    >>> result = fr.ioac(fr.datasets.load("synthetic/disc"))
    >>> fr.plot.membership(result, fr.plot.panels()[1]).get_title()
    'fuzzy plane'
    """
    if result.membership is None:
        raise ValueError(f"{result.method} has no fuzzy segmentation to show")
    return show(_plane(result.membership), ax, title, cmap="gray", vmin=0, vmax=1)


def surface(result: Result, ax: Axes | None = None, title: str = "threshold") -> Axes:
    """Draw the threshold at each pixel, with a colour bar.

    Parameters
    ----------
    result : Result
        Usually of a local method. A global method gives one colour.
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
    >>> result = fr.zhao(fr.datasets.load("synthetic/ridges"), foreground="dark")
    >>> fr.plot.surface(result, fr.plot.panels()[1]).images[0].get_array().shape
    (256, 256)
    """
    thresholds = _plane(np.broadcast_to(result.threshold, result.image.shape))
    ax = show(thresholds, ax, title, cmap="cividis")
    bar = ax.inset_axes((1.03, 0, 0.05, 1))
    ax.figure.colorbar(ax.images[-1], cax=bar, ticks=MaxNLocator(4))
    return ax


def errors(
    found: ArrayLike, truth: ArrayLike, ax: Axes | None = None, title: str = "", key: bool = True
) -> Axes:
    """Draw a mask against the truth: objects found in black, false in orange, missed in blue.

    Parameters
    ----------
    found : array_like
        True on the objects that a method found, such as a result's `binary`.
    truth : array_like
        True on the real objects. In a masked array, the masked pixels are grey, and are no errors.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new figure.
    title : str, optional
        The panel's title.
    key : bool, optional
        Whether to explain the colours at the foot of the figure. A figure gets one such key.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> sample = fr.datasets.sample("synthetic/shaded")
    >>> figure, ax = fr.plot.panels()
    >>> ax = fr.plot.errors(fr.otsu(sample.image).binary, sample.truth, ax)
    >>> [text.get_text() for text in figure.legends[0].get_texts()]
    ['object found', 'false object', 'missed object']
    """
    void = np.ma.getmaskarray(np.ma.asarray(truth))
    found, truth = _plane(found) != 0, _plane(truth) != 0
    if found.shape != truth.shape:
        raise ValueError(f"the binary has shape {found.shape}, but the truth {truth.shape}")
    inks = {ORANGE: found > truth, BLUE: found < truth, BLACK: found & truth}
    inks = {ink: on & ~void for ink, on in inks.items()} | {GREY: void}
    shares = np.stack([reduced(on) for on in inks.values()], axis=-1)
    darkness = shares @ (1 - np.array([to_rgb(ink) for ink in inks]))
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
