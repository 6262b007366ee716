"""Dutta et al. print no numbers, so this measures what their text says and their figures show."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product

import numpy as np
import pandas as pd
from scipy import ndimage

from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import groups, printed, statistics
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images import degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta.method import dutta
from fuzzyrepro.papers.dutta.readings import OURS
from fuzzyrepro.views.style import method_name

Filter = Callable[[np.ndarray], np.ndarray]

BASELINES = ("otsu", "kittler", "huang")
NAMES = {method: method_name(method) for method in (*BASELINES, "dutta")}
NOISES = {"impulse": degrade.impulse_noise, "gaussian": degrade.gaussian_noise}
# The paper gives no amount of noise. Verdicts use the moderate one; the others show its limits.
AMOUNTS = {"impulse": (0.02, 0.1, 0.3), "gaussian": (5, 20, 40)}
MODERATE = {noise: amounts[1] for noise, amounts in AMOUNTS.items()}
# What the fuzzy filter is compared with: the usual non-linear filter, and the usual linear one.
CONTROLS: dict[str, Filter] = {
    "median": partial(ndimage.median_filter, size=3),
    "mean": partial(ndimage.uniform_filter, size=3, output=float),
}


def account() -> pd.DataFrame:
    """The account of the paper's printed numbers, which is empty: it prints none."""
    return printed.account("dutta", {})


# The images


@cache
def pictures() -> Group:
    """What we have for the paper's three pictures. None has a ground truth."""
    found = printed.load_images({"Block": "blocks", "House": "house", "Tank": "tank"})
    return Group("block, house and tank", tuple(found.values()))


def with_truth() -> dict[str, Group]:
    """Images of the paper's kind, a few objects on a plain ground, that have a ground truth."""
    return {"scenes": groups.mixed(), "cells": groups.real("wbc"), "particles": groups.real("emps")}


def noise_name(noise: str, *amounts: float) -> str:
    """One or more amounts of a noise, in words.

    >>> noise_name("impulse", 0.1), noise_name("gaussian", 5, 20, 40)
    ('10% impulses', 'Gaussian σ 5, 20 and 40')
    """
    if not any(amounts):
        return "none"
    if noise == "impulse":
        return listed(f"{100 * share:g}%" for share in amounts) + " impulses"
    return "Gaussian σ " + listed(f"{sigma:g}" for sigma in amounts)


def listed(values: Iterable[object]) -> str:
    """The values as "a, b and c"."""
    return " and ".join(", ".join(map(str, values)).rsplit(", ", 1))


def noisy(group: Group, noise: str, amount: float, seeds: range = groups.SEEDS) -> Group:
    """The group with one of `NOISES` added, drawn anew for each image."""
    return _noisy(group, noise, amount, seeds[0])


@cache
def _noisy(group: Group, noise: str, amount: float, first_seed: int) -> Group:
    samples = (
        replace(sample, image=NOISES[noise](sample.image, amount, seed))
        for seed, sample in enumerate(group.samples, first_seed)
    )
    return Group(f"{group.name}, {noise_name(noise, amount)}", tuple(samples))


# The filter


@cache
def filter_of(method: Callable[..., Result]) -> Filter:
    """The first stage of a two-stage method."""
    return lambda image: method(image).image


@cache
def clean_images() -> Group:
    return groups.pooled("pictures and scenes", [pictures(), groups.mixed(noiseless=True)])


@cache
def error_left(smooth: Filter, noise: str) -> pd.DataFrame:
    """For each clean image, the percentage of a moderate noise's RMS error that a filter leaves.

    The columns are "everywhere", and "at edges": the twentieth of the pixels that is steepest.
    """
    clean, rows = clean_images(), []
    for a, b in zip(clean.samples, noisy(clean, noise, MODERATE[noise]).samples, strict=True):
        before, after = (each - a.image.astype(float) for each in (b.image, smooth(b.image)))
        rows.append([np.linalg.norm(after[at]) / np.linalg.norm(before[at]) for at in _regions(a)])
    return 100 * pd.DataFrame(rows, columns=["everywhere", "at edges"])


@cache
def _regions(sample: Sample) -> tuple[np.ndarray, np.ndarray]:
    slope = np.hypot(*np.gradient(sample.image.astype(float)))
    return np.ones(slope.shape, bool), slope > np.percentile(slope, 95)


def contrast_left(smooth: Filter) -> dict[str, float]:
    """The percentage of their contrast that thin lines and a sharp edge keep, without noise."""
    left = {}
    for width in 1, 2, 3:
        image = np.full((32, 32), 50, np.uint8)
        image[:, 16 : 16 + width] = 200
        left[f"{width}-pixel line"] = 100 * (float(smooth(image)[16].max()) - 50) / 150
    image[:, 16:] = 200
    dark, bright = smooth(image)[16, 15:17].astype(float)  # the two pixels that meet at the edge
    return left | {"step edge": 100 * (bright - dark) / 150}


def filters() -> pd.DataFrame:
    """What the fuzzy filter and `CONTROLS` leave of noise (median over images) and of detail."""
    columns = {}
    for name, smooth in ({"fuzzy": filter_of(dutta)} | CONTROLS).items():
        errors = {
            ("error", f"{noise_name(noise, amount)}, {where}"): left
            for noise, amount in MODERATE.items()
            for where, left in error_left(smooth, noise).median().items()
        }
        columns[name] = errors | {("contrast", k): v for k, v in contrast_left(smooth).items()}
    return pd.DataFrame(columns).rename_axis(["left", "of"])


# The whole method


def etas(
    reading: Reading, method: str, noise: str = "", amount: float = 0, **parameters: str
) -> pd.Series:
    """A method's η on each image of `with_truth`, indexed by the kind of image."""
    found = {
        kind: reading.trials(noisy(group, noise, amount) if amount else group, method, **parameters)
        for kind, group in with_truth().items()
    }
    return pd.concat(found).eta


def best_baseline(reading: Reading, noise: str, amount: float) -> pd.Series:
    """For each image, the highest η among the three baselines."""
    return pd.concat([etas(reading, name, noise, amount) for name in BASELINES], axis=1).max(axis=1)


def wins() -> pd.DataFrame:
    """By level of noise: on how many images the method beats all baselines, and each mean η."""
    levels = [("", 0.0), *((noise, a) for noise, amounts in AMOUNTS.items() for a in amounts)]
    rows = {}
    for level in levels:
        won = etas(OURS, "dutta", *level) > best_baseline(OURS, *level)
        counts = {kind: won[kind].sum() for kind in with_truth()} | {"all": won.sum()}
        means = {method: etas(OURS, method, *level).mean() for method in NAMES}
        rows[noise_name(*level)] = counts | means
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("noise")


def stability(reading: Reading = OURS) -> pd.DataFrame:
    """The percentage of pixels that a moderate noise changes in each method's own binary image."""
    rows = {
        (sample.name, noise_name(noise, amount)): {
            name: _changed(reading.methods[name], noise)[place] for name in NAMES
        }
        for place, sample in enumerate(pictures().samples)
        for noise, amount in MODERATE.items()
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["image", "noise"])


@cache
def _changed(method: Callable[..., Result], noise: str) -> list[float]:
    pairs = zip(pictures().samples, noisy(pictures(), noise, MODERATE[noise]).samples, strict=True)
    binaries = ([method(s.image, foreground=s.foreground).binary for s in pair] for pair in pairs)
    return [100 - agreement(*both) for both in binaries]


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
    for amount, (place, sample) in product(amounts, enumerate(samples)):
        for seed in seeds if amount else seeds[:1]:
            raw = NOISES[noise](sample.image, amount, seed * len(samples) + place)
            whole = dutta(raw, foreground=sample.foreground, size=size)
            for (is_filtered, image), name in product(
                [(False, raw), (True, whole.image)], BASELINES
            ):
                if is_filtered and name == "huang":
                    result = whole
                else:
                    result = OURS.methods[name](image, foreground=sample.foreground)
                eta = agreement(result.binary, sample.truth)  # type: ignore[arg-type]
                rows.append((noise, amount, name, is_filtered, place, eta))
    keys = ["noise", "amount", "criterion", "filtered"]
    trials = pd.DataFrame(rows, columns=[*keys, "image", "eta"])
    per_image = trials.groupby([*keys, "image"], sort=False).eta.mean()
    found = [
        (*key, *statistics.interval(each)) for key, each in per_image.groupby(keys, sort=False)
    ]
    return pd.DataFrame(found, columns=[*keys, "eta", "low", "high"])


def side_by_side(table: pd.DataFrame) -> pd.DataFrame:
    """A table of `under_noise` with a column for each method, of "mean [low, high]"."""
    names = table.criterion.mask(table.filtered, "filter + " + table.criterion)
    names = names.replace("filter + huang", "dutta")
    cells = [f"{row.eta:.1f} [{row.low:.1f}, {row.high:.1f}]" for row in table.itertuples()]
    long = table.assign(method=names, cell=cells)
    return long.pivot(index=["noise", "amount"], columns="method", values="cell")[names.unique()]


def means_for_print(table: pd.DataFrame) -> pd.DataFrame:
    """A table of `under_noise` with its means alone, under the headers "no filter" and "filter"."""
    named = table.assign(
        noise=list(map(noise_name, table.noise, table.amount)),
        filtered=table.filtered.map({False: "no filter", True: "after the filter"}),
        criterion=table.criterion.map(NAMES),
    )
    wide = named.pivot_table("eta", "noise", ["filtered", "criterion"], sort=False)
    return wide.rename_axis(columns=[None, None])


def grouped(table: pd.DataFrame, headers: Mapping[str, Sequence[str]]) -> pd.DataFrame:
    """A table's columns under grouped headers, with the methods' readable names."""
    parts = {header: table[list(names)].rename(columns=NAMES) for header, names in headers.items()}
    return pd.concat(parts, axis=1)
