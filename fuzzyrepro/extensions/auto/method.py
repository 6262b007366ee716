"""This kit's own method, not a paper's: local thresholds from the levels on the objects' edges."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.counting import count
from fuzzyrepro.core.criteria import between_class_variance
from fuzzyrepro.core.errors import Fallback
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import local_minima, make_result, one_level
from fuzzyrepro.extensions.auto.relief import Scene
from fuzzyrepro.extensions.auto.widths import Segmentation, measure, segment
from fuzzyrepro.fuzzy.membership import s_function

_BINS = 1024  # so that dim objects keep some levels beside bright ones
_SMALLEST_SIDE = 8  # the finest opening is 7 pixels wide
_NOTHING = "no edge stands out from the noise, so nothing is foreground"
_DISAGREES = (
    "one threshold splits this image clearly, but {:.0%} of what it marks was taken for "
    "background; if that is not a shadow or a stain, try otsu"
)


def auto(image: ArrayLike, *, foreground: str = "bright", mask: ArrayLike | None = None) -> Result:
    """Local thresholds from the objects' edges, with scale and contrast read off the image.

    This is the kit's own method, not a paper's. It finds strokes, nuclei or particles on a
    background that may be uneven, and has nothing to tune. docs/auto.md has its steps and limits.

    Parameters
    ----------
    image : array_like
        One grey image, of any numeric type.
    foreground : {"bright", "dark", "auto"}
        Whether the objects are brighter or darker than their ground. With ``foreground="auto"``
        this is guessed from the image, and a note says which side was taken.
    mask : array_like of bool, optional
        True on the pixels that count.

    Returns
    -------
    Result
        Its `image` is the smoothed input, with a `threshold` for each pixel. Its `notes` say where
        the method is unsure, and its `criterion` is the share of pixels on which each single
        threshold agrees with the local ones.

    References
    ----------
    B. Su, S. Lu and C. L. Tan, "Binarization of Historical Document Images Using the Local Maximum
    and Minimum", 2010, for thresholds from nearby edges. We know it through the Doxa library.

    Examples
    --------
    A spot on a slope, darker than the slope's far end:

    >>> image = np.tile(np.arange(100), (40, 1))
    >>> image[15:25, 15:25] += 50
    >>> binary = auto(image).binary
    >>> bool(binary[16:24, 16:24].all()), bool(binary[:, 30:].any())
    (True, False)
    """
    levels = prepare(image, foreground, mask, spatial=True, bins=_BINS)
    if len(levels.counts) == 1:
        return one_level("auto", levels, {}, local=True)
    if np.count_nonzero(levels.counts) == 2:
        return _global(levels, "the image has two levels")
    if min(levels.pixels.shape) < _SMALLEST_SIDE:
        return _global(levels, "the image is too small to show a background")
    scene, width = survey(levels)
    found = segment(scene, width)
    marked = found.margin > 0
    notes = found.notes if found.height else (_NOTHING,)
    bodies, regions = found.bodies, found.regions
    kept = bodies.reduced(marked) & bodies.valid
    if (kept & regions).sum() < regions.sum() / 2:
        if notes and kept.sum() < regions.sum() / 50 and bodies.is_clear(regions, bodies.valid):
            return _global(levels, "the image has two clear regions and next to no objects")
        if not bodies.marked.any() or bodies.is_clear(regions, bodies.valid):
            notes += (_DISAGREES.format(1 - kept[regions].mean()),)
    del scene
    return _local(levels, found, marked, notes)


def survey(levels: Levels) -> tuple[Scene, float]:
    """An image as the steps see it, with its objects bright, and their typical width."""
    codes = levels.encode()
    plane = (codes if levels.bright else len(levels.counts) - 1 - codes).astype(np.float32)
    valid = np.ones(plane.shape, bool) if levels.valid is None else levels.valid
    return measure(plane, valid, _unit(levels.counts))


def _unit(counts: np.ndarray) -> int:
    """The spacing of a stretched picture's levels. A few evenly spaced ones are just a drawing."""
    occupied = np.flatnonzero(counts)
    return int(np.gcd.reduce(occupied)) if len(occupied) > 8 else 1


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
        notes=(Fallback(f"{reason}, so this is Otsu's threshold"),),
    )


def _local(
    levels: Levels, found: Segmentation, marked: np.ndarray, notes: tuple[str, ...]
) -> Result:
    top = len(levels.counts) - 1
    above = marked if levels.bright else ~marked
    smooth, limit = found.smooth, found.smooth - found.margin
    if not levels.bright:
        smooth, limit = top - smooth, top - limit
    codes, surface = _rounded(smooth, limit, above, top)
    every, highs = (count(c, levels.valid)[: top + 1].cumsum() for c in (codes, codes * above))
    highs -= highs[0]  # level 0 collected the pixels that are not above
    agreement = ((every - highs) + (highs[-1] - highs))[:-1] / every[-1]
    return make_result(
        "auto",
        replace(levels, image=levels.place(levels.decode(codes), levels.image)),
        {},
        agreement,
        local_minima(-agreement),
        surface=surface,
        membership=partial(_membership, levels, found.margin, found.height or 1),
        notes=notes,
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
