"""What `multilevel` returns."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.levels import Levels


@dataclass(frozen=True, eq=False, repr=False)
class Classes:
    """Several thresholds, and the class of each pixel. In a notebook it shows itself as a picture.

    Attributes
    ----------
    thresholds : ndarray
        In the image's units, ascending; one fewer than the classes.
    labels : ndarray of uint8
        For each pixel, the number of thresholds below its value, so 0 is the darkest class. Pixels
        that were left out, by a mask or as NaN, are 0 too.
    image : ndarray
        What was thresholded: the input itself, or its filtered form.
    method : str
        The method's name.
    parameters : dict
        Enough to repeat the call, as ``fr.multilevel(image, method, **parameters)``.
    notes : tuple of str
        Anything that a reader should know, such as that the data were binned.
    """

    thresholds: np.ndarray
    labels: np.ndarray
    image: np.ndarray
    method: str
    parameters: dict[str, Any]
    notes: tuple[str, ...]
    # The rest is for the kit's own figures, and may change between releases.
    histogram: Levels
    grades: np.ndarray | None  # of each level (columns) in each class (rows)
    _codes: np.ndarray | None  # each pixel's level: a copy, as the caller may change the image

    @cached_property
    def membership(self) -> np.ndarray | None:
        """Each pixel's grade in each class, with the classes on the first axis; or None."""
        if self.grades is None:
            return None
        return np.stack([self.histogram.place(row[self._codes], 0) for row in self.grades])

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the labels 0, 1, 2, … as a PNG or TIFF file, and return its path."""
        from fuzzyrepro.core.saving import write_labels  # on saving only: it loads the encoders

        return write_labels(Path(path), self.labels)

    def __repr__(self) -> str:
        count, thresholds = len(self.thresholds) + 1, ", ".join(map(str, self.thresholds.tolist()))
        notes = "".join(f"; {note}" for note in self.notes)
        return f"<{count} classes by {self.method}: thresholds {thresholds}{notes}>"

    def _repr_png_(self) -> bytes:
        from fuzzyrepro.views.classes import classes_png  # on display only: it loads matplotlib

        return classes_png(self)
