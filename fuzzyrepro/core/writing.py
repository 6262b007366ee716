"""Writing any file: whole or not at all, and without losing what the user had there."""

import hashlib
import os
import sys
import uuid
from itertools import count
from pathlib import Path


def user_path(path: str | os.PathLike[str]) -> Path:
    """The path with ~ expanded. Unlike `Path.expanduser`, it takes ~scan.png for a name."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def escaped(text: str) -> str:
    """Text that can be drawn and stored, even if it holds a file's name that is not UTF-8."""
    return text.encode(errors="backslashreplace").decode()


def write_whole(path: Path, data: bytes, keep: bool = False) -> Path | None:
    """Write a file whole or not at all, with the user's normal permissions.

    With `keep`, the file that is there moves aside, and its new path is returned.
    """
    draft, kept = path.with_name(f".{uuid.uuid4().hex}.part"), None
    try:
        draft.write_bytes(data)
        if keep:
            kept = path.rename(name_to_keep(path))
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
    return kept


def write_keeping_edits(path: Path, data: bytes, ledger: Path) -> None:
    """Replace a file only if `ledger` lists its digest as one that the kit wrote; else keep it."""
    new, known = digest(data), ledger.read_bytes().split() if ledger.exists() else []
    is_edited = path.is_file() and digest(path.read_bytes()) not in (new, *known)
    path.parent.mkdir(parents=True, exist_ok=True)
    if kept := write_whole(path, data, keep=is_edited):
        print(f"{path} may have been edited, and is kept as {kept.name}", file=sys.stderr)
    if new not in known:
        with ledger.open("ab") as file:
            file.write(b"\n" + new)


def digest(data: bytes) -> bytes:
    return hashlib.sha256(data).hexdigest()[:16].encode()


def name_to_keep(path: Path) -> Path:
    """A free name for a file that the user may have edited: x.edited-1.png for x.png."""
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
