"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import printed
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.fuzzy.membership import dark_ramp, z_function
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import reference
from fuzzyrepro.papers.pal_ghosh.method import compactness, ioac
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, starred

OURS = Reading.of(ioac, compactness)


def _lowest_value(method: str, image: np.ndarray, **options: Any) -> Result:
    """The method, if an end of its curve may be the threshold."""
    result = OURS.methods[method](image, **options)
    lowest = result.levels[np.nanargmin(result.criterion[:-1])]
    return replace(result.with_threshold(lowest), optima=np.append(lowest, result.optima))


def _narrow_window(method: str, image: np.ndarray, **options: Any) -> Result:
    """The method, with the narrowest window of Table 1 as its default."""
    options = {"window": 6 / 32 * (int(np.ptp(image)) + 1)} | options
    return OURS.methods[method](image, **options)


def _both(variant: Callable[..., Result]) -> Reading:
    return OURS.but(**{name: partial(variant, name) for name in ("ioac", "compactness")})


ALTERNATIVES = {
    "the perimeter counts the border": OURS.with_parameters("compactness", outline=True),
    "the lowest value, not the lowest local minimum": _both(_lowest_value),
    "a default window of 6/32": _both(_narrow_window),
    "judged by η, not F-measure": OURS.with_scores(f_measure="eta"),
}


def _z(image: np.ndarray, b: float, w: float) -> np.ndarray:
    return z_function(image, b - w / 2, b + w / 2)


# The plane for an image with levels 1 to 32, a cross-over and a window.
_PLANES: dict[str, Callable[[np.ndarray, float, float], np.ndarray]] = {
    "as the text says": _z,
    "window spans w − 1": lambda x, b, w: _z(x, b, w - 1),
    "window spans w + 1": lambda x, b, w: _z(x, b, w + 1),
    "window spans w / 2": lambda x, b, w: _z(x, b, w / 2),
    "window spans 2w": lambda x, b, w: _z(x, b, 2 * w),
    "cross-over at b − 1": lambda x, b, w: _z(x, b - 1, w),
    "cross-over at b − ½": lambda x, b, w: _z(x, b - 0.5, w),
    "cross-over at b + ½": lambda x, b, w: _z(x, b + 0.5, w),
    "window cut at 1 and 32": lambda x, b, w: z_function(x, max(b - w / 2, 1), min(b + w / 2, 32)),
    "grades rounded to 0.1": lambda x, b, w: _z(x, b, w).round(1),
    "grades rounded to 0.01": lambda x, b, w: _z(x, b, w).round(2),
    "grades cut to 0.1": lambda x, b, w: np.floor(10 * _z(x, b, w)) / 10,
    "a straight ramp": lambda x, b, w: dark_ramp(x, b - w / 2, b + w / 2),
    "the bright plane": lambda x, b, w: 1 - _z(x, b, w),
    "outer pixels left out": lambda x, b, w: _z(x[1:-1, 1:-1], b, w),
    "last row and column left out": lambda x, b, w: _z(x[:-1, :-1], b, w),
}


def lincoln_variants(lincoln: Sample) -> pd.DataFrame:
    """Lincoln's thresholds at the six printed windows, for each other way to build the plane.

    Levels count from 1, as in the paper, and a dash stands for a curve without a local minimum.
    """
    cells, X = printed.table("pal_ghosh", "table_1"), lincoln.image.astype(int) + 1
    theirs = {
        name: [f"{starred(cell):g}" for cell in cells[f"Lincoln {name}"]] for name in MEASURES
    }
    rows = [{"variant": "printed"} | {name: " ".join(theirs[name]) for name in MEASURES}]
    for variant, plane in _PLANES.items():
        ours: dict[str, list[str]] = {name: [] for name in MEASURES}
        for w in cells.index.astype(int):
            planes = {b: plane(X, b, w) for b in range(1, 33)}
            for name in MEASURES:
                measure = getattr(reference, name)
                # A plane of one grade has no perimeter, and an empty one no length.
                curve = {b: measure(mu) for b, mu in planes.items() if np.ptp(mu)}
                minima = reference.local_minima(curve)
                ours[name].append(str(min(minima, key=curve.__getitem__, default="–")))
        exact = sum(
            a == b for name in MEASURES for a, b in zip(ours[name], theirs[name], strict=True)
        )
        told = f"{exact} of 12" if lincoln.kind == "original" else "not the original"
        found = {name: " ".join(ours[name]) for name in MEASURES}
        rows.append({"variant": variant} | found | {"exact": told})
    return pd.DataFrame(rows).fillna("")
