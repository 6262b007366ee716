"""The tab Sweep: its controls, and the kernel's half of its table. sweep.js is the other half."""

from dataclasses import replace
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as w
import traitlets

from fuzzyrepro.explorer.controls import Request, caption, choose, reveal, row, styled, watch
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.explorer.state import State
from fuzzyrepro.explorer.sweep import Sweep
from fuzzyrepro.registry import METHODS
from fuzzyrepro.report import tables


class SweepTable(anywidget.AnyWidget):
    """It sends the number of a row that is clicked, and asks for news while rows are `pending`."""

    _esm = (files(__package__) / "sweep.js").read_text(encoding="utf-8")
    html = traitlets.Unicode().tag(sync=True)
    current = traitlets.Int(-1).tag(sync=True)
    pending = traitlets.Bool().tag(sync=True)


class SweepTab:
    def __init__(self, request: Request) -> None:
        self._request, self.sweep = request, Sweep()
        self.table, self.curves = styled(SweepTable(), "table"), styled(w.HTML(), "curves")
        self.table.on_msg(lambda _, message, buffers: self._receive(message))
        self.parameter = styled(w.Dropdown(), "swept")
        self.values = styled(w.Text(continuous_update=False), "values")
        watch(self.parameter, request, lambda state, name: replace(state, swept=name, values=()))
        watch(self.values, request, lambda state, text: state.with_values(self.sweep.name, text))
        self._asking = styled(
            row(caption("vary"), self.parameter, caption("over"), self.values), "options"
        )
        self.widget = styled(w.VBox([self._asking, self.table, self.curves]), "sweep")

    def show(self, outcome: StateOutcome) -> None:
        state = outcome.state
        described = METHODS[state.method].parameters
        names = [name for name, parameter in described.items() if parameter.kind in (int, float)]
        reveal(self._asking, bool(names))
        if not names:
            self.stop()
            self.table.html = "This method has no numeric parameter. Pick another one."
            return
        name = state.swept if state.swept in names else names[0]
        self.sweep.update(outcome, name)
        choose(self.parameter, [(name, name) for name in names], name)
        self.values.value = ", ".join(f"{value:.10g}" for value in self.sweep.values)
        in_force = outcome.found.parameters.get(name)
        self.table.current = (
            self.sweep.values.index(in_force) if in_force in self.sweep.values else -1
        )
        self._draw()

    def stop(self) -> None:
        self.sweep.stop()
        self.table.pending, self.curves.value = False, ""

    def _draw(self) -> None:
        pending, table = self.sweep.pending, self.sweep.table()  # in this order, or a row is lost
        self.table.html, self.table.pending = tables.as_html(self.sweep.grid(table)), pending
        self.curves.value = self.sweep.curves(table)

    def _receive(self, message: dict[str, Any]) -> None:
        def adopt(state: State) -> State:
            value = self.sweep.values[message["row"]]
            return state.with_parameter(self.sweep.name, value, state.method)

        if "row" in message:
            self._request(adopt)
        elif self.table.pending:
            self._draw()
