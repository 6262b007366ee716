"""A table in LaTeX, set to fit one column if it can, and else the page.

Widths are worked out here, from the metrics of LaTeX's own font, so no TeX is needed. Times and
most other journal fonts are narrower. All lengths are in points.
"""

import re
import string
import textwrap
import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib as mpl
import numpy as np
from matplotlib import ft2font

from fuzzyrepro.report.tables import TextTable

TALLEST = 620  # a page of 650, less a caption
TIGHT, CLEAR, USUAL = 5, 9, 12  # gaps between columns; a clear one cannot pass for a space

_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"}
_ESCAPES |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_ESCAPES |= {"[": "{[}", "]": "{]}", "*": "{*}", "\n": " ", "\r": " ", "\t": " ", "\xa0": "~"}
_ESCAPES |= {'"': "''", "…": r"\dots{}"}
_MATHS = {"<": "<", ">": ">", "|": "|", "−": "-", "′": "'", "₀": "_0", "₁": "_1", "₂": "_2"}
_MATHS |= {"×": r"\times", "→": r"\to", "≤": r"\le", "≥": r"\ge", "≈": r"\approx", "≠": r"\ne"}
_MATHS |= {"±": r"\pm", "√": r"\surd", "∞": r"\infty", "°": r"^\circ", "·": r"\cdot"}
_MATHS |= {"†": r"^\dagger", "‡": r"^\ddagger", "Δ": r"\Delta", "Σ": r"\Sigma", "λ": r"\lambda"}
_MATHS |= {"²": "^2", "³": "^3", "½": r"\frac12", "¼": r"\frac14", "¾": r"\frac34", "§": r"\S"}
_MATHS |= {"↑": r"\uparrow", "↓": r"\downarrow"}
_MATHS |= {c: "\\" + unicodedata.name(c).split()[-1].lower() for c in "αβγδεζηθκμνξπρστφχψω"}
_ESCAPES |= {character: f"${command}$" for character, command in _MATHS.items()}
_ESCAPES |= {"µ": r"$\mu$"}  # the micro sign, which is not the Greek letter
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_ESCAPES |= {
    unicodedata.normalize("NFC", letter + accent): f"\\{command}{{{letter}}}"
    for letter in string.ascii_letters
    for accent, command in _ACCENTS.items()
}
_PDFTEX_KNOWS = re.compile("[ -~–—‘’“”ÆæŒœØøŁłßı]")
_MINUS = re.compile(r"(?<![\w.)\]-])-(?=\d)")


@dataclass(frozen=True)
class Fit:
    """How a table is set."""

    size: int  # of its type
    columns: np.ndarray  # their widths
    gap: float  # the least between them
    width: float
    height: float


def escape(text: str) -> str:
    """Text that LaTeX sets as it stands. What pdfLaTeX cannot set appears as its code point."""
    escaped = "".join(_ESCAPES.get(character, character) for character in _settable(text))
    return re.sub("-(?=-)", "-{}", escaped)


def fit(table: TextTable, column: float, page: float) -> Fit:
    """The best setting: one column before the page, and 8 pt before 7 pt.

    A column will not do if wrapping its text makes the table half as tall again. If nothing fits,
    the table is set as tightly as it can be, and is wider or taller than a page.
    """
    gap = CLEAR if any(" " in cell for row in table.rows for cell in row[1:]) else TIGHT

    def first(room: float, tallest: float, *tries: tuple[int, float]) -> Fit | None:
        """Each try is a size of type, and the width below which a cell's text is not wrapped."""
        settings = (_fit(table, room, size, narrowest, gap) for size, narrowest in tries)
        return next((s for s in settings if s.width <= room and s.height <= tallest), None)

    wide = first(page, TALLEST, (8, 100), (8, 50), (7, 50)) or _fit(table, page, 7, 0, TIGHT)
    return first(column, min(1.5 * wide.height, TALLEST), (8, 100), (8, 60), (7, 60)) or wide


def as_latex(table: TextTable, setting: Fit, caption: str = "") -> str:
    """A tabular for `\\input`, which needs the booktabs package alone."""
    count, numeric = len(table.header), table.numeric

    def cell(text: str, room: float, align: str, anchor: str, bold: bool = False) -> str:
        content = rf"\textbf{{{escape(text)}}}" if bold else escape(text)
        if _width(text, setting.size, bold) <= room + 0.01:
            return content
        return rf"\parbox[{anchor}]{{{room:.1f}pt}}{{\{align}\strut {content}\strut}}"

    def row(texts: list[str], anchor: str, number: int = -1) -> str:
        sides = ["raggedleft" if each else "raggedright" for each in numeric]
        cells = [
            cell(text, setting.columns[j], sides[j], anchor, (number, j) in table.marked)
            for j, text in enumerate(texts)
        ]
        return " & ".join(cells) + r" \\"

    lines = [f"% {line}" for line in textwrap.wrap(caption, 98)]
    lines += [
        rf"{{\fontsize{{{setting.size}}}{{{setting.size + 2}}}\selectfont"
        r"\setlength{\tabcolsep}{1.5pt}%",
        rf"\begin{{tabular*}}{{{setting.width:.0f}pt}}{{@{{\extracolsep{{\fill}}}}"
        + "".join("r" if each else "l" for each in numeric)
        + "@{}}",
        r"\toprule",
    ]
    for headings in table.groups:
        cells, rules = [], []
        for each in headings:
            room = _spanned(setting.columns[each.start : each.start + each.span], setting.gap)
            text = cell(each.text, room, "centering", "b")
            cells.append(rf"\multicolumn{{{each.span}}}{{c}}{{{text}}}")
            if each.text:
                rules.append(rf"\cmidrule{{{each.start + 1}-{each.start + each.span}}}")
        lines += [" & ".join(cells) + r" \\", "".join(rules)]
    lines += [row(table.header, "b"), r"\midrule"]
    for number, texts in enumerate(table.rows):
        lines += [r"\addlinespace"] * (number in table.breaks) + [row(texts, "t", number)]
    lines.append(r"\bottomrule")
    if table.note:
        note = rf"\fontsize{{7}}{{8.5}}\selectfont\raggedright\strut {escape(table.note)}"
        box = rf"\makebox[0pt][l]{{\parbox[t]{{{setting.width:.0f}pt}}{{{note}}}}}"
        lines.append(rf"\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{{box}}}")
    return "\n".join([*filter(None, lines), r"\end{tabular*}}%", ""])


def _fit(table: TextTable, room: float, size: int, narrowest: float, gap: float) -> Fit:
    """Share out the room as a browser does: each column gets its least, and then what it lacks."""
    least, body, most = np.zeros((3, len(table.header)))
    for j, (title, numeric) in enumerate(zip(table.header, table.numeric, strict=True)):
        cells = [(row[j], (i, j) in table.marked) for i, row in enumerate(table.rows)]
        body[j] = max((_width(text, size, bold) for text, bold in cells), default=0)
        word = max(_longest_word(text, size, bold) for text, bold in [(title, False), *cells])
        least[j] = max(word, body[j] if numeric else min(body[j], narrowest))
        most[j] = max(body[j], _width(title, size))
    for each in (heading for headings in reversed(table.groups) for heading in headings):
        below = slice(each.start, each.start + each.span)
        for widths, needed in (least, _longest_word), (most, _width):
            widths[below] += (
                max(needed(each.text, size) - _spanned(widths[below], gap), 0) / each.span
            )

    columns = least
    for wanted in body, most:  # headers are wrapped sooner than cells
        lacking = np.maximum(wanted - columns, 0)
        spare = max(room - _spanned(columns, gap) - 2 * len(columns), 0)
        columns = columns + lacking * min(spare / (lacking.sum() or 1), 1)
    roomy = max(_spanned(columns, USUAL), min(_width(table.note, 7), 200))
    width = np.ceil(max(_spanned(columns, gap), min(roomy, np.floor(room))))

    lines = len(table.groups) + sum(
        max(
            (_lines(text, size, room) for text, room in zip(row, columns, strict=True)),
            default=1,
        )
        for row in [table.header, *table.rows]
    )
    rules = 12 + 5 * len(table.groups) + 5 * len(table.breaks)
    note = 8.5 * _lines(table.note, 7, width) if table.note else 0
    return Fit(size, columns, gap, width, lines * (size + 2) + rules + note)


def _spanned(columns: np.ndarray, gap: float) -> float:
    return float(columns.sum() + gap * (len(columns) - 1))


def _lines(text: str, size: int, room: float) -> int:
    lines, used, space = 1, 0.0, _width(" ", size)
    for word in text.split():
        if used and used + _width(word, size) > room + 0.01:
            lines, used = lines + 1, 0
        used += _width(word, size) + space
    return lines


def _longest_word(text: str, size: int, bold: bool = False) -> float:
    return max((_width(word, size, bold) for word in text.split(" ")), default=0)


def _width(text: str, size: int, bold: bool = False) -> float:
    # Computer Modern is drawn wider at small sizes, and wider again in bold.
    stretch = {8: 1.0625, 7: 1.14}[size] * (1.16 if bold else 1)
    return size * stretch * sum(map(_advance, _settable(text)))


@cache
def _advance(character: str) -> float:
    """A character's width in ems of Computer Modern, of which matplotlib has a copy."""
    character = unicodedata.normalize("NFD", character)[0]  # an accent takes no room
    if not character.isascii() or character in _MATHS or character in '\\_{}"':
        return 1.0 if character in "—…→∞ÆŒ≠" else 0.5 if character in "–°†‡↑↓" else 0.8
    if character.isspace():
        return 0.34
    font = ft2font.FT2Font(str(Path(mpl.get_data_path(), "fonts", "ttf", "cmr10.ttf")))
    font.set_size(100, 72)
    own, digit = (font.load_char(ord(each)).linearHoriAdvance for each in (character, "0"))
    return own / digit / 2  # a digit is half an em wide


def _settable(text: str) -> str:
    return "".join(
        c if c in _ESCAPES or _PDFTEX_KNOWS.match(c) else f"U+{ord(c):04X}"
        for c in _MINUS.sub("−", unicodedata.normalize("NFC", text))
    )
