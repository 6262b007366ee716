"""Moving a finished report into its folder, without harm to anything else there."""

import hashlib
import json
import os
import shutil
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from fuzzyrepro.core.writing import name_to_keep, write_whole
from fuzzyrepro.report.signals import handled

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
    write_whole(staged / "run.json", json.dumps(run, indent=1).encode() + b"\n")
    stale = [name for name in previous["files"] if name not in run["files"]]
    moves, edited = [], {}
    # The record goes first: after a power cut, the next run still knows which files are ours.
    for number, name in enumerate(["run.json", *new, *stale]):
        path, away = out / name, staged.parent / f"replaced-{number}"
        if path.is_file():
            if name != "run.json" and _hash(path) != previous["files"][name]:
                if name in stale:
                    continue
                edited[name] = away = name_to_keep(path)
            if name not in stale or path.parent.resolve().is_relative_to(out.resolve()):
                moves.append((path, away))
        if name not in stale:
            moves.append((staged / name, path))
    # The moves take milliseconds; a Ctrl-C among them would leave half of each report.
    with handled(signal.SIGINT, signal.SIG_IGN), handled(signal.SIGTERM, signal.SIG_IGN):
        _move_all_or_none(moves)
    for name, kept in edited.items():
        print(f"{name} had been edited, and is kept as {kept}", file=sys.stderr)


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """Hold the folder for one run: two at once would each record the other's files wrongly."""
    out.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            stack.callback(os.close, folder := os.open(out, os.O_RDONLY))
            try:
                fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise ValueError(
                    f"another run is writing to {out}: wait, or use another --out"
                ) from None
            except OSError:
                pass  # some network file systems have no locks
        yield


def _move_all_or_none(moves: list[tuple[Path, Path]]) -> None:
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(exist_ok=True)
            shutil.move(source, target)
            undo.callback(shutil.move, target, source)
        undo.pop_all()


def _hash(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _in_the_way(path: Path) -> ValueError:
    return ValueError(f"{path} was not written by fuzzyrepro: move it, or use another --out")
