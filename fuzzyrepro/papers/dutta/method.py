"""Dutta, Kar and Chatterji 2011: a fuzzy filter, then Huang and Wang's least fuzzy split."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.criteria import class_means
from fuzzyrepro.core.grid import GREY_LEVELS
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import search
from fuzzyrepro.fuzzy import fuzziness
from fuzzyrepro.fuzzy.membership import closeness
from fuzzyrepro.papers.dutta._loops import filter_levels

PARAMETERS = {
    "bins": BINS,
    "size": Parameter("side of the filter's window", int, low=1, high=101, odd=True, usual=(1, 9)),
    "measure": Parameter("measure of fuzziness", str, choices=("entropy", "kaufmann", "yager")),
    "order": Parameter("exponent d of Kaufmann and Yager", float, low=1, high=16, usual=(1, 4)),
    "rounded_means": Parameter("round the class means, as ITK does", bool),
}
MOST_BINS = 1024  # the time grows with their square


@dataclass(frozen=True)
class Classes:
    """The `working` of a result: how each level's membership in its class was found."""

    rounded_means: bool
    filtered: bool


def huang(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
    measure: str = "entropy",
    order: float = 2.0,
    rounded_means: bool = False,
) -> Result:
    """Minimise the fuzziness of each pixel's membership in its own class.

    Huang and Wang 1995, as described by Dutta et al. See `threshold` for the shared arguments.

    Parameters
    ----------
    measure, order
        De Luca and Termini's "entropy", or the "kaufmann" or "yager" distance of that order.
    rounded_means
        Round the class means to whole levels, as ITK and ImageJ do.

    Examples
    --------
    >>> huang([[10, 12, 11], [200, 13, 210]]).threshold
    13
    """
    parameters = checked(
        PARAMETERS, bins=bins, measure=measure, order=order, rounded_means=rounded_means
    )
    bins = parameters["bins"] or GREY_LEVELS
    if bins > MOST_BINS:
        raise ValueError(
            f"bins must be at most {MOST_BINS} for huang, whose time grows with their "
            f"square, not {bins}"
        )
    return _least_fuzzy("huang", prepare(image, foreground, mask, hist=hist, bins=bins), parameters)


def dutta(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 3,
    measure: str = "entropy",
    order: float = 2.0,
    rounded_means: bool = False,
) -> Result:
    """Apply the Gaussian fuzzy filter, then minimise fuzziness.

    Dutta, Kar and Chatterji 2011, section 3. The threshold is found on, and applied to, the
    filtered image (our reading). See `threshold` for the shared arguments.

    Parameters
    ----------
    size
        The side of the filter's window; odd.
    measure, order, rounded_means
        As for `huang`.

    Examples
    --------
    The filter removes a speck that `huang` takes for foreground:

    >>> image = [[10, 10, 10, 10, 200], [10, 200, 10, 10, 200], [10, 10, 10, 10, 200]]
    >>> huang(image).binary[1].tolist(), dutta(image).binary[1].tolist()
    ([False, True, False, False, True], [False, False, False, False, True])
    """
    parameters = checked(
        PARAMETERS, size=size, measure=measure, order=order, rounded_means=rounded_means
    )
    levels = smoothed(prepare(image, foreground, mask, spatial=True), parameters["size"])
    return _least_fuzzy("dutta", levels, parameters)


def smoothed(levels: Levels, size: int) -> Levels:
    """The first stage: the image after the Gaussian fuzzy filter."""
    return levels.with_pixels(filter_levels(levels.encode(), size, levels.valid))


def own_class_grades(
    counts: np.ndarray, splits: np.ndarray, levels: np.ndarray, rounded_means: bool
) -> np.ndarray:
    """The membership of each of `levels` (columns) in its class under each of `splits` (rows)."""
    means = class_means(counts)[:, splits, None]
    dark, bright = np.floor(means + 0.5) if rounded_means else means
    return closeness(levels, np.where(levels <= splits[:, None], dark, bright), len(counts) - 1)


def bright_grades(levels: Levels, split: int, rounded_means: bool) -> np.ndarray:
    """Each level's grade in the bright class of one split."""
    every = np.arange(len(levels.counts))
    own = own_class_grades(levels.counts.astype(float), np.array([split]), every, rounded_means)[0]
    return np.where(every > split, own, 1 - own)


def _fuzziness(
    counts: np.ndarray, measure: Callable[..., np.ndarray], rounded_means: bool
) -> np.ndarray:
    # A split after an empty level repeats the one before, and empty levels weigh nothing.
    occupied = np.flatnonzero(counts)
    batches = np.split(occupied[:-1], range(32, len(occupied) - 1, 32))  # to stay in the cache
    curve = [
        measure(own_class_grades(counts, splits, occupied, rounded_means), counts[occupied], axis=1)
        for splits in batches
    ]
    return np.repeat(np.concatenate(curve), np.diff(occupied))


def _least_fuzzy(method: str, levels: Levels, parameters: dict[str, Any]) -> Result:
    measures: dict[str, Callable[..., np.ndarray]] = {
        "entropy": fuzziness.de_luca_termini,
        "kaufmann": partial(fuzziness.kaufmann, order=parameters["order"]),
        "yager": partial(fuzziness.yager, order=parameters["order"]),
    }
    rounded = parameters["rounded_means"]
    grades = partial(bright_grades, levels, rounded_means=rounded)
    criterion = partial(_fuzziness, measure=measures[parameters["measure"]], rounded_means=rounded)
    working = Classes(rounded, filtered=method == "dutta")
    return search(
        method, levels, parameters, criterion, minimise=True, grades=grades, working=working
    )
