"""What every method returns."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.levels import Levels


def valid_plane(levels: Levels) -> np.ndarray:
    """True on the pixels that count, in the image's shape."""
    return levels.place(np.ones(levels.pixels.shape, bool), False)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A threshold, the binary image that follows from it, and the search that found it.

    Every method returns one; there is no need to make one yourself. In a notebook it shows itself
    as a picture.

    Attributes
    ----------
    threshold : number or ndarray
        The threshold, in the image's units. A local method has one for each pixel.
    image : ndarray
        What was thresholded: the input itself, not a copy, or its filtered form. It is empty if
        only a histogram was given.
    binary : ndarray of bool
        True on the objects: ``image > threshold`` if they are bright, and ``<=`` if they are dark.
    levels, criterion : ndarray
        The thresholds that were tried, and the method's score for each, which is NaN where a level
        was no candidate. For a local method, this is the curve of its global threshold.
    optima : ndarray
        The thresholds at which that curve has a local optimum, best first.
    method : str
        The method's name.
    parameters : dict
        Enough to repeat the call, as ``fr.threshold(image, method, **parameters)``.
    notes : tuple of str
        Anything that a reader should know, such as that the data were binned.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> result = fr.otsu([[10, 12, 11], [200, 13, 210]])
    >>> result.threshold, result.binary.tolist()
    (13, [[False, False, False], [True, False, True]])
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
    # The rest is for the kit's own figures, and may change between releases.
    histogram: Levels
    working: Any = None  # the method's intermediate values; each paper has a class for its own
    _membership: Callable[[], np.ndarray] | None = field(default=None)

    @cached_property
    def membership(self) -> np.ndarray | None:
        """Each pixel's grade in the fuzzy set of the objects, or None if the method has none.

        It is worked out when first asked for, and raises ValueError if `image` was changed before.
        """
        return self._membership() if self._membership and self.image.size else None

    @property
    def valid(self) -> np.ndarray:
        """True on the pixels that count: those inside the mask that are neither NaN nor masked."""
        return valid_plane(self.histogram)

    @property
    def foreground_share(self) -> float:
        """The share of the valid pixels that are objects, from 0 to 1."""
        levels = self.histogram
        pixels = levels.pixels.size if levels.valid is None else np.count_nonzero(levels.valid)
        return int(np.count_nonzero(self.binary)) / int(pixels)

    def with_threshold(self, threshold: Any) -> Result:
        """The same result under a threshold of your choice.

        Parameters
        ----------
        threshold : number or ndarray
            One threshold, or an array of the image's shape with one for each pixel.

        Returns
        -------
        Result
            It has a new `threshold` and `binary`, and no `membership`.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> fr.otsu([[10, 12, 200, 210]]).with_threshold(205).binary.tolist()
        [[False, False, False, True]]
        """
        given = np.asarray(threshold)
        fits = given.dtype.kind in "iuf" and given.shape in ((), self.image.shape)
        if not fits or np.isnan(given).all():
            raise ValueError(
                f"the threshold must be a number, or numbers in the image's shape "
                f"{self.image.shape}, not {threshold!r}"
            )
        threshold = given if given.ndim else given.item()
        binary = self.histogram.foreground(threshold)
        return replace(self, threshold=threshold, binary=binary, _membership=None)

    def save(self, path: str | os.PathLike[str], objects: str = "white") -> Path:
        """Write the binary as a black and white picture.

        The file records which colour its objects are, so it reads back as a ground truth with the
        same objects. An existing file is replaced, and only once the new one is whole.

        Parameters
        ----------
        path : str or path
            A name that ends in .png or .tif. A stack needs .tif.
        objects : {"white", "black"}
            The colour of the objects. Use "black" for ink on white paper.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> import tempfile
        >>> import fuzzyrepro as fr
        >>> result = fr.otsu([[10, 12, 200, 210]], foreground="dark")
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     fr.read_image(result.save(f"{folder}/page.png", objects="black")).tolist()
        [[0, 0, 255, 255]]
        """
        from fuzzyrepro.core.saving import write_binary  # it loads the codecs

        return write_binary(path, self.binary, objects)

    def __repr__(self) -> str:
        shown = self.threshold
        if np.ndim(shown):
            shown = f"{shown.min()} to {shown.max()} (local)"
        share = f", foreground {self.foreground_share:.1%}" if self.binary.size else ""
        notes = "".join(f"; {note}" for note in self.notes)
        return f"<Result of {self.method}: threshold {shown}{share}{notes}>"

    def _repr_png_(self) -> bytes:
        from fuzzyrepro.views.sheets import result_png  # on display only: it loads matplotlib

        return result_png(self)
