"""Zhao, chapter 7: the fuzzy 2-partition of an image, its heterogeneous blocks, or windows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.baselines import linear_levels
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import BINS, Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import make_result, one_level, plane
from fuzzyrepro.core.threads import in_strips
from fuzzyrepro.fuzzy.fuzziness import shannon
from fuzzyrepro.fuzzy.membership import dark_ramp
from fuzzyrepro.papers.zhao import _loops as partition
from fuzzyrepro.papers.zhao import quadtree

PARAMETERS = {
    "bins": BINS,
    "ramp": Parameter("which ramp wins", str, choices=("exact", "narrowest", "widest")),
    "block": Parameter("R*: smaller blocks are not split", int, low=2, high=1024, usual=(4, 64)),
    "sigma": grey_amount("σ*: calmer blocks are homogeneous; 10 grey levels", (1, 40)),
}

_READINGS = {"exact": partition.EXACT, "narrowest": partition.NARROWEST, "widest": partition.WIDEST}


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
    """Maximise the entropy of a fuzzy partition into dark and bright.

    The search that Zhao's chapter 7 takes from an earlier one, which we have not seen: all of it
    is our reading. See `threshold` for the shared arguments.

    Parameters
    ----------
    ramp
        Many ramps bring the dark share close to ½. "exact" takes the closest; "narrowest" the
        closest that is one level wide (the median); "widest" the closest that reaches an end of
        the range.

    Examples
    --------
    >>> fuzzy_partition([[10, 12, 11], [200, 190, 210]]).threshold
    12
    """
    parameters = checked(PARAMETERS, bins=bins, ramp=ramp)
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    return _partition("fuzzy_partition", levels, parameters, levels.counts)


def zhao_global(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    block: int = 25,
    sigma: float | None = None,
    ramp: str = "exact",
) -> Result:
    """The fuzzy partition of the heterogeneous blocks' histogram.

    Zhao, section 7.5. The arguments are those of `zhao`.

    Examples
    --------
    A calm background no longer draws the threshold toward itself:

    >>> image = np.full((4, 8), 200)
    >>> image[:2, :2] = [[10, 20], [110, 120]]
    >>> fuzzy_partition(image).threshold, zhao_global(image, block=3).threshold
    (120, 20)
    """
    levels, parameters = quadtree_settings(image, foreground, mask, block, sigma, ramp=ramp)
    codes, tree, heterogeneous = heterogeneous_area(levels, parameters)
    counts, notes = heterogeneous_histogram(levels, codes, heterogeneous)
    return _partition("zhao_global", levels, parameters, counts, tree, notes)


def zhao(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    block: int = 25,
    sigma: float | None = None,
    ramp: str = "exact",
) -> Result:
    """A fuzzy partition for every heterogeneous pixel, from its own window.

    Zhao, section 7.4. Homogeneous blocks take the threshold of `zhao_global`. See `threshold` for
    the shared arguments.

    Parameters
    ----------
    block
        R*: a block whose longer side is below this is not split.
    sigma
        σ*: a block whose deviation is below this is homogeneous. In the image's units, and by
        default 10 grey levels.
    ramp
        As for `fuzzy_partition`.

    Examples
    --------
    >>> zhao([[10, 12, 11], [200, 190, 210]]).threshold.shape
    (2, 3)
    """
    levels, parameters = quadtree_settings(image, foreground, mask, block, sigma, ramp=ramp)
    codes, tree, heterogeneous = heterogeneous_area(levels, parameters)
    counts, notes = heterogeneous_histogram(levels, codes, heterogeneous)
    if len(levels.counts) == 1:
        return one_level("zhao", levels, parameters, True, Partition(counts, tree=tree))

    # Every pixel starts with the global ramp; those of heterogeneous blocks then get their own.
    a, c = best_ramp(counts, ramp)
    ramps = np.empty((2, *codes.shape), np.uint8)
    ramps[0], ramps[1] = a, c
    blocks = tree.blocks[tree.heterogeneous]
    search = partial(_search_blocks, codes, heterogeneous, blocks, _READINGS[ramp], ramps)
    in_strips(search, len(blocks), 500 * int(counts.sum()))
    del codes, heterogeneous, search  # two bytes a pixel, which the thresholds can now have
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


def _search_blocks(
    codes: np.ndarray,
    heterogeneous: np.ndarray,
    blocks: np.ndarray,
    reading: int,
    ramps: np.ndarray,
    start: int,
    stop: int,
) -> None:
    partition.local_ramps(codes, heterogeneous, blocks[start:stop], reading, ramps)


def quadtree_settings(
    image: ArrayLike,
    foreground: str,
    mask: ArrayLike | None,
    block: int,
    sigma: float | None,
    **more: Any,
) -> tuple[Levels, dict[str, Any]]:
    """The levels and the checked parameters, with σ* in the image's units."""
    parameters = checked(PARAMETERS, block=block, sigma=sigma, **more)
    levels = prepare(image, foreground, mask, spatial=True)
    return levels, parameters | {"sigma": or_default(parameters["sigma"], 10 * levels.grid.grey)}


def heterogeneous_area(
    levels: Levels, parameters: dict[str, Any]
) -> tuple[np.ndarray, quadtree.Quadtree, np.ndarray]:
    """The pixels' levels, their quadtree, and which pixels lie in its heterogeneous leaves."""
    codes, sigma = levels.encode(), min(levels.in_levels(parameters["sigma"]), 256)
    tree = quadtree.split(codes, levels.valid, parameters["block"], sigma)
    heterogeneous = tree.painted(tree.heterogeneous)
    if levels.valid is not None:
        heterogeneous &= levels.valid
    return codes, tree, heterogeneous


def heterogeneous_histogram(
    levels: Levels, codes: np.ndarray, heterogeneous: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Section 7.2: the heterogeneous histogram; or the whole one, and a note that says so."""
    counts = count(codes, heterogeneous)[: len(levels.counts)]
    if counts.any():
        return counts, ()
    return levels.counts, ("no block is heterogeneous, so the whole histogram was used",)


def best_ramp(counts: np.ndarray, reading: str) -> tuple[int, int]:
    """The ends a and c of the ramp that maximises the partition's entropy."""
    # A given histogram may hold shares; the search needs whole numbers whose sums fit 64 bits.
    if counts.sum() > 2**44 or np.any(counts != np.rint(counts)):
        counts = np.ceil(counts / counts.sum() * 2**44)
    return partition.best_ramp(counts.astype(np.int64), _READINGS[reading], 0)


def _threshold(a: Any, c: Any) -> Any:
    """Black is g < (a + c)/2, so this is the last dark level. No step of it overflows a uint8."""
    return a + (c - a - 1) // 2


def _entropy_curve(counts: np.ndarray, width: int) -> np.ndarray:
    """The partition's entropy as a ramp of the winning width slides over the occupied range."""
    low, high = np.flatnonzero(counts)[[0, -1]]
    running = np.append(0, np.cumsum(np.cumsum(counts) / counts.sum()))
    a = np.arange(low, high - width + 1)
    curve = np.full(len(counts) - 1, np.nan)
    curve[_threshold(a, a + width)] = shannon((running[a + width] - running[a]) / width)
    return curve


def _partition(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    counts: np.ndarray,
    tree: quadtree.Quadtree | None = None,
    notes: tuple[str, ...] = (),
) -> Result:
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


def _local_plane(levels: Levels, ramps: np.ndarray) -> np.ndarray:
    dark = dark_ramp(levels.encode(), *ramps)
    return levels.place(1 - dark if levels.bright else dark, 0)
