"""What only the notebooks of releases 0.1 and 0.2 look for in `benchmark`."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from fuzzyrepro.comparison.compare import compare
from fuzzyrepro.experiments.beyond import by_part, under_stress
from fuzzyrepro.images.sample import Sample

__all__ = ["by_part", "scores", "under_stress"]


def scores(samples: Sequence[Sample], methods: Any) -> pd.DataFrame:
    table = compare(samples, methods)
    if len(failed := table.dropna(subset="error")):
        raise RuntimeError("{method} failed on {image}: {error}".format(**failed.iloc[0]))
    return table.drop(columns=["page", "error", "notes"])
