"""Read an image file, whatever its format, as a grey array in the file's own levels."""

from __future__ import annotations

import importlib
import io
import numbers
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

import numpy as np

from fuzzyrepro.images.decoders import Page, Refusal, text
from fuzzyrepro.images.grey import to_grey

__all__ = ["count_pages", "open_pages", "read_image", "to_grey"]

Source = str | os.PathLike[str] | BinaryIO
HEAD_BYTES = 1024

# Format -> how its files begin, and the decoder: a module and its function from file to pages.
FORMATS = {
    "PNG": (rb"\x89PNG\r\n\x1a\n", "png", "pages"),
    "TIFF": (rb"II[*+]\0|MM\0[*+]", "tiff", "pages"),
    "JPEG": (rb"\xff\xd8\xff", "jpeg", "pages"),
    "BMP": (rb"BM.{13}\0\0\0", "pillow", "bmp_pages"),
    "GIF": (rb"GIF8[79]a", "pillow", "gif_pages"),
    "WebP": (rb"RIFF.{4}WEBP", "pillow", "webp_pages"),
    "PNM": (rb"\s*P[1-7Ff][\s#]", "pnm", "pages"),
    ".64": (rb"(?:[^\n]*\n){0,3}\s*[0-9A-Va-v]{64}\s", "text", "pages"),
}


def read_image(path: Source, page: int | None = None) -> np.ndarray:
    """Read a PNG, TIFF, JPEG, BMP, GIF, WebP, PNM or ``.64`` file as an upright grey array.

    The format is told from the content. Levels are the file's own: 16 bits stay 16 bits, and a
    PGM that ends at 31 ends at 31. Colour becomes Rec. 601 luma and transparency is laid over
    white. Higher is always brighter.

    Parameters
    ----------
    path : str, path or binary file object
        The file.
    page : int, optional
        Which page of a stack or frame of an animation, from 0. Needed when there are several.

    Returns
    -------
    numpy.ndarray
        Shape (H, W).

    Raises
    ------
    ValueError
        If the file is not an image, is damaged, has several pages and none is picked, or holds
        more pixels than ``FUZZYREPRO_MAX_PIXELS`` allows (300 million by default).
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> read_image(io.BytesIO(b"P2 3 1 31  0 16 31")).tolist()
    [[0, 16, 31]]
    """
    if page is not None and (isinstance(page, bool) or not isinstance(page, numbers.Integral)):
        raise ValueError(f"page must be a whole number, not {page!r}")
    with open_pages(path) as pages:
        last = len(pages) - 1
        if page is None and last > 0:
            raise ValueError(
                f"{_name(path)}: has {len(pages)} pages; pick one with page=0 to page={last}"
            )
        if page is not None and not 0 <= page <= last:
            choices = f"its pages are 0 to {last}" if last else "its only page is 0"
            raise ValueError(f"{_name(path)}: has no page {page}; {choices}")
        return pages[page or 0]()


def count_pages(path: Source) -> int:
    """Count a file's pages or frames, without decoding them. Thumbnails do not count."""
    with open_pages(path) as pages:
        return len(pages)


@contextmanager
def open_pages(path: Source) -> Iterator[Sequence[Page]]:
    """Open a file once for all its pages; each is a function that decodes it when called."""
    name = _name(path)
    with ExitStack() as stack:
        is_path = isinstance(path, str | os.PathLike)
        file = stack.enter_context(Path(name).open("rb")) if is_path else path
        file = from_the_start(file)
        kind = _checked_format(file, name)
        _, module, function = FORMATS[kind]
        decoder = importlib.import_module(f"fuzzyrepro.images.decoders.{module}")
        with _naming_faults(name, kind):
            pages = getattr(decoder, function)(file)
            if not pages:
                raise ValueError("it holds no picture")
        yield [partial(_decode, page, name, kind) for page in pages]


def _name(path: Source) -> str:
    if isinstance(path, str | os.PathLike):
        return os.fspath(path)
    name = getattr(path, "name", None)
    return name if isinstance(name, str) else "the file"


def from_the_start(file: object) -> BinaryIO:
    """An open file at its first byte, or the rest of a stream that cannot go back."""
    if not hasattr(file, "read") or isinstance(file, io.TextIOBase):
        raise TypeError(
            f"expected a path or a file opened in binary mode, not {type(file).__name__}; "
            "wrap a file's bytes in io.BytesIO"
        )
    try:
        file.seek(0)  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return io.BytesIO(file.read())
    return file  # type: ignore[return-value]


def format_of(head: bytes) -> str | None:
    """The format of a file that begins with these `HEAD_BYTES` bytes, if it is one of ours."""
    head = text.as_ascii(head)
    return next((kind for kind in FORMATS if re.match(FORMATS[kind][0], head, re.DOTALL)), None)


def _checked_format(file: BinaryIO, name: str) -> str:
    head = file.read(HEAD_BYTES)
    file.seek(0)
    if not head:
        raise ValueError(f"{name}: the file is empty")
    if kind := format_of(head):
        return kind
    if name.endswith(".64"):  # its decoder can say where the file goes wrong
        return ".64"
    raise ValueError(f"{name}: not an image in a format that can be read ({', '.join(FORMATS)})")


def _decode(page: Page, name: str, kind: str) -> np.ndarray:
    with _naming_faults(name, kind):
        image = page()
        if image.ndim != 2 or image.size == 0:
            raise ValueError("it holds no picture")
        return np.require(image, image.dtype.newbyteorder("="), ["C", "W"])


@contextmanager
def _naming_faults(name: str, kind: str) -> Iterator[None]:
    """Turn whatever a decoder raises into one line that names the file."""
    try:
        yield
    except Refusal as error:
        raise ValueError(f"{name}: {error}") from None
    except MemoryError:
        raise MemoryError(f"{name}: not enough memory to decode it") from None
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        raise ValueError(f"{name}: damaged or truncated {kind} file ({cause})") from error
