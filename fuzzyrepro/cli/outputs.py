"""Naming the binaries, so that no two inputs share one and none replaces an input."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from fuzzyrepro.batch.rows import Row
from fuzzyrepro.images.folders import folded, is_saved_result, list_images, some_names
from fuzzyrepro.images.jobs import Job

MOST_NAME_BYTES = 200  # of the usual 255; the rest is for the method and the page


def with_outputs(jobs: list[Job], out: Path, truth: Path | None) -> list[Job]:
    """Give each job a stem of its own under `out`. An earlier run's outputs are no jobs."""
    jobs = [job for job in jobs if not _is_earlier_output(_path_of(job), out)] or jobs
    paths = [_path_of(job) for job in jobs]
    truths = [job.truth for job in jobs if isinstance(job.truth, Path)]
    if truth and truth.is_dir():
        truths += [path for path in list_images(truth) if not _is_earlier_output(path, out)]
    taken = set(_stems_of_inputs([*paths, *truths], out))
    choices = [_choices(path) for path in paths]
    claims = Counter(folded(stem) for stems in choices for stem in set(stems))
    named, numbers = [], count(2)
    for job, stems in zip(jobs, choices, strict=True):
        free = (s for s in stems if claims[folded(s)] == 1 and folded(s) not in taken)
        stem = next(free, None)
        while stem is None or folded(stem) in taken or claims[folded(stem)] > 1:
            stem = f"{stems[0]}-{next(numbers)}"
        taken.add(folded(stem))
        named.append(replace(job, output=out / stem))
    return named


def noting_leftovers(batch: Iterable[list[Row]], out: Path) -> Iterator[list[Row]]:
    """Pass the rows on, with a note where `out` holds further pages from an earlier run."""
    earlier = defaultdict(set)
    for path in out.glob("*.png"):
        earlier[_without_page(path)].add(path)
    for rows in batch:
        written = {Path(row["output"]) for row in rows if "output" in row}
        families = (earlier[name] for name in {*map(_without_page, written)})
        if left := sorted(path for family in families for path in family - written):
            note = f"left from an earlier run, and no part of this one: {some_names(left)}"
            rows[0]["file_notes"] = (*rows[0].get("file_notes", ()), note)
        yield rows


def _without_page(output: Path) -> str:
    return re.sub(r"(\.p\d+)?\.png$", "", output.name)


def _path_of(job: Job) -> Path:
    return job.image if isinstance(job.image, Path) else Path(job.name)


def _choices(path: Path) -> list[str]:
    """From the plainest: x, x_tif, folder_x, folder_x_tif."""
    folder, typed = path.absolute().parent.name, path.stem + path.suffix.replace(".", "_")
    stems = [path.stem, typed, f"{folder}_{path.stem}", f"{folder}_{typed}"]
    cut = [os.fsencode(stem)[:MOST_NAME_BYTES].decode(errors="ignore") for stem in stems]
    return [stem.lstrip(".") or "image" for stem in cut]


def _stems_of_inputs(inputs: list[Path], out: Path) -> Iterator[str]:
    """The stems whose outputs could land on an input, or on the file that it links to."""
    for path in {*inputs, *(Path(os.path.realpath(path)) for path in inputs)}:
        if stem := _stem_as_output(path, out):
            yield stem


def _stem_as_output(path: Path, out: Path) -> str | None:
    """The x of a file that lies in `out` and is named like an output, x.METHOD.png."""
    output = re.fullmatch(r"(.+?)\.\w+(\.p\d+)?(\.edited-\d+)?\.png", folded(path.name), re.DOTALL)
    return output[1] if output and path.parent.exists() and path.parent.samefile(out) else None


def _is_earlier_output(path: Path, out: Path) -> bool:
    return _stem_as_output(path, out) is not None and is_saved_result(path)
