"""Showing a notebook's tables and figures, and writing them into the report."""

from __future__ import annotations

import json
import os
import re
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzyrepro.images import datasets
from fuzzyrepro.report import tables
from fuzzyrepro.views import style

if TYPE_CHECKING:
    from fuzzyrepro.evidence.claims import Finding

_COLOURS = {"replicated": style.GREEN, "partly": style.ORANGE, "not replicated": style.RED}


class Record:
    """A notebook's output. Making one gives later figures the kit's look.

    Parameters
    ----------
    folder
        Where `tables/` and `figures/` go. By default that is the report under `fuzzyrepro
        reproduce`; elsewhere things are then shown, and not written.
    """

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        self._report = os.environ.get("FUZZYREPRO_REPORT")
        self._folder = folder or self._report
        self._claims: list[dict[str, str]] = []
        style.use_style()

    def table(
        self, name: str, table: pd.DataFrame, caption: str = "", digits: int = 2, show: bool = True
    ) -> None:
        """Show a table in full, and write it as `name`.csv and `name`.tex."""
        self._write("tables", name, "csv", tables.as_csv(table))
        self._write("tables", name, "tex", tables.as_latex(table, caption, digits))
        if show:
            _show(tables.as_html(table, caption, digits), tables.as_text(table, digits))
        self._take_stock()

    def figure(
        self, name: str, figure: Figure | Axes, caption: str = "", own: bool = False
    ) -> None:
        """Show a figure, and write it as `name`.pdf, .svg and .png.

        Unless its pictures are the project's `own`, `make notebooks` leaves a figure with
        pictures out of the stored notebook.
        """
        figure = style.whole_figure(figure)
        stem, shown = self._path("figures", name), style.png(figure)
        if stem:
            figure.set_layout_engine("none")  # it is laid out now; each format would do so anew
            style.save(figure, stem)
        withheld = not own and any(ax.images for ax in figure.axes)
        text = f"[{name}: run the notebook to see it]" if withheld else f"[{name}]"
        bundle = {"image/png": shown, "text/plain": text}
        display(bundle, raw=True, metadata={"figure": name, "withheld": withheld})
        if caption:
            _show(f'<p class="caption mathjax_ignore"><em>{escape(caption)}</em></p>', caption)
        self._take_stock()

    def verdicts(self, findings: list[Finding]) -> None:
        """Show the verdicts on a paper's claims, and hand them to the report."""
        from fuzzyrepro.evidence.claims import as_table

        self._claims += as_table(findings).to_dict("records")
        rows = "".join(
            f'<tr><td><a href="#{f.id}">{f.id}</a></td>'
            f'<td style="text-align:left">{escape(f.claim)}</td>'
            f'<td style="text-align:left">{_badge(f.verdict)}</td>'
            f'<td style="text-align:left">{escape(f.tally)}</td></tr>\n'
            for f in findings
        )
        text = "\n".join(f"{f.id} | {f.verdict} | {f.tally}" for f in findings)
        _show(f"<table>\n{rows}</table>", text)
        self._take_stock()

    def evidence(self, findings: list[Finding]) -> None:
        """Show each claim's rule and checks."""
        for f in findings:
            html = f'<h4 id="{f.id}">{f.id}. {escape(f.claim)} {_badge(f.verdict)}</h4>\n'
            html += f"<p>Place: {escape(f.place)}. Rule: {escape(f.rule)}</p>\n"
            rows = [(check.name, check.holds, check.measured) for check in f.checks]
            checks = pd.DataFrame(rows, columns=["check", "holds", "measured"])
            html += tables.as_html(checks, f"Data: {f.data}.", 2) if rows else f"<p>{f.tally}.</p>"
            _show(html, f"{f.id}: {f.evidence}")

    def _path(self, kind: str, name: str) -> Path | None:
        if not re.fullmatch(r"\w[\w.-]*", name):
            raise ValueError(f"{name!r} cannot name a file: use letters, digits, _, - and .")
        return Path(self._folder, kind, name) if self._folder else None

    def _write(self, kind: str, name: str, suffix: str, text: str) -> None:
        if path := self._path(kind, f"{name}.{suffix}"):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, "utf-8", errors="backslashreplace", newline="")

    def _take_stock(self) -> None:
        """Leave what run.json and claims.csv need where the runner finds it."""
        if self._report:
            stock: dict[str, Any] = {"claims": self._claims, "images": datasets.USED}
            Path(self._report, "stock.json").write_text(json.dumps(stock))


def _badge(verdict: str) -> str:
    mark = f'<span style="color:{_COLOURS.get(verdict, style.GREY)}">●</span>'
    return f'<span style="white-space:nowrap">{mark} {verdict}</span>'


def _show(html: str, text: str) -> None:
    display({"text/html": html, "text/plain": text}, raw=True)
