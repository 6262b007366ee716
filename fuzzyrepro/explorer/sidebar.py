"""The controls for the image, the method and the damage."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import ipywidgets as w

from fuzzyrepro.explorer import sources
from fuzzyrepro.explorer.controls import (
    Control,
    Request,
    button,
    caption,
    choose,
    reveal,
    row,
    span,
    styled,
    watch,
)
from fuzzyrepro.explorer.state import DAMAGE, PRESETS, Outcome, State
from fuzzyrepro.images import datasets
from fuzzyrepro.registry import METHODS, Method


class ImageControls:
    """Which image, which truth, and whether the objects are bright or dark."""

    def __init__(self, request: Request) -> None:
        self._request, self._own = request, list[sources.Source]()  # the last one without a name
        self.image = styled(watch(w.Dropdown(), request, self._picked), "image")
        self.upload = self._uploader("upload", "Upload an image", self._with_upload)
        self.upload_truth = self._uploader("upload-truth", "Upload its truth", _with_truth)
        self.page = watch(w.BoundedIntText(), request, _with_page)
        self.foreground = w.ToggleButtons(options=["bright", "dark"])
        watch(self.foreground, request, State.with_foreground)
        self.invert = w.Checkbox(description="invert the truth", indent=False)
        watch(self.invert, request, lambda state, on: replace(state, truth_inverted=on))
        self._paging = row(caption("page"), self.page)
        self._inverting = row(self.invert)
        self.widget = _section(
            "Image",
            [],
            row(self.image),
            row(self.upload, self.upload_truth),
            self._paging,
            row(caption("objects"), self.foreground),
            self._inverting,
        )

    def show(self, outcome: Outcome) -> None:
        state, source = outcome.state, outcome.state.source
        if source.name is None:
            self._own = [source]
        names = dict.fromkeys([*datasets.names(), *filter(None, [source.name])])
        options = [(own.label, "") for own in self._own] + [(name, name) for name in names]
        choose(self.image, options, source.name or "")
        self.page.max, self.page.value = source.pages - 1, source.page
        self.foreground.value, self.invert.value = state.foreground, state.truth_inverted
        reveal(self._paging, source.pages > 1)
        reveal(self._inverting, state.truth is not None and state.truth is not source.truth)

    def _picked(self, state: State, name: str) -> State:
        return state.with_source(sources.named(name) if name else self._own[0])

    def _with_upload(self, state: State, upload: BytesIO) -> State:
        source = sources.from_file(upload)
        try:
            source = replace(source, file=sources.kept(upload))
        except OSError:  # a read-only folder: the program then asks for the file by its name
            source = replace(source, label=f"{source.label} (no copy could be kept)")
        return state.with_source(source)

    def _uploader(self, kind: str, tip: str, change: Callable[[State, BytesIO], State]) -> Any:
        widget = styled(w.FileUpload(description=tip, tooltip=tip), kind, "uploader")

        def receive(event: Any) -> None:
            for file in event.new:
                upload = sources.uploaded(file["name"], bytes(file["content"]))
                widget.value = ()  # frees the bytes, and lets the same file come again
                self._request(partial(change, upload=upload))  # type: ignore[call-arg]

        widget.observe(receive, "value")
        return widget


class MethodControls:
    """The method, and a control for each of the parameters that `METHODS` lists for it."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._built: dict[Method, dict[str, Control]] = {}
        self.controls: dict[str, Control] = {}
        self.method = styled(watch(w.Dropdown(), request, State.with_method), "method")
        self.presets = {
            paper: button(paper, tip, partial(request, partial(State.with_defaults, method=method)))
            for paper, (method, tip) in PRESETS.items()
        }
        restore = partial(request, lambda state: state.with_defaults(state.method))
        self.reset = button("reset", "Return to the method's defaults", restore)
        self._about, self._rows = styled(w.HTML(), "about"), w.VBox()
        presets = styled(row(*self.presets.values()), "presets")
        self.widget = _section(
            "Method", [self.reset], presets, row(self.method), self._about, self._rows
        )

    def show(self, outcome: Outcome) -> None:
        state, entry = outcome.state, METHODS[outcome.state.method]
        choose(self.method, [(name, name) for name in METHODS], state.method)
        self._about.value = span(entry.summary) + span(entry.source, kind="fr-source")
        if entry not in self._built:
            self._built[entry] = {
                name: Control(name, parameter, self._request, State.with_parameter)
                for name, parameter in entry.parameters.items()
            }
        self.controls, grid = self._built[entry], outcome.found.histogram.grid
        width = len(grid.values) * grid.step
        used = {k: v for k, v in outcome.found.parameters.items() if v is not None}
        values = {"bins": len(grid.values)} | used | state.parameters(state.method)
        for name, control in self.controls.items():
            control.show(values.get(name, control.parameter.default), grid.grey, width)
        self._rows.children = [control.widget for control in self.controls.values()]


class DamageControls:
    """Lower contrast, uneven light and noise."""

    def __init__(self, request: Request) -> None:
        self.controls = {
            name: Control(name, parameter, request, State.with_damage)
            for name, parameter in DAMAGE.items()
        }
        repair = partial(request, lambda state: replace(state, damage={}, by_hand=None))
        self.reset = button("reset", "Undo all damage", repair)
        self.widget = _section("Damage", [self.reset], *(c.widget for c in self.controls.values()))

    def show(self, outcome: Outcome) -> None:
        for name, control in self.controls.items():
            control.show(outcome.state.damage.get(name, control.parameter.default))


def _section(title: str, buttons: list[Any], *rows: Any) -> Any:
    return styled(w.VBox([styled(w.HBox([w.HTML(title), *buttons]), "heading"), *rows]), "section")


def _with_truth(state: State, upload: BytesIO) -> State:
    return state.with_truth(sources.truth_from_file(upload))


def _with_page(state: State, page: int) -> State:
    file = state.source.file
    return state if file is None else state.with_source(sources.from_file(file, page))
