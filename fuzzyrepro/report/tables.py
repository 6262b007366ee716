"""A table as CSV, HTML and plain text (latex.py has LaTeX). In each, the cells' text stays text."""

import csv
import io
import re
from dataclasses import dataclass
from html import escape
from itertools import groupby
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.batch.text import spreadsheet_safe
from fuzzyrepro.evidence.printed import Differs

_SIGNED_NUMBER = re.compile(r"[+-](inf|\d[\d.]*(e[+-]\d+)?)( \[[-+\d., ]+\])?")
# Numbers with perhaps a unit, a mark or an interval; or a sign that there is none.
_NUMBER = r"[↑↓]?[-+−]?(\d[\d.e+-]*|inf)[^\w\s]{0,2}"
_NUMERIC = re.compile(rf"[-–—]?|{_NUMBER}( {_NUMBER}){{0,4}}( [\[(].*[\])]| of \d+)?")
_LEFT, _CENTRE = "text-align:left", "text-align:center;border-bottom:1px solid #999"
_DIFFERS = "Bold: differs from the printed value."
_MARKED = "font-weight:bold;background:#E69F0033"


class Best(str):
    """A cell that holds the best value of its column; tables set it in bold."""


@dataclass(frozen=True)
class Heading:
    """A cell of the header, over `span` columns from the column `start` on."""

    text: str
    start: int
    span: int


@dataclass(frozen=True)
class TextTable:
    """A table as it is shown: every cell is text."""

    groups: list[list[Heading]]  # the header's upper rows, if the columns are grouped
    header: list[str]
    rows: list[list[str]]
    marked: set[tuple[int, int]]  # the row and column of each cell that is set in bold
    breaks: set[int]  # the rows at which a new group of rows starts
    note: str

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds only numbers, and so is set flush right."""
        columns = range(len(self.header))
        return [all(_NUMERIC.fullmatch(row[i]) for row in self.rows) for i in columns]


def grid(table: pd.DataFrame, digits: int, note: str = "") -> TextTable:
    """The table with `digits` decimals, and with its groups of rows and of columns."""
    table = pd.DataFrame(table)
    labels, columns = _labelled_columns(table)
    texts = [_texts(column, digits) for column in columns]
    rows = [list(row) for row in zip(*texts, strict=True)]
    marked = {
        (i, j)
        for j, column in enumerate(columns)
        for i, cell in enumerate(column)
        if isinstance(cell, Differs | Best)
    }
    if any(isinstance(cell, Differs) for column in columns for cell in column):
        note = f"{_DIFFERS} {note}".strip()

    # An outer row label stands once, at the start of its group.
    keys = list(table.index) if table.index.nlevels > 1 else []
    starts = {i for i in range(1, len(keys)) if keys[i][0] != keys[i - 1][0]}
    for i in range(1, len(keys)):
        for level in range(table.index.nlevels - 1):
            if keys[i][: level + 1] == keys[i - 1][: level + 1]:
                rows[i][level] = ""
    breaks = starts if len(starts) < len(keys) - 1 else set()

    # A label with fewer parts than the others sinks to the header's last row.
    depth = table.columns.nlevels
    paths = [[""] * (depth - len(label)) + list(map(_title, label)) for label in labels]
    groups = []
    for level in range(depth - 1):
        headings, start = [], 0
        for above, run in groupby(path[: level + 1] for path in paths):
            headings.append(Heading(above[-1], start, len(list(run))))
            start += headings[-1].span
        groups.append(headings)
    return TextTable(groups, [path[-1] for path in paths], rows, marked, breaks, note)


def as_csv(table: pd.DataFrame) -> str:
    """Numbers have ten significant digits, and no text can pass for a spreadsheet's formula."""
    labels, columns = _labelled_columns(pd.DataFrame(table), unnamed="index")
    rows = zip(*(_texts(column, None) for column in columns), strict=True)
    file = io.StringIO()
    csv.writer(file).writerows(
        [cell if _SIGNED_NUMBER.fullmatch(cell) else spreadsheet_safe(cell) for cell in row]
        for row in [map(" ".join, labels), *rows]
    )
    return file.getvalue()


def as_html(table: TextTable, caption: str = "") -> str:
    def cell(tag: str, text: str, *styles: str, span: int = 1) -> str:
        style = f' style="{";".join(filter(None, styles))}"' if any(styles) else ""
        return f"<{tag}{style}{f' colspan={span}' if span > 1 else ''}>{escape(text)}</{tag}>"

    sides = ["white-space:nowrap" if numeric else _LEFT for numeric in table.numeric]
    head = [
        [cell("th", each.text, _CENTRE if each.text else "", span=each.span) for each in headings]
        for headings in table.groups
    ]
    titles = zip(table.header, table.numeric, strict=True)
    head.append([cell("th", text, "" if numeric else _LEFT) for text, numeric in titles])
    body = []
    for i, row in enumerate(table.rows):
        rule = "border-top:1px solid #999" if i in table.breaks else ""
        marks = [_MARKED if (i, j) in table.marked else "" for j in range(len(row))]
        body.append([cell("td", *each, rule) for each in zip(row, sides, marks, strict=True)])
    top, rest = ("".join(f"<tr>{''.join(row)}</tr>\n" for row in rows) for rows in (head, body))
    above = f'<p class="caption">{escape(caption)}</p>' if caption else ""
    below = f'<p class="note"><small>{escape(table.note)}</small></p>' if table.note else ""
    whole = f'<div style="overflow-x:auto"><table>\n<thead>{top}</thead>\n{rest}</table></div>'
    return f'<div class="tex2jax_ignore mathjax_ignore">{above}{whole}{below}</div>'


def as_text(table: TextTable) -> str:
    """Every cell: what a display cuts off, nbval does not compare. A bold cell gets a mark."""
    mark = " ≠" if table.note.startswith(_DIFFERS) else " (best)"
    groups = [[each.text for each in row for _ in range(each.span)] for row in table.groups]
    rows = [
        [text + mark if (i, j) in table.marked else text for j, text in enumerate(row)]
        for i, row in enumerate(table.rows)
    ]
    lines = [" | ".join(row) for row in [*groups, table.header, *rows]]
    return "\n".join([*lines, table.note] if table.note else lines)


def _labelled_columns(
    table: pd.DataFrame, unnamed: str = ""
) -> tuple[list[list[str]], list[list[Any]]]:
    """Each column's label, in its parts, and its values. Row labels become the first columns."""
    paths = [label if isinstance(label, tuple) else (label,) for label in table.columns]
    if table.columns.nlevels == 1:
        paths = [(label,) for label in table.columns]
    columns = [list(column) for _, column in table.items()]
    if any(table.index.names) or not _are_row_numbers(table.index):
        paths[:0] = [(unnamed if name is None else name,) for name in table.index.names]
        columns[:0] = [list(table.index.get_level_values(i)) for i in range(table.index.nlevels)]
    return [[str(part) for part in path if part != ""] for path in paths], columns


def _are_row_numbers(index: pd.Index) -> bool:
    """Whether these only number the rows, as they also do after sorting or joining tables."""
    return pd.api.types.is_integer_dtype(index) and bool(index.isin(range(len(index))).all())


def _texts(column: list[Any], digits: int | None) -> list[str]:
    """Numbers get `digits` decimals, unless all are whole; with None, ten significant digits."""
    numbers = [x for x in column if isinstance(x, Real) and np.isfinite(float(x))]
    whole = all(float(x).is_integer() for x in numbers)

    def text(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if np.isscalar(missing := pd.isna(value)) and missing:
            return ""
        if not isinstance(value, float | np.floating):
            return str(value)
        if digits is None:
            return f"{value:z.10g}"
        if 1e-12 < abs(float(value)) < 0.1 ** max(digits + 1, 3):  # fixed digits would all be 0
            return f"{value:.{max(digits - 1, 1)}e}"
        return f"{value:z.{0 if whole else digits}f}"

    return [text(value) for value in column]


def _title(name: str) -> str:
    return re.sub(r"\beta\b", "η", name.replace("_", " "))
