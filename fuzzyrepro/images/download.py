"""The registry of third-party files, and getting them onto this machine."""

import csv
import hashlib
import os
import sys
import threading
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from fuzzyrepro.resources import DATA

PATIENCE = 5.0  # seconds
HOW_TO_GET = (
    "run `fuzzyrepro fetch` with a network and without FUZZYREPRO_OFFLINE, "
    "or point FUZZYREPRO_DATA at a folder that holds the images"
)
_answers: dict[str, bool] = {}  # host -> whether it is worth asking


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


def fetch(entry: Entry) -> Path:
    """The file, downloaded if need be. A wrong hash is a ValueError, and the file is left alone."""
    path = folder() / entry.file
    if not path.exists():
        _download(entry, path)
    with path.open("rb") as file:
        if hashlib.file_digest(file, "sha256").hexdigest() != entry.sha256:
            raise ValueError(
                f"{path} has the wrong SHA-256 hash, so it is not the registered {entry.name}: "
                "move it away, then run `fuzzyrepro fetch`"
            )
    return path


def gather(entries: Iterable[Entry]) -> list[Entry]:
    """Fetch what can be had, and return the rest."""
    missing = []
    for entry in entries:
        is_new = not (folder() / entry.file).exists()
        try:
            fetch(entry)
        except Unavailable:
            missing.append(entry)
        else:
            if is_new:
                print(f"downloaded {entry.file}", file=sys.stderr, flush=True)
    return missing


def describe_missing(missing: list[Entry]) -> str:
    names = dict.fromkeys(entry.name.partition("/")[0] for entry in missing)
    return f"{len(missing)} files are missing ({', '.join(names)}). To get them, {HOW_TO_GET}."


def fetch_all() -> None:
    """Get every registered file; Unavailable if any is left."""
    if missing := gather(registry()):
        cause = "FUZZYREPRO_OFFLINE forbids downloads" if offline() else "downloading failed"
        raise Unavailable(f"{cause}, and {describe_missing(missing)}")
    print(f"All {len(registry())} files are in {folder()}, with the right hashes.")


def _download(entry: Entry, path: Path) -> None:
    def unavailable(cause: str) -> Unavailable:
        return Unavailable(f"{entry.file} is not in {folder()}, and {cause}: {HOW_TO_GET}")

    if offline():
        raise unavailable("FUZZYREPRO_OFFLINE forbids downloads")
    import pooch
    import requests

    host = urlsplit(entry.url).netloc
    if host not in _answers:
        _answers[host] = _responds(entry.url)
    if not _answers[host]:
        raise unavailable(f"{host} cannot be reached")
    pooch.get_logger().setLevel("WARNING")
    downloader = pooch.HTTPDownloader(timeout=PATIENCE)
    try:
        pooch.retrieve(entry.url, entry.sha256, path.name, path.parent, downloader=downloader)
    except requests.RequestException as error:
        _answers[host] = isinstance(error, requests.HTTPError)  # one lost file is no dead host
        raise unavailable(f"the download failed ({error})") from error
    except ValueError as error:
        raise ValueError(f"{entry.url} has the wrong SHA-256 hash, and was not kept") from error


def _responds(url: str) -> bool:
    """Ask on a thread: a socket's timeout starts anew for each address, and leaves out DNS."""
    import requests

    answered = threading.Event()

    def ask() -> None:
        with suppress(requests.RequestException):
            requests.head(url, timeout=PATIENCE)
            answered.set()

    thread = threading.Thread(target=ask, daemon=True)
    thread.start()
    thread.join(PATIENCE)
    return answered.is_set()
