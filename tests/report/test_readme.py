"""The README's table of Lincoln says what the library computes and what the paper prints."""

import re
from pathlib import Path

import pytest

import fuzzyrepro as fr
from fuzzyrepro.evidence import printed

README = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
ROWS = re.findall(r"^\| (\d+) \| (.*?) \| (.*?) \| (.*?) \| (.*?) \|$", README, re.MULTILINE)


def as_cell(minima, is_bold=False):
    cell = minima.replace("*", r"\*")
    return f"**{cell}**" if is_bold else cell


@pytest.mark.real_images
def test_the_lincoln_table_is_true():
    image, paper = fr.datasets.load("lincoln"), printed.table("pal_ghosh", "table_1")
    rows, gaps = [], []
    for window in paper["Lincoln ioac"].dropna().index:
        row = [window]
        for method in "compactness", "ioac":
            best, *others = (
                fr.threshold(image, method, foreground="dark", window=int(window)).optima + 1
            )
            ours = " ".join(f"{t}*" if t == best else f"{t}" for t in sorted([best, *others]))
            theirs = paper.loc[window, f"Lincoln {method}"]
            row += [as_cell(theirs), as_cell(ours, ours != theirs)]
            gaps.append(abs(int(best) - int(re.search(r"(\d+)\*", theirs)[1])))
        rows.append(tuple(row))
    assert rows == ROWS
    assert f"Of the {len(gaps)} thresholds, {gaps.count(0)} are the printed" in README
    assert max(gaps) == 1 and "the rest are one level off" in " ".join(README.split())


def test_the_verdicts_are_those_of_the_stored_notebooks():
    rows = re.findall(
        r"^\| \[.*?\]\((notebooks/.*?)\).*? \| (.*?) \| (.*?) \|", README, re.MULTILINE
    )
    assert len(rows) == 4
    for notebook, verdict, lead in rows:
        stored = (Path(__file__).parents[2] / notebook).read_text("utf-8")
        pattern = (
            rf"\d \| {verdict} \| [^|]*{re.escape(lead)}[^|]*A blind test on new images agrees"
        )
        assert re.search(pattern, stored), notebook
