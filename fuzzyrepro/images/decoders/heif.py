"""The two formats in a HEIF container: AVIF through imagecodecs, and HEIC through libheif."""

import re
import struct
from functools import cache, partial
from typing import Any, BinaryIO

import imagecodecs
import numpy as np

from fuzzyrepro.images.decoders import Page, Refusal, check_size, optional
from fuzzyrepro.images.picture import Picture


def avif_pages(file: BinaryIO) -> list[Page]:
    data = file.read()
    boxes = data.partition(b"mdat")[0]
    frames = re.search(rb"stsz.{8}(.{4})", data, re.DOTALL) if b"avis" in boxes[:64] else None
    count = int.from_bytes(frames[1], "big") if frames else 1
    for size in _properties(boxes, b"ispe", 12):
        width, height = struct.unpack(">4xII", size)
        check_size(width, height * count)
    if count > len(data):
        raise Refusal("truncated: it announces more frames than it has bytes")
    if not imagecodecs.AVIF.available:
        raise Refusal("this imagecodecs was built without AVIF; install a newer one")
    # All frames are decoded together: asking imagecodecs 2026.3 for one of them can crash Python.
    decoded = cache(partial(imagecodecs.avif_decode, data))

    def frame(index: int) -> Picture:
        return _avif(decoded()[index].copy() if count > 1 else decoded(), boxes)

    return [partial(frame, index) for index in range(count)]


def _properties(boxes: bytes, name: bytes, length: int) -> list[bytes]:
    """The contents of the boxes of that name and length."""
    return re.findall(
        re.escape(struct.pack(">I", length + 8) + name) + b"(.{%d})" % length, boxes, re.S
    )


def _avif(samples: np.ndarray, boxes: bytes) -> Picture:
    # The decoder leaves turning, and then mirroring, to its caller.
    for turn in _properties(boxes, b"irot", 1)[:1]:
        samples = np.rot90(samples, turn[0] & 3)
    for mirror in _properties(boxes, b"imir", 1)[:1]:
        samples = np.flip(samples, mirror[0] & 1)
    depth = re.search(rb"pixi\0{4}.(.)", boxes, re.DOTALL)
    return Picture.of(samples, white=2 ** depth[1][0] - 1 if depth else None, lossy=True)


def heic_pages(file: BinaryIO) -> list[Page]:
    """A page for each main picture. Thumbnails, depth maps and gain maps are not among them."""
    library = optional("pi_heif", "HEIC")
    opened = library.open_heif(file, convert_hdr_to_8bit=False, hdr_to_16bit=False)
    return [partial(_heic, picture) for picture in opened]


def _heic(picture: Any) -> Picture:
    check_size(*picture.size)
    return Picture.of(
        np.array(picture)[:, : picture.size[0]],  # libheif turns it upright, and may pad its rows
        white=2 ** picture.info["bit_depth"] - 1,
        premultiplied=picture.premultiplied_alpha,
        lossy=True,
    )
