"""Slow, literal twins of the methods, written from the papers. They import nothing of ours.

Each takes a 2-D array of whole grey levels, and a mask that is True where pixels count.
A curve is a dict from each candidate threshold to its score.
"""

import numpy as np


def boxed(image, mask=None):
    """Pixels and mask as nested lists, cut to the box around the mask."""
    image = np.asarray(image)
    mask = np.ones(image.shape, bool) if mask is None else mask
    return image[box(mask)].tolist(), mask[box(mask)].tolist()


def box(mask):
    rows, columns = np.nonzero(mask)
    return slice(rows.min(), rows.max() + 1), slice(columns.min(), columns.max() + 1)


def pixels_of(image, mask=None):
    return (np.ravel(image) if mask is None else np.asarray(image)[mask]).tolist()


def splits(pixels):
    """Each threshold that leaves both classes non-empty, with its dark and its bright pixels."""
    for t in range(min(pixels), max(pixels)):
        yield t, [g for g in pixels if g <= t], [g for g in pixels if g > t]


def lowest(curve):
    """Where a curve is least; ties, up to rounding, go to the lowest threshold."""
    least = min(curve.values())
    return min(t for t, score in curve.items() if score <= least + 1e-13 * abs(least))


def highest(curve):
    return lowest({t: -score for t, score in curve.items()})
