"""Pal and Ghosh's algorithm of section 4: a whole plane for each cross-over point."""

from itertools import pairwise
from math import fsum, isclose

from twins import boxed, lowest, pixels_of


def s(x, a, c):
    """Equation 11."""
    if x <= a:
        return 0.0
    if x <= (a + c) / 2:
        return 2 * ((x - a) / (c - a)) ** 2
    if x <= c:
        return 1 - 2 * ((x - c) / (c - a)) ** 2
    return 1.0


def plane(image, b, window, dark=False, mask=None):
    """Step 1. None stands for a pixel outside the mask."""

    def grade(x):
        bright = s(x, b - window / 2, b + window / 2)
        return 1 - bright if dark else bright

    return [
        [grade(x) if inside else None for x, inside in zip(*rows, strict=True)]
        for rows in zip(*boxed(image, mask), strict=True)
    ]


def total(line):
    return fsum(grade or 0 for grade in line)


def ioac(mu):
    length = max(total(column) for column in zip(*mu, strict=True))
    breadth = max(total(row) for row in mu)
    return fsum(map(total, mu)) / (length * breadth)


def compactness(mu, outline=False):
    lines = [*mu, *zip(*mu, strict=True)]
    if outline:
        lines = [[0, *(grade or 0 for grade in line), 0] for line in lines]
    pairs = [pair for line in lines for pair in pairwise(line) if None not in pair]
    perimeter = fsum(abs(i - j) for i, j in pairs)
    return fsum(map(total, mu)) / perimeter**2 if perimeter else None


def curve(image, measure, window, dark=False, mask=None):
    """Step 2, for each b from the least level to the greatest."""
    pixels = pixels_of(image, mask)
    levels = range(min(pixels), max(pixels) + 1)
    scores = {b: measure(plane(image, b, window, dark, mask)) for b in levels}
    return {b: score for b, score in scores.items() if score is not None}


def minima(scores):
    """Step 3: the interior local minima; a flat one counts once, at its lowest level."""
    steps = []
    for b, score in scores.items():
        if not steps or not isclose(score, steps[-1][1], rel_tol=1e-13):
            steps.append((b, score))
    return {
        b: score
        for (_, before), (b, score), (_, after) in zip(steps, steps[1:], steps[2:], strict=False)
        if before > score < after
    }


def threshold(scores, top):
    """The lowest minimum; without one, the best split that leaves `top` in the bright class."""
    return lowest(minima(scores) or {b: score for b, score in scores.items() if b < top})
