"""Netpbm files: PBM, PGM and PPM in plain and raw form, PAM, and PFM.

Pillow would rescale their levels to 8 or 16 bits, so they are parsed here.
"""

import io
import re
from functools import partial
from typing import BinaryIO, NamedTuple

import numpy as np

from fuzzyrepro.images.decoders import Page, Refusal, check_size, text
from fuzzyrepro.images.picture import Picture

MAX_HEADER_BYTES = 1 << 16
MAGIC = re.compile(rb"\s*P([1-7Ff])(?=[\s#])")
FIELD = re.compile(rb"(?:\s|#[^\r\n]*+)++([^\s#]+)")
COMMENT = re.compile(rb"#[^\r\n]*")


class Header(NamedTuple):
    kind: str  # the character after the P
    width: int
    height: int
    channels: int
    maximum: float  # the level of white; for PFM the scale, whose sign gives the byte order
    start: int  # where the pixels begin

    @property
    def dtype(self) -> np.dtype:
        if self.kind in "Ff":
            return np.dtype("<f4" if self.maximum < 0 else ">f4")
        return np.dtype(">u2" if self.maximum > 255 else "u1")

    @property
    def raw_bytes(self) -> int:
        if self.kind == "4":
            return (self.width + 7) // 8 * self.height
        return self.width * self.height * self.channels * self.dtype.itemsize


def pages(file: BinaryIO) -> list[Page]:
    """One page for a plain file; a raw file may hold several pictures, end to end."""
    if file.read(4).startswith(tuple(text.BYTE_ORDER_MARKS)):
        file.seek(0)
        file = io.BytesIO(text.as_ascii(file.read()))
        if _header(file, 0, 0).kind not in "123":
            raise Refusal("a raw PNM file that was saved as text, which damages its pixels")
    size = file.seek(0, io.SEEK_END)
    found: list[Page] = []
    position = 0
    while True:
        header = _header(file, position, size)
        if header.kind in "123":
            return [*found, partial(_plain, file, header)]
        check_size(header.width, header.height)
        position = header.start + header.raw_bytes
        if position > size:
            raise Refusal(f"truncated: {position - size:,} bytes of its pixels are missing")
        found.append(partial(_raw, file, header))
        file.seek(position)
        rest = file.read(256)
        if not rest.strip(b"\x1a\0 \t\r\n") or rest.lstrip().startswith(b"#"):
            return found
        if not MAGIC.match(rest):
            raise Refusal(f"it holds {size - position:,} more bytes than its header announces")


def _header(file: BinaryIO, position: int, size: int) -> Header:
    file.seek(position)
    head = file.read(MAX_HEADER_BYTES)
    magic = MAGIC.match(head)
    if not magic:
        raise ValueError("no PNM header")
    kind = magic[1].decode()
    fields, end = _pam_fields(head) if kind == "7" else _fields(head, kind, magic.end())
    width, height, channels = map(_whole, fields[:3], ("width", "height", "depth"))
    maximum = float(fields[3]) if kind in "Ff" else _whole(fields[3], "maximum level")
    if kind not in "Ff" and maximum > 65535:
        raise Refusal(f"its maximum level is {maximum}; PNM allows at most 65535")
    if channels > 4:
        raise Refusal(f"a PAM file with {channels} channels is neither grey nor colour")
    header = Header(kind, width, height, channels, maximum, position + end + 1)
    # One byte ends the header. CR LF counts as one unless the LF is needed as the first pixel.
    if head[end : end + 2] == b"\r\n" and (
        b"\r\n" in head[:end] or header.start + header.raw_bytes + 1 == size
    ):
        return header._replace(start=header.start + 1)
    return header


def _fields(head: bytes, kind: str, end: int) -> tuple[list[bytes], int]:
    """Width, height, channels and maximum as written, and where the header ends."""
    fields = []
    for _ in range(2 if kind in "14" else 3):
        if not (field := FIELD.match(head, end)):
            raise Refusal("truncated: its PNM header is incomplete")
        fields.append(field[1])
        end = field.end()
    if comment := COMMENT.match(head, end):
        end = comment.end()
    width, height, maximum = [*fields, b"1"][:3]
    return [width, height, b"3" if kind in "36F" else b"1", maximum], end


def _pam_fields(head: bytes) -> tuple[list[bytes], int]:
    if not (last := re.search(rb"\nENDHDR", head)):
        raise Refusal("truncated: its PAM header has no ENDHDR")
    lines = dict(re.findall(rb"(?m)^\s*([A-Z]+)[ \t]+(\S+)", head[: last.start()]))
    if lines.get(b"TUPLTYPE", b"").startswith(b"CMYK"):
        raise Refusal("a PAM file in CMYK cannot be read; save it as TIFF")
    return [lines.get(key, b"") for key in (b"WIDTH", b"HEIGHT", b"DEPTH", b"MAXVAL")], last.end()


def _whole(field: bytes, meaning: str) -> int:
    if not field.isdigit() or len(field) > 18 or int(field) == 0:
        shown = field[:20].decode(errors="replace")
        raise Refusal(f"its {meaning} must be a positive whole number, not {shown!r}")
    return int(field)


def _raw(file: BinaryIO, header: Header) -> Picture:
    file.seek(header.start)
    samples = np.frombuffer(file.read(header.raw_bytes), header.dtype)
    if header.kind == "4":
        samples = np.unpackbits(samples.reshape(header.height, -1), axis=1, count=header.width)
    return _picture(samples, header)


def _plain(file: BinaryIO, header: Header) -> Picture:
    check_size(header.width, header.height)
    file.seek(0)
    lines_before = len(file.read(header.start).splitlines(keepends=False)) - 1
    file.seek(header.start - 1)
    body = COMMENT.sub(b"", file.read()).rstrip(b"\x1a \t\r\n")
    if bad := re.search(rb"[^01\s]" if header.kind == "1" else rb"[^\d\s]", body):
        lines = body[: bad.end()].splitlines()
        character = body[bad.start() : bad.start() + 4].decode(errors="replace")[0]
        raise Refusal(f"line {lines_before + len(lines)}: {character!r} is not part of a level")
    if header.kind == "1":  # bits need no space between them
        samples = np.frombuffer(body.translate(None, b" \t\r\n\v\f"), np.uint8) - ord("0")
    else:  # as floats, so that an over-long number cannot wrap into range
        samples = np.fromstring(body.strip(), dtype=float, sep=" ")
    expected = header.width * header.height * header.channels
    if samples.size != expected:
        cause = "truncated: " if samples.size < expected else ""
        raise Refusal(f"{cause}it holds {samples.size:,} values, its header announces {expected:,}")
    return _picture(samples, header)


def _picture(samples: np.ndarray, header: Header) -> Picture:
    samples = samples.reshape(header.height, header.width, header.channels)
    if header.kind in "Ff":  # stored from the bottom up
        return Picture.of(samples[::-1])
    if header.kind in "14":  # 1 is black
        return Picture.of(samples == 0)
    if samples.max() > header.maximum:
        raise Refusal(f"it holds the level {samples.max():.0f}, above its maximum {header.maximum}")
    return Picture.of(samples.astype(header.dtype, copy=False), white=header.maximum)
