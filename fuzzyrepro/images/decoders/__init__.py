"""A module per file format, imported when a file needs it, and what they have in common.

A decoder takes an open binary file and returns its pages. A page is a function that decodes it to
an upright grey array; it calls `check_size` before it allocates.
"""

import math
import os
from collections.abc import Callable

import numpy as np

Page = Callable[[], np.ndarray]

DEFAULT_MAX_PIXELS = 300_000_000


class Refusal(ValueError):
    """A reason not to read a file, worded for the user. The reader adds the file's name."""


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


def upright(image: np.ndarray, orientation: object) -> np.ndarray:
    """Undo a TIFF or Exif orientation, 1 to 8. Any other value means upright, as in viewers."""
    if orientation in (5, 6, 7, 8):
        image = image.swapaxes(0, 1)
    if orientation in (2, 3, 6, 7):
        image = image[:, ::-1]
    if orientation in (3, 4, 7, 8):
        image = image[::-1]
    return image
