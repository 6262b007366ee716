"""Whole figures of several methods' binaries, from the rows of a batch that kept its results."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzyrepro.batch.rows import Row
from fuzzyrepro.core.scores import counted_truth
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.views import labels, pictures
from fuzzyrepro.views.style import TALLEST, method_name, panels, widths

_SYMBOLS = {"eta": "η", "f_measure": "F", "psnr": "PSNR", "drd": "DRD", "iou": "IoU"}
_LINE = 0.15  # inches, for a line of a title


def montage(image: Any, title: str, rows: Sequence[Row]) -> Figure:
    """One image, and a titled tile for each method."""
    columns = min(len(rows) + 1, 6)
    figure, axes = _sheet(len(rows) // columns + 1, columns, [image], lines=3)
    pictures.image(image, axes.flat[0], title)
    for ax in axes.flat[len(rows) + 1 :]:
        ax.set_axis_off()
    for row, ax in zip(rows, axes.flat[1:], strict=False):
        told = _tile(row, ax, "f_measure")
        if "error" not in row:
            told = ", ".join(filter(None, [pictures.where(row["threshold"]), told]))
        ax.set_title(f"{method_name(row['method'])}\n{told}", parse_math=False)
    return figure


def grid(samples: Sequence[Sample], rows: Sequence[Sequence[Row]], score: str) -> Figure:
    """A row for each sample: its image, its truth and each method's errors. It is headed once."""
    heads = ["Image", "Truth", *(method_name(row["method"]) for row in rows[0])]
    figure, axes = _sheet(len(samples), len(heads), [each.image for each in samples], lines=1.4)
    for sample, found, (first, second, *others) in zip(samples, rows, axes, strict=True):
        name = labels.shortened(sample.name, 17)
        pictures.image(sample.image, first).set_xlabel(name, size=7, parse_math=False)
        if sample.truth is None:
            second.set_axis_off()
        else:
            pictures.errors(sample.truth, sample.truth, second)
        for row, ax in zip(found, others, strict=True):
            ax.set_xlabel(_tile(row, ax, score), size=7, labelpad=2)
    for head, ax in zip(heads, axes[0], strict=True):
        ax.set_title(head, parse_math=False)
    figure.set_gid(labels.HEADED)
    labels.wrap_titles(figure)
    return figure


def _sheet(rows: int, columns: int, images: Sequence[Any], lines: float) -> tuple[Figure, Any]:
    """Axes in the images' shapes, with room for that many lines of text in each row."""
    width = widths()[columns > 2]
    shapes = np.clip([np.shape(image)[0] / np.shape(image)[-1] for image in images], 0.4, 1.5)
    ratios = np.resize(shapes, rows)
    figure, axes = panels(rows, columns, width, squeeze=False, height_ratios=ratios)
    # Plain constrained layout lets a title rise out of the figure when pictures keep their shape.
    figure.set_layout_engine("compressed")
    figure.set_figheight(min(ratios.sum() * width / columns + rows * lines * _LINE + 0.1, TALLEST))
    return figure, axes


def _tile(row: Row, ax: Axes, score: str) -> str:
    """Draw a row's errors, or its binary if it has no truth. Return its score, as text."""
    if "error" in row:
        ax.set(xticks=[], yticks=[], frame_on=False)
        return "failed"
    result = row["result"]
    if "truth" not in row:
        pictures.two_tone(result.binary, result.histogram.bright, ax, "")
        return ""
    pictures.errors(result.binary, counted_truth(result, row["truth"]), ax)
    return f"{_SYMBOLS[score]} = {row[score]:.{2 if score == 'iou' else 0}f}"
