"""One job's work: every method on every page of an image, with faults turned into rows."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.batch.jobs import Job
from fuzzyrepro.batch.methods import LabelledMethod
from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.scores import score
from fuzzyrepro.core.threads import single_threaded
from fuzzyrepro.images.decoders import Page
from fuzzyrepro.images.read import open_pages
from fuzzyrepro.images.truth import looks_inverted, object_of

# Keys: image, page, method; then, where they exist, threshold, foreground_share, the scores,
# output, error, notes (the method's) and inverted (whether the truth looks inverted).
Row = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    """What is done to every image."""

    methods: list[LabelledMethod]
    foreground: str
    truth_foreground: str | None
    folder: Path  # where relative paths start: a worker may stand elsewhere


def rows_of(
    job: Job, plan: Plan, alone: bool = False, stop: threading.Event | None = None
) -> list[Row]:
    """The job's rows. Only a job that is `alone` spreads its kernels over the cores."""
    rows: list[Row] = []
    with ExitStack() as stack:
        if not alone:
            stack.enter_context(single_threaded())
        try:
            pages = stack.enter_context(_opened(job.image, plan.folder))
        except Exception as error:
            return failed(job, plan, error)
        truths = _truth_pages(job, plan, len(pages), stack)
        for number, (page, truth) in enumerate(zip(pages, truths, strict=True)):
            for row in _page_rows(job, plan, page, truth, number, len(pages)):
                rows.append(row)
                if stop and stop.is_set():
                    return rows
    return rows


def failed(job: Job, plan: Plan, error: BaseException, page: int = 0) -> list[Row]:
    """A row for each method, with the error that kept them all from running."""
    shared = {"image": job.name, "page": page, "error": _message(error, job, plan)}
    return [shared | {"method": method.label} for method in plan.methods]


def _message(error: BaseException, job: Job, plan: Plan) -> str:
    text = one_line(error)
    for source in (job.image, job.truth):
        if isinstance(source, Path):
            text = text.replace(str(plan.folder / source), str(source))
    return text


def _is_file(source: Any) -> bool:
    return isinstance(source, Path) or hasattr(source, "read")


@contextmanager
def _opened(source: Any, folder: Path) -> Iterator[Sequence[Page]]:
    if isinstance(source, Exception):
        raise source
    if _is_file(source):
        with open_pages(folder / source if isinstance(source, Path) else source) as pages:
            yield pages
    elif getattr(source, "ndim", 0) != 3 or not len(source) or source.shape[-1] in (3, 4):
        yield [lambda: source]
    elif source.shape[-1] == 1:
        yield [lambda: source[..., 0]]
    elif source.shape[-1] == 2:
        raise ValueError(f"shape {source.shape} looks like grey and alpha: call fr.to_grey first")
    else:
        yield [partial(source.__getitem__, index) for index in range(len(source))]


def _truth_pages(job: Job, plan: Plan, count: int, stack: ExitStack) -> Sequence[Any]:
    """For each page, the function that reads its truth, an error, or None."""
    if job.truth is None:
        return [None] * count
    try:
        pages = stack.enter_context(_opened(job.truth, plan.folder))
        if len(pages) != count:
            raise ValueError(f"the image has {count} page(s) but its truth has {len(pages)}")
    except Exception as error:
        return [error] * count
    return pages


def _truth(page: Any, job: Job, plan: Plan) -> Any:
    """A page's truth as a mask, or the error that stands in its place."""
    if not callable(page):
        return page
    try:
        if _is_file(job.truth) or plan.truth_foreground:
            return object_of(np.asarray(page()), plan.foreground, plan.truth_foreground)
        return page()
    except Exception as error:
        return error


def _page_rows(
    job: Job, plan: Plan, page: Page, truth_page: Any, number: int, count: int
) -> Iterator[Row]:
    try:
        image = page()
    except Exception as error:
        yield from failed(job, plan, error, number)
        return
    truth = _truth(truth_page, job, plan)
    ending = f".p{number:0{len(str(count - 1))}}.png" if count > 1 else ".png"
    for method in plan.methods:
        row = {"image": job.name, "page": number, "method": method.label}
        try:
            binary, row["threshold"], row["notes"] = method.run(image, plan.foreground)
            row["foreground_share"] = int(np.count_nonzero(binary)) / binary.size
            if job.output:
                from fuzzyrepro.core.saving import write_binary

                output = f"{job.output}.{method.label}{ending}"
                write_binary(plan.folder / output, binary)
                row["output"] = output
            if isinstance(truth, Exception):
                row["error"] = _message(truth, job, plan)
            elif truth is not None:
                row |= score(binary, truth)
                row["inverted"] = looks_inverted(binary, np.asarray(truth, bool))
        except Exception as error:
            row["error"] = _message(error, job, plan)
        yield row
