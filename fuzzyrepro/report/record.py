"""Showing a notebook's tables and figures, and writing them into the report."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable, Iterable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from fuzzyrepro.core import png
from fuzzyrepro.core.writing import user_path, write_keeping_edits
from fuzzyrepro.evidence.claims import Finding, as_table, judge
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.report import findings as shown
from fuzzyrepro.report import latex, tables
from fuzzyrepro.report.listing import listing
from fuzzyrepro.views import labels, style


class Record:
    """Show a notebook's tables and figures, and write them ready for print.

    Making a record gives later figures the kit's look and the width of your column.

    Parameters
    ----------
    folder : str or path, optional
        Where `tables/` and `figures/` go. Under ``fuzzyrepro reproduce`` the default is the report.
        Elsewhere, without a folder, things are shown and not written.
    column_width : float, optional
        The width in inches of one column of your document. A page is two columns and the gap
        between them. A column over 4.5 inches is taken to be the whole page, as in a thesis.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import pandas as pd
    >>> import fuzzyrepro as fr
    >>> scores = pd.DataFrame({"method": ["Otsu", "IOAC"], "F": [91.25, 88.5]})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fr.Record(folder).table("scores", scores, "F-measure.", digits=1, show=False)
    ...     sorted(path.name for path in pathlib.Path(folder, "tables").iterdir())
    ['scores.csv', 'scores.tex']
    """

    def __init__(
        self, folder: str | os.PathLike[str] | None = None, column_width: float = style.COLUMN
    ) -> None:
        style.use_style(column_width)
        self._column, self._page = style.widths()
        self._report = os.environ.get("FUZZYREPRO_REPORT")
        self._folder = folder or self._report
        self._stock: dict[str, Any] = {"claims": [], "account": [], "tables": {}, "figures": {}}

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        caption: str = "",
        digits: int = 2,
        show: bool = True,
        layout: pd.DataFrame | None = None,
        note: str = "",
        tex: bool = True,
        images: Iterable[Sample] = (),
    ) -> None:
        """Show a table in full, and write it as CSV and as LaTeX.

        The LaTeX needs only booktabs. It is one column wide if its content allows, and else a page.

        Parameters
        ----------
        name : str
            The files' name, without an ending.
        table : pandas.DataFrame
            What goes into the CSV file, with ten significant digits.
        caption : str, optional
            Plain text, shown above the table.
        digits : int, optional
            The decimals that are shown. Cells that are text stay as they are.
        show : bool, optional
            If False, the table is only written.
        layout : pandas.DataFrame, optional
            What is shown and set in LaTeX, if that differs from `table`. A MultiIndex groups its
            columns or its rows.
        note : str, optional
            Plain text below the table, such as where the images came from.
        tex : bool, optional
            If False, no LaTeX is written. This suits a table that is too long for a page.
        images : list of Sample, optional
            The images that it rests on. The note then says where they came from, as for `figure`.

        Examples
        --------
        >>> import pandas as pd
        >>> import fuzzyrepro as fr
        >>> scores = pd.DataFrame({"method": ["Otsu"], "F": [91.27]})
        >>> fr.Record().table("scores", scores, digits=1, note="On a synthetic scene.")
        method | F
        Otsu | 91.3
        On a synthetic scene.
        """
        note = f"{note} {labels.origins(images)}".strip()
        self._write(name, "csv", tables.as_csv(table))
        about: dict[str, Any] = {"caption": caption, "shown": bool(show)}
        if show or tex:
            grid = tables.grid(table if layout is None else layout, digits, note)
        if tex and self._folder:
            setting = latex.fit(grid, 72 * self._column, 72.27 * self._page)
            self._write(name, "tex", latex.as_latex(grid, setting, caption))
            about["wide"] = bool(setting.width > 72 * self._column)
            about["fits"] = bool(
                setting.width <= 72.27 * self._page and setting.height <= latex.TALLEST
            )
        if show:
            self._show(tables.as_html(grid, caption), tables.as_text(grid), table=name)
        self._stock["tables"][name] = about
        self._take_stock()

    def figure(
        self,
        name: str,
        figure: Figure | Axes,
        caption: str = "",
        own: bool = False,
        images: Iterable[Sample] = (),
    ) -> None:
        """Letter a figure's panels, show it, and write it as PDF, SVG and PNG.

        Parameters
        ----------
        name : str
            The files' name, without an ending.
        figure : matplotlib.figure.Figure or matplotlib.axes.Axes
            A figure, or any of its axes. Its titles get letters, unless they have them already.
        caption : str, optional
            Plain text, shown below the figure.
        own : bool, optional
            Whether its pictures are the project's own. ``make notebooks`` leaves other pictures
            out of the stored notebooks.
        images : list of Sample, optional
            The images that it shows or rests on, from ``fr.datasets.sample``. A note on the figure
            then says whether each is a paper's original, a namesake or a stand-in.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> sample = fr.datasets.sample("synthetic/disc")
        >>> figure = fr.plot.summary(fr.otsu(sample.image))
        >>> fr.Record().figure("disc", figure, own=True, images=[sample])
        [disc]
        >>> figure.axes[0].get_title()
        '(a) image'
        """
        figure, stem = style.whole_figure(figure), self._path("figures", name)
        labels.letter(figure)
        labels.wrap_titles(figure)
        if note := labels.origins([images] if isinstance(images, Sample) else images):
            labels.add_note(figure, note)
        files = style.rendered(figure) if stem else {}
        for suffix, data in files.items():
            self._store(Path(f"{stem}.{suffix}"), data)
        picture = _halved(files["png"]) if files else style.png(figure, 150)
        self._show_picture(picture, name, figure, own, {"figure": name})
        if caption:
            self._show(f'<p class="caption mathjax_ignore"><em>{escape(caption)}</em></p>', caption)
        width = float(figure.get_figwidth())
        self._stock["figures"][name] = {
            "caption": caption,
            "shown": True,
            "wide": width > self._column + 0.01,
            "fills": abs(width - self._column) < 0.01 or width > self._page - 0.01,
        }
        self._take_stock()

    def slider(
        self,
        draw: Callable[[Any], Figure | Axes],
        values: Iterable[Any],
        start: Any,
        label: str,
        own: bool = False,
    ) -> None:
        """Show a figure under a slider. Without a running notebook, the first figure is shown.

        Parameters
        ----------
        draw : callable
            It takes one of the values, and returns a figure. Each value is drawn at most once.
        values : list
            The slider's stops.
        start : object
            The value that is shown first.
        label : str
            The name of what the slider sets.
        own : bool, optional
            As for `figure`.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> image = fr.datasets.load("synthetic/disc")
        >>> def draw(window):
        ...     return fr.plot.criterion(fr.ioac(image, window=window), fr.plot.panels()[1])
        >>> fr.Record().slider(draw, [16, 32, 64], 32, "window")
        [window = 32]
        """
        stops = list(values)
        if start not in stops:
            raise ValueError(f"the slider cannot start at {start!r}: its values are {stops}")

        @cache
        def drawn(stop: int) -> tuple[Figure, bytes]:
            figure = style.whole_figure(draw(stops[stop]))
            labels.wrap_titles(figure)
            return figure, style.png(figure, 150)

        figure, still = drawn(stops.index(start))
        view = {}
        if not self._report:
            import ipywidgets

            options = [(str(value), stop) for stop, value in enumerate(stops)]
            slider = ipywidgets.SelectionSlider(
                options=options,
                value=stops.index(start),
                description=label,
                style={"description_width": "initial"},
                layout={"width": "28em", "max_width": "95%"},
            )
            # One image whose bytes change: an output area would collapse at each redraw.
            size = {"width": f"{120 * figure.get_figwidth():.0f}px", "max_width": "100%"}
            picture = ipywidgets.Image(value=still, format="png", layout=size)
            slider.observe(lambda change: setattr(picture, "value", drawn(change.new)[1]), "value")
            view = ipywidgets.VBox([slider, picture])._repr_mimebundle_()
        text = f"{label} = {start}"
        self._show_picture(still, text, figure, own, {"slider": text}, view)

    def account(self, table: pd.DataFrame) -> None:
        """Show what became of each of a paper's printed numbers, and hand that to the report.

        Parameters
        ----------
        table : pandas.DataFrame
            From the function `account` of a paper's `tables`.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> from fuzzyrepro.papers.zhao import tables
        >>> fr.Record().account(tables.account())  # doctest: +ELLIPSIS
        printed in | exact | close | different | without an image
        table 7.1 | 0 | 0 | 0 | 15
        ...
        """
        self.hand_over("account", table.fillna("").astype(str))
        self._show(*shown.account(table))

    def claims(self, paper: str) -> None:
        """Judge a paper's claims, and hand them to the report.

        The central claim is shown with its forest plot, and the others are folded away. The rules
        run on the kit's own images, whatever the notebook's parameters are.

        Parameters
        ----------
        paper : {"pal_ghosh", "dutta", "zhao", "swathi"}
            The paper.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> fr.Record().claims("dutta")  # doctest: +SKIP
        """
        findings = judge(paper)
        self.hand_over("claims", as_table(findings))
        (central,) = (finding for finding in findings if finding.central)
        self._show(*shown.central(central))
        figure, caption = shown.forest(central)
        self.figure(f"{paper}_forest", figure, caption)
        self.table(f"{paper}_forest", central.leads, caption, show=False, tex=False)
        self._show(*shown.folded(findings))

    def source(self, *functions: Callable[..., Any]) -> None:
        """Show the code of functions as it stands in their file, without their docstrings.

        Parameters
        ----------
        *functions : callable
            Such as those of a paper's `reference`.

        Examples
        --------
        >>> import fuzzyrepro as fr
        >>> from fuzzyrepro.papers.pal_ghosh import reference
        >>> fr.Record().source(reference.area)  # doctest: +ELLIPSIS
        def area(...
        """
        self._display(listing(functions), {})

    def verdicts(self, findings: list[Finding]) -> None:
        """Show claims in brief, and hand them to the report. Only released notebooks call this.

        :meta private:
        """
        self.hand_over("claims", as_table(findings))
        self._show(*shown.verdicts(findings))

    def evidence(self, findings: list[Finding]) -> None:
        """Show claims in full. Only released notebooks call this.

        :meta private:
        """
        for finding in findings:
            self._show(*shown.evidence(finding))

    def hand_over(self, key: str, rows: pd.DataFrame) -> None:
        """Leave rows for the report's own pages.

        :meta private:
        """
        self._stock.setdefault(key, []).extend(rows.to_dict("records"))
        self._take_stock()

    def _show_picture(
        self,
        picture: bytes,
        name: str,
        figure: Figure,
        own: bool,
        metadata: dict[str, Any],
        widget: dict[str, Any] | None = None,
    ) -> None:
        withheld = not own and any(ax.images for ax in figure.axes)
        text = f"[{name}: run the notebook to see it]" if withheld else f"[{name}]"
        size = {"image/png": {"width": round(120 * figure.get_figwidth())}}
        bundle = (widget or {}) | {"image/png": picture, "text/plain": text}
        self._display(bundle, metadata | size | {"withheld": withheld})

    def _show(self, html: str, text: str, **metadata: str) -> None:
        self._display({"text/html": html, "text/plain": text}, metadata)

    def _display(self, bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
        if get_ipython():
            display(bundle, raw=True, metadata=metadata)
        else:  # a plain script, where display would print the picture's bytes
            print(bundle["text/plain"])

    def _path(self, kind: str, name: str) -> Path | None:
        if not re.fullmatch(r"\w[\w.-]*", name):
            raise ValueError(f"{name!r} cannot name a file: use letters, digits, _, - and .")
        return user_path(self._folder) / kind / name if self._folder else None

    def _write(self, name: str, suffix: str, text: str) -> None:
        if path := self._path("tables", f"{name}.{suffix}"):
            self._store(path, text.encode(errors="backslashreplace"))

    def _store(self, path: Path, data: bytes) -> None:
        ledger = user_path(self._folder or "") / ".fuzzyrepro-written"
        write_keeping_edits(path, data, ledger)

    def _take_stock(self) -> None:
        """Leave what run.json and the first page need where the runner finds it."""
        if self._report:
            stock = self._stock | {"images": datasets.USED}
            Path(self._report, "stock.json").write_text(json.dumps(stock))


def _halved(file: bytes) -> bytes:
    """A saved PNG at half its resolution, which costs less than drawing the figure again."""
    picture = Image.fromarray(imagecodecs.png_decode(file)).convert("RGB")
    return png.encoded(np.asarray(picture.reduce(2)))
