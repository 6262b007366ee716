"""The controls for the image, its truth, the display contrast, the method and the damage."""

from collections import Counter
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import Any

import ipywidgets as w
import numpy as np

from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.explorer import sources
from fuzzyrepro.explorer.controls import (
    Control,
    ParameterControls,
    Request,
    button,
    caption,
    choose,
    plain,
    reveal,
    row,
    short,
    span,
    styled,
    watch,
)
from fuzzyrepro.explorer.outcome import StateOutcome, values_used
from fuzzyrepro.explorer.state import CLASSES, DAMAGE, PRESETS, State
from fuzzyrepro.explorer.uploader import Uploader
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images import datasets
from fuzzyrepro.registry import METHODS

_CONTRAST_STOPS = 255


class ImageControls:
    """Which image, which of its pages, and whether the objects are bright or dark."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._left: dict[str | int, State] = {}  # each image as it was left, by name or origin
        self._built: dict[tuple[str, int], Control] = {}
        self.axes: dict[str, Control] = {}
        self.image = styled(watch(w.Dropdown(), request, self._picked), "image")
        self.upload = Uploader("Upload image", "Upload an image", request, _with_upload)
        self.upload_truth = Uploader("Upload truth", "Upload its truth", request, _with_truth)
        self.channel = watch(w.Dropdown(), request, _with_channel)
        self.foreground = w.ToggleButtons(options=["auto", "bright", "dark"])
        watch(self.foreground, request, State.with_foreground)
        self._channels = row(caption("channel"), styled(self.channel, "channel"))
        self._paging, self._side = w.VBox(), styled(w.HTML(), "side-chosen")
        self.widget = _section(
            "Image",
            [],
            row(self.image),
            row(styled(self.upload, "upload"), styled(self.upload_truth, "upload", "of-truth")),
            self._channels,
            self._paging,
            row(caption("objects"), self.foreground),
            self._side,
        )

    def show(self, outcome: StateOutcome) -> None:
        state, source = outcome.state, outcome.state.source
        self._left[source.name or id(source.origin)] = state
        options: list[tuple[str, Any]] = []
        seen = Counter[str]()
        for key, left in self._left.items():
            if left.source.name is None:
                title = left.source.title
                seen[title] += 1
                options.append((title if seen[title] == 1 else f"{title} ({seen[title]})", key))
        names = dict.fromkeys([*datasets.names(), *filter(None, [source.name])])
        options += [(name, name) for name in names]
        choose(self.image, options, source.name or id(source.origin))

        reveal(self._channels, bool(source.channels))
        if source.channels:
            labels = ["all, as luma" if each is None else str(each) for each in source.channels]
            channels = [(label, number) for number, label in enumerate(labels)]
            choose(self.channel, channels, source.channels.index(source.channel))
        self.axes = {axis: self._axis(axis, length) for axis, length in source.axes.items()}
        for axis, control in self.axes.items():
            control.show(source.place[axis])
        self._paging.children = [control.widget for control in self.axes.values()]

        self.foreground.value = state.foreground
        if outcome.polarity.sure:
            self._side.value = span(f"auto chose {outcome.side} objects")
        else:
            self._side.value = span(f"unsure: perhaps {outcome.side}", kind="fr-unsure")
        reveal(self._side, state.foreground == "auto")

    def _axis(self, axis: str, length: int) -> Control:
        if (axis, length) not in self._built:
            along = Parameter(f"from 0 to {length - 1}", int, 0, low=0, high=length - 1)
            self._built[axis, length] = Control(
                axis,
                along,
                self._request,
                lambda state, name, at: state.at(**{name: along.checked(name, at)}),
            )
        return self._built[axis, length]

    def _picked(self, state: State, key: str | int) -> State:
        return state.on_image_of(self._left.get(key) or State.of(sources.named(str(key))))


class TruthControls:
    """How a truth's file is read, where the file itself leaves that open."""

    def __init__(self, request: Request) -> None:
        sides = [("as the file suggests", ""), ("bright", "bright"), ("dark", "dark")]
        self.fields = {
            "foreground": w.Dropdown(options=sides),
            "threshold": w.Text(placeholder="automatic", continuous_update=False),
            "void": w.Text(placeholder="none", continuous_update=False),
        }
        tips = {
            "foreground": ("objects", "whether the objects are bright or dark in the truth"),
            "threshold": ("threshold", "the objects lie above this level"),
            "void": ("void", "a label whose pixels count for nothing"),
        }
        rows = []
        for name, widget in self.fields.items():
            watch(widget, request, partial(_with_rule, name))
            rows.append(row(caption(tips[name][0], f"truth_{name}: {tips[name][1]}"), widget))
        remove = partial(request, lambda state: state.with_truth(state.source.truth))
        self.remove = button("remove", "Forget this truth", remove)
        self.widget = _section("Truth", [self.remove], *rows)

    def show(self, outcome: StateOutcome) -> None:
        truth = outcome.state.truth
        from_file = truth is not None and not isinstance(truth.origin, np.ndarray)
        reveal(self.widget, from_file)
        for name, widget in self.fields.items():
            value = getattr(truth.rule, name) if truth else None
            widget.value = "" if value is None else str(value)


class ContrastControls:
    """Which values are shown as black and as white. The data stay as they are."""

    def __init__(self, request: Request) -> None:
        self._stops = np.zeros(1)
        # It counts stops, as every slider here does: a browser would round other values.
        self.slider = styled(w.IntRangeSlider(max=_CONTRAST_STOPS, readout=False), "contrast")
        self.black = styled(w.FloatText(tooltip="The value shown as black"), "box", "black")
        self.white = styled(w.FloatText(tooltip="The value shown as white"), "box", "white")
        watch(self.slider, request, self._slid)
        watch(self.black, request, lambda s, black: s.with_contrast(black, s.black_and_white[1]))
        watch(self.white, request, lambda s, white: s.with_contrast(s.black_and_white[0], white))
        adjust = partial(request, lambda state: replace(state, contrast=None))
        self.reset = button("auto", "Let the contrast adjust itself", adjust)
        self.widget = _section(
            "Display contrast", [self.reset], row(self.black, self.slider, self.white)
        )

    def show(self, outcome: StateOutcome) -> None:
        source, ends = outcome.state.source, outcome.state.black_and_white
        reach = [*source.data_range, *source.stretch]
        shares = np.linspace(0, 1, _CONTRAST_STOPS + 1)
        self._stops = min(reach) * (1 - shares) + max(reach) * shares
        self.slider.value = [int(abs(self._stops - end).argmin()) for end in ends]
        self.black.value, self.white.value = map(short, ends)
        self.reset.disabled = outcome.state.contrast is None

    def _slid(self, state: State, stops: tuple[int, int]) -> State:
        low = min(stops[0], _CONTRAST_STOPS - 1)  # the two handles may meet
        return state.with_contrast(*self._stops[[low, max(stops[1], low + 1)]].tolist())


class MethodControls:
    """The method, and a control for each of the parameters that `METHODS` lists for it."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self.parameters = ParameterControls(request)
        self.method = styled(watch(w.Dropdown(), request, State.with_method), "method")
        self.classes = Control("classes", CLASSES, request, State.with_classes)
        self.presets = {
            paper: button(paper, tip, partial(self._preset, method, parameters))
            for paper, (method, parameters, tip) in PRESETS.items()
        }
        restore = partial(request, lambda state: state.with_preset(state.method, {}))
        self.reset = button("reset", "Return to the method's defaults", restore)
        self._about = styled(w.HTML(), "about")
        presets = styled(row(*self.presets.values()), "presets")
        self.widget = _section(
            "Method",
            [self.reset],
            presets,
            row(self.method),
            self._about,
            self.classes.widget,
            self.parameters.widget,
        )

    def show(self, outcome: StateOutcome) -> None:
        state, entry = outcome.state, METHODS[outcome.state.method]
        choose(self.method, [(name, name) for name in METHODS], state.method)
        source = entry.source
        if outcome.parts:
            source += "; several classes are our extension"
        self._about.value = span(entry.summary) + span(source, kind="fr-source")
        self.classes.show(state.classes)
        reveal(self.classes.widget, state.method in multilevel.METHODS)
        names = [name for name in entry.parameters if state.uses(name)]
        self.parameters.show(outcome, state.method, values_used(outcome.found), names)

    def _preset(self, method: str, parameters: dict[str, Any]) -> None:
        def change(state: State) -> State:
            rival = "compactness" if method == "ioac" else state.rival  # as in the paper's tables
            return replace(state.with_preset(method, parameters), rival=rival)

        self._request(change)


class DamageControls:
    """Lower contrast, uneven light and noise."""

    def __init__(self, request: Request) -> None:
        self.controls = {
            name: Control(name, parameter, request, State.with_damage)
            for name, parameter in DAMAGE.items()
        }
        repair = partial(request, lambda state: state.anew(damage={}))
        self.reset = button("reset", "Undo all damage", repair)
        self.widget = _section("Damage", [self.reset], *(c.widget for c in self.controls.values()))

    def show(self, outcome: StateOutcome) -> None:
        for name, control in self.controls.items():
            control.show(outcome.state.damage.get(name, control.parameter.default))


def _section(title: str, buttons: list[Any], *rows: Any) -> Any:
    return styled(w.VBox([styled(w.HBox([w.HTML(title), *buttons]), "heading"), *rows]), "section")


def _with_upload(state: State, upload: BytesIO) -> State:
    source = sources.from_file(upload)  # first, so that no copy is kept of a bad file
    source = replace(source, origin=sources.kept(upload), foreground="auto")
    return state.on_image_of(State.of(source))


def _with_truth(state: State, upload: BytesIO) -> State:
    truth = sources.Truth(upload, upload.name, page=state.source.page)
    truth.of(state.source, state.foreground)  # likewise
    return state.with_truth(replace(truth, origin=sources.kept(upload)))


def _with_channel(state: State, number: int) -> State:
    return state.at(channel=state.source.channels[number])


def _with_rule(name: str, state: State, text: str) -> State:
    value: Any = text.strip() or None
    if value and name != "foreground":
        try:
            value = plain(float(value))
        except ValueError:
            raise ValueError(f"the truth's {name} must be a number, not {text!r}") from None
    truth = state.truth
    return state.with_truth(truth and replace(truth, rule=replace(truth.rule, **{name: value})))
