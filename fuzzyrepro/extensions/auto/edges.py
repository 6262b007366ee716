"""Telling the objects' edges from the ground's, by the peaks in the histogram of their slopes.

Grain, stains and ink that shows through a page have edges of every strength, and the stronger
are the rarer. Objects of one kind have edges of one strength, which make a peak. Every peak is
judged by itself, so a strong mark cannot hide a weaker kind of object.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fuzzyrepro.extensions.auto._loops import blur, crests, extreme, gradient, halve, opening
from fuzzyrepro.extensions.auto.survey import sample

Places = tuple[np.ndarray, np.ndarray]  # rows and columns

DROP = 2.0  # an edge that falls by less than half its height is texture inside an object
SIGNAL_TO_NOISE = 3.4  # the peak of pure noise lies below this
PROMINENCE = 1.4  # a peak over its valley
SHARPNESS = 0.8  # ink on a page is less blurred than ink that shows through
MANY = 15  # marks; a box or a label has fewer, and a page has more
_OCTAVE = 8  # bins

BLURRED = "fainter, blurred marks were left out, as ink that shows through a page would be"
NO_PEAK = "the objects fade into the ground with no clear gap, so the faintest are uncertain"


def object_edges(
    relief: np.ndarray, valid: np.ndarray, width: float, faintest: float
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Where the objects' edges are, none weaker than the slope `faintest`, and notes on doubts."""
    slope, sideways = gradient(relief)
    # The ground's roughness is the background of the slope: what is left between the edges.
    roughness = opening(blur(halve(slope), width / 4), round(1.5 * width))
    floor = max(SIGNAL_TO_NOISE / 2 * float(np.median(sample(roughness))), faintest)
    places, steps = _candidates(
        relief, crests(slope, sideways) & valid & (slope > floor / 2), width
    )
    slopes = slope[places]
    clearness = slopes / np.maximum(roughness[places[0] // 2, places[1] // 2], 1e-6)
    blurs = steps / slopes  # the pixels over which each edge rises

    def number(chosen: np.ndarray) -> int:
        return marks(_drawn(places, chosen, relief.shape), width)

    def reach_further(more: np.ndarray, kept: np.ndarray) -> bool:
        """Whether `more` edges lie in clearly more squares of a coarse grid than those `kept`."""
        side = min(relief.shape) // 8 + 1
        squares = places[0] // side * relief.shape[1] + places[1] // side
        after, before = (np.sum(np.bincount(squares[on]) > 2 * width) for on in (more, kept))
        return bool(after > PROMINENCE * before)

    kept = np.zeros(len(slopes), bool)
    for valley, peak in _peaks(slopes, floor, width):
        more = slopes >= max(valley, floor)
        # Ridges leave no calm ground between them, but unlike grain they are all equally steep.
        kind = slopes[more & ~kept]
        even = len(kind) > 4 * width * MANY and kind.mean() > 2 * SIGNAL_TO_NOISE * kind.std()
        if not even and np.median(clearness[peak]) < SIGNAL_TO_NOISE:
            continue
        if kept.any() and np.median(blurs[kept]) < SHARPNESS * np.median(blurs[peak]):
            # A few sharp marks in one place, such as a ruled box or a label, set no standard. The
            # fainter the blurred ones are, the fewer it takes.
            lead = np.median(slopes[kept]) / np.median(slopes[peak])
            if lead * number(kept) >= 4 * MANY or not reach_further(more, kept):
                return _drawn(places, kept, relief.shape), (BLURRED,)
        kept = more
    # Many clear marks may make no peak, if they come in every strength.
    more = kept | (slopes > 2 * floor) & (clearness > SIGNAL_TO_NOISE)
    if reach_further(more, kept) and (few := number(kept)) < MANY <= number(more) - few:
        return _drawn(places, more, relief.shape), (NO_PEAK,)
    return _drawn(places, kept, relief.shape), ()


def _drawn(places: Places, chosen: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    edges = np.zeros(shape, bool)
    edges[places] = chosen
    return edges


def marks(edges: np.ndarray, width: float) -> int:
    """The number of separate marks whose edges could outline an object."""
    from scipy.ndimage import label

    # At half the resolution, for speed. Widening first keeps thin edges whole.
    labels = label(extreme(edges, 1, np.maximum)[::2, ::2])[0]
    rows, columns = np.divmod(np.flatnonzero(edges), edges.shape[1])
    return int(np.sum(np.bincount(labels[rows // 2, columns // 2]) > 4 * width))


def _candidates(relief: np.ndarray, crest: np.ndarray, width: float) -> tuple[Places, np.ndarray]:
    """The crests that lead down to the background, and the full height of the step at each."""
    rows, columns = places = np.divmod(np.flatnonzero(crest), crest.shape[1])
    low, high = (extreme(relief, round(width / 2), end)[places] for end in (np.minimum, np.maximum))
    level = relief[places]
    grounded = level < DROP * (level - low)
    return (rows[grounded], columns[grounded]), (high - low)[grounded]


def _peaks(slopes: np.ndarray, floor: float, width: float) -> Iterator[tuple[float, np.ndarray]]:
    """Each peak above the floor, strongest first: the slope where it begins, and its edges."""
    from scipy.ndimage import gaussian_filter1d

    if not (slopes > floor).any():
        return
    bins = (_OCTAVE * np.log2(2 * slopes / floor)).astype(np.intp)
    counts = np.bincount(bins, minlength=bins.max() + 3 * _OCTAVE)
    centres = floor / 2 * 2 ** (np.arange(len(counts)) / _OCTAVE)
    # The fewer the outlines, the more their histogram must be smoothed.
    outlines = max(len(slopes) / (4 * width), 1)
    bandwidth = _OCTAVE * np.clip(outlines**-0.25, 0.25, 0.75)
    density = gaussian_filter1d(counts * np.sqrt(centres), bandwidth, mode="nearest")
    for below, top in reversed(list(pairwise([0, *prominent(density + 1e-9)]))):
        bottom = below + density[below:top].argmin()
        # A flat valley is cut on the peak's side.
        rim = PROMINENCE * density[bottom] + density[top] / 50
        valley = bottom + np.flatnonzero(density[bottom:top] <= rim)[-1]
        if top >= _OCTAVE and (peak := abs(bins - top) <= bandwidth).any():
            yield centres[valley], peak


def prominent(heights: np.ndarray) -> Iterator[int]:
    """The peaks that are `PROMINENCE` times as high as the valleys on both sides.

    scipy's `find_peaks` gives the same, but importing it would double the start-up time.
    """
    low, top = heights[0], None
    for place, height in enumerate(heights):
        if top is None:
            low = min(low, height)
            top = place if height > PROMINENCE * low else None
        elif height > heights[top]:
            top = place
        elif PROMINENCE * height < heights[top]:
            yield top
            low, top = height, None
