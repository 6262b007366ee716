"""The papers' printed numbers, which are only ever compared against."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyrepro.core.errors import unknown
from fuzzyrepro.images import datasets
from fuzzyrepro.images.read import read_image
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.resources import DATA

_OUR_NAMES = {"camera man": "cameraman", "blood cells": "blood1"}
# What became of a printed number. Only the first three compare it with the paper's own input.
STATUSES = ("exact", "close", "different", "fitted", "without an image")


class Differs(str):
    """A cell of ours that differs from the printed one; tables mark it."""


def account(paper: str, ours: Mapping[tuple[str, str, str], tuple[str, str]]) -> pd.DataFrame:
    """Every printed number of a paper, with our value and one of `STATUSES`.

    `ours` maps (table, row, column) to (value, status). A number left out is without an image.
    """
    cells = pd.read_csv(DATA / "printed.csv", dtype=str).rename(columns={"value": "printed"})
    cells = cells[cells.paper == paper].reset_index(drop=True)
    places = list(zip(cells.table, cells.row, cells.column, strict=True))
    for place, (_, status) in ours.items():
        if place not in places:
            raise ValueError(f"{paper} prints no number at {place}")
        if status not in STATUSES:
            raise unknown("status", status, STATUSES)
    found = [ours.get(place, ("", "without an image")) for place in places]
    return cells.join(pd.DataFrame(found, columns=["ours", "status"]))


def table(paper: str, name: str) -> pd.DataFrame:
    """A printed table, with its cells as text."""
    cells = pd.read_csv(DATA / "printed.csv", dtype=str)
    cells = cells[(cells.paper == paper) & (cells.table == name)]
    wide = cells.pivot(index="row", columns="column", values="value")
    return wide.loc[cells.row.unique(), cells.column.unique()].rename_axis(index=None, columns=None)


def load_images(images: dict[str, str]) -> dict[str, Sample]:
    """For each of a paper's images, the named image or the file that takes its part.

    An original or a namesake is one only under its own name; in any other part it is a stand-in.
    """
    if not isinstance(images, dict) or not images:
        raise ValueError(f"images must map the paper's names to ours, not be {images!r}")
    return {part: _in_part(part, name) for part, name in images.items()}


def _in_part(part: str, name: str) -> Sample:
    if re.search(r"\.\w+$", name):  # a file: no image's name has an ending
        foreground = "bright" if part == "Shu" else "dark"
        image, label = read_image(name), Path(name).name
        if image.dtype != np.uint8:  # the papers' constants are for 256 levels
            image, label = _in_8_bits(image, name), f"{label}, stretched to 8 bits"
        return datasets.noted(Sample(label, image, foreground, kind="your own"))
    found = datasets.sample(name)
    if found.kind != "stand-in" and name != _OUR_NAMES.get(part.lower(), part.lower()):
        del datasets.USED[found.label]
        return datasets.noted(replace(found, kind="stand-in"))
    return found


def _in_8_bits(image: np.ndarray, name: str) -> np.ndarray:
    """The image from its least value at 0 to its greatest at 255; NaN takes the least."""
    finite = np.isfinite(values := image.astype(float))
    if not finite.any():
        raise ValueError(f"{name} has no finite pixel")
    low, high = values[finite].min(), values[finite].max()
    values = np.nan_to_num(values, nan=low, neginf=low, posinf=high)
    return np.rint((values - low) / ((high - low) or 1) * 255).astype(np.uint8)
