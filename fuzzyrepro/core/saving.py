"""Writing a binary as a picture."""

import uuid
from pathlib import Path

import imagecodecs
import numpy as np


def write_binary(path: Path, binary: np.ndarray) -> None:
    """Write an 8-bit PNG, 255 on the foreground and 0 elsewhere: whole, or not at all."""
    pixels = np.where(binary, np.uint8(255), np.uint8(0))
    data = imagecodecs.png_encode(np.ascontiguousarray(pixels), level=3, filter=8)  # 8: no filter
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)
