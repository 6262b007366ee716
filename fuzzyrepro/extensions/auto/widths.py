"""Searching a plane at several widths, so that a label or grain cannot hide the larger objects."""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.extensions.auto._loops import enlarge, extreme
from fuzzyrepro.extensions.auto.edges import MANY
from fuzzyrepro.extensions.auto.relief import Layer, Scene, find, full_size
from fuzzyrepro.extensions.auto.survey import NARROWEST, pixel_noise, sample, width_and_contrast

WIDE = 1 / 5  # of the shorter side
FAINT = 0.5


class Segmentation(NamedTuple):
    smooth: np.ndarray
    margin: np.ndarray  # how far `smooth` lies above its threshold
    height: float  # of a typical edge above the background; 0 if there is no edge
    notes: tuple[str, ...]


def measure(plane: np.ndarray, valid: np.ndarray, unit: int) -> tuple[Scene, float]:
    """The scene for a plane that was rounded to multiples of `unit`, and its typical width."""
    if not valid.all():
        from scipy.ndimage import distance_transform_edt

        # Invalid pixels take the nearest valid level, so that a mask's rim is no edge.
        nearest = distance_transform_edt(~valid, return_distances=False, return_indices=True)
        plane = plane[tuple(nearest)]
    noise = pixel_noise(plane, valid)
    width, contrast = width_and_contrast(plane, valid, noise)
    return Scene(plane, valid, unit, noise / max(contrast, 1e-9)), width


def segment(scene: Scene, width: float) -> Segmentation:
    """The objects of the typical width, and the wider ones that are not just their ground."""
    narrow = find(scene, width)
    if not narrow.height and width > 4 * NARROWEST:  # a blur of light may have set the width
        narrow = find(scene, width := width / 2)
    smooth, margin = full_size(scene, narrow)
    height, notes = narrow.height, narrow.notes
    widths = _wider(width, min(margin.shape))
    behind = _width_behind(scene, narrow, margin) if 0 < len(narrow.marks) < MANY else 0
    if behind > 2 * width:
        widths = [behind, *widths[-1:]]
    for wider in widths:
        wide = find(scene, wider)
        wide.margin[_ground(scene, wide, narrow, margin > 0)] *= -1
        if (wide.margin > 0).any():
            np.maximum(margin, full_size(scene, wide)[1], out=margin)
            height = height or wide.height
    return Segmentation(smooth, margin, height, notes)


def _width_behind(scene: Scene, layer: Layer, margin: np.ndarray) -> float:
    """The typical width once a layer's marks are wiped off: a label or a rule may have set it."""
    background = enlarge(layer.background, layer.factor, margin.shape)
    wiped = np.where(extreme(margin > 0, 2, np.maximum), background, scene.plane)
    return width_and_contrast(wiped, scene.valid, pixel_noise(wiped, scene.valid))[0]


def _wider(width: float, side: int) -> list[float]:
    """The further widths to search. One search covers a wide range, so they go in steps of four."""
    widest = WIDE * side
    if widest < 2 * width:
        return []
    steps = max(int(np.log2(widest / (2 * width)) / 2), 1)
    return [widest / 4**step for step in reversed(range(steps))]


def _ground(scene: Scene, wide: Layer, narrow: Layer, marked: np.ndarray) -> np.ndarray:
    """The wide regions that are no objects: sheets, stains, and words blurred into one."""
    from scipy.ndimage import label

    labels, number = label(wide.margin > 0)
    step = wide.factor
    relief, marked = scene.plane[::step, ::step] - wide.background, marked[::step, ::step]

    def area_and_contrast(where: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        area = np.bincount(labels[where], minlength=number + 1)
        return area, np.bincount(labels[where], relief[where], number + 1) / np.maximum(area, 1)

    # A region that carries many marks is the ground on which they lie.
    carried = np.bincount(labels[tuple(narrow.marks.T // step)], minlength=number + 1)
    objects = carried < MANY
    objects[0] = False

    # So is one that adds only faint pixels, unless such regions make up much of the picture.
    area, added = area_and_contrast(~marked & (wide.over_edge > 0) & scene.valid[::step, ::step])
    found = sample(narrow.margin) > 0
    heights = (sample(narrow.smooth) - sample(narrow.background))[found]
    energy = np.sum(heights**2) / found.size
    if np.sum((area * added**2)[objects]) / labels.size < FAINT**2 * energy:
        held, own = area_and_contrast(marked)
        objects &= added > FAINT * np.where(held > 0, own, np.sqrt(np.mean(heights**2)))
    return (labels > 0) & ~objects[labels]
