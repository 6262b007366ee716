"""Read an image file, whatever its format, as a grey array in the file's own levels."""

from __future__ import annotations

import importlib
import io
import numbers
import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import BinaryIO, NamedTuple

import numpy as np

from fuzzyrepro.core.saving import Resolution, saved_as
from fuzzyrepro.core.writing import user_path
from fuzzyrepro.images.decoders import Refusal, Stack
from fuzzyrepro.images.folders import side_file_notes
from fuzzyrepro.images.formats import HEAD_BYTES, READABLE, advice_on, format_of, only_imitates
from fuzzyrepro.images.grey import to_grey
from fuzzyrepro.images.picture import COLOURS, Picture

__all__ = ["count_pages", "open_image", "read_image", "read_page", "read_picture", "to_grey"]

Source = str | os.PathLike[str] | BinaryIO
Channel = str | int | None


def read_image(path: Source, page: int | None = None, *, channel: Channel = None) -> np.ndarray:
    """Read an image file as an upright grey array.

    PNG, TIFF, JPEG, JPEG 2000, AVIF, BMP, GIF, WebP, PNM and ``.64`` files are read, and with the
    extra ``formats`` also HEIC and DICOM. The format is told from the content. Levels are the
    file's own: 16 bits stay 16 bits, and a PGM that ends at 31 ends at 31. Transparency is laid
    over white.

    Parameters
    ----------
    path : str, path or binary file object
        The file.
    page : int, optional
        Which page of a stack or frame of an animation, from 0. Needed when there are several.
    channel : {"red", "green", "blue"}, int or str, optional
        One channel of a colour picture; without it, colour becomes Rec. 601 luma. In a
        microscope's stack it is a channel's number, from 0, or its name, and `page` then counts
        the pages of that channel alone.

    Returns
    -------
    numpy.ndarray
        Shape (H, W). It is a masked array if the file marks some pixels as holding no data.

    Raises
    ------
    ValueError
        If the file is not an image, is damaged, has several pages and none is picked, or holds
        more pixels than ``FUZZYREPRO_MAX_PIXELS`` allows (300 million by default).
    OSError
        If the file cannot be opened.

    Warns
    -----
    UserWarning
        If the grey may not be what you want, as when nearly all of a picture is in one colour.

    Examples
    --------
    >>> import io
    >>> import fuzzyrepro as fr
    >>> fr.read_image(io.BytesIO(b"P2 3 1 31  0 16 31")).tolist()
    [[0, 16, 31]]
    >>> fr.read_image(io.BytesIO(b"P3 2 1 255  9 0 40  0 9 200"), channel="blue").tolist()
    [[40, 200]]
    """
    reading = read_page(path, page, channel)
    for note in reading.notes:
        warnings.warn(f"{name_of_file(path)}: {note}", stacklevel=2)
    return reading.image


class GreyPage(NamedTuple):
    """A page in grey, and what there is to know about it and its file."""

    image: np.ndarray
    notes: tuple[str, ...]
    channels: tuple[str | int, ...]  # what `channel` can be
    axes: dict[str, int]  # the sizes of the axes along which the pages lie, outermost first
    pages: int
    resolution: Resolution | None
    is_map: bool


def read_page(path: Source, page: int | None = 0, channel: Channel = None) -> GreyPage:
    """Do `read_image`'s work, and return its notes instead of warning."""
    with open_image(path, channel) as file:
        return file.read(file.checked_page(page))


def read_picture(path: Source, page: int | None = 0) -> Picture:
    """A page as it is stored, before any conversion to grey."""
    with open_image(path) as file:
        return file.picture(file.checked_page(page))


def count_pages(path: Source) -> int:
    """Count a file's pages or frames. Thumbnails do not count."""
    with open_image(path) as file:
        return len(file)


@dataclass(frozen=True)
class ImageFile:
    """An open file, whose pages are decoded when they are asked for."""

    name: str
    kind: str
    stack: Stack
    channel: Channel  # of each page's colours; a stack's own channel is already picked
    objects: str | None
    notes: tuple[str, ...] = ()  # on the whole file

    def __len__(self) -> int:
        return len(self.stack.pages)

    def checked_page(self, page: int | None) -> int:
        if page is not None and (isinstance(page, bool) or not isinstance(page, numbers.Integral)):
            raise ValueError(f"page must be a whole number, not {page!r}")
        last = len(self) - 1
        if page is None and last > 0:
            axes = " × ".join(f"{size} in {axis}" for axis, size in self.stack.axes.items())
            more = f", or a channel with channel= ({axes})" if "channel" in self.stack.axes else ""
            raise ValueError(
                f"{self.name}: has {len(self)} pages; pick one with page=0 to page={last}{more}"
            )
        if page is not None and not 0 <= page <= last:
            choices = f"its pages are 0 to {last}" if last else "its only page is 0"
            raise ValueError(f"{self.name}: has no page {page}; {choices}")
        return page or 0

    def picture(self, page: int) -> Picture:
        with _naming_faults(self.name, self.kind):
            picture = self.stack.pages[page]()
        return replace(picture, objects=self.objects or picture.objects)

    def read(self, page: int) -> GreyPage:
        picture = self.picture(page)
        bands = (*COLOURS, *range(3, picture.samples.shape[2])) if picture.is_colour else ()
        notes, band = self.notes + picture.notes, None
        with _naming_faults(self.name, self.kind):
            if self.channel is None:
                if picture.alpha_may_be_data:
                    notes += (
                        "its fourth band is labelled as transparency, but looks like data; to read "
                        "any band as it is stored, set channel to its number, from 0",
                    )
                if colour := picture.lone_colour():
                    notes += (
                        f"nearly all of the picture is in its {colour} channel, which grey (luma) "
                        f"dims; to use that channel's own levels, set channel to {colour}",
                    )
            elif not bands and self.channel in COLOURS:
                notes += (f"the picture is grey, so channel {self.channel} is all of it",)
            else:
                band = _channel_number(self.channel, bands or (0,))
            image = picture.grey(band)
        axes = self.stack.axes or ({"page": len(self)} if len(self) > 1 else {})
        channels = self.stack.channels or bands
        return GreyPage(image, notes, channels, axes, len(self), picture.resolution, picture.is_map)


@contextmanager
def open_image(path: Source, channel: Channel = None) -> Iterator[ImageFile]:
    """Open a file once for all its pages, or for those of one channel."""
    name, channel = name_of_file(path), checked_channel(channel)
    with ExitStack() as closing:
        is_path = isinstance(path, str | os.PathLike)
        if is_path and os.path.isdir(user_path(name)) and (advice := advice_on(b"", name)):  # noqa: PTH112
            raise ValueError(f"{name}: {advice}")
        file = from_the_start(
            closing.enter_context(user_path(name).open("rb")) if is_path else path
        )
        head = file.read(HEAD_BYTES)
        file.seek(0)
        kind = _checked_format(head, name)
        with _naming_faults(name, kind):
            _, module, function = READABLE[kind]
            decoder = importlib.import_module(f"fuzzyrepro.images.decoders.{module}")
            found = getattr(decoder, function)(file)
            stack = found if isinstance(found, Stack) else Stack(found)
            if not stack.pages:
                raise ValueError("it holds no picture")
            if channel is not None and "channel" in stack.axes:
                stack, channel = stack.of_channel(_channel_number(channel, stack.channels)), None
        objects = {"white objects": "bright", "black objects": "dark"}.get(saved_as(head) or "")
        notes = side_file_notes(user_path(name))
        yield ImageFile(name, kind, stack, channel, objects, notes)


def checked_channel(channel: object) -> Channel:
    """A channel's name or number. Digits, as from a command line, are a number."""
    if isinstance(channel, str) and channel.strip():
        name = channel.strip()
        return int(name) if name.isdecimal() else name.lower() if name.lower() in COLOURS else name
    if channel is None:
        return None
    if (
        isinstance(channel, numbers.Integral)
        and not isinstance(channel, bool)
        and int(channel) >= 0
    ):
        return int(channel)
    raise ValueError(
        f"channel must be 'red', 'green', 'blue', a name or a number from 0, not {channel!r}"
    )


def _channel_number(channel: str | int, channels: tuple[str | int, ...]) -> int:
    if isinstance(channel, int) and channel < len(channels):
        return channel
    names = [str(name).casefold() for name in channels]
    if isinstance(channel, str) and channel.casefold() in names:
        return names.index(channel.casefold())
    listed = ", ".join(f"{n}" if n == name else f"{n} ({name})" for n, name in enumerate(channels))
    choices = f"its channels are {listed}" if len(channels) > 1 else "it is grey"
    raise Refusal(f"has no channel {channel!r}; {choices}")


def name_of_file(path: Source) -> str:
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


def _checked_format(head: bytes, name: str) -> str:
    if not head:
        raise ValueError(f"{name}: the file is empty")
    if (kind := format_of(head)) and not only_imitates(kind, name):
        return kind
    if advice := advice_on(head, name):
        raise ValueError(f"{name}: {advice}")
    if name.endswith(".64"):  # its decoder can say where the file goes wrong
        return ".64"
    if name.lower().endswith((".dcm", ".dicom", ".ima")):  # old ones have no preamble
        return "DICOM"
    raise ValueError(f"{name}: not an image in a format that can be read ({', '.join(READABLE)})")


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
        if isinstance(error, ImportError | NotImplementedError) or "requires the" in cause:
            cause = f"this {kind} file needs a codec that is missing ({cause})"
            raise ValueError(f"{name}: {cause}; a newer imagecodecs may have it") from error
        raise ValueError(f"{name}: damaged or truncated {kind} file ({cause})") from error
