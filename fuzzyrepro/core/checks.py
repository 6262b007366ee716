"""What counts as an image, a mask, a histogram or a polarity; everything else is refused here."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def check_polarity(name: str, value: object, auto: bool = False) -> None:
    if not isinstance(value, str) or value not in ("bright", "dark", *["auto"] * auto):
        choices = "'auto', " * auto + "'bright' or 'dark'"
        raise ValueError(f"{name} must be {choices}, not {value!r}")


def checked_image(image: ArrayLike, spatial: bool) -> np.ndarray:
    """The image as a plain array."""
    if isinstance(image, str) or hasattr(image, "__fspath__"):
        raise ValueError("the image must be an array, not a path: call fr.read_image(path) first")
    if getattr(image, "mode", None) in ("P", "PA"):
        raise ValueError("a palette picture holds indices, not greys: call fr.read_image(path)")
    array = np.asarray(image)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the image must hold real numbers, not {array.dtype}")
    if array.size == 0:
        raise ValueError(f"the image is empty: its shape is {array.shape}")
    has_alpha = array.ndim == 3 and array.shape[-1] == 2 and min(array.shape[:2]) > 4
    if has_alpha or (array.ndim >= 3 and array.shape[-1] in (3, 4)):
        raise ValueError(
            f"an image of shape {array.shape} looks like colour: call fr.to_grey(image) first"
        )
    if spatial and array.ndim > 2:
        raise ValueError(
            f"this method looks at neighbours and needs a 2-D image, not a stack of shape "
            f"{array.shape}: threshold one page at a time, or use a histogram method"
        )
    # Pillow's true is the byte 255, so the bytes of a boolean array cannot be taken for 0 and 1.
    return array.astype(np.uint8) if array.dtype == bool else array


def valid_pixels(image: ArrayLike, array: np.ndarray, mask: ArrayLike | None) -> np.ndarray | None:
    """Where pixels count: inside the mask, finite, and not masked out. None means everywhere."""
    valid = None
    if mask is not None:
        region = np.asarray(mask)
        if region.dtype.kind not in "biuf" or region.shape not in (array.shape, array.shape[-2:]):
            raise ValueError(
                f"mask must be a boolean array of the image's shape {array.shape}, "
                f"not {region.dtype} of shape {region.shape}"
            )
        valid = np.broadcast_to(region != 0, array.shape)
        if not valid.any():
            raise ValueError("mask is False everywhere, so no pixel is left to threshold")
    if array.dtype.kind == "f":
        valid = np.isfinite(array) if valid is None else valid & np.isfinite(array)
    if hasattr(image, "mask") and np.ma.is_masked(image):
        unmasked = ~np.ma.getmaskarray(np.ma.asarray(image))
        valid = unmasked if valid is None else valid & unmasked
    if valid is not None and not valid.any():
        raise ValueError("no pixel is left to threshold: all are NaN, infinite or masked")
    return None if valid is None or valid.all() else valid


def checked_histogram(hist: Any) -> tuple[np.ndarray, np.ndarray]:
    """The occupied values and their counts, from counts alone or from (counts, bin centres)."""
    paired = isinstance(hist, tuple | list) and len(hist) == 2 and np.ndim(hist[0]) > 0
    counts = np.asarray(hist[0] if paired else hist)
    if counts.ndim != 1 or counts.dtype.kind not in "iuf":
        raise ValueError("hist must be a 1-D array of counts, or a pair (counts, bin centres)")
    centres = np.asarray(hist[1]) if paired else np.arange(len(counts))
    if centres.shape != counts.shape or centres.dtype.kind not in "iuf":
        raise ValueError(
            f"hist has {len(counts)} counts but {centres.size} bin centres; "
            "for the edges of np.histogram, pass (edges[:-1] + edges[1:]) / 2"
        )
    if not (np.isfinite(counts).all() and (counts >= 0).all() and counts.any()):
        raise ValueError("the counts of hist must be finite, none negative, and not all zero")
    if not (np.isfinite(centres).all() and (centres[1:] > centres[:-1]).all()):
        raise ValueError("the bin centres of hist must be finite and rising")
    return centres[counts > 0], counts[counts > 0]
