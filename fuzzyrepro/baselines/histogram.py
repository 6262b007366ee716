"""The methods that the papers compare with, Barron's, and the image's mean."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core import criteria
from fuzzyrepro.core.adapter import result_without_curve
from fuzzyrepro.core.grid import EVERY_LEVEL, GREY_LEVELS
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import one_level, search

PARAMETERS = {
    "bins": BINS,
    "nu": Parameter(
        "ν: strength of the prior on variance", float, low=0, high=1e30, usual=(1, 2**32)
    ),
    "tau": grey_amount("τ: prior class deviation; 8.72 grey levels", (0, 40)),
    "kappa": Parameter(
        "κ: strength of the prior on share", float, low=0, high=1e30, usual=(1, 2**32)
    ),
    "omega": Parameter("ω: prior share of the dark class", float, low=0, high=1, usual=(0, 1)),
}


def linear_levels(
    image: ArrayLike | None,
    foreground: str,
    mask: ArrayLike | None,
    hist: Any,
    bins: int | None,
    fine: bool,
) -> Levels:
    """Levels for a criterion that is cheap enough to use every level of 16-bit data.

    Moments only gain from `fine` bins on continuous data; entropies would see one pixel a bin.
    """
    bins = checked(PARAMETERS, bins=bins)["bins"]
    default = EVERY_LEVEL if fine else GREY_LEVELS
    return prepare(
        image, foreground, mask, hist=hist, bins=bins or default, whole_levels=bins or EVERY_LEVEL
    )


def otsu(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Maximise the variance between the classes.

    The criterion is P₀·P₁·(m₁ − m₀)², where P is the share of the pixels in a class and m is its
    mean level.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    hist : array_like or tuple, optional
        Counts, or (counts, bin centres), to use in place of the image's histogram.
    bins : int, optional
        The most levels to work on. By default whole numbers keep every level.

    Returns
    -------
    Result
        The threshold, the binary image, and the criterion at each level.

    References
    ----------
    N. Otsu (1979), as described by Dutta, Kar and Chatterji (2011).

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.otsu([[10, 12, 11], [200, 13, 210]]).threshold
    13
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=True)
    return search("otsu", levels, {"bins": bins}, criteria.between_class_variance)


def kittler(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Minimise the error of a mixture of two normal classes.

    The criterion is the sum over both classes of P·ln σ² − 2·P·ln P, where P is the share of the
    pixels in a class and σ² is its variance. Every split is tried, except those with σ² = 0.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    hist : array_like or tuple, optional
        Counts, or (counts, bin centres), to use in place of the image's histogram.
    bins : int, optional
        The most levels to work on. By default whole numbers keep every level.

    Returns
    -------
    Result
        The threshold, the binary image, and the criterion at each level.

    References
    ----------
    J. Kittler and J. Illingworth, Pattern Recognition 19(1), 41–47 (1986),
    doi:10.1016/0031-3203(86)90030-0, as described by Dutta, Kar and Chatterji (2011).

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.kittler([[10, 12, 11], [200, 13, 210]]).threshold
    13
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=True)
    return search("kittler", levels, {"bins": bins}, criteria.minimum_error, minimise=True)


def kapur(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Maximise the sum of the classes' entropies.

    Each class's part of the histogram is scaled to sum to 1, and its Shannon entropy is taken.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    hist : array_like or tuple, optional
        Counts, or (counts, bin centres), to use in place of the image's histogram.
    bins : int, optional
        The most levels to work on. By default whole numbers keep every level.

    Returns
    -------
    Result
        The threshold, the binary image, and the criterion at each level.

    References
    ----------
    J. N. Kapur, P. K. Sahoo and A. K. C. Wong, Computer Vision, Graphics, and Image Processing
    29(3), 273–285 (1985), doi:10.1016/0734-189X(85)90125-2, through Swathi and Ravi Kumar (2012).

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.kapur([[10, 12, 11], [200, 190, 210]]).threshold
    12
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return search("kapur", levels, {"bins": bins}, criteria.class_entropies)


def pun(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Maximise a bound on the entropy of the binary.

    Pun published two methods. This is the earlier one, which is our reading of what Zhao compares
    with. It tends to make about half of the pixels black.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    hist : array_like or tuple, optional
        Counts, or (counts, bin centres), to use in place of the image's histogram.
    bins : int, optional
        The most levels to work on. By default whole numbers keep every level.

    Returns
    -------
    Result
        The threshold, the binary image, and the criterion at each level.

    References
    ----------
    T. Pun (1980), through chapter 7 of Zhao's thesis.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.pun([[10, 12, 11], [200, 190, 210]]).threshold
    12
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return search("pun", levels, {"bins": bins}, criteria.entropy_bound)


def ght(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
    nu: float = 2**29.5,
    tau: float | None = None,
    kappa: float = 2**22.25,
    omega: float = 2**-3.25,
) -> Result:
    """Generalized histogram thresholding: minimum error, with priors.

    The defaults are Barron's, tuned for dark ink on pages of a megapixel or two.

    Parameters
    ----------
    image : array_like, optional
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    hist : array_like or tuple, optional
        Counts, or (counts, bin centres), to use in place of the image's histogram.
    bins : int, optional
        The most levels to work on. By default whole numbers keep every level.
    nu : float, optional
        The strength of the prior on each class's standard deviation.
    tau : float, optional
        That deviation, in the image's units; by default 2**3.125 grey levels.
    kappa : float, optional
        The strength of the prior on the dark class's share of the pixels.
    omega : float, optional
        That share, from 0 to 1.

    Returns
    -------
    Result
        The threshold, the binary image, and the criterion at each level.

    References
    ----------
    J. T. Barron (2020), generalized histogram thresholding.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.ght([[10, 12, 11], [200, 13, 210]], kappa=0).threshold
    13
    """
    priors = checked(PARAMETERS, nu=nu, tau=tau, kappa=kappa, omega=omega)
    levels = linear_levels(image, foreground, mask, hist, bins, fine=True)
    grey = levels.grid.grey
    priors["tau"] = or_default(priors["tau"], 2**3.125 * grey)
    in_greys: dict[str, Any] = priors | {"tau": min(priors["tau"] / grey, 1e30)}
    in_greys["step"] = levels.grid.step / grey
    return search("ght", levels, {"bins": bins} | priors, partial(criteria.posterior, **in_greys))


def mean(image: ArrayLike, *, foreground: str = "bright", mask: ArrayLike | None = None) -> Result:
    """Cut at the image's mean.

    It searches for nothing, so it is the control that any method should beat.

    Parameters
    ----------
    image : array_like
        A grey image of any real type. A stack is pooled.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.

    Returns
    -------
    Result
        Its bright class is ``image > image.mean()``. For whole numbers, the threshold is the
        highest one that is not above the mean.

    References
    ----------
    .. [1] scikit-image's ``threshold_mean``, which makes the same cut.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.mean([[10, 12, 200, 211]]).threshold
    108
    """
    levels = linear_levels(image, foreground, mask, None, None, fine=True)
    if len(levels.counts) == 1:
        return one_level("mean", levels, {})
    values = levels.grid.values
    level = int(np.average(np.arange(len(values)), weights=levels.counts))
    threshold = values[min(level, len(values) - 2)]
    if levels.grid.notes:  # bins would blur the mean, and it needs none
        counted = True if levels.valid is None else levels.valid
        with np.errstate(over="ignore", invalid="ignore"):
            exact = levels.pixels.mean(dtype=float, where=counted)
        if np.isfinite(exact) and exact.astype(values.dtype) < values[-1]:
            threshold = (exact if values.dtype.kind == "f" else np.floor(exact)).astype(
                values.dtype
            )
            levels = replace(levels, grid=replace(levels.grid, span=None))
    return result_without_curve("mean", levels, {}, threshold)
