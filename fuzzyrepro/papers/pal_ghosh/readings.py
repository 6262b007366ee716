"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.baselines import kapur, otsu
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.pal_ghosh.method import compactness, ioac

OURS = Reading.of(ioac, compactness, otsu, kapur)


def _lowest_value(method: str, image: np.ndarray, **options: Any) -> Result:
    result = OURS.methods[method](image, **options)
    lowest = result.levels[np.nanargmin(result.criterion[:-1])]
    return replace(result.with_threshold(lowest), optima=np.append(lowest, result.optima))


def _narrow_window(method: str, image: np.ndarray, **options: Any) -> Result:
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
