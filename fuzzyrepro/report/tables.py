"""A table as CSV, LaTeX, HTML and plain text. In each, the cells' text stays text."""

import csv
import io
import re
import textwrap
from html import escape
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.batch.text import spreadsheet_safe

_LATEX = {character: f"\\{character}" for character in "&%$#_{}"}
_LATEX |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"<": "$<$", ">": "$>$", "|": "$|$", "[": "{[}", "]": "{]}", "*": "{*}", "-": "{-}"}
_LATEX |= {"\n": " ", "\r": " ", "−": "$-$", "×": r"$\times$", "→": r"$\to$", "≤": r"$\le$"}
_GREEK = {"α": "alpha", "ζ": "zeta", "η": "eta", "μ": "mu", "π": "pi", "σ": "sigma"}
_LATEX |= {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
_PDFTEX_KNOWS = re.compile("[ -~–—‘’“”²½¼À-ÏÑ-ÖØ-Ýß-ïñ-öø-ýÿ]")
_STARTS_WITH_NUMBER = re.compile(r"[+-](inf|\d[\d.]*(e[+-]\d+)?)( \[[-+\d., ]+\])?")


def cells(table: pd.DataFrame, digits: int | None) -> tuple[list[str], list[list[str]]]:
    """The header and the rows as text. An index that is more than a count becomes columns.

    Numbers get `digits` decimals; with None, ten significant digits.
    """
    table = pd.DataFrame(table)
    if any(table.index.names) or not pd.api.types.is_integer_dtype(table.index):
        table = table.reset_index()
    columns = [_texts(column, digits) for _, column in table.items()]
    return list(map(str, table.columns)), [list(row) for row in zip(*columns, strict=True)]


def as_csv(table: pd.DataFrame) -> str:
    header, rows = cells(table, None)
    file = io.StringIO()
    csv.writer(file).writerows(
        [cell if _STARTS_WITH_NUMBER.fullmatch(cell) else spreadsheet_safe(cell) for cell in row]
        for row in [header, *rows]
    )
    return file.getvalue()


def as_latex(table: pd.DataFrame, caption: str, digits: int) -> str:
    """A tabular for `\\input`, which needs the booktabs package alone."""
    header, rows = cells(table, digits)
    head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in [_titles(header), *rows])
    sides = "".join("r" if numeric else "l" for numeric in _numeric(header, rows))
    lines = [f"% {line}" for line in textwrap.wrap(caption, 98)]
    lines += [rf"\begin{{tabular}}{{{sides}}}", r"\toprule", head, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def as_html(table: pd.DataFrame, caption: str, digits: int) -> str:
    header, rows = cells(table, digits)
    styles = ["" if numeric else ' style="text-align:left"' for numeric in _numeric(header, rows)]

    def line(tag: str, row: list[str]) -> str:
        each = zip(styles, row, strict=True)
        return "<tr>" + "".join(f"<{tag}{s}>{escape(cell)}</{tag}>" for s, cell in each) + "</tr>\n"

    head, body = line("th", _titles(header)), "".join(line("td", row) for row in rows)
    whole = f"<table>\n<thead>{head}</thead>\n{body}</table>"
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(caption)}</p>{whole}</div>'


def as_text(table: pd.DataFrame, digits: int) -> str:
    """Every cell: what a display cuts off, nbval does not compare."""
    header, rows = cells(table, digits)
    return "\n".join(" | ".join(row) for row in [header, *rows])


def _texts(column: pd.Series, digits: int | None) -> list[str]:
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
        if (
            1e-12 < abs(float(value)) < 0.1 ** max(digits + 1, 3)
        ):  # fixed digits would show only zeros
            return f"{value:.{max(digits - 1, 1)}e}"
        return f"{value:z.{0 if whole else digits}f}"

    return [text(value) for value in column]


def _numeric(header: list[str], rows: list[list[str]]) -> list[bool]:
    number = re.compile(r"|[-+]?(\d[\d.e+-]*|inf)( \[.*\])?")
    return [all(number.fullmatch(row[i]) for row in rows) for i in range(len(header))]


def _titles(header: list[str]) -> list[str]:
    return [re.sub(r"\beta\b", "η", name.replace("_", " ")) for name in header]


def _latex(text: str) -> str:
    """Characters that pdfLaTeX cannot set appear as their code points."""
    return "".join(
        _LATEX.get(c) or (c if _PDFTEX_KNOWS.match(c) else f"U+{ord(c):04X}") for c in text
    )
