"""The papers' printed numbers, which are only ever compared against."""

from collections.abc import Mapping

import pandas as pd

from fuzzyrepro.core.errors import unknown
from fuzzyrepro.evidence.cast import load_images as load_images  # released notebooks look here
from fuzzyrepro.resources import DATA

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
