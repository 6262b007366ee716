"""Small widgets, and the control that fits a Parameter."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from numbers import Real
from typing import Any

import ipywidgets as w
import numpy as np

from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.explorer.state import State
from fuzzyrepro.registry import METHODS, Method

# Asks the app for a change of state. The app ignores it while it is itself setting the controls.
Request = Callable[[Callable[[State], State]], None]


def styled(widget: Any, *classes: str) -> Any:
    for name in classes:
        widget.add_class(f"fr-{name}")
    return widget


def row(*children: Any) -> Any:
    return styled(w.HBox(children), "row")


def caption(text: str, tip: str = "") -> Any:
    return styled(w.HTML(span(text, tip)), "caption")


def span(text: str, tip: str = "", kind: str = "") -> str:
    """Text as HTML. Its tooltip repeats it, since a narrow panel cuts it off."""
    return f'<span class="{kind}" title="{escape(tip or text)}">{escape(text)}</span>'


def button(text: str, tip: str, action: Callable[[], None]) -> Any:
    widget = w.Button(description=text, tooltip=tip)
    widget.on_click(lambda _: action())
    return widget


def watch(widget: Any, request: Request, change: Callable[[State, Any], State]) -> Any:
    """Have each new value of a widget change the state."""
    widget.observe(lambda event: request(lambda state: change(state, event.new)), "value")
    return widget


def choice(widget: Any, request: Request, name: str) -> Any:
    """Have a widget's value be the field `name` of the state."""
    return watch(widget, request, lambda state, value: replace(state, **{name: value}))


def reveal(widget: Any, shown: bool) -> None:
    widget.layout.display = None if shown else "none"


def slide(slider: Any, stop: int, stops: int) -> None:
    """Set a slider. It never holds a value beyond its end, which a browser would send back cut."""
    slider.max = max(slider.max, stops - 1)
    slider.value = stop
    slider.max = stops - 1


def choose(dropdown: Any, options: list[tuple[str, Any]], value: Any) -> None:
    with dropdown.hold_sync():
        if dropdown.options != tuple(options):
            dropdown.options = options
        dropdown.index = [option for _, option in options].index(value)


def plain(value: Any) -> Any:
    """A widget's value, with a whole number as an int."""
    value = value.item() if isinstance(value, np.generic) else value
    return (
        int(value) if isinstance(value, float) and value % 1 == 0 and abs(value) < 2**53 else value
    )


def short(value: Any) -> float:
    """A number as it fits a box."""
    return value if value % 1 == 0 else float(f"{value:.6g}")


class Control:
    """A labelled row for one parameter. A number has a slider, and a box for any other value."""

    def __init__(
        self, name: str, parameter: Parameter, request: Request, change: Callable[..., State]
    ) -> None:
        self.parameter, self.stops = parameter, np.zeros(1)
        self.field, self.slider = _field(name, parameter), None
        watch(self.field, request, lambda state, value: change(state, name, plain(value)))
        widgets = [self.field]
        if parameter.kind in (int, float):
            # It counts stops: a browser would round a slider's own value, and send that back.
            self.slider = w.IntSlider(readout=False, tooltip=parameter.help)
            watch(self.slider, request, lambda state, k: change(state, name, plain(self.stops[k])))
            widgets.insert(0, self.slider)
        if parameter.kind is not bool:
            widgets.insert(0, caption(name, f"{name}: {parameter.help}"))
        self.widget = styled(row(*widgets), f"set-{name}")

    def show(self, value: Any, grey: float = 1, span: float = math.inf) -> None:
        """`grey` is a grey level, and `span` the image's range, in the image's units."""
        if self.slider is None:
            self.field.value = value
            return
        self.stops = stops(self.parameter, grey, span)
        value = value if isinstance(value, Real) else self.stops[0]
        self.field.value = short(value)
        slide(self.slider, int(abs(self.stops - value).argmin()), len(self.stops))


class ParameterControls:
    """A control for each of the parameters that `METHODS` lists for a method."""

    def __init__(self, request: Request) -> None:
        self._request = request
        self._built: dict[Method, dict[str, Control]] = {}
        self.controls: dict[str, Control] = {}
        self.widget = styled(w.Box(), "parameters")

    def show(
        self, outcome: StateOutcome, method: str, used: dict[str, Any], names: list[str]
    ) -> None:
        """Show the controls for `names`, with the values that the method `used`."""
        entry = METHODS[method]
        if entry not in self._built:
            change = partial(State.with_parameter, method=method)
            self._built[entry] = {
                name: Control(name, parameter, self._request, change)
                for name, parameter in entry.parameters.items()
            }
        self.controls, values = self._built[entry], used | outcome.state.parameters(method)
        for name in names:
            value = values.get(name, entry.parameters[name].default)
            self.controls[name].show(value, *outcome.scale)
        self.widget.children = [self.controls[name].widget for name in names]


def stops(parameter: Parameter, grey: float, span: float) -> np.ndarray:
    """The round values that a slider offers."""
    low, high = parameter.usual or _guessed_range(parameter)
    if parameter.in_image_units:
        low, high = low * grey, max(min(high * grey, span), (low + 1) * grey)
    if low > 0 and high > 10_000 * low:
        return np.array([float(f"{value:.2g}") for value in np.geomspace(low, high, 100)])
    power = math.floor(math.log10((high - low) / 25)) if high > low else 0
    if parameter.kind is int:
        step = max(10 ** max(power, 0), 1 + parameter.odd)
        return np.arange(math.ceil(low) | parameter.odd, high + 1, step)
    counts = range(math.ceil(low / 10**power - 1e-9), math.floor(high / 10**power + 1e-9) + 1)
    return np.array([float(f"{count}e{power}") for count in counts] or [low])


def _guessed_range(parameter: Parameter) -> tuple[float, float]:
    """For a parameter that states no usual range: its limits, or a range around its default."""
    if math.isfinite(parameter.high - parameter.low):
        return parameter.low, parameter.high
    default = parameter.default if isinstance(parameter.default, int | float) else 0
    reach = 4 * abs(default) if 0 < abs(default) < math.inf else 10
    return max(parameter.low, -reach if default <= 0 else 0), min(parameter.high, reach)


def _field(name: str, parameter: Parameter) -> Any:
    if parameter.kind is bool:
        return w.Checkbox(description=name, indent=False, tooltip=parameter.help)
    if parameter.choices:
        return w.Dropdown(options=parameter.choices)
    if parameter.kind is str:
        return w.Text(continuous_update=False)
    return styled(w.FloatText(), "box")
