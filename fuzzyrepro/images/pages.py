"""A job's image and its truth, page by page, whether they are files or arrays."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core import polarity
from fuzzyrepro.core.checks import as_array, as_plane, check_polarity, is_simpleitk
from fuzzyrepro.core.saving import Resolution
from fuzzyrepro.images.decoders import Stack
from fuzzyrepro.images.jobs import Job
from fuzzyrepro.images.picture import Picture
from fuzzyrepro.images.read import Channel, ImageFile, checked_channel, open_image
from fuzzyrepro.images.truth import TruthRule

Noted = tuple[np.ndarray, tuple[str, ...]]
Reader = Callable[[], tuple]  # it gives a page's grey, its notes, and what a file adds to a Page


@dataclass(frozen=True)
class Intake:
    """How images and their truths are read. Without a `foreground`, a sample has its own."""

    foreground: str | None = None
    channel: Channel = None
    truth_rule: TruthRule = field(default_factory=TruthRule)
    folder: Path = field(default_factory=Path.cwd)  # where paths start: a worker may be elsewhere

    def __post_init__(self) -> None:
        if self.foreground is not None:
            check_polarity("foreground", self.foreground, auto=True)
        object.__setattr__(self, "channel", checked_channel(self.channel))


@dataclass(frozen=True)
class Page:
    """One plane of a job. Its image or its truth is an error, if that could not be read."""

    number: int
    count: int  # of the job's pages
    image: Any
    side: str | None = None  # "bright" or "dark"; None if nobody has said which
    truth: Any = None  # True on the objects, and masked where it is void
    notes: tuple[str, ...] = ()  # from reading the two
    resolution: Resolution | None = None
    is_map: bool = False  # whether its file says where on Earth it lies


def pages_of(job: Job, intake: Intake) -> Iterator[Page]:
    """Read a job, one page at a time. "auto" gives all pages of a channel the same side."""
    foreground = intake.foreground or (job.sample.foreground if job.sample else None)
    with ExitStack() as stack:
        try:
            images, channels = stack.enter_context(_image_pages(job.image, intake))
        except Exception as error:
            yield Page(0, 1, error)
            return
        truths = _truths(job.truth, intake, len(images), stack)
        of_channel = cache(partial(_polarity, images, channels))
        for number, (read, truth) in enumerate(zip(images, truths, strict=True)):
            try:
                image, notes, *of_file = read()
                side = foreground
                if foreground == "auto":
                    alone = len(images) == 1  # and so it need not be read again
                    found = polarity.of_image(image) if alone else of_channel(channels[number])
                    side, notes = found.side, notes if found.sure else (*notes, found.note)
            except Exception as error:
                yield Page(number, len(images), error)
                continue
            if callable(truth):
                truth, more = _fitting(truth, image, foreground or "bright")
                notes += more
            yield Page(number, len(images), image, side, truth, notes, *of_file)


def polarity_of(source: Any, intake: Intake) -> polarity.Polarity:
    """What "auto" makes of an image, or of the intake's channel of a stack."""
    with _image_pages(source, intake) as (images, channels):
        return _polarity(images, channels, 0)


def truth_of(source: Any, intake: Intake, page: Page) -> Noted:
    """The truth of one page, for a caller that jumps about in a stack. It raises any error."""
    with ExitStack() as stack:
        truth, notes = _truths(source, intake, page.count, stack)[page.number], tuple[str, ...]()
        if callable(truth):
            truth, notes = _fitting(truth, page.image, intake.foreground or "bright")
    if isinstance(truth, Exception):
        raise truth
    return truth, notes


def _polarity(images: list[Reader], channels: list[int], channel: int) -> polarity.Polarity:
    own = [read for read, its in zip(images, channels, strict=True) if its == channel]
    return polarity.of_pages(lambda number: own[number]()[0], len(own))


def _truths(source: Any, intake: Intake, count: int, stack: ExitStack) -> Sequence[Any]:
    """For each page, the function that reads its truth, an error, or None."""
    if source is None:
        return [None] * count
    try:
        pages = stack.enter_context(_truth_pages(source, intake.folder, intake.truth_rule))
        if len(pages) != count:
            advice = "; if they are channels, set channel" if count % len(pages) == 0 else ""
            raise ValueError(
                f"the image has {count} page(s) but its truth has {len(pages)}{advice}"
            )
    except Exception as error:
        return [error] * count
    return pages


def _fitting(
    read: Callable[..., Noted], image: Any, foreground: str
) -> tuple[Any, tuple[str, ...]]:
    """A page's truth and its notes; or the error, if it cannot be read or has another shape."""
    try:
        truth, notes = read(foreground)
        shape = as_plane(np.asarray(image)).shape
        if as_plane(truth).shape != shape:
            raise ValueError(f"the image has shape {shape}, but its truth has {truth.shape}")
    except Exception as error:
        return error, ()
    return truth, notes


@contextmanager
def _image_pages(source: Any, intake: Intake) -> Iterator[tuple[list[Reader], list[int]]]:
    """For each page, its reader and its channel's number."""
    channel = intake.channel

    def read(file: ImageFile, page: int) -> tuple:
        grey = file.read(page)
        return grey.image, grey.notes, grey.resolution, grey.is_map

    if _is_file(source):
        with open_image(_placed(source, intake.folder), channel) as file:
            yield [partial(read, file, page) for page in range(len(file))], _channels(file)
    elif channel is None:
        planes = _planes(source)
        yield [partial(_grey, plane) for plane in planes], [0] * len(planes)
    else:
        array = as_array(source.convert("RGBA") if hasattr(source, "convert") else source)
        if array.ndim != 2 and not (array.ndim == 3 and array.shape[-1] <= 4):
            raise ValueError(f"channel needs an array with its colours last, not {array.shape}")
        masked = np.atleast_3d(np.ma.getmaskarray(array)).any(axis=2)
        stack = Stack([partial(Picture.of, np.asarray(array), no_data=masked)])
        yield [partial(read, ImageFile("the array", "array", stack, channel, None), 0)], [0]


def _channels(file: ImageFile) -> list[int]:
    axes = file.stack.axes
    if "channel" not in axes:
        return [0] * len(file)
    return np.indices(tuple(axes.values()))[list(axes).index("channel")].ravel().tolist()


@contextmanager
def _truth_pages(
    source: Any, folder: Path, rule: TruthRule
) -> Iterator[list[Callable[..., Noted]]]:
    """For each page, a function from the image's `foreground` to the objects and the notes."""

    def read(file: ImageFile, page: int, foreground: str) -> Noted:
        return rule.apply(file.picture(page), foreground)

    if _is_file(source):
        with open_image(_placed(source, folder)) as file:
            yield [partial(read, file, page) for page in range(len(file))]
    else:
        yield [partial(_objects, plane, rule) for plane in _planes(source)]


def _is_file(source: Any) -> bool:
    if isinstance(source, Exception):  # it was met in looking for the file
        raise source
    return isinstance(source, Path) or hasattr(source, "read")


def _placed(source: Any, folder: Path) -> Any:
    return folder / source if isinstance(source, Path) else source


def _planes(source: Any) -> list[Callable[[], Any]]:
    """Functions, so that a lazy stack is computed a plane at a time."""
    if is_simpleitk(source):
        source = as_array(source)
    if getattr(source, "ndim", 0) != 3 or not len(source) or source.shape[-1] in (3, 4):
        return [lambda: source]
    if source.shape[-1] == 1:
        return [lambda: source[..., 0]]
    if source.shape[-1] == 2:
        raise ValueError(f"shape {source.shape} looks like grey and alpha: call fr.to_grey first")
    return [partial(source.__getitem__, index) for index in range(len(source))]


def _grey(plane: Callable[[], Any]) -> Noted:
    image = plane()
    # The methods refuse a Pillow picture with a palette, so they must see that it is one.
    return image if getattr(image, "mode", None) in ("P", "PA") else as_array(image), ()


def _objects(plane: Callable[[], Any], rule: TruthRule, foreground: str) -> Noted:
    """An array is non-zero on its objects, whatever the image's are, unless the rule says more."""
    truth = as_array(plane())
    if rule == TruthRule():
        return truth, ()
    levels = np.asarray(truth, np.uint8 if truth.dtype == bool else None)
    marks = Picture.of(np.where(np.ma.getmaskarray(truth), 0, levels).astype(levels.dtype))
    objects, notes = rule.apply(marks, "bright")
    return np.ma.array(objects, mask=np.ma.getmask(truth)), notes
