"""Choosing the levels on which a method works, whatever the data's type and range."""

import math
from dataclasses import dataclass

import numpy as np

GREY_LEVELS = 256
EVERY_LEVEL = 65536


@dataclass(frozen=True)
class Grid:
    """Level k holds the values above `values[k - 1]`, up to `values[k]`.

    `values` has the image's type, so `image > values[k]` is exactly the split after level k.
    """

    values: np.ndarray
    step: float  # the width of a level, in the image's units
    grey: float  # what one grey level of an 8-bit picture is worth, in the image's units
    unit: float | None = None  # one level of the depth at which the data were recorded, if known
    span: tuple[float, float] | None = None  # of the equal bins, if the data were binned
    has_outliers: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        if self.span is None:
            return ()
        notes = [f"binned into {len(self.values)} levels, each {self.step:.6g} wide"]
        if self.has_outliers:
            low, high = self.span
            notes.append(f"a few far-off pixels outside {low:.6g} to {high:.6g} share the end bins")
        return tuple(notes)


def outlier_count(pixels: float) -> int:
    """How many pixels at either end may be hot or dead ones: one in ten thousand."""
    return 0 if pixels < GREY_LEVELS else int(np.ceil(pixels / 10_000))


def exact_grid(seen: np.ndarray, limit: int) -> Grid | None:
    """A grid of at most `limit` even steps that keeps all the values `seen` apart, if any does."""
    low, high = seen[0].item(), seen[-1].item()
    span = high - low
    if span == 0:
        return Grid(seen, 1, 1)
    # Floats from 0 to 1 are a scaled picture even when they happen to be whole.
    whole = seen.dtype.kind in "iu" or (span > 1 and bool(np.all(seen == np.rint(seen))))
    if (not whole or span >= GREY_LEVELS) and (grid := rescaled_picture(seen, limit)):
        return grid
    if whole and span < limit and (seen.dtype.kind in "iu" or np.spacing(abs(seen).max()) <= 1):
        return Grid(_levels_from(seen, low, np.arange(int(span) + 1)), 1, max(1, span / 255), 1)
    return None


def grey_of_bulk(seen: np.ndarray, counts: np.ndarray) -> float:
    """A grey level of whole numbers that keep every level, which no hot pixel may inflate."""
    bulk = seen[inliers(seen, counts, outlier_count(counts.sum()))]
    return max(1, (bulk[-1].item() - bulk[0].item()) / 255)


def rescaled_picture(seen: np.ndarray, limit: int) -> Grid | None:
    """The levels of an 8-bit picture that was multiplied by some factor, such as 257 or 1/255."""
    low, high = seen[0].item(), seen[-1].item()
    if len(seen) > GREY_LEVELS or limit < GREY_LEVELS or not np.isfinite(float(high - low)):
        return None
    shares = np.array([(value - low) / (high - low) for value in seen.tolist()], float)
    noise = 1e-12
    if seen.dtype.kind == "f":
        noise += 2 * float(np.finfo(seen.dtype).eps) * float(max(-low, high) / (high - low))
    # Any coarser grid has a multiple among these.
    counts = [*range(GREY_LEVELS - 1, GREY_LEVELS // 2 - 1, -1)]
    # A faint picture fits several grids, so the customary factor is tried first.
    customary = float(high - low) * (255 if seen.dtype.kind == "f" else 1 / 257)
    if 0.5 < customary < 255.5 and abs(customary - round(customary)) < 1e-3:
        counts.insert(0, round(customary))
    steps = np.array(counts)[:, None]
    places = np.rint(steps * shares)
    fits = (abs(steps * shares - places) <= np.minimum(steps * noise, 0.25)).all(axis=1)
    fits &= (np.diff(places) > 0).all(axis=1)
    if not fits.any():
        return None
    count = int(steps[fits.argmax(), 0])
    step = (high - low) / count
    values = _levels_from(seen, low, np.arange(count + 1) * step)
    values[places[fits.argmax()].astype(int)] = seen
    return Grid(values, step, step, step) if (values[1:] > values[:-1]).all() else None


def _levels_from(like: np.ndarray, low: float, offsets: np.ndarray) -> np.ndarray:
    """low + offsets in the type of `like`, without overflow and never past its last value."""
    if like.dtype.kind == "f":
        return np.minimum(low + offsets, like[-1]).astype(like.dtype)
    high = int(like[-1])
    if max(-low, high) < 2**60:
        return np.minimum(low + offsets.astype(np.int64), high).astype(like.dtype)
    return np.array([min(low + int(offset), high) for offset in offsets.tolist()], like.dtype)


def binned_grid(seen: np.ndarray, counts: np.ndarray, bins: int, outliers: int) -> Grid:
    """Equal bins. Up to `outliers` far-off pixels at either end share a bin outside the scale."""
    core = inliers(seen, counts, outliers) if bins > 4 else slice(0, len(seen))
    before, after = seen[: core.start][-1:], seen[core.stop :][-1:]
    inner, count = seen[core], bins - len(before) - len(after)
    low, high = inner[0].item(), inner[-1].item()
    if seen.dtype.kind == "f":
        step = _width(low, high, count)
        share = np.arange(1, count + 1) / count
        values = np.clip(low * (1 - share) + high * share, low, high).astype(seen.dtype)
    else:
        step = -(-(high - low + 1) // count)  # whole widths, or the histogram would grow a comb
        tops = np.arange(1, (high - low) // step + 2, dtype=object) * step - 1
        values = _levels_from(inner, low, tops)
    values = np.unique(np.concatenate([before, values, inner[-1:], after]))
    values = values[np.searchsorted(values, seen[0]) :]
    grey, unit = _width(low, high, 255), None
    if seen.dtype.kind != "f":
        grey, unit = max(1, grey), 1
    return Grid(values, step, grey, unit, (low, high), len(inner) < len(seen))


def _width(low: float, high: float, parts: int) -> float:
    """(high − low) / parts, kept from overflowing and from vanishing."""
    return max(2 * ((high / 2 - low / 2) / parts), math.ulp(0))


def inliers(seen: np.ndarray, counts: np.ndarray, outliers: int) -> slice:
    """The values that lie no further from the bulk than the bulk is wide."""
    running, places = np.cumsum(counts), seen.astype(float) / 4  # quartered against overflow
    low, high = places[np.searchsorted(running, [outliers + 1, running[-1] - outliers]) % len(seen)]
    if not outliers or high <= low:
        return slice(0, len(seen))
    return slice(
        int(np.searchsorted(places, 2 * low - high)),
        int(np.searchsorted(places, 2 * high - low, side="right")),
    )
