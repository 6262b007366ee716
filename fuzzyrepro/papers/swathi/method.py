"""Swathi and Ravi Kumar 2012: entropy of the grey level spatial correlation (GLSC) histogram."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.criteria import per_class
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import Parameter, checked, grey_amount, or_default
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import search
from fuzzyrepro.core.threads import in_strips
from fuzzyrepro.fuzzy.fuzziness import x_log_x
from fuzzyrepro.fuzzy.membership import s_function
from fuzzyrepro.papers.swathi import _loops as similarity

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
    """Maximise the weighted entropy of the GLSC histogram, with a constant ζ.

    Xiao, Cao and Zhang 2008, as described by Swathi and Ravi Kumar, section 2. See `threshold` for
    the shared arguments.

    Parameters
    ----------
    size
        N, the side of the neighbourhood; odd.
    zeta
        Neighbours within this of the centre are similar. In the image's units, and by default 4
        grey levels.
    wide_border
        Leave out a border of N pixels, as the text says, and not of (N − 1)/2.
    redistribute
        Divide by all pixels (equation 6), and spread the border's share evenly over the cells.

    Examples
    --------
    >>> glsc(np.repeat([[10, 11, 12, 200, 201, 202]], 3, axis=0)).threshold
    12
    """
    parameters = checked(
        PARAMETERS, size=size, zeta=zeta, wide_border=wide_border, redistribute=redistribute
    )
    levels = prepare(image, foreground, mask, spatial=True)
    parameters["zeta"] = or_default(parameters["zeta"], 4 * levels.grid.grey)
    return _most_entropy("glsc", levels, parameters)


def improved_glsc(
    image: ArrayLike,
    *,
    foreground: str = "bright",
    mask: ArrayLike | None = None,
    size: int = 3,
    wide_border: bool = False,
    redistribute: bool = False,
) -> Result:
    """GLSC entropy with ζ = |image σ − window σ|, which is a guess.

    Swathi and Ravi Kumar tabulate an "Improved GLSC" and never define it. The arguments are those
    of `glsc`.

    Examples
    --------
    >>> improved_glsc(np.repeat([[10, 11, 12, 200, 201, 202]], 3, axis=0)).threshold
    12
    """
    parameters = checked(PARAMETERS, size=size, wide_border=wide_border, redistribute=redistribute)
    levels = prepare(image, foreground, mask, spatial=True)
    return _most_entropy("improved_glsc", levels, parameters)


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
    """GLSC entropy with ζ = |image mean − window mean|, searched in the fuzzy region.

    Swathi and Ravi Kumar 2012, section 3. The other arguments are those of `glsc`.

    Parameters
    ----------
    region
        Search only from B − σ to B + σ (equations 10 to 12, in our reading).
    crop
        Drop the cells outside that region before taking the entropy.

    Examples
    --------
    >>> fuzzy_glsc(np.repeat([[10, 11, 12, 200, 201, 202]], 3, axis=0)).threshold
    12
    """
    parameters = checked(
        PARAMETERS,
        size=size,
        region=region,
        crop=crop,
        wide_border=wide_border,
        redistribute=redistribute,
    )
    return _most_entropy("fuzzy_glsc", prepare(image, foreground, mask, spatial=True), parameters)


def glsc_histogram(method: str, levels: Levels, parameters: dict[str, Any]) -> np.ndarray:
    """Equations 1 to 3 and 7: pixels by level (rows) and by similar neighbours m (from 1).

    A pixel whose neighbourhood leaves the image or the mask is not counted.
    """
    codes, size = levels.encode(), parameters["size"]
    border = size if parameters["wide_border"] else size // 2
    if min(codes.shape) <= 2 * border:
        return np.zeros((len(levels.counts), size**2), np.int64)
    counted = None if levels.valid is None else _clear_of_holes(levels.valid, border)
    mean, deviation = _mean_and_deviation(levels.counts)
    if method == "glsc":
        rule = similarity.CONSTANT, float(min(levels.in_levels(parameters["zeta"]), 255))
    elif method == "fuzzy_glsc":
        rule = similarity.MEAN, mean
    else:
        rule = similarity.DEVIATION, deviation

    def scan(top: int, end: int) -> np.ndarray:
        rows = top + border, end + border
        return similarity.count_similar(codes, counted, size, border, *rule, *rows)

    strips = in_strips(scan, len(codes) - 2 * border, codes.size * size**2 // 3)
    return np.sum(strips, axis=(0, 1))[: len(levels.counts)]


def _clear_of_holes(valid: np.ndarray, reach: int) -> np.ndarray:
    """Where every pixel within `reach` is valid."""
    clear = valid.copy()
    for lines in (clear, clear.T) * reach:
        lines[1:] &= lines[:-1]
        lines[:-1] &= lines[1:]
    return clear


def probabilities(histogram: np.ndarray, pixels: int, redistribute: bool) -> np.ndarray:
    """p(k, m). Only the division by all pixels, border included, leaves a share to hand back."""
    if not redistribute:
        return histogram / histogram.sum()
    return (histogram + (pixels - histogram.sum()) / histogram.size) / pixels


def weights(cells: int) -> np.ndarray:
    """Xiao's weight for m = 1 to N²: few similar neighbours mean an edge, which counts more."""
    decay = np.exp(-9 * np.arange(1, cells + 1) / cells)
    return (1 + decay) / (1 - decay)


def weighted_entropy(p: np.ndarray) -> np.ndarray:
    """Equation 4: −Σ weight·(p/P)·ln(p/P) over both classes, for every split."""
    weight, shares = weights(p.shape[1]), per_class(p.sum(axis=1))
    mass, information = (per_class((weight * cells).sum(axis=1)) for cells in (p, x_log_x(p)))
    return ((mass * np.log(shares) - information) / shares).sum(axis=0)


def fuzzy_region(p: np.ndarray) -> tuple[float, float]:
    """Equations 10 to 12, in our reading: the weighted mean level, less and plus the deviation."""
    centre, _ = _mean_and_deviation((weights(p.shape[1]) * p).sum(axis=1))
    _, deviation = _mean_and_deviation(p.sum(axis=1))
    return centre - deviation, centre + deviation


def _mean_and_deviation(counts: np.ndarray) -> tuple[float, float]:
    levels = np.arange(len(counts))
    mean = np.average(levels, weights=counts)
    return float(mean), float(np.sqrt(np.average((levels - mean) ** 2, weights=counts)))


def _most_entropy(method: str, levels: Levels, parameters: dict[str, Any]) -> Result:
    histogram = glsc_histogram(method, levels, parameters)
    if not histogram.any() and np.count_nonzero(levels.counts) > 2:  # two levels have one split
        size = parameters["size"]
        raise ValueError(
            f"{method} needs a pixel whose whole {size}×{size} neighbourhood is valid and clear of "
            f"the border, and this image of shape {levels.pixels.shape} has none: lower size"
        )
    with np.errstate(divide="ignore", invalid="ignore"):
        p = probabilities(histogram, levels.counts.sum(), parameters["redistribute"])
        curve = weighted_entropy(p)
    if method != "fuzzy_glsc" or not np.isfinite(curve).any():
        working = Correlation(histogram, p if histogram.any() else histogram)
        return search(method, levels, parameters, lambda _: curve, working=working)
    a, c = fuzzy_region(p)
    every = np.arange(len(levels.counts))
    notes: tuple[str, ...] = ()
    if parameters["region"]:
        within = (a - 1e-9 <= every) & (every <= c + 1e-9)
        with np.errstate(divide="ignore", invalid="ignore"):
            scores = weighted_entropy(p * within[:, None]) if parameters["crop"] else curve
        inside = np.where(within[:-1], scores, np.nan)
        if np.isfinite(inside).any():
            curve = inside
        else:
            notes = ("the fuzzy region holds no split, so every level was searched",)
    elif parameters["crop"]:
        notes = ("crop has no effect, since region is off",)
    bright = s_function(every, a, c)
    return search(
        method,
        levels,
        parameters,
        lambda _: curve,
        grades=lambda _: bright,
        working=Correlation(histogram, p, (a, c)),
        notes=notes,
    )
