"""Swathi and Ravi Kumar 2012: entropy of the grey level spatial correlation (GLSC) histogram.

The three methods come first, and then their steps. reference.py has the same steps as printed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.criteria import per_class
from fuzzyrepro.core.errors import Fallback
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import search
from fuzzyrepro.core.threads import in_strips
from fuzzyrepro.fuzzy.fuzziness import x_log_x
from fuzzyrepro.fuzzy.membership import s_function
from fuzzyrepro.papers.swathi import _loops

PARAMETERS = {
    "size": Parameter("side of the neighbourhood", int, low=1, high=101, odd=True, usual=(1, 9)),
    "zeta": grey_amount("ζ: greatest difference that is similar; 4 grey levels", (0, 32)),
    "region": Parameter("search the fuzzy region only", bool),
    "crop": Parameter("take the entropy of the fuzzy region's cells alone", bool),
    "wide_border": Parameter("drop a border of N pixels, not (N − 1)/2", bool),
    "redistribute": Parameter("spread the border's share over all cells", bool),
}


@dataclass(frozen=True, eq=False)
class Correlation:
    """The `working` of a result: the GLSC histogram, by level (rows) and by m (columns)."""

    counts: np.ndarray
    p: np.ndarray
    region: tuple[float, float] | None = None  # the levels B − σ and B + σ, if the method has them


def fuzzy_glsc(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 3,
    region: bool = True,
    crop: bool = False,
    wide_border: bool = False,
    redistribute: bool = False,
) -> Result:
    """Threshold by the entropy of the fuzzy GLSC histogram (Swathi and Ravi Kumar 2012).

    The grey level spatial correlation (GLSC) histogram counts pixels by their level, and by how
    many pixels of their N×N window lie within ζ of them. Here ``ζ = |image mean − window mean|``.
    The threshold gives the two classes the most entropy, and is sought in the fuzzy region: the
    levels within one standard deviation σ of the histogram's weighted mean B.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any numeric type. More than 256 levels are binned into 256.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True on the pixels that count. A window that holds any other pixel is left out.
    size : int, optional
        N, the side of the window: an odd number up to 101.
    region : bool, optional
        Search only the fuzzy region, from B − σ to B + σ. If it holds no split, every level is
        searched, and a note says so.
    crop : bool, optional
        Also drop the histogram's cells outside that region, before taking the entropy. The paper
        can be read either way. On a plain, noisy ground the default can mark nearly everything as
        object. Cropping often avoids that, but not for a small object with a sharp edge. It has no
        effect without `region`.
    wide_border : bool, optional
        Leave out a border of N pixels, as the paper's text says, and not of (N − 1)/2.
    redistribute : bool, optional
        Divide the histogram by all pixels (eq. 6), and spread the border's share evenly over its
        cells. By default it is divided by the pixels counted, and nothing is missing.

    Returns
    -------
    Result
        The `threshold` and the `binary` image. Its `criterion` is NaN outside the fuzzy region, and
        its `membership` is the s function over that region (the z function for dark objects).

    Raises
    ------
    ValueError
        If the image has more than two levels, but no whole N×N window.

    References
    ----------
    N. Swathi and K. Ravi Kumar, "Image Segmentation Based On FUZZY GLSC Histogram With Dynamic
    Similarity Discrimination Factor", International Journal of Computer Applications 53(14), 2012,
    section 3. doi:10.5120/8490-2438

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> coins = fr.datasets.load("skimage/coins")
    >>> fr.fuzzy_glsc(coins).threshold, fr.fuzzy_glsc(coins, crop=True).threshold
    (107, 95)
    """
    parameters = checked(
        PARAMETERS,
        size=size,
        region=region,
        crop=crop,
        wide_border=wide_border,
        redistribute=redistribute,
    )
    levels = prepare(image, foreground, mask, spatial=True)
    mean, _ = mean_and_deviation(levels.counts)
    histogram = _glsc_histogram("fuzzy_glsc", levels, parameters, _loops.MEAN, mean)
    if np.count_nonzero(histogram.p.any(axis=1)) < 2:  # one level has no split and no region
        curve = weighted_entropy(histogram.p)
        return search("fuzzy_glsc", levels, parameters, lambda _: curve, working=histogram)

    a, c = fuzzy_region(histogram.p)
    notes = ("crop has no effect, since region is off",) if crop and not region else ()
    curve = entropy_in_region(histogram.p, a, c, crop) if region else weighted_entropy(histogram.p)
    if not np.isfinite(curve).any():
        curve = weighted_entropy(histogram.p)
        notes = (Fallback("the fuzzy region holds no split, so every level was searched"),)
    return search(
        "fuzzy_glsc",
        levels,
        parameters,
        lambda _: curve,
        grades=lambda _: s_function(np.arange(len(levels.counts)), a, c),
        working=replace(histogram, region=(a, c)),
        notes=notes,
    )


def glsc(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 3,
    zeta: float | None = None,
    wide_border: bool = False,
    redistribute: bool = False,
) -> Result:
    """Threshold by the entropy of the GLSC histogram, with a constant ζ (Xiao, Cao and Zhang 2008).

    The grey level spatial correlation (GLSC) histogram counts pixels by their level, and by how
    many pixels of their N×N window lie within ζ of them. The threshold gives the two classes the
    most entropy. We know the method through Swathi and Ravi Kumar, whose tables call it GLSCH.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any numeric type. More than 256 levels are binned into 256.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True on the pixels that count. A window that holds any other pixel is left out.
    size : int, optional
        N, the side of the window: an odd number up to 101.
    zeta : float, optional
        The greatest difference at which two pixels are similar, in the image's units. The default
        is 4 grey levels of an 8-bit picture.
    wide_border : bool, optional
        Leave out a border of N pixels, as the paper's text says, and not of (N − 1)/2.
    redistribute : bool, optional
        Divide the histogram by all pixels (eq. 6), and spread the border's share evenly over its
        cells. By default it is divided by the pixels counted, and nothing is missing.

    Returns
    -------
    Result
        The `threshold`, the `binary` image, and the entropy at each level as `criterion`.

    Raises
    ------
    ValueError
        If the image has more than two levels, but no whole N×N window.

    References
    ----------
    N. Swathi and K. Ravi Kumar, "Image Segmentation Based On FUZZY GLSC Histogram With Dynamic
    Similarity Discrimination Factor", International Journal of Computer Applications 53(14), 2012,
    section 2. doi:10.5120/8490-2438

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> coins = fr.datasets.load("skimage/coins")
    >>> fr.glsc(coins).threshold
    134
    """
    parameters = checked(
        PARAMETERS, size=size, zeta=zeta, wide_border=wide_border, redistribute=redistribute
    )
    levels = prepare(image, foreground, mask, spatial=True)
    parameters["zeta"] = or_default(parameters["zeta"], 4 * levels.grid.grey)
    in_levels = float(min(levels.in_levels(parameters["zeta"]), 255))
    histogram = _glsc_histogram("glsc", levels, parameters, _loops.CONSTANT, in_levels)
    curve = weighted_entropy(histogram.p)
    return search("glsc", levels, parameters, lambda _: curve, working=histogram)


def improved_glsc(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 3,
    wide_border: bool = False,
    redistribute: bool = False,
) -> Result:
    """Threshold as `glsc` does, but with ζ = ``|image σ − window σ|``, which is our guess.

    Swathi and Ravi Kumar tabulate an "Improved GLSC" and never define it. They do remark that their
    own ζ costs less than a standard deviation σ, and the guess rests on that.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any numeric type. More than 256 levels are binned into 256.
    foreground : {"bright", "dark", "auto"}, optional
        Which side of the threshold holds the objects.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True on the pixels that count. A window that holds any other pixel is left out.
    size : int, optional
        N, the side of the window: an odd number up to 101.
    wide_border : bool, optional
        Leave out a border of N pixels, as the paper's text says, and not of (N − 1)/2.
    redistribute : bool, optional
        Divide the histogram by all pixels (eq. 6), and spread the border's share evenly over its
        cells. By default it is divided by the pixels counted, and nothing is missing.

    Returns
    -------
    Result
        The `threshold`, the `binary` image, and the entropy at each level as `criterion`.

    Raises
    ------
    ValueError
        If the image has more than two levels, but no whole N×N window.

    References
    ----------
    N. Swathi and K. Ravi Kumar, "Image Segmentation Based On FUZZY GLSC Histogram With Dynamic
    Similarity Discrimination Factor", International Journal of Computer Applications 53(14), 2012,
    Tables 1 to 3. doi:10.5120/8490-2438

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.improved_glsc([[10, 11, 12, 200, 201, 202]] * 3).threshold
    12
    """
    parameters = checked(PARAMETERS, size=size, wide_border=wide_border, redistribute=redistribute)
    levels = prepare(image, foreground, mask, spatial=True)
    _, deviation = mean_and_deviation(levels.counts)
    histogram = _glsc_histogram("improved_glsc", levels, parameters, _loops.DEVIATION, deviation)
    curve = weighted_entropy(histogram.p)
    return search("improved_glsc", levels, parameters, lambda _: curve, working=histogram)


def _glsc_histogram(
    method: str, levels: Levels, parameters: dict[str, Any], rule: int, overall: float
) -> Correlation:
    """Equations 1 to 3, 6 and 7. `rule` and `overall` give ζ, as `_loops.count_similar` says."""
    codes, size = levels.encode(), parameters["size"]
    border = size if parameters["wide_border"] else size // 2
    counts = np.zeros((len(levels.counts), size**2), np.int64)
    if min(codes.shape) > 2 * border:
        counted = None if levels.valid is None else _clear_of_holes(levels.valid, border)

        def scan(top: int, end: int) -> np.ndarray:
            rows = top + border, end + border
            return _loops.count_similar(codes, counted, size, border, rule, overall, *rows)

        # A histogram is the sum of its strips' histograms, so threads can share the rows.
        strips = in_strips(scan, len(codes) - 2 * border, codes.size * size**2 // 3)
        counts = np.sum(strips, axis=(0, 1))[: len(counts)]
    if not counts.any() and np.count_nonzero(levels.counts) > 2:  # two levels have one split
        raise ValueError(
            f"{method} needs a pixel whose whole {size}×{size} neighbourhood is valid and clear of "
            f"the border, and this image of shape {levels.pixels.shape} has none: lower size"
        )
    if parameters["redistribute"]:
        pixels = levels.counts.sum()
        return Correlation(counts, (counts + (pixels - counts.sum()) / counts.size) / pixels)
    return Correlation(counts, counts / max(counts.sum(), 1))


def _clear_of_holes(valid: np.ndarray, reach: int) -> np.ndarray:
    """Where every pixel within `reach` is valid."""
    clear = valid.copy()
    for lines in (clear, clear.T) * reach:
        lines[1:] &= lines[:-1]
        lines[:-1] &= lines[1:]
    return clear


def column_weights(p: np.ndarray) -> np.ndarray:
    """Xiao's weight for each of p's columns, m = 1 to N². Few similar pixels weigh more."""
    # weight(m) = (1 + e^(−9m/N²)) / (1 − e^(−9m/N²))
    m = np.arange(1, p.shape[1] + 1)
    decay = np.exp(-9 * m / len(m))
    return (1 + decay) / (1 - decay)


def weighted_entropy(p: np.ndarray) -> np.ndarray:
    """Equation 4 for the split after each level but the last; NaN where a class is empty."""
    # Since ln(p/P) = ln p − ln P, a class with the share P and the weights w has
    #     H = −Σ w·(p/P)·ln(p/P) = (ln P·Σwp − Σwp ln p) / P,
    # and running totals over the levels give those three sums for every split at once.
    w = column_weights(p)
    P = per_class(p.sum(axis=1))
    sum_wp = per_class((w * p).sum(axis=1))
    sum_wp_ln_p = per_class((w * x_log_x(p)).sum(axis=1))
    with np.errstate(divide="ignore", invalid="ignore"):
        H = (np.log(P) * sum_wp - sum_wp_ln_p) / P
    return H.sum(axis=0)


def fuzzy_region(p: np.ndarray) -> tuple[float, float]:
    """Equations 10 to 12, in our reading: A = B − σ and C = B + σ, as row numbers of p."""
    B, _ = mean_and_deviation((column_weights(p) * p).sum(axis=1))
    _, sigma = mean_and_deviation(p.sum(axis=1))
    return B - sigma, B + sigma


def entropy_in_region(p: np.ndarray, a: float, c: float, crop: bool) -> np.ndarray:
    """Equation 4 for the splits from level a to c; with `crop`, of those levels' cells alone."""
    k = np.arange(len(p))
    inside = (a - 1e-9 <= k) & (k <= c + 1e-9)
    # An empty cell adds nothing to H, so emptying a cell is the same as dropping it.
    curve = weighted_entropy(p * inside[:, None] if crop else p)
    return np.where(inside[:-1], curve, np.nan)


def mean_and_deviation(counts: np.ndarray) -> tuple[float, float]:
    """The mean and the standard deviation of the level, in a histogram."""
    k = np.arange(len(counts))
    mean = np.average(k, weights=counts)
    return float(mean), float(np.sqrt(np.average((k - mean) ** 2, weights=counts)))
