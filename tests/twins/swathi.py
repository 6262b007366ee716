"""Swathi and Ravi Kumar, equations 1 to 12, pixel by pixel and cell by cell."""

from collections import Counter
from math import exp, fsum, log, sqrt

from twins import boxed, pixels_of
from twins.baselines import mean, variance


def glsc_histogram(image, method, size=3, zeta=4, wide_border=False, mask=None):
    """Equations 1 to 3 and 7: how many pixels have level k and m similar neighbours."""
    f, inside = boxed(image, mask)
    pixels = pixels_of(image, mask)
    whole_mean, whole_deviation = mean(pixels), sqrt(variance(pixels))
    border = size if wide_border else (size - 1) // 2

    def around(array, x, y, reach):
        steps = range(-reach, reach + 1)
        return [array[x + i][y + j] for i in steps for j in steps]

    histogram = Counter()
    for x in range(border, len(f) - border):
        for y in range(border, len(f[0]) - border):
            if not all(around(inside, x, y, border)):
                continue
            window = around(f, x, y, (size - 1) // 2)
            if method == "fuzzy_glsc":
                zeta = abs(whole_mean - mean(window))
            if method == "improved_glsc":  # the margin keeps a whole ζ whole after two roots
                zeta = abs(whole_deviation - sqrt(variance(window))) + 1e-11
            histogram[f[x][y], sum(abs(g - f[x][y]) <= zeta for g in window)] += 1
    return histogram


def probabilities(histogram, pixels, size=3, redistribute=False):
    """Equation 6; what is missing from 1 is shared out over the occupied range's cells."""
    if not redistribute:
        return {cell: n / histogram.total() for cell, n in histogram.items()}
    cells = [(k, m) for k in range(min(pixels), max(pixels) + 1) for m in range(1, size**2 + 1)]
    missing = 1 - histogram.total() / len(pixels)
    shares = {cell: histogram[cell] / len(pixels) + missing / len(cells) for cell in cells}
    return {cell: share for cell, share in shares.items() if share}


def weight(m, size):
    return (1 + exp(-9 * m / size**2)) / (1 - exp(-9 * m / size**2))


def curve(p, size=3):
    """Equation 4."""

    def entropy(cells):
        whole = fsum(p[cell] for cell in cells)
        return -fsum(weight(m, size) * p[k, m] / whole * log(p[k, m] / whole) for k, m in cells)

    levels = [k for k, _ in p]
    return {
        t: entropy([c for c in p if c[0] <= t]) + entropy([c for c in p if c[0] > t])
        for t in range(min(levels), max(levels))
    }


def fuzzy_region(p, size=3):
    """Equations 10 to 12: A and C."""
    weighted = {(k, m): weight(m, size) * share for (k, m), share in p.items()}
    b = fsum(k * share for (k, _), share in weighted.items()) / fsum(weighted.values())
    centre = fsum(k * share for (k, _), share in p.items())
    sigma = sqrt(fsum((k - centre) ** 2 * share for (k, _), share in p.items()))
    return b - sigma, b + sigma


def searched(image, method, size=3, redistribute=False, region=True, mask=None, **similarity):
    """The curve that a method searches; empty if no split has counted pixels on both sides."""
    histogram = glsc_histogram(image, method, size, mask=mask, **similarity)
    p = probabilities(histogram, pixels_of(image, mask), size, redistribute)
    scores = curve(p, size)
    if method != "fuzzy_glsc" or not region:
        return scores
    a, c = fuzzy_region(p, size)
    return {t: score for t, score in scores.items() if a - 1e-9 <= t <= c + 1e-9} or scores
