"""Swathi and Ravi Kumar: Tables 1 to 3, and a test of them that needs no truth."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd

from fuzzyrepro.core.scores import agreement
from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi.readings import OURS

METHODS = ["fuzzy_glsc", "improved_glsc", "glsc", "otsu", "kapur"]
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


def with_constants(size: int, zeta: float) -> Reading:
    """The three GLSC methods for that N, and that constant ζ."""
    sized = OURS.with_parameters("fuzzy_glsc", "improved_glsc", size=size)
    return sized.with_parameters("glsc", size=size, zeta=zeta)


def printed_etas(modality: str) -> pd.DataFrame:
    return printed.table("swathi", TABLES[modality]).astype(float)


def sources(modality: str) -> list[Group]:
    """The scenes of that modality, and the real images that have it."""
    found = [groups.scenes(modality), groups.by_modality(groups.all_real())[modality]]
    return [group for group in found if group.samples]


def etas(group: Group, reading: Reading = OURS) -> pd.DataFrame:
    """η by image and method."""
    return pd.DataFrame({name: reading.trials(group, name).eta for name in METHODS})


def efficiency(modality: str, reading: Reading = OURS) -> pd.DataFrame:
    """One of Tables 1 to 3: the printed rows, then ours on images whose truth is known."""
    theirs = printed_etas(modality)
    lost = "none: truth unpublished"
    rows = [("printed", name, *values, lost) for name, values in theirs.iterrows()]
    rows.append(("printed", f"mean of {len(theirs)}", *theirs.mean(), lost))
    for group in sources(modality):
        ours = etas(group, reading)
        if group is not groups.scenes(modality):
            each = zip(group.samples, ours.to_numpy(), strict=True)
            rows += [("ours", sample.label, *values, "") for sample, values in each]
        rows.append(("ours", f"mean of {len(ours)}: {group.name} (stand-in)", *ours.mean(), ""))
    return pd.DataFrame(rows, columns=["source", "image", *METHODS, "comparison"])


def spread(reading: Reading = OURS) -> pd.DataFrame:
    """The mean and the standard deviation of η, behind the paper's Figures 4.1 and 4.2."""
    rows = []
    for modality in TABLES:
        found = {"printed": printed_etas(modality)}
        for source, group in zip(["scenes", "real sets"], sources(modality), strict=False):
            found[source] = etas(group, reading)
        for source, table in found.items():
            rows += [(modality, source, len(table), m, x.mean(), x.std()) for m, x in table.items()]
    return pd.DataFrame(rows, columns=["modality", "source", "images", "method", "mean", "std"])


def consistency(
    samples: dict[str, Sample], methods: Sequence[str] = ("otsu", "kapur")
) -> pd.DataFrame:
    """Whether two methods' binaries differ by as much as their printed η demand.

    Whatever the truth, they differ on |η1 − η2| to 200 − η1 − η2 percent of the pixels.
    """
    theirs, rows = pd.concat(map(printed_etas, TABLES)), []
    for part, sample in samples.items():
        if part not in theirs.index:
            continue
        binaries = {m: OURS.run(replace(sample, foreground="dark"), m).binary for m in methods}
        for first, second in combinations(methods, 2):
            a, b = theirs.loc[part, [first, second]]
            differ = 100 - agreement(binaries[first], binaries[second])
            fits = abs(a - b) - 0.01 <= differ <= 200 - a - b + 0.01  # η has two decimals
            pair = f"{first}, {second}"
            rows.append((part, sample.label, pair, differ, abs(a - b), 200 - a - b, fits))
    columns = ["paper_image", "our_image", "pair", "differ", "at_least", "at_most", "consistent"]
    return pd.DataFrame(rows, columns=columns)
