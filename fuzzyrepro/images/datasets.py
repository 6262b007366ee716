"""Named images: third-party files, scikit-image's samples, and synthetic scenes."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np

from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.core.errors import one_line, unknown
from fuzzyrepro.images import download
from fuzzyrepro.images.folders import expanded
from fuzzyrepro.images.jobs import Job, jobs
from fuzzyrepro.images.pages import Intake, pages_of
from fuzzyrepro.images.read import read_page, read_picture
from fuzzyrepro.images.sample import Sample, pixel_hash
from fuzzyrepro.images.scenes import RECIPES, scene
from fuzzyrepro.images.truth import TruthRule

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
# These are in no default: one is too small for a test, and two are kept for blind confirmations.
_ALL_SETS = SETS | {"classic": "blobs", "wbc_holdout": "disc", "emps_holdout": "blobs"}

USED: dict[str, dict[str, str]] = {}  # every sample handed out so far, for a report's record


def names() -> list[str]:
    """List the names of the images that `load` and `sample` know.

    Returns
    -------
    list of str
        The names. A synthetic scene's also takes a seed, as in "synthetic/disc/7".

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.datasets.names()[:3]
    ['skimage/astronaut', 'skimage/brick', 'skimage/camera']
    """
    registered = [entry.name for entry in download.registry() if entry.role == "image"]
    bundled = [f"skimage/{name}" for name in _BUNDLED]
    return bundled + [f"synthetic/{name}" for name in RECIPES] + registered


def load(name: str) -> np.ndarray:
    """Load a named image, and download it first if need be.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    numpy.ndarray
        The grey image itself, and never a substitute.

    Raises
    ------
    FileNotFoundError
        If the image is not on this machine and cannot be downloaded. The message names the cause.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.datasets.load("skimage/page").shape
    (191, 384)
    """
    return _exactly(name).image


def sample(name: str) -> Sample:
    """Load a named image with its polarity, its truth and where it came from.

    Parameters
    ----------
    name : str
        One of `names`.

    Returns
    -------
    Sample
        The image or, if it cannot be had, a substitute whose label says so.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.datasets.sample("synthetic/disc")
    <Sample synthetic/disc/0 (stand-in), 256×256>
    """
    try:
        return noted(_exactly(name))
    except download.Unavailable as error:
        _explain_substitute(name, error.cause)
        return noted(_substitute(name))


def collection(name: str) -> list[Sample]:
    """Load a set of real images with their ground truths.

    Parameters
    ----------
    name : str
        "hdibco2016" or "dibco2009" (document pages), "nih3t3" (fluorescent nuclei), "wbc" (white
        blood cells), "emps" (particles), or "classic" (five pictures that papers often use).
        "wbc_holdout" and "emps_holdout" hold further cells and particles, for a blind test.

    Returns
    -------
    list of Sample
        The set. If any of its files cannot be had, five synthetic scenes take the place of the
        whole set, and their labels say so.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> cells = fr.datasets.collection("wbc")  # doctest: +SKIP
    >>> cells[0]  # doctest: +SKIP
    <Sample wbc/001 (stand-in), 120×120>
    """
    if name not in _ALL_SETS:
        raise unknown("set", name, _ALL_SETS)
    entries = [entry for entry in download.registry() if entry.name.startswith(f"{name}/")]
    if missing := download.gather(entries):
        _explain_substitute(name, next(iter(missing.values())))
        found = [replace(scene(_ALL_SETS[name], 100 + i), substitutes=name) for i in range(5)]
    else:
        found = [_exactly(entry.name) for entry in entries if entry.role == "image"]
    return [noted(each) for each in found]


def from_folder(
    folder: str | os.PathLike[str],
    truths: str | os.PathLike[str] | None = None,
    *,
    foreground: str = "bright",
    channel: str | int | None = None,
    truth_foreground: str | None = None,
    truth_threshold: float | None = None,
    truth_void: float | None = None,
    truth_pattern: str | None = None,
) -> Iterator[Sample]:
    """Read your own images a page at a time, paired with their truths as `compare` pairs them.

    A file that cannot be read is passed over, and an image whose truth cannot be found or read
    comes without one. A warning at the end lists both.

    Parameters
    ----------
    folder : str or path
        A folder of images, one image file, or a pattern such as ``"scans/*.png"``.
    truths : str or path, optional
        The folder of their ground truths, or one truth for all.
    foreground : {"bright", "dark", "auto"}
        The objects in the images. With "auto", each sample records the side that was chosen.
    channel : {"red", "green", "blue"}, int or str, optional
        The channel to read, as in `read_image`.
    truth_foreground : {"bright", "dark"}, optional
        States that the truths' objects are white, or black, as in `read_truth`.
    truth_threshold : float, optional
        States that the truths' objects are the levels above this one.
    truth_void : float, optional
        A label of the truths for pixels that count for nothing.
    truth_pattern : str, optional
        How the truths are named: ``"*_outline"`` if the truth of x.png is x_outline.png.

    Returns
    -------
    iterator of Sample
        One for each page, of the kind "your own".

    Examples
    --------
    >>> import tempfile
    >>> import fuzzyrepro as fr
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = fr.otsu(fr.datasets.load("skimage/page")).save(f"{folder}/page.png")
    ...     [(each, each.foreground) for each in fr.datasets.from_folder(folder, foreground="auto")]
    [(<Sample page.png (your own), 191×384>, 'dark')]
    """
    check_polarity("foreground", foreground, auto=True)
    intake = Intake(foreground, channel, TruthRule(truth_foreground, truth_threshold, truth_void))
    Path(expanded(os.fspath(folder))[0]).stat()  # a misspelt folder is no unreadable image
    doubts: list[str] = []
    return Folder(list(jobs(folder, truths or None, truth_pattern, doubts.append)), intake, doubts)


class Folder(Iterator[Sample]):
    """The samples of a user's files, read as they are asked for."""

    def __init__(self, work: list[Job], intake: Intake, doubts: list[str]) -> None:
        self.work, self.intake, self.doubts = work, intake, doubts
        self._rest = self._warning_at_the_end()

    def __next__(self) -> Sample:
        return next(self._rest)

    def _warning_at_the_end(self) -> Iterator[Sample]:
        doubts: list[str] = []
        yield from self.anew(doubts)
        if doubts:
            warnings.warn("\n".join(dict.fromkeys(doubts)), stacklevel=3)

    def anew(self, doubts: list[str]) -> Iterator[Sample]:
        """All the samples, from the first. What is in doubt about the files joins `doubts`."""
        doubts += self.doubts
        for job in self.work:
            for page in pages_of(job, self.intake):
                if isinstance(page.image, Exception):
                    doubts.append(one_line(page.image))
                    continue
                truth, notes = page.truth, page.notes
                if isinstance(page.truth, Exception):
                    truth, notes = None, (*notes, one_line(page.truth))
                doubts.extend(f"{job.name}: {note}" for note in notes)
                name = Path(job.name).name + (f", page {page.number}" if page.count > 1 else "")
                yield noted(Sample(name, page.image, str(page.side), truth, "your own"))


def _explain_substitute(name: str, cause: str) -> None:
    if not download.offline():  # whoever set that knows the cause
        warnings.warn(f"{name} is replaced by a substitute, because {cause}", stacklevel=3)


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
            return Sample(f"skimage/{short}", read_page(file).image, _BUNDLED[short])  # type: ignore[arg-type]
    raise unknown("image", name, names())


def _registered(entries: dict[str, download.Entry]) -> Sample:
    entry, truth = entries["image"], None
    if marks := entries.get("truth"):
        truth, _ = TruthRule(marks.object).apply(read_picture(download.fetch(marks)), marks.object)
    image = read_page(download.fetch(entry)).image
    return Sample(entry.name, image, entry.object, truth, entry.kind)


def _substitute(name: str) -> Sample:
    found = _exactly(_SUBSTITUTES.get(name) or f"synthetic/{_ALL_SETS[name.partition('/')[0]]}")
    return replace(in_32_levels(found) if name in ("lincoln", "jet") else found, substitutes=name)
