"""Zhao's quadtree (section 7.1), which tells homogeneous blocks from heterogeneous ones."""

from dataclasses import dataclass

import numpy as np

from fuzzyrepro.core.threads import in_strips
from fuzzyrepro.papers.zhao._loops import block_moments, paint


@dataclass(frozen=True)
class Quadtree:
    """The leaves of the tree."""

    shape: tuple[int, ...]
    blocks: np.ndarray  # rows of top, left, bottom, right; the last two exclusive
    moments: np.ndarray  # rows of count, sum, sum of squares
    heterogeneous: np.ndarray

    def painted(self, colours: np.ndarray) -> np.ndarray:
        """An image in which each leaf has its colour."""
        canvas = np.zeros(self.shape, colours.dtype)
        paint(canvas, self.blocks, colours)
        return canvas


def split(codes: np.ndarray, valid: np.ndarray | None, block: int, sigma: float) -> Quadtree:
    """Split blocks in four while σ ≥ `sigma` and their longer side is at least `block`.

    This equals `reference.quadtree`, which reads each block's pixels anew, because
    σ² = (n·Σf² − (Σf)²) / n², and a block's n, Σf and Σf² are the sums of its four quadrants'.
    """
    # Downward: every block that could arise, a generation at a time, whatever the pixels are.
    generations, divisible = [_near_squares(codes.shape)], []
    while (divides := _sides(generations[-1]).max(axis=1) >= block).any():
        divisible.append(divides)
        generations.append(_quarters(generations[-1][divides]))
    divisible.append(divides)

    # Upward: only the smallest blocks read pixels, and the others add up their quadrants.
    moments = [np.empty((0, 3), np.int64)]
    for blocks, divides in zip(generations[::-1], divisible[::-1], strict=True):
        own = np.empty((len(blocks), 3), np.int64)
        own[divides] = moments[0].reshape(-1, 4, 3).sum(axis=1)
        own[~divides] = _moments(codes, valid, blocks[~divides])
        moments.insert(0, own)

    # Downward again: a block is reached if all blocks above it are heterogeneous.
    leaves, reached = [], np.ones(len(generations[0]), bool)
    for blocks, divides, own in zip(generations, divisible, moments, strict=False):
        heterogeneous = (own[:, 0] > 0) & (_variances(own) >= sigma**2)
        opened = reached & heterogeneous & divides
        leaf = reached & ~opened & (_sides(blocks).min(axis=1) > 0)
        leaves.append((blocks[leaf], own[leaf], heterogeneous[leaf]))
        reached = np.repeat(opened[divides], 4)
    return Quadtree(codes.shape, *(np.concatenate(part) for part in zip(*leaves, strict=True)))


def merge(tree: Quadtree, d1: float, d2: float) -> np.ndarray:
    """A region number for each leaf, after the parity check of equations 7.3 and 7.4.

    Our reading: any two homogeneous leaves that touch and pass the check join one region.
    No pixel changes class, so the thresholding methods never need this.
    """
    from scipy.sparse import coo_array, csgraph

    leaf = tree.painted(np.arange(len(tree.blocks)))
    sides = (leaf[:-1], leaf[1:]), (leaf[:, :-1], leaf[:, 1:])
    first, second = np.concatenate([[a[a != b], b[a != b]] for a, b in sides], axis=1)
    means = tree.moments[:, 1] / np.maximum(tree.moments[:, 0], 1)
    variances = _variances(tree.moments)
    joined = ~tree.heterogeneous[first] & ~tree.heterogeneous[second]
    joined &= abs(means[first] - means[second]) < d1
    joined &= np.sqrt(variances[first] + variances[second]) < d2
    links = coo_array((joined[joined], (first[joined], second[joined])), shape=(len(means),) * 2)
    return csgraph.connected_components(links, directed=False)[1]


def _near_squares(shape: tuple[int, ...]) -> np.ndarray:
    """Halve the long side until the sides' ratio is within √2."""
    blocks, done = np.array([[0, 0, *shape]], np.int64), []
    while len(blocks):
        sides = _sides(blocks)
        long = sides.max(axis=1) ** 2 > 2 * sides.min(axis=1) ** 2
        done.append(blocks[~long])
        axis, first, second = sides[long].argmax(axis=1), blocks[long], blocks[long]
        each = np.arange(len(axis))
        middle = (first[each, axis] + first[each, axis + 2]) // 2
        first[each, axis + 2] = second[each, axis] = middle
        blocks = np.concatenate([first, second])
    return np.concatenate(done)


def _quarters(blocks: np.ndarray) -> np.ndarray:
    top, left, bottom, right = blocks.T
    y, x = (top + bottom) // 2, (left + right) // 2
    corners = [top, left, y, x, top, x, y, right, y, left, bottom, x, y, x, bottom, right]
    return np.stack(corners, axis=1).reshape(-1, 4)


def _sides(blocks: np.ndarray) -> np.ndarray:
    return blocks[:, 2:] - blocks[:, :2]


def _moments(codes: np.ndarray, valid: np.ndarray | None, blocks: np.ndarray) -> np.ndarray:
    def measure(start: int, stop: int) -> np.ndarray:
        return block_moments(codes, valid, blocks[start:stop])

    return np.concatenate(in_strips(measure, len(blocks), 100 * len(blocks)))


def _variances(moments: np.ndarray) -> np.ndarray:
    """Equation 7.1, squared."""
    n, total, squares = moments.T.astype(float)
    return np.maximum(n * squares - total**2, 0) / np.maximum(n, 1) ** 2
