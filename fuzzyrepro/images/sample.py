"""An image that knows where it came from."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """An image with its name, its polarity and its truth, as `sample` and `collection` give it.

    Attributes
    ----------
    name : str
        Its name.
    image : numpy.ndarray
        Its grey pixels.
    foreground : str
        Whether its objects are "bright" or "dark".
    truth : numpy.ndarray of bool or None
        True on the objects; None if they are not known.
    kind : str
        A paper's "original", a "namesake" (a standard image of that name), a "stand-in" (any other
        image of the kit), or "your own".
    substitutes : str or None
        The missing image or set whose place it takes, if any.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> disc = fr.datasets.sample("synthetic/disc")
    >>> disc.label, disc.foreground, disc.truth.shape
    ('synthetic/disc/0 (stand-in)', 'bright', (256, 256))
    """

    name: str
    image: np.ndarray
    foreground: str
    truth: np.ndarray | None = None
    kind: str = "stand-in"
    substitutes: str | None = None

    @property
    def label(self) -> str:
        """The name and the kind, for a table or a caption."""
        note = f", substitute for {self.substitutes}" if self.substitutes else ""
        return f"{self.name} ({self.kind}{note})"

    def __repr__(self) -> str:
        return f"<Sample {self.label}, {'×'.join(map(str, self.image.shape))}>"


def pixel_hash(image: np.ndarray) -> str:
    """SHA-256 of the type, the shape and the pixels."""
    digest = hashlib.sha256(f"{image.dtype.str}{image.shape}".encode())
    digest.update(np.ascontiguousarray(image).data)
    return digest.hexdigest()
