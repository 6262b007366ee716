"""The one test of a lead, and means with their intervals."""

from dataclasses import dataclass
from functools import cache
from math import nan

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from fuzzyrepro.core.scores import SCORES

SEED, RESAMPLES = 0, 2000
PERFECT_PSNR = 100.0  # in place of infinity, which has no mean
_UNIT = 1e-9  # of a score. In whole units, a tie is exact and a rounding error is no lead.


@dataclass(frozen=True)
class Lead:
    """How far one method's scores lie above another's, image by image.

    `lead` is the Hodges–Lehmann estimate: the median of all pairwise averages of the differences.
    `low` and `high` end its 95% interval, the one that goes with Wilcoxon's signed-rank test. They
    are NaN for fewer than six images.

    >>> print(Lead.of([3, 4, 5, 6, 7, 20], [2] * 6))
    +3.5 [+1.0, +18.0]
    """

    lead: float
    low: float
    high: float
    mean: float
    wins: int
    losses: int
    images: int

    @staticmethod
    def of(ours: ArrayLike, theirs: ArrayLike) -> "Lead":
        gaps = np.sort(_gaps(ours, theirs))
        n = len(gaps)
        pairs, cut = n * (n + 1) // 2, _critical_rank(n)
        ranks = [(pairs + 1) // 2, pairs // 2 + 1, cut, pairs + 1 - cut]
        below, above, low, high = _averages(gaps, ranks)
        if not cut:
            low = high = nan
        wins, losses = int(np.sum(gaps > 0)), int(np.sum(gaps < 0))
        return Lead((below + above) / 2, low, high, float(gaps.mean() * _UNIT), wins, losses, n)

    @property
    def clear(self) -> bool:
        return self.low > 0

    @property
    def clear_loss(self) -> bool:
        return self.high < 0

    def __str__(self) -> str:
        if np.isnan(self.low):
            return f"{self.lead:+z.1f} (too few images for an interval)"
        return f"{_signed(self.lead)} [{_signed(self.low)}, {_signed(self.high)}]"


def _signed(value: float) -> str:
    """One decimal, or as many as it takes to show on which side of 0 the value lies."""
    if not value:
        return "0.0"
    return f"{value:+.1f}" if abs(value) >= 0.05 else f"{value:+.1g}"


def _gaps(ours: ArrayLike, theirs: ArrayLike) -> np.ndarray:
    gaps = np.subtract(np.asarray(ours, float), np.asarray(theirs, float))
    if not gaps.size or not np.isfinite(gaps).all():
        raise ValueError("a lead needs a finite score of both methods on at least one image")
    return np.rint(gaps / _UNIT).astype(np.int64)


def _averages(gaps: np.ndarray, ranks: list[int]) -> list[float]:
    """For each rank k, the k-th lowest (gaps[i] + gaps[j]) / 2 with i ≤ j, without listing them."""
    places, k = np.arange(len(gaps)), np.array(ranks)
    low, high = np.full_like(k, 2 * gaps[0], np.int64), np.full_like(k, 2 * gaps[-1], np.int64)
    while (low < high).any():  # bisect for the least sum that k pairs do not exceed
        middle = (low + high) // 2
        partners = gaps.searchsorted(middle[:, None] - gaps, "right") - places
        enough = np.maximum(partners, 0).sum(axis=1) >= k
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return (low / 2 / round(1 / _UNIT)).tolist()


@cache
def _critical_rank(n: int) -> int:
    """The greatest k with P(W < k) ≤ 2.5%, where W sums the ranks 1 to n that a coin picks."""
    if n > 200:
        # W is nearly normal, with mean n(n + 1)/4 and variance n(n + 1)(2n + 1)/24.
        return int(n * (n + 1) / 4 + 0.5 - 1.959964 * np.sqrt(n * (n + 1) * (2 * n + 1) / 24))
    chances = np.ones(1)
    for rank in range(1, n + 1):
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    return int(np.sum(chances.cumsum() <= 0.025))


def p_value(ours: ArrayLike, theirs: ArrayLike) -> float:
    """The two-sided p of Wilcoxon's signed-rank test. Images that tie are left out of it."""
    from scipy.stats import wilcoxon

    gaps = _gaps(ours, theirs)
    gaps = gaps[gaps != 0]
    return float(wilcoxon(gaps).pvalue) if gaps.size else 1.0


def holm(p: ArrayLike) -> np.ndarray:
    """Holm's correction: the i-th lowest of m values is multiplied by m − i + 1, keeping order."""
    values = np.asarray(p, float)
    order, corrected = np.argsort(values), np.empty(len(values))
    corrected[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    return np.minimum(corrected, 1)


def interval(values: ArrayLike) -> tuple[float, float, float]:
    """The mean, and the ends of its 95% percentile interval over resampled images."""
    sample, rng = np.asarray(values, float), np.random.default_rng(SEED)
    # A hundred resamples at a time, so that a large set takes little memory.
    means = [rng.choice(sample, (100, len(sample))).mean(axis=1) for _ in range(RESAMPLES // 100)]
    low, high = np.percentile(means, [2.5, 97.5])
    return float(sample.mean()), float(low), float(high)


def by_image(table: pd.DataFrame, score: str) -> pd.DataFrame:
    """A batch's scores with a row for each image and a column for each method.

    An image that no method has a score for is left out. Any other missing score stays NaN.
    """
    if score not in table:
        raise ValueError(f"the table has no column {score!r}: compare with truths to get scores")
    keys = [table[column] for column in ("image", "page") if column in table]
    # Two images may share a name.
    keys.append(table.groupby([*keys, table.method], sort=False).cumcount())
    long = pd.DataFrame({"image": table.groupby(keys, sort=False).ngroup(), "method": table.method})
    values = table[score].astype(float).replace(np.inf, PERFECT_PSNR)
    wide = long.assign(value=values).pivot(index="image", columns="method", values="value")
    return wide[table.method.unique()].dropna(how="all")


def means(table: pd.DataFrame, score: str, against: str | None = None) -> pd.DataFrame:
    """Each method's mean, low and high; or those of its paired difference from `against`.

    A failure counts as the worst score: 0, or the table's highest DRD. `failed` counts them.
    """
    wide = by_image(table, score)
    failed = wide.isna().sum() if score in SCORES else 0
    if score in SCORES:
        wide = wide.fillna(wide.max(axis=None) if score == "drd" else 0)
    if against:
        if against not in wide:
            raise ValueError(f"the table has no method {against!r} to compare against")
        wide = wide.sub(wide[against], axis=0)
    rows = {name: interval(each.dropna()) for name, each in wide.items() if each.notna().any()}
    found = pd.DataFrame.from_dict(rows, orient="index", columns=["mean", "low", "high"])
    return found.rename_axis("method").assign(failed=failed)
