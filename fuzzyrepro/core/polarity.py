"""Telling from an image whether its objects are bright or dark, for `foreground="auto"`."""

import numpy as np

_BLOCKS = 96  # along each side, at most twice as many
_TAPS = 7  # to either side of a median
_PLANES = 8  # of a stack, at most
_SPECKS = 3  # blocks that may hold a hot or a dead pixel


def detect(image: np.ndarray, valid: np.ndarray | None = None) -> str:
    """The side, "bright" or "dark", on which the image's details stand out from their ground.

    `image` is a plane or a stack of planes, and `valid` is True on the pixels that count.
    """
    shape = (-1, *np.atleast_2d(image).shape[-2:])
    planes = image.reshape(shape)
    counted = np.broadcast_to(True, planes.shape) if valid is None else valid.reshape(shape)
    chosen = np.flatnonzero(counted.any(axis=(1, 2)))
    chosen = chosen[:: -(-len(chosen) // _PLANES)]
    details = np.concatenate([_details(planes[each], counted[each]) for each in chosen])
    sizes = abs(details) / (abs(details).max() or 1)
    if np.count_nonzero(sizes) > _SPECKS:
        sizes = np.minimum(sizes, np.sort(sizes)[-1 - _SPECKS])
    # Σ d·|d| weighs area by squared contrast. A cube would let a small white label decide.
    return "bright" if np.sum(np.sign(details) * sizes**2) >= 0 else "dark"


def _details(plane: np.ndarray, valid: np.ndarray) -> np.ndarray:
    """How far each block's mean lies above the ground around it."""
    sizes = [max(side // _BLOCKS, 1) for side in plane.shape]

    def block_sums(values: np.ndarray) -> np.ndarray:
        bands = [
            values[y : y + sizes[0]].sum(0, float, where=valid[y : y + sizes[0]])
            for y in range(0, len(values), sizes[0])
        ]
        return np.add.reduceat(bands, np.arange(0, values.shape[1], sizes[1]), axis=1)

    areas = block_sums(valid)
    means = block_sums(plane) / np.maximum(areas, 1)
    means[areas == 0] = np.median(means[areas > 0])
    # The ground is a median over half of each side. Unlike a mean, it follows a shadow's edge.
    ground = means
    for _ in "rows", "columns":
        length = ground.shape[1]
        places = np.arange(length)[:, None] + np.linspace(-1, 1, 2 * _TAPS + 1) * length / 4
        windows = ground.take(np.rint(places).astype(int), axis=1, mode="clip")
        ground = np.sort(windows)[..., _TAPS].T
    # Frames, labels and scale bars lie near the border, so that counts less.
    weights = np.outer(*(np.sin(np.pi * (np.arange(n) + 0.5) / n) for n in means.shape))
    return (weights * (means - ground))[areas > 0]
