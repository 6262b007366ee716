"""Shapes and scenes on which Pal and Ghosh's claims are tested."""

from dataclasses import replace
from functools import cache

import numpy as np
from PIL import Image
from scipy import ndimage
from skimage.measure import find_contours

from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample


def drawn(shape: str, continuous: bool = False) -> np.ndarray:
    """A crisp "disc", "hexagon", "square" or "rectangle", at least 100 pixels across.

    If `continuous`, a pixel on the edge is graded by how far inside it lies, which keeps the
    place of the outline for `continuous_perimeter`.
    """
    y, x = np.indices((221, 221)) - 110.0
    turns = np.exp(1j * np.radians([0, 60, 120]))
    depth = {  # the distance inward from the outline
        "disc": 100 - np.hypot(y, x),
        "hexagon": 90 - abs(np.multiply.outer(turns, x + 1j * y).real).max(axis=0),
        "square": np.minimum(50 - abs(y + 0.5), 50 - abs(x + 0.5)),
        "rectangle": np.minimum(50 - abs(y + 0.5), 100 - abs(x + 0.5)),
    }[shape]
    return np.clip(depth + 0.5, 0, 1) if continuous else (depth > 0).astype(float)


def continuous_perimeter(mu: np.ndarray) -> float:
    """Eq. 2a for one shape of one grade: that grade times the length of its true outline."""
    (outline,) = find_contours(mu, mu.max() / 2)
    return float(mu.max() * np.hypot(*np.diff(outline, axis=0).T).sum())


def compactness_of_rings(grades: np.ndarray, radii: np.ndarray) -> float:
    """The exact compactness of concentric rings with these grades and rising outer radii."""
    area = np.sum(grades * np.pi * np.diff(radii**2, prepend=0))  # eq. 1a
    perimeter = np.sum(abs(np.diff(grades, append=0)) * 2 * np.pi * radii)  # eq. 2a
    return float(area / perimeter**2)


def bars(angle: float, noisy: bool = True, seeds: range = groups.SEEDS) -> Group:
    """Scenes like the kit's "bar" in the paper's form, with the bar `angle` degrees from a row.

    A seed gives the same thickness, contrast and noise at every angle.
    """
    return _bars(angle, noisy, seeds)


@cache
def _bars(angle: float, noisy: bool, seeds: range) -> Group:
    y, x = (np.indices((64, 64)) + 0.5) / 64 - 0.5
    turned = (x + 1j * y) * np.exp(1j * np.radians(angle))
    name, samples = f"at {angle:g}°" + ("" if noisy else " without noise"), []
    for seed in seeds:
        rng = np.random.default_rng(seed)
        truth = (abs(turned.real) < 0.44) & (abs(turned.imag) < rng.uniform(0.04, 0.08))
        light = ndimage.gaussian_filter(truth * rng.uniform(70, 120), 0.8)
        light += noisy * rng.normal(0, rng.uniform(4, 12), light.shape)
        bar = Sample(f"synthetic/bar {name}/{seed}", light, "bright", truth)
        samples.append(datasets.noted(datasets.in_32_levels(bar)))
    return Group(f"bars {name}", tuple(samples))


@cache
def reduced(name: str) -> Group:
    """A real set in the form of the paper's images: 64 pixels high, with 32 levels."""

    def shrunk(pixels: np.ndarray | None) -> np.ndarray:
        picture = Image.fromarray(np.asarray(pixels, np.float32))
        size = round(64 * picture.width / picture.height), 64
        return np.asarray(picture.resize(size, Image.Resampling.BOX))

    group = groups.real(name)
    small = (replace(s, image=shrunk(s.image), truth=shrunk(s.truth) > 0.5) for s in group.samples)
    samples = (datasets.noted(datasets.in_32_levels(each)) for each in small)
    return Group(f"{group.name} in 32 levels", tuple(samples))
