"""Writing what is on show, the sheet of all methods, and the binaries of a whole stack."""

import csv
import io
import os
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from fuzzyrepro.core.errors import one_line
from fuzzyrepro.core.saving import write_binary, write_labels
from fuzzyrepro.core.writing import user_path, write_whole
from fuzzyrepro.explorer.outcome import StateOutcome, evaluate
from fuzzyrepro.explorer.panels import Rivals, outcome_headline
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.raster import Rectangle
from fuzzyrepro.explorer.sweep import Sweep
from fuzzyrepro.registry import METHODS
from fuzzyrepro.report import latex, tables
from fuzzyrepro.views import classes, curves, pictures, style

Stem = str | os.PathLike[str]
_SHEET_COLUMNS, _SHEET_DPI = 4, 200
_TILE, _NARROWEST_TILE, _TITLE = 4.5, 3, 0.35  # inches; the first is a tile's longer side


def save(outcome: StateOutcome, stem: Stem) -> list[Path]:
    """The binary or the labels, the program, and the figure in each format."""
    picture = "labels.png" if outcome.parts else "binary.png"
    figures = (f"figure.{end}" for end in style.FORMATS)
    with _new_files(stem, picture, "call.py", *figures) as paths:
        (outcome.parts or outcome.result).save(paths[0])
        write_whole(paths[1], program(outcome).encode())
        style.save(figure(outcome), paths[2].with_suffix(""))
    return paths


@mpl.rc_context(style.STYLE)
def figure(outcome: StateOutcome) -> Figure:
    """The image, the histogram and the binary; with a truth, the errors too."""
    state, scores = outcome.state, outcome.scores
    sheet, axes = style.panels(1, 4 if scores else 3, aspect=1.05 if scores else 0.9)
    sheet.suptitle(state.label, fontsize=8)
    _draw_image(outcome, outcome.image, axes[0], "image")
    title = f"{state.method}, {outcome_headline(outcome)}"
    if outcome.parts:
        classes.split_histogram(outcome.parts, axes[1])
        classes.label_image(outcome.parts, axes[2], title)
    else:
        curves.histogram(outcome.found, axes[1])
        pictures.two_tone(outcome.result.binary, True, axes[2], title)
        axes[2].set_xlabel(_key(outcome))
    if outcome.moved:
        axes[1].axvline(outcome.level, color=style.BLACK, linestyle="--", linewidth=0.8, marker="")
    if scores and outcome.truth is not None:
        title = f"errors, F = {scores['f_measure']:.1f}"
        pictures.errors(outcome.result.binary, outcome.truth, axes[3], title)
    return sheet


@mpl.rc_context(style.STYLE)
def save_sheet(
    outcome: StateOutcome, rivals: Rivals, crop: Rectangle | None, stem: Stem
) -> list[Path]:
    """The image beside every method's binary or errors, within `crop`."""
    part = (crop or Rectangle(0, outcome.image.shape[0], 0, outcome.image.shape[1])).slices
    shape = np.array(outcome.image[part].shape)
    height, width = _TILE * shape / shape.max()
    rows = len(METHODS) // _SHEET_COLUMNS + 1
    # This sheet is for a screen, so unlike `style.panels` it may be taller than a page.
    size = _SHEET_COLUMNS * max(width, _NARROWEST_TILE), rows * (height + _TITLE) + _TITLE
    sheet = Figure(size, layout="constrained")
    axes = sheet.subplots(rows, _SHEET_COLUMNS)
    _draw_image(outcome, outcome.image[part], axes.flat[0], outcome.state.label)
    for method, ax in zip(METHODS, axes.flat[1:], strict=False):
        answer = rivals.answer(method)
        title = f"{method}, {rivals.caption(method)}"
        if answer.binary is None:
            ax.set_title(f"{method} failed")
        elif outcome.truth is None or not outcome.state.errors:
            pictures.two_tone(answer.binary[part], True, ax, title)
            sheet.supxlabel(_key(outcome), fontsize=12)
        else:
            pictures.errors(answer.binary[part], outcome.truth[part], ax, title)
    for ax in axes.flat:
        ax.title.set_fontsize(12)
        if not ax.images:
            ax.set_axis_off()
    with _new_files(stem, "sheet.png") as paths:
        sheet.savefig(paths[0], dpi=_SHEET_DPI, pil_kwargs={"compress_level": 2})
    return paths


def save_stack(outcome: StateOutcome, stem: Stem, tell: Callable[[str], None]) -> list[Path]:
    """Treat every page of the channel as the one on show: a TIFF, and a row for each page.

    A page that fails is left empty. Its row says why, and so does a warning.
    """
    source, rows, failures = outcome.state.source, list[dict[str, Any]](), []
    with _new_files(stem, "stack.tif", "stack.csv") as paths:
        shape = *source.axes.values(), *outcome.image.shape
        stack = np.zeros(shape, np.uint8 if outcome.parts else bool)
        for numbers in np.ndindex(*source.axes.values()):
            place = dict(zip(source.axes, numbers, strict=True))
            tell(f"page {len(rows) + 1} of {source.pages}")
            try:
                page = evaluate(outcome.state.at(**place), outcome)
                if page.image.shape != outcome.image.shape:
                    raise ValueError("its size is not that of the page on show")
            except ValueError as error:
                where = ", ".join(f"{axis} {number}" for axis, number in place.items())
                failures.append(f"{where} was left empty: {one_line(error)}")
                rows.append(place | {"notes": failures[-1]})
            else:
                stack[numbers] = page.parts.labels if page.parts else page.result.binary
                rows.append(place | _row(page))
        write = write_labels if outcome.parts else write_binary
        write(paths[0], stack, axes=list(source.axes))
        text = io.StringIO()
        columns = [*source.axes, *_row(outcome), *(name for row in rows for name in row)]
        table = csv.DictWriter(text, list(dict.fromkeys(columns)))
        table.writeheader()
        table.writerows(rows)
        write_whole(paths[1], text.getvalue().encode())
    if failures:
        more = f"; {paths[1]} names {len(failures) - 1} more" if len(failures) > 1 else ""
        warnings.warn(failures[0] + more, stacklevel=3)
    return paths


def save_sweep(sweep: Sweep, stem: Stem) -> list[Path]:
    """The sweep's table as CSV and as LaTeX, once all its rows are there."""
    table = sweep.table(wait=True)
    grid, (column, page) = sweep.grid(table), style.widths()
    tex = latex.as_latex(grid, latex.fit(grid, 72 * column, 72 * page))
    table["", "image"] = sweep.image
    with _new_files(stem, "sweep.csv", "sweep.tex") as paths:
        write_whole(paths[0], tables.as_csv(table).encode())
        write_whole(paths[1], tex.encode())
    return paths


def _key(outcome: StateOutcome) -> str:
    return f"white: the {outcome.side} objects"


def _row(page: StateOutcome) -> dict[str, Any]:
    if page.parts:
        facts = {f"threshold_{k}": level for k, level in enumerate(page.parts.thresholds, 1)}
    else:
        level = page.result.threshold
        share = page.result.foreground_share
        facts = {"threshold": "local" if np.ndim(level) else level, "object_share": share}
    return facts | (page.scores or {}) | {"notes": "; ".join(page.notes)}


def _draw_image(outcome: StateOutcome, pixels: np.ndarray, ax: Any, title: str) -> None:
    black, white = outcome.state.black_and_white
    pictures.show(np.asarray(pixels), ax, title, cmap="gray", vmin=black, vmax=white)


@contextmanager
def _new_files(stem: Stem, *endings: str) -> Iterator[list[Path]]:
    """Paths that are free, in a folder that exists. If writing fails, none of them is left."""
    if not (stem := os.fspath(stem)).strip():
        raise ValueError("give a name for the files to begin with")
    paths = [user_path(f"{stem}_{ending}") for ending in endings]
    for path in paths:
        if os.path.lexists(path):
            raise FileExistsError(f"{path} exists, so nothing was saved: choose another name")
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    try:
        yield paths
    except BaseException:
        for path in paths:
            path.unlink(missing_ok=True)
        raise
