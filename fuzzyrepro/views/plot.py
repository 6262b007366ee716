"""Figures, one call each. A panel draws on the axes that it is given, or on new ones.

>>> import fuzzyrepro as fr
>>> figure, (left, right) = fr.plot.panels(1, 2)
>>> result = fr.huang(fr.datasets.load("skimage/coins"))
>>> fr.plot.histogram(result, left) is left, fr.plot.binary(result, right).get_title()
(True, 'huang, t = 97')
"""

from fuzzyrepro.views.charts import means
from fuzzyrepro.views.curves import (
    fuzzy_region,
    glsc_histogram,
    heterogeneous_histogram,
    histogram,
)
from fuzzyrepro.views.pictures import binary, errors, image, membership, quadtree, surface
from fuzzyrepro.views.sheets import montage, summary
from fuzzyrepro.views.style import panels, save, use_style

__all__ = [
    "binary",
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
