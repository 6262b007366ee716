"""Zhao's chapter 7: a recursive quadtree, every ramp tried, and a new window for every pixel."""

from collections import Counter
from fractions import Fraction
from itertools import combinations
from math import ceil, sqrt

import numpy as np

from twins import boxed, pixels_of

HALF = Fraction(1, 2)


def dark_share(histogram, a, c):
    """P = Σ p(g)·μ(g), where μ is 1 up to a, (c − g)/(c − a) between, and 0 from c."""
    dark = sum(n * min(max(c - g, 0), c - a) for g, n in histogram.items())
    return Fraction(dark, (c - a) * histogram.total())


def best_ramp(pixels, reading="exact"):
    """Entropy is greatest where P is closest to ½. None if there is one level only."""
    histogram = Counter(pixels)
    low, high = min(histogram), max(histogram)
    ramps = list(combinations(range(low, high + 1), 2))
    if reading == "narrowest":
        ramps = [(a, c) for a, c in ramps if c - a == 1]
    if reading == "widest":
        ramps = [(a, c) for a, c in ramps if a == low or c == high]

    def rank(ramp):
        a, c = ramp
        return abs(dark_share(histogram, a, c) - HALF), a - c if reading == "widest" else c - a, a

    return min(ramps, key=rank, default=None)


def threshold(pixels, reading="exact"):
    """Black is g < T = (a + c)/2, so the last black level is the one below T."""
    ramp = best_ramp(pixels, reading)
    return ramp and ceil(Fraction(sum(ramp), 2)) - 1


def contents(f, inside, block):
    top, left, bottom, right = block
    return [f[i][j] for i in range(top, bottom) for j in range(left, right) if inside[i][j]]


def mean_and_variance(pixels):
    """Equations 7.2 and 7.1."""
    n, total = len(pixels), sum(pixels)
    return Fraction(total, n), Fraction(sum((n * g - total) ** 2 for g in pixels), n**3)


def near_squares(top, left, bottom, right):
    """The remark in section 7.1."""
    height, width = bottom - top, right - left
    if height / width > sqrt(2):
        y = top + height // 2
        return near_squares(top, left, y, right) + near_squares(y, left, bottom, right)
    if width / height > sqrt(2):
        x = left + width // 2
        return near_squares(top, left, bottom, x) + near_squares(top, x, bottom, right)
    return [(top, left, bottom, right)]


def quadtree(image, block=25, sigma=10, mask=None):
    """Each leaf (top, left, bottom, right), and whether it is heterogeneous."""
    f, inside = boxed(image, mask)
    leaves = {}

    def visit(top, left, bottom, right):
        if top == bottom or left == right:
            return
        pixels = contents(f, inside, (top, left, bottom, right))
        homogeneous = not pixels or mean_and_variance(pixels)[1] < sigma**2
        if homogeneous or max(bottom - top, right - left) < block:
            leaves[top, left, bottom, right] = not homogeneous
            return
        y, x = top + (bottom - top) // 2, left + (right - left) // 2
        for rows in ((top, y), (y, bottom)):
            for columns in ((left, x), (x, right)):
                visit(rows[0], columns[0], rows[1], columns[1])

    for root in near_squares(0, 0, len(f), len(f[0])):
        visit(*root)
    return leaves


def share_a_side(one, other):
    rows = min(one[2], other[2]) - max(one[0], other[0])
    columns = min(one[3], other[3]) - max(one[1], other[1])
    return min(rows, columns) == 0 and max(rows, columns) > 0


def regions(image, leaves, d1=10, d2=5):
    """The sets of leaves that the parity check of equations 7.3 and 7.4 joins."""
    f, inside = boxed(image)
    region = {leaf: frozenset([leaf]) for leaf in leaves}
    calm = {
        b: mean_and_variance(contents(f, inside, b))
        for b, heterogeneous in leaves.items()
        if not heterogeneous
    }
    for one, other in combinations(calm, 2):
        (m1, v1), (m2, v2) = calm[one], calm[other]
        if share_a_side(one, other) and abs(m1 - m2) < d1 and v1 + v2 < d2**2:
            merged = region[one] | region[other]
            region.update(dict.fromkeys(merged, merged))
    return set(region.values())


def heterogeneous(image, block=25, sigma=10, mask=None):
    """The window radius of each heterogeneous pixel of the box; 0 elsewhere."""
    inside = np.array(boxed(image, mask)[1])
    radius = np.zeros(inside.shape, int)
    for (top, left, bottom, right), heterogeneous in quadtree(image, block, sigma, mask).items():
        radius[top:bottom, left:right] = heterogeneous * 2 * max(right - left, bottom - top)
    return radius * inside


def global_threshold(image, block=25, sigma=10, ramp="exact", mask=None):
    """Steps 2 to 4."""
    inside = heterogeneous(image, block, sigma, mask) > 0
    return threshold(pixels_of(boxed(image, mask)[0], inside) or pixels_of(image, mask), ramp)


def local_threshold(f, radius, i, j, ramp="exact"):
    """Step 5b for one pixel. None if its window holds one level only."""
    r = radius[i, j]
    window = slice(max(i - r, 0), i + r + 1), slice(max(j - r, 0), j + r + 1)
    return threshold(pixels_of(f[window], radius[window] > 0), ramp)


def thresholds(image, block=25, sigma=10, ramp="exact", mask=None):
    """Step 5: a threshold for each pixel of the box."""
    f, radius = np.array(boxed(image, mask)[0]), heterogeneous(image, block, sigma, mask)
    surface = np.full(f.shape, global_threshold(image, block, sigma, ramp, mask))
    for i, j in np.argwhere(radius):
        if (local := local_threshold(f, radius, i, j, ramp)) is not None:
            surface[i, j] = local
    return surface
