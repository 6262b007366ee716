"""Pal and Ghosh: Example 1, the relations of section 3, and Tables 1 and 2."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import printed
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh.method import sweep

EXAMPLE_1 = np.array([[0.2, 0.4, 0.3], [0.2, 0.7, 0.6], [0.6, 0.5, 0.6]])
MEASURES = ("compactness", "ioac")


def example_1() -> pd.DataFrame:
    rows = []
    for name, text in printed.table("pal_ghosh", "example_1").value.items():
        ours = getattr(geometry, name)(EXAMPLE_1)
        equal = f"{ours:.{len(text.partition('.')[2])}f}" == text
        rows.append({"property": name, "ours": ours, "printed": text, "equal": equal})
    return pd.DataFrame(rows)


def relations() -> pd.DataFrame:
    """Both measures on shapes of one grade α, on an empty ground."""
    y, x = np.ogrid[-110:110, -110:110]
    shapes = {
        "rectangle": ((abs(y + 0.5) < 50) & (abs(x + 0.5) < 100), 4 * 300**2 / (100 * 200)),
        "square": ((abs(y + 0.5) < 50) & (abs(x + 0.5) < 50), 16),
        "disc": (np.hypot(y, x) < 100, np.pi**2),
    }
    rows = []
    for name, (inside, formula) in shapes.items():
        for alpha in (0.25, 0.5, 1):
            compactness, ioac = geometry.compactness(alpha * inside), geometry.ioac(alpha * inside)
            rows.append((name, alpha, compactness, ioac, ioac / compactness, formula))
    return pd.DataFrame(rows, columns=["shape", "alpha", "compactness", "ioac", "ratio", "formula"])


def load_images(images: dict[str, str]) -> dict[str, Sample]:
    """As `printed.load_images`, with scenes in the paper's form, and Shu white on black."""
    found = printed.load_images(images)
    for part, sample in found.items():
        if sample.name.startswith("synthetic/") and sample.image.max() > 31:
            sample = datasets.in_32_levels(sample)
            if part == "Shu" and sample.foreground == "dark":
                sample = Sample(
                    f"{sample.name}, inverted", 31 - sample.image, "bright", sample.truth
                )
            found[part] = datasets.noted(sample)
    return found


def minima(result: Result) -> str:
    """The local minima as the tables print them: counted from 1, with * on the global one."""
    levels = sorted(result.optima.tolist())
    return " ".join(f"{level + 1:g}{'*' * (level == result.threshold)}" for level in levels)


def starred(cell: str) -> float:
    """The global minimum in a table's cell."""
    return next(float(word[:-1]) for word in cell.split() if word.endswith("*"))


def thresholds(table: str, samples: dict[str, Sample], windows: Sequence[float]) -> pd.DataFrame:
    """Table 2 holds Shu, and Table 1 every other image of `samples`."""
    cells, rows = printed.table("pal_ghosh", table), []
    for part, sample in sorted(samples.items(), key=lambda item: item[0] != "Lincoln"):
        if (part == "Shu") != (table == "table_2"):
            continue
        swept = [sweep(sample.image, m, windows, foreground=sample.foreground) for m in MEASURES]
        for window, *results in zip(windows, *swept, strict=True):
            row = {"paper_image": part, "our_image": sample.label, "window": window}
            for name, result in zip(MEASURES, results, strict=True):
                column = cells.get(f"{part} {name}", {})
                row |= {name: minima(result), f"{name}_printed": column.get(f"{window:g}", "")}
            rows.append(row | {"comparison": _comparison(sample, row)})
    measured = [f"{name}{ending}" for name in MEASURES for ending in ("", "_printed")]
    return pd.DataFrame(
        rows, columns=["paper_image", "our_image", "window", *measured, "comparison"]
    )


def _comparison(sample: Sample, row: dict) -> str:
    if not row["ioac_printed"]:
        return "not printed"
    if sample.kind != "original":
        return "none: not the original"
    gaps = (starred(row[name]) - starred(row[f"{name}_printed"]) for name in MEASURES)
    return ", ".join(f"{gap:+g}" if gap else "exact" for gap in gaps)
