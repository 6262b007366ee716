"""The images that take the parts of a paper's own: the kit's, or the user's."""

import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fuzzyrepro.baselines import otsu
from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.core.errors import one_line, unknown
from fuzzyrepro.core.levels import side_of
from fuzzyrepro.core.writing import user_path
from fuzzyrepro.images import datasets
from fuzzyrepro.images.jobs import Job, is_path, jobs
from fuzzyrepro.images.pages import Intake, pages_of
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.images.truth import TruthRule, looks_inverted

_OUR_NAMES = {"camera man": "cameraman", "blood cells": "blood1"}


def load_images(
    images: Any, truths: Any = None, foreground: Any = None, truth_foreground: str | None = None
) -> dict[str, Sample]:
    """Load the images of a paper's notebook, from its parameters of the same names.

    Parameters
    ----------
    images : dict or path
        For each row of the paper's tables, one of `fr.datasets.names()` or a file. Or a folder,
        whose files each get a row under their own name. An original or a namesake is one only under
        its own name, and a stand-in in any other row.
    truths : dict or path, optional
        A file for any of those rows, or a folder in which truths pair with files as in `compare`.
    foreground : str or dict, optional
        "bright", "dark" or "auto", for all rows or for each. By default a named image has its own
        side, and a file has dark objects, except as Pal and Ghosh's Shu.
    truth_foreground : {"bright", "dark"}, optional
        States that the truths' objects are white, or black. Without it, a truth in black and white
        is taken to look like its image.

    Returns
    -------
    dict of Sample
        By row. The papers' constants are for 256 levels, so a deeper image is stretched to 8 bits,
        and its name says so.

    Examples
    --------
    >>> load_images({"Coins": "synthetic/disc"})
    {'Coins': <Sample synthetic/disc/0 (stand-in), 256×256>}
    """
    doubts: list[str] = []
    work = _jobs(images, truths or None, doubts)
    for given in truths, foreground:
        if (
            strange := [key for key in given if key not in work]
            if isinstance(given, Mapping)
            else []
        ):
            raise unknown("image", strange[0], work)
    found: dict[str, Sample] = {}
    for part, job in work.items():
        side = foreground.get(part) if isinstance(foreground, Mapping) else foreground or None
        if side is not None:
            check_polarity("foreground", side, auto=True)
        found |= _read(part, job, side, TruthRule(truth_foreground), doubts)
    own = [(part, each) for part, each in found.items() if each.kind == "your own"]
    if inverted := [part for part, each in own if _scores_near_0(each)]:
        advice = "set foreground to the objects' side, and truth_foreground to the truths'"
        doubts.insert(
            0, f"{', '.join(inverted[:3])}: the scores are near 0, as if inverted: {advice}"
        )
    if doubts:
        warnings.warn("\n".join(doubts), stacklevel=2)
    return found


def _jobs(images: Any, truths: Any, doubts: list[str]) -> dict[str, Job]:
    """By row, each with its truth."""
    if isinstance(images, Mapping) and images:
        images = {str(part): _named_or_file(str(part), str(name)) for part, name in images.items()}
    elif not is_path(images):
        raise ValueError(
            f"images must be a folder, or map the paper's names to ours, not {images!r}"
        )
    folder = None if isinstance(truths, Mapping) else truths
    work = list(jobs(images, folder, note=doubts.append))
    parts = [job.name for job in work]
    if is_path(images):  # a file goes by its stem, unless two share one
        parts = [Path(job.name).stem for job in work]
        parts = parts if len(set(parts)) == len(parts) else [Path(job.name).name for job in work]
    if isinstance(truths, Mapping):
        files = {str(part): user_path(str(file)) for part, file in truths.items()}
        work = [
            replace(j, truth=files.get(part, j.truth)) for part, j in zip(parts, work, strict=True)
        ]
    return dict(zip(parts, work, strict=True))


def _named_or_file(part: str, name: str) -> Sample | Path:
    if re.search(r"\.\w+$", name):  # a file: no image's name has an ending
        return user_path(name)
    found, wanted = datasets.sample(name), _OUR_NAMES.get(part.lower(), part.lower())
    if found.kind != "stand-in" and name.rpartition("/")[2] != wanted:
        del datasets.USED[found.label]
        return datasets.noted(replace(found, kind="stand-in"))
    return found


def _read(
    part: str, job: Job, side: str | None, rule: TruthRule, doubts: list[str]
) -> dict[str, Sample]:
    usual = job.sample.foreground if job.sample else "bright" if part == "Shu" else "dark"
    if job.sample and job.truth is job.sample.truth:  # the rule is for the user's truths
        rule = TruthRule()
    found = {}
    for page in pages_of(job, Intake(side or usual, truth_rule=rule)):
        if isinstance(page.image, Exception):
            raise page.image
        truth = page.truth
        if isinstance(truth, Exception):
            if isinstance(job.truth, Path):
                raise ValueError(f"{part}: {one_line(truth)}")
            # The folder of truths has none for it.
            truth = job.sample.truth if job.sample else None
            doubts += [f"{part}: {one_line(page.truth)}"] if truth is None else []
        doubts += [f"{part}: {note}" for note in page.notes]
        if job.sample:
            return {part: replace(job.sample, foreground=str(page.side), truth=truth)}
        if side is None and side_of(page.image) != usual:
            doubts.append(f"{part}: its objects were taken to be {usual}; if not, set foreground")
        number = f", page {page.number}" if page.count > 1 else ""
        image, name = page.image, job.image.name + number
        if image.dtype != np.uint8:
            image, name = _in_8_bits(image, name), f"{name}, stretched to 8 bits"
        found[part + number] = datasets.noted(
            Sample(name, image, str(page.side), truth, "your own")
        )
    return found


def _scores_near_0(sample: Sample) -> bool:
    if sample.truth is None or sample.image.min() == sample.image.max():
        return False
    return looks_inverted(otsu(sample.image, foreground=sample.foreground).binary, sample.truth)


def _in_8_bits(image: np.ndarray, name: str) -> np.ndarray:
    """The image from its least value at 0 to its greatest at 255, masked where it has no data."""
    values = np.ma.masked_invalid(image.astype(float))
    if not values.count():
        raise ValueError(f"{name} has no finite pixel")
    low, high = values.min(), values.max()
    levels = np.rint((values.filled(low) - low) / ((high - low) or 1) * 255).astype(np.uint8)
    return np.ma.array(levels, mask=values.mask) if np.ma.is_masked(values) else levels
