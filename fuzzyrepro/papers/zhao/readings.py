"""Our reading of the steps that the paper leaves undefined, and other readings of them."""

from dataclasses import replace
from typing import Any

import numpy as np

from fuzzyrepro.baselines import pun
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.fuzzy.fuzziness import x_log_x
from fuzzyrepro.papers.zhao.method import fuzzy_partition, zhao, zhao_global

OURS = Reading.of(zhao, zhao_global, fuzzy_partition, pun)


def _pun_1981(image: np.ndarray, **options: Any) -> Result:
    """As we recall it: α is the entropy's share up to the median, and max(α, 1 − α) turn black."""
    result = pun(image, **options)
    p = result.histogram.counts / image.size
    alpha = x_log_x(p[: np.searchsorted(p.cumsum(), 0.5) + 1]).sum() / x_log_x(p).sum()
    place = min(np.searchsorted(p.cumsum(), max(alpha, 1 - alpha)), len(p) - 2)
    return result.with_threshold(result.levels[place])


_PARTITIONS = "zhao", "zhao_global", "fuzzy_partition"
ALTERNATIVES = {
    "the narrowest ramp": OURS.with_parameters(*_PARTITIONS, ramp="narrowest"),
    "the widest ramp": OURS.with_parameters(*_PARTITIONS, ramp="widest"),
    "Pun's method of 1981": OURS.but(pun=_pun_1981),
    "finer edges in the photographs": replace(OURS, edge_scale=1),
    "judged by η, not F-measure": OURS.with_scores(f_measure="eta"),
}
