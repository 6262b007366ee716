"""Classical criteria: a histogram in, a score for the split after each level but the last out."""

import numpy as np

from fuzzyrepro.fuzzy.fuzziness import x_log_x


def per_class(values: np.ndarray, combine: np.ufunc = np.add) -> np.ndarray:
    """Two rows: `values` summed over the dark class and over the bright class of each split."""
    return np.stack([combine.accumulate(values)[:-1], combine.accumulate(values[::-1])[-2::-1]])


def class_means(counts: np.ndarray) -> np.ndarray:
    """The mean level of both classes."""
    return per_class(counts * np.arange(len(counts))) / per_class(counts)


def class_scatter(counts: np.ndarray) -> np.ndarray:
    """Both classes' summed squared deviations; exactly 0 for a class of one level."""

    def from_below(counts: np.ndarray) -> np.ndarray:
        # Measured from the class's own end of the range, so that little cancels.
        levels = np.arange(len(counts))
        n, total, squares = (np.cumsum(counts * levels**power)[:-1] for power in range(3))
        return np.maximum(squares - total**2 / n, 0)

    return np.stack([from_below(counts), from_below(counts[::-1])[::-1]])


def between_class_variance(counts: np.ndarray) -> np.ndarray:
    """Otsu's criterion, to be maximised."""
    dark, bright = class_means(counts)
    return (per_class(counts) / counts.sum()).prod(axis=0) * (bright - dark) ** 2


def minimum_error(counts: np.ndarray) -> np.ndarray:
    """Kittler and Illingworth's criterion, to be minimised; NaN where a variance is 0."""
    sizes = per_class(counts)
    shares, variances = sizes / counts.sum(), class_scatter(counts) / sizes
    variances[variances == 0] = np.nan
    return (shares * np.log(variances) - 2 * x_log_x(shares)).sum(axis=0)


def class_entropies(counts: np.ndarray) -> np.ndarray:
    """Kapur's criterion, to be maximised."""
    sizes = per_class(counts)
    return (np.log(sizes) - per_class(x_log_x(counts)) / sizes).sum(axis=0)


def entropy_bound(counts: np.ndarray) -> np.ndarray:
    """Pun's criterion of 1980, to be maximised."""
    p = counts / counts.sum()
    entropy_shares = per_class(x_log_x(p)) / x_log_x(p).sum()
    return (entropy_shares * np.log(per_class(p)) / np.log(per_class(p, np.maximum))).sum(axis=0)


def posterior(
    counts: np.ndarray, nu: float, tau: float, kappa: float, omega: float, step: float
) -> np.ndarray:
    """Barron's criterion, to be maximised; `step` is a level's width in the units of `tau`."""
    w = np.maximum(per_class(counts), 1e-30)
    share, d = w / counts.sum(), class_scatter(counts) * step**2
    v = np.maximum((share * nu * tau**2 + d) / (share * nu + w), 1e-30)
    prior = kappa * np.array([[omega], [1 - omega]])
    return (-d / v - w * np.log(v) + 2 * (w + prior) * np.log(w)).sum(axis=0)
