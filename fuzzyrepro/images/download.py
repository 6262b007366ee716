"""The registry of third-party files, and getting them onto this machine."""

import csv
import hashlib
import os
import sys
import threading
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from fuzzyrepro.core.writing import write_whole
from fuzzyrepro.resources import DATA

AT_ONCE = 4  # files
HOW_TO_GET = (
    "run `fuzzyrepro fetch` with a network and without FUZZYREPRO_OFFLINE, "
    "or point FUZZYREPRO_DATA at a folder that holds the images"
)


@dataclass(frozen=True)
class Entry:
    """A row of data/images.tsv."""

    name: str
    role: str
    kind: str
    object: str
    file: str
    sha256: str
    terms: str
    credit: str
    url: str


class Unavailable(FileNotFoundError):
    """A file is not here and cannot be downloaded."""

    cause = ""


@cache
def registry() -> tuple[Entry, ...]:
    with (DATA / "images.tsv").open(encoding="utf-8", newline="") as file:
        return tuple(Entry(**row) for row in csv.DictReader(file, delimiter="\t"))


def folder() -> Path:
    """FUZZYREPRO_DATA, or the user's cache."""
    if setting := os.environ.get("FUZZYREPRO_DATA"):
        return Path(setting).expanduser().resolve()
    import pooch

    return Path(pooch.os_cache("fuzzyrepro"))


def offline() -> bool:
    return os.environ.get("FUZZYREPRO_OFFLINE", "").lower() not in ("", "0", "false", "no")


def fetch(entry: Entry, stop: threading.Event | None = None) -> Path:
    """The file, downloaded if need be. A wrong hash is a ValueError, and the file is left alone."""
    path = folder() / entry.file
    if not path.exists():
        _download(entry, path, stop or threading.Event())
    with path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != entry.sha256:
            raise ValueError(
                f"{path} has the wrong SHA-256 hash, so it is not the registered {entry.name}: "
                "move it away, then run `fuzzyrepro fetch`"
            )
    return path


def gather(entries: Iterable[Entry]) -> dict[Entry, str]:
    """Fetch what can be had, a few files at once, and return the rest, each with its cause."""
    entries, missing, wrong = list(entries), {}, []
    new, done = {entry for entry in entries if not (folder() / entry.file).exists()}, 0
    pool, stop = ThreadPoolExecutor(AT_ONCE, "fuzzyrepro-download"), threading.Event()
    try:
        for entry, future in [(entry, pool.submit(fetch, entry, stop)) for entry in entries]:
            done += entry in new
            # Ctrl-C may reach another thread, and would not end a wait that has no timeout.
            while not wait([future], timeout=0.1).done:
                pass
            try:
                future.result()
            except Unavailable as error:
                missing[entry] = error.cause
            except ValueError as error:  # raised below, once the other files are here
                wrong.append(error)
            else:
                if entry in new:
                    line = f"downloaded {entry.file} ({done} of {len(new)})"
                    print(line, file=sys.stderr, flush=True)
    finally:
        stop.set()
        pool.shutdown(wait=False, cancel_futures=True)
    if wrong:
        raise wrong[0]
    return missing


def describe_missing(missing: dict[Entry, str]) -> str:
    names = ", ".join(dict.fromkeys(entry.name.partition("/")[0] for entry in missing))
    count = f"{len(missing)} files are" if len(missing) > 1 else "1 file is"
    causes = "; ".join(list(dict.fromkeys(missing.values()))[:3])
    return f"{count} missing ({names}), because {causes}. To get them, {HOW_TO_GET}."


def fetch_all() -> None:
    """Get every registered file; Unavailable if any is left."""
    if missing := gather(registry()):
        raise Unavailable(describe_missing(missing))
    print(f"All {len(registry())} files are in {folder()}, with the right hashes.")


def _download(entry: Entry, path: Path, stop: threading.Event) -> None:
    cause = "FUZZYREPRO_OFFLINE forbids downloads"
    if not offline():
        from fuzzyrepro.images import network  # it loads requests

        try:
            content = network.get(entry.url, entry.sha256, stop)
        except ConnectionError as failure:
            cause = str(failure)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)
            return
    error = Unavailable(f"{entry.file} is not in {folder()}, and {cause}: {HOW_TO_GET}")
    error.cause = cause
    raise error
