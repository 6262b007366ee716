"""Means with seeded bootstrap intervals."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

SEED, RESAMPLES = 0, 2000


def interval(values: ArrayLike) -> tuple[float, float, float]:
    """The mean, and the ends of its 95% percentile interval over resampled images."""
    sample = np.asarray(values, float)
    means = np.random.default_rng(SEED).choice(sample, (RESAMPLES, len(sample))).mean(axis=1)
    low, high = np.percentile(means, [2.5, 97.5])
    return float(sample.mean()), float(low), float(high)


def means(table: pd.DataFrame, score: str, against: str | None = None) -> pd.DataFrame:
    """Each method's mean, low and high; or those of its paired difference from `against`."""
    if score not in table:
        raise ValueError(f"the table has no column {score!r}: compare with truths to get scores")
    pictures = [column for column in ("image", "page") if column in table]
    wide = table.pivot(index=pictures, columns="method", values=score)[table.method.unique()]
    if against:
        if against not in wide:
            raise ValueError(f"the table has no method {against!r} to compare against")
        wide = wide.sub(wide[against], axis=0)
    finite = {name: each[np.isfinite(each.astype(float))] for name, each in wide.items()}
    rows = {name: interval(each) for name, each in finite.items() if len(each)}
    found = pd.DataFrame.from_dict(rows, orient="index", columns=["mean", "low", "high"])
    return found.rename_axis("method")
