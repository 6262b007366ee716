"""Moving a finished report into its folder, without harm to anything else there."""

import hashlib
import json
import os
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

FORMAT = 1  # of run.json


def previous_run(out: Path) -> dict[str, Any]:
    """The record of the report in `out`, or an empty one."""
    if not (path := out / "run.json").exists():
        return {"notebooks": {}, "files": {}}
    try:
        run = json.loads(path.read_bytes())
        is_ours = run["kit"] == "fuzzyrepro"
    except (ValueError, KeyError, TypeError):
        is_ours = False
    if not is_ours:
        raise _in_the_way(path)
    if run["format_version"] > FORMAT:
        raise ValueError(f"{path} was written by a newer fuzzyrepro: upgrade, or use another --out")
    return dict(run)


def hashes(folder: Path) -> dict[str, str]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): _hash(path) for path in paths}


def check_room(out: Path, names: Iterable[str], previous: dict[str, Any]) -> None:
    """Refuse to go on if a file that the kit did not write has one of these names."""
    for name in names:
        path = out / name
        if os.path.lexists(path) and (name not in previous["files"] or path.is_dir()):
            raise _in_the_way(path)
        if os.path.lexists(path.parent) and not path.parent.is_dir():
            raise _in_the_way(path.parent)


def publish(staged: Path, out: Path, run: dict[str, Any], previous: dict[str, Any]) -> None:
    """Replace the previous report's files by the staged ones. An edited file is kept beside."""
    new = [name for name in run["files"] if (staged / name).exists()]
    check_room(out, new, previous)
    (staged / "run.json").write_text(json.dumps(run, indent=1) + "\n")
    stale = [name for name in previous["files"] if name not in run["files"]]
    with _uninterrupted():
        for name in new + stale:
            path = out / name
            inside = path.parent.resolve().is_relative_to(out.resolve())
            if path.is_file() and _hash(path) != previous["files"][name]:
                if name in new:
                    _set_aside(path)
            elif name in stale and inside:
                path.unlink(missing_ok=True)
        # The record goes first: after a power cut, the next run still knows which files are ours.
        for name in ["run.json", *new]:
            (out / name).parent.mkdir(exist_ok=True)
            (staged / name).replace(out / name)


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _in_the_way(path: Path) -> ValueError:
    return ValueError(f"{path} was not written by fuzzyrepro: move it, or use another --out")


def _set_aside(path: Path) -> None:
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    kept = path.rename(next(name for name in names if not os.path.lexists(name)))
    print(f"{path.name} had been edited, and is kept as {kept}", file=sys.stderr)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """The moves take milliseconds; a Ctrl-C among them would leave half of each report."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
