"""Otsu, Kittler and Illingworth, Kapur, Pun and Barron, from the two lists of pixels."""

from collections import Counter
from fractions import Fraction
from math import fsum, log

from twins import splits


def mean(pixels):
    return Fraction(sum(pixels), len(pixels))


def variance(pixels):
    return mean([g * g for g in pixels]) - mean(pixels) ** 2


def otsu(pixels):
    """The whole variance less that within the classes."""
    whole = variance(pixels)
    return {
        t: whole - sum(len(part) * variance(part) for part in classes) / len(pixels)
        for t, *classes in splits(pixels)
    }


def kittler(pixels):
    def error(part):
        share = len(part) / len(pixels)
        return share * log(variance(part)) - 2 * share * log(share)

    return {
        t: error(dark) + error(bright)
        for t, dark, bright in splits(pixels)
        if variance(dark) and variance(bright)
    }


def entropy(part, total):
    return -fsum(n / total * log(n / total) for n in Counter(part).values())


def kapur(pixels):
    return {
        t: entropy(dark, len(dark)) + entropy(bright, len(bright))
        for t, dark, bright in splits(pixels)
    }


def pun(pixels):
    total, whole = len(pixels), entropy(pixels, len(pixels))

    def term(part):
        return log(len(part) / total) / log(max(Counter(part).values()) / total)

    curve = {}
    for t, dark, bright in splits(pixels):
        r = entropy(dark, total) / whole
        curve[t] = r * term(dark) + (1 - r) * term(bright)
    return curve


def ght(pixels, nu=2**29.5, tau=2**3.125, kappa=2**22.25, omega=2**-3.25):
    def term(part, prior_share):
        w = len(part)
        share, d = w / len(pixels), float(w * variance(part))
        v = max((share * nu * tau**2 + d) / (share * nu + w), 1e-30)
        return -d / v - w * log(v) + 2 * (w + kappa * prior_share) * log(w)

    return {t: term(dark, omega) + term(bright, 1 - omega) for t, dark, bright in splits(pixels)}
