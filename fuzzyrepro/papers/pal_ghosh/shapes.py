"""Shapes and scenes on which Pal and Ghosh's claims are tested."""

from functools import cache

import numpy as np
from scipy import ndimage

from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample


@cache
def bars(angle: float) -> Group:
    """Scenes like the kit's "bar" in the paper's form, with the bar `angle` degrees from a row.

    A seed gives the same thickness, contrast and noise at every angle.
    """
    y, x = (np.indices((64, 64)) + 0.5) / 64 - 0.5
    turned = (x + 1j * y) * np.exp(1j * np.radians(angle))
    samples = []
    for seed in groups.SEEDS:
        rng = np.random.default_rng(seed)
        truth = (abs(turned.real) < 0.44) & (abs(turned.imag) < rng.uniform(0.04, 0.08))
        light = ndimage.gaussian_filter(truth * rng.uniform(70, 120), 0.8)
        light += rng.normal(0, rng.uniform(4, 12), light.shape)
        bar = Sample(f"synthetic/bar at {angle:g}°/{seed}", light, "bright", truth)
        samples.append(datasets.noted(datasets.in_32_levels(bar)))
    return Group(f"bars at {angle:g}°", tuple(samples))
