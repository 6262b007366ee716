"""Making the bytes of a PNG file."""

import struct
import zlib

import imagecodecs
import numpy as np

HEADER_BYTES = 33  # the signature and the IHDR chunk


def encoded(pixels: np.ndarray) -> bytes:
    """Masks and drawings are as small without a filter, and take a third of the time."""
    return bytes(imagecodecs.png_encode(pixels, level=3, filter=8))  # 8: no filter


def chunk(content: bytes) -> bytes:
    """`content` is the chunk's four letters, followed by its data."""
    return struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))


def pixel_size(per_metre: tuple[float, float]) -> bytes:
    """The chunk that states the pixels per metre, across and down."""
    return chunk(b"pHYs" + struct.pack(">IIB", *map(round, per_metre), 1))


def with_chunks(file: bytes, chunks: bytes) -> bytes:
    return file[:HEADER_BYTES] + chunks + file[HEADER_BYTES:]
