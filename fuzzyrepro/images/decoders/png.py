"""PNG and animated PNG through imagecodecs, which keeps 16-bit colour where Pillow cuts it."""

import io
import logging
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, partial
from typing import BinaryIO

import imagecodecs
import numpy as np

from fuzzyrepro.images.decoders import Page, Refusal, check_size
from fuzzyrepro.images.picture import Picture

# Text chunks that may hold an orientation.
METADATA = b"XML:com.adobe.xmp", b"Raw profile type exif"
MAX_METADATA_BYTES = 1 << 22
PALETTE = 3  # a colour type

# libpng's remarks on files that it reads rightly. Colour profiles are never applied.
NO_NEWS = re.compile("iCCP|Interlace handling|wasteful")
logging.getLogger("imagecodecs").addFilter(lambda record: not NO_NEWS.search(record.getMessage()))


def pages(file: BinaryIO) -> list[Page]:
    width, height, colour_type, frames, metadata = 0, 0, 0, 0, {}
    for kind, length in _chunks(file):
        if kind == b"IHDR":
            width, height, colour_type = struct.unpack(">IIxB", file.read(10))
        elif kind == b"CgBI":
            raise Refusal("a PNG in Apple's private CgBI form cannot be read")
        elif kind == b"fcTL":
            frames += 1
        elif kind == b"eXIf":
            metadata["exif"] = file.read(length)
        elif kind in (b"tEXt", b"zTXt", b"iTXt"):
            metadata |= _text(kind, file.read(length))
    check_size(width, height * max(1, frames))
    file.seek(0)
    data = file.read()
    if frames < 2:
        return [partial(_still, data, colour_type == PALETTE, metadata)]
    # A frame is a patch on the one before, and only decoding them all puts the patches together.
    animation = cache(partial(imagecodecs.apng_decode, data))

    def frame(index: int) -> Picture:
        return _upright(Picture.of(animation()[index].copy()), metadata)

    return [partial(frame, index) for index in range(-frames, 0)]


def _chunks(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """Each chunk's type and length, with the file placed at its data."""
    size, position = file.seek(0, io.SEEK_END), 8
    while position + 8 <= size:
        file.seek(position)
        length, kind = struct.unpack(">I4s", file.read(8))
        position += length + 12
        if kind == b"IEND":
            return
        if position > size:
            raise Refusal("truncated: the PNG data ends in the middle of a chunk")
        yield kind, length


def _text(kind: bytes, chunk: bytes) -> dict:
    keyword, _, content = chunk.partition(b"\0")
    if keyword not in METADATA:
        return {}
    packed = kind == b"zTXt" or (kind == b"iTXt" and content.startswith(b"\1"))
    if kind != b"tEXt":
        content = content[1:] if kind == b"zTXt" else content[2:].split(b"\0", 2)[-1]
    try:
        content = (
            zlib.decompressobj().decompress(content, MAX_METADATA_BYTES) if packed else content
        )
    except zlib.error:
        return {}
    return {keyword.decode(): content.decode("latin-1")}


def _still(data: bytes, has_palette: bool, metadata: dict) -> Picture:
    samples, indices = imagecodecs.png_decode(data), None
    if has_palette:  # libpng gives only the colours
        from PIL.PngImagePlugin import PngImageFile

        with suppress(SyntaxError, OSError, ValueError):  # Pillow is stricter about other chunks
            indices = np.asarray(PngImageFile(io.BytesIO(data)))
    return _upright(Picture.of(samples, indices=indices), metadata)


def _upright(picture: Picture, metadata: dict) -> Picture:
    if not metadata:
        return picture
    from fuzzyrepro.images.decoders.pillow import orientation_of

    return picture.upright(orientation_of(metadata))
