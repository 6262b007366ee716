"""A sweep: the method and its rival at each value of one parameter, as a table and as curves."""

from concurrent.futures import Future, ThreadPoolExecutor
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator

from fuzzyrepro.comparison.sets import swept
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.evidence import printed
from fuzzyrepro.explorer.chart import Chart
from fuzzyrepro.explorer.controls import plain, stops
from fuzzyrepro.explorer.outcome import StateOutcome
from fuzzyrepro.papers.pal_ghosh import tables as pal_ghosh
from fuzzyrepro.registry import METHODS
from fuzzyrepro.report import tables

_USUAL_VALUES = 10
_OTHER_OPTIMA = 4  # the most that a cell lists
_CURVES = "t", "black %", "η", "F"


class Sweep:
    """It runs on a thread of its own, which touches no widget, so the controls stay alive."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)
        self._question: Any = None
        self._rows: dict[str, list[Future[dict[str, Any]]]] = {}  # by method, one for each value

    def update(self, outcome: StateOutcome, name: str) -> None:
        """Sweep the parameter `name`, unless that very sweep is done or under way."""
        state = outcome.state
        methods = list(dict.fromkeys(filter(None, [state.method, state.rival])))
        varied = methods if name in state.shared_with(state.rival) else methods[:1]
        values = state.values if state.swept == name and state.values else _usual(outcome, name)
        fixed = [state.parameters(m) | ({name: values} if m in varied else {}) for m in methods]
        question = outcome.question, [METHODS[method] for method in methods], fixed
        if question != self._question:
            self.stop()
            for method in methods:
                if method in varied:
                    variants = swept(outcome.method(method), name, values)
                    self._rows[method] = [self._thread.submit(_row, outcome, v) for v in variants]
                else:  # a rival without that parameter is a level line
                    row = self._thread.submit(_row, outcome, outcome.method(method))
                    self._rows[method] = [row for _ in values]
        self._question, self._outcome, self.name, self.values = question, outcome, name, values

    def stop(self) -> None:
        for row in self._futures:
            row.cancel()
        self._question, self._rows = None, {}

    @property
    def is_set(self) -> bool:
        return bool(self._rows)

    @property
    def pending(self) -> bool:
        return not all(row.done() for row in self._futures)

    @property
    def _futures(self) -> list[Future[dict[str, Any]]]:
        return [row for rows in self._rows.values() for row in rows]

    def table(self, wait: bool = False) -> pd.DataFrame:
        """A row for each value, and a group of columns for each method. Cells to come are empty."""
        groups = {"": pd.DataFrame({self.name: [f"{value:.10g}" for value in self.values]})}
        for method, rows in self._rows.items():
            group = pd.DataFrame([row.result() if wait or row.done() else {} for row in rows])
            if "minima" in group and self._is_table_1:
                column = printed.table("pal_ghosh", "table_1").get(f"Lincoln {method}", {})
                group["printed"] = [column.get(f"{value:g}", "") for value in self.values]
                marked = pal_ghosh.marked(group.minima.fillna(""), group.printed)
                group["minima"] = pd.Series(marked, dtype=object)
            groups[method] = group
        return pd.concat(groups, axis=1)

    @property
    def image(self) -> str:
        return self._outcome.state.label

    def grid(self, table: pd.DataFrame) -> tables.TextTable:
        """The table as it is shown and set, with its image and its rows' notes below it."""
        state, notes = self._outcome.state, [key for key in table if key[1] == "notes"]
        settings = {"objects": self._outcome.side} | (
            {"region": state.region} if state.region else {}
        )
        for method in self._rows:
            settings |= {k: v for k, v in state.parameters(method).items() if k != self.name}
        lines = [f"{state.label}; {', '.join(f'{k} = {v}' for k, v in settings.items())}."]
        lines.append("Black means at or below the threshold.")
        if any(key[1] == "minima" for key in table):
            lines.append("Minima count from 1, as in the paper, and * marks the threshold.")
        for key in notes:
            for note, values in table["", self.name].groupby(table[key]):
                lines.append(f"{key[0]} at {', '.join(values)}: {note}.")
        return tables.grid(table.drop(columns=notes), 1, " ".join(lines))

    def curves(self, table: pd.DataFrame) -> str:
        """A chart for each column of numbers, with a line for each method."""
        drawn = []
        for column in _CURVES:
            lines = {
                method: pd.to_numeric(table[method, column], errors="coerce").to_numpy(float)
                for method in self._rows
                if (method, column) in table
            }
            if np.isfinite([*lines.values()]).any():
                drawn.append(
                    f"<div><b>{escape(column)}</b>{self._chart(lines, table, column)}</div>"
                )
        return "".join(drawn)

    def _chart(self, lines: dict[str, np.ndarray], table: pd.DataFrame, column: str) -> str:
        dots = [
            (kind, value, float(level))
            for method, kind in zip(self._rows, ["first", "second"], strict=False)
            if column == "t" and (method, "other optima") in table
            for value, cell in zip(
                self.values, table[method, "other optima"].fillna(""), strict=True
            )
            for level in cell.removesuffix("…").split()
        ]
        every = np.append([*lines.values()], [level for *_, level in dots])
        low, high = np.nanmin(every), np.nanmax(every)
        chart = Chart(np.array(self.values)).label(0, f"{low:.4g}").label(0.9, f"{high:.4g}")
        for method, kind in zip(self._rows, ["first", "second"], strict=False):
            if method in lines:
                chart.line(0.15 + 0.7 * (lines[method] - low) / (high - low or 1), kind, method)
        for kind, value, level in dots:
            chart.dot(value, 0.15 + 0.7 * (level - low) / (high - low or 1), f"optimum {kind}")
        return chart.html()

    @property
    def _is_table_1(self) -> bool:
        state = self._outcome.state
        return state.label == "lincoln (original)" and not state.region and self.name == "window"


def _usual(outcome: StateOutcome, name: str) -> tuple[float, ...]:
    """The windows of Pal and Ghosh's tables, or else some of the slider's stops."""
    if name == "window" and outcome.state.counts_from_one(outcome.found):
        return tuple(pal_ghosh.WINDOWS)
    offered = stops(METHODS[outcome.state.method].parameters[name], *outcome.scale)
    ticks = MaxNLocator(_USUAL_VALUES, steps=[1, 2, 5, 10]).tick_values(offered[0], offered[-1])
    chosen = offered[np.isin(offered, np.round(ticks, 12))]
    if len(chosen) < _USUAL_VALUES // 2:  # odd numbers, or a logarithmic slider
        chosen = offered[:: -(-len(offered) // _USUAL_VALUES)]
    return tuple(map(plain, chosen))


def _row(outcome: StateOutcome, method: LabelledMethod) -> dict[str, Any]:
    row = outcome.run(method)
    if "error" in row:
        return {"t": "failed", "notes": row["error"]}
    result, share = row["result"], 100 * row["foreground_share"]
    others = [f"{level:.6g}" for level in result.optima[1:]]
    if len(others) > _OTHER_OPTIMA:
        others[_OTHER_OPTIMA:] = ["…"]
    cells = {
        "t": "local" if row["threshold"] is None else f"{row['threshold']:.8g}",
        "other optima": " ".join(others),
        "black %": share if outcome.side == "dark" else 100 - share,
    }
    if "eta" in row:
        cells |= {"η": row["eta"], "F": row["f_measure"]}
    if outcome.state.counts_from_one(result):
        cells["minima"] = pal_ghosh.minima(result)
    return cells | {"notes": "; ".join(row["notes"]) or None}
