"""Filters and labels. Each filter continues a plane beyond its border by repeating it."""

import numpy as np

from fuzzyrepro.core.jit import kernel


def extreme(plane: np.ndarray, radius: int, *picks: np.ufunc) -> np.ndarray:
    """Square minimum or maximum filters, one after the other; each pass doubles the window."""
    padded = _padded(plane, radius * len(picks))
    source, target, size = padded.ravel(), np.empty(padded.size, plane.dtype), padded.size
    for pick in picks:
        for stride in (1, padded.shape[1]):
            covered = 1
            while step := min(covered, 2 * radius + 1 - covered):
                size -= step * stride
                pick(source[:size], source[step * stride :][:size], out=target[:size])
                source, target, covered = target, source, covered + step
    return source.reshape(padded.shape)[: plane.shape[0], : plane.shape[1]]


def dilate(plane: np.ndarray, radius: int) -> np.ndarray:
    return extreme(plane, radius, np.maximum)


def erode(plane: np.ndarray, radius: int) -> np.ndarray:
    return extreme(plane, radius, np.minimum)


def opening(plane: np.ndarray, radius: int) -> np.ndarray:
    """The plane without the bright things into which a square does not fit."""
    return extreme(plane, radius, np.minimum, np.maximum)


def halve(plane: np.ndarray) -> np.ndarray:
    """The means of 2×2 blocks."""
    out = np.empty([(side + 1) // 2 for side in plane.shape], np.float32)
    _halve(np.ascontiguousarray(plane), out)
    return out


def shrink(plane: np.ndarray, least: float) -> tuple[np.ndarray, int]:
    """The plane, halved until the factor is at least `least`, and that factor."""
    factor = 1
    while factor < least:
        plane, factor = halve(plane), 2 * factor
    return plane, factor


def enlarge(plane: np.ndarray, factor: int, shape: tuple[int, ...]) -> np.ndarray:
    """Undo a shrinking by `factor`, by linear interpolation between the blocks' centres."""
    if factor == 1:
        return plane
    places = (np.arange(max(shape)) + 0.5) / factor + 0.5
    before, out = places.astype(np.uint32), np.empty(shape, np.float32)
    _interpolate(_padded(plane, 1), before, (places - before).astype(np.float32), out)
    return out


def blur(plane: np.ndarray, sigma: float) -> np.ndarray:
    """A Gaussian filter, cut off at 3σ; a wide one is approximated at a lower resolution."""
    if sigma > 6:
        return enlarge(blur(halve(plane), sigma / 2), 2, plane.shape)
    radius = int(3 * sigma + 0.5)
    if not radius:
        return plane
    taps = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2)
    out = np.empty(plane.shape, np.float32)
    _convolve(np.ascontiguousarray(plane), (taps / taps.sum()).astype(np.float32), out)
    return out


def gradient(plane: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Sobel's slope in levels per pixel, and where it is steeper along the row than across it."""
    slope, sideways = np.empty(plane.shape, np.float32), np.empty(plane.shape, bool)
    _sobel(_padded(plane, 1), slope, sideways)
    return slope, sideways


def crests(slope: np.ndarray, sideways: np.ndarray) -> np.ndarray:
    """Where a slope peaks along its steeper axis: edges one pixel thin."""
    around = _padded(slope, 1)
    in_row = sideways & (slope >= around[1:-1, :-2]) & (slope >= around[1:-1, 2:])
    return in_row | ~sideways & (slope >= around[:-2, 1:-1]) & (slope >= around[2:, 1:-1])


class Components:
    """The connected parts of a mask. Each measure has a value for each label."""

    def __init__(self, mask: np.ndarray) -> None:
        from scipy.ndimage import label

        self.labels, self.number = label(mask, np.ones((3, 3)))

    def count(self, where: np.ndarray) -> np.ndarray:
        return np.bincount(self.labels[where], minlength=self.number + 1)

    def mean(self, plane: np.ndarray, where: np.ndarray) -> np.ndarray:
        total = np.bincount(self.labels[where], plane[where], self.number + 1)
        return total / np.maximum(self.count(where), 1)

    def chosen(self, keep: np.ndarray) -> np.ndarray:
        return np.append(False, keep[1:]).take(self.labels)


def _padded(plane: np.ndarray, r: int) -> np.ndarray:
    """np.pad's "edge" mode, without the overhead that would dominate on small planes."""
    out = np.empty([side + 2 * r for side in plane.shape], plane.dtype)
    out[r:-r, :r], out[r:-r, r:-r], out[r:-r, -r:] = plane[:, :1], plane, plane[:, -1:]
    out[:r], out[-r:] = out[r], out[-r - 1]
    return out


@kernel
def _halve(plane: np.ndarray, out: np.ndarray) -> None:
    height, width = plane.shape
    for y in range(len(out)):
        above, below, result = plane[2 * y], plane[min(2 * y + 1, height - 1)], out[y]
        result[-1] = (above[-1] + below[-1]) / 2  # stands if the width is odd
        for x in range(width // 2):
            total = (above[2 * x] + below[2 * x]) + (above[2 * x + 1] + below[2 * x + 1])
            result[x] = total * np.float32(1 / 4)


@kernel
def _convolve(plane: np.ndarray, taps: np.ndarray, out: np.ndarray) -> None:
    height, width = plane.shape
    radius = len(taps) // 2
    line = np.empty(width + 2 * radius, np.float32)
    middle = line[radius:]
    for y in range(height):
        result = out[y]
        for x in range(width):
            middle[x] = result[x] = 0
        for k in range(len(taps)):
            row, tap = plane[min(max(y + k - radius, 0), height - 1)], taps[k]
            for x in range(width):
                middle[x] += tap * row[x]
        for x in range(radius):
            line[x], middle[width + x] = middle[0], middle[width - 1]
        for k in range(len(taps)):
            row, tap = line[k:], taps[k]
            for x in range(width):
                result[x] += tap * row[x]


@kernel
def _interpolate(
    padded: np.ndarray, before: np.ndarray, share: np.ndarray, out: np.ndarray
) -> None:
    line = np.empty(padded.shape[1], np.float32)
    following = line[1:]
    for y in range(out.shape[0]):
        above, below, down, result = padded[before[y]], padded[before[y] + 1], share[y], out[y]
        for x in range(len(line)):
            line[x] = above[x] + down * (below[x] - above[x])
        for x in range(len(result)):
            left = line[before[x]]
            result[x] = left + share[x] * (following[before[x]] - left)


@kernel
def _sobel(padded: np.ndarray, slope: np.ndarray, sideways: np.ndarray) -> None:
    for y in range(slope.shape[0]):
        above, level, below = padded[y], padded[y + 1], padded[y + 2]
        for x in range(slope.shape[1]):
            falling, rising = below[x + 2] - above[x], above[x + 2] - below[x]
            across, down = level[x + 2] - level[x], below[x + 1] - above[x + 1]
            dx, dy = falling + rising + across + across, falling - rising + down + down
            slope[y, x] = np.sqrt(dx * dx + dy * dy) * np.float32(1 / 8)
            sideways[y, x] = abs(dx) > abs(dy)
