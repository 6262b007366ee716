"""How well a binary matches a ground truth. The object is the positive class."""

from __future__ import annotations

import math
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.core.checks import as_array, as_plane
from fuzzyrepro.core.jit import kernel
from fuzzyrepro.core.result import Result

SCORES = ("eta", "f_measure", "psnr", "drd", "iou")

# Half of DRD's 5×5 neighbourhood, as (down, right); the other half is its mirror image.
_STEPS = [step for step in product(range(3), range(-2, 3)) if step > (0, 0)]
_WEIGHT_SUM = 2 * sum(1 / math.hypot(*step) for step in _STEPS)


def score(
    binary: ArrayLike | Result, truth: ArrayLike, mask: ArrayLike | None = None
) -> dict[str, float]:
    """Score a result, or a binary, against a ground truth.

    TP counts the pixels that are object in both, FP those that are object in the binary alone,
    and FN those that are object in the truth alone.

    Parameters
    ----------
    binary : Result or array_like
        A method's result, of which only the valid pixels count. Or a 2-D array that is True or
        non-zero on the objects that were found.
    truth : array_like
        Of the same shape, and True or non-zero on the real objects; it may hold labels. If it is
        a masked array, as `read_truth` gives for a void label, its masked pixels count for nothing.
    mask : array_like of bool, optional
        True on the pixels to score. The others count for nothing.

    Returns
    -------
    dict of float
        The scores, by these keys:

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
    >>> import fuzzyrepro as fr
    >>> scores = fr.score([[1, 1, 0, 0]], [[1, 0, 0, 0]])
    >>> {name: round(value, 2) for name, value in scores.items()}
    {'eta': 75.0, 'f_measure': 66.67, 'psnr': 6.02, 'drd': 0.11, 'iou': 0.5}
    >>> fr.score([[1, 1, 0, 0]], [[1, 0, 0, 0]], mask=[[1, 0, 1, 1]])["f_measure"]
    100.0
    """
    found, true, valid = _masks(binary, truth, mask)
    if true.ndim != 2:
        raise ValueError(f"score needs 2-D masks, not shape {true.shape}: score a page at a time")
    if not valid.all():  # so that a rectangular mask gives the scores of the cropped pictures
        rows, columns = np.flatnonzero(valid.any(axis=1)), np.flatnonzero(valid.any(axis=0))
        box = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        found, true, valid = (found & valid)[box], (true & valid)[box], valid[box]
    counted = _rates(found, true, valid)
    wrong = found != true
    pixels, errors = int(np.count_nonzero(valid)), int(np.count_nonzero(wrong))
    return {
        "eta": counted["eta"],
        "f_measure": counted["f_measure"],
        "psnr": 10 * math.log10(pixels / errors) if errors else math.inf,
        "drd": _distortion(wrong, true, valid) / max(1, _mixed_blocks(true, valid)),
        "iou": counted["iou"],
    }


def rates(binary: ArrayLike | Result, truth: ArrayLike) -> dict[str, float]:
    """The scores that need only counts, which are much quicker than `score`.

    `recall` is the percentage of the object that is found, and `false_alarms` that of the
    background that is marked.
    """
    found, true, valid = _masks(binary, truth, None)
    return _rates(found & valid, true & valid, valid)


def agreement(binary: ArrayLike | Result, truth: ArrayLike) -> float:
    """η alone: the percentage of pixels on which two masks agree.

    Examples
    --------
    >>> agreement([[1, 1, 0, 0]], [[1, 0, 0, 0]])
    75.0
    """
    return rates(binary, truth)["eta"]


def counted_truth(result: Result, truth: ArrayLike) -> np.ndarray:
    """The truth, masked on the pixels that count for nothing when this result is scored."""
    _, true, valid = _masks(result, truth, None)
    return np.ma.array(true, mask=~valid)


def _rates(found: np.ndarray, true: np.ndarray, valid: np.ndarray) -> dict[str, float]:
    pixels, marked, objects, hits = (
        int(np.count_nonzero(each)) for each in (valid, found, true, found & true)
    )
    errors = marked + objects - 2 * hits
    return {
        "eta": 100 * (pixels - errors) / pixels,
        "f_measure": 200 * hits / (2 * hits + errors) if errors else 100.0,
        "iou": hits / (hits + errors) if errors else 1.0,
        "recall": 100 * hits / objects if objects else 100.0,
        "false_alarms": 100 * (marked - hits) / max(pixels - objects, 1),
    }


def _masks(
    binary: ArrayLike | Result, truth: ArrayLike, mask: ArrayLike | None
) -> tuple[np.ndarray, ...]:
    """The binary, the truth and the pixels that count, as plain boolean arrays."""
    measured: Any = True
    if isinstance(binary, Result):
        measured, binary = as_plane(binary.valid), binary.binary
    found, true = _checked(binary, "binary"), _checked(truth, "truth")
    if found.shape != true.shape:
        raise ValueError(f"the binary has shape {found.shape} but the truth has {true.shape}")
    if np.ma.is_masked(found):
        raise ValueError("the binary has masked pixels: fill them, and pass mask= if need be")
    if found.dtype != bool and not ((found == 0) | (found == found.max())).all():
        raise ValueError("the binary holds more than 0 and one other value: threshold it first")
    valid = ~np.ma.getmaskarray(true) & measured
    if mask is not None:
        region = _checked(mask, "mask")
        if region.shape != true.shape:
            raise ValueError(f"the mask has shape {region.shape} but the truth has {true.shape}")
        valid &= np.ma.filled(region, 0) != 0
    if not valid.any():
        raise ValueError("no pixel is left to score: all are outside the mask, or void")
    return np.asarray(found, bool), np.asarray(true, bool), valid


def _checked(mask: ArrayLike, name: str) -> np.ndarray:
    if isinstance(mask, str) or hasattr(mask, "__fspath__"):
        raise ValueError(f"the {name} must be an array, not a path: call fr.read_truth(path) first")
    if hasattr(mask, "binary"):
        raise ValueError(f"the {name} must be an array, not a Result: pass result.binary")
    array = as_plane(as_array(mask))
    if array.dtype.kind not in "biuf":
        raise ValueError(f"the {name} must hold booleans or numbers, not {array.dtype}")
    if array.size == 0:
        raise ValueError(f"the {name} has no pixels: its shape is {array.shape}")
    values = np.ma.filled(array, 0)
    if array.dtype.kind == "f" and not (np.isfinite(values) & (values == np.rint(values))).all():
        raise ValueError(f"the {name} holds fractions or NaN, so it is not a mask")
    return array


def _distortion(wrong: np.ndarray, truth: np.ndarray, valid: np.ndarray) -> float:
    """The sum of DRD's weights. Neighbours beyond the border or the mask count for nothing.

    A neighbour's truth differs from a wrong output just when it equals the truth at the centre, so
    each pair of equal truths adds its weight once for each of its two pixels that is wrong.
    """
    classes = np.ascontiguousarray(truth + np.uint8(2) * ~valid)
    errors = np.ascontiguousarray(wrong).view(np.uint8)
    weights = (_errors_in_pairs(classes, errors, *step) / math.hypot(*step) for step in _STEPS)
    return sum(weights) / _WEIGHT_SUM


@kernel
def _errors_in_pairs(classes: np.ndarray, errors: np.ndarray, down: int, right: int) -> int:
    """How many pixels are wrong, in the pairs that lie one step apart and have the same class."""
    first, second, total = max(-right, 0), max(right, 0), 0
    for y in range(len(classes) - down):
        here, there = classes[y, first:], classes[y + down, second:]
        wrong_here, wrong_there = errors[y, first:], errors[y + down, second:]
        in_row = np.uint32(0)  # a narrow sum vectorises better
        for x in range(min(here.size, there.size)):
            in_row = np.uint32(in_row + (here[x] == there[x]) * (wrong_here[x] + wrong_there[x]))
        total += int(in_row)
    return total


def _mixed_blocks(truth: np.ndarray, valid: np.ndarray) -> int:
    """How many whole 8×8 blocks hold both classes."""
    rows, columns = truth.shape[0] // 8, truth.shape[1] // 8

    def blocks_with(pixels: np.ndarray) -> np.ndarray:
        packed = np.packbits(pixels[: 8 * rows, : 8 * columns], axis=1)
        return packed.reshape(rows, 8, columns).max(axis=1) > 0

    return int(np.count_nonzero(blocks_with(truth) & blocks_with(valid & ~truth)))
