"""Dutta et al. print no numbers, so this measures what their text says and their figures show."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import ndimage

from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import groups, printed, statistics
from fuzzyrepro.evidence.cast import load_images
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading, kept_rows
from fuzzyrepro.images import degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta.method import dutta
from fuzzyrepro.papers.dutta.readings import OURS
from fuzzyrepro.views.style import method_name

__all__ = [
    "clean_scenes",
    "filters",
    "grouped",
    "load_images",
    "means_for_print",
    "side_by_side",
    "stability",
    "under_noise",
    "wins",
]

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
    found = load_images({"Block": "blocks", "House": "house", "Tank": "tank"})
    return Group("block, house and tank", tuple(found.values()))


def with_truth() -> dict[str, Group]:
    """Images of the paper's kind, a few objects on a plain ground, that have a ground truth."""
    return {"scenes": groups.mixed(), "cells": groups.real("wbc"), "particles": groups.real("emps")}


def clean_scenes() -> list[Sample]:
    """Thirty synthetic scenes that have a ground truth, and no noise of their own."""
    return list(groups.mixed(noiseless=True).samples)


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
    samples = _with_noise(group.samples, noise, amount, first_seed)
    return Group(f"{group.name}, {noise_name(noise, amount)}", tuple(samples))


def _with_noise(
    samples: Iterable[Sample], noise: str, amount: float, first_seed: int
) -> Iterator[Sample]:
    """The samples under one of `NOISES`. Each takes the next seed."""
    for seed, sample in enumerate(samples, first_seed):
        yield replace(sample, image=NOISES[noise](sample.image, amount, seed))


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
    """The percentage of noise and of detail that the fuzzy, median and mean filters leave.

    Noise is measured by the root mean square distance from the clean image, as a median over the
    kit's images. The table's ``attrs["note"]`` names them.
    """
    columns = {}
    for name, smooth in ({"fuzzy": filter_of(dutta)} | CONTROLS).items():
        errors = {
            ("error", f"{noise_name(noise, amount)}, {where}"): left
            for noise, amount in MODERATE.items()
            for where, left in error_left(smooth, noise).median().items()
        }
        columns[name] = errors | {("contrast", k): v for k, v in contrast_left(smooth).items()}
    return _noted(pd.DataFrame(columns).rename_axis(["left", "of"]), clean_images().samples)


def _noted(table: pd.DataFrame, samples: Sequence[Sample]) -> pd.DataFrame:
    table.attrs["note"] = f"Images ({len(samples)}): {'; '.join(groups.origins(samples))}."
    return table


# The whole method


def etas(reading: Reading, method: str, **parameters: str) -> pd.Series:
    """A method's η on each image of `with_truth`, indexed by the kind of image."""
    return _etas(with_truth(), reading, method, **parameters)


def _etas(kinds: Mapping[str, Group], reading: Reading, method: str, **options: str) -> pd.Series:
    return pd.concat({kind: reading.trials(g, method, **options).eta for kind, g in kinds.items()})


def _reading(size: int) -> Reading:
    """Our reading with that window. With the usual one, the claims' trials serve again."""
    return OURS if size == 3 else OURS.with_parameters("dutta", size=size)


def wins(samples: Sequence[Sample] | None = None, size: int = 3) -> pd.DataFrame:
    """For each amount of noise, on how many images the method beats all three of its rivals.

    The column "all" has that count, and each method's column has its mean η. The samples need a
    ground truth. By default they are the kit's scenes, cells and particles, which are also counted
    apart. The table's ``attrs["note"]`` names the images. `size` is the side of the filter.
    """
    kinds = with_truth() if samples is None else {"all": Group("images", _scorable(samples))}
    levels = {"none": kinds}
    for noise, amounts in AMOUNTS.items():
        for amount in amounts:
            damaged = {kind: noisy(group, noise, amount) for kind, group in kinds.items()}
            levels[noise_name(noise, amount)] = damaged
    rows = {}
    for level, images in levels.items():
        eta = pd.DataFrame({name: _etas(images, _reading(size), name) for name in NAMES})
        won = eta.dutta > eta[list(BASELINES)].max(axis=1)
        counts = {kind: won[kind].sum() for kind in kinds} | {"all": won.sum()}
        rows[level] = counts | dict(eta.mean())
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("noise")
    return _noted(table, groups.pooled("", kinds.values()).samples)


def _scorable(samples: Sequence[Sample]) -> tuple[Sample, ...]:
    if not samples:
        raise ValueError("there is no image to score")
    if lacking := [sample.name for sample in samples if sample.truth is None]:
        raise ValueError(f"there is no ground truth for {listed(lacking)}")
    return tuple(samples)


def stability(samples: Mapping[str, Sample] | None = None, size: int = 3) -> pd.DataFrame:
    """The percentage of pixels that a moderate noise changes in each method's own binary image.

    This needs no ground truth. The samples come from `load_images`, and are by default what we have
    for the paper's three pictures. `size` is the side of the filter.
    """
    if samples is None:
        samples = {sample.name: sample for sample in pictures().samples}
    methods, rows = _labelled(NAMES, size), {}
    for seed, (part, sample) in enumerate(samples.items(), groups.SEEDS[0]):
        before = [row["result"] for row in kept_rows([sample], methods)]
        for noise, amount in MODERATE.items():
            after = kept_rows(_with_noise([sample], noise, amount, seed), methods)
            rows[part, noise_name(noise, amount)] = {
                row["method"]: 100 - agreement(row["result"], clean.binary)
                for row, clean in zip(after, before, strict=True)
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis(["image", "noise"])


def _labelled(names: Iterable[str], size: int) -> list[LabelledMethod]:
    return [LabelledMethod(name, _reading(size).methods[name], {}) for name in names]


def under_noise(
    samples: Sequence[Sample],
    noise: str,
    amounts: Sequence[float],
    seeds: Sequence[int],
    size: int = 3,
) -> pd.DataFrame:
    """The mean η of each of the three rivals, as it is and after the paper's filter.

    Huang and Wang's method after the filter is the paper's method. The samples need a ground
    truth. `noise` is "impulse" or "gaussian", and each of its amounts is drawn once for each seed.
    The columns `low` and `high` give the mean's 95% interval over the images.
    """
    samples, rows = _scorable(samples), []
    for amount in amounts:
        draws = [
            _with_and_without(_with_noise(samples, noise, amount, seed * len(samples)), size)
            for seed in (seeds if amount else seeds[:1])
        ]
        for is_filtered in False, True:
            for name in BASELINES:
                eta = np.mean([draw[name, is_filtered] for draw in draws], axis=0)
                rows.append((noise, amount, name, is_filtered, *statistics.interval(eta)))
    columns = ["noise", "amount", "criterion", "filtered", "eta", "low", "high"]
    return pd.DataFrame(rows, columns=columns)


def _with_and_without(samples: Iterable[Sample], size: int) -> dict[tuple[str, bool], list[float]]:
    """Each image's η, by the rival's name and by whether the filter came first."""
    raw, smooth, found = list(samples), [], defaultdict(list)
    for sample, row in zip(raw, kept_rows(raw, _labelled(["dutta"], size)), strict=True):
        found["huang", True].append(row["eta"])
        pixels = np.ma.array(row["result"].image, mask=np.ma.getmask(sample.image))
        smooth.append(replace(sample, image=pixels))
    for row in kept_rows(raw, _labelled(BASELINES, size)):
        found[row["method"], False].append(row["eta"])
    for row in kept_rows(smooth, _labelled(["otsu", "kittler"], size)):
        found[row["method"], True].append(row["eta"])
    return found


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
    """A table laid out for print: each header stands over the columns that it lists."""
    parts = {header: table[list(names)].rename(columns=NAMES) for header, names in headers.items()}
    return pd.concat(parts, axis=1)
