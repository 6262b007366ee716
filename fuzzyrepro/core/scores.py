"""How well a binary matches a ground truth. The object is the positive class."""

from __future__ import annotations

import math
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

SCORES = ("eta", "f_measure", "psnr", "drd", "iou")

# Half of DRD's 5×5 neighbourhood, as (down, right); the other half is its mirror image.
_STEPS = [step for step in product(range(3), range(-2, 3)) if step > (0, 0)]
_WEIGHT_SUM = 2 * sum(1 / math.hypot(*step) for step in _STEPS)


def score(binary: ArrayLike, truth: ArrayLike) -> dict[str, float]:
    """Score a binary against a ground truth.

    Parameters
    ----------
    binary, truth
        2-D masks of one shape, True or non-zero on the object. The truth may hold labels.

    Returns
    -------
    dict
        eta
            The percentage of pixels that agree.
        f_measure
            200·TP / (2·TP + FP + FN); 100 if both masks are empty.
        psnr
            10·log10(pixels / (FP + FN)), in decibels; infinite if the masks are equal.
        drd
            Distance-reciprocal distortion per 8×8 block of the truth that holds both classes
            (at least one block is counted). Lower is better; 0 if the masks are equal.
        iou
            TP / (TP + FP + FN), from 0 to 1; 1 if both masks are empty.

    Examples
    --------
    >>> scores = score([[1, 1, 0, 0]], [[1, 0, 0, 0]])
    >>> {name: round(value, 2) for name, value in scores.items()}
    {'eta': 75.0, 'f_measure': 66.67, 'psnr': 6.02, 'drd': 0.11, 'iou': 0.5}
    """
    found, true = _masks(binary, truth)
    if true.ndim != 2:
        raise ValueError(f"score needs 2-D masks, not shape {true.shape}: score a page at a time")
    wrong = found != true
    errors, hits = int(np.count_nonzero(wrong)), int(np.count_nonzero(found & true))
    if not errors:
        return dict(zip(SCORES, (100.0, 100.0, math.inf, 0.0, 1.0), strict=True))
    return {
        "eta": 100 * (true.size - errors) / true.size,
        "f_measure": 200 * hits / (2 * hits + errors),
        "psnr": 10 * math.log10(true.size / errors),
        "drd": _distortion(wrong, true) / max(1, _mixed_blocks(true)),
        "iou": hits / (hits + errors),
    }


def agreement(binary: ArrayLike, truth: ArrayLike) -> float:
    """η alone: the percentage of pixels on which two masks agree.

    Examples
    --------
    >>> agreement([[1, 1, 0, 0]], [[1, 0, 0, 0]])
    75.0
    """
    found, true = _masks(binary, truth)
    return 100 * int(np.count_nonzero(found == true)) / true.size


def _masks(binary: ArrayLike, truth: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    found, true = _checked(binary, "binary"), _checked(truth, "truth")
    if found.shape != true.shape:
        raise ValueError(f"the binary has shape {found.shape} but the truth has {true.shape}")
    if found.dtype != bool and not ((found == 0) | (found == found.max())).all():
        raise ValueError("the binary holds more than 0 and one other value: threshold it first")
    return found.astype(bool, copy=False), true.astype(bool, copy=False)


def _checked(mask: ArrayLike, name: str) -> np.ndarray:
    if isinstance(mask, str) or hasattr(mask, "__fspath__"):
        raise ValueError(f"the {name} must be an array, not a path: call fr.read_image(path) first")
    if hasattr(mask, "binary"):
        raise ValueError(f"the {name} must be an array, not a Result: pass result.binary")
    array = np.asarray(mask)
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the {name} must hold booleans or numbers, not {array.dtype}")
    if array.size == 0:
        raise ValueError(f"the {name} has no pixels: its shape is {array.shape}")
    if hasattr(mask, "mask") and np.ma.is_masked(mask):
        raise ValueError(f"the {name} has masked pixels: fill them, as with .filled(False)")
    if array.dtype.kind == "f" and not (np.isfinite(array) & (array == np.rint(array))).all():
        raise ValueError(f"the {name} holds fractions or NaN, so it is not a mask")
    return array


def _distortion(wrong: np.ndarray, truth: np.ndarray) -> float:
    """The sum of DRD's weights. Neighbours beyond the border count for nothing.

    A neighbour's truth differs from a wrong output just when it equals the truth at the centre, so
    each pair of equal truths adds its weight once for each of its two pixels that is wrong.
    """
    # With two spare columns, a step in the plane is one shift of the flattened rows.
    margin, row = ((0, 0), (0, 2)), truth.shape[1] + 2
    classes = np.pad(truth.astype(np.uint8), margin, constant_values=2).ravel()
    errors = np.pad(wrong, margin).ravel()
    total = 0.0
    for down, right in _STEPS:
        shift = down * row + right
        same = classes[shift:] == classes[:-shift]
        pairs = np.count_nonzero(same & errors[shift:]) + np.count_nonzero(same & errors[:-shift])
        total += int(pairs) / math.hypot(down, right)
    return total / _WEIGHT_SUM


def _mixed_blocks(truth: np.ndarray) -> int:
    """How many whole 8×8 blocks hold both classes."""
    rows, columns = truth.shape[0] // 8, truth.shape[1] // 8
    blocks = np.packbits(truth[: 8 * rows, : 8 * columns], axis=1).reshape(rows, 8, columns)
    return int(np.count_nonzero((blocks.max(axis=1) > 0) & (blocks.min(axis=1) < 255)))
