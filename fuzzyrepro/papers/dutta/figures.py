"""The figures of the notebook on Dutta et al.: the steps, the paper's own figures, and ours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import agreement
from fuzzyrepro.images import degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta import reference
from fuzzyrepro.papers.dutta.method import dutta, huang
from fuzzyrepro.papers.dutta.readings import OURS
from fuzzyrepro.papers.dutta.tables import BASELINES, CONTROLS, NAMES, filter_of
from fuzzyrepro.views import charts, curves, pictures
from fuzzyrepro.views.labels import shortened
from fuzzyrepro.views.style import BLUE, GREY, ORANGE, RED, panels, widths

__all__ = [
    "failure",
    "filter_step",
    "four_methods",
    "histograms",
    "idea",
    "membership_step",
    "noise_curves",
    "search_step",
    "three_filters",
]


def idea(noisy: np.ndarray) -> Figure:
    """A noisy image and its least fuzzy threshold, without the filter and with it."""
    figure, axes = panels(1, 4, aspect=1.1)
    result = dutta(noisy)
    pictures.image(noisy, axes[0], "A noisy scene")
    pictures.binary(huang(noisy), axes[1], "Thresholded as it is")
    _grey(result.image, axes[2], "After the fuzzy filter", noisy)
    pictures.binary(result, axes[3], "Filtered, then thresholded")
    return figure


# The steps, on a patch that is small enough to write its numbers in


def filter_step(patch: np.ndarray, window: np.ndarray) -> Figure:
    """A patch, the weights of one of its windows, and the filtered patch."""
    figure, axes = panels(1, 3, aspect=0.46, width_ratios=[3, 1.1, 3])
    _numbered(patch, axes[0], "The patch x", patch.max())
    _numbered(reference.weights(window), axes[1], "Weights F", 1, ".2f")
    _numbered(reference.fuzzy_filter(patch), axes[2], "The filtered patch y", patch.max())
    return figure


def membership_step(h: np.ndarray, t: int) -> Figure:
    """A histogram with its class means at t, each level's membership, and its fuzziness."""
    figure, (left, middle, right) = panels(1, 3, aspect=0.58)
    f, mu = np.flatnonzero(h), reference.membership(h, t)
    for levels, mean, colour in zip(
        (f[f <= t], f[f > t]), reference.class_means(h, t), (BLUE, ORANGE), strict=True
    ):
        left.bar(levels, h[levels], color=colour)
        middle.plot(levels, mu[levels], "o", color=colour)
        right.plot(mu[levels], reference.shannon(mu[levels]), "o", color=colour, zorder=3)
        for ax in left, middle:
            ax.axvline(mean, color="black", linestyle=":", marker="")
    grades = np.linspace(0, 1, 101)
    right.plot(grades, reference.shannon(grades), color=GREY, marker="")
    ticks = range(f[0], f[-1] + 1)
    left.set(title=f"The classes at t = {t}", xlabel="level f", ylabel="pixels h(f)", xticks=ticks)
    middle.set(title="Membership", xlabel="level f", ylabel="grade μ", xticks=ticks)
    right.set(title="Shannon's function", xlabel="grade μ", ylabel="S(μ) in bits")
    return figure


def search_step(filtered: np.ndarray) -> Figure:
    """The entropy at each threshold, and the binary image at the least."""
    figure, (left, right) = panels(1, 2, widths()[1], aspect=0.34)
    h = reference.histogram(filtered)
    entropies, best = reference.fuzziness(h), reference.threshold(h)
    left.plot(list(entropies), list(entropies.values()), color=BLUE)
    left.plot(best, entropies[best], "o", color=RED, markersize=6)
    left.set(title="The search", xlabel="threshold t", ylabel="entropy H")
    _numbered((filtered > best).astype(int), right, f"The binary image, y > {best}", 1)
    return figure


def _numbered(values: np.ndarray, ax: Axes, title: str, white: float, spec: str = "d") -> None:
    pictures.show(values, ax, title, cmap="gray", vmin=0, vmax=white, interpolation="nearest")
    for (row, column), value in np.ndenumerate(values):
        ink = "black" if value > white / 2 else "white"
        ax.text(column, row, format(value, spec), color=ink, ha="center", va="center", size=7)


def _grey(pixels: np.ndarray, ax: Axes, title: str, original: np.ndarray) -> None:
    """A filtered image in the greys of its original, so that the two can be compared."""
    pictures.show(pixels, ax, title, cmap="gray", vmin=original.min(), vmax=original.max())


# The paper's figures


def histograms(samples: Mapping[str, Sample]) -> Figure:
    """Figure 1: a few images over their histograms."""
    figure, axes = panels(2, len(samples), aspect=0.55, squeeze=False, height_ratios=[2, 1])
    for (top, bottom), (part, sample) in zip(axes.T, samples.items(), strict=True):
        pictures.image(sample.image, top, shortened(part, 24))
        curves.histogram(sample.image, bottom)
    return figure


def four_methods(image: np.ndarray, size: int = 3) -> Figure:
    """Figures 2 to 4: the baselines and the method on an image, as it is and with impulses."""
    height, width = image.shape
    figure, axes = panels(2, 5, aspect=np.clip(height / width, 0.5, 0.9) + 0.2)
    versions = {"As it is": image, "With 10% impulses": degrade.impulse_noise(image, 0.1)}
    for (first, *others), (title, pixels) in zip(axes, versions.items(), strict=True):
        pictures.image(pixels, first, title)
        results = [*(OURS.methods[name](pixels) for name in BASELINES), dutta(pixels, size=size)]
        for ax, result in zip(others, results, strict=True):
            pictures.binary(result, ax, f"{NAMES[result.method]}\nt = {result.threshold}")
    return figure


# Where it works and where it stops


def three_filters(image: np.ndarray) -> Figure:
    """An image after the fuzzy filter, and after the median and the mean."""
    height, width = image.shape
    figure, (first, *others) = panels(1, 4, aspect=height / width + 0.12)
    _grey(image, first, "Before", image)
    for ax, (name, smooth) in zip(
        others, ({"fuzzy": filter_of(dutta)} | CONTROLS).items(), strict=True
    ):
        _grey(smooth(image), ax, f"{name.capitalize()} filter", image)
    return figure


def noise_curves(impulse: pd.DataFrame, gaussian: pd.DataFrame) -> Figure:
    """Two tables of `tables.under_noise`, side by side."""
    figure, (left, right) = panels(1, 2, widths()[1], aspect=0.68, sharey=True)
    charts.noise_curves(impulse, left, "share of impulses")
    charts.noise_curves(gaussian, right, "σ of Gaussian noise")
    names = [prefix + NAMES[name] for name in BASELINES for prefix in ("", "Filter, then ")]
    names[-1] += " (Dutta)"
    figure.legend(left.lines, names, loc="outside upper center", ncols=3)
    return figure


def failure(sample: Sample) -> Figure:
    """A scene with a truth, the search on it, and the errors of the method and of Otsu's."""
    figure, axes = panels(1, 4, aspect=1.0, width_ratios=[1, 1.25, 1, 1])
    result = OURS.run(sample, "dutta")
    pictures.image(result.image, axes[0], "The filtered scene")
    curves.histogram(result, axes[1], "The search")
    _errors(result, sample, axes[2])
    _errors(OURS.run(sample, "otsu"), sample, axes[3])
    return figure


def _errors(result: Result, sample: Sample, ax: Axes) -> None:
    if sample.truth is None:
        raise ValueError(f"{sample.name} has no ground truth, so its errors cannot be shown")
    eta = agreement(result, sample.truth)
    pictures.errors(result.binary, sample.truth, ax, f"{NAMES[result.method]}, η = {eta:.1f}")


__getattr__ = released_names(__name__)
