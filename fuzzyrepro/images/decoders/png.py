"""PNG and animated PNG through imagecodecs, which keeps 16-bit colour where Pillow cuts it."""

import io
import logging
import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import BinaryIO

import imagecodecs
import numpy as np

from fuzzyrepro.core import png
from fuzzyrepro.images.decoders import Page, Refusal, check_size, per_metre
from fuzzyrepro.images.picture import Picture

# Text chunks that may hold an orientation.
METADATA = b"XML:com.adobe.xmp", b"Raw profile type exif"
MAX_METADATA_BYTES = 1 << 22
PALETTE = 3  # a colour type
CLEAR, RESTORE = 1, 2  # what becomes of a frame's patch before the next frame

# libpng's remarks on files that it reads rightly. Colour profiles are never applied.
NO_NEWS = re.compile("iCCP|Interlace handling|wasteful")
logging.getLogger("imagecodecs").addFilter(lambda record: not NO_NEWS.search(record.getMessage()))


def pages(file: BinaryIO) -> list[Page]:
    width, height, colour_type, controls = 0, 0, 0, []
    metadata: dict = {}
    for kind, length in _chunks(file):
        if kind == b"IHDR":
            width, height, colour_type = struct.unpack(">IIxB", file.read(10))
        elif kind == b"CgBI":
            raise Refusal("a PNG in Apple's private CgBI form cannot be read")
        elif kind == b"fcTL":
            controls.append(file.tell())
        elif kind == b"pHYs" and length == 9:
            *counts, in_metres = struct.unpack(">IIB", file.read(9))
            metadata["resolution"] = per_metre(counts, in_metres)
        elif kind == b"eXIf":
            metadata["exif"] = file.read(length)
        elif kind in (b"tEXt", b"zTXt", b"iTXt"):
            metadata |= _text(kind, file.read(length))
    check_size(width, height * max(1, len(controls)))
    file.seek(0)
    data = file.read()
    if len(controls) < 2:
        return [partial(_still, data, colour_type == PALETTE, metadata)]
    # A frame is a patch on the one before, and only decoding them all puts the patches together.
    animation = cache(partial(_animation, data, controls))

    def frame(index: int) -> Picture:
        return _upright(Picture.of(animation()[index].copy()), metadata)

    return [partial(frame, index) for index in range(len(controls))]


def _animation(data: bytes, controls: list[int]) -> np.ndarray:
    """Every frame. `controls` tells where the data of each fcTL chunk begins."""
    patches = [struct.unpack_from(">4x4I4x2B", data, start) for start in controls]
    if all(disposal != RESTORE for *_, disposal, _ in patches):
        return imagecodecs.apng_decode(data)[-len(controls) :]
    # imagecodecs and Pillow both restore wrongly, so the patches are only pasted, and joined here.
    pasted = bytearray(data)
    for start in controls:
        pasted[start - 8 : start + 30] = png.chunk(data[start - 4 : start + 24] + b"\0\0")
    frames = imagecodecs.apng_decode(bytes(pasted))[-len(controls) :]
    canvas = np.zeros_like(frames[0])
    for frame, (width, height, left, top, disposal, blends) in zip(frames, patches, strict=True):
        box = np.s_[top : top + height, left : left + width]
        before = canvas[box].copy()
        has_alpha = frame.ndim == 3 and frame.shape[2] in (2, 4)
        canvas[box] = _over(frame[box], before) if blends and has_alpha else frame[box]
        frame[:] = canvas
        if disposal in (CLEAR, RESTORE):
            canvas[box] = before if disposal == RESTORE else 0
    return frames


def _over(front: np.ndarray, back: np.ndarray) -> np.ndarray:
    # α = α_front + α_back·(1 − α_front), and the colours mix in the ratio of those two terms.
    near = front[..., -1:].astype(float)
    far = back[..., -1:] * (1 - near / np.iinfo(front.dtype).max)
    colour = (front[..., :-1] * near + back[..., :-1] * far) / np.maximum(near + far, 1)
    return np.rint(np.dstack([colour, near + far]))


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
    picture = replace(picture, resolution=metadata.get("resolution"))
    if not metadata.keys() - {"resolution"}:
        return picture
    from fuzzyrepro.images.decoders.pillow import orientation_of

    return picture.upright(orientation_of(metadata))
