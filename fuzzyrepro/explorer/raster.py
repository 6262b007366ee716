"""Planes as small PNG files. Matplotlib would take several times as long."""

import io
import zlib

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from PIL import Image

from fuzzyrepro.core.result import Result
from fuzzyrepro.views.style import ORANGE, SKY, reduced

LONGEST = 512  # pixels: a panel's side on a dense screen

_GREYS = np.arange(256.0)[:, None].repeat(3, axis=1)
_CIVIDIS = 255 * colormaps["cividis"](np.arange(256))[:, :3]
_TINTS = np.vstack([_GREYS[::2], _GREYS[:-2:2] / 3 + (30, 90, 150), [255, 214, 102]])
# Every mixture of white, orange and blue, in fifths.
_MIXTURES = 51 * np.array(list(np.ndindex(6, 6, 6))) @ [to_rgb(c) for c in ("w", ORANGE, SKY)]


def shades(plane: np.ndarray, low: float, high: float, longest: int = LONGEST) -> np.ndarray:
    """A plane, reduced for display, as bytes from 0 at `low` to 255 at `high`."""
    plane, span = np.asarray(plane), (high / 2 - low / 2) or 0.5  # halved against overflow
    if plane.dtype.itemsize == 1 and plane.dtype.kind != "i" and max(plane.shape) <= longest:
        table = shades(np.arange(256.0)[None], low, high, 256)[0]
        return table.take(plane.astype(np.uint8))
    if plane.dtype.itemsize <= 2:  # exact in the float32 of `reduced`, which can then go first
        plane = reduced(plane, longest).astype(np.float32)
    with np.errstate(all="ignore"):
        shares = np.fmin(np.fmax((plane / 2 - low / 2) / span, 0), 1)  # NaN is black
    return (reduced(shares, longest) * 255 + 0.5).astype(np.uint8)


def grey(plane: np.ndarray, low: float = 0, high: float = 1) -> bytes:
    return encoded(shades(plane, low, high))


def coloured(plane: np.ndarray, low: float, high: float) -> bytes:
    """From dark blue at `low` to yellow at `high`."""
    return encoded(shades(plane, low, high), _CIVIDIS)


def binary(result: Result, truth: np.ndarray | None = None, longest: int = LONGEST) -> bytes:
    """Two tones, as in the image. With a truth, false objects are orange and missed ones blue."""
    found = result.binary
    white = found if result.histogram.bright else ~found
    if truth is None:
        return encoded(shades(white, 0, 1, longest), longest=longest)
    layers = white & (found == truth), found & ~truth, truth & ~found
    right, false, missed = (shades(layer, 0, 255 / 5, longest) for layer in layers)
    return encoded(36 * right + 6 * false + missed, _MIXTURES, longest)


def tinted(greys: np.ndarray, where: np.ndarray, lines: np.ndarray | None = None) -> bytes:
    """Shades, turned blue where a full-sized mask says so, and yellow on `lines`."""
    codes = np.minimum(greys // 2, 126) + (shades(where, 0, 1) & 128)
    return encoded(codes if lines is None else np.where(lines, np.uint8(255), codes), _TINTS)


def encoded(codes: np.ndarray, palette: np.ndarray = _GREYS, longest: int = LONGEST) -> bytes:
    """A PNG with a palette. Small ones are enlarged here, since a browser would blur them."""
    down, across = (-(-side // longest) for side in codes.shape)  # above 1 for thin strips only
    codes = codes[::down, ::across]
    if (zoom := longest // max(codes.shape)) > 2:
        codes = codes.repeat(zoom, axis=0).repeat(zoom, axis=1)
    picture, file = Image.fromarray(codes), io.BytesIO()
    picture.putpalette(np.clip(palette.round(), 0, 255).astype(np.uint8).tobytes())
    picture.save(file, "png", compress_level=1, compress_type=zlib.Z_RLE)
    return file.getvalue()
