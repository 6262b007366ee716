"""An image that knows where it came from."""

import hashlib
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """A named image.

    Attributes
    ----------
    name, image
        Its name, and its grey pixels.
    foreground
        Whether its objects are "bright" or "dark".
    truth
        True on the objects; None if that is not known.
    kind
        A paper's "original", a "namesake" (a standard image of that name), or a "stand-in".
    substitutes
        The missing image or set whose place it takes, if any.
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
