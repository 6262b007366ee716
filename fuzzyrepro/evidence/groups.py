"""The groups of images on which general claims are tested; docs/claims.md describes them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import ndimage, signal

from fuzzyrepro.images import datasets, degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.scenes import scene

SEEDS = range(20)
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


@cache
def scenes(recipe: str, small: bool = False) -> Group:
    """Twenty scenes; `small` ones have the size and the levels of Pal and Ghosh's images."""
    drawn = [scene(recipe, seed, 64 if small else 256) for seed in SEEDS]
    drawn = [datasets.in_32_levels(each) for each in drawn] if small else drawn
    return Group(f"{recipe} scenes", tuple(map(datasets.noted, drawn)))


@cache
def mixed(noiseless: bool = False) -> Group:
    noise, suffix = (0, " without noise") if noiseless else (None, "")
    drawn = [scene(recipe, seed, noise=noise) for recipe in _MIXED for seed in range(5)]
    named = (datasets.noted(replace(each, name=each.name + suffix)) for each in drawn)
    return Group("mixed scenes", tuple(named))


@cache
def real_sets() -> tuple[Group, ...]:
    sets = {name: tuple(datasets.collection(name)) for name in datasets.SETS}
    return tuple(
        Group(f"substitute for {name}" if samples[0].substitutes else name, samples)
        for name, samples in sets.items()
    )


@cache
def all_real() -> Group:
    missing = any(group.samples[0].substitutes for group in real_sets())
    return pooled("real sets, with substitutes" if missing else "real sets", real_sets())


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
