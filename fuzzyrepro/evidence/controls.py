"""Methods that owe nothing to the papers. A rule that they pass says little for a paper."""

import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import ndimage

from fuzzyrepro.baselines import mean, otsu
from fuzzyrepro.core.adapter import Adapted
from fuzzyrepro.core.result import Result


def _dice(image: np.ndarray) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(image.tobytes()))


def _coin(image: np.ndarray) -> np.ndarray:
    """Each pixel at random."""
    return _dice(image).random(image.shape) < 0.5


def _random_threshold(image: np.ndarray) -> float:
    return _dice(image).uniform(image.min(), image.max())


def _midrange(image: np.ndarray, **options: Any) -> Result:
    """The middle of the range. Its quarters are further optima, for a rule that looks at those."""
    levels = np.interp([0.5, 0.25, 0.75], [0, 1], [image.min(), image.max()])
    return replace(mean(image, **options).with_threshold(levels[0]), optima=levels)


def median_otsu(image: np.ndarray, **options: Any) -> Result:
    """Otsu's method after a 3×3 median filter."""
    return otsu(ndimage.median_filter(image, 3), **options)


CONTROLS: dict[str, Callable[..., Result]] = {
    "coin": Adapted(_coin, "coin"),
    "random": Adapted(_random_threshold, "random"),
    "midrange": _midrange,
    "mean": mean,
    "otsu": otsu,
    "median_otsu": median_otsu,
}
