"""A second opinion from one global threshold, so that a large region is never lost in silence."""

import numpy as np

from fuzzyrepro.core.criteria import between_class_variance
from fuzzyrepro.extensions.auto._loops import blur, gradient, shrink
from fuzzyrepro.extensions.auto.relief import FAINTEST, Scene
from fuzzyrepro.extensions.auto.survey import sample


def plain_region(scene: Scene) -> np.ndarray | None:
    """Otsu's foreground, unless it is only grain, a soft shadow or a scanner's frame."""
    split = _otsu(scene)[0]
    coarse, factor = shrink(scene.plane, min(scene.plane.shape) / 128)
    coarse, valid = blur(coarse, 1), scene.valid[::factor, ::factor]
    above = coarse > split
    rim = np.concatenate([above[0], above[-1], above[:, 0], above[:, -1]])
    if not (above & valid).any() or above[valid].all() or rim.mean() > 0.9:
        return None
    low, high = (coarse[side & valid].mean() for side in (~above, above))
    # Grain averages out in the coarse picture, and a region does not.
    strong = high - low > max(FAINTEST * scene.unit, sample(scene.plane).std())
    # There a sharp step rises by a third of its height in a pixel, and a shadow by far less.
    slopes = gradient(coarse)[0][abs(coarse - (low + high) / 2) < (high - low) / 4]
    sharp = not slopes.size or np.quantile(slopes, 0.9) > (high - low) / 6
    return (scene.plane > split) & scene.valid if sharp and (strong or is_bimodal(scene)) else None


def is_bimodal(scene: Scene) -> bool:
    """Whether Otsu's two classes explain nearly all of the variance."""
    _, between, total = _otsu(scene)
    # A ramp reaches 0.75 of the variance, and dither between two levels a quarter of a level².
    return between > max(0.85 * total, scene.unit**2 / 2)


def _otsu(scene: Scene) -> tuple[int, float, float]:
    """Otsu's threshold, the variance between its classes, and the whole variance."""
    levels = sample(scene.plane)[sample(scene.valid)].astype(int)
    if not levels.size or not np.ptp(levels):
        return 0, 0.0, 0.0
    between = between_class_variance(np.bincount(levels - levels.min()).astype(float))
    return int(levels.min() + between.argmax()), float(between.max()), float(levels.var())
