"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.baselines import kapur, otsu
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.swathi.method import fuzzy_glsc, glsc, improved_glsc, weights

OURS = Reading.of(fuzzy_glsc, improved_glsc, glsc, otsu, kapur)


def _other_region(weighted: bool, image: np.ndarray, region: bool = True, **options: Any) -> Result:
    result = fuzzy_glsc(image, region=False, **options)
    if not region:
        return result
    cells = result.working.counts
    mass, every = cells @ (weights(9) if weighted else np.ones(9)), np.arange(len(cells))
    distance = abs(every - np.average(every, weights=mass))
    inside = distance**2 <= np.average(distance**2, weights=mass)
    curve = np.where(inside[:-1], result.criterion, np.nan)
    best = result.levels[np.nanargmax(curve)]
    return replace(result.with_threshold(best), criterion=curve, optima=np.array([best]))


def _zeta_from_image(image: np.ndarray, **options: Any) -> Result:
    return glsc(image, zeta=float(image.std()), **options)


_GLSC = "fuzzy_glsc", "improved_glsc", "glsc"
ALTERNATIVES = {
    "a border of N": OURS.with_parameters(*_GLSC, wide_border=True),
    "the border's share redistributed": OURS.with_parameters(*_GLSC, redistribute=True),
    "no fuzzy region": OURS.with_parameters("fuzzy_glsc", region=False),
    "B and σ without the weights": OURS.but(fuzzy_glsc=partial(_other_region, False)),
    "B and σ both with the weights": OURS.but(fuzzy_glsc=partial(_other_region, True)),
    "improved ζ is the image's σ": OURS.but(improved_glsc=_zeta_from_image),
    "η is the object's recall": OURS.with_scores(eta="recall"),
}
