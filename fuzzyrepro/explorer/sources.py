"""Where an image or a truth comes from, and how a program would get the same one."""

import io
import json
import math
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.checks import as_array, as_plane, checked_image
from fuzzyrepro.core.levels import display_range
from fuzzyrepro.core.writing import user_path, write_whole
from fuzzyrepro.images import datasets
from fuzzyrepro.images.pages import Intake, Page, truth_of
from fuzzyrepro.images.read import count_pages, read_page
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.truth import TruthRule

UPLOADS = "fuzzyrepro-uploads"
SATURATED = 0.001  # the share of pixels at either end that the automatic contrast gives up

File = Path | io.BytesIO


@dataclass(frozen=True, eq=False)
class Source:
    """An image before any damage: one page of a file, of an array, or of a named image."""

    image: np.ndarray
    title: str
    origin: File | np.ndarray  # of all its pages
    name: str | None = None  # of a named image
    loader: str | None = None  # the expression that gives a named image
    foreground: str = "bright"
    truth: "Truth | None" = None
    axes: Mapping[str, int] = field(default_factory=dict)  # of a stack, besides its channels
    page: int = 0
    channels: tuple[int | str | None, ...] = ()  # None stands for the luma of a colour picture
    channel: int | str | None = None
    notes: tuple[str, ...] = ()

    @property
    def pages(self) -> int:
        return math.prod(self.axes.values())

    @property
    def place(self) -> dict[str, int]:
        """The page's position along each axis, from 0."""
        numbers = np.unravel_index(self.page, tuple(self.axes.values())) if self.axes else ()
        return dict(zip(self.axes, map(int, numbers), strict=True))

    @property
    def label(self) -> str:
        place = self.place | ({} if self.channel is None else {"channel": self.channel})
        return ", ".join([self.title, *(f"{axis} {at}" for axis, at in place.items())])

    def at(self, **changes: Any) -> "Source":
        """The page at another position, such as slice=3, or of another channel."""
        channel, page = changes.pop("channel", self.channel), self.page
        if changes:
            place = tuple((self.place | changes).values())
            page = int(np.ravel_multi_index(place, tuple(self.axes.values())))
        if isinstance(self.origin, np.ndarray):
            return replace(self, image=self.origin[page], page=page)
        read = read_page(self.origin, page, channel)
        return replace(self, image=read.image, notes=read.notes, page=page, channel=channel)

    def continues(self, other: "Source") -> bool:
        """Whether both are pages of the same channel of one stack."""
        return self.origin is other.origin and self.channel == other.channel

    @property
    def expression(self) -> str | None:
        """Python for the image; None for an array, which only its owner has."""
        if isinstance(self.origin, np.ndarray):
            return self.loader
        page = self.page if self.pages > 1 else None
        return call("fr.read_image", as_typed(self.origin), page=page, channel=self.channel)

    @property
    def has_32_levels(self) -> bool:
        """Whether it is in the form of Pal and Ghosh's pictures."""
        return self.name in ("lincoln", "jet") or self.title.lower().endswith(".64")

    @cached_property
    def data_range(self) -> tuple[float, float]:
        """The values of black and of white, which give the damage its scale."""
        if self.image.dtype == np.uint8:
            return 0, 31 if self.has_32_levels else 255
        return display_range(self.image)

    @cached_property
    def stretch(self) -> tuple[float, float]:
        """The automatic display contrast: the range of all but the darkest and brightest pixels."""
        every = math.ceil(math.sqrt(self.image.size / 1e6)) | 1  # a million pixels tell enough
        values = np.ma.masked_invalid(self.image[::every, ::every].astype(float)).compressed()
        if values.size:
            low, high = np.quantile(values, [SATURATED, 1 - SATURATED], method="nearest").tolist()
            if low < high:
                return low, high
        low, high = display_range(self.image)
        return (low, high) if low < high else (low - 1, high + 1)


@dataclass(frozen=True, eq=False)
class Truth:
    """A ground truth. It has a page for each of the image's, or else belongs to one `page`."""

    origin: File | np.ndarray
    label: str
    loader: str | None = None  # the expression that gives a named image's truth
    page: int = 0
    rule: TruthRule = field(default_factory=TruthRule)  # for a file

    @cached_property
    def pages(self) -> int:
        if isinstance(self.origin, np.ndarray):
            return len(self.origin) if self.origin.ndim == 3 else 1
        return count_pages(self.origin)

    def of(self, source: Source, foreground: str) -> tuple[np.ndarray | None, tuple[str, ...]]:
        """Its objects on the source's page, if it has them, and notes on how it was read."""
        if self.pages > 1:
            page = Page(source.page, source.pages, source.image)
        elif self.page == source.page:
            page = Page(0, 1, source.image)
        else:
            return None, (f"the truth ({self.label}) belongs to another page",)
        return truth_of(self.origin, Intake(foreground, truth_rule=self.rule), page)

    def expression(self, source: Source, foreground: str) -> str | None:
        """Python for the truth of that page; None for an array."""
        if isinstance(self.origin, np.ndarray):
            return self.loader
        rule = {f"truth_{name}": getattr(self.rule, name) for name in RULE_FIELDS}
        page = source.page if self.pages > 1 else None
        return call(
            "fr.read_truth", as_typed(self.origin), page=page, foreground=foreground, **rule
        )


RULE_FIELDS = "foreground", "threshold", "void"


def literal(value: Any) -> str:
    """A plain value as Python, with text in double quotes where that is safe."""
    plain = isinstance(value, str) and value.isprintable()
    return json.dumps(value, ensure_ascii=False) if plain else repr(value)


def call(function: str, /, *arguments: str, **keywords: Any) -> str:
    """A call as Python. The arguments are Python already; keywords that are None are left out."""
    named = [f"{name}={literal(value)}" for name, value in keywords.items() if value is not None]
    return f"{function}({', '.join([*arguments, *named])})"


def as_typed(file: File) -> str:
    """A path as Python: from the notebook's folder, unless it was given as one outside it."""
    if not isinstance(file, Path):
        return literal(file.name)
    here = Path.cwd()
    return literal((file.relative_to(here) if file.is_relative_to(here) else file).as_posix())


def given(image: Any) -> Source:
    """The argument of `explore`. Text names a file if there is one, and else a named image."""
    if isinstance(image, Sample):
        return _from_sample(image)
    if isinstance(image, os.PathLike) or (isinstance(image, str) and _means_file(image)):
        return from_file(user_path(image).absolute())
    if isinstance(image, str):
        return named(image)
    array = _own_copy(image)
    if array.ndim == 3:
        return Source(array[0], "your array", array, axes={"slice": len(array)})
    if array.ndim != 2:
        raise ValueError(f"the explorer needs a 2-D grey image or a stack, not shape {array.shape}")
    return Source(array, "your array", array)


def given_truth(truth: Any) -> Truth:
    if isinstance(truth, str | os.PathLike):
        path = user_path(truth).absolute()
        return Truth(path, path.name)
    return Truth(_own_copy(truth), "your array")


def named(name: str) -> Source:
    found = datasets.sample(name)
    # A substitute goes by its own name: the missing image may have been fetched by the next run.
    sample = call("fr.datasets.sample", literal(found.name))
    loader = call("fr.datasets.load", literal(found.name))
    if found.name.endswith(" in 32 levels"):  # these two have no name to load them by
        sample = call("fr.datasets.sample", literal(name))
        loader = f"{sample}.image"
    return replace(_from_sample(found, f"{sample}.truth"), name=name, loader=loader)


def from_file(file: File) -> Source:
    """The first page: of the first channel of a stack, or of the luma of a colour picture."""
    read = read_page(file)
    channels: tuple[Any, ...] = read.channels
    if "channel" in read.axes:
        read = read_page(file, channel=channels[0])
    elif channels:
        channels = (None, *channels)
    return Source(
        read.image,
        file.name,
        file,
        axes=read.axes,
        channels=channels,
        channel=channels[0] if channels else None,
        notes=read.notes,
    )


def kept(upload: io.BytesIO) -> File:
    """A copy on disk, for the program to read: a browser does not tell where a file lies.

    In a folder that cannot be written, it is the upload itself, which the program reads by name.
    """
    name = Path(re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", upload.name).strip(". ") or "upload")
    folder, content = Path(UPLOADS).absolute(), upload.getvalue()
    path, numbers = folder / name, count(2)
    try:
        folder.mkdir(exist_ok=True)
        while os.path.lexists(path):
            if path.is_file() and path.read_bytes() == content:
                return path
            path = folder / f"{name.stem}-{next(numbers)}{name.suffix}"
        write_whole(path, content)
    except OSError:
        return upload
    return path


def _own_copy(image: Any) -> np.ndarray:
    """A copy, so that the caller's later changes cannot spoil what is shown."""
    array = as_plane(as_array(image))
    checked_image(array, spatial=False)
    return array.copy()


def _means_file(text: str) -> bool:
    return user_path(text).is_file() or bool(Path(text).suffix)  # no name has a dot


def _from_sample(found: Sample, truth_loader: str | None = None) -> Source:
    truth = None if found.truth is None else Truth(found.truth, "the image's own", truth_loader)
    return replace(given(found.image), title=found.label, foreground=found.foreground, truth=truth)
