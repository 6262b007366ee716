"""What a notebook shows and writes through `fr.Record`."""

import json
from dataclasses import replace

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.evidence.checks import Check
from fuzzyrepro.evidence.claims import Finding
from fuzzyrepro.evidence.printed import Differs
from fuzzyrepro.report import record as module
from fuzzyrepro.views import labels

DISC = fr.datasets.sample("synthetic/disc")


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(module.Record, "_display", lambda _, bundle, __: bundles.append(bundle))
    yield bundles
    fr.plot.use_style()


def test_the_csv_is_the_table_and_the_rest_is_its_layout(tmp_path, shown):
    columns = pd.MultiIndex.from_tuples([("IOAC", "paper"), ("IOAC", "ours"), ("note", "")])
    rows = pd.MultiIndex.from_tuples([("A", 6), ("A", 8), ("B", 6)], names=["image", "w"])
    cells = [["11", Differs("10"), ""], ["11", "11", ""], ["9", "9", "x"]]
    layout = pd.DataFrame(cells, rows, columns, dtype=object)
    fr.Record(tmp_path).table("t", pd.DataFrame({"raw": [1]}), layout=layout, note="Originals.")
    assert (tmp_path / "tables/t.csv").read_text().split() == ["raw", "1"]
    assert shown[0]["text/plain"].splitlines() == [
        " |  | IOAC | IOAC | ",
        "image | w | paper | ours | note",
        "A | 6 | 11 | 10 ≠ | ",
        " | 8 | 11 | 11 | ",
        "B | 6 | 9 | 9 | x",
        "Bold: differs from the printed value. Originals.",
    ]
    tex = (tmp_path / "tables/t.tex").read_text()
    assert r"\multicolumn{2}{c}{IOAC}" in tex and r"\cmidrule{3-4}" in tex
    assert tex.count(r"\textbf") == 1 and r"\textbf{10}" in tex and "Originals." in tex


def test_a_raw_table_is_csv_alone(tmp_path):
    fr.Record(tmp_path).table("raw", pd.DataFrame({"x": [1]}), tex=False)
    assert [path.name for path in tmp_path.glob("tables/*")] == ["raw.csv"]


@pytest.mark.parametrize(("column", "page"), [(3.5, 7.15), (3, 6.15), (6, 6)])
def test_the_column_sets_every_width(column, page):
    fr.Record(column_width=column)
    shapes = [(1, 1), (1, 2), (2, 1), (1, 3), (2, 2)]
    widths = [fr.plot.panels(*shape)[0].get_figwidth() for shape in shapes]
    assert widths == pytest.approx([column] * 3 + [page] * 2)
    assert fr.plot.panels(4, 1)[0].get_figheight() < 8.5


@pytest.mark.parametrize("width", [0, 252, "wide", float("nan")])
def test_a_width_that_is_not_in_inches_is_refused(width):
    with pytest.raises(ValueError, match="in inches"):
        fr.Record(column_width=width)


def test_panels_are_lettered_once_in_reading_order():
    figure, axes = fr.plot.panels(2, 2)
    result = fr.otsu(DISC.image)
    fr.plot.surface(result, axes[1, 0], "last")  # it has a colour bar
    fr.plot.histogram(result, axes[0, 0])  # and this a twin
    fr.plot.image(DISC.image, axes[0, 1], "second")
    labels.letter(figure)
    labels.letter(figure)
    assert [ax.get_title() for ax in figure.axes] == ["(a)", "(b) second", "(c) last", "", ""]


def test_a_long_title_is_broken_between_words():
    figure, axes = fr.plot.panels(1, 6)
    fr.plot.image(DISC.image, axes[0], "the threshold is t = 128")
    labels.wrap_titles(figure)
    assert axes[0].get_title() == "the threshold is\nt = 128"


def test_a_saved_figure_says_where_its_images_came_from(tmp_path):
    figure, ax = fr.plot.panels(aspect=0.3)
    ax.set_axis_off()
    images = [DISC, replace(DISC, name="lincoln", kind="original"), DISC]
    fr.Record(tmp_path).figure("f", ax, images=images)
    (note,) = figure.texts
    assert note.get_text().replace("\n", " ") == (
        "Stand-in (not an image from the papers): synthetic/disc/0. The paper's original: lincoln."
    )
    saved = np.array(Image.open(tmp_path / "figures/f.png").convert("L"))
    inked = np.flatnonzero(saved.min(axis=1) < 255)
    assert saved.shape[1] == 1050 and 300 * 3.5 * 0.3 <= inked[0] < inked[-1] < len(saved) - 1
    with pytest.raises(ValueError, match="must be samples"):
        fr.Record().figure("f", ax, images=[DISC.image])


def test_a_slider_redraws_one_image_and_each_value_once(shown, monkeypatch):
    boxes, drawn, box = [], [], ipywidgets.VBox
    monkeypatch.setattr(ipywidgets, "VBox", lambda parts: boxes.append(parts) or box(parts))

    def draw(value):
        drawn.append(value)
        return fr.plot.image(np.eye(value), fr.plot.panels(width=1)[1])

    fr.Record().slider(draw, [2, 3, 4], 3, "size")
    slider, picture = boxes[0]
    slider.label = "4"
    assert picture.value != shown[0]["image/png"]
    slider.label = "3"
    assert picture.value == shown[0]["image/png"] and drawn == [3, 4] and len(shown) == 1
    with pytest.raises(ValueError, match="cannot start at 5"):
        fr.Record().slider(draw, [2, 3], 5, "size")


def test_findings_are_kept_apart_by_kind_and_reach_the_report(tmp_path, shown, monkeypatch):
    monkeypatch.setenv("FUZZYREPRO_REPORT", str(tmp_path))
    fails, holds = Check("square", False, "0.06", ["x"]), Check("<stress>", True, "9", ["y"])
    findings = [
        Finding("A1", "a", "", "Bound", "", "mathematics", "all sets", "1 < 2.", [fails]),
        Finding("A2", "a", "", "Wins", "", "experiment", "cells", "By 3.", [fails], [holds]),
    ]
    record = fr.Record()
    record.verdicts(findings)
    record.evidence(findings[1:])
    assert shown[0]["text/plain"] == "A2 | not replicated | By 3.\nA1 | refuted | 1 < 2."
    assert "1 &lt; 2." in shown[0]["text/html"]
    assert all(text in shown[1]["text/html"] for text in ("cells", "By 3.", "&lt;stress&gt;"))
    assert len(json.loads((tmp_path / "stock.json").read_text())["claims"]) == 2


@pytest.mark.parametrize("name", ["tables/x.tex", "figures/x.svg"])
def test_an_edited_file_is_kept_and_an_untouched_one_replaced(tmp_path, capsys, name):
    def write(value):
        record = fr.Record(tmp_path)
        record.table("x", pd.DataFrame({"F": [value]}))
        record.figure("x", fr.plot.panels()[1].set_title(str(value)).figure)

    write(1)
    (tmp_path / name).write_text("mine")
    write(2)
    write(3)
    (kept,) = tmp_path.glob("*/*edited*")
    assert kept.read_text() == "mine" and capsys.readouterr().err.count(kept.name) == 1
    assert (tmp_path / "tables/x.csv").read_text().split() == ["F", "3"]
