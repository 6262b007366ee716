"""The images of a comparison, each with its name and its truth, one at a time."""

import io
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.checks import is_simpleitk
from fuzzyrepro.core.writing import escaped, user_path
from fuzzyrepro.images.folders import expanded, is_side_file
from fuzzyrepro.images.pairing import TruthFolder, images_to_threshold
from fuzzyrepro.images.read import from_the_start
from fuzzyrepro.images.sample import Sample


@dataclass(frozen=True)
class Job:
    """An image and its truth: each a path, an array, or the error met in looking for it."""

    name: Any
    image: Any
    truth: Any = None
    output: Path | None = None  # the binaries are written to OUTPUT.METHOD.png
    sample: Sample | None = None  # if the image came as one


def jobs(
    images: Any,
    truths: Any = None,
    pattern: str | None = None,
    note: Callable[[str], None] = warnings.warn,
    out: Path | None = None,
) -> Iterator[Job]:
    """Pair every form that `compare` takes as `images` with every form of `truths`.

    `note` is told of the files that are passed over, and `out` is where the results will go.
    """
    paired = _paired(images, truths, pattern, lambda text: note(escaped(text)), out)
    return map(_opened_sample, map(_with_printable_name, paired))


def _with_printable_name(job: Job) -> Job:
    return replace(job, name=escaped(job.name)) if type(job.name) is str else job


def _opened_sample(job: Job) -> Job:
    """A sample brings its own truth, unless another was given."""
    if not isinstance(sample := job.image, Sample):
        return job
    truth = sample.truth if job.truth is None else job.truth
    return replace(job, image=sample.image, truth=truth, sample=sample)


def _paired(
    images: Any, truths: Any, pattern: str | None, note: Callable[[str], None], out: Path | None
) -> Iterator[Job]:
    if is_path(truths):
        truths = user_path(truths)
        truths.stat()  # a misspelt folder is a mistake in the call, not a fault of each image
        truths = TruthFolder(truths, pattern) if truths.is_dir() else truths
    if pattern is not None and not isinstance(truths, TruthFolder):
        raise ValueError("truth_pattern needs a folder of truths")
    named = _named(images, truths if isinstance(truths, TruthFolder) else None, note, out)
    if hasattr(truths, "read"):  # threads cannot share one open file
        content = from_the_start(truths).read()
        return (Job(name, image, io.BytesIO(content)) for name, image in named)
    if isinstance(truths, TruthFolder):
        return _from_folder(iter(named), truths)
    if truths is None or isinstance(truths, Mapping) or _is_one(truths):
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
    if is_path(source) or hasattr(source, "read") or is_simpleitk(source):
        return True
    return not isinstance(source, Iterable) or getattr(source, "ndim", 0) >= 2


def _named(
    images: Any, truths: TruthFolder | None, note: Callable[[str], None], out: Path | None
) -> Iterable[tuple[Any, Any]]:
    if isinstance(images, Mapping):
        yield from ((name, _as_path(image)) for name, image in images.items())
        return
    alone = _is_one(images)
    for position, image in enumerate([images] if alone else images):
        if not is_path(image):
            yield image.label if isinstance(image, Sample) else position, image
            continue
        for name in expanded(os.fspath(image)):
            path = Path(name)
            # Path.is_dir would raise on an over-long name.
            if not os.path.isdir(name) or path.suffix in (".zarr", ".n5"):  # noqa: PTH112
                # A wildcard, the shell's or ours, also matches the files that go with an image.
                is_truth = truths and truths.is_truth_of_another(path)
                if not (is_truth or is_side_file(path)):
                    yield name, path
                continue
            try:
                yield from ((str(p), p) for p in images_to_threshold(path, truths, note, out))
            except (ValueError, OSError) as error:
                if alone:
                    raise
                yield name, error


def _as_path(source: Any) -> Any:
    return user_path(source) if is_path(source) else source


def _file_of(name: Any, image: Any) -> Path:
    """The path by which an image's truth is looked up."""
    if isinstance(image, Sample) and name == image.label:
        return Path(image.name)
    return image if isinstance(image, Path) else Path(str(name))


def _from_folder(named: Iterator[tuple[Any, Any]], truths: TruthFolder) -> Iterator[Job]:
    listed = list(islice(named, 1))
    if listed and isinstance(listed[0][1], Path):  # paths are light, and arrays must stay lazy
        listed += named
    images = {os.path.realpath(image) for _, image in listed if isinstance(image, Path)}
    for name, image in chain(listed, named):
        try:
            yield Job(name, image, truths.find(_file_of(name, image), images))
        except ValueError as error:
            yield Job(name, image, error)


def _truth_of(name: Any, image: Any, truths: Any) -> Any:
    path = _file_of(name, image)
    if isinstance(truths, Mapping):
        found = (truths[key] for key in (name, path, path.name, path.stem) if key in truths)
        return _as_path(next(found, ValueError(f"truths has no key {name!r}")))
    return truths


def _in_step(named: Iterable[tuple[Any, Any]], truths: Iterator[Any]) -> Iterator[Job]:
    for name, image in named:
        yield Job(name, image, _as_path(next(truths, ValueError("no truth is left for it"))))
    if next(truths, None) is not None:
        warnings.warn("there are more truths than images: check their pairing", stacklevel=2)
