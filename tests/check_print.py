"""Whether a report's tables and figures fit a two-column paper, as pdflatex measures them.

    python tests/check_print.py build [everything.pdf]

It lists each fault, and fails if there is one. With a second argument it keeps the document that
holds every table and figure, set with the snippets of the report's gallery.
"""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from fuzzyrepro.report.gallery import downloads

COLUMN, PAGE, TALLEST_TABLE = 252, 517, 650  # points
TALLEST_FIGURE, SMALLEST_TEXT = 8.5 * 72, 7
TWO_COLUMNS = rf"""\documentclass[twocolumn]{{article}}
\usepackage{{booktabs,graphicx}}
\setlength{{\textwidth}}{{{PAGE}pt}} \setlength{{\columnsep}}{{{PAGE - 2 * COLUMN}pt}}
\setlength{{\textheight}}{{672pt}} \setlength{{\oddsidemargin}}{{-24pt}}
\setlength{{\topmargin}}{{-54pt}} \extrafloats{{200}} \sloppy
"""


def pdflatex(source, report, keep=None):
    """The log of a document that can read the report's files."""
    with TemporaryDirectory() as scratch:
        (document := Path(scratch, "document.tex")).write_text(source, "utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-output-directory", scratch, document]
        subprocess.run(command, cwd=report, capture_output=True)
        if keep:
            shutil.copy(document.with_suffix(".pdf"), keep)
        return document.with_suffix(".log").read_text("utf-8", errors="replace")


def measure_tables(report):
    """Each table's width and height, and what TeX complained of. It loads booktabs alone."""
    body = "".join(
        rf"\typeout{{@@{path.stem}}}\sbox0{{\input{{tables/{path.name}}}}}"
        r"\typeout{size \the\wd0 \space\the\dimexpr\ht0+\dp0}" + "\n"
        for path in sorted(report.glob("tables/*.tex"))
    )
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    found = {}
    for part in pdflatex(f"{start}\n{body}\\end{{document}}", report).split("\n@@")[1:]:
        size = re.search(r"size ([\d.]+)pt ([\d.]+)pt", part)
        width, height = map(float, size.groups()) if size else (0, 0)
        found[part.split()[0]] = width, height, complaints(part)
    return found


def complaints(log):
    return re.findall(r"^(?:! |Overfull|Missing character|.*Float too large).*", log, re.MULTILINE)


def table_faults(report):
    measured = measure_tables(report)
    for path in sorted(report.glob("tables/*.tex")):
        width, height, said = measured.get(path.stem, (0, 0, []))
        yield from (f"{path.name}: {line}" for line in said)
        if not 0 < width <= PAGE or height > TALLEST_TABLE:
            yield f"{path.name}: measures {width:.0f} by {height:.0f} pt"
        if unset := set(re.findall(r"U\+[0-9A-F]{4}", path.read_text("utf-8"))):
            yield f"{path.name}: cannot set {', '.join(sorted(unset))}"


def figure_faults(report):
    for path in sorted(report.glob("figures/*.svg")):
        svg = path.read_text("utf-8")
        width, height = map(float, re.search(r'viewBox="0 0 (\S+) (\S+)"', svg).groups())
        if width * 72.27 / 72 > PAGE or height > TALLEST_FIGURE:
            yield f"{path.stem}: measures {width / 72:.2f} by {height / 72:.2f} inches"
        # matplotlib draws each text from glyphs of 100 pt, after a comment that quotes it.
        texts = re.findall(r"<!-- .*? -->\s*<g [^>]*scale\(([\d.]+) -", svg)
        smallest = min((round(100 * float(scale), 1) for scale in texts), default=SMALLEST_TEXT)
        if smallest < SMALLEST_TEXT:
            yield f"{path.stem}: has text of {smallest} pt"


def document_faults(report, entries, keep=None):
    body = ""
    for entry in entries:
        for item in downloads(entry):
            body += f"\\typeout{{@@{item.stem}}}\n{item.snippet}\n"
            if not item.caption:
                yield f"{item.stem}: has no caption"
            if unset := re.findall(r"U\+[0-9A-F]{4}", item.snippet):
                yield f"{item.stem}: its caption cannot set {', '.join(unset)}"
        body += "\\clearpage\n"
    log = pdflatex(f"{TWO_COLUMNS}\\begin{{document}}\n{body}\\end{{document}}", report, keep)
    for part in log.split("\n@@"):
        yield from (f"{part.split()[0]}, in two columns: {line}" for line in complaints(part))


def faults(report, keep=None):
    entries = json.loads((report / "run.json").read_text())["notebooks"].values()
    return [*table_faults(report), *figure_faults(report), *document_faults(report, entries, keep)]


if __name__ == "__main__":
    sys.exit("\n".join(faults(*map(Path, sys.argv[1:3]))) or 0)
