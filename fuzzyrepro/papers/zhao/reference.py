"""Zhao's chapter 7 as printed, in plain NumPy. It is slow; `method.py` gives the same answers fast.

The image f is a 2-D array of whole grey levels from 0 to 255. A pixel turns black if f < T, so the
threshold t of the rest of the package, the last black level, is ceil(T) − 1. A block or a window is
a pair of slices, so f[block] is its pixels. OUR READING marks what the chapter leaves undefined.

>>> f = np.full((4, 8), 200)
>>> f[:2, :2] = [[10, 20], [110, 120]]
>>> global_threshold(f, radii(f, R_star=3))
20.5
>>> segment(f, R_star=3)[:2].astype(int).tolist()
[[1, 1, 0, 0, 0, 0, 0, 0], [0, 0, 0, 0, 0, 0, 0, 0]]
"""

import numpy as np

Block = tuple[slice, slice]

# The fuzzy 2-partition. All of this part is OUR READING: the chapter takes it from an earlier
# chapter, which we have not seen, and we recall its form from memory.


def mu_dark(g: np.ndarray, a: int, c: int) -> np.ndarray:
    """The ramp: level g is wholly dark up to a, wholly bright from c, and partly dark between."""
    return np.clip((c - g) / (c - a), 0, 1)


def dark_share(pixels: np.ndarray, a: int, c: int) -> float:
    """The probability P of the fuzzy set "dark"."""
    h = np.bincount(pixels, minlength=256) / pixels.size  # h_k = n_k / N  (eq. 7.5)
    return float(h @ mu_dark(np.arange(256), a, c))  # P = Σ h_k·μ_dark(k)


def entropy(P: float) -> float:
    """The partition's entropy in bits. It is greatest at P = ½, and falls evenly on both sides."""
    return float(-P * np.log2(P) - (1 - P) * np.log2(1 - P))


def best_ramp(pixels: np.ndarray, ramp: str = "exact") -> tuple[int, int]:
    """Try every ramp, and keep the one of greatest entropy: the one whose P is closest to ½."""
    k, n_k = np.unique(pixels.astype(int), return_counts=True)
    a, c = k[0] + np.array(np.triu_indices(k[-1] - k[0] + 1, 1))  # all a < c in the occupied range
    allowed = {"exact": a < c, "narrowest": c == a + 1, "widest": (a == k[0]) | (c == k[-1])}
    a, c = a[allowed[ramp]], c[allowed[ramp]]

    # This is dark_share times (c − a)·N: a whole number, so that rounding cannot break a tie.
    dark = np.clip(c[:, None] - k, 0, (c - a)[:, None]) @ n_k
    distance = abs(2 * dark - (c - a) * pixels.size) / (c - a)  # 2·N·|P − ½|
    width = a - c if ramp == "widest" else c - a
    best = np.lexsort((a, width, distance))[0]  # by distance; ties by width, then by the lowest a
    return int(a[best]), int(c[best])


def fuzzy_partition(pixels: np.ndarray, ramp: str = "exact") -> float:
    """The threshold T of some pixels, of two levels or more: the middle of their best ramp."""
    a, c = best_ramp(pixels, ramp)
    return (a + c) / 2


# Section 7.1: the quadtree.


def is_homogeneous(B: np.ndarray, sigma_star: float = 10) -> bool:
    """Whether the pixels B of a block are nearly of one grey."""
    mu = B.sum() / B.size  # eq. 7.2
    sigma = np.sqrt(((B - mu) ** 2).sum() / B.size)  # eq. 7.1
    return bool(round(sigma, 9) < sigma_star)  # rounded, so that 9.999…9 counts as the 10 it is


def parity_check(B1: np.ndarray, B2: np.ndarray, d1: float = 10, d2: float = 5) -> bool:
    """Whether two homogeneous blocks merge.

    Nothing below calls this: merged or not, homogeneous blocks all take the same threshold.
    """
    mu = abs(B1.mean() - B2.mean())  # eq. 7.3
    sigma = np.sqrt(B1.var() + B2.var())  # eq. 7.4
    return bool(mu < d1 and sigma < d2)


def halves(side: slice) -> list[slice]:
    """Cut a side in two."""
    # OUR READING: an odd side gives its smaller half to the top or left, so 5 becomes 2 and 3.
    middle = (side.start + side.stop) // 2
    return [slice(side.start, middle), slice(middle, side.stop)]


def near_squares(rows: slice, columns: slice) -> list[Block]:
    """The chapter's remark: halve the long side until 1/√2 ≤ height/width ≤ √2."""
    ratio = (rows.stop - rows.start) / (columns.stop - columns.start)
    if ratio > np.sqrt(2):
        return [block for half in halves(rows) for block in near_squares(half, columns)]
    if ratio < 1 / np.sqrt(2):
        return [block for half in halves(columns) for block in near_squares(rows, half)]
    return [(rows, columns)]


def quadtree(f: np.ndarray, R_star: int = 25, sigma_star: float = 10) -> list[tuple[Block, bool]]:
    """Step 2: the blocks that are not split further, each with True if it is heterogeneous."""
    waiting, leaves = near_squares(slice(0, f.shape[0]), slice(0, f.shape[1])), []
    while waiting:
        block = waiting.pop(0)
        if is_homogeneous(f[block], sigma_star):
            leaves.append((block, False))
        elif max(f[block].shape) < R_star:  # OUR READING: a block's size is its longer side
            leaves.append((block, True))
        else:
            quadrants = [(y, x) for y in halves(block[0]) for x in halves(block[1])]
            waiting += [quadrant for quadrant in quadrants if f[quadrant].size]
    return leaves


# Sections 7.2 to 7.4: one threshold for the homogeneous blocks, and one for each other pixel.


def radii(f: np.ndarray, R_star: int = 25, sigma_star: float = 10) -> np.ndarray:
    """Each pixel's window radius r, or 0 if it is homogeneous. The chapter's label "1" is r > 0."""
    r = np.zeros(f.shape, int)
    for block, heterogeneous in quadtree(f, R_star, sigma_star):
        if heterogeneous:
            h, w = f[block].shape
            r[block] = 2 * max(w, h)  # step 5b
    return r


def global_threshold(f: np.ndarray, r: np.ndarray, ramp: str = "exact") -> float:
    """Steps 3 and 4: T_g, from the histogram of the heterogeneous pixels alone."""
    pixels = f[r > 0] if r.any() else f.ravel()  # OUR READING: if there are none, all pixels count
    return fuzzy_partition(pixels, ramp)


def window(i: int, j: int, r: int) -> Block:
    """Step 5b i: W = {(x, y): i − r ≤ x ≤ i + r, j − r ≤ y ≤ j + r}."""
    # OUR READING: the window is clipped at the image's edge.
    return slice(max(i - r, 0), i + r + 1), slice(max(j - r, 0), j + r + 1)


def thresholds(
    f: np.ndarray, R_star: int = 25, sigma_star: float = 10, ramp: str = "exact"
) -> np.ndarray:
    """Steps 2 to 5: the threshold T of every pixel."""
    r = radii(f, R_star, sigma_star)
    T = np.full(f.shape, global_threshold(f, r, ramp))  # step 5a
    for i, j in np.argwhere(r > 0):
        W = window(i, j, r[i, j])  # step 5b i
        pixels = f[W][r[W] > 0]  # step 5b ii: only heterogeneous pixels count (eq. 7.5)
        if pixels.min() < pixels.max():  # OUR READING: a window of one level keeps T_g
            T[i, j] = fuzzy_partition(pixels, ramp)  # step 5b iii
    return T


def segment(
    f: np.ndarray, R_star: int = 25, sigma_star: float = 10, ramp: str = "exact"
) -> np.ndarray:
    """The chapter's proposed method: f′, which is True where a pixel turns black."""
    return f < thresholds(f, R_star, sigma_star, ramp)  # steps 5a and 5b iv
