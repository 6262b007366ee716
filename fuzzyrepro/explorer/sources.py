"""Where an image or a truth comes from, and how a program would get the same image."""

import io
import json
import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.checks import checked_image
from fuzzyrepro.core.levels import display_range
from fuzzyrepro.images import datasets
from fuzzyrepro.images.read import count_pages, read_image
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.truth import object_of

UPLOADS = "fuzzyrepro-uploads"


@dataclass(frozen=True, eq=False)
class Truth:
    """A ground truth. A file's polarity follows the objects', by the rule of `object_of`."""

    marks: np.ndarray
    label: str
    from_file: bool = False

    def objects(self, foreground: str) -> np.ndarray:
        return object_of(self.marks, foreground, None) if self.from_file else self.marks != 0


@dataclass(frozen=True, eq=False)
class Source:
    """An image before any damage."""

    image: np.ndarray
    label: str
    name: str | None = None  # of a named image
    foreground: str | None = None
    truth: Truth | None = None
    loader: str | None = None  # the expression that gives a named image
    file: Path | io.BytesIO | None = None
    page: int = 0
    pages: int = 1

    @property
    def expression(self) -> str | None:
        """Python for the image; None for an array, which only its owner has."""
        if self.file is None:
            return self.loader
        path = str(self.file) if isinstance(self.file, Path) else self.file.name
        return f"fr.read_image({literal(path)}{f', page={self.page}' if self.pages > 1 else ''})"

    @cached_property
    def black_and_white(self) -> tuple[float, float]:
        """The levels to show as such. They outlast damage, so that lost contrast can be seen."""
        pixels = np.asarray(self.image)
        if pixels.dtype == np.uint8:
            return 0, 31 if pixels.max() < 32 else 255  # the .64 pictures have 32 levels
        return display_range(self.image)


def literal(value: Any) -> str:
    """A plain value as Python, with text in double quotes where that is safe."""
    plain = isinstance(value, str) and value.isprintable()
    return json.dumps(value, ensure_ascii=False) if plain else repr(value)


def given(image: Any) -> Source:
    """The argument of `explore`. Text names a file if there is one, and else a named image."""
    if isinstance(image, Sample):
        return replace(given(image.image), **_facts(image))
    if isinstance(image, os.PathLike) or (isinstance(image, str) and _means_file(image)):
        return from_file(Path(image).expanduser().absolute())
    if isinstance(image, str):
        return named(image)
    if (plain := checked_image(image, spatial=False)).ndim != 2:
        raise ValueError(f"the explorer needs a 2-D grey image, not one of shape {plain.shape}")
    masked = np.ma.is_masked(image)
    return Source(image.copy() if masked else np.array(image), "your array")


def given_truth(truth: Any) -> Truth:
    if isinstance(truth, str | os.PathLike):
        return truth_from_file(Path(truth).expanduser())
    return Truth(checked_image(truth, spatial=False).copy(), "your array")


def named(name: str) -> Source:
    found = datasets.sample(name)
    # A substitute goes by its own name: the missing image may have been fetched by the next run.
    loader = f"fr.datasets.load({literal(found.name)})"
    if found.name.endswith(" in 32 levels"):  # these two have no name to load them by
        loader = f"fr.datasets.sample({literal(name)}).image"
    return Source(found.image, name=name, loader=loader, **_facts(found))


def from_file(file: Path | io.BytesIO, page: int = 0) -> Source:
    pages = count_pages(file)
    label = f"{file.name}, page {page} of 0 to {pages - 1}" if pages > 1 else file.name
    return Source(read_image(file, page), label, file=file, page=page, pages=pages)


def truth_from_file(file: Path | io.BytesIO) -> Truth:
    if (pages := count_pages(file)) > 1:
        raise ValueError(f"{file.name}: a truth must have one page, and this has {pages}")
    return Truth(read_image(file), file.name, from_file=True)


def uploaded(name: str, content: bytes) -> io.BytesIO:
    file = io.BytesIO(content)
    file.name = name
    return file


def kept(upload: io.BytesIO) -> Path:
    """A copy on disk, for the program to read: a browser does not tell where a file lies."""
    name = Path(re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", upload.name).strip(". ") or "upload")
    folder, content = Path(UPLOADS).absolute(), upload.getvalue()
    folder.mkdir(exist_ok=True)
    path, numbers = folder / name, count(2)
    while os.path.lexists(path):
        if path.is_file() and path.read_bytes() == content:
            return path
        path = folder / f"{name.stem}-{next(numbers)}{name.suffix}"
    with path.open("xb") as file:
        file.write(content)
    return path


def _means_file(text: str) -> bool:
    return Path(text).expanduser().is_file() or bool(Path(text).suffix)  # no name has a dot


def _facts(found: Sample) -> dict[str, Any]:
    truth = None if found.truth is None else Truth(found.truth, "the image's own")
    return {"label": found.label, "foreground": found.foreground, "truth": truth}
