"""The papers' printed numbers, which are only ever compared against."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from fuzzyrepro.images import datasets
from fuzzyrepro.images.read import read_image
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.resources import DATA

_OUR_NAMES = {"camera man": "cameraman", "blood cells": "blood1"}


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
        if (image := read_image(name)).dtype != np.uint8:
            raise ValueError(
                f"{name} holds {image.dtype}, but the papers' constants are for 8-bit pictures: "
                "convert it, or use the your_images notebook"
            )
        return datasets.noted(Sample(Path(name).name, image, "bright" if part == "Shu" else "dark"))
    found = datasets.sample(name)
    if found.kind != "stand-in" and name != _OUR_NAMES.get(part.lower(), part.lower()):
        del datasets.USED[found.label]
        return datasets.noted(replace(found, kind="stand-in"))
    return found
