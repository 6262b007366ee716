"""Criteria that are a sum over classes, and the exact search for the split with the least sum.

A histogram is given by its occupied levels `g` and their shares `p` of the pixels. Each criterion
returns a table: cost[i, j] is the term for a class that holds the i-th to the j-th of those levels.
"""

import numpy as np

from fuzzyrepro.core.jit import kernel
from fuzzyrepro.fuzzy.fuzziness import x_log_x

_TIE = 1e-13  # sums this close, relatively, differ by rounding alone


def _class_sums(terms: np.ndarray) -> np.ndarray:
    """Row i, column j: the sum of the terms from i to j."""
    size = terms.shape[-1]
    return np.triu(np.broadcast_to(terms, (size, size))).cumsum(axis=1)


def _scatter(g: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Otsu's term: P·σ² = Σ p·(g − m)², for a class with share P, mean m and variance σ²."""
    d = g - g[:, None]  # from each class's lowest level, so that little cancels
    return _class_sums(p * d**2) - _class_sums(p * d) ** 2 / _class_sums(p)


def _error(g: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Kittler and Illingworth's term: P·ln σ² − 2·P·ln P, which is not finite where σ² = 0."""
    share = _class_sums(p)
    return share * np.log(_scatter(g, p) / share) - 2 * x_log_x(share)


def _negative_entropy(g: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Kapur's term, negated since he maximises: −H = (Σ p·ln p) / P − ln P."""
    share = _class_sums(p)
    return _class_sums(x_log_x(p)) / share - np.log(share)


@kernel
def _fuzziness(g: np.ndarray, p: np.ndarray) -> np.ndarray:
    """Huang and Wang's term: Σ p·S(μ), with μ = 1 / (1 + d) and d = |g − m| / (max − min)."""
    cost = np.full((len(g), len(g)), np.inf)
    for i in range(len(g)):
        share = moment = 0.0
        for j in range(i, len(g)):
            share += p[j]
            moment += p[j] * (g[j] - g[i])
            mean, total = g[i] + moment / share, 0.0
            for level in range(i, j + 1):
                d = abs(g[level] - mean) / (g[-1] - g[0])
                if d > 0:
                    # S(μ) = −μ·ln μ − (1 − μ)·ln(1 − μ) = ln(1 + d) − d·ln d / (1 + d)
                    total += p[level] * (np.log(1 + d) - d * np.log(d) / (1 + d))
            cost[i, j] = total
    return cost


COSTS = {
    "otsu": _scatter,
    "kapur": _negative_entropy,
    "kittler": _error,
    "huang": _fuzziness,
    "dutta": _fuzziness,
}


def best_splits(method: str, counts: np.ndarray, classes: int) -> np.ndarray | None:
    """The last level of each class but the brightest; None if no split has a finite cost.

    This is dynamic programming. If least[k][i] is the least cost of k classes that hold the levels
    from i on, then least[k][i] = min over j of (cost[i, j] + least[k − 1][j + 1]). Each class adds
    one pass over the table. Ties go to the lowest thresholds.
    """
    g = np.flatnonzero(counts)
    with np.errstate(divide="ignore", invalid="ignore"):
        cost = COSTS[method](g.astype(float), counts[g] / counts.sum())
    cost[~np.isfinite(cost) | np.tri(len(g), k=-1, dtype=bool)] = np.inf

    least = {1: cost[:, -1]}
    for k in range(2, classes + 1):
        least[k] = (cost[:, :-1] + least[k - 1][1:]).min(axis=1)
    if np.isinf(least[classes][0]):
        return None

    # Follow the choices from the darkest class on.
    splits, i = [], 0
    for k in range(classes, 1, -1):
        sums = cost[i, :-1] + least[k - 1][1:]
        j = int(np.argmax(sums <= sums.min() + _TIE * abs(sums.min())))
        splits.append(g[j])
        i = j + 1
    return np.array(splits)
