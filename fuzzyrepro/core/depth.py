"""Finding the depth at which data were recorded, so that rescaling them changes no mask."""

import math
import sys
from dataclasses import replace

import numpy as np

from fuzzyrepro.core.grid import GREY_LEVELS, Grid, rescaled_picture

# What a level becomes when 8, 10, 12 or 14 bits are stretched or shifted into 16, or 8 into 12.
WHOLE_STEPS = (257, 256, 65535 / 1023, 64, 16, 65535 / 4095, 4095 / 255, 4, 65535 / 16383)
FLOAT_STEPS = (1 / 255, 1 / 1023, 1 / 4095, 1 / 16383, 1 / 65535, 1 / 65536)
CHANCE = 1e-4  # that values which were never rescaled fit a step


def recorded_levels(seen: np.ndarray) -> tuple[np.ndarray, float] | None:
    """If the sorted values `seen` are rescaled whole numbers: these, from 0, and the factor."""
    size = max(-float(seen[0]), float(seen[-1]))
    if len(seen) < 3 or size > 2**52:
        return None
    offsets = seen.astype(float) - float(seen[0])
    whole = True
    if seen.dtype.kind == "f":  # large floats are whole only for want of digits
        whole = size * float(np.finfo(seen.dtype).eps) <= 2 and np.array_equal(seen, np.rint(seen))
    if whole and offsets[-1] < GREY_LEVELS:
        return None
    gaps = np.diff(offsets)
    steps = list(WHOLE_STEPS if whole else FLOAT_STEPS)
    smallest = gaps[:-1].min()
    has_room = (smallest >= 2 or not whole) and offsets[-1] / 2**31 < smallest
    if has_room and not rescaled_picture(seen, GREY_LEVELS):
        # Any other factor shows in the smallest gaps.
        counts = np.rint(gaps[:-1] / gaps[:-1][gaps[:-1] <= 1.5 * smallest].mean())
        steps.append(offsets[-2] / counts.sum())
    for step in (step for step in steps if size / 2**40 < step < 2 * smallest):
        noise = 2.0 if step % 1 else 0.0  # whole numbers were each rounded by less than 1
        if not whole:
            noise = 2 * float(np.finfo(seen.dtype).eps) * size
        places = np.rint(offsets / step)
        # The highest value need not fit, as a saturated pixel often has all its bits set.
        fits = np.ptp((offsets - places * step)[:-1]) <= noise and (np.diff(places) > 0).all()
        if fits and min(1, (noise or 1) / step) ** (len(seen) - 3) < CHANCE:
            return places.astype(np.int64), step
    if whole and seen.dtype.kind == "f":
        return offsets.astype(np.int64), 1
    return None


def rescaled(grid: Grid, places: np.ndarray, step: float, seen: np.ndarray) -> Grid:
    """A grid that was made for `places`, in the units of the values `seen` that lie there."""
    values = np.interp(grid.values, places, seen).astype(seen.dtype)
    span = grid.span and tuple(np.interp(grid.span, places, seen).tolist())
    sizes = {name: getattr(grid, name) * step for name in ("step", "grey", "unit")}
    return replace(grid, values=values, span=span, **sizes)


def black_to_white(grid: Grid, bulk: slice, bright: bool) -> tuple[np.ndarray, float, float]:
    """The levels as whole numbers from black at 0, the number of white, and the worth of 1.

    Black is 0, or the lowest value if that is negative. White is 1 or 255 for floats that stay
    below these, and else the top of the least of 8, 10, 12, ... bits that holds the `bulk`.
    """
    lowest, highest = (float(value) for value in grid.values[bulk][[0, -1]])
    black, unit, white = min(0, lowest), grid.unit, 255.0
    top = min(highest - black, sys.float_info.max)
    if unit is None and 255 < top <= 65535:
        unit = 1
    elif unit is None:
        end = next((end for end in (1, 255) if end / 255 < top <= end), None)
        unit, white = max(end / 65535 if end else top / 32767, math.ulp(0)), 65535.0
    with np.errstate(over="ignore"):
        greys = np.rint(grid.values.astype(float) / unit - lowest / unit).clip(-(2**62), 2**62)
    greys += np.rint((lowest - black) / unit)
    low, high = greys[bulk][[0, -1]]
    if bright and 255 < high <= 65535:
        # With no dark pixel, this may be an empty ground, which must not be taken for white.
        high = min(max(high, 4 * low), 65535)
    while white + 1 < high:
        white = 4 * white + 3
    return greys.clip(0, white), white, unit
