"""This kit's own method, not a paper's: local thresholds from the levels on the objects' edges.

docs/auto.md explains the steps and gives each constant's reason.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.fuzzy.membership import s_function
from fuzzyrepro.kernels.counting import count
from fuzzyrepro.kernels.planes import blur, enlarge, extreme, halve, opening, ridges
from fuzzyrepro.methods import survey
from fuzzyrepro.methods.criteria import between_class_variance, class_scatter
from fuzzyrepro.methods.levels import Levels, prepare
from fuzzyrepro.methods.result import Result
from fuzzyrepro.methods.search import conclude, local_minima, one_level

# Lengths, in object widths.
SMOOTHING, MOST_SMOOTHING = 1 / 12, 1 / 3
BACKGROUND = 5.0
EDGE_REACH = 0.3
FRINGE = 0.25
OUT = 0.5
CLW = 1.5

NOISE_SMOOTHING = 4.0
NOISE_FLOOR = 7.0
EDGE_SHARE, CLUTTER, MOST_EDGE_SHARE = 0.5, 3.0, 0.9
OUTLINE_SHARE = 0.2
WIDEST = 16
SMALLEST_SIDE = 8
PRI = 0.003
LOC = 1.0
OF = 2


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
    levels = prepare(image, foreground, mask, spatial=True, bins=1024)
    if len(levels.counts) == 1:
        return one_level("auto", levels, {}, local=True)
    if np.count_nonzero(levels.counts) == 2 or min(levels.pixels.shape) < SMALLEST_SIDE:
        return _global(levels, "the image has two levels or is too small to have a background")
    codes, top = levels.encode(), len(levels.counts) - 1
    plane = (codes if levels.bright else top - codes).astype(np.float32)
    valid = np.ones(plane.shape, bool) if levels.valid is None else levels.valid
    smooth, margin, height = _segment(_filled(plane, valid), valid, part)
    if not height and _two_clear_classes(levels.counts):
        return _global(levels, "the image has two clear regions but no object on a background")
    return _local(levels, smooth, margin, height)


def _filled(plane: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Invalid pixels take the nearest valid level, so that a mask's rim is no edge."""
    if valid.all():
        return plane
    from scipy.ndimage import distance_transform_edt

    return plane[tuple(distance_transform_edt(~valid, return_distances=False, return_indices=True))]


def _segment(
    plane: np.ndarray, valid: np.ndarray, part: str
) -> tuple[np.ndarray, np.ndarray, float]:
    """The smoothed plane, its margin over the threshold, and the edges' typical height (or 0)."""
    noise = survey.pixel_noise(plane, valid)
    width, contrast = survey.width_and_contrast(plane, valid, noise)
    if part == "scale":
        width = 2 * survey.NARROWEST
    sigma = np.hypot(SMOOTHING * width, NOISE_SMOOTHING * noise / max(contrast, 1e-9))
    sigma = 0.1 if part == "smoothing" else min(sigma, MOST_SMOOTHING * width)
    shape, factor = plane.shape, 1
    while width / factor > WIDEST:
        plane, factor = halve(plane), 2 * factor
    width, sigma, valid = width / factor, sigma / factor, valid[::factor, ::factor]

    smooth = blur(plane, sigma)
    background = opening(smooth, round(BACKGROUND * width / 2))
    relief = smooth - (background.min() if part == "background" else background)
    floor = _noise_floor(smooth, valid & (background <= np.median(_sample(background))), sigma)
    edges = _object_edges(relief, valid, width, floor, part)
    if not edges.any():
        return enlarge(smooth, factor, shape), np.full(shape, -1, np.float32), 0.0
    height = float(np.median(relief[edges]))
    margin = relief - _threshold(relief, edges, valid, width, height, part)
    if part != "outlines":
        np.negative(margin, out=margin, where=_unsupported(margin > 0, edges))
    return enlarge(smooth, factor, shape), enlarge(margin, factor, shape), height


def _sample(plane: np.ndarray) -> np.ndarray:
    step = 1 + int(np.sqrt(plane.size) / 200)
    return plane[::step, ::step]


def _noise_floor(smooth: np.ndarray, quiet: np.ndarray, sigma: float) -> float:
    """The slope that neither noise nor a step of one level reaches."""
    slopes = _sample(ridges(smooth)[0])[_sample(quiet)]
    noise = NOISE_FLOOR * np.quantile(slopes, 0.1) if slopes.size else 0
    return float(max(noise, 0.4 / np.hypot(sigma, 0.7)))


def _object_edges(
    relief: np.ndarray, valid: np.ndarray, width: float, floor: float, part: str
) -> np.ndarray:
    """The strong edges that lead down to the background, unlike those within an object."""
    slope, edges = ridges(relief)
    edges &= valid & (relief > OF * extreme(relief, round(OUT * width), np.minimum))
    if part != "valley":
        floor = survey.weakest_object_edge(slope.ravel().compress(edges.ravel()), floor, width)
    return edges & (slope >= floor)


def _threshold(
    relief: np.ndarray, edges: np.ndarray, valid: np.ndarray, width: float, height: float, part: str
) -> np.ndarray:
    """Between the ground and the nearby edges' level: the higher, the rougher the ground."""
    edge = np.array(height, np.float32)
    if part != "local":
        edge = _mean_nearby(relief, edges, EDGE_REACH * width, height, PRI / width)
    if part == "clutter":
        return edge
    clear = valid & ~extreme(relief > edge, round(FRINGE * width), np.maximum)
    if not clear.any():
        return edge
    ground = _mean_nearby(relief, clear, CLW * width, _mean(relief, clear), 0.02)
    roughness = abs(relief - ground)
    m = _mean(roughness, clear)
    clutter = LOC * _mean_nearby(roughness, clear, CLW * width, m, 0.02) + (1 - LOC) * m
    rise = np.maximum(edge - ground, 0)
    return ground + np.minimum(EDGE_SHARE * rise + CLUTTER * clutter, MOST_EDGE_SHARE * rise)


def _mean(plane: np.ndarray, where: np.ndarray) -> float:
    return float((plane * where).sum()) / int(np.count_nonzero(where))


def _mean_nearby(
    plane: np.ndarray, where: np.ndarray, sigma: float, default: float, trust: float
) -> np.ndarray:
    """The Gaussian mean of the pixels `where`; `default` takes over below a density of `trust`."""
    total, weight, factor = plane * where, where.astype(np.float32), 1
    while sigma / factor > 3:
        total, weight, factor = halve(total), halve(weight), 2 * factor
    total, weight = blur(total, sigma / factor), blur(weight, sigma / factor)
    total += trust * default
    weight += trust
    total /= weight
    return enlarge(total, factor, plane.shape)


def _unsupported(marked: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """The components whose outlines hold too few strong edges."""
    from scipy.ndimage import label

    labels, number = label(marked, np.ones((3, 3)))
    rim = marked & ~extreme(marked, 1, np.minimum)
    length, support = (np.bincount(labels[where], minlength=number + 1) for where in (rim, edges))
    return (support < OUTLINE_SHARE * length).take(labels)


def _local(levels: Levels, smooth: np.ndarray, margin: np.ndarray, height: float) -> Result:
    """Round the smoothed image and its thresholds to levels without changing any decision."""
    top = len(levels.counts) - 1
    kind = np.uint8 if top < 256 else np.uint16
    marked = margin > 0
    above = marked if levels.bright else ~marked
    level, limit = smooth, smooth - margin
    if not levels.bright:
        level, limit = top - level, top - limit
    # No threshold lies below the lowest level, so a pixel that must exceed one is at least 1.
    codes = np.maximum((level + 0.5).astype(kind), above)
    surface = np.clip(limit, 0, top, out=limit).astype(kind)
    surface = np.where(above, np.minimum(surface, codes - 1), np.maximum(surface, codes))
    valid = True if levels.valid is None else levels.valid
    highs, lows = (count(codes, side & valid)[: top + 1].cumsum() for side in (above, ~above))
    agreement = (lows + highs[-1] - highs) / levels.counts.sum()
    smoothed = replace(levels, image=levels.place(levels.decode(codes), levels.image))
    return conclude(
        "auto",
        smoothed,
        {},
        agreement,
        local_minima(-agreement),
        surface=surface,
        membership=partial(_membership, levels, margin, height or 1),
        notes=() if height else ("no edge stands out from the noise, so nothing is foreground",),
    )


def _membership(levels: Levels, margin: np.ndarray, height: float) -> np.ndarray:
    return levels.place(s_function(margin, -height / 2, height / 2), 0)


def _two_clear_classes(counts: np.ndarray) -> bool:
    """Whether a split explains nine tenths of the variance; a ramp reaches 0.75, noise 0.64."""
    within = class_scatter(counts.astype(float)).sum(axis=0).min() / counts.sum()
    return bool(between_class_variance(counts.astype(float)).max() > 9 * within)


def _global(levels: Levels, reason: str) -> Result:
    curve = between_class_variance(levels.counts.astype(float))
    optima = local_minima(-curve)
    codes = levels.encode()
    margin = (codes - (optima[0] + 0.5)) * (1 if levels.bright else -1)
    return conclude(
        "auto",
        levels,
        {},
        curve,
        optima,
        surface=np.full_like(codes, optima[0]),
        membership=partial(_membership, levels, margin, len(curve) / 2),
        notes=(f"{reason}, so this is Otsu's threshold",),
    )
