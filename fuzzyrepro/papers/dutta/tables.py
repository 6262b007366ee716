"""Dutta et al. print no numbers, so this measures what their figures show."""

from collections.abc import Sequence

import pandas as pd

from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import statistics
from fuzzyrepro.images import degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta.method import dutta
from fuzzyrepro.papers.dutta.readings import OURS

BASELINES = ("otsu", "kittler", "huang")
NOISES = {"impulse": degrade.impulse_noise, "gaussian": degrade.gaussian_noise}


def under_noise(
    samples: Sequence[Sample],
    noise: str,
    amounts: Sequence[float],
    seeds: Sequence[int],
    size: int = 3,
) -> pd.DataFrame:
    """Mean η of each criterion, with and without the filter. Huang's with it is the paper's.

    Seeds are averaged first, so the intervals are over images.
    """
    rows = []
    for amount in amounts:
        for place, sample in enumerate(samples):
            for seed in seeds:
                noisy = NOISES[noise](sample.image, amount, seed * len(samples) + place)
                for is_filtered, image in (False, noisy), (True, dutta(noisy, size=size).image):
                    for name in BASELINES:
                        binary = OURS.methods[name](image, foreground=sample.foreground).binary
                        eta = agreement(binary, sample.truth)  # type: ignore[arg-type]
                        rows.append((noise, amount, name, is_filtered, place, eta))
    keys = ["noise", "amount", "criterion", "filtered"]
    trials = pd.DataFrame(rows, columns=[*keys, "image", "eta"])
    per_image = trials.groupby([*keys, "image"], sort=False).eta.mean()
    found = [
        (*key, *statistics.interval(etas)) for key, etas in per_image.groupby(keys, sort=False)
    ]
    return pd.DataFrame(found, columns=[*keys, "eta", "low", "high"])


def side_by_side(table: pd.DataFrame) -> pd.DataFrame:
    """A table of `under_noise` with a column for each method, of "mean [low, high]"."""
    names = table.criterion.mask(table.filtered, "filter + " + table.criterion)
    names = names.replace("filter + huang", "dutta")
    cells = [f"{row.eta:.1f} [{row.low:.1f}, {row.high:.1f}]" for row in table.itertuples()]
    long = table.assign(method=names, cell=cells)
    return long.pivot(index=["noise", "amount"], columns="method", values="cell")[names.unique()]
