"""Where the two measures stop working: as noise grows, as a bar turns, and as the window widens."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import groups
from fuzzyrepro.evidence.checks import appropriate, lead
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.statistics import Lead
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.pal_ghosh import shapes
from fuzzyrepro.papers.pal_ghosh.readings import OURS
from fuzzyrepro.papers.pal_ghosh.tables import MEASURES, WINDOWS

NOISES = 0, 1, 2, 3, 6, 12  # Gaussian σ, in levels of 255, before the scene is cut to 32 levels
ANGLES = 0, 5, 10, 15, 20, 30, 45  # degrees from a row


def by_noise(reading: Reading = OURS) -> pd.DataFrame:
    """On how many disc scenes each measure's threshold, or any of its minima, is appropriate."""
    rows = []
    for noise in NOISES:
        discs = groups.scenes("disc", small=True, noise=noise)
        row = {"noise": noise, "scenes": len(discs.samples)}
        for name in MEASURES:
            row[f"{name}_threshold"] = sum(appropriate(reading, discs, name, best=1))
            row[f"{name}_any_minimum"] = sum(appropriate(reading, discs, name))
        rows.append(row)
    return pd.DataFrame(rows)


def by_angle(reading: Reading = OURS) -> pd.DataFrame:
    """Each measure's mean F-measure on bars, and IOAC's lead with its 95% interval.

    `fallbacks` counts the scenes where IOAC has no local minimum, so that the paper gives no answer
    and ours serves. `lead_without` is the lead on the other scenes, and `lead_clean` that on the
    same bars without noise.
    """
    rows = []
    for angle in ANGLES:
        bars = shapes.bars(angle)
        f = {name: reading.trials(bars, name).f_measure for name in MEASURES}
        ahead = lead(reading, bars, "f_measure", "ioac", "compactness")
        clean = lead(reading, shapes.bars(angle, noisy=False), "f_measure", "ioac", "compactness")
        fell_back = reading.trials(bars, "ioac").fell_back
        without = Lead.of(f["ioac"][~fell_back], f["compactness"][~fell_back])
        rows.append(
            {"angle": angle, "scenes": ahead.images}
            | {name: scores.mean() for name, scores in f.items()}
            | {"lead": ahead.lead, "low": ahead.low, "high": ahead.high, "wins": ahead.wins}
            | {"fallbacks": fell_back.sum(), "lead_clean": clean.lead}
            | {"lead_without": without.lead}
        )
    return pd.DataFrame(rows)


@cache
def changed_pixels(method: Callable[..., Result], group: Group) -> np.ndarray:
    """For each image of 32 levels, the percentage of pixels whose class depends on the window."""
    shares = []
    for sample in group.samples:
        masks = [
            method(sample.image, foreground=sample.foreground, window=w).binary for w in WINDOWS
        ]
        shares.append(100 * np.mean(np.any(masks, axis=0) != np.all(masks, axis=0)))
    return np.array(shares)
