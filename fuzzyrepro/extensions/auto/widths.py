"""Joining the marks of the typical width to the large objects that their search misses."""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.extensions.auto._loops import dilate, enlarge, erode
from fuzzyrepro.extensions.auto.edges import MANY
from fuzzyrepro.extensions.auto.regions import Bodies
from fuzzyrepro.extensions.auto.relief import Components, Layer, Scene, find, full_size
from fuzzyrepro.extensions.auto.survey import NARROWEST, pixel_noise, width_and_contrast

WIDE = 1 / 5  # of the shorter side


class Segmentation(NamedTuple):
    smooth: np.ndarray
    margin: np.ndarray  # how far `smooth` lies above its threshold
    height: float  # of a typical edge above the background; 0 if there is no edge
    notes: tuple[str, ...]
    bodies: Bodies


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
    """The marks of the typical width, and the solid regions whose outlines are real edges."""
    narrow = find(scene, width)
    if not narrow.height and width > 4 * NARROWEST:  # a blur of light may have set the width
        narrow = find(scene, width := width / 2)
    smooth, margin = full_size(scene, narrow)
    bodies, height, widths = Bodies(scene, margin), narrow.height, [WIDE * min(margin.shape)]
    if 0 < len(narrow.marks) < MANY:
        widths.append(_width_behind(scene, narrow, margin))
    split, ground, regions = bodies.split(bodies.picture)
    faint = min(bodies.least, (split - ground) / 2)
    for wide in (find(scene, wider) for wider in widths if wider > 2 * width):
        if wide.height:
            proposed = full_size(scene, wide)[1]
            parts = Components(inside := bodies.reduced(proposed) > 0)
            raised = parts.chosen(parts.mean(bodies.body, inside) > ground + faint)
            if _add(margin, proposed, bodies.objects(raised, bodies.valid), bodies):
                height = height or wide.height
    if (objects := bodies.objects(regions, bodies.picture)).any():
        plane = enlarge(bodies.plane, bodies.factor, margin.shape)
        if bodies.is_clear(objects, bodies.picture):
            # The ground is even, so a faint mark within three deviations of it is only grain.
            low, level, high = np.percentile(bodies.plane[bodies.picture & ~objects], [25, 50, 75])
            grain = min(2.2 * (high - low), (split - level) / 2)
            np.minimum(margin, plane - float(level + grain), out=margin)
        _add(margin, plane - split, objects, bodies)
        height = height or split - ground
    return Segmentation(smooth, margin, height, narrow.notes, bodies)


def _add(margin: np.ndarray, proposed: np.ndarray, objects: np.ndarray, bodies: Bodies) -> bool:
    """Raise `margin` to the proposed one where objects are missing. Finer outlines stay."""
    missing = erode(objects & (bodies.reduced(margin) <= 0), 1)
    near = dilate(missing, 2 * bodies.reach) & dilate(objects, bodies.reach)
    near = enlarge(near.astype(np.float32), bodies.factor, margin.shape) > 0.5
    np.maximum(margin, proposed, out=margin, where=near)
    return bool(missing.any())


def _width_behind(scene: Scene, layer: Layer, margin: np.ndarray) -> float:
    """The typical width once a layer's marks are wiped off: a label or a rule may have set it."""
    background = enlarge(layer.background, layer.factor, margin.shape)
    wiped = np.where(dilate(margin > 0, 2), background, scene.plane)
    return width_and_contrast(wiped, scene.valid, pixel_noise(wiped, scene.valid))[0]
