"""Writing a binary or a label image as a picture that says what it is."""

import io
import os
import re
import struct
import uuid
import zlib
from pathlib import Path

import imagecodecs
import numpy as np

from fuzzyrepro.core.checks import as_plane

_PNG_HEADER_BYTES = 33  # the signature and the IHDR chunk


def write_binary(path: str | os.PathLike[str], binary: np.ndarray, objects: str = "white") -> Path:
    """Write an 8-bit picture of 0 and 255, whose objects are "white" or "black"."""
    if objects not in ("white", "black"):
        raise ValueError(f"objects must be 'white' or 'black', not {objects!r}")
    inside, outside = np.array([255, 0] if objects == "white" else [0, 255], np.uint8)
    return _write_picture(Path(path), np.where(binary, inside, outside), f"{objects} objects")


def write_labels(path: str | os.PathLike[str], labels: np.ndarray) -> Path:
    """Write a picture whose levels are the labels themselves."""
    return _write_picture(Path(path), labels, "labels")


def saved_as(head: bytes) -> str | None:
    """What a file that begins so holds, if the kit wrote it: "white objects", for example."""
    stamp = re.search(rb"fuzzyrepro: (white objects|black objects|labels)", head)
    return stamp[1].decode() if stamp else None


def write_whole(path: Path, data: bytes) -> None:
    """Write a file whole or not at all, with the user's normal permissions."""
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _write_picture(path: Path, pixels: np.ndarray, content: str) -> Path:
    if not pixels.size:
        raise ValueError("there is no picture to save, because only a histogram was given")
    pixels = np.ascontiguousarray(np.atleast_2d(as_plane(pixels)))
    stamp = f"fuzzyrepro: {content}"
    if path.suffix.lower() in (".tif", ".tiff"):
        data = _tiff(pixels, stamp)
    elif path.suffix.lower() != ".png":
        raise ValueError(f"{path}: the name must end in .png or .tif, which keep every pixel")
    elif pixels.ndim > 2:
        raise ValueError(f"{path}: a stack of shape {pixels.shape} needs a name that ends in .tif")
    else:
        data = _png(pixels, stamp)
    write_whole(path.expanduser(), data)
    return path.expanduser()


def _png(pixels: np.ndarray, stamp: str) -> bytes:
    data = bytes(imagecodecs.png_encode(pixels, level=3, filter=8))  # 8: no filter
    text = b"tEXtSoftware\0" + stamp.encode()
    chunk = struct.pack(">I", len(text) - 4) + text + struct.pack(">I", zlib.crc32(text))
    return data[:_PNG_HEADER_BYTES] + chunk + data[_PNG_HEADER_BYTES:]


def _tiff(pixels: np.ndarray, stamp: str) -> bytes:
    import tifffile

    file = io.BytesIO()
    tifffile.imwrite(
        file, pixels, photometric="minisblack", compression="zlib", description=stamp, metadata=None
    )
    return file.getvalue()
