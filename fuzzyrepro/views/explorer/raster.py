"""Planes as small PNG files. Matplotlib would take several times as long."""

import imagecodecs
import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb

from fuzzyrepro.methods.result import Result
from fuzzyrepro.views.style import ORANGE, SKY, reduced

LONGEST = 512  # pixels: a panel's side on a dense screen


def shades(plane: np.ndarray, low: float, high: float, longest: int = LONGEST) -> np.ndarray:
    """A plane, reduced for display, as bytes from 0 at `low` to 255 at `high`."""
    plane, span = np.asarray(plane), (high / 2 - low / 2) or 0.5  # halved against overflow
    if plane.dtype.itemsize <= 2:  # exact in the float32 of `reduced`, which can then go first
        plane = reduced(plane, longest).astype(np.float32)
    with np.errstate(all="ignore"):
        shares = np.fmin(np.fmax((plane / 2 - low / 2) / span, 0), 1)  # NaN is black
    return (reduced(shares, longest) * 255 + 0.5).astype(np.uint8)


def grey(plane: np.ndarray, low: float = 0, high: float = 1) -> bytes:
    return encoded(shades(plane, low, high))


def coloured(plane: np.ndarray, low: float, high: float) -> bytes:
    """From dark blue at `low` to yellow at `high`."""
    palette = colormaps["cividis"](np.arange(256), bytes=True)[:, :3]
    return encoded(palette.take(shades(plane, low, high), axis=0))


def binary(result: Result, truth: np.ndarray | None = None, longest: int = LONGEST) -> bytes:
    """Two tones, as in the image. With a truth, false objects are orange and missed ones blue."""
    found = result.binary
    white = found if result._source.bright else ~found
    if truth is None:
        return encoded(shades(white, 0, 1, longest), longest)
    layers = white & (found == truth), found & ~truth, truth & ~found
    shares = np.stack([reduced(layer, longest) for layer in layers], axis=-1, dtype=np.float32)
    colours = 255 * np.array([to_rgb(name) for name in ("white", ORANGE, SKY)], np.float32)
    return encoded(np.einsum("yxl,lc->yxc", shares, colours, optimize=True).round(), longest)


def encoded(pixels: np.ndarray, longest: int = LONGEST) -> bytes:
    """Small pictures are enlarged here, since a browser would blur their pixels."""
    down, across = (-(-side // longest) for side in pixels.shape[:2])  # above 1 for thin strips
    pixels = pixels[::down, ::across].astype(np.uint8)
    if (zoom := longest // max(pixels.shape[:2])) > 2:
        pixels = pixels.repeat(zoom, axis=0).repeat(zoom, axis=1)
    return bytes(imagecodecs.png_encode(np.ascontiguousarray(pixels), level=1, filter=8))
