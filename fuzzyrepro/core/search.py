"""From a criterion's curve to a Result, in the same way for every method."""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from fuzzyrepro.core.checksum import checksum
from fuzzyrepro.core.criteria import between_class_variance
from fuzzyrepro.core.errors import Fallback
from fuzzyrepro.core.levels import Levels
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.threads import started

_TIE = 1e-13  # values this close, relatively, differ by rounding alone


def local_minima(curve: np.ndarray, interior: bool = False) -> np.ndarray:
    """Where a curve has local minima, lowest first; flat ones and ties go to the lowest level."""
    places = np.flatnonzero(np.isfinite(curve))
    if not places.size:
        return places
    heights = curve[places]
    changes = np.append(True, abs(np.diff(heights)) > _TIE * abs(heights[1:]))
    places, heights = places[changes], heights[changes]
    beyond = [-np.inf if interior else np.inf]
    padded = np.concatenate([beyond, heights, beyond])
    lowest = (heights < padded[:-2]) & (heights < padded[2:])
    places, heights = places[lowest], heights[lowest]
    if places.size:
        heights = np.maximum(heights, heights.min() + _TIE * abs(heights.min()))
    return places[np.argsort(heights, kind="stable")]


def search(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    criterion: Callable[[np.ndarray], np.ndarray],
    *,
    minimise: bool = False,
    grades: Callable[[int], np.ndarray] | None = None,
    working: Any = None,
    notes: tuple[str, ...] = (),
) -> Result:
    """Threshold at the best split of `criterion(counts)`, which scores the split after each level.

    `grades(t)` is the bright set's membership per level, for a method that has one.
    """
    if len(levels.counts) == 1:
        return one_level(method, levels, parameters, working=working)
    # The criterion keeps one thread busy, so another can read the image for its checksum.
    image_sum = started(partial(checksum, levels.image), levels.image.size // 8) if grades else None
    with np.errstate(divide="ignore", invalid="ignore"):
        curve = criterion(levels.counts.astype(float))
    optima = local_minima(curve if minimise else -curve)
    if not optima.size:
        optima = local_minima(-between_class_variance(levels.counts.astype(float)))[:1]
        note = Fallback("the criterion is undefined at every split, so this is Otsu's threshold")
        notes = (*notes, note)
    membership = partial(plane, levels, grades(optima[0])) if grades else None
    return make_result(
        method,
        levels,
        parameters,
        curve,
        optima,
        membership=membership,
        image_sum=image_sum,
        working=working,
        notes=notes,
    )


def plane(levels: Levels, bright_grades: np.ndarray) -> np.ndarray:
    """The fuzzy foreground, from the bright set's grade at each level."""
    return levels.plane(bright_grades if levels.bright else 1 - bright_grades)


def make_result(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    curve: np.ndarray,
    optima: np.ndarray,
    *,
    surface: np.ndarray | None = None,
    membership: Callable[[], np.ndarray] | None = None,
    image_sum: Callable[[], object] | None = None,
    working: Any = None,
    notes: tuple[str, ...] = (),
) -> Result:
    """The Result for the first of `optima`, or for `surface`: a level for each pixel of the box."""
    values = levels.grid.values
    threshold = values[optima[0]].item()
    if surface is not None:
        threshold = levels.place(levels.decode(surface), threshold)
        del surface  # a byte a pixel, which the binary can now have
    if membership:
        before = image_sum() if image_sum else checksum(levels.image)
        membership = partial(_if_unchanged, levels.image, before, membership)
    return Result(
        threshold=threshold,
        image=levels.image,
        binary=levels.foreground(threshold),
        levels=values[: len(curve)],
        criterion=curve,
        optima=values[optima],
        method=method,
        parameters=levels.given | parameters,
        notes=levels.notes + notes,
        histogram=levels,
        working=working,
        _membership=membership,
    )


def _if_unchanged(
    image: np.ndarray, before: object, membership: Callable[[], np.ndarray]
) -> np.ndarray:
    """A plane is made only when asked for, from pixels that belong to the caller."""
    if checksum(image) != before:
        raise ValueError(
            "the image was changed after it was thresholded, so its membership is lost: read "
            "result.membership before changing the image, or threshold a copy"
        )
    return membership()


def one_level(
    method: str,
    levels: Levels,
    parameters: dict[str, Any],
    local: bool = False,
    working: Any = None,
) -> Result:
    """The Result when there is nothing to split: no foreground, and one warning."""
    values = levels.grid.values
    note = f"there is only one level ({values[0]}), so nothing is foreground"
    warnings.warn(note, stacklevel=_depth_of_caller())
    return Result(
        threshold=np.full(levels.image.shape, values[0]) if local else values[0].item(),
        image=levels.image,
        binary=np.zeros(levels.image.shape, bool),
        levels=values,
        criterion=np.array([np.nan]),
        optima=values,
        method=method,
        parameters=levels.given | parameters,
        notes=(note,),
        histogram=levels,
        working=working,
    )


def _depth_of_caller() -> int:
    """The stack level of the first frame outside the package, so that a warning points there."""
    depth, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("fuzzyrepro."):
        depth, frame = depth + 1, frame.f_back
    return depth
