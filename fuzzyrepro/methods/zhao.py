"""Zhao, chapter 7: the fuzzy 2-partition, on the whole image, its busy blocks, or each window."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.fuzziness import shannon
from fuzzyrepro.fuzzy.membership import dark_ramp
from fuzzyrepro.kernels import partition
from fuzzyrepro.kernels.counting import count
from fuzzyrepro.kernels.threads import in_strips
from fuzzyrepro.methods import quadtree
from fuzzyrepro.methods.baselines import linear_levels
from fuzzyrepro.methods.levels import Levels, prepare
from fuzzyrepro.methods.parameters import checked, or_default
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.search import conclude, one_level, plane

_READINGS = {"exact": partition.EXACT, "narrowest": partition.NARROWEST, "widest": partition.WIDEST}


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
    parameters = checked(bins=bins, ramp=ramp)
    levels = linear_levels(image, foreground, mask, hist, bins, fine=False)
    if len(levels.counts) == 1:
        return one_level("fuzzy_partition", levels, parameters)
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
    if len(levels.counts) == 1:
        return one_level("zhao_global", levels, parameters)
    codes, _, busy = heterogeneous_area(levels, parameters)
    return _partition("zhao_global", levels, parameters, *busy_histogram(levels, codes, busy))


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
    if len(levels.counts) == 1:
        return one_level("zhao", levels, parameters, local=True)
    counts, notes, ramps = _ramps(levels, parameters)
    a, c = best_ramp(counts, ramp)
    return conclude(
        "zhao",
        levels,
        parameters,
        _entropy_curve(counts, c - a),
        np.array([_threshold(a, c)]),
        surface=_threshold(*ramps),
        membership=partial(_local_plane, levels, ramps),
        notes=notes,
    )


def _ramps(
    levels: Levels, parameters: dict[str, Any]
) -> tuple[np.ndarray, tuple[str, ...], np.ndarray]:
    """Steps 2 to 5: the heterogeneous histogram, its notes, and the planes of each a and c."""
    codes, tree, busy = heterogeneous_area(levels, parameters)
    counts, notes = busy_histogram(levels, codes, busy)
    ramps = np.empty((2, *codes.shape), np.uint8)
    ramps[0], ramps[1] = best_ramp(counts, parameters["ramp"])
    blocks, reading = tree.blocks[tree.heterogeneous], _READINGS[parameters["ramp"]]

    def search_blocks(start: int, stop: int) -> None:
        partition.local_ramps(codes, busy, blocks[start:stop], reading, ramps)

    in_strips(search_blocks, len(blocks), 500 * int(counts.sum()))
    return counts, notes, ramps


def quadtree_settings(
    image: ArrayLike,
    foreground: str,
    mask: ArrayLike | None,
    block: int,
    sigma: float | None,
    **more: Any,
) -> tuple[Levels, dict[str, Any]]:
    """The levels and the checked parameters, with σ* in the image's units."""
    parameters = checked(block=block, sigma=sigma, **more)
    levels = prepare(image, foreground, mask, spatial=True)
    return levels, parameters | {"sigma": or_default(parameters["sigma"], 10 * levels.grid.grey)}


def heterogeneous_area(
    levels: Levels, parameters: dict[str, Any]
) -> tuple[np.ndarray, quadtree.Quadtree, np.ndarray]:
    """The pixels' levels, their quadtree, and which pixels lie in its heterogeneous leaves."""
    codes, sigma = levels.encode(), min(levels.in_levels(parameters["sigma"]), 256)
    tree = quadtree.split(codes, levels.valid, parameters["block"], sigma)
    busy = tree.painted(tree.heterogeneous)
    if levels.valid is not None:
        busy &= levels.valid
    return codes, tree, busy


def area_of(result: Result) -> tuple[np.ndarray, quadtree.Quadtree, np.ndarray]:
    """The `heterogeneous_area` behind a result, which does not keep it."""
    if "block" not in result.parameters:
        raise ValueError(f"{result.method} has no quadtree: pass a result of zhao or zhao_global")
    return heterogeneous_area(result._source, result.parameters)


def busy_histogram(
    levels: Levels, codes: np.ndarray, busy: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Section 7.2: the heterogeneous histogram; or the whole one, and a note that says so."""
    counts = count(codes, busy)[: len(levels.counts)]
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
    notes: tuple[str, ...] = (),
) -> Result:
    a, c = best_ramp(counts, parameters["ramp"])
    membership = partial(plane, levels, 1 - dark_ramp(np.arange(len(counts)), a, c))
    curve, optima = _entropy_curve(counts, c - a), np.array([_threshold(a, c)])
    return conclude(method, levels, parameters, curve, optima, membership=membership, notes=notes)


def _local_plane(levels: Levels, ramps: np.ndarray) -> np.ndarray:
    dark = dark_ramp(levels.encode(), *ramps)
    return levels.place(1 - dark if levels.bright else dark, 0)
