"""The images of a comparison, each with its name and its truth, one at a time."""

import io
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.images.folders import list_images
from fuzzyrepro.images.read import from_the_start
from fuzzyrepro.images.truth import TruthFolder


@dataclass(frozen=True)
class Job:
    """An image and its truth: each a path, an array, or the error met in looking for it."""

    name: Any
    image: Any
    truth: Any = None
    output: Path | None = None  # the binaries are written to OUTPUT.METHOD.png


def jobs(images: Any, truths: Any = None) -> Iterator[Job]:
    """Pair every form that `compare` takes as `images` with every form of `truths`."""
    if is_path(truths):
        truths = Path(truths)
        truths.stat()  # a misspelt folder is a mistake in the call, not a fault of each image
        truths = TruthFolder(truths) if truths.is_dir() else truths
    named = _named(images, truths if isinstance(truths, TruthFolder) else None)
    if hasattr(truths, "read"):  # threads cannot share one open file
        content = from_the_start(truths).read()
        return (Job(name, image, io.BytesIO(content)) for name, image in named)
    if truths is None or isinstance(truths, TruthFolder | Mapping) or _is_one(truths):
        return (Job(name, image, _truth_of(name, image, truths)) for name, image in named)
    if isinstance(truths, Sized) and (isinstance(images, Sized) or _is_one(images)):
        named = list(named)
        if len(named) != len(truths):
            raise ValueError(f"there are {len(named)} images but {len(truths)} truths")
    return _in_step(named, iter(truths))


def is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike)


def _is_one(source: Any) -> bool:
    """Whether this is one image or folder, and not a collection of them."""
    if isinstance(source, list | tuple):  # an image written out as rows of numbers
        row = source[0] if source else None
        return isinstance(row, list | tuple) and bool(row) and np.isscalar(row[-1])
    if is_path(source) or hasattr(source, "read") or not isinstance(source, Iterable):
        return True
    return getattr(source, "ndim", 0) >= 2


def _named(images: Any, truths: TruthFolder | None) -> Iterable[tuple[Any, Any]]:
    if isinstance(images, Mapping):
        yield from ((name, _as_path(image)) for name, image in images.items())
        return
    alone = _is_one(images)
    for position, image in enumerate([images] if alone else images):
        if not is_path(image):
            yield position, image
        elif not os.path.isdir(image):  # noqa: PTH112 (Path.is_dir raises on an over-long name)
            yield os.fspath(image), Path(image)
        else:
            try:
                paths = list_images(Path(image))
            except (ValueError, OSError) as error:
                if alone:
                    raise
                paths = []
                yield os.fspath(image), error
            yield from ((str(p), p) for p in paths if not (truths and truths.holds_as_truth(p)))


def _as_path(source: Any) -> Any:
    return Path(source) if is_path(source) else source


def _truth_of(name: Any, image: Any, truths: Any) -> Any:
    path = image if isinstance(image, Path) else Path(str(name))
    if isinstance(truths, TruthFolder):
        try:
            return truths.find(path)
        except ValueError as error:
            return error
    if isinstance(truths, Mapping):
        found = (truths[key] for key in (name, path, path.name, path.stem) if key in truths)
        return _as_path(next(found, ValueError(f"truths has no key {name!r}")))
    return truths


def _in_step(named: Iterable[tuple[Any, Any]], truths: Iterator[Any]) -> Iterator[Job]:
    for name, image in named:
        yield Job(name, image, _as_path(next(truths, ValueError("no truth is left for it"))))
    if next(truths, None) is not None:
        warnings.warn("there are more truths than images: check their pairing", stacklevel=2)
