"""The groups of images on which general claims are tested; docs/claims.md describes them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import ndimage

from fuzzyrepro.images import datasets, degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.scenes import scene

SEEDS = range(1000, 1020)
OBJECT_SETS = ("wbc", "emps")  # a few objects on a plain ground: the papers' own kind of image
STRESS_SETS = ("hdibco2016", "dibco2009", "nih3t3")  # stained pages and dim nuclei
_MIXED = ("disc", "bar", "blobs", "strokes", "ridges", "multimodal")
DAMAGE: dict[str, Callable[[np.ndarray, int], np.ndarray]] = {
    "10% impulses": lambda image, seed: degrade.impulse_noise(image, 0.1, seed),
    "Gaussian σ 20": lambda image, seed: degrade.gaussian_noise(image, 20, seed),
    "¼ contrast": lambda image, _: degrade.lower_contrast(image, 0.25),
}


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    samples: tuple[Sample, ...]

    @property
    def is_substitute(self) -> bool:
        return any(sample.substitutes for sample in self.samples)


@dataclass(frozen=True)
class Draw:
    """Where a test gets its images: its scenes' seeds, and its sets of cells and particles."""

    seeds: range
    cells: str
    particles: str

    def objects(self) -> list[Group]:
        """The cells and the particles."""
        return [real(self.cells), real(self.particles)]


# The rules were written with the results of the first draw in view, and fixed before the second.
SEEN = Draw(SEEDS, "wbc", "emps")
BLIND = Draw(range(2000, 2020), "wbc_holdout", "emps_holdout")


def scenes(
    recipe: str, small: bool = False, noise: float | None = None, seeds: range = SEEDS
) -> Group:
    """Twenty scenes; `small` ones have the size and the levels of Pal and Ghosh's images.

    `noise` is the σ of their Gaussian noise; by default each scene draws its own.
    """
    return _scenes(recipe, small, noise, seeds)  # one cached group, however the call is worded


@cache
def _scenes(recipe: str, small: bool, noise: float | None, seeds: range) -> Group:
    drawn = [scene(recipe, seed, 64 if small else 256, noise) for seed in seeds]
    drawn = [datasets.in_32_levels(each) for each in drawn] if small else drawn
    suffix = "" if noise is None else f" with noise σ {noise:g}"
    named = (datasets.noted(replace(each, name=each.name + suffix)) for each in drawn)
    return Group(f"{recipe} scenes{suffix}", tuple(named))


def mixed(noiseless: bool = False, seeds: range = SEEDS) -> Group:
    """Five scenes each of six recipes."""
    return _mixed(noiseless, seeds)


@cache
def _mixed(noiseless: bool, seeds: range) -> Group:
    noise, suffix = (0, " without noise") if noiseless else (None, "")
    drawn = [scene(recipe, seed, noise=noise) for recipe in _MIXED for seed in seeds[:5]]
    named = (datasets.noted(replace(each, name=each.name + suffix)) for each in drawn)
    return Group("mixed scenes", tuple(named))


@cache
def real(name: str) -> Group:
    """One of the real sets, or the labelled scenes that take its place."""
    samples = tuple(datasets.collection(name))
    return Group(f"substitute for {name}" if samples[0].substitutes else name, samples)


def real_sets(names: Iterable[str] = OBJECT_SETS + STRESS_SETS) -> tuple[Group, ...]:
    return tuple(map(real, names))


def pooled(name: str, groups: Iterable[Group]) -> Group:
    return Group(name, tuple(sample for group in groups for sample in group.samples))


@cache
def damaged(group: Group, damage: str) -> Group:
    """The group under one of `DAMAGE`; each image's seed is its place in the group."""
    samples = (
        replace(sample, image=DAMAGE[damage](sample.image, seed))
        for seed, sample in enumerate(group.samples)
    )
    return Group(f"{group.name}, {damage}", tuple(samples))


@cache
def by_modality(group: Group) -> dict[str, Group]:
    """The group, sorted by the number of peaks in each image's histogram."""
    peaks = [min(_peaks(sample.image), 3) for sample in group.samples]
    return {
        name: Group(
            group.name, tuple(s for s, n in zip(group.samples, peaks, strict=True) if n == k)
        )
        for k, name in enumerate(["unimodal", "bimodal", "multimodal"], 1)
    }


def _peaks(image: np.ndarray) -> int:
    from scipy import signal  # it takes half a second to import

    counts = np.bincount(image.ravel())[image.min() :].astype(float)
    smooth = np.pad(ndimage.gaussian_filter1d(counts, 0.02 * len(counts)), 1)
    return len(signal.find_peaks(smooth, prominence=0.02 * smooth.max())[0])


def origins(samples: Iterable[Sample]) -> list[str]:
    """Where images came from: a label each, but one for a whole set and one for all scenes."""

    def origin(sample: Sample) -> str:
        family = sample.name.partition("/")[0]
        name = {"skimage": sample.name, "synthetic": "synthetic scenes"}.get(family, family)
        return replace(sample, name=name).label

    return list(dict.fromkeys(map(origin, samples)))
