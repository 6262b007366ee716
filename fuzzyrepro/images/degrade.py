"""Seeded damage to an image of any type, which is kept.

Amounts are in grey levels of an 8-bit picture. On other data a grey level is 1/255 of the range.

>>> flat = np.full((1, 5), 100, np.uint8)
>>> light_gradient(flat, 40).tolist()
[[80, 90, 100, 110, 120]]
>>> lower_contrast(light_gradient(flat, 40), 0.5).tolist()
[[90, 95, 100, 105, 110]]
"""

import numpy as np


def gaussian_noise(image: np.ndarray, sigma: float, seed: int = 0) -> np.ndarray:
    """Add normal noise of that deviation."""
    noise = np.random.default_rng(seed).standard_normal(image.shape, np.float32)
    low, high = _black_and_white(image)
    return _like(image, image + noise * (sigma * (high - low) / 255))


def impulse_noise(image: np.ndarray, share: float, seed: int = 0) -> np.ndarray:
    """Turn that share of the pixels black or white, with equal odds."""
    lot = np.random.default_rng(seed).random(image.shape, np.float32)
    noisy = image.copy()
    noisy[lot < share / 2], noisy[lot > 1 - share / 2] = _black_and_white(image)
    return noisy


def lower_contrast(image: np.ndarray, factor: float) -> np.ndarray:
    """Shrink every level's distance from the mean to `factor` of what it was."""
    mean = float(image[np.isfinite(image)].mean())
    return _like(image, mean + factor * (image - mean))


def light_gradient(image: np.ndarray, rise: float) -> np.ndarray:
    """Light that grows by `rise` from the left edge to the right."""
    low, high = _black_and_white(image)
    return _like(image, image + np.linspace(-0.5, 0.5, image.shape[-1]) * rise * (high - low) / 255)


def _black_and_white(image: np.ndarray) -> tuple[float, float]:
    """0 and 255 for an 8-bit picture; other data have no scale but their own range."""
    if image.dtype == np.uint8:
        return 0, 31 if image.max() < 32 else 255  # the .64 pictures have 32 levels
    finite = image[np.isfinite(image)]
    return finite.min().item(), finite.max().item()


def _like(image: np.ndarray, values: np.ndarray) -> np.ndarray:
    if image.dtype.kind == "f":
        return values.astype(image.dtype)
    return np.clip(np.rint(values), *_black_and_white(image)).astype(image.dtype)
