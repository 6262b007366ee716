"""Small widgets, and the control that fits a Parameter."""

import math
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as w

from fuzzyrepro.methods.parameters import Parameter
from fuzzyrepro.views.explorer.state import State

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


def reveal(widget: Any, shown: bool) -> None:
    widget.layout.display = None if shown else "none"


def assign(widget: Any, **traits: Any) -> None:
    """Set traits that constrain one another, such as limits and a value, in one message."""
    with widget.hold_sync(), widget.hold_trait_notifications():
        for name, value in traits.items():
            setattr(widget, name, value)


def choose(dropdown: Any, options: list[tuple[str, Any]], value: Any) -> None:
    with dropdown.hold_sync():
        if dropdown.options != tuple(options):
            dropdown.options = options
        dropdown.value = value


def short(value: float) -> float:
    """A number as it fits a box."""
    return value if value % 1 == 0 else float(f"{value:.6g}")


class Control:
    """A labelled row for one parameter. A number has a slider, and a box for any other value."""

    def __init__(
        self, name: str, parameter: Parameter, request: Request, change: Callable[..., State]
    ) -> None:
        self.parameter, self.slider = parameter, None
        if parameter.kind is bool:
            self.field = w.Checkbox(description=name, indent=False, tooltip=parameter.help)
        elif parameter.choices:
            self.field = w.Dropdown(options=parameter.choices)
        elif parameter.kind is str:
            self.field = w.Text(continuous_update=False)
        else:
            self.field = styled(w.FloatText(step=1 + parameter.odd if self._whole else None), "box")
            low, high = self._usual()
            self._logarithmic = low > 0 and high > 10_000 * low
            kind = w.FloatLogSlider if self._logarithmic else w.FloatSlider
            self.slider = kind(readout=False)
        inputs = [self.field] if self.slider is None else [self.slider, self.field]
        for widget in inputs:
            watch(widget, request, lambda state, value: change(state, name, self._plain(value)))
        label = [] if parameter.kind is bool else [caption(name, parameter.help)]
        self.widget = styled(row(*label, *inputs), f"set-{name}")

    def show(self, value: Any, grey: float = 1, span: float = math.inf) -> None:
        """`grey` is a grey level, and `span` the image's range, in the image's units."""
        if self.slider is None:
            self.field.value = value
            return
        low, high = self._usual()
        if self.parameter.in_image_units:
            low, high = low * grey, max(min(high * grey, span), (low + 1) * grey)
        value = low if value is None else value
        self.field.value, held = short(value), min(max(value, low), high)
        if self._logarithmic:
            assign(self.slider, min=math.log10(low), max=math.log10(high), step=0.05, value=held)
        else:
            step = 1 + self.parameter.odd if self._whole else _step(high - low)
            assign(self.slider, min=low, max=high, step=step, value=held)

    @property
    def _whole(self) -> bool:
        return self.parameter.kind is int

    def _plain(self, value: Any) -> Any:
        whole = isinstance(value, float) and self._whole and value % 1 == 0
        return int(value) if whole else value

    def _usual(self) -> tuple[float, float]:
        """The slider's range; around the default, for a parameter that states none."""
        about = self.parameter
        if about.usual:
            return about.usual
        if math.isfinite(about.high - about.low):
            return about.low, about.high
        default = about.default if isinstance(about.default, int | float) else 0
        reach = 4 * abs(default) if 0 < abs(default) < math.inf else 10
        return max(about.low, -reach if default <= 0 else 0), min(about.high, reach)


def _step(span: float) -> float:
    """The power of ten that makes 25 to 250 steps."""
    return 10.0 ** math.floor(math.log10(span / 25)) if span > 0 else 1
