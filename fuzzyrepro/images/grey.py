"""Colour to grey: Rec. 601 luma, with transparency laid over white."""

import numpy as np
from numpy.typing import ArrayLike

# Colour is converted in bands of this many pixels, so that the wide temporaries stay small.
BAND_PIXELS = 1 << 16


def to_grey(array: ArrayLike) -> np.ndarray:
    """Turn a colour array into a grey one of the same type.

    Grey is Rec. 601 luma, 0.299 R + 0.587 G + 0.114 B, rounded to the nearest level for integers.

    Parameters
    ----------
    array : array_like
        Shape (H, W, 3) for RGB, (H, W, 4) for RGBA or (H, W, 2) for grey and alpha. Shapes (H, W)
        and (H, W, 1) are grey already. Transparency is laid over white. White and opaque are the
        type's highest value for unsigned integers of up to 32 bits; for other types they are the
        first of 1 (floats only), 255 and 65535 that covers the alpha channel. A deep
        picture whose alpha ends at 255 is opaque there.

    Returns
    -------
    numpy.ndarray
        Shape (H, W). Booleans become 0 and 255. A pixel masked in any channel stays masked.

    Examples
    --------
    >>> import numpy as np
    >>> import fuzzyrepro as fr
    >>> red_and_clear = np.array([[[255, 0, 0, 255], [0, 0, 0, 0]]], dtype=np.uint8)
    >>> fr.to_grey(red_and_clear).tolist()
    [[76, 255]]
    """
    mode = getattr(array, "mode", None)
    # As an array, a Pillow picture in one of these modes would pass for grey, RGB or RGBA.
    if isinstance(mode, str) and mode in ("P", "PA", "CMYK", "YCbCr", "HSV", "LAB"):
        raise ValueError(f'to_grey cannot take a {mode} picture: call its .convert("RGBA") first')
    samples = np.asarray(array)
    if samples.dtype.kind not in "buif":
        raise ValueError(f"to_grey needs an array of real numbers, not of {samples.dtype}")
    if samples.ndim != 2 and not (samples.ndim == 3 and 1 <= samples.shape[2] <= 4):
        raise ValueError(
            f"to_grey needs shape (H, W), or (H, W, C) with 1 to 4 channels, not {samples.shape}"
        )
    planes = np.atleast_3d(samples * np.uint8(255) if samples.dtype == bool else samples)
    has_alpha = planes.shape[2] in (2, 4)
    grey = flatten_channels(*((planes[..., :-1], planes[..., -1]) if has_alpha else (planes, None)))
    if np.ma.isMaskedArray(array):
        return np.ma.array(grey, mask=np.atleast_3d(np.ma.getmaskarray(array)).any(axis=2))
    return grey


def flatten_channels(
    colour: np.ndarray,
    alpha: np.ndarray | None,
    white: float | None = None,
    *,
    premultiplied: bool = False,
) -> np.ndarray:
    """The grey of 1 or 3 channels, laid over white. A decoder may know the level of white."""
    height, width, channels = colour.shape
    if channels == 1 and alpha is None:
        return colour[..., 0]
    if alpha is not None:
        white = white or _white_level(alpha)
        # Some programs write an 8-bit or 12-bit alpha beside 16-bit colour.
        highest = alpha.max(initial=0).item()
        opaque = highest if white > 255 and highest in (1, 255, 1023, 4095, 16383) else white
    grey = np.empty((height, width), colour.dtype.newbyteorder("="))
    rows = max(1, BAND_PIXELS // max(1, width))
    with np.errstate(invalid="ignore"):
        for top in range(0, height, rows):
            band = np.s_[top : top + rows]
            if alpha is None or white is None:
                grey[band] = _luma(colour[band])
            else:
                opacity = alpha[band].astype(float) / opaque
                grey[band] = _over_white(colour[band], opacity, white, premultiplied)
    return grey


def _white_level(alpha: np.ndarray) -> float:
    if alpha.dtype.kind == "u" and alpha.dtype.itemsize <= 4:
        return int(np.iinfo(alpha.dtype).max)
    if alpha.dtype.kind == "f":
        return next((white for white in (1, 255) if not (alpha > white).any()), 65535)
    return min(65535 if (alpha > 255).any() else 255, int(np.iinfo(alpha.dtype).max))


def _luma(rgb: np.ndarray) -> np.ndarray:
    if rgb.dtype.kind == "f":
        return _real_luma(rgb)
    wide: type = np.int32 if rgb.dtype.itemsize <= 2 else np.int64
    if rgb.dtype.itemsize == 8 and np.abs(rgb, dtype=float).max(initial=0) > 2**52:
        wide = object
    planes: list[np.ndarray] = [rgb[..., channel].astype(wide) for channel in range(3)]
    return (299 * planes[0] + 587 * planes[1] + 114 * planes[2] + 500) // 1000


def _real_luma(rgb: np.ndarray) -> np.ndarray:
    red, green, blue = (rgb[..., channel].astype(float) for channel in range(3))
    # Written about green, so that three equal channels give exactly their own value.
    return green + (299 * (red - green) + 114 * (blue - green)) / 1000


def _over_white(
    colour: np.ndarray, opacity: np.ndarray, white: float, premultiplied: bool
) -> np.ndarray:
    luma = _real_luma(colour) if colour.shape[2] == 3 else colour[..., 0].astype(float)
    grey = (luma if premultiplied else luma * opacity) + white * (1 - opacity)
    return grey if colour.dtype.kind == "f" else np.minimum(np.floor(grey + 0.5), white)
