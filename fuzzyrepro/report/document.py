"""Tables and figures as files alone, with a LaTeX document that holds them all."""

import os
from typing import Any

from fuzzyrepro.core.writing import user_path
from fuzzyrepro.report.gallery import Download
from fuzzyrepro.report.record import Record
from fuzzyrepro.views import style

_DOCUMENT = r"""%% Compile this file in its own folder, or copy its floats into your own document.
\documentclass[%s]{article}
\usepackage[textwidth=%gin,textheight=9in,centering]{geometry}
\usepackage{booktabs,graphicx}
\setlength{\columnsep}{%gin}
\renewcommand{\topfraction}{1}\renewcommand{\dbltopfraction}{1}\renewcommand{\textfraction}{0}
\begin{document}
%s
\end{document}
"""


class Files(Record):
    """A record that shows nothing, and is no part of a report."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._home = user_path(folder)
        super().__init__(self._home, style.widths()[0])
        self._report = None

    def _display(self, bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
        pass

    def write_document(self, name: str) -> None:
        made = [
            Download(kind, stem, ["tex"], **about)
            for kind in ("table", "figure")
            for stem, about in self._stock[f"{kind}s"].items()
            if kind == "figure" or "fits" in about
        ]
        columns = "twocolumn" if self._page > self._column else "onecolumn"
        floats = "\n\n".join(each.snippet for each in made)
        text = _DOCUMENT % (columns, self._page, style.GUTTER, floats)
        self._store(self._home / f"{name}.tex", text.encode(errors="backslashreplace"))
