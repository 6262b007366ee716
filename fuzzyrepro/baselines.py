"""The methods that the papers compare with, and Barron's."""

from __future__ import annotations

from functools import partial
from typing import Any

from numpy.typing import ArrayLike

from fuzzyrepro.core import criteria
from fuzzyrepro.core.grid import EVERY_LEVEL, GREY_LEVELS
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import search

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

    Otsu 1979, as described by Dutta et al. See `threshold` for the arguments.

    Examples
    --------
    >>> otsu([[10, 12, 11], [200, 13, 210]]).threshold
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

    Kittler and Illingworth 1986, by exhaustive search. See `threshold` for the arguments.

    Examples
    --------
    >>> kittler([[10, 12, 11], [200, 13, 210]]).threshold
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

    Kapur, Sahoo and Wong 1985: "Entropy" in Swathi and Ravi Kumar's tables. See `threshold` for
    the arguments.

    Examples
    --------
    >>> kapur([[10, 12, 11], [200, 190, 210]]).threshold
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

    Pun 1980: our reading of the "Pun's method" of Zhao. See `threshold` for the arguments.

    Examples
    --------
    >>> pun([[10, 12, 11], [200, 190, 210]]).threshold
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

    Barron 2020. The defaults are his, tuned for dark ink on pages of a megapixel or two. See
    `threshold` for the shared arguments.

    Parameters
    ----------
    nu, tau
        The strength and the value of the prior on each class's deviation. `tau` is in the image's
        units, and by default 2**3.125 grey levels.
    kappa, omega
        The strength and the value of the prior on the dark class's share.

    Examples
    --------
    >>> ght([[10, 12, 11], [200, 13, 210]], kappa=0).threshold
    13
    """
    priors = checked(PARAMETERS, nu=nu, tau=tau, kappa=kappa, omega=omega)
    levels = linear_levels(image, foreground, mask, hist, bins, fine=True)
    grey = levels.grid.grey
    priors["tau"] = or_default(priors["tau"], 2**3.125 * grey)
    in_greys: dict[str, Any] = priors | {"tau": min(priors["tau"] / grey, 1e30)}
    in_greys["step"] = levels.grid.step / grey
    return search("ght", levels, {"bins": bins} | priors, partial(criteria.posterior, **in_greys))
