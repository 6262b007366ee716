"""BMP, GIF and WebP through Pillow, and what the JPEG and PNG decoders take from it."""

import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any, BinaryIO

import numpy as np
from PIL import BmpImagePlugin, Image, ImagePalette

from fuzzyrepro.images.decoders import INCH, Page, Refusal, check_size, max_pixels, per_metre
from fuzzyrepro.images.picture import Picture

ORIENTATION = 0x0112
BAND_PIXELS = 1 << 20

_limit_lock = threading.Lock()
_limits_set_aside: list[int | None] = []


def picture_of(opened: Image.Image, *, opaque: bool = False, lossy: bool = False) -> Picture:
    """Decode a picture, and copy it a band at a time, since Pillow would copy the whole twice."""
    check_size(*opened.size)
    opened.load()
    mode = "L" if opened.mode in ("1", "L") else "RGB"
    if opened.has_transparency_data and not opaque:
        mode = "RGBA"
    width, height = opened.size
    samples = np.empty((height, width, len(mode)), np.uint8)
    rows = max(1, BAND_PIXELS // width)
    for top in range(0, height, rows):
        band = opened.crop((0, top, width, min(top + rows, height))).convert(mode)
        samples[top : top + rows] = np.atleast_3d(np.asarray(band))
    indices = np.asarray(opened) if opened.mode == "P" else None
    resolution = per_metre(opened.info.get("dpi"), INCH)
    return Picture.of(samples, indices=indices, lossy=lossy, resolution=resolution)


def orientation_of(metadata: dict) -> object:
    """The orientation in a picture's `info`, from Exif or XMP. Damaged metadata has none."""
    carrier = Image.Image()
    carrier.info = metadata
    try:
        return carrier.getexif().get(ORIENTATION)
    except (SyntaxError, ValueError, OSError, TypeError, struct.error):
        return None


class _Bitmap(BmpImagePlugin.BmpImageFile):
    """A BMP that keeps its palette.

    Pillow drops a grey palette and then takes the depth from the number of colours, which
    scrambles an 8-bit file with just black and white, a common form of ground truth.
    """

    def _open(self) -> None:
        assert self.fp is not None
        head = self.fp.read(30)
        self.fp.seek(0)
        super()._open()
        if self.mode in ("1", "L"):
            bits = head[24 if head[14] == 12 else 28]
            greys = (0, 255) if self.mode == "1" else range(256)
            self.palette = ImagePalette.raw("RGB", bytes(g for g in greys for _ in "RGB"))
            self._mode = "P"
            codec, box, offset, options = self.tile[0]
            assert isinstance(options, tuple)
            tile = codec, box, offset, (BmpImagePlugin.BIT2MODE[bits][1], *options[1:])
            make: Any = getattr(self.tile[0], "_make", tuple)  # a plain tuple in Pillow 10
            self.tile = [make(tile)]


def bmp_pages(file: BinaryIO) -> list[Page]:
    return [partial(_bitmap, _Bitmap(file))]


def _bitmap(picture: Image.Image) -> Picture:
    check_size(*picture.size)
    # Many programs declare an alpha channel and leave it at zero; viewers show these as opaque.
    unused_alpha = picture.mode == "RGBA" and picture.getextrema()[-1] == (0, 0)
    return picture_of(picture, opaque=unused_alpha)


def gif_pages(file: BinaryIO) -> list[Page]:
    from PIL.GifImagePlugin import GifImageFile

    check_size(*struct.unpack("<6xHH", file.read(10)))
    return _frames(GifImageFile, file)


def webp_pages(file: BinaryIO) -> list[Page]:
    from PIL.WebPImagePlugin import WebPImageFile

    head = file.read(30)
    if head[12:16] == b"VP8X":  # the only form whose canvas can pass 16384 x 16384
        check_size(*(int.from_bytes(head[at : at + 3], "little") + 1 for at in (24, 27)))
    return _frames(WebPImageFile, file, lossy=b"VP8L" not in head + file.read())


def _frames(plugin: type, file: BinaryIO, lossy: bool = False) -> list[Page]:
    file.seek(0)
    with _our_pixel_limit():
        picture = plugin(file)
        return [partial(_frame, picture, index, lossy) for index in range(picture.n_frames)]


def _frame(picture: Image.Image, index: int, lossy: bool) -> Picture:
    with _our_pixel_limit():
        picture.seek(index)
        return picture_of(picture, lossy=lossy).upright(orientation_of(picture.info))


@contextmanager
def _our_pixel_limit() -> Iterator[None]:
    """Put our limit in place of Pillow's global one, until the last thread in here has left."""
    limit = max_pixels()
    with _limit_lock:
        _limits_set_aside.append(Image.MAX_IMAGE_PIXELS)
        if Image.MAX_IMAGE_PIXELS is not None:
            Image.MAX_IMAGE_PIXELS = max(limit, Image.MAX_IMAGE_PIXELS)
    try:
        yield
    except Image.DecompressionBombError:
        raise Refusal(
            f"a frame is over the limit of {limit:,} pixels; FUZZYREPRO_MAX_PIXELS lifts it"
        ) from None
    finally:
        with _limit_lock:
            Image.MAX_IMAGE_PIXELS = _limits_set_aside.pop()
