"""Dutta, Kar and Chatterji's algorithm as printed, in plain NumPy. Read this file first.

The paper does not number its equations, so each is cited by its section. The steps are those of
the list that ends section 3.2. OUR READING marks what the paper leaves open.

Images are 2-D arrays of whole grey levels from 0, with at least two levels left after filtering.
This code is slow, and does not check its input: for real work, call `fuzzyrepro.dutta`.

>>> image = np.array([[1, 1, 1, 2, 2, 8, 8, 9, 9]] * 3)
>>> image[1, 1] = 9  # a speck of noise
>>> t, binary = dutta(image)
>>> t, binary[1].astype(int).tolist()
(3, [0, 0, 0, 0, 0, 1, 1, 1, 1])
"""

from collections.abc import Callable

import numpy as np

Measure = Callable[[np.ndarray, np.ndarray], float]


def dutta(image: np.ndarray, N: int = 3) -> tuple[int, np.ndarray]:
    """The whole method: the threshold t*, and the binary image, which is True above it."""
    y = fuzzy_filter(image, N)  # step 1
    t = threshold(histogram(y))  # steps 2 to 5
    # Step 6. OUR READING: "the image" that is thresholded is the filtered one.
    return t, y > t  # section 1: b(x, y) = b₁ if g(x, y) > T


# Step 1: the Gaussian fuzzy filter with mean centre (section 3.1)


def weights(x: np.ndarray) -> np.ndarray:
    """The weight F of each pixel of one window x: 1 at the window's mean, and less away from it."""
    x_bar = x.mean()
    sigma = x.std()  # OUR READING: the population deviation, which divides by N²
    if sigma == 0:  # OUR READING: in a flat window, where F is 0/0, all pixels weigh the same
        return np.ones(x.shape)
    return np.exp(-0.5 * (x - x_bar) ** 2 / sigma**2)  # F = exp(−½·(x − x̄)² / σ²)


def filtered_level(x: np.ndarray) -> int:
    """The filter's output y at the centre of one window x."""
    F = weights(x)
    y = (F * x).sum() / F.sum()  # y = Σ F·x / Σ F
    # OUR READING: a histogram needs whole levels, so y is rounded, and halves go up.
    return int(y + 0.5 + 1e-11)  # 1e-11 lifts a half that was computed as 0.4999…


def fuzzy_filter(image: np.ndarray, N: int = 3) -> np.ndarray:
    """The image after the filter, with an N×N window. OUR READING: N is 3."""
    M = N // 2  # N = 2M + 1
    # OUR READING: the image is mirrored, and the mirror repeats the edge pixel: b a | a b c.
    x = np.pad(image, M, mode="symmetric")
    y = np.empty_like(image)
    for i, j in np.ndindex(image.shape):
        y[i, j] = filtered_level(x[i : i + N, j : j + N])
    return y


# Steps 2 and 3: each level's membership in its own class (section 2.1)


def histogram(image: np.ndarray) -> np.ndarray:
    """h(f), the number of pixels at each grey level f from 0 to the image's highest."""
    return np.bincount(np.ravel(image))


def class_means(h: np.ndarray, t: int) -> tuple[float, float]:
    """The mean levels of the background (up to t) and of the object (above t)."""
    i = np.arange(len(h))
    M_b = (i * h)[: t + 1].sum() / h[: t + 1].sum()  # M_b = Σ i·h(i) / Σ h(i), i = 0 … T
    M_o = (i * h)[t + 1 :].sum() / h[t + 1 :].sum()  # M_o = the same, i = T + 1 … L − 1
    return float(M_b), float(M_o)


def membership(h: np.ndarray, t: int) -> np.ndarray:
    """μ(f, t) for each level f: 1 at the mean of its class, and never below ½ in the image.

    OUR READING. The paper says only that μ grows as a level nears the mean of its class. This is
    the function of Huang and Wang (1995), on whose method the paper builds.
    """
    f = np.arange(len(h))
    M_b, M_o = class_means(h, t)
    own_mean = np.where(f <= t, M_b, M_o)
    C = f[h > 0].max() - f[h > 0].min()  # the range of the image's levels
    return 1 / (1 + abs(f - own_mean) / C)  # μ = 1 / (1 + |f − M| / C)


# Step 4: measures of fuzziness (section 2.2). Each sums over the pixels; since h(f) pixels share
# the grade μ(f), that is a sum over the levels, weighted by h.


def shannon(mu: np.ndarray) -> np.ndarray:
    """Shannon's function S of each grade: 1 bit at ½, and 0 at the crisp grades 0 and 1."""
    S = np.zeros(mu.shape)
    fuzzy = (mu > 0) & (mu < 1)
    m = mu[fuzzy]
    S[fuzzy] = -m * np.log2(m) - (1 - m) * np.log2(1 - m)  # S = −μ log₂ μ − (1 − μ) log₂(1 − μ)
    return S


def entropy(mu: np.ndarray, h: np.ndarray) -> float:
    """De Luca and Termini's entropy (section 2.2.1), which is the measure that the paper uses.

    Section 3.2 prints it twice: as H, which is this, and as g, which is H times a constant.
    """
    return float((h * shannon(mu)).sum() / h.sum())  # f̂(A) = Σ S[μ] / |X|


def kaufmann(mu: np.ndarray, h: np.ndarray, d: float = 2) -> float:
    """Kaufmann's distance from the nearest crisp set (section 2.2.2). OUR READING: d is 2."""
    mu_C = np.where(mu <= 0.5, 0, 1)
    return float((h * abs(mu - mu_C) ** d).sum() ** (1 / d))  # f(A) = {Σ |μ − μ_C|^d}^(1/d)


def yager(mu: np.ndarray, h: np.ndarray, d: float = 2) -> float:
    """Yager's measure, from a set's distance to its complement (section 2.2.3). Again d is 2."""
    D = (h * abs(mu - (1 - mu)) ** d).sum() ** (1 / d)  # D = [Σ |μ_A − μ_Ā|^d]^(1/d)
    return float(1 - D / h.sum())  # S(A) = 1 − D / |A|. OUR READING: |A| counts the pixels


def fuzziness(h: np.ndarray, measure: Measure = entropy) -> dict[int, float]:
    """The image's fuzziness at each threshold t.

    OUR READING: the paper tries every t from 0 to L − 1, but an empty class has no mean. So t runs
    from the image's lowest level to the one below its highest.
    """
    levels = np.flatnonzero(h)
    return {t: measure(membership(h, t), h) for t in range(levels[0], levels[-1])}  # g(f, t)


# Step 5: the least fuzzy threshold (section 3.2)


def threshold(h: np.ndarray, measure: Measure = entropy) -> int:
    """t* = arg min g(f, t). On an image that was not filtered, this is Huang and Wang's method.

    OUR READING: section 3.2 also speaks of maximising the classes' entropies. We follow its
    equations and its list of steps, which minimise. Ties go to the lowest t.
    """
    g = fuzziness(h, measure)
    least = min(g.values())
    return min(t for t in g if g[t] <= least + 1e-13 * abs(least))  # equal but for rounding
