"""JPEG: Pillow for 8 bits, imagecodecs for deeper and lossless files.

Only the main picture is read. The others in a phone's multi-picture file are previews, depth maps
and gain maps.
"""

import struct
from functools import partial
from typing import BinaryIO

from PIL.JpegImagePlugin import JpegImageFile

from fuzzyrepro.images.decoders import Page, Refusal, check_size
from fuzzyrepro.images.decoders.pillow import orientation_of, picture_of
from fuzzyrepro.images.picture import Picture

START_OF_FRAME = {*range(0xC0, 0xD0), 0xF7} - {0xC4, 0xC8, 0xCC}  # 0xF7 is that of JPEG-LS
LOSSLESS, EXIF = 0xC3, 0xE1


def pages(file: BinaryIO) -> list[Page]:
    return [partial(_decode, file)]


def _decode(file: BinaryIO) -> Picture:
    file.seek(0)
    try:
        picture = JpegImageFile(file)
    except SyntaxError as error:
        if "-bit layers" not in str(error):
            raise
        file.seek(0)
        return _deep(file.read())
    return picture_of(picture, lossy=True).upright(orientation_of(picture.info))


def checked_header(data: bytes) -> tuple[int, dict]:
    """Where the frame's header begins, and the metadata before it. A cut stream is refused."""
    metadata, position = {}, 2
    while (marker := data[position + 1]) not in START_OF_FRAME:
        end = position + 2 + int.from_bytes(data[position + 2 : position + 4], "big")
        if marker == EXIF and data.startswith(b"Exif", position + 4):
            metadata["exif"] = data[position + 4 : end]
        position = position + 1 if marker == 0xFF else end  # 0xFF may pad a marker
    if data.find(b"\xff\xd9", position) < 0:  # the decoder would fill the rest with grey
        raise Refusal("truncated: the JPEG data has no end")
    return position, metadata


def _deep(data: bytes) -> Picture:
    import imagecodecs

    position, metadata = checked_header(data)
    height, width, channels = struct.unpack_from(">HHB", data, position + 5)
    check_size(width, height)
    if channels not in (1, 3):
        raise Refusal(f"a JPEG of more than 8 bits with {channels} channels cannot be read")
    facts = {"white": 2 ** data[position + 4] - 1, "lossy": data[position + 1] != LOSSLESS}
    return Picture.of(imagecodecs.jpeg8_decode(data), **facts).upright(orientation_of(metadata))
