"""Writing a binary or a label image as a picture that says what it is."""

import io
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fuzzyrepro.core import png
from fuzzyrepro.core.checks import as_plane
from fuzzyrepro.core.writing import digest, user_path, write_whole

Resolution = tuple[float, float]  # pixels per metre, across and down


@dataclass(frozen=True)
class Origin:
    """The file that a mask was made from, where the kit and not the user names the mask.

    Such a mask replaces only the untouched mask of the same file. Any other file is kept.
    """

    image: Path
    note: Callable[[str], None]  # it is told of a file that was kept
    resolution: Resolution | None = None


def write_binary(
    path: str | os.PathLike[str],
    binary: np.ndarray,
    objects: str = "white",
    *,
    axes: Sequence[str] = (),
    origin: Origin | None = None,
) -> Path:
    """Write an 8-bit picture of 0 and 255, whose objects are "white" or "black".

    `axes` names a stack's leading axes. ImageJ is told of "time" and "slice".
    """
    if objects not in ("white", "black"):
        raise ValueError(f"objects must be 'white' or 'black', not {objects!r}")
    inside, outside = np.array([255, 0] if objects == "white" else [0, 255], np.uint8)
    pixels = np.where(binary, inside, outside)
    return _write_picture(user_path(path), pixels, f"{objects} objects", axes, origin)


def write_labels(
    path: str | os.PathLike[str],
    labels: np.ndarray,
    *,
    axes: Sequence[str] = (),
    origin: Origin | None = None,
) -> Path:
    """Write a picture whose levels are the labels themselves."""
    return _write_picture(user_path(path), labels, "labels", axes, origin)


def saved_as(head: bytes) -> str | None:
    """What a file that begins so holds, if the kit wrote it: "white objects", for example."""
    stamp = re.search(rb"fuzzyrepro: (white objects|black objects|labels)", head)
    return stamp[1].decode() if stamp else None


def _write_picture(
    path: Path, pixels: np.ndarray, content: str, axes: Sequence[str], origin: Origin | None
) -> Path:
    if not pixels.size:
        raise ValueError("there is no picture to save, because only a histogram was given")
    pixels = np.ascontiguousarray(np.atleast_2d(as_plane(pixels)))
    stamp = f"fuzzyrepro: {content}"
    if path.suffix.lower() in (".tif", ".tiff"):
        write_whole(path, _tiff(pixels, stamp, axes))
    elif path.suffix.lower() != ".png":
        raise ValueError(f"{path}: the name must end in .png or .tif, which keep every pixel")
    elif pixels.ndim > 2:
        raise ValueError(f"{path}: a stack of shape {pixels.shape} needs a name that ends in .tif")
    else:
        _write_png(path, png.encoded(pixels), stamp, origin)
    return path


def _write_png(path: Path, plain: bytes, stamp: str, origin: Origin | None) -> None:
    chunks, doubt = png.chunk(b"tEXtSoftware\0" + stamp.encode()), None
    if origin:
        # Digests tell a later run what the mask was made from, and give away no folder's name.
        source = digest(os.fsencode(_seen_from(path.parent, origin.image)))
        chunks += png.chunk(b"tEXtSource\0image %b, pixels %b" % (source, _pixel_digest(plain)))
        if origin.resolution and all(100 <= each < 2**31 for each in origin.resolution):
            chunks += png.pixel_size(origin.resolution)
        elif origin.resolution:
            origin.note("its pixel size is beyond what a PNG can state, so the output has none")
        if path.is_file():
            doubt = _reason_to_keep(path.read_bytes(), plain, source)
    data = png.with_chunks(plain, chunks)
    if (kept := write_whole(path, data, keep=doubt is not None)) and origin:
        origin.note(f"{path.name} {doubt}, and is kept as {kept.name}")


def _reason_to_keep(earlier: bytes, new: bytes, source: bytes) -> str | None:
    """Why the file that is there must not be lost, or None if it may be replaced."""
    pixels = _pixel_digest(earlier)
    if not (made := re.search(rb"Source\0image (\w{16}), pixels (\w{16})", earlier)):
        if pixels == _pixel_digest(new):
            return None
        return "had been edited or came from elsewhere"
    if made[2] != pixels:
        return "had been edited"
    return None if made[1] == source else "was the mask of another image of that name"


def _seen_from(folder: Path, image: Path) -> str:
    """A path that stays the same when the images and the masks move together."""
    try:
        return Path(os.path.relpath(image.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(image.resolve())


def _pixel_digest(file: bytes) -> bytes:
    return digest(file[: png.HEADER_BYTES] + file.partition(b"IDAT")[2])


def _tiff(pixels: np.ndarray, stamp: str, axes: Sequence[str]) -> bytes:
    import tifffile

    file = io.BytesIO()
    letters = {("time",): "TYX", ("slice",): "ZYX", ("time", "slice"): "TZYX"}.get(tuple(axes))
    if letters and len(letters) == pixels.ndim:
        tifffile.imwrite(file, pixels, imagej=True, metadata={"axes": letters}, software=stamp)
    else:
        options: dict = {"photometric": "minisblack", "compression": "zlib", "metadata": None}
        tifffile.imwrite(file, pixels, description=stamp, **options)
    return file.getvalue()
