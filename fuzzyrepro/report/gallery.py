"""A notebook's figures and tables as downloads, each with the LaTeX that puts it in a document."""

import re
from dataclasses import dataclass, fields
from pathlib import PurePosixPath
from typing import Any

from fuzzyrepro.report.latex import escape


@dataclass(frozen=True)
class Download:
    """A figure or a table. The defaults are for release 0.1, which recorded only the files."""

    kind: str  # "figure" or "table"
    name: str
    formats: list[str]
    caption: str = ""
    shown: bool = False  # whether the notebook's page shows it
    wide: bool = True  # whether it needs both columns
    fills: bool = True  # whether a figure is just as wide as the column or the page
    fits: bool = True  # whether a table fits a page

    @property
    def stem(self) -> str:
        return f"{self.kind}s/{self.name}"

    @property
    def title(self) -> str:
        return self.caption or self.name.replace("_", " ")

    @property
    def snippet(self) -> str:
        """A float for a two-column document; nothing for a table that is CSV alone."""
        # LaTeX puts its own number first, so "Table 1: …" must say whose table that is.
        title = re.sub(
            r"^(?=(Figure|Table|Example|Section)s? \d)", "After the paper's ", self.title
        )
        caption = rf"\caption{{{escape(title)}}}"
        label = rf"\label{{{self.kind[:3]}:{self.name}}}"
        if self.kind == "figure":
            width = r"[width=\linewidth]" if self.fills else ""
            body = [rf"\includegraphics{width}{{{self.stem}.pdf}}", caption, label]
        elif "tex" in self.formats:
            body = [caption, label, r"\smallskip", rf"\input{{{self.stem}.tex}}"]
        else:
            return ""
        environment = f"{self.kind}*" if self.wide else self.kind
        lines = [rf"\begin{{{environment}}}[tp]", r"\centering", *body]
        return "\n  ".join(lines) + f"\n\\end{{{environment}}}"


def downloads(entry: dict[str, Any]) -> list[Download]:
    """The figures and then the tables of a notebook's entry in run.json, in the order made."""
    found = []
    known = {field.name for field in fields(Download)}  # another release may record more
    for kind, formats in ("figure", ["pdf", "svg", "png"]), ("table", ["csv", "tex"]):
        written = [PurePosixPath(f).stem for f in entry["files"] if f.startswith(f"{kind}s/")]
        described = entry.get(f"{kind}s", {})
        for name in dict.fromkeys([*described, *written]):
            if present := [each for each in formats if f"{kind}s/{name}.{each}" in entry["files"]]:
                about = {k: v for k, v in described.get(name, {}).items() if k in known}
                found.append(Download(kind, name, present, **about))
    return found
