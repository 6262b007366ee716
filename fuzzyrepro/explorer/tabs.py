"""The middle of the app: the tabs, the viewer that they share, and what each puts beside it."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

import ipywidgets as w

from fuzzyrepro.explorer.controls import (
    ParameterControls,
    Request,
    button,
    caption,
    choice,
    choose,
    reveal,
    row,
    span,
    styled,
)
from fuzzyrepro.explorer.insides import inside, reading
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.explorer.panels import Rivals, result_panels, saved_panel
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.raster import Rectangle
from fuzzyrepro.explorer.state import COMPARE, INSIDE, RESULT, SWEEP, TABS, TAKE_AWAY, TRY_ALL
from fuzzyrepro.explorer.sweep_tab import SweepTab
from fuzzyrepro.explorer.viewer import Viewer
from fuzzyrepro.registry import METHODS

_COPY = (
    '<button class="jupyter-button" '
    "onclick=\"getSelection().selectAllChildren(this.nextSibling); document.execCommand('copy')\">"
    "Copy</button>"
)
_SAVES = {
    "result": ("Save", "Write the binary, the figure and this program"),
    "sheet": ("Save sheet", "Write every method's result, for the part of the image in sight"),
    "sweep": ("Save table", "Write this table as CSV and as LaTeX"),
    "stack": ("Save stack", "Treat every page of this channel alike, and write them as a TIFF"),
}


class Tabs:
    """`savers` has a function of the files' stem for each way of saving."""

    def __init__(self, request: Request, savers: Mapping[str, Callable[[str], None]]) -> None:
        self._request, self._methods = request, dict(METHODS)
        self.rivals, self.sweep = Rivals(), SweepTab(request)
        self.viewer = styled(Viewer(self._read, self._handle), "viewer")

        self.tab = styled(choice(w.ToggleButtons(options=TABS), request, "tab"), "tabs")
        paints = w.Dropdown(options=["binary", "fill", "outline"], tooltip="How a result is drawn")
        self.paint = styled(choice(paints, request, "paint"), "paint")
        self.opacity = w.FloatSlider(0.6, min=0, max=1, step=0.05, readout=False, tooltip="Opacity")
        w.dlink((self.opacity, "value"), (self.viewer, "opacity"))
        self.errors = choice(w.Checkbox(description="errors", indent=False), request, "errors")
        self.rival = styled(choice(w.Dropdown(), request, "rival"), "rival")
        self.rival_parameters, self.shared = ParameterControls(request), styled(w.HTML(), "shared")
        self.stem = styled(w.Text("explored"), "stem")
        self.saves = {
            what: styled(button(text, tip, partial(self._save, savers[what])), "save")
            for what, (text, tip) in _SAVES.items()
        }
        self.text, self.code = styled(w.HTML(), "inside"), styled(w.HTML(), "code")

        self._opacity = styled(row(caption("opacity"), self.opacity), "opacity")
        rival = caption("compare with"), self.rival, self.shared, self.rival_parameters.widget
        self._against = styled(row(*rival), "options", "against")
        self._saving = styled(row(caption("save as"), self.stem, *self.saves.values()), "options")
        top = styled(row(self.tab, self.paint, self._opacity, self.errors), "top")
        middle = styled(w.HBox([self.viewer, self.text, self.code, self.sweep.widget]), "middle")
        self.widget = styled(w.VBox([top, self._against, self._saving, middle]), "stage")

    def show(self, outcome: StateOutcome) -> None:
        state, tab = outcome.state, outcome.state.tab
        self._outcome, self._methods = outcome, dict(METHODS)
        self.rivals.update(outcome)
        if tab == INSIDE:
            text, panels, charts = inside(outcome)
            drawn = (f"<b>{escape(title)}</b>{chart.html()}" for title, chart in charts.items())
            self.text.value = span(text) + "".join(drawn)
        elif tab == COMPARE:
            panels = self.rivals.side_by_side()
        elif tab == TRY_ALL:
            panels = self.rivals.sheet()
        elif tab == TAKE_AWAY:
            panels = [saved_panel(outcome)]
            self.code.value = f"{_COPY}<pre>{escape(program(outcome))}</pre>"
        else:
            panels = result_panels(outcome)
        if tab == SWEEP:
            self.sweep.show(outcome)
        else:
            self.sweep.stop()
        scene = id(state.source.origin)
        self.viewer.show(panels, outcome.image.shape, scene, state.region, sheet=tab == TRY_ALL)

        self.tab.value, self.paint.value, self.errors.value = tab, state.paint, state.errors
        choose(self.rival, [("nothing", ""), *((name, name) for name in METHODS)], state.rival)
        if tab in (COMPARE, SWEEP):
            self._show_rival(outcome)
        paints = {layer.paint for panel in panels for layer in panel.layers}
        overlaid = bool(paints & {"fill", "outline"}) or (
            tab == TRY_ALL and state.paint != "binary"
        )
        painted = tab in (RESULT, COMPARE, TRY_ALL)
        reveal(self.paint, painted)
        reveal(self._opacity, overlaid)
        reveal(self.errors, painted and outcome.truth is not None and not outcome.parts)
        reveal(self._against, tab in (COMPARE, SWEEP))
        reveal(self.viewer, tab != SWEEP)
        reveal(self.sweep.widget, tab == SWEEP)
        reveal(self._saving, tab in (TRY_ALL, TAKE_AWAY) or self.sweep.sweep.is_set)
        reveal(self.saves["sweep"], tab == SWEEP)
        reveal(self.saves["result"], tab == TAKE_AWAY)
        reveal(self.saves["sheet"], tab == TRY_ALL)
        reveal(self.saves["stack"], tab == TAKE_AWAY and state.source.pages > 1)
        reveal(self.text, tab == INSIDE)
        reveal(self.code, tab == TAKE_AWAY)

    def _show_rival(self, outcome: StateOutcome) -> None:
        state, rival = outcome.state, outcome.state.rival
        shared = state.shared_with(rival)
        self.shared.value = span(f"with the same {', '.join(shared)}") if shared else ""
        reveal(self.rival_parameters.widget, bool(rival))
        if rival:
            rest = [name for name in METHODS[rival].parameters if name not in shared]
            used = self.rivals.answer(rival).used if rest else {}
            self.rival_parameters.show(outcome, rival, used, rest)

    def _read(self, x: int, y: int) -> str:
        return reading(self._outcome, x, y)

    def _save(self, saver: Callable[[str], None]) -> None:
        saver(self.stem.value)

    def _handle(self, message: dict[str, Any]) -> None:
        if message["kind"] == "region":
            region = message["region"] and Rectangle(**message["region"])
            self._request(lambda state: state.with_region(region))
        elif message["kind"] == "pick":
            self._request(lambda state: state.with_method(list(self._methods)[message["panel"]]))
        elif self._methods != METHODS or self._outcome.state.dragging:
            self._request(lambda state: replace(state, dragging=False))
