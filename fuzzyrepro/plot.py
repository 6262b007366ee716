"""Figures, one call each. A panel draws on the axes that it is given, or on new ones.

>>> import fuzzyrepro as fr
>>> figure, (left, right) = fr.plot.panels(1, 2)
>>> result = fr.huang(fr.datasets.load("skimage/coins"))
>>> fr.plot.histogram(result, left) is left, fr.plot.binary(result, right).get_title()
(True, 'Huang–Wang, t = 97')
"""

from __future__ import annotations

import warnings
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fuzzyrepro.batch.methods import labelled_methods
from fuzzyrepro.core.scores import score
from fuzzyrepro.papers.swathi.figures import fuzzy_region, glsc_histogram
from fuzzyrepro.papers.zhao.figures import heterogeneous_histogram, quadtree
from fuzzyrepro.views import pictures
from fuzzyrepro.views.charts import means
from fuzzyrepro.views.curves import criterion, histogram
from fuzzyrepro.views.pictures import binary, errors, image, membership, surface
from fuzzyrepro.views.sheets import summary
from fuzzyrepro.views.style import STYLE, method_name, panels, save, use_style, widths

__all__ = [
    "binary",
    "criterion",
    "errors",
    "fuzzy_region",
    "glsc_histogram",
    "heterogeneous_histogram",
    "histogram",
    "image",
    "means",
    "membership",
    "montage",
    "panels",
    "quadtree",
    "save",
    "summary",
    "surface",
    "use_style",
]


@mpl.rc_context(STYLE)
def montage(
    image: ArrayLike,
    methods: Any = None,
    truth: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    title: str = "image",
) -> Figure:
    """Draw a whole figure of an image beside each method's binary.

    Parameters
    ----------
    image : array_like
        A 2-D grey image.
    methods : list or dict, optional
        In any form that `compare` takes. By default, all. One that refuses the image is marked
        as failed.
    truth : array_like, optional
        True on the objects. With it, each panel shows the method's errors and F-measure.
    foreground : {"bright", "dark", "auto"}, optional
        Which the objects are.
    title : str, optional
        The title of the image's panel.

    Returns
    -------
    matplotlib.figure.Figure
        It has up to six panels in a row.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> figure = fr.plot.montage(fr.datasets.load("skimage/coins"), ["otsu", "huang"])
    >>> [ax.get_title().split("\\n") for ax in figure.axes]
    [['image'], ['Otsu', 't = 107'], ['Huang–Wang', 't = 97']]
    """
    chosen = labelled_methods(methods)
    columns, shape = min(len(chosen) + 1, 6), np.shape(image)
    titles = 0.3 / (widths()[columns > 2] / columns)  # their two lines take 0.3 inches
    aspect = np.clip(shape[0] / shape[-1], 0.4, 1.5) + titles
    figure, axes = panels(len(chosen) // columns + 1, columns, aspect=aspect, squeeze=False)
    pictures.image(image, axes.flat[0], title)
    for ax in axes.flat[len(chosen) + 1 :]:
        ax.set_axis_off()
    for method, ax in zip(chosen, axes.flat[1:], strict=False):
        try:
            with warnings.catch_warnings(action="ignore"):
                found = method.run(image, foreground)
        except ValueError:
            ax.set_title(f"{method_name(method.label)}\nfailed")
            ax.set_axis_off()
            continue
        label = f"{method_name(method.label)}\n{pictures.where(found.threshold)}"
        if truth is None:
            pictures.two_tone(found.binary, found.foreground == "bright", ax, label)
        else:
            label += f", F = {score(found.binary, truth)['f_measure']:.0f}"
            pictures.errors(found.binary, truth, ax, label)
    return figure
