"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.baselines import kittler, otsu
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.dutta._loops import filter_levels
from fuzzyrepro.papers.dutta.method import dutta, huang

OURS = Reading.of(dutta, huang, otsu, kittler)


def other_filter(image: np.ndarray) -> np.ndarray:
    """The 3×3 fuzzy filter with the sample deviation, zeros beyond the edge, and truncation."""
    padded, out = np.pad(image, 1).astype(np.float32), np.empty_like(image)
    for top in range(0, len(image), 16):  # a few rows at a time stay in the cache
        windows = np.lib.stride_tricks.sliding_window_view(padded[top : top + 18], (3, 3))
        x = np.moveaxis(windows, (2, 3), (0, 1)).reshape(9, -1, image.shape[1])
        squares = (x - x.mean(axis=0)) ** 2
        weights = np.exp(squares * (-4 / np.maximum(squares.sum(axis=0), 1e-6)))
        out[top : top + 16] = (weights * x).sum(axis=0) / weights.sum(axis=0) + 1e-3
    return out


def _two_stages(smooth: Callable[[np.ndarray], np.ndarray]) -> Callable[..., Result]:
    """Dutta's method with that filter. Each image is filtered once, as many rules reuse it."""
    done: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def method(image: np.ndarray, **options: Any) -> Result:
        if id(image) not in done:
            done[id(image)] = image, smooth(image)  # keeping the image keeps its id unique
        return huang(done[id(image)][1], **options)

    return method


_dutta = _two_stages(filter_levels)


def _on_raw_image(image: np.ndarray, foreground: str = "bright", **options: Any) -> Result:
    """The threshold of the filtered image, applied to the image as it came."""
    result = _dutta(image, foreground=foreground, **options)
    return replace(result, binary=(image > result.threshold) == (foreground == "bright"))


def _criterion(**parameters: Any) -> Reading:
    """Both fuzzy methods, with those parameters for their second stage."""
    return OURS.but(dutta=partial(_dutta, **parameters), huang=partial(huang, **parameters))


def _kittler_near_mean(image: np.ndarray, **options: Any) -> Result:
    """Kittler's local minimum nearest the mean, much as an iteration from there would find."""
    result = kittler(image, **options)
    return result.with_threshold(result.optima[abs(result.optima - image.mean()).argmin()])


ALTERNATIVES = {
    "rounded class means": _criterion(rounded_means=True),
    "Kaufmann's measure": _criterion(measure="kaufmann"),
    "Yager's measure": _criterion(measure="yager"),
    "a 5×5 filter": OURS.but(dutta=_two_stages(partial(filter_levels, size=5))),
    "a filter with the sample σ, a black border and rounding down": OURS.but(
        dutta=_two_stages(other_filter)
    ),
    "threshold applied to the unfiltered image": OURS.but(dutta=_on_raw_image),
    "Kittler's local minimum nearest the mean": OURS.but(kittler=_kittler_near_mean),
    "judged by F-measure, not η": OURS.with_scores(eta="f_measure"),
}
