"""Measures of fuzziness (Dutta et al., section 2.2): 0 on a crisp set, 1 where all grades are ½.

Each reduces the last axis of `grades`, whose entries occur `counts` times.
"""

import numpy as np


def x_log_x(x: np.ndarray) -> np.ndarray:
    """x·ln x, and 0 at 0."""
    return x * np.log(np.where(x > 0, x, 1))


def shannon(grades: np.ndarray) -> np.ndarray:
    """Shannon's function of each grade, in bits."""
    return -(x_log_x(grades) + x_log_x(1 - grades)) / np.log(2)


def de_luca_termini(grades: np.ndarray, counts: np.ndarray | None = None) -> np.ndarray:
    """The mean of Shannon's function."""
    return np.average(shannon(grades), axis=-1, weights=counts)


def kaufmann(grades: np.ndarray, counts: np.ndarray | None = None, order: float = 2) -> np.ndarray:
    """The distance to the nearest crisp set, divided by its greatest value (our reading)."""
    return 2 * _power_mean(np.minimum(grades, 1 - grades), counts, order)


def yager(grades: np.ndarray, counts: np.ndarray | None = None, order: float = 2) -> np.ndarray:
    """One less the distance to the complement, divided by |A|^(1/d) (our reading), not by |A|."""
    return 1 - _power_mean(np.abs(2 * grades - 1), counts, order)


def _power_mean(values: np.ndarray, counts: np.ndarray | None, order: float) -> np.ndarray:
    return np.average(values**order, axis=-1, weights=counts) ** (1 / order)
