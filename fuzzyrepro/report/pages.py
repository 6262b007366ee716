"""The report's HTML. It has no script and loads nothing, so it reads the same with no network."""

import re
from collections import Counter
from html import escape
from pathlib import Path
from typing import Any

import mistune
import nbformat
from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from fuzzyrepro.evidence.claims import VERDICTS
from fuzzyrepro.report.notebooks import Notebook

_TEMPLATES = Environment(loader=PackageLoader("fuzzyrepro.report"), autoescape=True)
_TEMPLATES.globals["code_colours"] = HtmlFormatter().get_style_defs(".highlight")


class _Prose(mistune.HTMLRenderer):
    """Equations become MathML, and links to notebooks lead to their pages."""

    def __init__(self, pages: set[str]) -> None:
        super().__init__()
        self.pages = pages

    def block_math(self, text: str) -> str:
        return f'<div class="wide">{convert(text, display="block")}</div>'

    def inline_math(self, text: str) -> str:
        return convert(text)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        page = re.sub(r"\.ipynb$", ".html", url)
        is_absent = page != url and f"notebooks/{page}" not in self.pages
        return text if is_absent else super().link(text, page, title)


def substituted(run: dict[str, Any]) -> list[str]:
    """The missing images and sets."""
    return sorted({image.get("substitutes") for image in run["images"].values()} - {None})


def write(staged: Path, run: dict[str, Any], books: list[Notebook]) -> None:
    """index.html, and a page for each notebook that was run."""
    entries = run["notebooks"].values()
    prose = _Prose({entry["page"] for entry in entries})
    markdown = mistune.create_markdown(renderer=prose, plugins=["math", "table"])
    for book in books:
        cells = nbformat.read(staged / "notebooks" / book.path.name, 4).cells
        parts = [markdown(c.source) if c.cell_type == "markdown" else _code(c) for c in cells]
        page = staged / run["notebooks"][book.name]["page"]
        _render("notebook.html", page, title=book.title, parts=parts, source=book.path.name)
    papers = [
        (entry, Counter(claim["verdict"] for claim in entry["claims"]))
        for entry in entries
        if entry["claims"]
    ]
    context = {"run": run, "papers": papers, "verdicts": VERDICTS, "missing": substituted(run)}
    _render("index.html", staged / "index.html", title="fuzzyrepro: what replicates", **context)


def _render(template: str, path: Path, **context: Any) -> None:
    html = _TEMPLATES.get_template(template).render(**context)
    path.write_text(html, "utf-8", errors="backslashreplace")


def _code(cell: Any) -> str:
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    is_open = " open" if any("parameters" in tag for tag in cell.metadata.get("tags", [])) else ""
    outputs = "".join(map(_output, cell.get("outputs", [])))
    return f"<details{is_open}><summary>code</summary>{code}</details>{outputs}"


def _output(output: Any) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if "image/png" in data:
        name = output.metadata.get("figure")
        source = f"../figures/{name}.png" if name else f"data:image/png;base64,{data['image/png']}"
        return f'<figure><img src="{escape(source)}" alt="{escape(name or "figure")}"></figure>'
    if "text/html" in data:
        return f'<div class="wide">{data["text/html"]}</div>'
    return f"<pre>{escape(data.get('text/plain', ''))}</pre>"
