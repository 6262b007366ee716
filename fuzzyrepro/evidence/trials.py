"""Running methods on groups of images under one reading of the papers, each at most once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.core.counting import count
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.images.sample import Sample


@dataclass(frozen=True)
class Reading:
    """One way to read a paper: the function that each of its methods and rivals stands for."""

    methods: Mapping[str, Callable[..., Result]]
    scores: Mapping[str, str] = field(default_factory=dict)  # a score -> the one used in its place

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
        return self.methods[method](sample.image, foreground=sample.foreground, **parameters)

    def trials(self, group: Group, method: str, **parameters: Any) -> pd.DataFrame:
        """A row per image: its threshold and optima, and percentages."""
        table = _trials(group, self.methods[method], **parameters)
        return table.assign(**{a: table[b] for a, b in self.scores.items() if b in table})


@cache
def _trials(group: Group, function: Callable[..., Result], **parameters: Any) -> pd.DataFrame:
    rows = []
    for sample in group.samples:
        result = function(sample.image, foreground=sample.foreground, **parameters)
        share = 100 * np.count_nonzero(result.binary) / result.binary.size
        row = {
            "threshold": float(np.mean(result.threshold)),
            "optima": result.optima,
            "black": share if sample.foreground == "dark" else 100 - share,
            "searched": 100 * np.isfinite(result.criterion).sum() / len(result.criterion),
        }
        rows.append(row if sample.truth is None else row | rates(result.binary, sample.truth))
    return pd.DataFrame(rows)


def rates(binary: np.ndarray, truth: np.ndarray) -> dict[str, float]:
    """The scores that need only counts, in percent: much quicker than `fr.score`."""
    found, true, hits = (np.count_nonzero(mask) for mask in (binary, truth, binary & truth))
    return {
        "eta": 100 * (1 - (found + true - 2 * hits) / truth.size),
        "f_measure": 200 * hits / (found + true),
        "recall": 100 * hits / true,
        "false_alarms": 100 * (found - hits) / (truth.size - true),
    }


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
