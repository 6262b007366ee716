"""Writing the binary, the figure and the program."""

import os
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from fuzzyrepro.core.saving import write_binary
from fuzzyrepro.explorer.program import program
from fuzzyrepro.explorer.state import Outcome
from fuzzyrepro.views import curves, pictures, style

_ENDINGS = ("binary.png", "call.py", *(f"figure.{suffix}" for suffix in style.FORMATS))


def save(outcome: Outcome, stem: str | os.PathLike[str]) -> list[Path]:
    """Write every file, or, if one of them exists, none."""
    if not (stem := os.fspath(stem)).strip():
        raise ValueError("give a name for the files to begin with")
    paths = [Path(f"{stem}_{ending}").expanduser() for ending in _ENDINGS]
    for path in paths:
        if os.path.lexists(path):
            raise FileExistsError(f"{path} exists, so nothing was saved: choose another name")
    binary, call, drawn = paths[:3]
    style.save(figure(outcome), drawn.with_suffix(""))
    write_binary(binary, outcome.result.binary)
    call.write_text(program(outcome), encoding="utf-8")
    return paths


@mpl.rc_context(style.STYLE)
def figure(outcome: Outcome) -> Figure:
    """The image, the histogram and the binary; with a truth, the errors too."""
    result, scored = outcome.result, outcome.truth is not None
    sheet, axes = style.panels(1, 3 + scored, aspect=1.05 if scored else 0.9)
    damage = ", damaged" if outcome.state.steps() else ""
    sheet.suptitle(outcome.state.source.label + damage, fontsize=8, parse_math=False)
    pictures.image(outcome.image, axes[0], "image")
    curves.histogram(outcome.found, axes[1])
    pictures.binary(result, axes[2], pictures.headline(result) + ", by hand" * outcome.moved)
    if outcome.moved:
        axes[1].axvline(outcome.level, color=style.BLACK, linestyle="--", linewidth=0.8, marker="")
    if outcome.truth is not None and outcome.scores:
        title = f"errors, F = {outcome.scores['f_measure']:.1f}"
        pictures.errors(result.binary, outcome.truth, axes[3], title)
    return sheet
