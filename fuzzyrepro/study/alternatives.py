"""Other readings of the steps that the papers leave undefined."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.fuzzy.fuzziness import x_log_x
from fuzzyrepro.methods.baselines import kittler, pun
from fuzzyrepro.methods.dutta import dutta, huang
from fuzzyrepro.methods.registry import METHODS
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.swathi import fuzzy_glsc, glsc, glsc_histogram, weights
from fuzzyrepro.study.trials import Reading


@dataclass(frozen=True)
class Alternative:
    paper: str
    name: str
    reading: Reading


def _with(*methods: str, **parameters: Any) -> Reading:
    return Reading({name: partial(METHODS[name].function, **parameters) for name in methods})


def _moved(result: Result, threshold: Any) -> Result:
    binary, optima = result._source.foreground(threshold), np.array([threshold])
    return replace(result, threshold=threshold, binary=binary, optima=optima)


def _lowest_value(method: str, image: np.ndarray, **options: Any) -> Result:
    result = METHODS[method].function(image, **options)
    lowest = _moved(result, result.levels[np.nanargmin(result.criterion[:-1])].item())
    return replace(lowest, optima=np.append(lowest.optima, result.optima))


def _narrow_window(method: str, image: np.ndarray, **options: Any) -> Result:
    options = {"window": 6 / 32 * (int(np.ptp(image)) + 1)} | options
    return METHODS[method].function(image, **options)


def _geometric(variant: Callable[..., Result]) -> Reading:
    return Reading({name: partial(variant, name) for name in ("ioac", "compactness")})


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


_dutta = _two_stages(lambda image: dutta(image).image)


def _on_raw_image(image: np.ndarray, foreground: str, **options: Any) -> Result:
    result = _dutta(image, foreground=foreground, **options)
    return replace(result, binary=(image > result.threshold) == (foreground == "bright"))


def _criterion(**parameters: Any) -> Reading:
    return Reading({"dutta": partial(_dutta, **parameters), "huang": partial(huang, **parameters)})


def _kittler_near_mean(image: np.ndarray, **options: Any) -> Result:
    result = kittler(image, **options)
    return _moved(result, result.optima[abs(result.optima - image.mean()).argmin()].item())


def _pun_1981(image: np.ndarray, **options: Any) -> Result:
    """As we recall it: α is the entropy's share up to the median, and max(α, 1 − α) turn black."""
    result = pun(image, **options)
    p = result._source.counts / image.size
    alpha = x_log_x(p[: np.searchsorted(p.cumsum(), 0.5) + 1]).sum() / x_log_x(p).sum()
    place = min(np.searchsorted(p.cumsum(), max(alpha, 1 - alpha)), len(p) - 2)
    return _moved(result, result.levels[place].item())


def _other_region(weighted: bool, image: np.ndarray, region: bool = True, **options: Any) -> Result:
    result = fuzzy_glsc(image, region=False, **options)
    if not region:
        return result
    cells = glsc_histogram(result.method, result._source, result.parameters)
    mass, every = cells @ (weights(9) if weighted else np.ones(9)), np.arange(len(cells))
    distance = abs(every - np.average(every, weights=mass))
    inside = distance**2 <= np.average(distance**2, weights=mass)
    curve = np.where(inside[:-1], result.criterion, np.nan)
    return _moved(replace(result, criterion=curve), result.levels[np.nanargmax(curve)].item())


def _zeta_from_image(image: np.ndarray, **options: Any) -> Result:
    return glsc(image, zeta=float(image.std()), **options)


_PARTITIONS = "zhao", "zhao_global", "fuzzy_partition"
_GLSC = "fuzzy_glsc", "improved_glsc", "glsc"
_BY_PAPER = {
    "pal_ghosh": {
        "the perimeter counts the border": _with("compactness", outline=True),
        "the lowest value, not the lowest local minimum": _geometric(_lowest_value),
        "a default window of 6/32": _geometric(_narrow_window),
        "judged by η, not F-measure": Reading(scores={"f_measure": "eta"}),
    },
    "dutta": {
        "rounded class means": _criterion(rounded_means=True),
        "Kaufmann's measure": _criterion(measure="kaufmann"),
        "Yager's measure": _criterion(measure="yager"),
        "a 5×5 filter": Reading({"dutta": _two_stages(lambda image: dutta(image, size=5).image)}),
        "sample σ, zero padding, truncation": Reading({"dutta": _two_stages(other_filter)}),
        "threshold applied to the unfiltered image": Reading({"dutta": _on_raw_image}),
        "Kittler's local minimum nearest the mean": Reading({"kittler": _kittler_near_mean}),
        "judged by F-measure, not η": Reading(scores={"eta": "f_measure"}),
    },
    "zhao": {
        "the narrowest ramp": _with(*_PARTITIONS, ramp="narrowest"),
        "the widest ramp": _with(*_PARTITIONS, ramp="widest"),
        "Pun's method of 1981": Reading({"pun": _pun_1981}),
        "judged by η, not F-measure": Reading(scores={"f_measure": "eta"}),
    },
    "swathi": {
        "a border of N": _with(*_GLSC, wide_border=True),
        "the border's share redistributed": _with(*_GLSC, redistribute=True),
        "no fuzzy region": _with("fuzzy_glsc", region=False),
        "B and σ without the weights": Reading({"fuzzy_glsc": partial(_other_region, False)}),
        "B and σ both with the weights": Reading({"fuzzy_glsc": partial(_other_region, True)}),
        "improved ζ is the image's σ": Reading({"improved_glsc": _zeta_from_image}),
        "η is the object's recall": Reading(scores={"eta": "recall"}),
    },
}
ALTERNATIVES = [
    Alternative(paper, name, reading)
    for paper, readings in _BY_PAPER.items()
    for name, reading in readings.items()
]
