"""What `auto` reads off an image before it thresholds: noise, object width and edge strength.

Planes are float32, in levels, with bright objects. docs/auto.md gives each constant's reason.
"""

import numpy as np

from fuzzyrepro.kernels.planes import halve, opening

NARROWEST = 5.0  # the middle of the finest band, which holds widths from 3 to 7
NOISE_IN_BAND = 1.0  # noise variances taken off each band's energy
BINS_PER_OCTAVE = 8
BANDWIDTH = 1.3
FLAT, FLANK = 1.3, 3.5
PEAKP, VALP, POW = 1, 0.5, 3


def pixel_noise(plane: np.ndarray, valid: np.ndarray) -> float:
    """The deviation of white noise, from the diagonal differences of a sample of 2×2 blocks."""
    step = 2 + int(np.sqrt(plane.size) / 200)
    a, b, c, d = (
        (slice(y, y - 1 or None, step), slice(x, x - 1 or None, step))
        for y in (0, 1)
        for x in (0, 1)
    )
    sizes = abs(plane[a] - plane[b] - plane[c] + plane[d])[valid[a] & valid[d]] / 2
    return 1.4826 * float(np.median(sizes)) if sizes.size else 0.0


def width_and_contrast(plane: np.ndarray, valid: np.ndarray, noise: float) -> tuple[float, float]:
    """The objects' typical width and contrast, from what openings of doubling size remove."""
    energies, contrasts, factor = [], [], 1
    while max(plane.shape) > 2:
        band = opening(plane, 1) - opening(plane, 3)
        band *= valid[::factor, ::factor]
        band *= band
        energy = float(band.sum()) / max(int(np.count_nonzero(valid[::factor, ::factor])), 1)
        # Area over width is outline: a band counts by the length of its outlines, not their area.
        energies.append(max(energy - NOISE_IN_BAND * (noise / factor) ** 2, 0) / factor)
        contrasts.append(np.sqrt(np.square(band).sum() / max(band.sum(), 1e-9)))
        plane, factor = halve(plane), 2 * factor
    weights = np.array(energies) ** POW
    if not weights.any():
        return NARROWEST, 0.0
    octave = np.average(np.arange(len(weights)), weights=weights)
    return NARROWEST * 2 ** float(octave), float(np.average(contrasts, weights=weights))


def weakest_object_edge(slopes: np.ndarray, floor: float, width: float) -> float:
    """The valley below the objects' peak in the histogram of edge slopes, on a log scale."""
    from scipy.ndimage import gaussian_filter1d

    bottom = floor / 4
    bins = (BINS_PER_OCTAVE * np.log2(slopes[slopes > bottom] / bottom)).astype(np.intp)
    counts = np.append(np.bincount(bins), np.zeros(2 * BINS_PER_OCTAVE))
    places = np.arange(len(counts), dtype=float)
    slope = bottom * 2 ** (places / BINS_PER_OCTAVE)
    excess = counts * np.maximum(slope - floor, 0) ** PEAKP
    if not excess.any():
        return np.inf
    # Silverman's rule, for as many samples as there are outlines.
    spread = np.sqrt(np.cov(places, aweights=excess, ddof=0))
    outlines = max(counts[slope > floor].sum() / (4 * width), 1)
    bandwidth = max(BANDWIDTH * spread * outlines**-0.2, 1.5)
    excess, density = (gaussian_filter1d(c, bandwidth) for c in (excess, counts * slope**VALP))
    peak = int(excess.argmax())
    half_width = np.argmax(excess[peak::-1] < excess[peak] / 2) or peak
    first = max(round(peak - FLANK * half_width), min(2 * BINS_PER_OCTAVE, peak))
    flank = density[first : peak + 1]
    return float(slope[first + np.flatnonzero(flank <= FLAT * flank.min())[-1]])
