"""Several classes instead of two: our extension, and not a paper's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzyrepro.baselines import kapur, kittler, otsu
from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.errors import unknown
from fuzzyrepro.core.levels import Levels, prepare
from fuzzyrepro.core.parameters import Parameter, checked
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.search import local_minima
from fuzzyrepro.extensions.class_costs import COSTS, best_splits
from fuzzyrepro.fuzzy.membership import closeness
from fuzzyrepro.papers.dutta import method as dutta
from fuzzyrepro.papers.pal_ghosh import method as pal_ghosh

# Each method's form for two classes, and the parameters that carry over to more.
METHODS: dict[str, tuple[Callable[..., Result], tuple[str, ...]]] = {
    "otsu": (otsu, ()),
    "kapur": (kapur, ()),
    "kittler": (kittler, ()),
    "huang": (dutta.huang, ()),
    "dutta": (dutta.dutta, ("size",)),
    "ioac": (pal_ghosh.ioac, ("window",)),
    "compactness": (pal_ghosh.compactness, ("window", "outline")),
}
CLASSES = Parameter("number of classes", int, low=2, high=256, usual=(2, 8))


def multilevel(
    image: ArrayLike,
    method: str = "otsu",
    classes: int = 3,
    mask: ArrayLike | None = None,
    *,
    foreground: str = "bright",
    **parameters: Any,
) -> Classes:
    """Split an image into several classes of grey.

    This is our extension of the papers' methods. Where the criterion is a sum over the classes,
    dynamic programming finds its exact optimum. "ioac" and "compactness" take the deepest local
    minima of their curve, as Pal and Ghosh suggest. Two classes give the ordinary method's
    threshold. For more, an image of over 256 levels is binned, and the notes say so.

    Parameters
    ----------
    image : array_like
        A grey image of any real type. NaN, infinite and masked pixels are left out.
    method : {"otsu", "kapur", "kittler", "huang", "dutta", "ioac", "compactness"}, optional
        The criterion. The last four also give fuzzy memberships.
    classes : int, optional
        The number of classes, which is one more than the number of thresholds.
    mask : array_like of bool, optional
        True in the region of interest. Other pixels count for nothing.
    foreground : {"bright", "dark", "auto"}, optional
        Whose shape "ioac" and "compactness" measure. It changes no other method's answer.
    **parameters
        `size` for "dutta", `window` for "ioac" and "compactness", and `outline` for the latter.

    Returns
    -------
    Classes
        It has `thresholds`, ascending; `labels`, the number of thresholds below each pixel;
        `membership`, a plane for each class; `notes`; and `save(path)`, which writes the labels.

    Raises
    ------
    ValueError
        If the image has fewer levels than classes, or the curve has too few local minima.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> parts = fr.multilevel([[10, 12, 100, 104, 200, 210]], "huang", classes=3)
    >>> parts.thresholds.tolist(), parts.labels.tolist()
    ([12, 104], [[0, 0, 1, 1, 2, 2]])
    """
    classes = check_call(method, classes, parameters)
    spatial = method in ("dutta", "ioac", "compactness")
    levels = prepare(image, foreground, mask, spatial=spatial)
    notes: tuple[str, ...] = ()
    if method == "dutta":
        size = checked(dutta.PARAMETERS, size=parameters.get("size", 3))["size"]
        levels = dutta.smoothed(levels, size)
    if (occupied := np.count_nonzero(levels.counts)) < classes:
        how = " after filtering" if method == "dutta" else ""
        cause = f"{classes} classes need as many levels, but the image has {occupied}{how}"
        raise ValueError("; ".join([cause, *levels.grid.notes]))

    grades = None
    if classes == 2 or method not in COSTS:
        result = METHODS[method][0](image, foreground=foreground, mask=mask, **parameters)
        levels, notes = result.histogram, result.notes
        if method in COSTS:
            splits = np.searchsorted(levels.grid.values, [result.threshold])
        else:
            splits = _deepest_minima(result, classes)
            # A class is what is brighter than the cross-over below it, less what the next takes.
            grades = -np.diff(result.working.bright[splits], axis=0, prepend=1, append=0)
    elif (found := best_splits(method, levels.counts, classes)) is not None:
        splits = found
    else:
        splits = np.asarray(best_splits("otsu", levels.counts, classes))
        notes = ("the criterion is undefined at every split, so these are Otsu's thresholds",)

    class_of_level = np.searchsorted(splits, np.arange(len(levels.counts))).astype(np.uint8)
    if method in ("huang", "dutta"):
        grades = _closeness_to_means(levels, class_of_level)
    codes = levels.encode()
    if levels.valid is not None or codes.size < levels.image.size:
        notes = (*notes, "the pixels that were left out have label 0")
    return Classes(
        thresholds=levels.grid.values[splits],
        labels=levels.place(class_of_level[codes], 0),
        image=levels.image,
        method=method,
        parameters={"classes": classes} | levels.given | parameters,
        notes=tuple(dict.fromkeys(levels.notes + notes)),
        histogram=levels,
        grades=grades,
        _codes=None if grades is None else codes.copy(),
    )


def check_call(method: str, classes: int, parameters: dict[str, Any]) -> int:
    """The number of classes; ValueError if it, the method or a parameter's name is not allowed."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"several classes need one of {', '.join(METHODS)}, not {method!r}")
    allowed = [*METHODS[method][1], "foreground", "mask"]
    for name in parameters:
        if name not in allowed:
            raise unknown(f"multilevel {method} parameter", name, allowed)
    return int(CLASSES.checked("classes", classes))


def _deepest_minima(result: Result, classes: int) -> np.ndarray:
    minima = local_minima(result.criterion, interior=True)
    if len(minima) < classes - 1:
        raise ValueError(
            f"{classes} classes need {classes - 1} local minima, but the {result.method} curve has "
            f"{len(minima)}: try a window narrower than {result.parameters['window']:.4g}"
        )
    return np.sort(minima[: classes - 1])


def _closeness_to_means(levels: Levels, own: np.ndarray) -> np.ndarray:
    """Huang and Wang's membership μ of each level in its `own` class.

    The rest, 1 − μ, goes to the neighbouring class on that side of the mean (our reading). So the
    grades sum to 1, and two classes give the planes of the ordinary method.
    """
    g, last = np.arange(len(own)), int(own[-1])
    means = np.bincount(own, levels.counts * g) / np.bincount(own, levels.counts)
    upward = (own == 0) | ((g > means[own]) & (own < last))
    grades = np.zeros((last + 1, len(g)))
    grades[own, g] = closeness(g, means[own], len(g) - 1)
    grades[own + np.where(upward, 1, -1), g] = 1 - grades[own, g]
    return grades
