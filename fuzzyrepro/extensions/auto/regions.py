"""One rule for large objects: a solid region is an object if its outline is a real edge."""

import numpy as np

from fuzzyrepro.core.criteria import between_class_variance
from fuzzyrepro.extensions.auto._loops import (
    Components,
    blur,
    dilate,
    erode,
    gradient,
    opening,
    shrink,
)
from fuzzyrepro.extensions.auto.edges import MANY
from fuzzyrepro.extensions.auto.relief import Scene
from fuzzyrepro.extensions.auto.survey import sample

SOLID = 0.15  # of the area
CONTRAST = 20  # levels
STEEP = 0.1  # of the contrast, in a 256th of the image's side
INSIDE, WRITING = 0.8, 1.5  # times the outline's slope
CLEAR = 0.7  # of the variance


class Bodies:
    """A coarse view of a scene, without its thin things: strokes, labels, rims and grain."""

    def __init__(self, scene: Scene, margin: np.ndarray) -> None:
        side = np.sqrt(scene.plane.size)
        plane, self.factor = shrink(scene.plane, side / 256)
        length = max(side / self.factor / 256, 0.5)
        self.reach, self.least = max(round(3 * length), 1), CONTRAST * scene.unit
        self.plane = blur(plane, 0.7 * length)
        self.body = blur(opening(self.plane, self.reach), length)
        self.detail = gradient(self.plane)[0] * length
        self.edge = dilate(gradient(self.body)[0] * length, self.reach)
        self.valid, self.marked = self.reduced(scene.valid), self.reduced(margin) > 0
        self.picture = self.valid & np.outer(*map(self._between_bars, (self.body, self.body.T)))

    def reduced(self, plane: np.ndarray) -> np.ndarray:
        return plane[:: self.factor, :: self.factor]

    def _between_bars(self, body: np.ndarray) -> np.ndarray:
        """The middle rows, up to a straight step across the image: a caption bar or a margin."""
        steps = body[2 * self.reach :] - body[: -2 * self.reach]
        across = np.maximum((steps > self.least).mean(axis=1), (steps < -self.least).mean(axis=1))
        part = np.searchsorted(np.flatnonzero(across > 0.75) + self.reach, np.arange(len(body)))
        return part == part[len(body) // 2]

    def split(self, within: np.ndarray) -> tuple[float, float, np.ndarray]:
        """Otsu's threshold, the ground's level, and the regions that are no shadow or frame."""
        levels = sample(self.body)[sample(within)].astype(int)
        if not levels.size or not np.ptp(levels):
            return 0, 0, np.zeros_like(within)
        counts = np.bincount(levels - levels.min()).astype(float)
        split = float(levels.min() + between_class_variance(counts).argmax() + 1)
        above, ground = (self.body >= split) & within, (self.body < split) & within
        parts, level = Components(above), float(np.median(self.body[ground][::5]))
        contrast = parts.mean(self.body, above) - level
        sharp = parts.mean(self.edge > STEEP * contrast[parts.labels], dilate(ground, 1)) > 0.5
        border = np.ones_like(above)
        border[1:-1, 1:-1] = False
        frame = parts.count(border) > 0.99 * border.sum()
        return split, level, parts.chosen(sharp & (contrast > self.least) & ~frame)

    def objects(self, regions: np.ndarray, within: np.ndarray) -> np.ndarray:
        """The solid regions whose outline is steeper than their inside, and than any writing."""
        if not regions.any():
            return regions
        parts, outline = Components(regions), regions & dilate(within & ~regions, 1)
        edge, core = parts.mean(self.edge, outline), erode(regions, self.reach)
        inside = np.sqrt(parts.mean(self.detail**2, core))
        objects = parts.chosen((inside < INSIDE * edge) & (parts.mean(core, regions) > SOLID))
        if not objects.any() or (marks := Components(self.marked)).number < MANY:
            return objects
        # Writing, unlike a label, is near to a quarter of the image. A rim is not writing.
        writing = marks.chosen(marks.count(dilate(outline & objects, self.reach)) == 0)
        slope = np.quantile(sample(dilate(self.detail * writing, 4 * self.reach)), 0.75)
        return objects & parts.chosen(slope < WRITING * edge)

    def is_clear(self, regions: np.ndarray, within: np.ndarray) -> bool:
        """Whether some regions and their ground explain most of the image's variance."""
        return bool(np.corrcoef(self.plane[within], regions[within])[0, 1] ** 2 > CLEAR)
