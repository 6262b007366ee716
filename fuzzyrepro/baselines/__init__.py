"""Methods to compare with: the papers' rivals and Barron's, and six from scikit-image."""

from fuzzyrepro.baselines.histogram import ght, kapur, kittler, linear_levels, mean, otsu, pun

__all__ = ["ght", "kapur", "kittler", "linear_levels", "mean", "otsu", "pun"]
