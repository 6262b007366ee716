"""Joining the marks of the typical width to the large objects that their search misses."""

from typing import NamedTuple

import numpy as np

from fuzzyrepro.extensions.auto._loops import Components, dilate, enlarge, erode
from fuzzyrepro.extensions.auto.edges import MANY
from fuzzyrepro.extensions.auto.regions import Bodies
from fuzzyrepro.extensions.auto.relief import Scene, find, full_size
from fuzzyrepro.extensions.auto.survey import NARROWEST, pixel_noise, width_and_contrast

WIDE = 1 / 5  # of the shorter side; the background is then wider than the image


class Segmentation(NamedTuple):
    smooth: np.ndarray
    margin: np.ndarray  # how far `smooth` lies above its threshold
    height: float  # of a typical edge above the background; 0 if there is no edge
    notes: tuple[str, ...]
    bodies: Bodies
    regions: np.ndarray  # what Otsu's threshold marks among the bodies, bars and all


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
    bodies, height, widest = Bodies(scene, margin), narrow.height, WIDE * min(margin.shape)
    split, ground, regions = bodies.split(bodies.picture)
    objects = bodies.objects(regions, bodies.picture)
    # Beside such objects, a region near the ground's level is only the film that carries them.
    faint = ground + min(bodies.least, (split - ground) / 2) if objects.any() else 0
    # A few marks, such as a label or a rule, may have hidden objects of a middling width.
    for wider in (widest / 4, widest) if 0 < narrow.marks < MANY else (widest,):
        if wider > 2 * width and (wide := find(scene, wider)).height:
            proposed = full_size(scene, wide)[1]
            if 0 < narrow.marks < MANY <= wide.marks:  # these are the typical objects after all
                np.maximum(margin, proposed, out=margin)
                continue
            parts = Components(inside := bodies.reduced(proposed) > 0)
            raised = parts.chosen(parts.mean(bodies.body, inside) > faint)
            if _add(margin, proposed, bodies.objects(raised, bodies.valid), bodies):
                height = height or wide.height
    if objects.any():
        plane = enlarge(bodies.plane, bodies.factor, margin.shape)
        if bodies.is_clear(objects, bodies.picture):
            # The ground is even, so a faint mark within three deviations of it is only grain.
            rest = bodies.plane[bodies.picture & ~objects][::5]
            low, level, high = np.percentile(rest, [25, 50, 75])
            grain = min(2.2 * (high - low), (split - level) / 2)
            np.minimum(margin, plane - float(level + grain), out=margin)
        _add(margin, plane - split, objects, bodies)
        height = height or split - ground
    if (bodies.picture != bodies.valid).any():
        regions = bodies.split(bodies.valid)[2]
    return Segmentation(smooth, margin, height, narrow.notes, bodies, regions)


def _add(margin: np.ndarray, proposed: np.ndarray, objects: np.ndarray, bodies: Bodies) -> bool:
    """Raise `margin` to the proposed one where objects are missing. Finer outlines stay."""
    missing = erode(objects & (bodies.reduced(margin) <= 0), 1)
    if not missing.any():
        return False
    near = dilate(missing, 2 * bodies.reach) & dilate(objects, bodies.reach)
    near = enlarge(near.astype(np.float32), bodies.factor, margin.shape) > 0.5
    np.maximum(margin, proposed, out=margin, where=near)
    return True
