"""`fuzzyrepro threshold`."""

import logging
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from fuzzyrepro.batch.hints import Hints
from fuzzyrepro.batch.rows import Plan, Row
from fuzzyrepro.batch.runner import run_batch
from fuzzyrepro.batch.text import spreadsheet_safe
from fuzzyrepro.cli.arguments import parsed_values
from fuzzyrepro.cli.messages import Progress, in_flags, say
from fuzzyrepro.cli.outputs import noting_leftovers, with_outputs
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.errors import unknown
from fuzzyrepro.core.scores import SCORES
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images.jobs import Job, jobs
from fuzzyrepro.images.pages import Intake
from fuzzyrepro.images.truth import TruthRule
from fuzzyrepro.registry import METHODS, as_method, as_methods, parameters_of


def threshold(arguments: Namespace) -> int:
    _check_flags(arguments)
    methods = _methods(arguments.method or ["otsu"], parsed_values(arguments.parameters))
    if arguments.classes is not None:
        methods = [_into_classes(method, arguments.classes) for method in methods]
    rule = TruthRule(arguments.truth_foreground, arguments.truth_threshold, arguments.truth_void)
    intake = Intake(arguments.foreground, arguments.channel, rule)
    plan = Plan(methods, intake, objects=arguments.out_objects or "white")
    work, hints = _jobs(arguments), Hints()
    with (
        _quiet_libraries(),
        _cluster(arguments.scheduler) as executor,
        closing(run_batch(work, plan, executor)) as batch,
    ):
        noted = noting_leftovers(batch, arguments.out) if arguments.out else batch
        failures = _print(noted, _columns(arguments), Progress(len(work)), hints)
    if hint := hints.hint():
        say(f"hint: {in_flags(hint)}")
    return 1 if failures else 0


def _check_flags(arguments: Namespace) -> None:
    for flag, value in vars(arguments).items():
        needed, _, rest = flag.partition("_")
        if needed in ("truth", "out") and value is not None and not getattr(arguments, needed):
            raise ValueError(f"--{needed}-{rest} needs --{needed}")
    if arguments.classes is not None and (arguments.truth or arguments.out_objects):
        raise ValueError("--classes gives labels, so it takes neither --truth nor --out-objects")
    if "" in arguments.names:
        raise ValueError("a PATH is empty")


def _columns(arguments: Namespace) -> list[str]:
    found = ["threshold", "foreground_share"]
    if classes := arguments.classes:
        found = [f"threshold_{n}" for n in range(1, classes)]
        found += [f"share_{n}" for n in range(classes)]
    return [
        *["page", "method", *found],
        *(["foreground"] if arguments.foreground == "auto" else []),
        *(SCORES if arguments.truth else []),
        *(["output"] if arguments.out else []),
    ]


def _methods(names: list[str], parameters: dict[str, Any]) -> list[LabelledMethod]:
    """Each method with those of the parameters that it has."""
    plain = dict(zip(dict.fromkeys(names), as_methods(list(dict.fromkeys(names))), strict=True))
    known = {name: parameters_of(method.function) for name, method in plain.items()}
    choices = dict.fromkeys(key for keys in known.values() for key in keys)
    for key in parameters:
        if key not in choices:
            raise unknown(f"{' or '.join(known)} parameter", key, choices or ["none"])
    own = {name: {k: v for k, v in parameters.items() if k in known[name]} for name in known}
    return [replace(as_method(name, **own[name]), label=plain[name].label) for name in known]


def _into_classes(method: LabelledMethod, classes: int) -> LabelledMethod:
    if method.label in multilevel.METHODS and method.function is not METHODS[method.label].function:
        raise ValueError(f"--classes takes the kit's own {method.label}, and none from a file")
    multilevel.check_call(method.label, classes, method.parameters)
    split = partial(multilevel.multilevel, method=method.label, classes=classes)
    return replace(method, function=split)


def _jobs(arguments: Namespace) -> list[Job]:
    truth, out = arguments.truth, arguments.out
    found = jobs(arguments.names, truth, arguments.truth_pattern, lambda n: say(f"note: {n}"), out)
    work = list({job.name: job for job in found}.values())
    if not work:
        kind = f"is a truth of {truth}" if truth else "only goes with another"
        raise ValueError(f"every file that was given {kind}, and none is an image")
    if not out:
        return work
    if out.exists() and not out.is_dir():
        raise ValueError(f"--out {out} is a file, not a folder")
    out.mkdir(parents=True, exist_ok=True)
    if not os.access(out, os.W_OK):
        raise ValueError(f"--out {out} cannot be written to")
    return with_outputs(work, out, truth)


@contextmanager
def _quiet_libraries() -> Iterator[None]:
    """Their remarks name no file. What matters in them comes back as a row's note or error."""
    logging.disable(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logging.disable(logging.NOTSET)


@contextmanager
def _cluster(address: str | None) -> Iterator[Executor | None]:
    if address is None:
        yield None
        return
    if not address.strip():
        raise ValueError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: install the extra fuzzyrepro[dask]") from None
    with Client(address, timeout=10, set_as_default=False) as client:
        if not client.nthreads():
            say(f"waiting for a worker to join {address}")
        yield client.get_executor(pure=False)


def _print(batch: Iterable[list[Row]], columns: list[str], progress: Progress, hints: Hints) -> int:
    """Print results as CSV and all else as messages. Return how many files had errors."""
    print("file", *columns, sep=",")
    for rows in batch:
        for row in rows:
            if "notes" in row:  # the method ran
                print(",".join(_cell(row.get(key)) for key in ("image", *columns)))
        sys.stdout.flush()
        for note in dict.fromkeys(note for row in rows for note in row.get("file_notes", ())):
            progress.note(f"{rows[0]['image']}: note: {in_flags(note)}", kind=note)
        for row in rows:
            for note in row.get("notes", ()):
                progress.note(f"{_place(row, rows)}: note: {note}", kind="a method's")
        for error in _errors(rows):
            say(error)
        hints.watch(rows)
        progress.advance(failed=any("error" in row for row in rows))
    return progress.failed


def _cell(value: Any) -> str:
    """Python's csv leaves a CR unquoted when lines end in LF, which would start a new row."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = spreadsheet_safe(value).replace('"', '""')
    return f'"{text}"' if set(text) & set(',;"\t\r\n') else text


def _place(row: Row, rows: list[Row]) -> str:
    page = f", page {row['page']}" if rows[-1]["page"] else ""
    return f"{row['image']}{page}, {row['method']}"


def _errors(rows: list[Row]) -> Iterator[str]:
    """A line for each cause, however many of the file's rows it struck."""
    causes = [row.get("error") for row in rows]
    for cause in filter(None, dict.fromkeys(causes)):
        first, struck = rows[causes.index(cause)], causes.count(cause)
        more = f" and {struck - 1} more" if struck > 1 else ""
        place = first["image"] if struck == len(rows) else _place(first, rows) + more
        line = f"{place}: {in_flags(cause.removeprefix(str(Path(first['image'])) + ': '))}"
        yield line.replace("\n", r"\n")
