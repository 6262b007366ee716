"""Swathi and Ravi Kumar's Tables 1 to 3, and η on images whose truth is known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.cast import load_images
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading, kept_rows
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi.readings import CROPPED, OURS

__all__ = [
    "NAMES",
    "account",
    "consistency",
    "known_truth",
    "load_images",
    "on_scenes",
    "paper_table",
    "scores",
    "spread",
    "with_constants",
]

#: The methods that the tables compare, each with a name for a heading.
NAMES = {
    CROPPED: "Proposed, cropped",
    "fuzzy_glsc": "Proposed, default",
    "improved_glsc": "Improved GLSC",
    "glsc": "GLSC",
    "otsu": "Otsu",
    "kapur": "Kapur",
}
# Our methods, with the paper's heading for each. "Entropy" is Kapur's method, says section 5.
HEADINGS = {
    "fuzzy_glsc": "Proposed Method",
    "improved_glsc": "Improved GLSC",
    "glsc": "GLSCH",
    "otsu": "Otsu",
    "kapur": "Entropy",
}
METHODS = list(HEADINGS)
TABLES = {"unimodal": "table_1", "bimodal": "table_2", "multimodal": "table_3"}
NAMESAKES = {
    "Potatoes": "potatoes",
    "Trees": "trees",
    "Blood cells": "blood1",
    "Coins": "coins",
    "Forest": "forest",
    "Rice": "rice",
    "Camera man": "cameraman",
}
_WITH_TRUTHS = {
    "Potatoes": "classic/potatoes",
    "Blocks": "classic/blocks",
    "Shadow": "classic/shadow",
}


def with_constants(size: int, zeta: float) -> Reading:
    """The methods of `NAMES`, to pass to the other functions as their `reading`.

    The GLSC methods get a window of `size` × `size` pixels, and the older one the constant `zeta`.
    """
    if (size, zeta) == (3, 4):  # the claims' own, so that no image is run twice
        return OURS
    sized = OURS.with_parameters(CROPPED, "fuzzy_glsc", "improved_glsc", size=size)
    return sized.with_parameters("glsc", size=size, zeta=zeta)


def printed_etas(modality: str) -> pd.DataFrame:
    """The printed table for "unimodal", "bimodal" or "multimodal" images."""
    return printed.table("swathi", TABLES[modality]).astype(float)


def scores(samples: Mapping[str, Sample], reading: Reading = OURS) -> pd.DataFrame:
    """A row for each image and method, with the threshold and, if there is a truth, η and F.

    `samples` come from `load_images`. If none of them is your own file, three namesakes with
    published truths fill the rows Potatoes, Blocks and Shadow, unless these have a truth already.
    `best_eta` is the most that any threshold reaches, and `modality` names the image's table.
    """
    if all(sample.kind != "your own" for sample in samples.values()):
        scored = {k: s for k, s in samples.items() if s.truth is not None and not s.substitutes}
        samples = {**samples, **load_images(_WITH_TRUTHS), **scored}
    group = Group("images", tuple(samples.values()))
    homes = {part: modality for modality in TABLES for part in printed_etas(modality).index}
    about = pd.DataFrame(
        {
            "paper_image": part,
            "image": sample.label,
            "kind": sample.kind,
            "modality": homes.get(part) or _modality(sample),
            "best_eta": _best_eta(sample),
        }
        for part, sample in samples.items()
    )
    measures = ["threshold", "eta", "f_measure"]
    found = pd.concat(
        about.assign(method=name).join(reading.trials(group, name).reindex(columns=measures))
        for name in NAMES
    )
    return found.sort_index(kind="stable").reset_index(drop=True)


def _modality(sample: Sample) -> str:
    with_data = replace(sample, image=np.ma.compressed(sample.image))
    by_peaks = groups.by_modality(Group(sample.name, (with_data,)))
    return next(modality for modality, group in by_peaks.items() if group.samples)


def _best_eta(sample: Sample) -> float:
    if sample.truth is None:
        return np.nan
    valid = ~np.ma.getmaskarray(sample.image) & ~np.ma.getmaskarray(sample.truth)
    levels, is_dark = np.asarray(sample.image), np.asarray(sample.truth, bool)
    if sample.foreground == "bright":
        is_dark = ~is_dark
    # A threshold t is right on the dark class's pixels up to t, and on the bright one's above t.
    dark, bright = count(levels, valid & is_dark), count(levels, valid & ~is_dark)
    right = dark.cumsum() + bright.sum() - bright.cumsum()
    return float(100 * max(right.max(), bright.sum()) / valid.sum())


def paper_table(
    modality: str, found: pd.DataFrame, reading: Reading = OURS, kit_sets: bool = True
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The paper's table of η on "unimodal", "bimodal" or "multimodal" images, with ours beside it.

    `found` comes from `scores`. With `kit_sets`, the last row is our mean on the cells and
    particles of that modality. It returns the table twice: for a CSV file, and for a reader.
    """
    theirs, ours = printed_etas(modality), _etas_in(found, modality)
    lost = {"source": "printed", "comparison": "none: truth unpublished"}
    rows = [{"image": part, **row, **lost} for part, row in theirs.iterrows()]
    rows.append({"image": f"mean of {len(theirs)}", **theirs.mean(), **lost})
    apart = {"source": "ours", "comparison": "none: not the original"}
    rows += [{"paper_image": part, **row, **apart} for part, row in ours.iterrows()]
    means = {"images (your own)": ours[ours.kind == "your own"]}
    if kit_sets:
        means[f"{_real_name()} (stand-in)"] = _real_etas(modality, reading)
    for name, etas in means.items():
        if len(etas) > 1:
            rows.append({"image": f"mean of {len(etas)} {name}", **etas[[*NAMES]].mean(), **apart})
    # The last three columns are empty, and stay for programs that read earlier releases' files.
    columns = ["source", "image", *METHODS, "comparison", "paper_image", CROPPED]
    table = pd.DataFrame(rows, columns=[*columns, "median_split", "level", "residual"])
    return table, _for_a_reader(table, list(theirs.index.union(ours.index, sort=False)))


def _for_a_reader(table: pd.DataFrame, parts: list[str]) -> pd.DataFrame:
    """Under the paper's headings, with each row of ours below the printed one, and means last."""
    is_ours = table.source == "ours"
    part = table.paper_image.where(is_ours, table.image)
    layout = table[METHODS].rename(columns=HEADINGS)
    if is_ours.any():
        layout["Proposed Method"] = table[CROPPED].where(is_ours, table.fuzzy_glsc)
        layout["Default"] = table.fuzzy_glsc.where(is_ours)
    source = table.image.str.removeprefix("mean of ").where(is_ours, "printed")
    labels = [part.where(part.isin(parts), "Mean"), source]
    layout.index = pd.MultiIndex.from_arrays(labels, names=["Image", "Source"])
    places = [parts.index(each) if each in parts else len(parts) for each in part]
    return layout.iloc[np.argsort(places, kind="stable")]


def _etas_in(found: pd.DataFrame, modality: str) -> pd.DataFrame:
    """From `scores`: for each image of that modality with a truth, its label, kind and every η."""
    found = found[(found.modality == modality) & found.eta.notna()]
    about = found.groupby("paper_image", sort=False)[["image", "kind"]].first()
    wide = found.pivot(index="paper_image", columns="method", values="eta")
    return about.join(wide.reindex(columns=list(NAMES)))


def _etas(group: Group, reading: Reading) -> pd.DataFrame:
    """η by image (rows) and method (columns)."""
    return pd.DataFrame({name: reading.trials(group, name).eta for name in NAMES})


def _real_etas(modality: str, reading: Reading) -> pd.DataFrame:
    """η on the cells and particles whose histograms have that many peaks."""
    tables = []
    for group in groups.real_sets(groups.OBJECT_SETS):
        chosen = groups.by_modality(group)[modality].samples
        tables.append(_etas(group, reading)[[sample in chosen for sample in group.samples]])
    return pd.concat(tables)


def _real_name() -> str:
    missing = any(group.is_substitute for group in groups.real_sets(groups.OBJECT_SETS))
    return "substitutes for real images" if missing else "cells and particles"


def account(samples: Mapping[str, Sample] | None = None) -> pd.DataFrame:
    """The 95 printed numbers, for `Record.account`.

    None can be compared with ours, whatever the `samples`, since we lack the authors' truths.
    """
    return printed.account("swathi", {})


def known_truth(reading: Reading = OURS) -> pd.DataFrame:
    """Each method's mean η on the kit's sets: scenes, cells and particles, pages and nuclei."""
    sets = {
        "scenes": [groups.scenes(recipe) for recipe in (*TABLES, "faint", "shaded")],
        "objects": list(groups.real_sets(groups.OBJECT_SETS)),
        "stress": list(groups.real_sets(groups.STRESS_SETS)),
    }
    rows = [
        {"kind": kind, "set": group.name, "images": len(group.samples)}
        | _etas(group, reading).mean().to_dict()
        for kind, members in sets.items()
        for group in members
    ]
    return pd.DataFrame(rows)


def spread(
    reading: Reading = OURS, found: pd.DataFrame | None = None, kit_sets: bool = True
) -> pd.DataFrame:
    """The mean and the standard deviation of η, behind the paper's Figures 4.1 and 4.2.

    They are given for the printed tables, for your own images in `found` (from `scores`) and,
    with `kit_sets`, for the kit's scenes, cells and particles.
    """
    yours = None if found is None else found[(found.kind == "your own") & found.eta.notna()]
    rows = []
    for modality in TABLES:
        sources = {"printed": printed_etas(modality)}
        if kit_sets:
            sources["scenes"] = _etas(groups.scenes(modality), reading)
            sources[_real_name()] = _real_etas(modality, reading)
        if yours is not None and len(yours):
            sources["your images"] = _etas_in(yours, modality)[list(NAMES)]
        for source, table in sources.items():
            rows += [(modality, source, len(table), m, x.mean(), x.std()) for m, x in table.items()]
    return pd.DataFrame(rows, columns=["modality", "source", "images", "method", "mean", "std"])


def on_scenes(reading: Reading = OURS) -> pd.DataFrame:
    """Each GLSC method's threshold and its entropy there, on five scenes that need no download."""
    methods = [LabelledMethod(name, reading.methods[name]) for name in (CROPPED, *METHODS[:3])]
    rows = [
        (recipe, row["method"], row["threshold"], np.nanmax(row["result"].criterion))
        for recipe in (*TABLES, "faint", "shaded")
        for row in kept_rows([datasets.sample(f"synthetic/{recipe}")], methods)
    ]
    return pd.DataFrame(rows, columns=["scene", "method", "threshold", "entropy"])


def consistency(
    samples: dict[str, Sample], methods: Sequence[str] = ("otsu", "kapur")
) -> pd.DataFrame:
    """Whether two methods' results differ by as much as their printed η demand.

    Whatever the truth, they differ on `|η1 − η2|` to `100 − |η1 + η2 − 100|` percent of the pixels.
    There is a row for each of the `samples` that has a printed row.
    """
    theirs, rows = pd.concat(map(printed_etas, TABLES)), []
    chosen = [LabelledMethod(name, OURS.methods[name]) for name in methods]
    for part in (part for part in samples if part in theirs.index):
        results = {row["method"]: row["result"] for row in kept_rows([samples[part]], chosen)}
        for first, second in combinations(methods, 2):
            a, b = theirs.loc[part, [first, second]]
            differ = 100 - agreement(results[first], results[second].binary)
            most = 100 - abs(a + b - 100)
            fits = abs(a - b) - 0.01 <= differ <= most + 0.01  # η has two decimals
            pair = f"{first}, {second}"
            rows.append((part, samples[part].label, pair, differ, abs(a - b), most, fits))
    columns = ["paper_image", "our_image", "pair", "differ", "at_least", "at_most", "consistent"]
    return pd.DataFrame(rows, columns=columns)


__getattr__ = released_names(__name__)
