"""The kernel's half of an upload button, which gets a file in pieces. uploader.js is the other."""

from collections.abc import Callable
from importlib.resources import files
from io import BytesIO
from typing import Any

import anywidget
import traitlets

from fuzzyrepro.explorer.controls import Request
from fuzzyrepro.explorer.state import State

LARGEST = 256 * 2**20  # bytes; an upload is held in memory, and then copied to the disk


class Uploader(anywidget.AnyWidget):
    """A button that shows how far an upload is, and then asks for `change(state, file)`."""

    _esm = (files(__package__) / "uploader.js").read_text(encoding="utf-8")
    label = traitlets.Unicode().tag(sync=True)
    tip = traitlets.Unicode().tag(sync=True)

    def __init__(
        self, label: str, tip: str, request: Request, change: Callable[[State, BytesIO], State]
    ) -> None:
        super().__init__(label=label, tip=tip)
        self._request, self._change = request, change
        self._id, self._file = None, BytesIO()
        self.on_msg(lambda _, message, buffers: self._receive(message, buffers[0]))

    def _receive(self, message: dict[str, Any], piece: bytes) -> None:
        answer, size = {"id": message["id"]}, message["size"]
        if message["start"] == 0:
            self._id, self._file = message["id"], BytesIO()
            self._file.name = message["name"]
        if message["id"] == self._id:  # or else a later upload has taken its place
            if self._file.write(piece) and self._file.tell() < size <= LARGEST:
                answer["next"] = self._file.tell()
            else:
                file, self._file = self._file, BytesIO()
                self._request(lambda state: self._change(state, _whole(file, size)))
        self.send(answer)


def _whole(file: BytesIO, size: int) -> BytesIO:
    if size > LARGEST:
        raise ValueError(
            f"{file.name} is larger than the {LARGEST // 2**20} MiB that an upload may have. Open "
            'it by its path in a cell: fr.explore("image.tif"), or fr.explore("image.tif", '
            '"truth.tif")'
        )
    if file.tell() != size:
        raise ValueError(f"{file.name}: the browser could not read all of it")
    return file
