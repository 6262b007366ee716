"""Running methods on groups of images under one reading of the papers, each at most once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.batch.hints import fell_back
from fuzzyrepro.batch.rows import Plan, Row
from fuzzyrepro.batch.runner import run_batch
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import rates
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.images.jobs import jobs
from fuzzyrepro.images.sample import Sample

_RATES = "eta", "f_measure", "recall", "false_alarms"


@dataclass(frozen=True)
class Reading:
    """One way to read a paper: the function that each of its methods and rivals stands for."""

    methods: Mapping[str, Callable[..., Result]]
    scores: Mapping[str, str] = field(default_factory=dict)  # a score -> the one used in its place
    edge_scale: float = 2  # the σ of Canny's detector, where a photograph's edges are the truth

    @staticmethod
    def of(*functions: Callable[..., Result]) -> "Reading":
        return Reading({function.__name__: function for function in functions})

    def but(self, **methods: Callable[..., Result]) -> "Reading":
        """This reading, with other functions under some of its names."""
        return replace(self, methods={**self.methods, **methods})

    def with_parameters(self, *methods: str, **parameters: Any) -> "Reading":
        return self.but(**{name: partial(self.methods[name], **parameters) for name in methods})

    def with_scores(self, **scores: str) -> "Reading":
        return replace(self, scores=scores)

    def differing_from(self, other: "Reading") -> list[str]:
        """The names under which the two readings have different functions."""
        return [name for name, each in self.methods.items() if each is not other.methods.get(name)]

    def run(self, sample: Sample, method: str, **parameters: Any) -> Result:
        chosen = LabelledMethod(method, self.methods[method], parameters)
        return chosen.run(sample.image, sample.foreground)

    def trials(self, group: Group, method: str, **parameters: Any) -> pd.DataFrame:
        """A row per image: its threshold and optima, and percentages."""
        table = _trials(group, self.methods[method], **parameters)
        return table.assign(**{a: table[b] for a, b in self.scores.items() if b in table})


@cache
def _trials(group: Group, function: Callable[..., Result], **parameters: Any) -> pd.DataFrame:
    rows = []
    for row in kept_rows(group.samples, [LabelledMethod("", function, parameters)]):
        result, share = row["result"], 100 * row["foreground_share"]
        found = {
            "threshold": float(np.mean(result.threshold)),
            "optima": result.optima,
            "black": share if row["foreground"] == "dark" else 100 - share,
            "searched": 100 * np.isfinite(result.criterion).sum() / len(result.criterion),
            "fell_back": fell_back(row),
        }
        rows.append(found | {name: row[name] for name in _RATES if name in row})
    return pd.DataFrame(rows)


def kept_rows(samples: Iterable[Sample], methods: list[LabelledMethod]) -> Iterator[Row]:
    """The runner's rows, with their results and the quick scores. A failure is an error here."""
    plan = Plan(methods, scoring=rates, keep=True)
    for row in chain.from_iterable(run_batch(jobs(samples), plan)):
        if "error" in row:
            raise ValueError(f"{row['image']}: {row['error']}")
        yield row


@cache
def f_by_threshold(sample: Sample) -> np.ndarray:
    """The F-measure that each threshold from 0 to 255 would give on an 8-bit image."""
    found, hits = count(sample.image).cumsum(), count(sample.image, sample.truth).cumsum()
    true = hits[-1]
    if sample.foreground == "bright":
        found, hits = found[-1] - found, true - hits
    return 200 * hits / (found + true)


def worst_case(group: Group, method: Callable[..., Result]) -> Sample:
    """The image on which the method's F-measure is lowest."""
    return group.samples[_trials(group, method).f_measure.argmin()]
