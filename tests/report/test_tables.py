import csv
import io
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import fuzzyrepro as fr
from fuzzyrepro.report import tables

NAMES = ["=1+1.png", r"\input{x} 5% & $_#^~", "<b>é</b>", "[1]\n*", "図 ζ ½"]
AWKWARD = pd.DataFrame({"file_name": NAMES, "eta": [-1.5, np.nan, np.inf, 2e-7, 3]})


def test_csv_keeps_text_and_numbers_apart():
    rows = list(csv.reader(io.StringIO(tables.as_csv(AWKWARD))))[1:]
    assert [row[0] for row in rows] == ["'=1+1.png", *NAMES[1:]]
    assert [row[1] for row in rows] == ["-1.5", "", "inf", "2e-07", "3"]


def test_html_keeps_text():
    html = tables.as_html(AWKWARD, "<script>", 2)
    assert "&lt;b&gt;é" in html and "<b>" not in html and "<script>" not in html


def test_nothing_is_cut_off():
    text = tables.as_text(pd.DataFrame(np.arange(6000).reshape(200, 30)), 2)
    assert text.split()[-1] == "5999" and text.count("|") == 29 * 201


def test_row_labels_are_kept():
    assert "\nmean | 2" in tables.as_text(pd.DataFrame({"x": [1, 3]}).describe(), 0)


def test_a_record_writes_where_it_is_told(tmp_path):
    record = fr.Record(tmp_path)
    record.table("mine", AWKWARD)
    assert {path.name for path in tmp_path.glob("tables/*")} == {"mine.csv", "mine.tex"}
    with pytest.raises(ValueError, match="cannot name a file"):
        record.table("../mine", AWKWARD)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_booktabs_alone(tmp_path):
    from fuzzyrepro.papers.pal_ghosh import tables as pal_ghosh
    from fuzzyrepro.papers.swathi import tables as swathi

    made = [AWKWARD, pal_ghosh.relations(), swathi.efficiency("multimodal")]
    made.append(pal_ghosh.thresholds("table_2", {}, [8]))
    body = "\n".join(tables.as_latex(table, "two\nlines \\oops", 2) for table in made)
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{start}\n{body}\\end{{document}}", "utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert r"\textbackslash{}input\{x\} 5\% \&" in body
