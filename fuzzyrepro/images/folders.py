"""Which files of a folder are images."""

import glob
import os
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from fuzzyrepro.core.saving import saved_as
from fuzzyrepro.core.writing import user_path
from fuzzyrepro.images.formats import HEAD_BYTES, advice_on, format_of, has_readable_ending

_NO_IMAGE = re.compile(
    r"\.(db|ini|docx?|xlsx?|pptx?|od[tsp]|pyc|lnk|roi|shp|shx|dbf|ovr|msk)$", re.I
)


def list_images(folder: Path, note: Callable[[str], None] | None = None) -> list[Path]:
    """The folder's images, by extension or else by content, with 2.png before 10.png.

    A file of a known format that cannot be read is listed too, so that it earns an error. `note`
    is told of any other file that is neither hidden, nor text, nor an office document.
    """
    paths = sorted((p for p in folder.iterdir() if not p.name.startswith(".")), key=_natural_order)
    images = [path for path in paths if _is_image(path)]
    if not images:
        raise ValueError(f"{folder}: the folder holds no images (subfolders are not searched)")
    if note and (others := [p for p in sorted({*paths} - {*images}) if _may_be_image(p)]):
        note(f"{folder}: passed over, as of no known image format: {some_names(others)}")
    return images


def subfolders_with_images(folder: Path) -> list[Path]:
    def holds_images(path: Path) -> bool:
        names = (name for _, _, files in os.walk(path) for name in files)
        return any(has_readable_ending(name) or advice_on(b"", name) for name in names)

    visible = (path for path in folder.iterdir() if not path.name.startswith("."))
    return sorted(path for path in visible if not _is_image(path) and holds_images(path))


def expanded(pattern: str) -> list[str]:
    """The names that * and ? match, which Windows's shells leave to the program; else itself."""
    if pattern.startswith("~") and not os.path.lexists(pattern):
        pattern = str(user_path(pattern))
    if os.path.lexists(pattern) or not re.search(r"[*?]", pattern):
        return [pattern]
    found = glob.glob(pattern.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(found, key=lambda name: _natural_order(Path(name))) or [pattern]


def is_saved_result(path: Path) -> bool:
    """Whether the kit wrote this file, as a binary or as labels."""
    return saved_as(_head(path)) is not None


def is_side_file(path: Path) -> bool:
    """Whether this is the mask, the overviews or the metadata that GDAL keeps beside an image."""
    image = re.fullmatch(r"(.+\.\w+)\.(msk|ovr|aux\.xml)", path.name, re.I | re.S)
    return bool(image and os.path.lexists(path.with_name(image[1])))


def side_file_notes(image: Path) -> tuple[str, ...]:
    """A note for each file beside an image that marks some of its pixels as holding no data."""
    found = []
    for ending in (".msk", ".MSK", ".aux.xml"):
        with suppress(OSError), Path(f"{image}{ending}").open("rb") as file:
            if ending != ".aux.xml" or re.search(rb"(?i)nodata_?value", file.read(2**24)):
                found.append(ending.lower())
    return tuple(
        f"the {ending} file beside it marks pixels that hold no data, but is not read, so they "
        "count as data; gdal_translate can copy both into one TIFF"
        for ending in dict.fromkeys(found)
    )


def some_names(paths: list[Path]) -> str:
    more = f" and {len(paths) - 3} more" if len(paths) > 3 else ""
    return ", ".join(path.name for path in paths[:3]) + more


def folded(name: str) -> str:
    """A name as a file system that ignores letter case and the form of accents sees it."""
    return unicodedata.normalize("NFC", name).casefold()


def _is_image(path: Path) -> bool:
    if path.exists() and not path.is_file():
        return path.suffix.lower() in (".zarr", ".n5")
    if has_readable_ending(path.name):
        return True
    if is_side_file(path):
        return False
    head = _head(path)
    # A list of SHA-256 sums begins like a .64 image.
    return format_of(head) not in (None, ".64") or advice_on(head, path.name) is not None


def _may_be_image(path: Path) -> bool:
    if not path.is_file() or _NO_IMAGE.search(path.name):
        return False
    head = _head(path)
    is_wide_text = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    return not is_wide_text and re.search(rb"[\0-\x08\x0e-\x19]", head) is not None


def _head(path: Path) -> bytes:
    try:
        if not path.is_file():  # reading a pipe would use it up
            return b""
        with path.open("rb") as file:
            return file.read(HEAD_BYTES)
    except OSError:
        return b""


def _natural_order(path: Path) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(24), str(path).casefold()), str(path)
