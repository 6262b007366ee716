"""Tables and figures fit a two-column paper. pdflatex is the judge."""

import shutil

import check_print
import numpy as np
import pandas as pd
import pytest

import fuzzyrepro as fr
from fuzzyrepro.evidence.printed import Differs
from fuzzyrepro.report import latex, tables

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
RNG = np.random.default_rng(0)
PROSE = "The window is widened until the minimum moves, which WAS the authors' own way. "
TYPED = "10µm 5° Łódź cafe\u0301 Ångström σ* ≥ 3"


def numbers(rows, groups):
    columns = pd.MultiIndex.from_product(
        [[f"Method {i}" for i in range(groups)], ["paper", "ours"]]
    )
    index = pd.Index([f"Image {i}" for i in range(rows)], name="image")
    return pd.DataFrame(100 * RNG.random((rows, 2 * groups)), index, columns)


TABLES = {
    "narrow": numbers(5, 3),
    "wide": numbers(55, 8),
    "bold": numbers(3, 8).map(lambda x: Differs(f"{x:.2f}")),
    "prose": pd.DataFrame({"claim": [PROSE * 3] * 8, "finding": [PROSE * 2] * 8, "share": 0.5}),
    "headers": pd.DataFrame(
        [[1.5] * 5], columns=[f"mean share of black pixels {i}" for i in range(5)]
    ),
    "awkward": pd.DataFrame({"name": [r"\input{x} 5% & $_#^~", "[1]\n*", "a--b <i>", TYPED]}),
    "empty": pd.DataFrame(columns=["image", "eta"]),
    "too_tall": numbers(80, 1),
    "too_wide": numbers(2, 14),
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    record = fr.Record(folder := tmp_path_factory.mktemp("print"))
    for name, table in TABLES.items():
        record.table(name, table, "two\nlines \\oops", show=False, note=PROSE * 2)
    return folder


@needs_latex
def test_tables_take_one_column_where_they_can_and_the_height_that_was_reckoned(folder):
    measured = check_print.measure_tables(folder)
    in_a_column = {name for name, (width, _, _) in measured.items() if width <= 252}
    assert in_a_column == {"narrow", "headers", "awkward", "empty", "too_tall"}
    for name, (_, height, complaints) in measured.items():
        reckoned = latex.fit(tables.grid(TABLES[name], 2, PROSE * 2), 252, 517).height
        assert not complaints and 0.75 * reckoned < height < reckoned + 5, name


@needs_latex
def test_only_what_cannot_fit_is_a_fault(folder):
    faulty = [fault.partition(".")[0] for fault in check_print.table_faults(folder)]
    assert faulty == ["too_tall", "too_wide"]


@needs_latex
def test_snippets_compile_and_the_check_sees_what_is_too_large(folder):
    for name, width, size in ("good", None, 7), ("tiny", None, 5), ("huge", 9, 7):
        figure, ax = fr.plot.panels(width=width, aspect=0.3)
        ax.set(xticks=[], yticks=[])
        ax.set_title("title", fontsize=size)
        fr.plot.save(figure, folder / "figures" / name)
    assert [fault[:4] for fault in check_print.figure_faults(folder)] == ["huge", "tiny"]
    entry = {
        "files": [
            "figures/good.pdf",
            "tables/wide.tex",
            "tables/narrow.tex",
            "tables/too_tall.tex",
        ],
        "figures": {"good": {"caption": f"50% of η & {TYPED}", "wide": False}},
        "tables": {name: {"caption": "A_b", "wide": name == "wide"} for name in TABLES},
    }
    (fault,) = check_print.document_faults(folder, [entry])
    assert "too_tall" in fault and "too large" in fault


def test_text_is_set_as_typed():
    assert latex.escape(r"\input{x} 5% &") == r"\textbackslash{}input\{x\} 5\% \&"
    assert latex.escape("10µm 5° Łódź cafe\u0301") == r"10$\mu$m 5$^\circ$ Ł\'{o}d\'{z} caf\'{e}"
    assert latex.escape("-3 a-1 a--b 図") == "$-$3 a-1 a-{}-b U+56F3"
