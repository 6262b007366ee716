"""What the building blocks accept. Each refusal names the argument."""

import numpy as np
from numpy.typing import ArrayLike


def real(name: str, values: ArrayLike, ndim: int | None = None) -> np.ndarray:
    """The values as floats, so that no difference or sum can overflow a small integer type."""
    if hasattr(values, "mask") and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries: fill them first, as with .filled(0)")
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"{name} must hold real numbers, not {array.dtype}")
    if ndim is not None and (array.ndim != ndim or not array.size):
        raise ValueError(f"{name} must be {ndim}-D and not empty, but has shape {array.shape}")
    return array.astype(float, copy=False)


def fuzzy_set(name: str, grades: ArrayLike, ndim: int | None = None) -> np.ndarray:
    """The grades as floats from 0 to 1."""
    array = real(name, grades, ndim)
    if not array.size:
        raise ValueError(f"{name} has no elements: its shape is {array.shape}")
    if not 0 <= (low := array.min()) <= array.max() <= 1:
        found = "NaN" if np.isnan(low) else f"values from {low} to {array.max()}"
        raise ValueError(f"{name} must hold grades from 0 to 1, not {found}")
    return array
