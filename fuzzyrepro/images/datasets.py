"""Named images: third-party files, scikit-image's samples, and synthetic scenes."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from importlib.resources import files
from pathlib import Path

import numpy as np

from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.core.errors import unknown
from fuzzyrepro.images import download
from fuzzyrepro.images.folders import list_images
from fuzzyrepro.images.read import open_pages, read_image
from fuzzyrepro.images.sample import Sample, pixel_hash
from fuzzyrepro.images.scenes import RECIPES, scene
from fuzzyrepro.images.truth import TruthFolder, object_of

__all__ = ["Sample", "collection", "from_folder", "load", "names", "sample"]

# In scikit-image's wheel, with their objects' polarity.
_BUNDLED = {
    "astronaut": "dark",
    "brick": "bright",
    "camera": "dark",
    "cell": "bright",
    "chelsea": "dark",
    "coins": "bright",
    "moon": "dark",
    "page": "dark",
    "text": "dark",
}
_SUBSTITUTES = {
    "lincoln": "skimage/astronaut",
    "jet": "synthetic/bar",
    "tank": "skimage/moon",
    "house": "skimage/camera",
    "blocks": "synthetic/multimodal",
    "fingerprint": "synthetic/ridges",
    "signature": "synthetic/strokes",
    "lighthouse": "skimage/camera",
    "child": "skimage/chelsea",
    "coins": "skimage/coins",
    "rice": "synthetic/shaded",
    "cameraman": "skimage/camera",
    "blood1": "skimage/cell",
    "trees": "skimage/text",
    "forest": "skimage/brick",
    "potatoes": "synthetic/blobs",
}
# The sets with a truth, and the scenes that take their place when they are missing.
SETS = {
    "hdibco2016": "strokes",
    "dibco2009": "ridges",
    "nih3t3": "shaded",
    "wbc": "disc",
    "emps": "blobs",
}

USED: dict[str, dict[str, str]] = {}  # every sample handed out so far, for a report's record


def names() -> list[str]:
    """Every image's name. A synthetic one also takes a seed, as in "synthetic/disc/7"."""
    registered = [entry.name for entry in download.registry() if entry.role == "image"]
    bundled = [f"skimage/{name}" for name in _BUNDLED]
    return bundled + [f"synthetic/{name}" for name in RECIPES] + registered


def load(name: str) -> np.ndarray:
    """The named image itself, downloaded on first use; FileNotFoundError if it cannot be had.

    >>> load("skimage/page").shape
    (191, 384)
    """
    return _exactly(name).image


def sample(name: str) -> Sample:
    """The named image with its polarity, truth and kind; a labelled substitute if it is missing.

    >>> sample("synthetic/disc")
    <Sample synthetic/disc/0 (stand-in), 256×256>
    """
    try:
        return noted(_exactly(name))
    except download.Unavailable:
        return noted(_substitute(name))


def collection(name: str) -> list[Sample]:
    """A set with ground truth: "hdibco2016", "dibco2009", "nih3t3", "wbc" or "emps".

    If any of its files is missing, five labelled synthetic scenes take the whole set's place.
    """
    if name not in SETS:
        raise unknown("set", name, SETS)
    try:
        found = [_exactly(member) for member in names() if member.startswith(f"{name}/")]
    except download.Unavailable:
        found = [replace(scene(SETS[name], 100 + i), substitutes=name) for i in range(5)]
    return [noted(each) for each in found]


def from_folder(
    folder: str | os.PathLike[str],
    truths: str | os.PathLike[str] | None = None,
    *,
    foreground: str = "bright",
) -> Iterator[Sample]:
    """Your own images, a page at a time, paired with their truths as `compare` pairs them.

    What cannot be read or paired is passed over here; `compare` gives it a row with the cause.
    """
    check_polarity("foreground", foreground)
    Path(folder).stat()  # a misspelt folder is a mistake, not an unreadable image
    return _pages_in(Path(folder), TruthFolder(Path(truths)) if truths else None, foreground)


def _pages_in(folder: Path, known: TruthFolder | None, foreground: str) -> Iterator[Sample]:
    for path in list_images(folder) if folder.is_dir() else [folder]:
        if known and known.holds_as_truth(path):
            continue
        with suppress(ValueError, OSError), open_pages(path) as pages:
            for number, page in enumerate(pages):
                image, truth = page(), None
                with suppress(ValueError, OSError):
                    if (
                        known
                        and (marks := read_image(known.find(path), number)).shape == image.shape
                    ):
                        truth = object_of(marks, foreground, None)
                name = str(path.relative_to(folder) if folder.is_dir() else path.name)
                name += f", page {number}" if len(pages) > 1 else ""
                yield noted(Sample(name, image, foreground, truth, "your own"))


def noted(found: Sample) -> Sample:
    """Add a sample to `USED`."""
    USED[found.label] = {"name": found.name, "kind": found.kind, "sha256": pixel_hash(found.image)}
    if found.substitutes:
        USED[found.label]["substitutes"] = found.substitutes
    return found


def in_32_levels(found: Sample) -> Sample:
    """A square picture in the form of Pal and Ghosh's: 64×64, and spanning levels 0 to 31."""
    every = len(found.image) // 64
    truth = None if found.truth is None else found.truth[::every, ::every]
    image = found.image[::every, ::every]
    image = np.rint((image - image.min()) / np.ptp(image) * 31).astype(np.uint8)
    return replace(found, name=f"{found.name} in 32 levels", image=image, truth=truth)


def _exactly(name: str) -> Sample:
    entries = {entry.role: entry for entry in download.registry() if entry.name == name}
    if entries:
        return _registered(entries)
    family, _, rest = str(name).partition("/")
    recipe, _, seed = rest.partition("/")
    if family == "synthetic" and recipe in RECIPES and (seed or "0").isdecimal():
        return scene(recipe, int(seed or 0))
    if (short := str(name).removeprefix("skimage/")) in _BUNDLED:
        with (files("skimage.data") / f"{short}.png").open("rb") as file:
            return Sample(f"skimage/{short}", read_image(file), _BUNDLED[short])  # type: ignore[arg-type]
    raise unknown("image", name, names())


def _registered(entries: dict[str, download.Entry]) -> Sample:
    entry, read = entries["image"], partial(read_image, page=0)
    truth = None
    if "truth" in entries:
        marks = entries["truth"]
        truth = object_of(read(download.fetch(marks)), marks.object, None)
    return Sample(entry.name, read(download.fetch(entry)), entry.object, truth, entry.kind)


def _substitute(name: str) -> Sample:
    found = _exactly(_SUBSTITUTES.get(name) or f"synthetic/{SETS[name.partition('/')[0]]}")
    return replace(in_32_levels(found) if name in ("lincoln", "jet") else found, substitutes=name)
