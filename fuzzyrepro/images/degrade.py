"""Seeded damage to an image, to see how a method copes. The image's type is kept.

Amounts are in grey levels of an 8-bit picture, that is, in 255ths of the range from black to white.
`data_range` gives that range: a number such as 4095 for 0 to 4095, or a pair (black, white). It is
0 to 255 for uint8 unless it is given. Other types tell no range, so the image's own is used then,
without its hot pixels.

>>> flat = np.full((1, 5), 100, np.uint8)
>>> light_gradient(flat, 40).tolist()
[[80, 90, 100, 110, 120]]
>>> light_gradient(flat.astype(np.uint16), 40, data_range=510).tolist()
[[60, 80, 100, 120, 140]]
>>> lower_contrast(light_gradient(flat, 40), 0.5).tolist()
[[90, 95, 100, 105, 110]]
"""

import numpy as np

from fuzzyrepro.core.checks import checked_image
from fuzzyrepro.core.levels import display_range
from fuzzyrepro.core.parameters import Parameter, checked

DataRange = float | tuple[float, float] | None

_ARGUMENTS = {
    "sigma": Parameter("deviation of the noise, in grey levels", float, low=0),
    "share": Parameter("share of the pixels that are hit", float, low=0, high=1),
    "factor": Parameter("share of the contrast that is left", float, low=0),
    "rise": Parameter("rise of the light, in grey levels", float),
    "seed": Parameter("seed of the random numbers", int, low=0),
}


def gaussian_noise(
    image: np.ndarray, sigma: float, seed: int = 0, *, data_range: DataRange = None
) -> np.ndarray:
    """Add normal noise whose deviation is `sigma` grey levels."""
    seed = checked(_ARGUMENTS, sigma=sigma, seed=seed)["seed"]
    image, black, white = _with_range(image, data_range)
    noise = np.random.default_rng(seed).standard_normal(image.shape, np.float32)
    return _like(image, image + noise * (sigma * (white - black) / 255), black, white)


def impulse_noise(
    image: np.ndarray, share: float, seed: int = 0, *, data_range: DataRange = None
) -> np.ndarray:
    """Turn a share of the pixels, from 0 to 1, black or white with equal odds."""
    seed = checked(_ARGUMENTS, share=share, seed=seed)["seed"]
    image, black, white = _with_range(image, data_range)
    lot = np.random.default_rng(seed).random(image.shape, np.float32)
    noisy = image.copy()
    lot[np.ma.getmaskarray(image) | ~np.isfinite(np.asarray(image))] = 0.5  # no data stays no data
    noisy[lot < share / 2], noisy[lot > 1 - share / 2] = black, white
    return noisy


def lower_contrast(image: np.ndarray, factor: float, *, data_range: DataRange = None) -> np.ndarray:
    """Shrink every level's distance from the mean to `factor` of what it was."""
    checked(_ARGUMENTS, factor=factor)
    image, black, white = _with_range(image, data_range, may_be_flat=True)
    mean = float(image[np.isfinite(image)].mean())
    return _like(image, mean + factor * (image - mean), black, white)


def light_gradient(image: np.ndarray, rise: float, *, data_range: DataRange = None) -> np.ndarray:
    """Add light that grows by `rise` grey levels from the left edge to the right."""
    checked(_ARGUMENTS, rise=rise)
    image, black, white = _with_range(image, data_range)
    light = np.linspace(-0.5, 0.5, image.shape[-1]) * rise * (white - black) / 255
    return _like(image, image + light, black, white)


def _with_range(
    image: np.ndarray, data_range: DataRange, may_be_flat: bool = False
) -> tuple[np.ndarray, float, float]:
    """The image as an array, and the values that stand for black and for white in it."""
    image = np.asanyarray(image)
    checked_image(image.ravel(), spatial=False)  # flat, since colour can be damaged too
    if data_range is None:
        black, white = (0, 255) if image.dtype == np.uint8 else display_range(image.ravel())
        if black == white and not may_be_flat:
            raise ValueError("the image has one value, which tells no scale: give data_range")
        return image, black, white
    ends = np.append(0, data_range) if np.ndim(data_range) == 0 else np.asarray(data_range)
    if ends.shape != (2,) or ends.dtype.kind not in "iuf" or not 0 < np.diff(ends * 1.0) < np.inf:
        raise ValueError(
            f"data_range must be a number above 0 or a rising pair, not {data_range!r}"
        )
    black, white = ends.tolist()
    if image.dtype.kind in "iu":
        limits = np.iinfo(image.dtype)
        if black < limits.min or white > limits.max:
            raise ValueError(f"data_range {data_range!r} does not fit into {image.dtype}")
    return image, black, white


def _like(image: np.ndarray, values: np.ndarray, black: float, white: float) -> np.ndarray:
    """Whole numbers stop at black and white, as a sensor does; a hot pixel stops where it was."""
    if image.dtype.kind == "f":
        return values.astype(image.dtype)
    low, high = np.minimum(image, float(black)), np.maximum(image, float(white))
    return np.clip(np.rint(values), low, high).astype(image.dtype)
