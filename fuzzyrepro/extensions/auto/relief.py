"""Finding the objects of one width: smooth, take off the background, threshold near the edges."""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.extensions.auto._loops import (
    Components,
    blur,
    dilate,
    enlarge,
    erode,
    opening,
    shrink,
)
from fuzzyrepro.extensions.auto.edges import marks, object_edges
from fuzzyrepro.extensions.auto.survey import sample

# Lengths, in object widths.
SMOOTHING, MOST_SMOOTHING = 0.09, 1 / 3
BACKGROUND = 6.0
EDGE_REACH = 0.3  # reaches an object's middle, and hardly its neighbour

NOISE_SMOOTHING = 4.0  # pixels, times noise over contrast; leaves a fourteenth of the contrast
WIDEST = 16  # pixels; wider objects are worked on at a lower resolution
HEADROOM = 1.2  # keeps the divisor away from zero
FAINTEST = 40.0  # levels, times the width in pixels
EDGE_SHARE, MOST_EDGE_SHARE = 0.5, 0.9
CLUTTER = 3.0  # about 2.4 standard deviations
OUTLINE_SHARE = 0.15  # a fading stroke needs only a strong part


class Scene(NamedTuple):
    """A plane, and what is known of it at every width."""

    plane: np.ndarray
    valid: np.ndarray
    unit: int  # the plane was rounded to multiples of this
    noise: float  # as a share of the objects' contrast

    def denoising(self, width: float) -> float:
        """The σ of the Gaussian that the noise calls for."""
        return min(NOISE_SMOOTHING * self.noise, MOST_SMOOTHING * width)


class Layer(NamedTuple):
    """The objects of one width. The planes are smaller than the scene's by `factor`."""

    width: float
    factor: int
    smooth: np.ndarray
    margin: np.ndarray  # how far `smooth` lies above its threshold
    over_edge: np.ndarray  # and above the level of the nearby edges
    height: float  # of a typical edge above the background; 0 if there is no edge
    marks: int
    notes: tuple[str, ...]


def find(scene: Scene, width: float) -> Layer:
    """The objects about `width` pixels wide."""
    sigma = min(np.hypot(SMOOTHING * width, scene.denoising(width)), MOST_SMOOTHING * width)
    smooth, factor = shrink(scene.plane, width / WIDEST)
    smooth, valid = blur(smooth, sigma / factor), scene.valid[::factor, ::factor]
    w = width / factor

    background = opening(smooth, round(BACKGROUND * w / 2))
    # A shadow scales the contrast, and with it the room between background and top level.
    room = HEADROOM * scene.plane.max() - background
    room /= np.median(sample(room))
    relief = (smooth - background) / room

    # A step of one level, blurred by σ and by Sobel's own 0.7, has a slope of 0.4 over the two.
    faintest = scene.unit * max(FAINTEST / width, 1) * 0.4 / np.hypot(sigma / factor, 0.7)
    edges, notes = object_edges(relief, valid, w, faintest)
    if edges.any():
        height = float(np.median(relief[edges]))
        edge = _mean_nearby(relief, edges, EDGE_REACH * w, height, 0.003 / w)
        margin = (relief - _threshold(relief, edge, valid, w)) * room
        margin[_unsupported(margin > 0, edges, valid)] *= -1
        relief -= edge
    else:
        height, margin = 0.0, np.full_like(smooth, -1)
    return Layer(width, factor, smooth, margin, relief, height, marks(edges, w), notes)


def full_size(scene: Scene, layer: Layer) -> tuple[np.ndarray, np.ndarray]:
    """A layer's smoothed plane and its margin, at the scene's resolution."""
    # Smoothing spreads an object beyond its edge; outside the edge, take that back.
    outside = enlarge(layer.over_edge, layer.factor, scene.plane.shape) < 0
    smooth = enlarge(layer.smooth, layer.factor, scene.plane.shape)
    halo = blur(scene.plane, scene.denoising(layer.width)) - smooth
    np.minimum(halo, 0, out=halo)
    halo *= outside
    smooth = smooth + halo
    halo += enlarge(layer.margin, layer.factor, scene.plane.shape)
    return smooth, halo


def _threshold(relief: np.ndarray, edge: np.ndarray, valid: np.ndarray, width: float) -> np.ndarray:
    """Between the ground and the nearby edges' level: the rougher the ground, the higher."""
    clear = valid & ~dilate(relief > edge, round(EDGE_REACH * width))
    sampled = sample(clear)
    if not sampled.any():
        return edge

    def on_clear_ground(plane: np.ndarray) -> np.ndarray:
        overall = float(sample(plane)[sampled].mean())
        return _mean_nearby(plane, clear, BACKGROUND / 4 * width, overall, 0.02)

    # threshold = g + min(0.5 (e − g) + 3c, 0.9 (e − g)), in place to save memory
    ground = on_clear_ground(relief)
    lift = CLUTTER * on_clear_ground(abs(relief - ground))
    rise = np.maximum(edge - ground, 0)
    lift += EDGE_SHARE * rise
    rise *= MOST_EDGE_SHARE
    ground += np.minimum(lift, rise, out=lift)
    return ground


def _mean_nearby(
    plane: np.ndarray, where: np.ndarray, sigma: float, default: float, scarce: float
) -> np.ndarray:
    """The Gaussian mean of the pixels `where`; `default` takes over below a density of `scarce`."""
    total, factor = shrink(plane * where, sigma / 3)
    weight, _ = shrink(where.astype(np.float32), factor)
    total, weight = blur(total, sigma / factor), blur(weight, sigma / factor)
    total += scarce * default
    weight += scarce
    total /= weight
    return enlarge(total, factor, plane.shape)


def _unsupported(marked: np.ndarray, edges: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """The components that hold too few strong edges for the length of their outlines."""
    parts, outline = Components(marked), valid & ~erode(marked, 1)
    return parts.chosen(parts.count(edges) < OUTLINE_SHARE * parts.count(outline))
