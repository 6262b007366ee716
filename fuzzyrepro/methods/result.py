"""What every method returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyrepro.methods.levels import Levels


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A threshold, the binary that follows from it, and the search that found it.

    Attributes
    ----------
    threshold
        A number in the image's units; an array shaped like the image for a local method.
    image
        What was thresholded: the input, or its filtered form. Empty if only `hist` was given.
    binary
        True on the foreground: `image > threshold` if it is bright, `<=` if it is dark.
    levels, criterion
        The curve that was searched; NaN where a level was no candidate. For a local method, the
        curve of its global threshold.
    optima
        The curve's local optima, best first.
    method, parameters
        Enough to repeat the call: `fr.threshold(image, method, **parameters)`.
    notes
        Sentences on anything that a reader should know, such as binning or a fallback.
    """

    threshold: Any
    image: np.ndarray
    binary: np.ndarray
    levels: np.ndarray
    criterion: np.ndarray
    optima: np.ndarray
    method: str
    parameters: dict[str, Any]
    notes: tuple[str, ...]
    _source: Levels
    _membership: Callable[[], np.ndarray] | None = field(default=None)

    @cached_property
    def membership(self) -> np.ndarray | None:
        """Each pixel's grade in the fuzzy foreground, or None if the method has no such set."""
        return self._membership() if self._membership and self.image.size else None

    def __repr__(self) -> str:
        shown = self.threshold
        if np.ndim(shown):
            shown = f"{shown.min()} to {shown.max()} (local)"
        share = f", foreground {self.binary.mean():.1%}" if self.binary.size else ""
        notes = "".join(f"; {note}" for note in self.notes)
        return f"<Result of {self.method}: threshold {shown}{share}{notes}>"

    def _repr_png_(self) -> bytes:
        from fuzzyrepro.views.sheets import result_png  # on display only: it loads matplotlib

        return result_png(self)
