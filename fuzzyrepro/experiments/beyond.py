"""Experiments on `auto`: its parts left out one by one, and its input made harder."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.core.levels import prepare
from fuzzyrepro.evidence.trials import kept_rows
from fuzzyrepro.experiments.benchmark import intervals
from fuzzyrepro.experiments.stresses import STRESSES, blank_page
from fuzzyrepro.extensions.auto.method import auto, survey
from fuzzyrepro.extensions.auto.relief import Scene, find, full_size
from fuzzyrepro.extensions.auto.widths import segment
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.registry import as_methods

__all__ = ["ABLATIONS", "blank_page", "by_part", "f_measures", "intervals", "under_stress"]


def _variant(
    margin: Callable[[Scene, float], np.ndarray], image: np.ndarray, foreground: str
) -> np.ndarray:
    return margin(*survey(prepare(image, foreground, None, spatial=True))) > 0


def _one_width(scene: Scene, width: float) -> np.ndarray:
    return full_size(scene, find(scene, width))[1]


def _at_edge_level(scene: Scene, width: float) -> np.ndarray:
    layer = find(scene, width)
    return full_size(scene, layer._replace(margin=np.minimum(layer.margin, layer.over_edge)))[1]


#: `auto`, and methods for 8-bit images that put its steps together differently.
ABLATIONS: dict[str, Callable[..., Any]] = {
    "auto": lambda image, foreground: auto(image, foreground=foreground).binary,
    "first width fixed at 10 pixels": partial(_variant, lambda scene, _: segment(scene, 10).margin),
    "no wider searches": partial(_variant, _one_width),
    "that, and threshold at the edge level": partial(_variant, _at_edge_level),
}


def f_measures(samples: Sequence[Sample], methods: Any) -> pd.DataFrame:
    """The columns image, method and f_measure of `fr.compare`, without the slower scores."""
    columns = ["image", "method", "f_measure"]
    rows = kept_rows(samples, as_methods(methods))
    return pd.DataFrame(([row[name] for name in columns] for row in rows), columns=columns)


def under_stress(samples: Sequence[Sample]) -> pd.Series:
    """For each of eight kinds of damage, the mean F-measure as "auto's (Otsu's)"."""
    cells = {}
    for name, stress in ({"none": lambda *pair: pair} | STRESSES).items():
        pairs = [stress(sample.image, np.asarray(sample.truth)) for sample in samples]
        changed = [replace(s, image=i, truth=t) for s, (i, t) in zip(samples, pairs, strict=True)]
        means = f_measures(changed, ["auto", "otsu"]).groupby("method").f_measure.mean()
        cells[name] = f"{means['auto']:.0f} ({means['otsu']:.0f})"
    return pd.Series(cells)


def by_part(table: pd.DataFrame) -> pd.Series:
    """The mean F-measure on every third image, which is called left out, and on the others."""
    left_out = table.image.isin(table.image.unique()[2::3])
    parts = np.where(left_out, "left out", "design")
    return table.groupby([parts, "method"]).f_measure.mean()
