"""Dutta et al., sections 2.2 and 3, pixel by pixel."""

from math import exp, floor, fsum, log2, sqrt

from twins import boxed, splits


def mirrored(i, length):
    i %= 2 * length
    return i if i < length else 2 * length - 1 - i


def filtered_value(window):
    mean = sum(window) / len(window)
    sigma = sqrt(fsum((x - mean) ** 2 for x in window) / len(window))
    if sigma == 0:
        return mean
    weights = [exp(-0.5 * (x - mean) ** 2 / sigma**2) for x in window]
    return fsum(f * x for f, x in zip(weights, window, strict=True)) / fsum(weights)


def gaussian_fuzzy_filter(image, size=3, mask=None):
    """The filtered box around the mask; halves round up, and masked pixels stay as they are."""
    x, inside = boxed(image, mask)
    height, width, reach = len(x), len(x[0]), range(-(size // 2), size // 2 + 1)

    def output(i, j):
        places = [(mirrored(i + m, height), mirrored(j + n, width)) for m in reach for n in reach]
        return floor(filtered_value([x[p][q] for p, q in places if inside[p][q]]) + 0.5 + 1e-11)

    return [
        [output(i, j) if inside[i][j] else x[i][j] for j in range(width)] for i in range(height)
    ]


def entropy(grades, _):
    return fsum(-m * log2(m) - (1 - m) * log2(1 - m) for m in grades if 0 < m < 1) / len(grades)


def kaufmann(grades, d):
    distance = fsum(abs(m - (1 if m > 0.5 else 0)) ** d for m in grades) ** (1 / d)
    return distance / (0.5 * len(grades) ** (1 / d))


def yager(grades, d):
    distance = fsum(abs(m - (1 - m)) ** d for m in grades) ** (1 / d)
    return 1 - distance / len(grades) ** (1 / d)


def huang(pixels, measure="entropy", order=2, rounded_means=False):
    """Steps 2 to 4."""
    fuzziness = {"entropy": entropy, "kaufmann": kaufmann, "yager": yager}[measure]
    span, curve = max(pixels) - min(pixels), {}
    for t, *classes in splits(pixels):
        grades = []
        for part in classes:
            mean = sum(part) / len(part)
            mean = floor(mean + 0.5) if rounded_means else mean
            grades += [1 / (1 + abs(g - mean) / span) for g in part]
        curve[t] = fuzziness(grades, order)
    return curve
