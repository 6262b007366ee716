"""The ``.64`` format: 64 lines of 64 characters, 0-9 and A-V for the levels 0 to 31."""

import codecs
import re
from typing import BinaryIO

import numpy as np

from fuzzyrepro.images.decoders import Page, Refusal
from fuzzyrepro.images.picture import Picture

SIDE = 64
MAX_BYTES = 1 << 16
# UTF-32 comes first, because its little-endian mark begins like UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def as_ascii(data: bytes) -> bytes:
    """Re-encode text that starts with a byte-order mark as plain UTF-8; leave other data alone."""
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding, errors="replace").encode()
    return data


def pages(file: BinaryIO) -> list[Page]:
    data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal("not an image: text, but too long for a .64 file")
    return [lambda: Picture.of(_parse(as_ascii(data).decode(errors="replace")), white=31)]


def _parse(content: str) -> np.ndarray:
    rows = []
    for number, line in enumerate(re.split(r"\r*\n|\r", content.rstrip("\x1a \t\r\n")), start=1):
        row = line.strip()
        if bad := re.search(r"[^0-9A-Va-v]", row):
            column = line.index(row) + bad.start() + 1
            raise Refusal(
                f"line {number}, column {column}: {bad.group()!r} is not a level of a .64 image "
                "(0-9, A-V)"
            )
        if row and len(row) != SIDE:
            raise Refusal(f"line {number} has {len(row)} characters; a .64 image has {SIDE}")
        if row:
            rows.append([int(character, 32) for character in row])
    if len(rows) != SIDE:
        cause = "truncated: " if len(rows) < SIDE else ""
        raise Refusal(f"{cause}it has {len(rows)} lines; a .64 image has {SIDE}")
    return np.array(rows, dtype=np.uint8)
