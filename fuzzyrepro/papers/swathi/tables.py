"""Swathi and Ravi Kumar's Tables 1 to 3, and η on images whose truth is known."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi import fitted
from fuzzyrepro.papers.swathi.readings import CROPPED, OURS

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
# What stands beside each printed column: its heading, the column of `fitted.truths`, and a mark for
# fitted or predicted. The first entry goes into the account of the printed numbers.
_BESIDE = {
    "fuzzy_glsc": [("cropped", CROPPED, "p"), ("default", "fuzzy_glsc", "p")],
    "improved_glsc": [("ours", "improved_glsc", "p")],
    "glsc": [("ours", "glsc", "p")],
    "otsu": [("ours", "otsu", "f")],
    "kapur": [("median", "median_split", "f")],
}


def with_constants(size: int, zeta: float) -> Reading:
    """Our reading, with that N for the GLSC methods and that constant ζ."""
    sized = OURS.with_parameters(CROPPED, "fuzzy_glsc", "improved_glsc", size=size)
    return sized.with_parameters("glsc", size=size, zeta=zeta)


def printed_etas(modality: str) -> pd.DataFrame:
    """The printed table for "unimodal", "bimodal" or "multimodal" images."""
    return printed.table("swathi", TABLES[modality]).astype(float)


def efficiency(
    modality: str, reading: Reading = OURS, samples: Mapping[str, Sample] | None = None
) -> pd.DataFrame:
    """One of Tables 1 to 3 for a CSV file: the printed rows, then ours against the fitted truth."""
    samples = printed.load_images(NAMESAKES) if samples is None else samples
    theirs = printed_etas(modality)
    ours = fitted.truths({k: v for k, v in samples.items() if k in theirs.index}, reading)
    lost = {"source": "printed", "comparison": "none: truth unpublished"}
    rows = [{"image": part, **row, **lost} for part, row in theirs.iterrows()]
    rows.append({"image": f"mean of {len(theirs)}", **theirs.mean(), **lost})
    for part, row in ours.iterrows():
        how = "exploratory: " + ("fitted truth" if row.residual <= fitted.FITS else "no truth fits")
        names = {"source": "ours", "image": samples[part].label, "paper_image": part}
        rows.append({**row, **names, "comparison": how})
    columns = ["source", "image", *METHODS, "comparison"]
    columns += ["paper_image", CROPPED, "median_split", "level", "residual"]
    return pd.DataFrame(rows, columns=columns)


def beside_printed(modality: str, found: pd.DataFrame) -> pd.DataFrame:
    """One of Tables 1 to 3 in the paper's shape, with `found`, from `fitted.truths`, beside it."""
    theirs = printed_etas(modality)
    rows: dict[str, dict[tuple[str, str], str]] = {}
    any_image = theirs.index.isin(found.index).any()
    for part, row in theirs.iterrows():
        cells = rows[part] = {}
        for column, heading in HEADINGS.items():
            cells[heading, "printed"] = f"{row[column]:.2f}"
            for label, method, mark in _BESIDE[column] if any_image else ():
                cells[heading, label] = "–"
                if part in found.index:
                    eta = found.loc[part, method]
                    kind = str if abs(eta - row[column]) <= fitted.CLOSE else printed.Differs
                    cells[heading, label] = kind(f"{eta:.2f} {mark}")
        if part in found.index:
            level, residual = found.loc[part, ["level", "residual"]]
            cells["Truth", "t*"] = f"{level:.0f}" if residual <= fitted.FITS else "miss"
        elif any_image:
            cells["Truth", "t*"] = "–"
    columns = pd.MultiIndex.from_tuples(rows[theirs.index[0]])
    table = [list(cells.values()) for cells in rows.values()]
    return pd.DataFrame(table, pd.Index(list(rows), name="Image"), columns, dtype=object)


def account(samples: Mapping[str, Sample] | None = None) -> pd.DataFrame:
    """The 95 printed numbers. Those of a namesake are "fitted", whether its fit is good or not."""
    samples = printed.load_images(NAMESAKES) if samples is None else samples
    found = fitted.truths({k: v for k, v in samples.items() if v.kind == "namesake"})
    ours = {}
    for modality, table in TABLES.items():
        for part in printed_etas(modality).index.intersection(found.index):
            miss = "" if found.residual[part] <= fitted.FITS else " (no truth fits)"
            for column, ((_, method, _), *_) in _BESIDE.items():
                ours[table, part, column] = f"{found.loc[part, method]:.2f}{miss}", "fitted"
    return printed.account("swathi", ours)


def etas(group: Group, reading: Reading = OURS) -> pd.DataFrame:
    """η by image (rows) and method (columns)."""
    return pd.DataFrame({name: reading.trials(group, name).eta for name in (CROPPED, *METHODS)})


def etas_by_modality(sets: Sequence[Group], reading: Reading = OURS) -> dict[str, pd.DataFrame]:
    """`etas` of those sets' images, sorted by the number of peaks in their histograms."""
    return {
        modality: pd.concat(
            etas(group, reading)[
                [sample in groups.by_modality(group)[modality].samples for sample in group.samples]
            ]
            for group in sets
        )
        for modality in TABLES
    }


def known_truth(reading: Reading = OURS) -> pd.DataFrame:
    """Mean η on images whose truth is known: scenes, the papers' kind of image, and stress sets."""
    sets = {
        "scenes": [groups.scenes(recipe) for recipe in (*TABLES, "faint", "shaded")],
        "objects": list(groups.real_sets(groups.OBJECT_SETS)),
        "stress": list(groups.real_sets(groups.STRESS_SETS)),
    }
    rows = [
        {"kind": kind, "set": group.name, "images": len(group.samples)}
        | etas(group, reading).mean().to_dict()
        for kind, members in sets.items()
        for group in members
    ]
    return pd.DataFrame(rows)


def spread(reading: Reading = OURS) -> pd.DataFrame:
    """The mean and the standard deviation of η, behind the paper's Figures 4.1 and 4.2."""
    real, rows = etas_by_modality(groups.real_sets(groups.OBJECT_SETS), reading), []
    for modality in TABLES:
        found = {
            "printed": printed_etas(modality),
            "scenes": etas(groups.scenes(modality), reading),
            "cells and particles": real[modality],
        }
        for source, table in found.items():
            rows += [(modality, source, len(table), m, x.mean(), x.std()) for m, x in table.items()]
    return pd.DataFrame(rows, columns=["modality", "source", "images", "method", "mean", "std"])


def on_scenes(reading: Reading = OURS) -> pd.DataFrame:
    """Each GLSC method's threshold and its entropy there, on five scenes that need no download."""
    rows = []
    for recipe in (*TABLES, "faint", "shaded"):
        sample = datasets.sample(f"synthetic/{recipe}")
        for name in CROPPED, *METHODS[:3]:
            result = reading.run(sample, name)
            rows.append((recipe, name, result.threshold, np.nanmax(result.criterion)))
    return pd.DataFrame(rows, columns=["scene", "method", "threshold", "entropy"])


def consistency(
    samples: dict[str, Sample], methods: Sequence[str] = ("otsu", "kapur")
) -> pd.DataFrame:
    """Whether two methods' binaries differ by as much as their printed η demand.

    Whatever the truth, they differ on |η1 − η2| to 100 − |η1 + η2 − 100| percent of the pixels.
    """
    theirs, rows = fitted.printed_rows(), []
    for part, sample in samples.items():
        if part not in theirs.index:
            continue
        binaries = {m: OURS.run(replace(sample, foreground="dark"), m).binary for m in methods}
        for first, second in combinations(methods, 2):
            a, b = theirs.loc[part, [first, second]]
            differ = 100 - agreement(binaries[first], binaries[second])
            most = 100 - abs(a + b - 100)
            fits = abs(a - b) - 0.01 <= differ <= most + 0.01  # η has two decimals
            pair = f"{first}, {second}"
            rows.append((part, sample.label, pair, differ, abs(a - b), most, fits))
    columns = ["paper_image", "our_image", "pair", "differ", "at_least", "at_most", "consistent"]
    return pd.DataFrame(rows, columns=columns)
