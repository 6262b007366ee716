"""Swathi and Ravi Kumar's algorithm as printed, in plain NumPy. Start at `fuzzy_glsc`, at the end.

The symbols are the paper's: f is an 8-bit grey image, N the side of a window, k a grey level, m a
number of similar pixels, and t a threshold. The dark class is f ≤ t. "Our reading" marks a step
that the paper leaves open, and "we depart" one where we do not follow it to the letter. The pixels
inside the border must have at least two levels. Tests hold method.py equal to this file.

>>> f = np.repeat([[10, 11, 12, 200, 201, 202]], 3, axis=0)
>>> glsc(f), fuzzy_glsc(f)
(12, 12)
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

ROUNDING = 1e-11  # so that 4 ≤ ζ still holds when a ζ of 4 is computed as 3.999…


def windows(f: np.ndarray, N: int = 3) -> np.ndarray:
    """Every N×N window that fits in f, as an array of shape (rows, columns, N, N).

    We depart from the text, which leaves out a border of N pixels: (N − 1)/2 is all that eq. 1
    needs. The library's `wide_border=True` follows the text.
    """
    return sliding_window_view(f.astype(float), (N, N))


def dynamic_zeta(f: np.ndarray, N: int = 3) -> np.ndarray:
    """Step 1: the tolerance ζ of each window, which the paper calls the discrimination factor."""
    M_g = f.mean()  # the global mean
    M_l = windows(f, N).mean(axis=(2, 3))  # the local means
    return abs(M_g - M_l)  # eq. 7: ζ = |M_g − M_l|


def similar_pixels(f: np.ndarray, zeta: float | np.ndarray, N: int = 3) -> np.ndarray:
    """Step 2: g(x, y), the number of pixels in the window around (x, y) that are within ζ of it.

    The centre counts itself, so g runs from 1 to N². We put 0 on the border, which has no window.
    """
    window, r = windows(f, N), (N - 1) // 2
    centre = window[:, :, r, r]
    g = np.zeros(centre.shape, int)
    for i in range(N):  # eq. 1: g = Σ_i Σ_j of ...
        for j in range(N):
            g += abs(window[:, :, i, j] - centre) <= zeta + ROUNDING  # eq. 2: 1 if similar, or 0
    return np.pad(g, r)


def glsc_histogram(
    f: np.ndarray, g: np.ndarray, N: int = 3, redistribute: bool = False
) -> np.ndarray:
    """Step 3: p[k, m − 1], the share of the pixels that have level k and m similar pixels."""
    counts = np.zeros((256, N * N))
    for k, m in zip(f[g > 0], g[g > 0], strict=True):
        counts[k, m - 1] += 1  # eq. 3: f(x, y) = k and g(x, y) = m
    if not redistribute:
        # We depart from eq. 6 and divide by the pixels that were counted. The "missing probability"
        # of section 3 is then only rounding error, and there is nothing to hand back.
        return counts / counts.sum()
    p = counts / f.size  # eq. 6 to the letter, which loses the border's share
    # Our reading: that share is the missing probability, and it goes to every cell from the darkest
    # level to the brightest, empty or not.
    in_range = p[f.min() : int(f.max()) + 1]
    in_range += (1 - p.sum()) / in_range.size  # section 3: "equally distributing"
    return p


def weights(N: int = 3) -> np.ndarray:
    """The weight of each m from 1 to N². A small m means an edge or noise, and weighs more.

    Our reading: the paper takes "a defined weight" from Xiao, Cao and Zhang and does not print it.
    We know the formula from a third party's program.
    """
    m = np.arange(1, N * N + 1)
    return (1 + np.exp(-9 * m / N**2)) / (1 - np.exp(-9 * m / N**2))


def fuzzy_region(p: np.ndarray, N: int = 3) -> tuple[float, float, float]:
    """Step 4: the levels A, B and C at which the fuzzy region starts, is centred and ends.

    Our reading: μ and σ are those of the grey level k, and "weighted" means `weights`.
    """
    k = np.arange(256)
    B = np.average(k, weights=(weights(N) * p).sum(axis=1))  # eq. 10: B = μ(weighted histogram)
    mean = np.average(k, weights=p.sum(axis=1))
    sigma = np.sqrt(np.average((k - mean) ** 2, weights=p.sum(axis=1)))
    return float(B - sigma), float(B), float(B + sigma)  # eqs. 11 and 12: A = B − σ, C = B + σ


def s_function(X: np.ndarray, A: float, C: float) -> np.ndarray:
    """How bright level X is, from 0 at A to 1 at C. The z function (eq. 9) is 1 − s.

    We depart from eq. 8, which prints only u², and add Zadeh's factor 2 and his branch after B. The
    threshold never uses this function, but only its ends A and C.
    """
    u = np.clip((X - A) / (C - A), 0, 1)
    return np.where(u <= 0.5, 2 * u**2, 1 - 2 * (1 - u) ** 2)


def entropy(cells: np.ndarray, N: int = 3) -> float:
    """H of one class, from its rows of p. Our reading: it is Xiao's, and known as `weights` is."""
    q = cells / cells.sum()  # p(k, m) / P, where P is the class's share
    log_q = np.log(q, out=np.zeros_like(q), where=q > 0)  # an empty cell adds nothing
    return float(-np.sum(weights(N) * q * log_q))  # H = −Σ weight(m)·q·ln q


def criterion(
    p: np.ndarray, N: int = 3, A: float = 0, C: float = 255, crop: bool = False
) -> np.ndarray:
    """Step 5: φ(t) for each t from A to C that leaves pixels in both classes; NaN for the others.

    Our reading: the paper "extracts" the fuzzy region, and takes the entropy "in this region
    itself". Either the region only limits t, or (`crop`) the cells outside it are dropped too.
    """
    k = np.arange(256)
    in_region = (k >= A - ROUNDING) & (k <= C + ROUNDING)
    kept = in_region if crop else np.full(256, True)
    phi = np.full(256, np.nan)
    for t in k[in_region]:
        dark, bright = p[kept & (k <= t)], p[kept & (k > t)]
        if dark.any() and bright.any():
            phi[t] = entropy(dark, N) + entropy(bright, N)  # eq. 4: φ = H_o + H_b
    return phi


def best(phi: np.ndarray) -> int:
    """Eq. 5: t = arg max φ. Our reading: a tie goes to the lowest level."""
    if np.isnan(phi).all():
        raise ValueError("no threshold leaves pixels in both classes")
    return int(np.argmax(phi >= np.nanmax(phi) - ROUNDING))


def glsc(f: np.ndarray, zeta: float | np.ndarray = 4, N: int = 3) -> int:
    """Section 2, the "existing method" of Xiao, Cao and Zhang: ζ = 4, and every level is tried."""
    p = glsc_histogram(f, similar_pixels(f, zeta, N), N)
    return best(criterion(p, N))


def improved_glsc(f: np.ndarray, N: int = 3) -> int:
    """The tables' "Improved GLSC", which the paper never defines. This ζ is our guess."""
    return glsc(f, abs(f.std() - windows(f, N).std(axis=(2, 3))), N)


def fuzzy_glsc(f: np.ndarray, N: int = 3, crop: bool = False, redistribute: bool = False) -> int:
    """Section 3, the proposed method: the threshold of f."""
    zeta = dynamic_zeta(f, N)
    g = similar_pixels(f, zeta, N)
    p = glsc_histogram(f, g, N, redistribute)
    A, _, C = fuzzy_region(p, N)
    phi = criterion(p, N, A, C, crop)
    if np.isnan(phi).all():  # our reading: if the region holds no split, try every level
        phi = criterion(p, N)
    return best(phi)
