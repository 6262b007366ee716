"""This kit's own method, not a paper's: local thresholds from the levels on the objects' edges."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.counting import count
from fuzzyrepro.core.criteria import between_class_variance, class_scatter, per_class
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import local_minima, make_result, one_level
from fuzzyrepro.extensions.auto.relief import Segmentation, segment
from fuzzyrepro.fuzzy.membership import s_function

_BINS = 1024  # so that dim objects keep some levels beside bright ones
_SMALLEST_SIDE = 8  # the finest opening is 7 pixels wide


def auto(image: ArrayLike, *, foreground: str = "bright", mask: ArrayLike | None = None) -> Result:
    """Local thresholds from the objects' edges, with scale and contrast read off the image.

    This kit's own method, not a paper's; docs/auto.md has its steps and limits. See `threshold`
    for the arguments. The result's `image` is the smoothed input, and its `criterion` is the share
    of pixels on which each single threshold agrees with the local ones.

    Examples
    --------
    A spot on a slope, darker than the slope's far end:

    >>> image = np.tile(np.arange(100), (40, 1))
    >>> image[15:25, 15:25] += 50
    >>> binary = auto(image).binary
    >>> bool(binary[16:24, 16:24].all()), bool(binary[:, 30:].any())
    (True, False)
    """
    return auto_without("", image, foreground, mask)


def auto_without(
    part: str, image: ArrayLike, foreground: str, mask: ArrayLike | None = None
) -> Result:
    """`auto` with one part left out, for the ablations of `study.beyond`."""
    levels = prepare(image, foreground, mask, spatial=True, bins=_BINS)
    if len(levels.counts) == 1:
        return one_level("auto", levels, {}, local=True)
    if np.count_nonzero(levels.counts) == 2:
        return _global(levels, "the image has two levels")
    if min(levels.pixels.shape) < _SMALLEST_SIDE:
        return _global(levels, "the image is too small to show a background")
    codes = levels.encode()
    plane = (codes if levels.bright else len(levels.counts) - 1 - codes).astype(np.float32)
    valid = np.ones(plane.shape, bool) if levels.valid is None else levels.valid
    found = segment(plane, valid, _unit(levels.counts), part)
    marked = found.margin > 0
    if _missed_region(levels, codes, int(np.count_nonzero(marked & valid))):
        return _global(levels, "the image has two clear regions and next to no objects")
    return _local(levels, found, marked)


def _unit(counts: np.ndarray) -> int:
    """The spacing of a stretched picture's levels. A few evenly spaced ones are just a drawing."""
    occupied = np.flatnonzero(counts)
    return int(np.gcd.reduce(occupied)) if len(occupied) > 8 else 1


def _missed_region(levels: Levels, codes: np.ndarray, marked: int) -> bool:
    """Whether the histogram shows a clear foreground, not a frame, of which little was marked."""
    counts = levels.counts.astype(float)
    between = between_class_variance(counts)
    split = between.argmax()
    within = class_scatter(counts)[:, split].sum() / counts.sum()
    clear = between[split] > 0.85 * (between[split] + within)  # a ramp reaches 0.75
    clear &= between[split] > _unit(counts) ** 2 / 2  # dither between two levels reaches a quarter
    frame = ((codes[[0, -1]][:, [0, -1]] > split) == levels.bright).all()
    return bool(clear and not frame and marked < per_class(counts)[int(levels.bright), split] / 50)


def _global(levels: Levels, reason: str) -> Result:
    curve = between_class_variance(levels.counts.astype(float))
    optima, codes = local_minima(-curve), levels.encode()
    margin = (codes - (optima[0] + 0.5)) * (1 if levels.bright else -1)
    return make_result(
        "auto",
        levels,
        {},
        curve,
        optima,
        surface=np.full_like(codes, optima[0]),
        membership=partial(_membership, levels, margin, 1),
        notes=(f"{reason}, so this is Otsu's threshold",),
    )


def _local(levels: Levels, found: Segmentation, marked: np.ndarray) -> Result:
    top = len(levels.counts) - 1
    above = marked if levels.bright else ~marked
    smooth, limit = found.smooth, found.smooth - found.margin
    if not levels.bright:
        smooth, limit = top - smooth, top - limit
    codes, surface = _rounded(smooth, limit, above, top)
    every, highs = (count(c, levels.valid)[: top + 1].cumsum() for c in (codes, codes * above))
    highs -= highs[0]  # level 0 collected the pixels that are not above
    agreement = ((every - highs) + (highs[-1] - highs))[:-1] / every[-1]
    nothing = ("no edge stands out from the noise, so nothing is foreground",)
    return make_result(
        "auto",
        replace(levels, image=levels.place(levels.decode(codes), levels.image)),
        {},
        agreement,
        local_minima(-agreement),
        surface=surface,
        membership=partial(_membership, levels, found.margin, found.height or 1),
        notes=() if found.height else nothing,
    )


def _rounded(
    smooth: np.ndarray, limit: np.ndarray, above: np.ndarray, top: int
) -> tuple[np.ndarray, np.ndarray]:
    """An image and its thresholds as whole levels, so that image > threshold exactly `above`."""
    kind = np.uint8 if top < 256 else np.uint16
    # No threshold lies below level 0, so a pixel that must exceed one is at least 1.
    codes = np.maximum((smooth + 0.5).astype(kind), above)
    surface = np.clip(limit, 0, top, out=limit).astype(kind)
    return codes, np.minimum(surface, codes - 1) * above + np.maximum(surface, codes) * ~above


def _membership(levels: Levels, margin: np.ndarray, height: float) -> np.ndarray:
    return levels.place(s_function(margin, -height / 2, height / 2), 0)
