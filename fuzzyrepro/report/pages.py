"""The report's HTML. It has no script and loads nothing, so it reads the same with no network."""

import re
from collections import Counter
from collections.abc import Callable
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

from fuzzyrepro.evidence import printed
from fuzzyrepro.report import cards, findings, gallery
from fuzzyrepro.report.notebooks import Notebook

SHARED = ("claims.html", "gallery.html")  # with index.html, the pages about the whole run
_TEMPLATES = Environment(loader=PackageLoader("fuzzyrepro.report"), autoescape=True)
_TEMPLATES.globals.update(
    badge=findings.badge,
    code_colours=HtmlFormatter().get_style_defs(".highlight"),
    confirmed=findings.confirmed,
    downloads=gallery.downloads,
    kinds=findings.KIND_TITLES,
    statuses=findings.statuses,
)


class _Prose(mistune.HTMLRenderer):
    """Equations become MathML, and links to notebooks lead to their pages."""

    def __init__(self, pages: set[str]) -> None:
        super().__init__()
        self.pages = pages

    def block_math(self, text: str) -> str:
        return f'<div class="wide">{convert(text, display="block")}</div>'

    def block_code(self, code: str, info: str | None = None) -> str:
        if info == "python":
            return str(highlight(code, PythonLexer(), HtmlFormatter()))
        return super().block_code(code, info)

    def inline_math(self, text: str) -> str:
        return convert(text)

    def link(self, text: str, url: str, title: str | None = None) -> str:
        page = re.sub(r"\.ipynb(?=#|$)", ".html", url)
        is_outside = re.match(r"\w+:|#", url)
        if is_outside or f"notebooks/{page.partition('#')[0]}" in self.pages:
            return super().link(text, url if is_outside else page, title)
        return text  # a notebook that was not run, or a file that is no part of the report


def substituted(run: dict[str, Any]) -> list[str]:
    """The missing images and sets."""
    return sorted({image.get("substitutes") for image in run["images"].values()} - {None})


def write(staged: Path, run: dict[str, Any], books: list[Notebook]) -> None:
    """The pages about the whole run, and a page for each notebook that was run."""
    prose = _Prose({entry["page"] for entry in run["notebooks"].values()})
    markdown = mistune.create_markdown(renderer=prose, plugins=["math", "table"])
    for book in books:
        cells = nbformat.read(staged / "notebooks" / book.path.name, 4).cells
        parts = [_cell(cell, markdown) for cell in cells]
        page = staged / run["notebooks"][book.name]["page"]
        context = {"title": book.title, "name": book.name, "source": book.path.name}
        _render("notebook.html", page, parts=parts, **context)
    write_shared_pages(staged, run)


def write_shared_pages(folder: Path, run: dict[str, Any]) -> None:
    papers, version = cards.cards(run), run["packages"]["fuzzyrepro"]
    makers = {
        name: entry.get("packages", run["packages"]) for name, entry in run["notebooks"].items()
    }
    context = {
        "run": run,
        "cards": papers,
        "account": sum((card.account for card in papers), Counter[str]()),
        "printless": [card.name for card in papers if printed.account(card.name, {}).empty],
        "missing": substituted(run),
        "older": [name for name, used in makers.items() if used["fuzzyrepro"] != version],
    }
    titles = {
        "index.html": "Fuzzy image thresholding: what holds" if papers else "fuzzyrepro report",
        "claims.html": "Every claim, and what we found",
        "gallery.html": "Figures and tables to download",
    }
    for name, title in titles.items():
        _render(name, folder / name, title=title, **context)


def _render(template: str, path: Path, **context: Any) -> None:
    html = _TEMPLATES.get_template(template).render(**context)
    path.write_text(html, "utf-8", errors="backslashreplace")


def _cell(cell: Any, markdown: Callable[[str], Any]) -> str:
    """Prose; or code, which is folded away unless a tag says otherwise, and then its outputs."""
    if cell.cell_type == "markdown":
        return str(markdown(cell.source))
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    tags = set(cell.metadata.get("tags", []))
    is_open = " open" if tags & {"parameters", "injected-parameters", "lesson"} else ""
    outputs = "".join(_output(output, markdown) for output in cell.get("outputs", []))
    return f"<details{is_open}><summary>code</summary>{code}</details>{outputs}"


def _output(output: Any, markdown: Callable[[str], Any]) -> str:
    data, about = (
        output.get("data", {"text/plain": output.get("text", "")}),
        output.get("metadata", {}),
    )
    if "image/png" in data:
        return _picture(data["image/png"], about)
    if "text/html" in data:
        anchor = f' id="table-{about["table"]}"' if "table" in about else ""
        return f'<div class="wide"{anchor}>{data["text/html"]}</div>'
    if "text/markdown" in data:
        return str(markdown(data["text/markdown"]))
    return f"<pre>{escape(data.get('text/plain', ''))}</pre>"


def _picture(png: str, about: dict[str, Any]) -> str:
    width = (
        f' width="{about["image/png"]["width"]}"' if "width" in about.get("image/png", {}) else ""
    )
    if name := about.get("figure"):
        image = f'<img src="../figures/{name}.png" alt="{name}"{width}>'
        return f'<figure id="figure-{name}"><a href="../figures/{name}.png">{image}</a></figure>'
    caption = ""
    if "slider" in about:
        told = f"Shown at {escape(about['slider'])}. In a running notebook, a slider changes it."
        caption = f'<figcaption class="caption">{told}</figcaption>'
    return f'<figure><img src="data:image/png;base64,{png}" alt="figure"{width}>{caption}</figure>'
