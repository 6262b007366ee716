"""What `auto` reads off an image before it thresholds: noise, object width and edge strength.

Planes are float32, in levels, with bright objects. docs/auto.md gives each constant's reason.
"""

import numpy as np

from fuzzyrepro.extensions.auto._loops import gradient, halve, opening

NARROWEST = 5.0  # the middle of the finest band, which holds widths from 3 to 7
NOISE_IN_BAND = 1.2  # white noise of variance 1 leaves 0.75 in a band; the rest is a margin
NOISE_FLOOR = 7.0  # times the lowest decile of slopes: 3.2 deviations, for Gaussian noise
STRENGTH_POWER = 1.25
FEW_OUTLINES = 20
TAIL_DISCOUNT = 0.75
FLANK = 3.0  # half-widths of the peak
VALLEY_RIM = 1.3
_OCTAVE = 8  # bins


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


def noise_floor(smooth: np.ndarray, quiet: np.ndarray) -> float:
    """The slope that noise seldom reaches, judged where `quiet`."""
    slopes = sample(gradient(smooth)[0])[sample(quiet)]
    return NOISE_FLOOR * float(np.quantile(slopes, 0.1)) if slopes.size else 0.0


def weakest_object_edge(slopes: np.ndarray, floor: float, width: float) -> float:
    """The valley below the objects' peak, in the histogram of edge slopes on a log scale."""
    from scipy.ndimage import gaussian_filter1d

    bottom, at_floor = floor / 4, 2 * _OCTAVE
    bins = (_OCTAVE * np.log2(slopes[slopes > bottom] / bottom)).astype(np.intp)
    outlines = np.append(np.bincount(bins), np.zeros(2 * _OCTAVE)) / (4 * width)
    places = np.arange(len(outlines), dtype=float)
    slope = bottom * 2 ** (places / _OCTAVE)
    if not outlines[at_floor + 1 :].any():
        return np.inf
    mass = outlines * _importance(slope / floor, outlines)
    spread = np.sqrt(np.cov(places, aweights=mass, ddof=0))
    bandwidth = max(spread * max(outlines[at_floor:].sum(), 1) ** -0.2, 1.5)  # Silverman's rule
    mass, density = gaussian_filter1d([mass, outlines * np.sqrt(slope)], bandwidth)
    # What only falls from the floor onwards is more likely the noise's tail than a peak.
    tail = np.minimum.accumulate(density[at_floor:]) / np.maximum(density[at_floor:], 1e-12)
    peak = at_floor + int(np.argmax(mass[at_floor:] * (1 - TAIL_DISCOUNT * tail)))
    half_width = np.argmax(mass[peak::-1] < mass[peak] / 2) or peak
    first = max(round(peak - FLANK * half_width), _OCTAVE)
    flank = density[first : peak + 1]
    cut = first + np.flatnonzero(flank <= VALLEY_RIM * flank.min())[-1]
    # No valley, yet far more edges above the floor than noise makes: objects barely above it.
    if cut == peak < at_floor + _OCTAVE and outlines[at_floor:].sum() > outlines.sum() / 10:
        return floor
    return float(slope[cut])


def _importance(strength: np.ndarray, outlines: np.ndarray) -> np.ndarray:
    """Strong edges count more, up to a cap that keeps a few glaring specks from being the peak."""
    stronger = outlines[::-1].cumsum()[::-1]
    cap = max(strength[np.argmax(stronger < FEW_OUTLINES)], 3)
    return np.minimum(strength, cap) ** STRENGTH_POWER * np.maximum(1 - strength**-2, 0)
