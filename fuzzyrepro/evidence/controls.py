"""Methods that owe nothing to the papers. A rule that they pass says little for a paper."""

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import ndimage

from fuzzyrepro.baselines import mean, otsu
from fuzzyrepro.core.adapter import Adapted
from fuzzyrepro.core.result import Result


def _coin(image: np.ndarray) -> np.ndarray:
    """Each pixel at random; the image gives the seed."""
    return np.random.default_rng(zlib.crc32(image.tobytes())).random(image.shape) < 0.5


def median_otsu(image: np.ndarray, **options: Any) -> Result:
    """Otsu's method after a 3×3 median filter."""
    return otsu(ndimage.median_filter(image, 3), **options)


CONTROLS: dict[str, Callable[..., Result]] = {
    "coin": Adapted(_coin, "coin"),
    "mean": mean,
    "otsu": otsu,
    "median_otsu": median_otsu,
}
