import csv
import io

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
    html = tables.as_html(tables.grid(AWKWARD, 2), "<script>")
    assert "&lt;b&gt;é" in html and "<b>" not in html and "<script>" not in html


def test_nothing_is_cut_off():
    text = tables.as_text(tables.grid(pd.DataFrame(np.arange(6000).reshape(200, 30)), 2))
    assert text.split()[-1] == "5999" and text.count("|") == 29 * 201


def test_row_labels_are_kept():
    assert "\nmean | 2" in tables.as_text(tables.grid(pd.DataFrame({"x": [1, 3]}).describe(), 0))


def test_a_record_writes_where_it_is_told(tmp_path):
    record = fr.Record(tmp_path)
    record.table("mine", AWKWARD)
    assert {path.name for path in tmp_path.glob("tables/*")} == {"mine.csv", "mine.tex"}
    with pytest.raises(ValueError, match="cannot name a file"):
        record.table("../mine", AWKWARD)


def test_an_index_of_windows_is_kept_and_row_numbers_are_not():
    table = pd.DataFrame({"F": [1, 2]}, index=[61, 83])
    assert tables.as_csv(table).split() == ["index,F", "61,1", "83,2"]
    assert tables.as_csv(table.reset_index(drop=True)[::-1]).split() == ["F", "2", "1"]
