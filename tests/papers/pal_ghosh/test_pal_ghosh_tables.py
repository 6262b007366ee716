"""Pal and Ghosh's tables on a user's images."""

import shutil

import check_print
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.pal_ghosh import figures, reference, tables

# Counted from 1, IOAC's minima at w = 4 are 2 and 5*, which leaves the five brightest pixels.
PATCH = np.array([[3, 1, 0, 2, 2], [1, 8, 5, 5, 3], [2, 6, 5, 2, 2], [0, 1, 1, 1, 2]], np.uint8)


def own(image, truth=None):
    return Sample("scan.png", image, "bright", truth, "your own")


def test_printed_windows_scale_with_the_range_and_given_ones_do_not():
    samples = {"Shu": own(np.where(PATCH > 4, 255, PATCH).astype(np.uint8))}
    table = tables.local_minima(2, samples)["table"]
    assert table.window.tolist() == [64, 80, 96, 112, 128]
    assert table.ioac_printed.tolist() == ["8 12*", "9 12*", "9 13*", "13*", "14*"]
    assert tables.local_minima(2, samples, [8])["table"].window.tolist() == [8]


@given(st.integers(0, 200), st.integers(9, 55))
def test_the_scaled_window_of_12_is_the_default_of_ioac(low, span):
    image = np.where(PATCH == 8, span, PATCH).astype(np.uint8) + np.uint8(low)
    default = fr.ioac(image).parameters["window"]
    assert tables.scaled(12, own(image)) == default == 12 / 32 * (span + 1)


def test_a_new_row_appears_and_a_printed_row_without_an_image_stands_alone():
    table = tables.local_minima(1, {"Leaf": own(PATCH)}, [4])["table"].set_index("paper_image")
    assert table.loc["Leaf", ["ioac", "ioac_printed"]].tolist() == ["2 5*", ""]
    assert table.loc["Lincoln"].ioac.tolist() == [""] * 6
    assert table.loc["Lincoln"].ioac_printed.tolist() == ["11* 23"] * 5 + ["11*"]
    second = tables.local_minima(2, {"Leaf": own(PATCH)})
    assert "printed numbers alone" in second["caption"]
    assert second["layout"].columns.tolist() == [("Comp", "printed"), ("IOAC", "printed")]


def test_a_fallback_does_not_pass_for_a_local_minimum():
    image = np.eye(4, dtype=np.uint8)
    assert not reference.local_minima(reference.curve(image, reference.ioac, 4))
    found = tables.local_minima(2, {"Shu": own(image)}, [4])
    assert found["table"].ioac.item() == "1* †" and "fallback" in found["note"]
    assert "fallback" in tables.scores({"Shu": own(image)}, 4)["caption"]


def test_scores_by_hand_leave_out_pixels_without_data():
    truth = PATCH >= 3  # seven pixels, of which IOAC finds five
    padded = np.ma.masked_equal(np.pad(PATCH, 1, constant_values=99), 99)
    samples = {"a": own(padded, np.pad(truth, 1, constant_values=True)), "b": own(PATCH)}
    found = tables.scores(samples, 4)["layout"]["IOAC"]
    assert found.loc["a"].tolist() == pytest.approx([5, 100 * 18 / 20, 200 * 5 / (5 + 7)])
    assert found.loc["b"].isna().tolist() == [False, True, True]


def test_a_panel_does_not_give_another_image_the_name_of_the_papers():
    def title(part):
        return figures.input_and_curves(part, own(PATCH)).axes[0].get_title()

    assert [title("Lincoln"), title("Leaf")] == ["for Lincoln", "Leaf"]
    assert title("plate3_wellB07_field2_dapi") == "plate3_w…ld2_dapi"


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_tables_of_one_image_and_of_a_large_folder_fit_a_page(tmp_path):
    for folder in "images", "truths":
        (tmp_path / folder).mkdir()
    for i in range(45):
        Image.fromarray(PATCH + np.uint8(i)).save(tmp_path / f"images/{i}_50%.png")
        Image.fromarray(PATCH > 4).save(tmp_path / f"truths/{i}_50%.png")
    one = tables.load_images({"Lincoln": tmp_path / "images/0_50%.png"}, foreground="bright")
    many = tables.load_images(tmp_path / "images", tmp_path / "truths", "bright")
    record = fr.Record(tmp_path)
    for name, samples in ("one", one), ("many", many):
        record.table(f"{name}_2", **tables.local_minima(2, samples))
        record.table(f"{name}_1", **(first := tables.local_minima(1, samples)))
        record.table(f"{name}_scores", **(scores := tables.scores(samples)))
    # What the notebook of release 0.2 does with a lone Lincoln.
    empty = tables.thresholds("table_2", one, [8])
    record.table("released", empty, layout=tables.layout(empty), note=tables.note(empty))
    assert list(check_print.table_faults(tmp_path)) == []
    assert "4 of the 45" in first["caption"] and first["table"].paper_image.nunique() == 45 + 2
    assert "40 of the 45" in scores["caption"] and scores["layout"].index[-1] == "mean of 45"


@pytest.mark.filterwarnings("ignore:Leaf. the scores are near 0")
def test_a_truth_may_show_dark_objects_in_white(tmp_path):
    Image.fromarray(8 - PATCH).save(image := tmp_path / "image.png")
    Image.fromarray(PATCH > 4).save(truth := tmp_path / "truth.png")
    for side, objects in ("bright", PATCH > 4), ("dark", PATCH <= 4):
        found = tables.load_images({"Leaf": image}, {"Leaf": truth}, "dark", side)
        assert np.array_equal(found["Leaf"].truth, objects)
