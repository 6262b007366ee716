"""One look for all figures: their colours, type, sizes and names; and saving them."""

from __future__ import annotations

import io
import os
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import imagecodecs
import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.transforms import Bbox

from fuzzyrepro.core.png import encoded, pixel_size, with_chunks
from fuzzyrepro.core.writing import user_path, write_whole
from fuzzyrepro.images.decoders import INCH

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#BBBBBB"
COLUMN, GUTTER = 3.5, 0.15  # inches: one column of a journal, and the gap between two
PAGE = 2 * COLUMN + GUTTER
TALLEST = 7.8  # inches; with a key and a note below it, a figure stays under 8.5
FORMATS, DPI = ("pdf", "svg", "png"), 300
NOTE = "note"  # the id of a text that hangs below its figure

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(
        color=[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK],
        marker=["o", "s", "^", "D", "v", "P", "X"],
    ),
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 8,
    "axes.titley": 1.0,  # or each drawing measures the axes anew to place the title
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "figure.figsize": (COLUMN, 2.4),
    "figure.labelsize": 8,
    "figure.titlesize": 8,
    "font.size": 8,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.title_fontsize": 7,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "fuzzyrepro",
    "text.parse_math": False,  # a $ in a file's name stays a $
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
}
if "image.interpolation_stage" in mpl.rcParams:  # before matplotlib 3.9 it was always "data"
    STYLE["image.interpolation_stage"] = "data"
_METHOD_NAMES = {
    "ioac": "IOAC",
    "huang": "Huang–Wang",
    "zhao_global": "Global Zhao",
    "fuzzy_partition": "Fuzzy partition",
    "fuzzy_glsc": "Fuzzy GLSC",
    "fuzzy_glsc_cropped": "Fuzzy GLSC, cropped",
    "improved_glsc": "Improved GLSC",
    "glsc": "GLSC",
    "ght": "GHT",
    "isodata": "IsoData",
}
_CAPITALISED = (
    "auto coin compactness dutta kapur kittler li mean niblack otsu pun sauvola triangle yen zhao"
)
_METHOD_NAMES |= {name: name.capitalize() for name in _CAPITALISED.split()}
_column_width = COLUMN


class PrintFigure(Figure):
    """A figure that shows itself in a notebook, even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        return png(self)


def use_style(column_width: float = COLUMN) -> None:
    """Give all later matplotlib figures the kit's look, and set the width that they are drawn at.

    Parameters
    ----------
    column_width : float, optional
        The width in inches of one column of your document. A page is two columns and the gap
        between them. A column over 4.5 inches is taken to be the whole page, as in a thesis.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> fr.plot.use_style(column_width=3.25)
    >>> float(fr.plot.panels()[0].get_figwidth())
    3.25
    >>> fr.plot.use_style()
    """
    global _column_width
    if not isinstance(column_width, Real) or not 2 <= column_width <= 12:
        raise ValueError(f"column_width is in inches, from 2 to 12, and cannot be {column_width!r}")
    _column_width = float(column_width)
    mpl.rcParams.update(STYLE | {"figure.figsize": (_column_width, 2.4)})


def widths() -> tuple[float, float]:
    """The widths of a column and of the page, in inches."""
    return _column_width, _column_width if _column_width > 4.5 else 2 * _column_width + GUTTER


def panels(
    rows: int = 1, columns: int = 1, width: float | None = None, aspect: float = 1.0, **options: Any
) -> tuple[Figure, Any]:
    """Make a figure at the size at which it will be printed, with a grid of axes.

    Parameters
    ----------
    rows, columns : int, optional
        The shape of the grid.
    width : float, optional
        In inches. By default, one or two panels are a column wide, and more are a page wide.
        `use_style` sets the column's width.
    aspect : float, optional
        The height of each panel over its width, labels included. The panels are made flatter if
        the figure would be too tall for a page.
    **options
        For matplotlib's ``Figure.subplots``, such as ``sharey=True``.

    Returns
    -------
    figure : matplotlib.figure.Figure
        It does not belong to pyplot, so it need not be closed.
    axes : matplotlib.axes.Axes or ndarray
        One axes, or an array of them.

    Examples
    --------
    >>> import fuzzyrepro as fr
    >>> [float(fr.plot.panels(1, count)[0].get_figwidth()) for count in (1, 2, 3)]
    [3.5, 3.5, 7.15]
    """
    if width is None:
        width = widths()[rows * columns > 2]
    height = min(width / columns * aspect * rows, TALLEST)
    figure = PrintFigure((width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def method_name(label: str) -> str:
    """A method's name as a reader would write it. Labels that are not the kit's stay as they are.

    >>> method_name("fuzzy_glsc"), method_name("local(otsu)"), method_name("my otsu")
    ('Fuzzy GLSC', 'local(Otsu)', 'my otsu')
    """
    word = r"(?:^|(?<=\())\w+(?=$|[(),])"
    return re.sub(word, lambda found: _METHOD_NAMES.get(found[0], found[0]), str(label))


def whole_figure(part: Any) -> Figure:
    """The figure itself, or the one that holds these axes."""
    while not isinstance(part, Figure):
        if not isinstance(part, Axes | SubFigure | np.ndarray):
            raise ValueError(f"give a matplotlib figure or its axes, not {type(part).__name__}")
        part = part.flat[0] if isinstance(part, np.ndarray) else part.figure
    return part


def save(figure: Figure | Axes, stem: str | os.PathLike[str]) -> list[Path]:
    """Write a figure as PDF, SVG and PNG (300 dpi), at the size at which it was drawn.

    Parameters
    ----------
    figure : matplotlib.figure.Figure or matplotlib.axes.Axes
        A figure, or any of its axes.
    stem : str or path
        The files' path without an ending. Missing folders are made, and files of these names are
        replaced.

    Returns
    -------
    list of pathlib.Path
        The PDF, the SVG and the PNG.

    Examples
    --------
    >>> import tempfile
    >>> import fuzzyrepro as fr
    >>> figure = fr.plot.summary(fr.otsu(fr.datasets.load("synthetic/disc")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in fr.plot.save(figure, f"{folder}/disc")]
    ['disc.pdf', 'disc.svg', 'disc.png']
    """
    files = {user_path(f"{os.fspath(stem)}.{end}"): data for end, data in rendered(figure).items()}
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, data)
    return list(files)


def rendered(figure: Figure | Axes) -> dict[str, bytes]:
    """The content of a figure's file in each of the `FORMATS`."""
    figure = whole_figure(figure)
    pdf, svg, raster = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with _laid_out(figure) as box, ExitStack() as undo:
        write = partial(figure.savefig, dpi=DPI, bbox_inches=box)
        write(raster, format="tiff")  # uncompressed, since matplotlib is slow to write a PNG
        for picture in (each for ax in figure.axes for each in ax.images):
            undo.callback(picture.set_interpolation, picture.get_interpolation())
            picture.set_interpolation("none")  # vector formats can hold the pixels themselves
        with _lean_fonts():
            write(pdf, format="pdf", metadata={"CreationDate": None})
        write(svg, format="svg", metadata={"Date": None})
    plain = encoded(imagecodecs.tiff_decode(raster.getvalue()))
    sized = with_chunks(plain, pixel_size((DPI / INCH, DPI / INCH)))
    return {"pdf": pdf.getvalue(), "svg": svg.getvalue(), "png": sized}


def png(figure: Figure, dpi: int = 120) -> bytes:
    file = io.BytesIO()
    with _laid_out(figure) as box:
        figure.savefig(file, format="png", dpi=dpi, bbox_inches=box, metadata={"Software": None})
    return file.getvalue()


@contextmanager
def _laid_out(figure: Figure) -> Iterator[Bbox | None]:
    """Lay the figure out and hold it so. Otherwise each file would do that, and draw it twice.

    If a note hangs below the figure, this gives the box to save, in inches.
    """
    no_layout: dict[Any, Any] = {"figure.constrained_layout.use": False, "figure.autolayout": False}
    with ExitStack() as undo:
        undo.enter_context(mpl.rc_context(STYLE | no_layout))
        if engine := figure.get_layout_engine():
            engine.execute(figure)
            undo.callback(figure.set_layout_engine, engine)
            figure.set_layout_engine(None)
        for legend in figure.legends:
            if legend.get_bbox_to_anchor() is figure.bbox:  # it would move down onto the note
                undo.callback(legend.set_bbox_to_anchor, None)
                legend.set_bbox_to_anchor((0, 0, 1, 1), figure.transFigure)
        notes = [text.get_window_extent() for text in figure.texts if text.get_gid() == NOTE]
        bottom = min((note.y0 / figure.dpi - 0.03 for note in notes), default=0)
        yield Bbox.from_extents(0, bottom, *figure.get_size_inches()) if notes else None


@contextmanager
def _lean_fonts() -> Iterator[None]:
    """Leave a font's layout tables out of a PDF, whose glyphs have their places already.

    Cutting these tables down takes a third of a PDF's time. matplotlib has no setting for it, so
    this changes the default of fontTools, which does the cutting. If that goes, only time is lost.
    """
    from fontTools.subset import Options

    dropped = getattr(Options, "_drop_tables_default", [])
    Options._drop_tables_default = [*dropped, "GDEF", "GPOS", "GSUB", "MATH", "kern"]
    try:
        yield
    finally:
        Options._drop_tables_default = dropped


def axes_or_new(ax: Axes | None, **subplot: Any) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    with mpl.rc_context(STYLE):
        return pyplot.subplots(subplot_kw=subplot)[1]


def reduced(plane: np.ndarray, longest: int = 900) -> np.ndarray:
    """Means of square blocks, for display: thin lines fade, where sampling would break them."""
    factor = min(-(-max(plane.shape[:2]) // longest), *plane.shape[:2])
    if factor == 1:
        return plane
    height, width = (side // factor * factor for side in plane.shape[:2])
    total = np.zeros((height // factor, width // factor, *plane.shape[2:]), np.float32)
    for dy, dx in np.ndindex(factor, factor):
        total += plane[dy:height:factor, dx:width:factor]
    return total / factor**2
