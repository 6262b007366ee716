"""The three tabs: a method's inner working, all methods at once, and taking the result away."""

from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w
import numpy as np

from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.scores import score
from fuzzyrepro.explorer import raster
from fuzzyrepro.explorer.controls import Request, button, caption, row, span, styled
from fuzzyrepro.explorer.insides import inside
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.stage import Frame, headline, method_title
from fuzzyrepro.explorer.state import Outcome, State, run
from fuzzyrepro.registry import METHODS

_THUMBNAIL = 192  # pixels
_QUICK = 2**19  # pixels; on a larger image, tiles fade until they are redrawn
_COPY = (
    '<button class="jupyter-button" '
    "onclick=\"getSelection().selectAllChildren(this.nextSibling); document.execCommand('copy')\">"
    "Copy</button>"
)


class Inside:
    def __init__(self) -> None:
        self.frames, self.text = [Frame() for _ in range(3)], styled(w.HTML(), "text")
        panels = styled(w.Box([frame.widget for frame in self.frames]), "frames")
        self.widget = styled(w.VBox([panels, self.text]), "inside")

    def show(self, outcome: Outcome) -> None:
        text, panels = inside(outcome)
        for frame, (title, content) in zip(self.frames, panels, strict=True):
            frame.show(span(title), content)
        self.text.value = span(text)


class Tile:
    """One method in the grid. Its button lies over the whole tile."""

    def __init__(self, method: str, request: Request) -> None:
        self.method, self._frame, self.label = method, Frame(), styled(w.HTML(), "foot")
        self._frame.widget.children += (self.label,)
        self._frame.show(method_title(method), "")
        pick = partial(request, partial(State.with_method, method=method))
        self.button = button(method, method, pick)
        self.widget = styled(w.Box([self._frame.widget, self.button]), "tile")
        self.call: Any = None  # what is on show

    def show(self, outcome: Outcome, overlay: np.ndarray | None) -> None:
        tip = f"{self.method}: {METHODS[self.method].source}"
        try:
            current = self.method == outcome.state.method
            found = outcome.found if current else run(outcome.state, outcome.image, self.method)
            content: bytes | str = raster.binary(found, overlay, _THUMBNAIL)
            label = span(headline(found).replace(" = ", " "))
            if outcome.truth is not None:
                label += f"<b>F {score(found.binary, outcome.truth)['f_measure']:.0f}</b>"
        except Exception as error:  # one method's failure must not cost the others
            tip = one_line(error)
            content, label = span(tip, kind="fr-failure"), span("failed", kind="fr-failure")
        self._frame.show(method_title(self.method), content)
        self.label.value, self.button.tooltip = label, tip
        self.widget.remove_class("fr-stale")


class TryAll:
    """Every method, with the parameters last set for it. Tiles appear as they are ready."""

    def __init__(self, request: Request, overlay: Callable[[Outcome], np.ndarray | None]) -> None:
        self._request, self._overlay = request, overlay
        self._arrays: tuple[Any, ...] = (None,) * 3
        self.tiles: dict[str, Tile] = {}
        self.widget = styled(w.Box(), "grid")

    def show(self, outcome: Outcome) -> None:
        state, overlay = outcome.state, self._overlay(outcome)
        arrays = outcome.image, outcome.truth, overlay
        same = all(new is old for new, old in zip(arrays, self._arrays, strict=True))
        self._arrays, stale = arrays, []
        for method, entry in METHODS.items():
            if method not in self.tiles:
                self.tiles[method] = Tile(method, self._request)
            tile, call = self.tiles[method], (entry, state.foreground, state.parameters(method))
            mark = tile.widget.add_class if method == state.method else tile.widget.remove_class
            mark("fr-current")
            if not same or tile.call != call:
                tile.call = None
                if outcome.image.size > _QUICK:
                    tile.widget.add_class("fr-stale")
                stale.append((tile, call))
        self.widget.children = [self.tiles[method].widget for method in METHODS]
        for tile, call in stale:
            tile.show(outcome, overlay)
            tile.call = call


class TakeAway:
    def __init__(self, save: Callable[[str], None]) -> None:
        self.code, self.stem = styled(w.HTML(), "code"), styled(w.Text("explored"), "stem")
        tip = "Write the binary, the figure and this program beside the notebook"
        self.save = button("Save", tip, lambda: save(self.stem.value))
        endings = caption("_binary.png, _figure.pdf/svg/png, _call.py")
        saving = row(caption("save as"), self.stem, styled(endings, "endings"), self.save)
        self.widget = styled(w.VBox([self.code, saving]), "away")

    def show(self, outcome: Outcome) -> None:
        self.code.value = f"{_COPY}<pre>{escape(program(outcome))}</pre>"
