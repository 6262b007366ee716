"""JPEG 2000 through imagecodecs, which keeps the depth of colour where Pillow cuts it."""

import re
import struct
from dataclasses import replace
from functools import partial
from typing import BinaryIO

import imagecodecs

from fuzzyrepro.images.decoders import Page, Refusal, check_size
from fuzzyrepro.images.picture import Picture

CODESTREAM = re.compile(rb"(?:^|jp2c.{8}|jp2c)\xff\x4f\xff\x51", re.DOTALL)
CMYK = re.compile(rb"colr\x01..\0\0\0\x0c", re.DOTALL)
LOSSY_WAVELET = re.compile(rb"\xff\x52\0.{10}\0", re.DOTALL)  # in the coding style segment


def pages(file: BinaryIO) -> list[Page]:
    return [partial(_decode, file.read())]


def checked_header(data: bytes) -> tuple[int, int, int, int, int]:
    """Where the header begins; the width, height, channels and depth. A cut stream is refused."""
    if not (start := CODESTREAM.search(data)):
        raise Refusal("truncated: the JPEG 2000 data is missing")
    right, bottom, left, top, channels, depth = struct.unpack_from(">4x4I16xHB", data, start.end())
    check_size(right - left, bottom - top, channels)
    if data.find(b"\xff\xd9", start.end()) < 0:  # the decoder would give a blurred picture
        raise Refusal("truncated: the JPEG 2000 data has no end")
    return start.end(), right - left, bottom - top, channels, depth


def _decode(data: bytes) -> Picture:
    start, _, _, channels, depth = checked_header(data)
    boxes = data[:start]
    if CMYK.search(boxes):
        raise Refusal("a JPEG 2000 file in CMYK cannot be read; save it as TIFF")
    samples = imagecodecs.jpeg2k_decode(data, planar=False)
    lossy = LOSSY_WAVELET.search(data, start, data.find(b"\xff\x90", start)) is not None
    picture = Picture(samples, lossy=lossy) if channels > 4 else Picture.of(samples, lossy=lossy)
    # The field holds the number of bits less one, and a sign in its top bit.
    return picture if b"pclr" in boxes else replace(picture, white=2 ** (depth % 128 + 1) - 1)
