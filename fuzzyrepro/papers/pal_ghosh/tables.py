"""Pal and Ghosh: Example 1, the relations of section 3, and Tables 1 and 2."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import printed
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import shapes
from fuzzyrepro.papers.pal_ghosh.method import sweep

EXAMPLE_1 = np.array([[0.2, 0.4, 0.3], [0.2, 0.7, 0.6], [0.6, 0.5, 0.6]])
MEASURES = {"compactness": "Comp", "ioac": "IOAC"}  # with the paper's headings
WINDOWS = range(6, 17, 2)  # those of Table 1; Table 2 starts at 8


def example_1() -> pd.DataFrame:
    """The eight values of Example 1, and whether ours round to the printed ones."""
    rows = []
    for name, text in printed.table("pal_ghosh", "example_1").value.items():
        ours = getattr(geometry, name)(EXAMPLE_1)
        equal = f"{ours:.{len(text.partition('.')[2])}f}" == text
        rows.append({"property": name, "ours": ours, "printed": text, "equal": equal})
    return pd.DataFrame(rows)


def example_1_layout() -> pd.DataFrame:
    """Example 1 with the paper's symbols, and ours to the printed digits."""
    table = example_1()
    digits = table.printed.str.partition(".")[2].str.len()
    ours = [f"{value:.{places}f}" for value, places in zip(table.ours, digits, strict=True)]
    symbols = {"compactness": "comp(μ)", "ioac": "IOAC(μ)"}
    columns = {
        "property": table.property.replace("ioac", "index of area coverage"),
        "symbol": [symbols.get(name, f"{name[0]}(μ)") for name in table.property],
        "printed": table.printed,
        "ours": marked(ours, table.printed),
    }
    return pd.DataFrame(columns, dtype=object)


def relations(continuous: bool = False) -> pd.DataFrame:
    """Both measures on shapes of one grade α, and their ratio beside the formula of section 3.

    The perimeter counts the sides of pixels (eq. 2b), or if `continuous` follows the true outline.
    """
    M, N = 100, 200
    formulas = {"rectangle": 4 * (M + N) ** 2 / (M * N), "square": 16, "disc": np.pi**2}
    perimeter = shapes.continuous_perimeter if continuous else geometry.perimeter
    rows = []
    for name, formula in formulas.items():
        inside = shapes.drawn(name, continuous)
        for alpha in (0.25, 0.5, 1):
            mu = alpha * inside
            compactness, ioac = geometry.area(mu) / perimeter(mu) ** 2, geometry.ioac(mu)
            rows.append((name, alpha, compactness, ioac, ioac / compactness, formula))
    return pd.DataFrame(rows, columns=["shape", "alpha", "compactness", "ioac", "ratio", "formula"])


def relations_layout() -> pd.DataFrame:
    """IOAC and its ratio to compactness: by the formula, on the true outline, and on pixels."""
    pixels, ratio = relations(), "IOAC / Comp"
    columns = {
        ("", "shape"): pixels["shape"],
        ("", "α"): pixels.alpha.map("{:g}".format),
        ("", "IOAC"): pixels.ioac,
        (ratio, "formula"): pixels.formula,
        (ratio, "outline"): relations(continuous=True).ratio,
        (ratio, "pixels"): pixels.ratio.map("{:.2f}".format),
    }
    return pd.DataFrame(columns)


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


def marked(ours: Iterable[str], theirs: Iterable[str]) -> list[str]:
    """Our cells, marked where a printed cell differs from them."""
    return [printed.Differs(a) if b and a != b else a for a, b in zip(ours, theirs, strict=True)]


def thresholds(table: str, samples: dict[str, Sample], windows: Sequence[float]) -> pd.DataFrame:
    """The local minima of both measures for each window, beside the printed ones.

    "table_2" holds Shu, and "table_1" every other image of `samples`.
    """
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


def layout(table: pd.DataFrame) -> pd.DataFrame:
    """A table of `thresholds` in the paper's shape: a row for each window.

    Only the cells of an original are marked where they differ, as a stand-in's are bound to.
    """
    columns = {}
    for part, rows in table.groupby("paper_image", sort=False):
        columns["", "", "w"] = [f"{window:g}" for window in rows.window]
        original = rows.our_image.str.endswith("(original)").all()
        for name, heading in MEASURES.items():
            ours, theirs = rows[name].tolist(), rows[f"{name}_printed"].tolist()
            columns[part, heading, "printed"] = theirs
            if original:
                columns[part, heading, "ours"] = marked(ours, theirs)
            else:
                columns[part, heading, "other image"] = ours
    return pd.DataFrame(columns, dtype=object)


def note(table: pd.DataFrame) -> str:
    """What stands below a table of `thresholds`: how to read it, and where its images came from."""
    images = dict(zip(table.paper_image, table.our_image, strict=True))
    origins = "".join(f" {part}: {label}." for part, label in images.items())
    return f"A cell lists the local minima, and * is the global one. Levels count from 1.{origins}"


def account() -> pd.DataFrame:
    """What became of each printed number, with Lincoln as transcribed.

    A cell of Table 1 is exact if all its minima are ours, and close if its starred minimum is
    within one level of ours.
    """
    ours = {
        ("example_1", name, "value"): (f"{value:.4g}", "exact" if equal else "different")
        for name, value, _, equal in example_1().itertuples(index=False)
    }
    if (lincoln := datasets.sample("lincoln")).kind == "original":
        for row in thresholds("table_1", {"Lincoln": lincoln}, WINDOWS).to_dict("records"):
            for name in MEASURES:
                cell, theirs = row[name], row[f"{name}_printed"]
                near = abs(starred(cell) - starred(theirs)) <= 1
                status = "exact" if cell == theirs else "close" if near else "different"
                ours["table_1", str(row["window"]), f"Lincoln {name}"] = cell, status
    return printed.account("pal_ghosh", ours)
