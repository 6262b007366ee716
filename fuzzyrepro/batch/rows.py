"""One job's work: every method on every page of an image, with faults turned into rows."""

import threading
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.levels import prepare, side_of
from fuzzyrepro.core.result import Result, valid_plane
from fuzzyrepro.core.saving import Origin, write_binary, write_labels
from fuzzyrepro.core.scores import score
from fuzzyrepro.core.threads import single_threaded
from fuzzyrepro.core.writing import escaped
from fuzzyrepro.images.jobs import Job
from fuzzyrepro.images.pages import Intake, Page, pages_of
from fuzzyrepro.images.truth import looks_inverted

# Keys: image, page, method; then, where they exist, the table's other columns, and
#   notes       the method's own; the key is there if the method answered
#   file_notes  from reading the page and its truth
#   inverted    whether the truth looks inverted
#   other_side  whether the page's objects look unlike the `foreground` that was set
#   result      the Result, and `truth` its truth, if the plan keeps them
Row = dict[str, Any]

_warmed_up: set[tuple[Any, ...]] = set()


@dataclass(frozen=True)
class Plan:
    """What is done to every image."""

    methods: list[LabelledMethod]
    intake: Intake = field(default_factory=Intake)
    scoring: Callable[[Result, Any], dict[str, float]] = score
    keep: bool = False  # whether a row holds its Result, for a caller that needs more of it
    contest: bool = False  # whether methods are timed, and a failure gets the worst scores
    objects: str = "white"  # their colour in the binaries that are written
    token: uuid.UUID = field(default_factory=uuid.uuid4)  # the same in every worker's copy


def rows_of(
    job: Job, plan: Plan, alone: bool = False, stop: threading.Event | None = None
) -> list[Row]:
    """The job's rows. Only a job that is `alone` spreads its kernels over the cores."""
    rows: list[Row] = []
    with nullcontext() if alone else single_threaded():
        for page in pages_of(job, plan.intake):
            for row in _page_rows(job, plan, page):
                rows.append(row)
                if stop and stop.is_set():
                    return rows
    return rows


def lost_rows(job: Job, plan: Plan, error: BaseException) -> list[Row]:
    """The rows of a job whose worker died. In a contest, every method has failed on it."""
    if not plan.contest:
        return _failed(job, plan, error)
    pages = pages_of(job, plan.intake)
    return [row | _worst(page) for page in pages for row in _failed(job, plan, error, page.number)]


def _failed(job: Job, plan: Plan, error: BaseException, page: int = 0) -> list[Row]:
    """A row for each method, with the error that kept them all from running."""
    shared = {"image": job.name, "page": page, "error": _message(error, job, plan)}
    return [shared | {"method": method.label} for method in plan.methods]


def _message(error: BaseException, job: Job, plan: Plan) -> str:
    text = one_line(error)
    for source in (job.image, job.truth):
        if isinstance(source, Path):
            text = text.replace(str(plan.intake.folder / source), str(source))
    return escaped(text)


def _page_rows(job: Job, plan: Plan, page: Page) -> Iterator[Row]:
    if isinstance(page.image, Exception):
        yield from _failed(job, plan, page.image, page.number)
        return
    # The kit's own samples know their side and their truth, so neither is doubted.
    is_known = job.sample and job.sample.kind != "your own" and not plan.intake.foreground
    for method in plan.methods:
        row = {"image": job.name, "page": page.number, "method": method.label}
        row["file_notes"] = page.notes
        try:
            result = _timed(row, plan, page, method)
            row |= _described(result)
            if job.output:
                _write(row, result, job, plan, page)
            if plan.keep:
                row["result"] = result
            if isinstance(page.truth, Exception):
                raise page.truth
            if page.truth is not None:
                row |= plan.scoring(result, page.truth)
                row["inverted"] = not is_known and looks_inverted(result.binary, page.truth)
                if plan.keep:
                    row["truth"] = page.truth
        except Exception as error:
            row["error"] = _message(error, job, plan)
            if plan.contest:
                row |= _worst(page)
        # Looking costs time, and a wrong side nearly always makes most of the page foreground.
        is_first = method is plan.methods[0] and "foreground" not in method.parameters
        is_set = not is_known and plan.intake.foreground != "auto"
        if is_first and is_set and row.get("foreground_share", 0) > 0.5:
            with suppress(ValueError):
                row["other_side"] = side_of(page.image) != row["foreground"]
        yield row


def _timed(row: Row, plan: Plan, page: Page, method: LabelledMethod) -> Any:
    # A first call compiles and imports, and a new type of image compiles again.
    kind = plan.token, method.label, getattr(page.image, "dtype", None)
    if plan.contest and kind not in _warmed_up:
        method.run(page.image, page.side)
        _warmed_up.add(kind)
    start = time.perf_counter()
    result = method.run(page.image, page.side)
    row["seconds"] = time.perf_counter() - start
    return result


def _described(result: Result | Classes) -> Row:
    row: Row = {"notes": result.notes, "foreground": result.parameters["foreground"]}
    if isinstance(result, Result):
        level = None if np.ndim(result.threshold) else result.threshold
        return row | {"threshold": level, "foreground_share": result.foreground_share}
    labels = result.labels[valid_plane(result.histogram)]
    shares = np.bincount(labels, minlength=len(result.thresholds) + 1) / labels.size
    row |= {f"threshold_{n}": level for n, level in enumerate(result.thresholds.tolist(), 1)}
    return row | {f"share_{n}": share for n, share in enumerate(shares.tolist())}


def _write(row: Row, result: Result | Classes, job: Job, plan: Plan, page: Page) -> None:
    notes: list[str] = []
    origin = Origin(plan.intake.folder / job.image, notes.append, page.resolution)
    ending = f".p{page.number:0{len(str(page.count - 1))}}.png" if page.count > 1 else ".png"
    if isinstance(result, Result):
        output = f"{job.output}.{row['method']}{ending}"
        write_binary(plan.intake.folder / output, result.binary, plan.objects, origin=origin)
    else:
        output = f"{job.output}.{row['method']}_{len(result.thresholds) + 1}_classes{ending}"
        write_labels(plan.intake.folder / output, result.labels, origin=origin)
    if page.is_map:
        notes.append("the output is a PNG, so it has lost the image's georeferencing")
    row["output"] = output
    row["file_notes"] += tuple(notes)


def _worst(page: Page) -> Row:
    """The scores of a mask in which every pixel is wrong; none if the page cannot be scored."""
    with suppress(ValueError):
        if isinstance(page.truth, np.ndarray):
            valid = valid_plane(prepare(page.image, "bright", None))
            return score(np.asarray(page.truth) == 0, page.truth, valid)
    return {}
