"""What counts as an image, a mask, a histogram or a polarity; everything else is refused here."""

import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def check_polarity(name: str, value: object, auto: bool = False) -> None:
    sides = ("auto", "bright", "dark") if auto else ("bright", "dark")
    if not isinstance(value, str) or value not in sides:
        choices = "'auto', 'bright' or 'dark'" if auto else "'bright' or 'dark'"
        raise ValueError(f"{name} must be {choices}, not {value!r}")


def as_array(image: Any) -> np.ndarray:
    """Any kind of array as NumPy's; a masked one if there are masks inside it."""
    if is_simpleitk(image):  # NumPy would take it for a flat list of pixels
        return sys.modules["SimpleITK"].GetArrayFromImage(image)
    if not _holds_masks(image):
        return np.asarray(image)
    if isinstance(image, list | tuple):
        return np.ma.stack([as_array(part) for part in image])
    return np.ma.asarray(image.compute() if hasattr(image, "compute") else image)


def is_simpleitk(image: Any) -> bool:
    return hasattr(image, "GetPixelIDValue")


def _holds_masks(image: Any) -> bool:
    """Whether this is a masked array, a Dask array of them, or a list with one in it."""
    if isinstance(image, list | tuple):
        return any(_holds_masks(part) for part in image if not isinstance(part, int | float))
    return np.ma.isMaskedArray(getattr(image, "_meta", image))


def as_plane(array: np.ndarray) -> np.ndarray:
    """Shape (1, H, W), (H, W, 1) or (1, H, W, 1) as (H, W). Any other is left as it is."""
    while array.ndim > 2 and 1 in (array.shape[0], array.shape[-1]):
        array = array[..., 0] if array.shape[-1] == 1 else array[0]
    return array


def shape_notes(shape: tuple[int, ...]) -> tuple[str, ...]:
    """A note for a stack that may be a colour image with its channels first."""
    if len(shape) < 3 or shape[-3] not in (2, 3, 4) or shape[-1] == 1:
        return ()
    return (
        f"shape {shape} was pooled as a stack; if it is one colour image, pick a channel or "
        "call fr.to_grey(np.moveaxis(image, -3, -1))",
    )


def checked_image(image: ArrayLike, spatial: bool) -> np.ndarray:
    """The image as a plain array."""
    if isinstance(image, str) or hasattr(image, "__fspath__"):
        raise ValueError("the image must be an array, not a path: call fr.read_image(path) first")
    if getattr(image, "mode", None) in ("P", "PA"):
        raise ValueError("a palette picture holds indices, not greys: call fr.read_image(path)")
    array = np.asarray(as_array(image))
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the image must hold real numbers, not {array.dtype}")
    if array.size == 0:
        raise ValueError(f"the image is empty: its shape is {array.shape}")
    has_alpha = array.ndim == 3 and array.shape[-1] == 2 and min(array.shape[:2]) > 4
    if has_alpha or (array.ndim >= 3 and array.shape[-1] in (3, 4)):
        raise ValueError(
            f"an image of shape {array.shape} looks like colour: call fr.to_grey(image) first"
        )
    if spatial and (array := as_plane(array)).ndim > 2:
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
        region = np.ma.filled(as_array(mask), 0)
        if as_plane(region).shape == as_plane(array).shape:
            region = region.reshape(array.shape)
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
    if _holds_masks(image) and np.ma.is_masked(masked := as_array(image)):
        unmasked = ~np.ma.getmaskarray(masked).reshape(array.shape)
        valid = unmasked if valid is None else valid & unmasked
    if valid is not None and not valid.any():
        raise ValueError("no pixel is left to threshold: all are NaN, infinite or masked")
    return None if valid is None or valid.all() else valid


def checked_histogram(hist: Any) -> tuple[np.ndarray, np.ndarray]:
    """The occupied values and their counts, from counts, (counts, bin centres) or a Series."""
    if hasattr(hist, "sort_index"):  # as from value_counts(), whose index holds the levels
        series = hist.sort_index()
        levels = [getattr(level, "mid", level) for level in series.index]
        hist = np.array(series.tolist()), np.array(levels)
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
