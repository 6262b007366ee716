"""`fuzzyrepro reproduce`: run notebooks, and publish their report."""

import json
import platform
import re
import signal
import sys
import time
from importlib import metadata
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from fuzzyrepro.core.threads import cores
from fuzzyrepro.core.writing import write_whole
from fuzzyrepro.evidence import groups, statistics
from fuzzyrepro.evidence.claims import as_table
from fuzzyrepro.images import download
from fuzzyrepro.report import notebooks, pages, publish, tables
from fuzzyrepro.report.kernel import own_kernel
from fuzzyrepro.report.notebooks import Execution, Notebook
from fuzzyrepro.report.signals import handled

# The tables across all papers: where each notebook's entry has their rows, and their columns.
_SUMMARIES = {
    "claims.csv": ("claims", list(as_table([]).columns)),
    "printed_numbers.csv": (
        "account",
        ["paper", "table", "row", "column", "printed", "ours", "status"],
    ),
}
_MOST_WARNINGS = 5  # lines, for each notebook
_ONE_THREAD = {"FUZZYREPRO_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
# glibc would return the memory of each large array to the system, and fault it in for the next.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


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
    publish.check_room(out, ["index.html", *pages.SHARED, *_SUMMARIES, *expected], previous)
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
        staged = work / "report"
        entries = {b.name: _collect(b, work / b.name, staged) for b in books}
        run = _record(entries, settings, previous)
        for file, (key, columns) in _SUMMARIES.items():
            rows = [row for entry in run["notebooks"].values() for row in entry.get(key, [])]
            table = pd.DataFrame(rows, columns=columns)
            if "central" in table:  # as words for a program, and empty in an older release's rows
                table["central"] = [str(row.get("central", "")) for row in rows]
            text = tables.as_csv(table)
            write_whole(staged / file, text.encode(errors="backslashreplace"))
        pages.write(staged, run, books)
        listed = {name for entry in run["notebooks"].values() for name in entry["files"]}
        kept = {name: digest for name, digest in previous["files"].items() if name in listed}
        run["files"] = kept | publish.hashes(staged)
        publish.publish(staged, out, run, previous)
    return run


def _execute(books: list[Notebook], settings: dict[str, Any], work: Path, offline: bool) -> None:
    """Run as many notebooks at once as there are cores, up to four; each takes about a gigabyte."""
    waiting, started = sorted(books, key=lambda book: book.cost), time.monotonic()
    running: list[Execution] = []
    with own_kernel() as inherited:
        # If the notebooks already keep every core busy, more threads would only get in the way.
        environment = _KEEP_MEMORY | (_ONE_THREAD if len(books) >= cores() else {}) | inherited
        if offline:  # what could be fetched has been, so no notebook need wait again
            environment["FUZZYREPRO_OFFLINE"] = "1"
        try:
            while waiting or running:
                while waiting and len(running) < min(cores(), 4):
                    book = waiting.pop()
                    running.append(
                        Execution(book, settings[book.name], work / book.name, environment)
                    )
                    _say(f"      {book.name} started")
                time.sleep(0.1)
                for job in [job for job in running if job.process.poll() is not None]:
                    if job.process.returncode:
                        raise RuntimeError(job.failure())
                    running.remove(job)
                    done = f"{len(books) - len(waiting) - len(running)}/{len(books)}"
                    _say(f"[{done}] {job.book.name} done at {time.monotonic() - started:.0f} s")
        finally:
            for job in running:
                job.stop()


def _collect(book: Notebook, folder: Path, staged: Path) -> dict[str, Any]:
    """Move what a notebook wrote to the staged report, and describe it."""
    told = notebooks.warnings_of(folder / "notebooks" / book.path.name)
    for line in told[:_MOST_WARNINGS]:  # far down its page, a reader would miss it
        _say(f"{book.name}: warning: {line}")
    if len(told) > _MOST_WARNINGS:
        _say(f"{book.name}: its page has {len(told) - _MOST_WARNINGS} more lines of warnings")
    files = [path.relative_to(folder).as_posix() for path in sorted(folder.glob("*/*"))]
    for name in files:
        (staged / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).replace(staged / name)
    stock = folder / "stock.json"
    found = json.loads(stock.read_text()) if stock.exists() else {"claims": [], "images": {}}
    page = f"notebooks/{book.path.stem}.html"
    return {"title": book.title, "page": page, "files": [*files, page]} | found


def _record(
    entries: dict[str, Any], settings: dict[str, Any], previous: dict[str, Any]
) -> dict[str, Any]:
    """run.json, but for its list of files. docs/report.md describes the format."""
    packages = _versions()
    for name, entry in previous["notebooks"].items():
        if name not in entries:
            older = {"packages": previous["packages"]} if previous["packages"] != packages else {}
            entries[name] = older | entry
    names = [name for name in notebooks.catalogue() if name in entries]
    entries = {name: entries[name] for name in names} | entries
    images = previous.get("images", {})
    for entry in entries.values():
        if isinstance(entry["images"], dict):
            images |= entry["images"]
            entry["images"] = sorted(entry["images"])
    used = sorted({label for entry in entries.values() for label in entry["images"]})
    return {
        "kit": "fuzzyrepro",
        "format_version": publish.FORMAT,
        "packages": packages,
        "parameters": previous.get("parameters", {}) | settings,
        "seeds": {
            "scenes": list(groups.SEEDS),
            "blind": list(groups.BLIND.seeds),
            "bootstrap": statistics.SEED,
        },
        "images": {label: images[label] for label in used},
        "notebooks": entries,
    }


def _versions() -> dict[str, str]:
    required = [line for line in metadata.requires("fuzzyrepro") or [] if "extra ==" not in line]
    names = ["fuzzyrepro", *(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
