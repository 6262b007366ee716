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

from fuzzyrepro.batch.rows import Plan, rows_of
from fuzzyrepro.images.jobs import Job
from fuzzyrepro.images.pages import Intake, pages_of
from fuzzyrepro.papers.swathi.figures import fuzzy_region, glsc_histogram
from fuzzyrepro.papers.zhao.figures import heterogeneous_histogram, quadtree
from fuzzyrepro.registry import as_methods
from fuzzyrepro.views import grids
from fuzzyrepro.views.charts import means
from fuzzyrepro.views.curves import criterion, histogram
from fuzzyrepro.views.pictures import binary, errors, image, membership, surface
from fuzzyrepro.views.sheets import summary
from fuzzyrepro.views.style import STYLE, panels, save, use_style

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
    plan = Plan(as_methods(methods), Intake(foreground), keep=True)
    if np.ndim(image) != 2:
        raise ValueError(f"a picture needs a 2-D grey image, not one of shape {np.shape(image)}")
    job = Job(title, image, truth)
    (page,) = pages_of(job, plan.intake)
    for part in page.image, page.truth:  # a fault of these is no failure of a method
        if isinstance(part, Exception):
            raise part
    with warnings.catch_warnings(action="ignore"):
        return grids.montage(image, title, rows_of(job, plan, alone=True))
