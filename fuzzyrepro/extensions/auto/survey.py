"""What `auto` reads off an image before it thresholds: its noise and its objects' width."""

import numpy as np

from fuzzyrepro.extensions.auto._loops import halve, opening

NARROWEST = 5.0  # the middle of the finest band, which holds widths from 3 to 7
NOISE_IN_BAND = 1.2  # white noise of variance 1 leaves 0.75 in a band; the rest is a margin


def sample(plane: np.ndarray) -> np.ndarray:
    """Up to about sixteen thousand evenly spread pixels: enough for a quantile."""
    step = 1 + int(np.sqrt(plane.size) / 128)
    return plane[::step, ::step]


def pixel_noise(plane: np.ndarray, valid: np.ndarray) -> float:
    """The deviation of white noise, from the diagonal differences of 2×2 blocks."""
    a, b, c, d = map(sample, (plane[:-1, :-1], plane[:-1, 1:], plane[1:, :-1], plane[1:, 1:]))
    sizes = abs(a - b - c + d)[sample(valid[:-1, :-1]) & sample(valid[1:, 1:])] / 2
    if not sizes.size:
        return 0.0
    # A mean, because a median of whole numbers is too coarse; clipped, to leave edges out.
    return float(np.sqrt(np.pi / 2) * np.minimum(sizes, 4 * np.median(sizes) + 1).mean())


def width_and_contrast(plane: np.ndarray, valid: np.ndarray, noise: float) -> tuple[float, float]:
    """The objects' typical width and contrast, from what openings of doubling size remove."""
    energies, contrasts, factor = [], [], 1
    while max(plane.shape) > 4:
        inside = valid[::factor, ::factor]
        band = opening(plane, 1) - opening(plane, 3)
        band *= inside
        band *= band
        total = float(band.sum())
        energy = total / max(int(np.count_nonzero(inside)), 1)
        # Area over width is outline: by outline, thin strokes outweigh a wide stain.
        energies.append(max(energy - NOISE_IN_BAND * (noise / factor) ** 2, 0) / factor)
        contrasts.append(np.sqrt(np.square(band, out=band).sum() / total) if total else 0)
        plane, factor = halve(plane), 2 * factor
    weights = np.array(energies) ** 3  # a soft maximum, which can fall between two bands
    if not weights.any():
        return NARROWEST, 0.0
    weights /= weights.sum()
    return NARROWEST * 2 ** float(weights @ np.arange(len(weights))), float(weights @ contrasts)
