"""One job's work: every method on every page of an image, with faults turned into rows."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.batch.jobs import Job
from fuzzyrepro.batch.methods import LabelledMethod
from fuzzyrepro.batch.pages import Noted, image_pages, truth_pages
from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.levels import side_of
from fuzzyrepro.core.saving import write_binary, write_labels
from fuzzyrepro.core.scores import score
from fuzzyrepro.core.threads import single_threaded
from fuzzyrepro.extensions.multilevel import multilevel
from fuzzyrepro.images.read import Channel
from fuzzyrepro.images.truth import TruthRule, looks_inverted

# Keys: image, page, method; then, where they exist, the table's other columns, and
#   notes       the method's own
#   file_notes  from reading the page and its truth
#   inverted    whether the truth looks inverted
#   other_side  whether the page's objects look unlike the `foreground` that was set
Row = dict[str, Any]


@dataclass(frozen=True)
class Plan:
    """What is done to every image."""

    methods: list[LabelledMethod]
    foreground: str
    truth_rule: TruthRule
    channel: Channel = None
    classes: int | None = None  # with this, each method gives labels instead of a binary
    objects: str = "white"  # their colour in the binaries that are written
    folder: Path = field(default_factory=Path.cwd)  # where paths start: a worker may be elsewhere


def rows_of(
    job: Job, plan: Plan, alone: bool = False, stop: threading.Event | None = None
) -> list[Row]:
    """The job's rows. Only a job that is `alone` spreads its kernels over the cores."""
    rows: list[Row] = []
    with ExitStack() as stack:
        if not alone:
            stack.enter_context(single_threaded())
        try:
            pages = stack.enter_context(image_pages(job.image, plan.folder, plan.channel))
        except Exception as error:
            return failed(job, plan, error)
        truths = _truths(job, plan, len(pages), stack)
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


def _truths(job: Job, plan: Plan, count: int, stack: ExitStack) -> Sequence[Any]:
    """For each page, the function that reads its truth, an error, or None."""
    if job.truth is None:
        return [None] * count
    try:
        pages = stack.enter_context(truth_pages(job.truth, plan.folder, plan.truth_rule))
        if len(pages) != count:
            advice = "; if they are channels, set channel" * (count % len(pages) == 0)
            raise ValueError(
                f"the image has {count} page(s) but its truth has {len(pages)}{advice}"
            )
    except Exception as error:
        return [error] * count
    return pages


def _page_rows(
    job: Job, plan: Plan, page: Callable[[], Noted], truth: Any, number: int, count: int
) -> Iterator[Row]:
    try:
        image, notes = page()
        side = side_of(image) if plan.foreground == "auto" else plan.foreground
    except Exception as error:
        yield from failed(job, plan, error, number)
        return
    if callable(truth):
        try:
            truth, truth_notes = truth(plan.foreground)
            notes += truth_notes
        except Exception as error:
            truth = error
    ending = f".p{number:0{len(str(count - 1))}}.png" if count > 1 else ".png"
    for method in plan.methods:
        row = {"image": job.name, "page": number, "method": method.label, "file_notes": notes}
        kind = f"_{plan.classes}_classes" if plan.classes else ""
        output = f"{job.output}.{method.label}{kind}{ending}" if job.output else None
        try:
            if plan.classes:
                _split_into_classes(row, image, method, side, plan, output)
            else:
                binary = _split_in_two(row, image, method, side, plan, output)
                if isinstance(truth, Exception):
                    row["error"] = _message(truth, job, plan)
                elif truth is not None:
                    row |= score(binary, truth, _measured(image))
                    row["inverted"] = looks_inverted(binary, truth)
        except Exception as error:
            row["error"] = _message(error, job, plan)
        # Looking costs time, and a wrong side nearly always makes most of the page foreground.
        is_first = method is plan.methods[0] and "foreground" not in method.parameters
        if is_first and plan.foreground != "auto" and row.get("foreground_share", 0) > 0.5:
            with suppress(ValueError):
                row["other_side"] = side_of(image) != side
        yield row


def _split_in_two(
    row: Row, image: np.ndarray, method: LabelledMethod, side: str, plan: Plan, output: str | None
) -> np.ndarray:
    binary, row["threshold"], row["notes"], row["foreground"] = method.run(image, side)
    row["foreground_share"] = int(np.count_nonzero(binary)) / binary.size
    if output:
        write_binary(plan.folder / output, binary, plan.objects)
        row["output"] = output
    return binary


def _split_into_classes(
    row: Row, image: np.ndarray, method: LabelledMethod, side: str, plan: Plan, output: str | None
) -> None:
    assert plan.classes
    parts = multilevel(image, method.label, plan.classes, foreground=side, **method.parameters)
    measured = _measured(image)
    labels = parts.labels.ravel() if measured is None else parts.labels[measured]
    shares = np.bincount(labels, minlength=plan.classes) / labels.size
    row |= {f"threshold_{n}": level for n, level in enumerate(parts.thresholds.tolist(), 1)}
    row |= {f"share_{n}": share for n, share in enumerate(shares.tolist())}
    row |= {"notes": parts.notes, "foreground": side}
    if output:
        write_labels(plan.folder / output, parts.labels)
        row["output"] = output


def _measured(image: np.ndarray) -> np.ndarray | None:
    """The pixels that the methods looked at: neither masked nor NaN. None means all."""
    if not np.ma.isMaskedArray(image) and np.asarray(image).dtype.kind != "f":
        return None
    return ~np.ma.getmaskarray(image) & np.isfinite(np.asarray(image))
