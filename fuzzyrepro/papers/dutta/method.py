"""Dutta, Kar and Chatterji 2011: a fuzzy filter, then Huang and Wang's least fuzzy split.

reference.py has the same steps as the paper prints them. Here they take any input, and are fast.
"""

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
class ClassMeans:
    """The `working` of a result: how each level's membership in its class was found."""

    rounded_means: bool
    filtered: bool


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

    The filter replaces each pixel by a mean of its window in which unusual levels weigh little.
    That removes noise, and also most of any line that is one pixel wide. The threshold is then
    the one at which the pixels lie most clearly near the mean of their own class, as in `huang`.
    In our reading it is found on the filtered image, and applied to it.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any numeric type. More than 256 levels are binned to 256.
    foreground : {"bright", "dark", "auto"}, optional
        Whether the objects lie above the threshold, or at and below it.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True on the pixels that count. The others have no weight in the filter, and are never
        foreground.
    size : int, optional
        The side N of the filter's window: an odd number up to 101. The paper gives none.
    measure : {"entropy", "kaufmann", "yager"}, optional
        The measure of fuzziness: De Luca and Termini's entropy, which the paper uses, Kaufmann's
        distance from the nearest crisp set, or Yager's distance from the complement.
    order : float, optional
        The exponent d of those two distances, from 1 to 16. The entropy has none.
    rounded_means : bool, optional
        Round the class means to whole levels, as ITK does. The paper does not round them.

    Returns
    -------
    Result
        The threshold and the binary image. Its `image` is the filtered image, and its `criterion`
        is the fuzziness at each threshold, from 0 to 1.

    References
    ----------
    .. [1] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, section 3.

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

    A threshold splits the pixels into two classes. A pixel of level f belongs to its class with
    the grade μ = 1 / (1 + abs(f − M) / C), where M is the class's mean and C is the range of the
    image's levels. Huang and Wang choose the threshold whose grades are the least fuzzy. This is
    the second stage of `dutta`.

    Parameters
    ----------
    image : array_like, optional
        Grey levels of any numeric type. Leave it out if you give `hist`.
    foreground : {"bright", "dark", "auto"}, optional
        Whether the objects lie above the threshold, or at and below it.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True on the pixels that count. The others are never foreground.
    hist : array_like or tuple, optional
        A histogram in place of the image: its counts, or the pair (counts, levels).
    bins : int, optional
        The most levels to search, up to 1024. Data with more are binned; by default, to 256.
    measure : {"entropy", "kaufmann", "yager"}, optional
        The measure of fuzziness: De Luca and Termini's entropy, which the paper uses, Kaufmann's
        distance from the nearest crisp set, or Yager's distance from the complement.
    order : float, optional
        The exponent d of those two distances, from 1 to 16. The entropy has none.
    rounded_means : bool, optional
        Round the class means to whole levels, as ITK does. The paper does not round them.

    Returns
    -------
    Result
        The threshold and the binary image. Its `criterion` is the fuzziness at each threshold,
        from 0 to 1, and its `membership` is μ on the foreground and 1 − μ elsewhere.

    References
    ----------
    .. [1] L.-K. Huang and M.-J. Wang, "Image thresholding by minimizing the measures of
       fuzziness", Pattern Recognition 28(1), 41-51, 1995, doi:10.1016/0031-3203(94)E0043-K.
       We know it through the paper below, and through the programs that implement it.
    .. [2] A. Dutta, A. Kar and B. N. Chatterji, "Fuzzy set theoretic approach to image
       thresholding", International Journal of Computer Science, Engineering and Applications
       1(6), 2011, sections 2 and 3.2.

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


def smoothed(levels: Levels, size: int) -> Levels:
    """Step 1: the image after the Gaussian fuzzy filter."""
    return levels.with_pixels(filter_levels(levels.encode(), size, levels.valid))


def _least_fuzzy(method: str, levels: Levels, parameters: dict[str, Any]) -> Result:
    """Steps 2 to 6: measure the fuzziness at every threshold, and take the least."""
    # These are the printed measures, rescaled to run from 0 to 1, which moves no minimum.
    measures: dict[str, Callable[..., np.ndarray]] = {
        "entropy": fuzziness.de_luca_termini,
        "kaufmann": partial(fuzziness.kaufmann, order=parameters["order"]),
        "yager": partial(fuzziness.yager, order=parameters["order"]),
    }
    measure, rounded = measures[parameters["measure"]], parameters["rounded_means"]
    return search(
        method,
        levels,
        parameters,
        partial(_fuzziness, measure=measure, rounded_means=rounded),
        minimise=True,
        grades=partial(bright_grades, levels, rounded_means=rounded),
        working=ClassMeans(rounded, filtered=method == "dutta"),
    )


def _fuzziness(
    counts: np.ndarray, measure: Callable[..., np.ndarray], rounded_means: bool
) -> np.ndarray:
    """Step 4: the fuzziness at each threshold."""
    # Equal to `reference.fuzziness`, because a level with h(f) = 0 adds nothing to any sum. It can
    # be left out, and a threshold at that level repeats the value of the one before.
    occupied = np.flatnonzero(counts)
    batches = np.split(occupied[:-1], range(128, len(occupied) - 1, 128))  # to stay in the cache
    curve = [
        measure(own_class_grades(counts, splits, occupied, rounded_means), counts[occupied], axis=1)
        for splits in batches
    ]
    return np.repeat(np.concatenate(curve), np.diff(occupied))


def own_class_grades(
    counts: np.ndarray, splits: np.ndarray, levels: np.ndarray, rounded_means: bool
) -> np.ndarray:
    """Steps 2 and 3: the membership of `levels` (columns) in their class under `splits` (rows)."""
    # The sums in M_b and M_o are running sums of i·h(i) and h(i), so one pass gives every mean.
    means = class_means(counts)[:, splits, None]
    dark, bright = np.floor(means + 0.5) if rounded_means else means
    own_mean = np.where(levels <= splits[:, None], dark, bright)
    # μ = 1 / (1 + |f − M| / C), where `counts` runs from the lowest level to the highest
    return closeness(levels, own_mean, len(counts) - 1)


def bright_grades(levels: Levels, split: int, rounded_means: bool) -> np.ndarray:
    """Each level's grade in the bright class of one split: μ above it, and 1 − μ up to it."""
    every = np.arange(len(levels.counts))
    own = own_class_grades(levels.counts.astype(float), np.array([split]), every, rounded_means)[0]
    return np.where(every > split, own, 1 - own)
