"""JPEG: Pillow for 8 bits, imagecodecs for deeper and lossless files.

Only the main picture is read. The others in a phone's multi-picture file are previews, depth maps
and gain maps.
"""

import struct
from functools import partial
from typing import BinaryIO

import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from fuzzyrepro.images.decoders import Page, Refusal, check_size, upright
from fuzzyrepro.images.decoders.pillow import grey_of, orientation_of
from fuzzyrepro.images.grey import flatten_channels

START_OF_FRAME = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}
EXIF = 0xE1


def pages(file: BinaryIO) -> list[Page]:
    return [partial(_decode, file)]


def _decode(file: BinaryIO) -> np.ndarray:
    file.seek(0)
    try:
        picture = JpegImageFile(file)
    except SyntaxError as error:
        if "-bit layers" not in str(error):
            raise
        file.seek(0)
        return _deep(file.read())
    return upright(grey_of(picture), orientation_of(picture.info))


def _deep(data: bytes) -> np.ndarray:
    import imagecodecs

    metadata, position = {}, 2
    while (marker := data[position + 1]) not in START_OF_FRAME:
        end = position + 2 + int.from_bytes(data[position + 2 : position + 4], "big")
        if marker == EXIF and data.startswith(b"Exif", position + 4):
            metadata["exif"] = data[position + 4 : end]
        position = end
    height, width, channels = struct.unpack_from(">HHB", data, position + 5)
    check_size(width, height)
    if channels not in (1, 3):
        raise Refusal(f"a JPEG of more than 8 bits with {channels} channels cannot be read")
    if data.find(b"\xff\xd9", position) < 0:  # the decoder would fill the rest with grey
        raise Refusal("truncated: the JPEG data has no end")
    return upright(flatten_channels(imagecodecs.jpeg8_decode(data)), orientation_of(metadata))
