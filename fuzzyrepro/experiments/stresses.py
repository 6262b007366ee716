"""Making an image harder for `auto`, in ways that keep its truth known."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PIL import Image

Pair = tuple[np.ndarray, np.ndarray]


def _bytes(image: np.ndarray) -> np.ndarray:
    return np.rint(image).clip(0, 255).astype(np.uint8)


def _scaled(factor: float, image: np.ndarray, truth: np.ndarray) -> Pair:
    height, width = (round(factor * side) for side in image.shape)

    def resized(plane: np.ndarray) -> np.ndarray:
        picture = Image.fromarray(plane.astype(np.float32))
        return np.asarray(picture.resize((width, height), Image.Resampling.BILINEAR))

    return _bytes(resized(image)), resized(truth) >= 0.5


def _dimmed(image: np.ndarray, truth: np.ndarray) -> Pair:
    return _bytes(np.interp(image, (image.min(), image.max()), (10, 49))), truth


def _sixteen_bit(image: np.ndarray, truth: np.ndarray) -> Pair:
    """A camera's offset and gain, with the gaps between levels filled, and one hot pixel."""
    counts = (
        33000 + 15 * image.astype(int) + np.random.default_rng(0).integers(15, size=image.shape)
    )
    counts[len(counts) // 2, 0] = 65535
    return counts.astype(np.uint16), truth


def _noisy(image: np.ndarray, truth: np.ndarray) -> Pair:
    return _bytes(np.random.default_rng(0).normal(image, 10)), truth


def _framed(image: np.ndarray, truth: np.ndarray) -> Pair:
    border = 40
    framed = _bytes(np.random.default_rng(0).normal(8, 2, np.add(image.shape, 2 * border)))
    framed[border:-border, border:-border] = image
    return framed, np.pad(truth, border)


def _boxed(image: np.ndarray, truth: np.ndarray) -> Pair:
    """A rule 4 pixels wide, in the objects' extreme colour. It counts as an object."""
    rule = np.zeros(image.shape, bool)
    rule[6:-6, 6:-6] = True
    rule[10:-10, 10:-10] = False
    ink = 245 if image[truth].mean() > image.mean() else 10
    return _bytes(np.where(rule, ink, image)), truth | rule


def _shaded(image: np.ndarray, truth: np.ndarray) -> Pair:
    """The lower half gets 35% of the light, across a soft edge."""
    light = 0.675 - 0.325 * np.tanh(np.linspace(-8, 8, len(image)))
    return _bytes(image * light[:, None]), truth


# Label -> function(8-bit image, truth) -> (image, truth).
STRESSES: dict[str, Callable[[np.ndarray, np.ndarray], Pair]] = {
    "half size": partial(_scaled, 0.5),
    "double size": partial(_scaled, 2),
    "dimmed to 40 levels": _dimmed,
    "16-bit, hot pixel": _sixteen_bit,
    "noise of 10 levels": _noisy,
    "dark border": _framed,
    "ruled box": _boxed,
    "soft shadow": _shaded,
}


def blank_page(seed: int = 0, noise: float = 5.0) -> np.ndarray:
    """Unevenly lit 8-bit paper with no ink; `noise` is a deviation in grey levels.

    >>> blank_page().shape
    (600, 800)
    """
    y, x = np.ogrid[-1:1:600j, -1:1:800j]
    return _bytes(np.random.default_rng(seed).normal(200 + 10 * x - 10 * y**2, noise))
