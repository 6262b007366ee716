"""Writing what is on show, the sheet of all methods, and the binaries of a whole stack."""

import csv
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import tifffile
from matplotlib.figure import Figure

from fuzzyrepro.core.errors import one_line
from fuzzyrepro.explorer.panels import Rivals, outcome_headline
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.raster import Rectangle
from fuzzyrepro.explorer.state import StateOutcome, evaluate
from fuzzyrepro.registry import METHODS
from fuzzyrepro.views import classes, curves, pictures, style

Stem = str | os.PathLike[str]
_IMAGEJ_AXES = {"time": "T", "slice": "Z"}
_SHEET_COLUMNS, _TILE_INCHES = 4, 4


def save(outcome: StateOutcome, stem: Stem) -> list[Path]:
    """The binary or the labels, the program, and the figure in each format."""
    picture = "labels.png" if outcome.parts else "binary.png"
    paths = _new_paths(stem, picture, "call.py", *(f"figure.{end}" for end in style.FORMATS))
    style.save(figure(outcome), paths[2].with_suffix(""))
    (outcome.parts or outcome.result).save(paths[0])
    paths[1].write_text(program(outcome), encoding="utf-8")
    return paths


@mpl.rc_context(style.STYLE)
def figure(outcome: StateOutcome) -> Figure:
    """The image, the histogram and the binary; with a truth, the errors too."""
    state, scores = outcome.state, outcome.scores
    sheet, axes = style.panels(1, 4 if scores else 3, aspect=1.05 if scores else 0.9)
    sheet.suptitle(state.source.label + ", damaged" * bool(state.steps()), fontsize=8)
    _draw_image(outcome, outcome.image, axes[0], "image")
    title = f"{state.method}, {outcome_headline(outcome)}" + ", by hand" * outcome.moved
    if outcome.parts:
        classes.split_histogram(outcome.parts, axes[1])
        classes.label_image(outcome.parts, axes[2], title)
    else:
        curves.histogram(outcome.found, axes[1])
        pictures.binary(outcome.result, axes[2], title)
    if outcome.moved:
        axes[1].axvline(outcome.level, color=style.BLACK, linestyle="--", linewidth=0.8, marker="")
    if scores and outcome.truth is not None:
        title = f"errors, F = {scores['f_measure']:.1f}"
        pictures.errors(outcome.counted(outcome.result.binary), outcome.truth, axes[3], title)
    return sheet


@mpl.rc_context(style.STYLE)
def save_sheet(
    outcome: StateOutcome, rivals: Rivals, crop: Rectangle | None, stem: Stem
) -> list[Path]:
    """The image beside every method's binary or errors, within `crop`."""
    paths = _new_paths(stem, "sheet.png")
    part = (crop or Rectangle(0, outcome.image.shape[0], 0, outcome.image.shape[1])).slices
    height, width = outcome.image[part].shape
    sheet, axes = style.panels(
        len(METHODS) // _SHEET_COLUMNS + 1,
        _SHEET_COLUMNS,
        width=_SHEET_COLUMNS * _TILE_INCHES,
        aspect=np.clip(height / width, 0.2, 1.5) + 0.08,
    )
    _draw_image(outcome, outcome.image[part], axes.flat[0], outcome.state.source.label)
    for method, ax in zip(METHODS, axes.flat[1:], strict=False):
        answer = rivals.answer(method)
        title = f"{method}, {answer.text}"
        if answer.binary is None:
            ax.set_title(f"{method} failed")
        elif outcome.truth is None or not outcome.state.errors:
            pictures.two_tone(answer.binary[part], outcome.side == "bright", ax, title)
        else:
            pictures.errors(outcome.counted(answer.binary)[part], outcome.truth[part], ax, title)
    for ax in axes.flat:
        ax.title.set_fontsize(12)
        if not ax.images:
            ax.set_axis_off()
    sheet.savefig(paths[0], dpi=200, pil_kwargs={"compress_level": 2})
    return paths


def save_stack(outcome: StateOutcome, stem: Stem, tell: Callable[[str], None]) -> list[Path]:
    """Treat every page of the channel as the one on show: a TIFF, and a row for each page."""
    source, rows = outcome.state.source, list[dict[str, Any]]()
    paths = _new_paths(stem, "stack.tif", "stack.csv")

    def pages() -> Iterator[np.ndarray]:
        for numbers in np.ndindex(*source.axes.values()):
            place = dict(zip(source.axes, numbers, strict=True))
            tell(f"page {len(rows) + 1} of {source.pages}")
            try:
                page = evaluate(outcome.state.at(**place), outcome)
                if page.image.shape != outcome.image.shape:
                    raise ValueError("its size is not that of the page on show")
            except ValueError as error:
                where = ", ".join(f"{axis} {number}" for axis, number in place.items())
                raise ValueError(
                    f"nothing was saved, as {where} failed: {one_line(error)}"
                ) from error
            rows.append(place | _row(page))
            yield (
                page.parts.labels.astype(np.uint8)
                if page.parts
                else page.result.binary * np.uint8(255)
            )

    # ImageJ knows time and slice, in that order; any other axes are written as plain pages.
    letters = "".join(_IMAGEJ_AXES.get(axis, "?") for axis in source.axes)
    layout: dict[str, Any] = {"photometric": "minisblack"}
    if letters in ("T", "Z", "TZ"):
        layout = {"imagej": True, "metadata": {"axes": f"{letters}YX"}}
    shape = *source.axes.values(), *outcome.image.shape
    try:
        tifffile.imwrite(paths[0], pages(), shape=shape, dtype=np.uint8, **layout)
    except BaseException:
        paths[0].unlink(missing_ok=True)
        raise
    with paths[1].open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, list({name: None for row in rows for name in row}))
        table.writeheader()
        table.writerows(rows)
    return paths


def _row(page: StateOutcome) -> dict[str, Any]:
    if page.parts:
        facts = {f"threshold_{k}": level for k, level in enumerate(page.parts.thresholds, 1)}
    else:
        level = page.result.threshold
        facts = {"threshold": "local" if np.ndim(level) else level, "object_share": page.share}
    return facts | (page.scores or {}) | {"notes": "; ".join(page.notes)}


def _draw_image(outcome: StateOutcome, pixels: np.ndarray, ax: Any, title: str) -> None:
    black, white = outcome.state.black_and_white
    pictures.show(np.asarray(pixels), ax, title, cmap="gray", vmin=black, vmax=white)


def _new_paths(stem: Stem, *endings: str) -> list[Path]:
    """Paths in a folder that exists. If one of them is taken, none may be written."""
    if not (stem := os.fspath(stem)).strip():
        raise ValueError("give a name for the files to begin with")
    paths = [Path(f"{stem}_{ending}").expanduser() for ending in endings]
    for path in paths:
        if os.path.lexists(path):
            raise FileExistsError(f"{path} exists, so nothing was saved: choose another name")
    paths[0].parent.mkdir(parents=True, exist_ok=True)
    return paths
