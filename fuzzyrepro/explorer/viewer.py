"""The kernel's half of the viewer, which sends only what is visible. viewer.js is the other."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from itertools import count
from typing import Any

import anywidget
import traitlets

from fuzzyrepro.explorer.raster import PanelLayer, Rectangle

# Seconds that one answer may spend on pending panels, before the other controls get their turn.
_PENDING_BUDGET = 0.1


@dataclass(frozen=True)
class Panel:
    """A titled picture. One that is slow to make has `make` in place of its layers."""

    title: str
    layers: Sequence[PanelLayer] = ()
    aside: str = ""
    keys: Mapping[str, str] = field(default_factory=dict)  # the legend: a colour for each text
    tip: str = ""
    failure: str = ""
    current: bool = False
    make: Callable[[], "Panel"] | None = None  # called when the panel comes into sight


class Viewer(anywidget.AnyWidget):
    """Panels that zoom and pan together.

    `read(x, y)` gives the text for the pixel under the pointer, and `handle(message)` gets the
    gestures that concern the app: a "region" drawn, a "pick" of a tile, and a "refresh" when
    the pointer returns to the app or the controls come to rest.
    """

    _esm = (files(__package__) / "viewer.js").read_text(encoding="utf-8")
    opacity = traitlets.Float(0.6).tag(sync=True)

    def __init__(self, read: Callable[[int, int], str], handle: Callable[[dict], None]) -> None:
        super().__init__()
        self._read, self._handle = read, handle
        self.panels: list[Panel] = []
        # By key: its id, and itself kept alive.
        self._layers: dict[tuple, tuple[int, PanelLayer]] = {}
        self._ids = count()
        self._setting: dict[str, Any] = {}
        self._question: dict[str, Any] = {}  # the browser's last: its crop, and the layers it has
        self.on_msg(lambda _, message, buffers: self._receive(message))

    @property
    def crop(self) -> Rectangle | None:
        """The part of the image that was last in sight."""
        crop = self._question.get("crop")
        return crop and Rectangle(*(crop[side] for side in Rectangle._fields))

    def show(
        self,
        panels: Sequence[Panel],
        shape: tuple[int, ...],
        scene: int,
        region: Rectangle | None,
        sheet: bool,
    ) -> None:
        """Show new panels. A `sheet` scrolls. The zoom stays for as long as `scene` does."""
        image = {"height": shape[0], "width": shape[1]}
        setting = {"image": image, "scene": f"{scene} {shape}", "sheet": sheet}
        moved = len(panels) != len(self.panels) or any(
            value != self._setting.get(name) for name, value in setting.items()
        )
        if moved and self._question:  # the browser will arrange the panels anew, and ask again
            self._question = {"view": self._question["view"]}
        self.panels = list(panels)
        self._setting = setting | {"region": region and region._asdict()}
        if self._question:  # unasked, which saves a journey while a slider is dragged
            self._send_frame(answer=False)

    def _receive(self, message: dict[str, Any]) -> None:
        if message["kind"] == "frame":
            first, self._question = not self._question, message
            deadline = time.monotonic() + _PENDING_BUDGET
            for number in message.get("shown", ()):
                pending = number < len(self.panels) and self.panels[number].make
                if pending and time.monotonic() < deadline:
                    self.panels[number] = pending()
            self._send_frame(answer=True, first=first)
        elif message["kind"] == "pixel":
            self.send(message | {"answer": True, "text": self._read(message["x"], message["y"])})
        else:
            if message["kind"] == "refresh":
                self.send(message)  # a sign of life
            self._handle(message)

    def _send_frame(self, **flags: bool) -> None:
        question, crop, size = self._question, self.crop, self._setting["image"]
        self._layers = {
            layer.key: self._layers.get(layer.key) or (next(self._ids), layer)
            for panel in self.panels
            for layer in panel.layers
        }
        have, pictures = set(question.get("have", ())), {}
        # A question may still be about the image before this one.
        if crop and crop.top < crop.bottom <= size["height"] and crop.right <= size["width"]:
            shown = [panel for k, panel in enumerate(self.panels) if k in question["shown"]]
            for number, layer in (self._layers[each.key] for p in shown for each in p.layers):
                if number not in have and number not in pictures:
                    pictures[number] = layer.png(crop, question["crop"]["step"])
        question["have"] = [n for n, _ in self._layers.values() if n in have or n in pictures]
        frame = {
            "kind": "frame",
            "view": question["view"],
            "crop": question.get("crop"),
            "panels": [self._described(panel) for panel in self.panels],
            "sent": list(pictures),
        }
        self.send(frame | self._setting | flags, list(pictures.values()))

    def _described(self, panel: Panel) -> dict[str, Any]:
        layers = [{"id": self._layers[each.key][0], "paint": each.paint} for each in panel.layers]
        plain = {k: getattr(panel, k) for k in ("title", "aside", "tip", "failure", "current")}
        pending = panel.make is not None
        return plain | {"layers": layers, "keys": list(panel.keys.items()), "pending": pending}
