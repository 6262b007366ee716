"""Pal and Ghosh's tables, with the printed numbers beside ours.

Most of the public functions return the arguments of `Record.table` as a dict: the whole table under
the key "table", and its caption, layout and note. Levels count from 1, as in the paper.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fuzzyrepro.baselines import otsu
from fuzzyrepro.batch.hints import fell_back
from fuzzyrepro.batch.rows import Row
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.core.released import released_names
from fuzzyrepro.core.result import Result
from fuzzyrepro.evidence import cast, printed
from fuzzyrepro.evidence.trials import kept_rows
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import shapes
from fuzzyrepro.papers.pal_ghosh.method import compactness, ioac

__all__ = [
    "account",
    "by_angle",
    "by_noise",
    "by_scene",
    "load_images",
    "local_minima",
    "scores",
    "simple_shapes",
    "worked_example",
]

EXAMPLE_1 = np.array([[0.2, 0.4, 0.3], [0.2, 0.7, 0.6], [0.6, 0.5, 0.6]])
MEASURES = {"compactness": "Comp", "ioac": "IOAC"}  # with the paper's headings
WINDOWS = range(6, 17, 2)  # those of Table 1; Table 2 starts at 8
PRINTED_IN = {"Lincoln": "table_1", "Biplane": "table_1", "Shu": "table_2"}
_METHODS: dict[str, Any] = {"compactness": compactness, "ioac": ioac}
_HEADINGS = MEASURES | {"otsu": "Otsu"}
_SCENES = {name: f"synthetic/{name}" for name in ("disc", "blobs", "strokes")}
_MOST_IMAGES, _MOST_ROWS = 4, 40  # that fit a page; the CSV file has them all

# Sections 2 and 3


def example_1() -> pd.DataFrame:
    """The eight values of Example 1, and whether ours round to the printed ones."""
    rows = []
    for name, text in printed.table("pal_ghosh", "example_1").value.items():
        ours = getattr(geometry, name)(EXAMPLE_1)
        equal = f"{ours:.{len(text.partition('.')[2])}f}" == text
        rows.append({"property": name, "ours": ours, "printed": text, "equal": equal})
    return pd.DataFrame(rows)


def worked_example() -> dict[str, Any]:
    """The paper's Example 1: eight measures of one plane of nine grades, as printed and by us."""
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
    return {
        "table": table,
        "caption": f"Example 1: {table.equal.sum()} of {len(table)} values equal the printed ones.",
        "layout": pd.DataFrame(columns, dtype=object),
        "note": f"The paper's own plane (original), row by row: {EXAMPLE_1.tolist()}.",
    }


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
            comp, index = geometry.area(mu) / perimeter(mu) ** 2, geometry.ioac(mu)
            rows.append((name, alpha, comp, index, index / comp, formula))
    return pd.DataFrame(rows, columns=["shape", "alpha", "compactness", "ioac", "ratio", "formula"])


def simple_shapes() -> dict[str, Any]:
    """The paper's section 3: IOAC over compactness, on shapes whose grades all equal α."""
    pixels, ratio = relations(), "IOAC / Comp"
    columns = {
        ("", "shape"): pixels["shape"],
        ("", "α"): pixels.alpha.map("{:g}".format),
        ("", "IOAC"): pixels.ioac,
        (ratio, "formula"): pixels.formula,
        (ratio, "outline"): relations(continuous=True).ratio,
        (ratio, "pixels"): pixels.ratio.map("{:.2f}".format),
    }
    return {
        "table": pixels,
        "caption": "Section 3: IOAC grows as 1/α, and its ratio to compactness is as derived.",
        "layout": pd.DataFrame(columns),
        "note": "Drawn shapes (stand-in). The perimeter follows the outline, or the pixels' sides.",
    }


# Tables 1 and 2


def load_images(
    images: Any, truths: Any = None, foreground: Any = None, truth_foreground: str | None = None
) -> dict[str, Sample]:
    """Load a sample for each row of the tables, from the notebook's parameters of these names.

    A file keeps its size, and is stretched to 8 bits if it has more. A synthetic scene is given the
    form of the paper's images: 64×64 pixels and 32 levels, and white on black if it stands for Shu.
    """
    found = cast.load_images(images, truths, foreground, truth_foreground)
    for part, sample in found.items():
        if sample.name.startswith("synthetic/") and sample.image.max() > 31:
            sample = datasets.in_32_levels(sample)
            if part == "Shu" and sample.foreground == "dark":
                sample = Sample(
                    f"{sample.name}, inverted", 31 - sample.image, "bright", sample.truth
                )
            found[part] = datasets.noted(sample)
    return found


def role(part: str, sample: Sample) -> str:
    """What to call an image: one that takes the place of the paper's does not get its name."""
    return f"for {part}" if part in PRINTED_IN and sample.kind != "original" else part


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


def scaled(window: float, sample: Sample) -> float:
    """A window for the paper's 32 levels, as the same share of an image's range."""
    return window / 32 * (int(sample.image.max()) - int(sample.image.min()) + 1)


def _rows(sample: Sample, window: float | None, **others: Any) -> dict[str, Row]:
    """By name, the runner's row for each measure at one window, and for other methods."""
    methods = [LabelledMethod(name, each, {"window": window}) for name, each in _METHODS.items()]
    methods += [LabelledMethod(name, each, {}) for name, each in others.items()]
    return {row["method"]: row for row in kept_rows([sample], methods)}


def local_minima(
    number: int, samples: dict[str, Sample], windows: Sequence[float] = ()
) -> dict[str, Any]:
    """The paper's Table 1 or 2: the local minima of both measures, for each image and window.

    Table 2 holds the row "Shu" of `samples`, and Table 1 all others. `windows` are in the images'
    own levels. By default they are the printed ones, which are for 32 levels, times 1/32 of each
    image's range. A printed row that has no image keeps its printed numbers alone.
    """
    if number not in (1, 2):
        raise ValueError(f"the paper has Tables 1 and 2, not {number!r}")
    table = thresholds(f"table_{number}", samples, windows, alone=True)
    parts = table.paper_image[table.our_image != ""].unique()
    caption = f"Table {number}: the local minima of both measures, for each window w."
    if not len(parts):
        caption += " No image was given for it, so these are the printed numbers alone."
    if len(parts) > _MOST_IMAGES:
        caption += f" {_MOST_IMAGES} of the {len(parts)} images are shown; the CSV file has all."
    shown = table[~table.paper_image.isin(parts[_MOST_IMAGES:])]
    return {"table": table, "caption": caption, "layout": layout(shown), "note": note(shown)}


def thresholds(
    table: str, samples: dict[str, Sample], windows: Sequence[float], alone: bool = False
) -> pd.DataFrame:
    """The rows of `local_minima`; those that have no image only if they may stand `alone`."""
    cells, rows = printed.table("pal_ghosh", table), []
    measured = [f"{name}{ending}" for name in MEASURES for ending in ("", "_printed")]
    columns = ["paper_image", "our_image", "window", *measured, "comparison", "scaled_from"]
    parts = sorted(samples, key=lambda part: part != "Lincoln")
    if alone:
        parts += [part for part in PRINTED_IN if part not in samples]
    for part in (part for part in parts if PRINTED_IN.get(part, "table_1") == table):
        sample = samples.get(part)
        for w in windows if sample and len(windows) else cells.index.astype(int):
            row: dict[str, Any] = dict.fromkeys(columns, "")
            row |= {"paper_image": part, "window": w, "comparison": "no image"}
            if sample:
                row["window"] = w if len(windows) else scaled(w, sample)
                for name, found in _rows(sample, row["window"]).items():
                    row[name] = minima(found["result"]) + (" †" if fell_back(found) else "")
            for name in MEASURES:
                row[f"{name}_printed"] = cells.get(f"{part} {name}", {}).get(f"{w:g}", "")
            if sample:
                row |= {"our_image": sample.label, "comparison": _comparison(sample, row)}
            rows.append(row | {"scaled_from": "" if row["window"] == w else str(w)})
    return pd.DataFrame(rows, columns=columns)


def _comparison(sample: Sample, row: dict) -> str:
    if not row["ioac_printed"]:
        return "not printed"
    if sample.kind != "original":
        return "none: not the original"
    gaps = (starred(row[name]) - starred(row[f"{name}_printed"]) for name in MEASURES)
    return ", ".join(f"{gap:+g}" if gap else "exact" for gap in gaps)


def layout(table: pd.DataFrame) -> pd.DataFrame:
    """A table of `thresholds`, with a group of rows for each image, and no empty column.

    Only the cells of an original are marked where they differ, as a stand-in's are bound to.
    """
    kinds = table.our_image.str.extract(r".*\(([^,)]+)", expand=False).fillna("none")
    windows = [
        f"{row.window:.4g} ({row.scaled_from})" if row.scaled_from else f"{row.window:g}"
        for row in table.itertuples()
    ]
    columns = {}
    for name, heading in MEASURES.items():
        columns[heading, "printed"] = list(theirs := table[f"{name}_printed"])
        columns[heading, "ours"] = marked(table[name], theirs.where(kinds == "original", ""))
    names = ["image", "our image", "w"]
    index = pd.MultiIndex.from_arrays([table.paper_image, kinds, windows], names=names)
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    return pd.DataFrame(filled, index, dtype=object)


def note(table: pd.DataFrame) -> str:
    """What stands below a table of `thresholds`: how to read it, and where its images came from."""
    text = "A cell lists the local minima, and * is the global one. Levels count from 1."
    if any("†" in cell for name in MEASURES for cell in table[name]):
        text += " †: the curve has no local minimum, so this is our fallback."
    if any(table.scaled_from):
        text += " In brackets is the window for 32 levels, which we scaled to the image's range."
    images = dict(zip(table.paper_image, table.our_image, strict=True))
    return text + "".join(f" {part}: {label or 'no image'}." for part, label in images.items())


def scores(samples: dict[str, Sample], window: float | None = None) -> dict[str, Any]:
    """Each image's threshold by both measures and by Otsu's method; with a truth, also η and F.

    η is the percentage of pixels in the right class, and F the F-measure. The `window` is in the
    images' own levels, and by default 12/32 of each image's range.
    """
    rows = []
    for part, sample in samples.items():
        for name, row in _rows(sample, window, otsu=otsu).items():
            rows.append(
                {
                    "image": role(part, sample),
                    "our_image": sample.label,
                    "foreground": sample.foreground,
                    "method": name,
                    "window": row["result"].parameters.get("window"),
                    "threshold": row["threshold"] + 1,
                    "fallback": fell_back(row),
                    "eta": row.get("eta", np.nan),
                    "f_measure": row.get("f_measure", np.nan),
                }
            )
    table = pd.DataFrame(rows)
    symbols = {"threshold": "t", "eta": "η", "f_measure": "F"}
    by_method = {
        heading: table[table.method == name].set_index("image")[list(symbols)]
        for name, heading in _HEADINGS.items()
    }
    wide = pd.concat(by_method, axis=1).rename(columns=symbols).dropna(axis=1, how="all")
    shown, scored = wide.head(_MOST_ROWS), wide.dropna().drop(columns="t", level=1)
    w = "12/32 of the image's range" if window is None else f"{window:g}"
    caption = f"Each method's threshold t, counted from 1, with w = {w}."
    if not scored.empty:
        caption += " Where an image has a truth, η and F score the result from 0 to 100."
        if len(scored) > 1:
            shown = pd.concat([shown, scored.mean().to_frame(f"mean of {len(scored)}").T])
    if fallbacks := table.fallback.sum():
        caption += f" Our fallback gave {fallbacks} of the thresholds; the CSV file says which."
    if len(wide) > _MOST_ROWS:
        caption += f" {_MOST_ROWS} of the {len(wide)} images are shown; the CSV file has all."
    return {
        "table": table,
        "caption": caption,
        "digits": 1,
        "layout": shown.rename_axis("image"),
        "images": list(samples.values())[:_MOST_ROWS],
    }


def account() -> pd.DataFrame:
    """What became of each printed number, for `Record.account`. Lincoln counts as transcribed.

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


# Where the measures stop working. `limits` imports this module, and so is imported late.


def by_scene() -> dict[str, Any]:
    """Both measures and Otsu's method on three synthetic scenes, with the F-measure of each."""
    rows = []
    for scene, sample in load_images(_SCENES).items():
        found = _rows(sample, None, otsu=otsu)
        for name in "ioac", "compactness", "otsu":
            result, f = found[name]["result"], found[name]["f_measure"]
            value = result.criterion[result.levels == result.threshold].item()
            rows.append((scene, name, result.threshold + 1, f"{value:.4g}", f))
    return {
        "table": pd.DataFrame(rows, columns=["scene", "method", "threshold", "criterion", "F"]),
        "caption": "Each method's threshold, its criterion there, and the F-measure of the result.",
        "note": "Synthetic scenes (stand-in) in 32 levels, with the default window of 12.",
    }


def by_noise() -> dict[str, Any]:
    """On how many of 20 synthetic discs each measure finds a good threshold, as the noise grows."""
    from fuzzyrepro.papers.pal_ghosh import limits

    return {"table": limits.by_noise(), "caption": "Discs found, by noise.", "tex": False}


def by_angle() -> dict[str, Any]:
    """Both measures' mean F-measure on synthetic bars as they turn, and IOAC's lead."""
    from fuzzyrepro.papers.pal_ghosh import limits

    table = limits.by_angle()
    headings = {"lead_without": "lead without them", "lead_clean": "lead without noise"}
    return {
        "table": table,
        "caption": "IOAC's lead over compactness on the typical bar, in points of F-measure.",
        "digits": 1,
        "layout": table[["angle", "lead", "wins", "fallbacks", *headings]].rename(columns=headings),
        "note": "20 synthetic scenes (stand-in) at each angle, in degrees from a row. A lead is "
        "the Hodges–Lehmann estimate of the difference, not its mean.",
    }


__getattr__ = released_names(__name__)
