"""Ground truths: which file belongs to an image, and which of its pixels are the object."""

import re
import unicodedata
from collections import defaultdict
from pathlib import Path

import numpy as np

from fuzzyrepro.images.folders import list_images

_MARK = re.compile(r"[-_. ](gt|truth|mask|labels?)$")


def object_of(truth: np.ndarray, foreground: str, truth_foreground: str | None) -> np.ndarray:
    """A ground truth's levels as a boolean array, True on the object.

    Parameters
    ----------
    truth
        The levels, as `read_image` gives them.
    foreground
        Whether the objects in the image are "bright" or "dark". A truth in black and white (0/1,
        0/255 or 1-bit) is taken to look like its image, so dark objects are black in it. In a
        truth with labels 0..n, the object is whatever is not 0.
    truth_foreground
        States the truth's polarity instead: "dark" if its object is black, "bright" if it is not.

    Examples
    --------
    >>> object_of(np.array([[0, 255, 255]]), "dark", None).tolist()
    [[True, False, False]]
    """
    if truth.dtype.kind == "f" and not np.isfinite(truth).all():
        raise ValueError("the truth holds NaN or infinity")
    low, high = truth.min(), truth.max()
    if ((truth == low) | (truth == high)).all():
        white = truth > low if low < high else truth != 0
    elif _is_blurred_mask(truth):
        white = truth > 127
    elif truth.all():  # labels in false colour, say, which would be one object from edge to edge
        raise ValueError("the truth has three or more levels but no 0 or black for its background")
    else:
        white, foreground = truth != 0, "bright"
    return white if (truth_foreground or foreground) == "bright" else ~white


def _is_blurred_mask(truth: np.ndarray) -> bool:
    """Whether this is black and white with JPEG's noise or smoothed edges, and not labels."""
    if truth.dtype != np.uint8:
        return False
    light = truth >= 224
    middle = np.count_nonzero((truth >= 32) & ~light)
    return bool(np.count_nonzero(light) > middle and (light & (truth < 255)).any())


def looks_inverted(binary: np.ndarray, truth: np.ndarray) -> bool:
    """Whether a binary misses most of the object and most of the background too."""
    agree = binary == truth
    if np.count_nonzero(agree) > truth.size / 4:
        return False
    return all(np.count_nonzero(agree & part) <= part.sum() / 2 for part in (truth, ~truth))


class TruthFolder:
    """Pairs x.png with x, x_gt, x_truth, x_mask or x_label(s), in any format and letter case."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.paths = list_images(folder)
        self._by_stem: dict[str, list[Path]] = defaultdict(list)
        for path in self.paths:
            for stem in {folded(path.stem), _MARK.sub("", folded(path.stem))}:
                self._by_stem[stem].append(path)

    def holds_as_truth(self, path: Path) -> bool:
        """Whether a file is one of the truths, in a folder that also holds the images."""
        return bool(_MARK.search(folded(path.stem))) and path.parent.samefile(self.folder)

    def find(self, image: Path) -> Path:
        """The image's truth. Among several, a marked name wins, and then the same extension."""
        stem = folded(image.name if folded(image.name) in self._by_stem else image.stem)
        found = [path for path in self._by_stem.get(stem, []) if path.resolve() != image.resolve()]
        found = [path for path in found if folded(path.stem) != stem] or found
        found = [path for path in found if folded(path.suffix) == folded(image.suffix)] or found
        found = [path for path in found if path.name == image.name] or found
        if not found:
            raise ValueError(f"no truth named {image.stem} or {image.stem}_gt in {self.folder}")
        if len(found) > 1:
            raise ValueError(f"several truths fit: {', '.join(map(str, found))}")
        return found[0]


def folded(name: str) -> str:
    """A name as a file system that ignores letter case and the form of accents sees it."""
    return unicodedata.normalize("NFC", name).casefold()
