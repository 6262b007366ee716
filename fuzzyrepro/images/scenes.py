"""Seeded synthetic scenes, whose truth is exact because it is drawn first."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from fuzzyrepro.images.sample import Sample

Shape = Callable[[np.random.Generator, np.ndarray, np.ndarray], np.ndarray]

# Each shape numbers its objects from 1, on coordinates y and x that run from 0 to 1.


def _disc(rng: np.random.Generator, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    cy, cx = rng.uniform(0.4, 0.6, 2)
    return np.hypot(y - cy, x - cx) < rng.uniform(0.18, 0.32)


def _bar(rng: np.random.Generator, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    turned = (x - 0.5 + 1j * (y - 0.5)) * np.exp(1j * rng.uniform(0, np.pi))
    return (abs(turned.real) < 0.44) & (abs(turned.imag) < rng.uniform(0.04, 0.08))


def _blobs(rng: np.random.Generator, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    objects = np.zeros(y.shape, int)
    for number, cell in enumerate(rng.choice(9, rng.integers(5, 10), replace=False), 1):
        cy, cx = (np.array(divmod(cell, 3)) + rng.uniform(0.42, 0.58, 2)) / 3
        objects[(y - cy) ** 2 + (x - cx) ** 2 < rng.uniform(0.07, 0.13) ** 2] = number
    return objects


def _strokes(rng: np.random.Generator, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Three looping pen lines."""
    path, time = np.zeros(y.shape, bool), np.linspace(0, 1, 40 * len(y))
    for line in (0.25, 0.5, 0.75):
        turn = 2 * np.pi * (rng.uniform(2.5, 4.5) * time + rng.random())
        height = 0.06 + 0.03 * np.sin(2 * np.pi * (2 * time + rng.random()))
        points = line + height * np.sin(turn), 0.15 + 0.7 * time + 0.06 * np.cos(turn)
        path[tuple((np.array(points) * len(y)).astype(int))] = True
    return ndimage.distance_transform_edt(~path) <= max(1, len(y) / 100)


def _ridges(rng: np.random.Generator, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """A whorl on a wide background."""
    cy, cx = rng.uniform(0.45, 0.55, 2)
    radius = np.hypot(y - cy, 1.3 * (x - cx))
    return (radius < 0.33) & (np.sin(170 * radius + np.arctan2(y - cy, x - cx)) > 0)


@dataclass(frozen=True)
class Recipe:
    """Ranges, in grey levels, from which each scene draws its own values."""

    shape: Shape
    foreground: str = "bright"
    contrast: tuple[float, float] = (70, 120)  # drawn for each object
    noise: tuple[float, float] = (4, 12)  # Gaussian σ
    step: float = 0  # how much brighter the background's right half is
    rise: float = 0  # a lighting gradient


RECIPES = {
    "disc": Recipe(_disc),
    "bar": Recipe(_bar),
    "blobs": Recipe(_blobs),
    "strokes": Recipe(_strokes, "dark"),
    "ridges": Recipe(_ridges, "dark"),
    "unimodal": Recipe(_blobs, contrast=(25, 35), noise=(12, 16)),
    "bimodal": Recipe(_disc, noise=(8, 16)),
    "multimodal": Recipe(_blobs, contrast=(80, 170), noise=(4, 8), step=40),
    "faint": Recipe(_blobs, contrast=(12, 20), noise=(2, 4)),
    "shaded": Recipe(_blobs, contrast=(60, 90), rise=60),
}


def scene(recipe: str, seed: int = 0, size: int = 256, noise: float | None = None) -> Sample:
    """Objects on a background, blurred by a lens (σ 0.8 pixels), with noise."""
    how, rng = RECIPES[recipe], np.random.default_rng([seed, *recipe.encode()])
    y, x = (np.indices((size, size)) + 0.5) / size
    objects = how.shape(rng, y, x).astype(int)
    contrasts, sigma = rng.uniform(*how.contrast, objects.max() + 1), rng.uniform(*how.noise)
    light = np.where(objects, contrasts[objects], how.step * (x > 0.5))
    light = ndimage.gaussian_filter(light, 0.8) + rng.uniform(45, 70) + how.rise * x
    light += rng.normal(0, sigma if noise is None else noise, light.shape)
    image = np.clip(np.rint(light), 0, 255).astype(np.uint8)
    image = image if how.foreground == "bright" else 255 - image
    return Sample(f"synthetic/{recipe}/{seed}", image, how.foreground, objects > 0)
