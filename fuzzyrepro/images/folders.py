"""Which files of a folder are images."""

import re
from pathlib import Path

from fuzzyrepro.images.read import HEAD_BYTES, format_of

_READ = r"a?png|tiff?|btf|stk|lsm|jpe?g|jpe|jfif|bmp|dib|gif|webp|p[bgpnaf]m|64"
# These cannot be read. They are listed so that they earn an error and are not passed over.
_OTHERS = r"hei[cf]|avif|jp2|j2k|jxl|psd|tga|exr|dcm|fits|czi|nd2|lif|cr[23]|nef|arw|dng"


def list_images(folder: Path) -> list[Path]:
    """The folder's images, by extension or else by content, with 2.png before 10.png.

    Hidden files and subfolders are left out.
    """
    paths = [path for path in folder.iterdir() if _is_image(path)]
    if not paths:
        raise ValueError(f"{folder}: the folder holds no images (subfolders are not searched)")
    return sorted(paths, key=_natural_order)


def _is_image(path: Path) -> bool:
    if path.name.startswith(".") or (path.exists() and not path.is_file()):
        return False
    if re.fullmatch(rf"\.({_READ}|{_OTHERS})", path.suffix.lower()):
        return True
    try:
        with path.open("rb") as file:
            # A list of SHA-256 sums begins like a .64 image.
            return format_of(file.read(HEAD_BYTES)) not in (None, ".64")
    except OSError:
        return False


def _natural_order(path: Path) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(24), path.name.casefold()), path.name
