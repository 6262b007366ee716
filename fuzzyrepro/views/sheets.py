"""Whole figures, of several panels."""

from __future__ import annotations

import matplotlib as mpl
from matplotlib.figure import Figure

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.result import Result
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.classes import classes_summary
from fuzzyrepro.views.style import STYLE, panels, png


@mpl.rc_context(STYLE)
def summary(result: Result | Classes, title: str = "image") -> Figure:
    """Draw a whole figure of one result: the image, the histogram with the curve, and the binary.

    Parameters
    ----------
    result : Result or Classes
        Of any method, or of `multilevel`. Without a 2-D image, only the histogram is drawn.
    title : str, optional
        The title of the image's panel.

    Returns
    -------
    matplotlib.figure.Figure
        A page wide.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> figure = fr.plot.summary(fr.otsu(fr.datasets.load("skimage/coins")), "coins")
    >>> [ax.get_title() for ax in figure.axes[:3]]
    ['coins', 'histogram and criterion', 'Otsu, t = 107']
    """
    if isinstance(result, Classes):
        return classes_summary(result, title)
    if result.image.ndim != 2 or not result.image.size:  # a stack, or a histogram alone
        figure, ax = panels(aspect=0.7)
        curves.histogram(result, ax, pictures.headline(result))
        return figure
    figure, (left, middle, right) = panels(1, 3, aspect=0.85)
    pictures.image(result.image, left, title)
    curves.histogram(result, middle, "histogram and criterion")
    pictures.binary(result, right)
    return figure


def result_png(result: Result) -> bytes:
    with mpl.rc_context(STYLE):
        return png(summary(result))
