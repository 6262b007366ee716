"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.baselines import kapur, otsu
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.swathi import method
from fuzzyrepro.papers.swathi.method import fuzzy_glsc, glsc, improved_glsc

# Both readings of the fuzzy region are faithful. The claims are judged by the cropped one, which is
# kinder to the authors; the name "fuzzy_glsc" always means the library's default.
CROPPED = "fuzzy_glsc_cropped"


def cropped_to(result: Result, a: float, c: float) -> Result:
    """A GLSC method's result, searched again with its histogram cropped to the levels a to c."""
    curve = method.entropy_in_region(result.working.p, a, c, crop=True)
    if np.isnan(curve).all():
        return result
    best = result.levels[np.nanargmax(curve)]
    return replace(result.with_threshold(best), criterion=curve, optima=np.array([best]))


def cropped_with_constant_zeta(image: np.ndarray, **options: Any) -> Result:
    """The proposed method in all but its ζ, which is 4: the control for the dynamic ζ."""
    result = glsc(image, **options)
    return cropped_to(result, *method.fuzzy_region(result.working.p))


def _other_region(weighted: bool, image: np.ndarray, **options: Any) -> Result:
    """The cropped method, with B and σ both taken with the weights, or both without."""
    result = fuzzy_glsc(image, region=False, **options)
    p = result.working.p
    weight = method.column_weights(p) if weighted else 1
    centre, sigma = method.mean_and_deviation((weight * p).sum(axis=1))
    return cropped_to(result, centre - sigma, centre + sigma)


def _zeta_from_image(image: np.ndarray, **options: Any) -> Result:
    return glsc(image, zeta=float(image.std()), **options)


OURS = Reading.of(fuzzy_glsc, improved_glsc, glsc, otsu, kapur).but(
    fuzzy_glsc_cropped=partial(fuzzy_glsc, crop=True), constant_zeta=cropped_with_constant_zeta
)
_GLSC = CROPPED, "fuzzy_glsc", "improved_glsc", "glsc"
ALTERNATIVES = {
    "cells outside the fuzzy region are kept": OURS.but(fuzzy_glsc_cropped=fuzzy_glsc),
    "no fuzzy region": OURS.with_parameters(CROPPED, "fuzzy_glsc", region=False),
    "the region's centre and width ignore the weights": OURS.but(
        fuzzy_glsc_cropped=partial(_other_region, False)
    ),
    "the region's centre and width both use the weights": OURS.but(
        fuzzy_glsc_cropped=partial(_other_region, True)
    ),
    "a border of N pixels is left out": OURS.with_parameters(*_GLSC, wide_border=True),
    "the border's share is redistributed": OURS.with_parameters(*_GLSC, redistribute=True),
    "the improved ζ is the image's σ": OURS.but(improved_glsc=_zeta_from_image),
    "η is the object's recall": OURS.with_scores(eta="recall"),
}
