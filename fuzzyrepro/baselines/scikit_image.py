"""Six methods of scikit-image, under this kit's rules for polarity, masks and awkward input.

scikit-image is only ever given the image's levels: small whole numbers, without invalid pixels.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.baselines.histogram import linear_levels
from fuzzyrepro.core.adapter import result_without_curve
from fuzzyrepro.core.depth import black_to_white
from fuzzyrepro.core.histogram import locator
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import one_level

PARAMETERS = {
    "bins": BINS,
    "size": Parameter("side of the window", int, low=3, high=2001, odd=True, usual=(3, 151)),
    "k": Parameter("weight of the window's deviation", float, low=-0.5, high=10, usual=(0, 1)),
}


def _scikit_image(method: str) -> Any:
    from skimage import filters  # loaded on first use: it is slow to import

    return getattr(filters, f"threshold_{method}")


def _one_threshold(method: str, levels: Levels, parameters: dict[str, Any]) -> Result:
    count = len(levels.counts)
    if count == 1:
        return one_level(method, levels, parameters)
    with np.errstate(divide="ignore", invalid="ignore"):
        if method in ("yen", "isodata"):
            found = _scikit_image(method)(hist=(levels.counts, np.arange(count)))
        else:
            codes = levels.encode()
            found = _scikit_image(method)(codes if levels.valid is None else codes[levels.valid])
    split = int(np.clip(found, 0, count - 2))  # both classes keep a pixel
    return result_without_curve(method, levels, parameters, levels.grid.values[split])


def _by_windows(method: str, levels: Levels, size: int, k: float) -> Result:
    from scipy import ndimage

    parameters = checked(PARAMETERS, size=size, k=k)
    if len(levels.counts) == 1:
        return one_level(method, levels, parameters, local=True)
    codes, grid = levels.encode(), levels.grid
    if levels.valid is not None:  # an invalid pixel takes the level of the nearest valid one
        nearest = ndimage.distance_transform_edt(~levels.valid, None, False, True)
        codes = codes[tuple(nearest)]

    greys, white, unit = black_to_white(grid, levels.bulk, levels.bright)
    options, notes = {"window_size": parameters["size"], "k": parameters["k"]}, []
    if method == "sauvola":
        options["r"] = white / 2
        if white > 255:
            notes.append(f"white was taken to lie {white * unit:.6g} above black")
    elif white > 255:  # Niblack's formula holds on any scale, and small numbers stay exact
        greys = np.arange(len(greys), dtype=float)
    # The formulas are for dark objects, so bright ones are found in the negative.
    if levels.bright:
        limit = white - _scikit_image(method)((white - greys)[codes], **options)
    else:
        limit = _scikit_image(method)(greys[codes], **options)

    # Back in the image's units, a threshold is the highest level on the dark side of the limit.
    # A level that equals its limit belongs to the objects, whichever side they are on.
    steps = greys if levels.bright else np.nextafter(greys, -np.inf)
    highest = locator(limit, np.append(steps[1:], np.inf))(limit.ravel()).reshape(limit.shape)
    below_all = np.nextafter(float(levels.extremes()[0]), -np.inf)
    surface = np.where(limit > steps[0], grid.values[highest], below_all)
    surface = levels.place(surface, below_all)
    return result_without_curve(method, levels, parameters, surface, tuple(notes))


def li(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
) -> Result:
    """Minimise the cross-entropy between the image and its two class means.

    Li's method searches by iteration, starting from the mean level.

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
        The threshold and the binary image. Its criterion is NaN, as scikit-image gives none.

    References
    ----------
    Li and Lee (1993) and Li and Tam (1998), through `skimage.filters.threshold_li`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.li(fr.datasets.load("skimage/coins")).threshold
    94
    """
    return _one_threshold("li", linear_levels(image, foreground, mask, None, None, fine=True), {})


def triangle(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
) -> Result:
    """Cut where the histogram lies farthest below the line from its peak to its tail.

    It suits a few objects that make no peak of their own.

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
        The threshold and the binary image. Its criterion is NaN, as scikit-image gives none.

    References
    ----------
    Zack, Rogers and Latt (1977), through `skimage.filters.threshold_triangle`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.triangle(fr.datasets.load("skimage/coins")).threshold
    80
    """
    levels = linear_levels(image, foreground, mask, None, None, fine=False)
    return _one_threshold("triangle", levels, {})


def yen(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Maximise the sum of the classes' entropic correlations.

    Yen's criterion is Kapur's, with −ln Σp² in place of Shannon's entropy.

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
        The threshold and the binary image. Its criterion is NaN, as scikit-image gives none.

    References
    ----------
    Yen, Chang and Chang (1995), through `skimage.filters.threshold_yen`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.yen(fr.datasets.load("skimage/coins")).threshold
    110
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return _one_threshold("yen", levels, {"bins": bins})


def isodata(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
) -> Result:
    """Cut halfway between the two class means.

    Where several thresholds lie halfway between their own class means, the lowest is taken.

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
        The threshold and the binary image. Its criterion is NaN, as scikit-image gives none.

    References
    ----------
    Ridler and Calvard (1978), through `skimage.filters.threshold_isodata`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.isodata(fr.datasets.load("skimage/coins")).threshold
    107
    """
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return _one_threshold("isodata", levels, {"bins": bins})


def sauvola(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 15,
    k: float = 0.2,
) -> Result:
    """Threshold each pixel at m·(1 + k·(s/R − 1)), from the window around it.

    Here m and s are the window's mean and standard deviation, and R is half of the grey scale.
    The method is made for dark print, so bright objects are found in the negative.

    Parameters
    ----------
    image : array_like
        A grey image of any real type. It must have two dimensions.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    size : int, optional
        The side of the window, in pixels; odd.
    k : float, optional
        The weight of the window's standard deviation.

    Returns
    -------
    Result
        A threshold for each pixel, and the binary image.

    References
    ----------
    Sauvola and Pietikäinen (2000), through `skimage.filters.threshold_sauvola`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> shaded = [[250, 110, 240, 200, 160, 120, 20, 100]]
    >>> fr.sauvola(shaded, foreground="dark", size=3).binary.astype(int)
    array([[0, 1, 0, 0, 0, 0, 1, 0]])
    """
    return _by_windows("sauvola", prepare(image, foreground, mask, spatial=True), size, k)


def niblack(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 15,
    k: float = 0.2,
) -> Result:
    """Threshold each pixel at m − k·s, from the window around it.

    Here m and s are the window's mean and standard deviation. Bright objects are found in the
    negative. The method marks much of any empty background.

    Parameters
    ----------
    image : array_like
        A grey image of any real type. It must have two dimensions.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects; "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    size : int, optional
        The side of the window, in pixels; odd.
    k : float, optional
        The weight of the window's standard deviation.

    Returns
    -------
    Result
        A threshold for each pixel, and the binary image.

    References
    ----------
    Niblack (1986), through `skimage.filters.threshold_niblack`.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> shaded = [[250, 110, 240, 200, 160, 120, 20, 100]]
    >>> fr.niblack(shaded, foreground="dark", size=3).binary.astype(int)
    array([[0, 1, 0, 0, 0, 0, 1, 0]])
    """
    return _by_windows("niblack", prepare(image, foreground, mask, spatial=True), size, k)
