"""The steps of `auto` on a plane: smooth, take off the background, threshold near the edges.

Planes are float32, in levels, with bright objects. docs/auto.md gives each constant's reason.
`without` names a part to leave out, for the ablations of `study.beyond`.
"""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.extensions.auto import survey
from fuzzyrepro.extensions.auto._loops import (
    blur,
    crests,
    enlarge,
    extreme,
    gradient,
    halve,
    opening,
)

# Lengths, in object widths.
SMOOTHING, MOST_SMOOTHING = 0.1, 1 / 3
BACKGROUND = 6.0
EDGE_REACH = 0.3
FRINGE = 0.25
GROUND_REACH = 1.5

NOISE_SMOOTHING = 4.0  # pixels, times noise over contrast
FAINTEST = 15.0  # levels, times the width in pixels
DROP = 2.0
EDGE_SHARE, MOST_EDGE_SHARE = 0.5, 0.9
CLUTTER = 3.0
OUTLINE_SHARE = 0.15
WIDEST = 16  # pixels; wider objects are worked on at a lower resolution


class Segmentation(NamedTuple):
    smooth: np.ndarray
    margin: np.ndarray  # how far `smooth` lies above its threshold
    height: float  # of a typical edge above the background; 0 if there is no edge


def segment(plane: np.ndarray, valid: np.ndarray, unit: int, without: str) -> Segmentation:
    """Find the objects of a plane that was rounded to multiples of `unit`."""
    plane = _filled(plane, valid)
    noise = survey.pixel_noise(plane, valid)
    width, contrast = survey.width_and_contrast(plane, valid, noise)
    if without == "scale":
        width = 10
    most = 0 if without == "smoothing" else MOST_SMOOTHING * width
    light = min(NOISE_SMOOTHING * noise / max(contrast, 1e-9), most)
    sigma = min(np.hypot(SMOOTHING * width, light), most)

    small, factor = plane, 1
    while width / factor > WIDEST:
        small, factor = halve(small), 2 * factor
    small = blur(small, sigma / factor)
    # A step of one level, blurred by σ and by Sobel's own 0.7, has a slope of 0.4 over the two.
    faintest = unit * max(FAINTEST / width, 0.5) * 0.4 / np.hypot(sigma / factor, 0.7)
    *planes, height = _margins(small, valid[::factor, ::factor], width / factor, faintest, without)
    smooth, margin, over_edge = (enlarge(each, factor, plane.shape) for each in (small, *planes))
    # Smoothing spreads an object beyond its edge; outside the edge, take that back.
    halo = np.minimum(blur(plane, light) - smooth, 0)
    halo *= over_edge < 0
    return Segmentation(smooth + halo, margin + halo, height)


def _filled(plane: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """Invalid pixels take the nearest valid level, so that a mask's rim is no edge."""
    if valid.all():
        return plane
    from scipy.ndimage import distance_transform_edt

    return plane[tuple(distance_transform_edt(~valid, return_distances=False, return_indices=True))]


def _margins(
    smooth: np.ndarray, valid: np.ndarray, width: float, faintest: float, without: str
) -> tuple[np.ndarray, np.ndarray, float]:
    """How far each pixel is above its threshold and above the nearby edges; the edges' height."""
    background = opening(smooth, round(BACKGROUND * width / 2))
    relief = smooth - (background.min() if without == "background" else background)
    # A scanner's border is flatter than paper, so noise is measured on the far half from it.
    quiet = valid & (background <= np.median(survey.sample(background)))
    floor = max(survey.noise_floor(smooth, quiet), faintest)
    edges = _object_edges(smooth, relief, valid, width, floor, without)
    if not edges.any():
        return np.full_like(smooth, -1), np.zeros_like(smooth), 0.0
    height = float(np.median(relief[edges]))
    if without == "local":
        edge = np.full_like(relief, height)
    else:
        edge = _mean_nearby(relief, edges, EDGE_REACH * width, height, 0.003 / width)
    margin = relief - (edge if without == "clutter" else _threshold(relief, edge, valid, width))
    if without != "outlines":
        margin[_unsupported(margin > 0, edges, valid)] *= -1
    return margin, relief - edge, height


def _object_edges(
    smooth: np.ndarray,
    relief: np.ndarray,
    valid: np.ndarray,
    width: float,
    floor: float,
    without: str,
) -> np.ndarray:
    """The strong edges that lead down to the background: neither well short of it, nor beyond."""
    slope, sideways = gradient(relief)
    drop = smooth - extreme(smooth, round(width / 2), np.minimum)
    edges = crests(slope, sideways) & valid & (relief < DROP * drop) & (drop < DROP * relief)
    if without != "valley":
        floor = survey.weakest_object_edge(slope.ravel().compress(edges.ravel()), floor, width)
    return edges & (slope >= floor)


def _threshold(relief: np.ndarray, edge: np.ndarray, valid: np.ndarray, width: float) -> np.ndarray:
    """Between the ground and the nearby edges' level: the rougher the ground, the higher."""
    clear = valid & ~extreme(relief > edge, round(FRINGE * width), np.maximum)
    sampled = survey.sample(clear)
    if not sampled.any():
        return edge

    def on_clear_ground(plane: np.ndarray) -> np.ndarray:
        overall = float(survey.sample(plane)[sampled].mean())
        return _mean_nearby(plane, clear, GROUND_REACH * width, overall, 0.02)

    ground = on_clear_ground(relief)
    clutter = on_clear_ground(abs(relief - ground))
    rise = np.maximum(edge - ground, 0)
    return ground + np.minimum(EDGE_SHARE * rise + CLUTTER * clutter, MOST_EDGE_SHARE * rise)


def _mean_nearby(
    plane: np.ndarray, where: np.ndarray, sigma: float, default: float, scarce: float
) -> np.ndarray:
    """The Gaussian mean of the pixels `where`; `default` takes over below a density of `scarce`."""
    total, weight, factor = plane * where, where.astype(np.float32), 1
    while sigma / factor > 3:
        total, weight, factor = halve(total), halve(weight), 2 * factor
    total, weight = blur(total, sigma / factor), blur(weight, sigma / factor)
    total += scarce * default
    weight += scarce
    total /= weight
    return enlarge(total, factor, plane.shape)


def _unsupported(marked: np.ndarray, edges: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """The components that hold too few strong edges for the length of their outlines."""
    from scipy.ndimage import label

    labels, number = label(marked, np.ones((3, 3)))
    outline = marked & valid & ~extreme(marked, 1, np.minimum)
    length, support = (np.bincount(labels[on], minlength=number + 1) for on in (outline, edges))
    return (support < OUTLINE_SHARE * length).take(labels)
