"""The rules for Swathi and Ravi Kumar's claims."""

from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd

from fuzzyrepro.evidence import groups, printed
from fuzzyrepro.evidence.checks import (
    Check,
    Checks,
    appropriate,
    beats,
    counted,
    lacking,
    nearly_all,
    on,
)
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.papers.swathi.tables import METHODS, NAMESAKES, TABLES, etas, printed_etas, sources


def best_in_own_tables(_: Reading) -> Checks:
    for modality in TABLES:
        yield Check(modality, *_is_highest(printed_etas(modality)), ["printed numbers"])


def best_on_known_truth(reading: Reading) -> Checks:
    for modality in TABLES:
        for group in sources(modality):
            if len(group.samples) >= 3:
                subject = "" if modality in group.name else f"{len(group.samples)} {modality}"
                yield on(group, *_is_highest(etas(group, reading)), subject)


def sees_placement(reading: Reading) -> Checks:
    for group in groups.mixed(), _namesakes():
        before, after = (reading.trials(g, "glsc").threshold for g in (group, _shuffled(group)))
        yield on(group, (before != after).mean() > 0.5, f"moves on {counted(before != after)}")


def best_on_low_contrast(reading: Reading) -> Checks:
    return (beats(reading, group, "eta", *METHODS) for group in _low_contrast())


def dynamic_zeta(reading: Reading) -> Checks:
    for group in *_low_contrast(), groups.scenes("shaded"):
        yield beats(reading, group, "eta", "fuzzy_glsc", "glsc", region=False)


def region_saves_time(reading: Reading) -> Checks:
    for group in _namesakes(), groups.all_real():
        searched = reading.trials(group, "fuzzy_glsc").searched
        yield nearly_all(
            group, searched <= 75, detail=f", median {searched.median():.0f}% searched"
        )


def fastest(reading: Reading) -> Checks:
    for group in _namesakes(), groups.all_real():
        pixels = np.array([sample.image.size for sample in group.samples])
        levels = np.array([int(np.ptp(sample.image)) + 1 for sample in group.samples])
        share = reading.trials(group, "fuzzy_glsc").searched.to_numpy() / 100
        # A split sums two things over every cell; a GLSC histogram has 9 cells a level.
        search, count = 2 * (levels - 1) * levels, pixels
        compare, means = 9 * pixels, 10 * pixels
        ours = means + compare + count + 2 * 9 * levels + share * 9 * search
        costs = {
            "glsc": compare + count + 9 * search,
            "otsu": count + search,
            "kapur": count + search,
        }
        for rival, cost in costs.items():
            yield nearly_all(
                group, ours < cost, rival, f", median {np.median(ours / cost):.2f}× as many"
            )


def redistribution_helps(reading: Reading) -> Checks:
    without = partial(reading.methods["fuzzy_glsc"], redistribute=False)
    reading = replace(reading, methods={**reading.methods, "the default": without})
    for group in groups.mixed(), *groups.real_sets():
        yield beats(reading, group, "eta", "fuzzy_glsc", "the default", redistribute=True)


def otsu_fails_on_low_contrast(reading: Reading) -> Checks:
    for group in _low_contrast():
        found = appropriate(reading, group, "otsu", 1)
        yield on(group, np.mean(found) < 0.5, f"appropriate on {counted(found)}")


def _is_highest(table: pd.DataFrame) -> tuple[bool, str]:
    others = table.mean().drop("fuzzy_glsc")
    ours = table.fuzzy_glsc.mean()
    return bool(ours > others.max()), f"η {ours:.2f}; {others.idxmax()} {others.max():.2f}"


def _low_contrast() -> list[Group]:
    return [groups.scenes("faint"), *(groups.damaged(g, "¼ contrast") for g in groups.real_sets())]


@cache
def _namesakes() -> Group:
    samples = tuple(printed.load_images(NAMESAKES).values())
    missing = any(sample.substitutes for sample in samples)
    return Group("substitutes for the namesakes" if missing else "namesakes", samples)


@cache
def _shuffled(group: Group) -> Group:
    rng = np.random.default_rng(0)
    samples = (replace(s, image=rng.permuted(s.image), truth=None) for s in group.samples)
    return Group(group.name, tuple(samples))


RULES = {
    "S1": lacking("The ground truth was not published; the notebook tests the tables without it"),
    "S2": best_in_own_tables,
    "S3": best_on_known_truth,
    "S4": sees_placement,
    "S5": best_on_low_contrast,
    "S6": dynamic_zeta,
    "S7": region_saves_time,
    "S8": fastest,
    "S9": redistribution_helps,
    "S10": otsu_fails_on_low_contrast,
}
