"""A batch's rows as one table."""

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

import pandas as pd

from fuzzyrepro.batch.hints import Hints, fell_back
from fuzzyrepro.batch.rows import Plan
from fuzzyrepro.batch.runner import run_batch
from fuzzyrepro.core.scores import SCORES
from fuzzyrepro.images.jobs import Job

_NUMBERS = ("threshold", "foreground_share", *SCORES, "seconds")
_TEXTS = ("notes", "error")
_COLUMNS = ("image", "page", "method", "foreground", *_NUMBERS, *_TEXTS, "fell_back")


def tabulated(
    work: Iterable[Job], plan: Plan, executor: Executor | None = None
) -> tuple[pd.DataFrame, list[str]]:
    """A row for each page and method, and a line for each doubt about the batch."""
    records: list[Sequence[Any]] = []
    hints = Hints()
    with closing(run_batch(work, plan, executor)) as batch:
        for rows in batch:
            hints.watch(rows)
            for row in rows:
                row |= {
                    "fell_back": fell_back(row),
                    "notes": "; ".join(row.get("notes", ())) or None,
                }
                records.append(tuple(map(row.get, _COLUMNS)))
    types = {"page": int, "fell_back": bool} | dict.fromkeys(_NUMBERS, float)
    table = pd.DataFrame(records, columns=_COLUMNS).astype(types)
    for name in _TEXTS:  # pandas 2 would turn a missing one into the text "None"
        table[name] = table[name].astype("str").where(table[name].notna())
    return table, hints.doubts()
