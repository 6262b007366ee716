"""Three classes on white blood cells: nucleus, cytoplasm and background."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fuzzyrepro.core.scores import rates
from fuzzyrepro.extensions.multilevel import multilevel
from fuzzyrepro.images import datasets, download
from fuzzyrepro.images.read import read_image
from fuzzyrepro.images.sample import Sample

__all__ = ["blood_cells", "drawn", "scores"]

CHANNELS = ("red", "green", "blue")


@dataclass(frozen=True)
class Cell:
    sample: Sample  # its luma, and the whole cell as its truth
    nucleus: np.ndarray
    channels: dict[str, np.ndarray]


def drawn(seed: int = 0) -> Cell:
    """A synthetic grey cell: a dark nucleus in a paler body, on a bright ground."""
    rng = np.random.default_rng(seed)
    y, x = np.ogrid[-60:60, -60:60]
    body = np.hypot(y, x) < rng.uniform(38, 48)
    nucleus = np.hypot(y - rng.uniform(-8, 8), 1.3 * x) < rng.uniform(20, 26)
    light = np.select([nucleus, body], [70, 145], 200) + rng.normal(0, 10, body.shape)
    image = np.clip(np.rint(light), 0, 255).astype(np.uint8)
    sample = datasets.noted(Sample(f"synthetic/cell/{seed}", image, "dark", body))
    return Cell(sample, nucleus, dict.fromkeys(CHANNELS, image))


def blood_cells() -> list[Cell]:
    """The set `wbc`; five drawn cells, labelled as substitutes, if any of its files is missing."""
    samples = datasets.collection("wbc")
    if samples[0].substitutes:
        return [
            replace(cell, sample=datasets.noted(replace(cell.sample, substitutes="wbc")))
            for cell in map(drawn, range(1, 6))
        ]
    entries = {(entry.name, entry.role): entry for entry in download.registry()}
    cells = []
    for sample in samples:
        image, truth = (download.fetch(entries[sample.name, role]) for role in ("image", "truth"))
        channels = {name: read_image(image, channel=name) for name in CHANNELS}
        cells.append(Cell(sample, read_image(truth) == 255, channels))
    return cells


def scores(cells: Sequence[Cell], methods: Sequence[str], classes: int = 3) -> pd.DataFrame:
    """Mean F-measures by channel and method.

    The darkest class is taken for the nucleus, the brightest for the background, and any between
    them for the cytoplasm.
    """
    rows = []
    for cell in cells:
        whole = np.asarray(cell.sample.truth)
        for channel, image in ({"luma": cell.sample.image} | cell.channels).items():
            for method in methods:
                labels = multilevel(image, method, classes).labels
                nucleus, inside = labels == 0, labels < classes - 1
                found = {
                    "nucleus": rates(nucleus, cell.nucleus)["f_measure"],
                    "cytoplasm": rates(inside & ~nucleus, whole & ~cell.nucleus)["f_measure"],
                    "cell": rates(inside, whole)["f_measure"],
                }
                rows.append({"channel": channel, "method": method} | found)
    return pd.DataFrame(rows).groupby(["channel", "method"], sort=False).mean()
