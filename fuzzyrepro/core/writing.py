"""Writing any file: whole or not at all, and without losing what the user had there."""

import os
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


def name_to_keep(path: Path) -> Path:
    """A free name for a file that the user may have edited: x.edited-1.png for x.png."""
    names = (path.with_stem(f"{path.stem}.edited-{number}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
