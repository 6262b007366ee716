"""`fuzzyrepro reproduce`: run notebooks, and publish their report."""

import os
import signal
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fuzzyrepro.core.threads import cores
from fuzzyrepro.images import download
from fuzzyrepro.report import notebooks, pages, publish
from fuzzyrepro.report.assemble import SUMMARIES, assemble
from fuzzyrepro.report.notebooks import Execution, Notebook
from fuzzyrepro.report.signals import handled

_MOST_WARNINGS = 5  # lines, for each notebook


def reproduce(names: list[str], parameters: dict[str, Any], out: Path) -> None:
    """Run the named notebooks, or all. The others' results in `out` stay in the report."""
    books = notebooks.choose(names)
    settings = notebooks.settings(books, parameters)
    with publish.locked(out):
        run = _build(books, settings, out)
    for name, entry in run["notebooks"].items():
        for claim in entry["claims"]:
            if claim.get("central"):
                print(f"{name:10} {claim['id']} {claim['verdict']}")
    if pages.substituted(run):
        print("Some results rest on substitutes for missing images, and may differ from ours.")
    print(f"Report: {out.resolve() / 'index.html'}")


def _build(books: list[Notebook], settings: dict[str, Any], out: Path) -> dict[str, Any]:
    previous = publish.previous_run(out)
    expected = [f"notebooks/{b.path.stem}.{suffix}" for b in books for suffix in ("ipynb", "html")]
    publish.check_room(out, ["index.html", *pages.SHARED, *SUMMARIES, *expected], previous)
    needed = {folder for book in books for folder in book.needs}
    missing = download.gather(e for e in download.registry() if e.file.split("/")[0] in needed)
    if missing:
        _say(f"{download.describe_missing(missing)} Until then, labelled substitutes are used.")

    with (
        # So that kernels are stopped and the unfinished folder is removed, as on Ctrl-C.
        handled(signal.SIGTERM, lambda number, _: sys.exit(128 + number)),
        TemporaryDirectory(prefix=".unfinished-", dir=out) as scratch,
    ):
        work = Path(scratch).resolve()
        _execute(books, settings, work, offline=bool(missing))
        for book in books:
            _repeat_warnings(book, work / book.name)
        staged, run = assemble(books, settings, work, previous)
        publish.publish(staged, out, run, previous)
    return run


def _execute(books: list[Notebook], settings: dict[str, Any], work: Path, offline: bool) -> None:
    """Run as many notebooks at once as there are cores, up to four; each takes about a gigabyte."""
    waiting, started = sorted(books, key=lambda book: book.cost), time.monotonic()
    running: list[Execution] = []
    variables = {"FUZZYREPRO_DATA": str(download.folder())}
    if offline:  # what could be fetched has been, so no notebook need wait again
        variables["FUZZYREPRO_OFFLINE"] = "1"
    if len(books) >= cores():  # the notebooks already keep every core busy
        variables["FUZZYREPRO_THREADS"] = os.environ.get("FUZZYREPRO_THREADS") or "1"
    try:
        while waiting or running:
            while waiting and len(running) < min(cores(), 4):
                book = waiting.pop()
                running.append(Execution(book, settings[book.name], work / book.name, variables))
                _say(f"      {book.name} started")
            time.sleep(0.1)
            for job in [job for job in running if job.process.exitcode is not None]:
                if job.process.exitcode:
                    raise RuntimeError(job.failure())
                running.remove(job)
                done = f"{len(books) - len(waiting) - len(running)}/{len(books)}"
                _say(f"[{done}] {job.book.name} done at {time.monotonic() - started:.0f} s")
    finally:
        for job in running:
            job.stop()


def _repeat_warnings(book: Notebook, folder: Path) -> None:
    told = notebooks.warnings_of(folder / "notebooks" / book.path.name)
    for line in told[:_MOST_WARNINGS]:  # far down its page, a reader would miss it
        _say(f"{book.name}: warning: {line}")
    if len(told) > _MOST_WARNINGS:
        _say(f"{book.name}: its page has {len(told) - _MOST_WARNINGS} more lines of warnings")


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
