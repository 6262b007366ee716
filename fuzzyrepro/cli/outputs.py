"""Naming the binaries, so that no two inputs share one and none replaces an input."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

from fuzzyrepro.batch.jobs import Job
from fuzzyrepro.images.truth import folded

MOST_NAME_BYTES = 200  # of the usual 255; the rest is for the method and the page


def with_outputs(jobs: list[Job], out: Path, truths: Iterable[Path]) -> list[Job]:
    """Give each job a stem of its own under `out`."""
    paths = [Path(job.name) for job in jobs]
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


def _choices(path: Path) -> list[str]:
    """From the plainest: x, x_tif, folder_x, folder_x_tif."""
    folder, typed = path.absolute().parent.name, path.stem + path.suffix.replace(".", "_")
    stems = [path.stem, typed, f"{folder}_{path.stem}", f"{folder}_{typed}"]
    cut = [os.fsencode(stem)[:MOST_NAME_BYTES].decode(errors="ignore") for stem in stems]
    return [stem.lstrip(".") or "image" for stem in cut]


def _stems_of_inputs(inputs: list[Path], out: Path) -> Iterator[str]:
    """The stems whose outputs could land on an input, or on the file that it links to."""
    for path in {*inputs, *(Path(os.path.realpath(path)) for path in inputs)}:
        output = re.fullmatch(r"(.+?)\.\w+(\.p\d+)?\.png", folded(path.name), re.DOTALL)
        if output and path.parent.exists() and path.parent.samefile(out):
            yield output[1]
