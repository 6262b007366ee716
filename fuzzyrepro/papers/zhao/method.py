"""Zhao, chapter 7: the fuzzy 2-partition of an image, its heterogeneous blocks, or windows.

These are the methods that users call. They take any image, and give the answers of `reference.py`.
Each of the three adds one step to the one before it, and the steps follow them in the same order.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.baselines import linear_levels
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.errors import Fallback
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import make_result, one_level, plane
from fuzzyrepro.core.threads import in_strips
from fuzzyrepro.fuzzy.fuzziness import shannon
from fuzzyrepro.fuzzy.membership import dark_ramp
from fuzzyrepro.papers.zhao import _loops, quadtree

PARAMETERS = {
    "bins": BINS,
    "ramp": Parameter(
        "which of the ramps that nearly halve the histogram wins",
        str,
        choices=("exact", "narrowest", "widest"),
    ),
    "block": Parameter("R*: smaller blocks are not split", int, low=2, high=1024, usual=(4, 64)),
    "sigma": grey_amount("σ*: blocks that vary less are homogeneous; 10 grey levels", (1, 40)),
}

_READINGS = {"exact": _loops.EXACT, "narrowest": _loops.NARROWEST, "widest": _loops.WIDEST}


@dataclass(frozen=True, eq=False)
class Partition:
    """The `working` of a result: the histogram that was split, and where it came from."""

    counts: np.ndarray
    ramp: tuple[int, int] | None = None  # the levels a and c
    tree: quadtree.Quadtree | None = None  # None if the histogram is the whole image's


def fuzzy_partition(
    image: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    hist: Any = None,
    bins: int | None = None,
    ramp: str = "exact",
) -> Result:
    """Threshold at the fuzzy partition into dark and bright that has the most entropy.

    A ramp grades each level's darkness, from 1 at level a to 0 at level c. The entropy is greatest
    when the mean grade is ½, and the threshold is the middle of that ramp. So about half of the
    pixels become foreground. Zhao's chapter 7 takes this search from an earlier chapter, which we
    have not seen: all of it is our reading.

    Parameters
    ----------
    image : array_like, optional
        A grey image or a stack, of any real type. NaN and infinite pixels are left out.
    foreground : {"bright", "dark", "auto"}, default "bright"
        Which side of the threshold is the object. It does not move the threshold.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing, and are never foreground.
    hist : array_like or tuple, optional
        A histogram to search in place of the image's: counts, or (counts, bin centres).
    bins : int, optional
        The most levels to work on. By default, whole numbers keep every level, and other data
        get 256 bins.
    ramp : {"exact", "narrowest", "widest"}, default "exact"
        Many ramps make nearly half of the pixels dark. "exact" takes the one that comes closest.
        "narrowest" tries only ramps one level wide, which gives the median, and "widest" only
        those that reach an end of the occupied range. The last two are steadier.

    Returns
    -------
    Result
        Its `membership` is the ramp, applied to each pixel. Its `criterion` is the entropy in bits
        as a ramp of the winning width slides along the levels.

    References
    ----------
    .. [1] Zhao, "Image Thresholding Technique Based on Fuzzy Partition and Entropy Maximization",
       thesis, chapter 7, section 7.3.2.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.fuzzy_partition([[10, 12, 11], [200, 190, 210]]).threshold
    12
    """
    parameters = checked(PARAMETERS, bins=bins, ramp=ramp)
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return _one_threshold("fuzzy_partition", levels, parameters, levels.counts)


def zhao_global(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    block: int = 25,
    sigma: float | None = None,
    ramp: str = "exact",
) -> Result:
    """Threshold at the fuzzy partition of the image's heterogeneous blocks.

    A quadtree cuts the image into homogeneous blocks, which are nearly of one grey, and small
    heterogeneous ones. Only the latter enter the histogram, so a wide, plain background does not
    draw the threshold toward itself. The search is that of `fuzzy_partition`.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any real type. NaN and infinite pixels are left out.
    foreground : {"bright", "dark", "auto"}, default "bright"
        Which side of the threshold is the object. It does not move the threshold.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing, and are never foreground.
    block : int, default 25
        The chapter's R*, from 2 to 1,024. A block whose longer side is below this is not split.
    sigma : float, optional
        The chapter's σ*. A block whose standard deviation is below this is homogeneous, so it must
        exceed the background's noise. It is in the image's units, and by default 10 grey levels.
    ramp : {"exact", "narrowest", "widest"}, default "exact"
        Many ramps make nearly half of the pixels dark. "exact" takes the one that comes closest.
        "narrowest" tries only ramps one level wide, which gives the median, and "widest" only
        those that reach an end of the occupied range. The last two are steadier.

    Returns
    -------
    Result
        It has one threshold for the whole image. If no block is heterogeneous, the whole histogram
        is used, and `notes` says so.

    References
    ----------
    .. [1] Zhao, "Image Thresholding Technique Based on Fuzzy Partition and Entropy Maximization",
       thesis, chapter 7, sections 7.1, 7.2 and 7.5.

    Examples
    --------
    >>> import numpy as np
    >>> import fuzzyrepro as fr
    >>> image = np.full((4, 8), 200)
    >>> image[:2, :2] = [[10, 20], [110, 120]]
    >>> fr.fuzzy_partition(image).threshold, fr.zhao_global(image, block=3).threshold
    (120, 20)
    """
    levels, parameters = quadtree_settings(image, foreground, mask, block, sigma, ramp=ramp)
    codes, tree, heterogeneous = heterogeneous_area(levels, parameters)
    counts, notes = heterogeneous_histogram(levels, codes, heterogeneous)
    return _one_threshold("zhao_global", levels, parameters, counts, tree, notes)


def zhao(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    block: int = 25,
    sigma: float | None = None,
    ramp: str = "exact",
) -> Result:
    """Threshold each pixel of a heterogeneous block at the fuzzy partition of its own window.

    This is the chapter's proposed method. A quadtree cuts the image into homogeneous blocks, which
    are nearly of one grey, and small heterogeneous ones. Homogeneous blocks take the threshold of
    `zhao_global`. Every other pixel takes one from the heterogeneous pixels around it, out to twice
    its block's longer side. It is meant for keeping fine detail, such as ridges or a face.

    Parameters
    ----------
    image : array_like
        A 2-D grey image of any real type. NaN and infinite pixels are left out.
    foreground : {"bright", "dark", "auto"}, default "bright"
        Which side of the threshold is the object. It does not move the threshold.
        "auto" tells it from the image.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing, and are never foreground.
    block : int, default 25
        The chapter's R*, from 2 to 1,024. A block whose longer side is below this is not split.
    sigma : float, optional
        The chapter's σ*. A block whose standard deviation is below this is homogeneous, so it must
        exceed the background's noise. It is in the image's units, and by default 10 grey levels.
    ramp : {"exact", "narrowest", "widest"}, default "exact"
        Many ramps make nearly half of the pixels dark. "exact" takes the one that comes closest.
        "narrowest" tries only ramps one level wide, which gives the median, and "widest" only
        those that reach an end of the occupied range. The last two are steadier.

    Returns
    -------
    Result
        Its `threshold` is an array with a value for each pixel, and ``optima[0]`` is the threshold
        of the homogeneous blocks.

    References
    ----------
    .. [1] Zhao, "Image Thresholding Technique Based on Fuzzy Partition and Entropy Maximization",
       thesis, chapter 7, sections 7.3 and 7.4.

    Examples
    --------
    One threshold cannot find both a heavy stroke and a faint one. A window for each pixel can:

    >>> import numpy as np
    >>> import fuzzyrepro as fr
    >>> image = np.full((2, 16), 200)
    >>> image[:, :2], image[:, 14] = (10, 90), 150
    >>> fr.zhao_global(image, foreground="dark").binary[0].nonzero()
    (array([0, 1]),)
    >>> fr.zhao(image, foreground="dark").binary[0].nonzero()
    (array([ 0, 14]),)
    """
    levels, parameters = quadtree_settings(image, foreground, mask, block, sigma, ramp=ramp)
    codes, tree, heterogeneous = heterogeneous_area(levels, parameters)  # step 2
    counts, notes = heterogeneous_histogram(levels, codes, heterogeneous)  # step 3
    if len(levels.counts) == 1:
        return one_level("zhao", levels, parameters, True, Partition(counts, tree=tree))
    a, c = best_ramp(counts, ramp)  # step 4
    ramps = _ramp_of_each_pixel(codes, tree, heterogeneous, (a, c), ramp)  # step 5
    del codes, heterogeneous  # two bytes a pixel, which the thresholds can now have
    return make_result(
        "zhao",
        levels,
        parameters,
        _entropy_curve(counts, c - a),
        np.array([_threshold(a, c)]),
        surface=_threshold(*ramps),
        membership=partial(_local_plane, levels, ramps),
        working=Partition(counts, (a, c), tree),
        notes=notes,
    )


# The chapter's steps (section 7.4).


def quadtree_settings(
    image: ArrayLike,
    foreground: str,
    mask: ArrayLike | None,
    block: int,
    sigma: float | None,
    **more: Any,
) -> tuple[Levels, dict[str, Any]]:
    """Step 1: the levels and the checked parameters, with σ* in the image's units."""
    parameters = checked(PARAMETERS, block=block, sigma=sigma, **more)
    levels = prepare(image, foreground, mask, spatial=True)
    return levels, parameters | {"sigma": or_default(parameters["sigma"], 10 * levels.grid.grey)}


def heterogeneous_area(
    levels: Levels, parameters: dict[str, Any]
) -> tuple[np.ndarray, quadtree.Quadtree, np.ndarray]:
    """Step 2: the pixels' levels, their quadtree, and which pixels are heterogeneous."""
    codes, sigma = levels.encode(), min(levels.in_levels(parameters["sigma"]), 256)
    tree = quadtree.split(codes, levels.valid, parameters["block"], sigma)
    heterogeneous = tree.painted(tree.heterogeneous)
    if levels.valid is not None:
        heterogeneous &= levels.valid
    return codes, tree, heterogeneous


def heterogeneous_histogram(
    levels: Levels, codes: np.ndarray, heterogeneous: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Step 3: the heterogeneous histogram; or the whole one, and a note that says so."""
    counts = count(codes, heterogeneous)[: len(levels.counts)]
    if counts.any():
        return counts, ()
    return levels.counts, (Fallback("no block is heterogeneous, so the whole histogram was used"),)


def best_ramp(counts: np.ndarray, reading: str) -> tuple[int, int]:
    """Step 4: the ends a and c of the ramp that maximises the partition's entropy."""
    # A given histogram may hold shares; the search needs whole numbers whose sums fit 64 bits.
    if counts.sum() > 2**44 or np.any(counts != np.rint(counts)):
        counts = np.ceil(counts / counts.sum() * 2**44)
    return _loops.best_ramp(counts.astype(np.int64), _READINGS[reading], 0)


def _ramp_of_each_pixel(
    codes: np.ndarray,
    tree: quadtree.Quadtree,
    heterogeneous: np.ndarray,
    global_ramp: tuple[int, int],
    reading: str,
) -> np.ndarray:
    """Step 5: two planes, a and c. Homogeneous pixels keep the global ramp."""
    ramps = np.empty((2, *codes.shape), np.uint8)
    ramps[0], ramps[1] = global_ramp
    blocks = tree.blocks[tree.heterogeneous]

    def search(start: int, stop: int) -> None:
        _loops.local_ramps(codes, heterogeneous, blocks[start:stop], _READINGS[reading], ramps)

    in_strips(search, len(blocks), 500 * int(np.count_nonzero(heterogeneous)))
    return ramps


# From ramps to a Result.


def _one_threshold(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    counts: np.ndarray,
    tree: quadtree.Quadtree | None = None,
    notes: tuple[str, ...] = (),
) -> Result:
    """The result of a global method, which splits the histogram `counts`."""
    if len(levels.counts) == 1:
        return one_level(method, levels, parameters, working=Partition(counts, tree=tree))
    a, c = best_ramp(counts, parameters["ramp"])
    membership = partial(plane, levels, 1 - dark_ramp(np.arange(len(counts)), a, c))
    curve, optima = _entropy_curve(counts, c - a), np.array([_threshold(a, c)])
    return make_result(
        method,
        levels,
        parameters,
        curve,
        optima,
        membership=membership,
        working=Partition(counts, (a, c), tree),
        notes=notes,
    )


def _threshold(a: Any, c: Any) -> Any:
    """Black is g < (a + c)/2, so this is the last dark level. No step of it overflows a uint8."""
    return a + (c - a - 1) // 2


def _entropy_curve(counts: np.ndarray, width: int) -> np.ndarray:
    """The partition's entropy as a ramp of the winning width slides over the occupied range."""
    low, high = np.flatnonzero(counts)[[0, -1]]
    # P(a, c) is the mean of F(a), ..., F(c − 1), so one running sum of F gives every P.
    running = np.append(0, np.cumsum(np.cumsum(counts) / counts.sum()))
    a = np.arange(low, high - width + 1)
    curve = np.full(len(counts) - 1, np.nan)
    curve[_threshold(a, a + width)] = shannon((running[a + width] - running[a]) / width)
    return curve


def _local_plane(levels: Levels, ramps: np.ndarray) -> np.ndarray:
    """Each pixel's grade in the foreground, under its own ramp."""
    dark = dark_ramp(levels.encode(), *ramps)
    return levels.place(1 - dark if levels.bright else dark, 0)
