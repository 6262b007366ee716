"""A module per file format, imported when a file needs it, and what they have in common.

A decoder takes an open binary file and returns its pages, as a list or a `Stack`. A page is a
function that decodes it to an upright `Picture`; it calls `check_size` before it allocates.
"""

import importlib
import math
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fuzzyrepro.core.saving import Resolution
from fuzzyrepro.images.picture import Picture

Page = Callable[[], Picture]

DEFAULT_MAX_PIXELS = 300_000_000
INCH = 0.0254  # metres


class Refusal(ValueError):
    """A reason not to read a file, worded for the user. The reader adds the file's name."""


@dataclass(frozen=True)
class Stack:
    """Pages, and the axes along which they lie, if the file names them."""

    pages: list[Page]
    axes: dict[str, int] = field(default_factory=dict)  # name -> size, outermost first
    channels: tuple[str | int, ...] = ()  # a name, or else the number, for each channel

    def of_channel(self, channel: int) -> "Stack":
        grid = np.arange(len(self.pages)).reshape(tuple(self.axes.values()))
        kept = np.ravel(grid.take(channel, axis=list(self.axes).index("channel")))
        axes = {name: size for name, size in self.axes.items() if name != "channel"}
        return Stack([self.pages[number] for number in kept], axes, self.channels)


def max_pixels() -> int:
    """The most pixels that one page may have."""
    setting = os.environ.get("FUZZYREPRO_MAX_PIXELS", "").strip()
    try:
        limit = float(setting or DEFAULT_MAX_PIXELS)
    except ValueError:
        limit = math.nan
    if not limit >= 1:
        raise Refusal(f"FUZZYREPRO_MAX_PIXELS must be a positive number, not {setting!r}")
    return int(min(limit, 2**62))


def check_size(width: int, height: int, channels: int = 1) -> None:
    """Refuse a picture over the limit. Every four channels count as one picture."""
    pixels = int(width) * int(height) * math.ceil(channels / 4)
    if pixels > max_pixels():
        shape = f"{width} x {height}" + (f" x {channels}" if channels > 4 else "")
        raise Refusal(
            f"{shape} pixels is over the limit of {max_pixels():,}; "
            f"set FUZZYREPRO_MAX_PIXELS={pixels} to read it"
        )


def per_metre(counts: Any, unit: float | None) -> Resolution | None:
    """A resolution, from the pixels across and down in `unit` metres; None if it is not sound."""
    try:
        across, down = (float(count) / unit for count in counts)  # type: ignore[operator]
    except (TypeError, ValueError, ArithmeticError):
        return None
    return (across, down) if across > 0 and down > 0 else None


def optional(module: str, kind: str) -> Any:
    """A module of the extra `formats`."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise Refusal(
            f'{kind} files need the extra "formats": pip install "fuzzyrepro[formats]", '
            'or pip install "pydicom>=3" pi-heif'
        ) from None
