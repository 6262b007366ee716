"""What only the notebooks of earlier releases use. Users hold copies of them, so it must stay."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.swathi import figures, method, tables
from fuzzyrepro.papers.swathi.readings import OURS
from fuzzyrepro.views import curves, pictures
from fuzzyrepro.views.style import panels


def efficiency(
    modality: str, reading: Reading = OURS, samples: Mapping[str, Sample] | None = None
) -> pd.DataFrame:
    return tables.paper_table(modality, tables.scores(samples or {}, reading), reading)[0]


def beside_printed(modality: str, found: pd.DataFrame) -> pd.DataFrame:
    """The printed table alone: `found` rests on a fitted truth, which is no result of ours."""
    return tables.printed_etas(modality).rename(columns=tables.HEADINGS).rename_axis("Image")


def placement(sample: Sample) -> Figure:
    shuffled = replace(sample, image=np.random.default_rng(0).permuted(sample.image))
    figure, axes = panels(2, 3, aspect=0.62)
    for row, name, each in zip(axes, ("Scene", "Shuffled"), (sample, shuffled), strict=True):
        pictures.image(each.image, row[0], name)
        curves.histogram(each.image, row[1], "Plain histogram")
        figures.glsc_histogram(method.glsc(each.image), row[2], "GLSC histogram, ζ = 4")
    return figure
