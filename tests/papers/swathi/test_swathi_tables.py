"""Tables 1 to 3 hold η on real truths only, for the kit's images and for the user's."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fuzzyrepro as fr
from fuzzyrepro.images import degrade
from fuzzyrepro.papers.swathi import tables

# Four columns of 50 and six of 200. The truth also calls one dark column an object, so any split
# between the two levels has η = 90 and F = 200·6 / (2·6 + 1).
HALVES = np.repeat(np.uint8([[50] * 4 + [200] * 6]), 6, axis=0)
MINE = fr.datasets.Sample("mine.png", HALVES, "bright", np.indices((6, 10))[1] >= 3, "your own")


def table_of(modality, samples):
    return tables.paper_table(modality, tables.scores(samples), kit_sets=False)


@pytest.mark.real_images
def test_the_namesakes_with_truths_equal_a_separate_implementation():
    found = tables.scores(tables.load_images(tables.NAMESAKES)).dropna()
    expected = {
        "Blocks": [96.73, 83.27, 75.73, 93.65, 75.73, 97.61],
        "Shadow": [86.31, 86.31, 86.92, 87.98, 86.92, 92.46],
        "Potatoes": [95.89, 95.24, 95.17, 95.85, 95.99, 96.24],
    }
    assert set(found.paper_image) == set(expected) and set(found.kind) == {"namesake"}
    for part, rows in found[found.method != "improved_glsc"].groupby("paper_image"):
        assert [*rows.eta, rows.best_eta.max()] == pytest.approx(expected[part], abs=0.005)


@pytest.mark.real_images
def test_the_closing_means_share_out_the_cells_and_particles():
    found = tables.scores({"Coins": MINE})
    last = [tables.paper_table(modality, found)[0].iloc[-1] for modality in tables.TABLES]
    counts = [int(row.image.split()[2]) for row in last]
    otsu = fr.compare([*fr.datasets.collection("wbc"), *fr.datasets.collection("emps")], "otsu").eta
    assert sum(counts) == len(otsu)
    assert np.average([row.otsu for row in last], weights=counts) == pytest.approx(otsu.mean())


def test_nothing_is_fitted_and_nothing_counts_as_a_match():
    table, _ = table_of("bimodal", {"Coins": MINE})
    assert table[["median_split", "level", "residual"]].isna().all(axis=None)
    assert table.comparison.str.startswith("none").all()
    numbers = tables.account({"Coins": MINE})
    assert numbers.status.tolist() == ["without an image"] * 95 and set(numbers.ours) == {""}


def test_your_image_stands_below_its_printed_row_and_a_new_one_joins_its_modality():
    samples = {"New": MINE, "Trees": MINE, "Bird": MINE, "Coins": replace(MINE, truth=None)}
    _, layout = table_of("bimodal", samples)
    ours = "mine.png (your own)"
    assert layout.Otsu[:3].to_dict() == {
        ("Potatoes", "printed"): 97.39,
        ("Trees", "printed"): 28.29,
        ("Trees", ours): 90,
    }
    assert list(layout.index[-4:]) == [
        ("Coins", "printed"),
        ("New", ours),
        ("Mean", "printed"),
        ("Mean", "2 images (your own)"),
    ]
    assert ("Bird", ours) in table_of("multimodal", samples)[1].index
    assert set(table_of("unimodal", samples)[0].source) == {"printed"}
    spread = tables.spread(found=tables.scores(samples), kit_sets=False)
    yours = spread[(spread.source == "your images") & (spread.method == "otsu")]
    assert yours.images.tolist() == [0, 2, 1]


def test_the_proposed_method_s_column_holds_the_cropped_reading():
    disc = replace(fr.datasets.sample("synthetic/bimodal"), kind="your own")
    row = table_of("bimodal", {"Coins": disc})[1].loc["Coins", disc.label]
    for column, crop in ("Proposed Method", True), ("Default", False):
        right = fr.fuzzy_glsc(disc.image, crop=crop).binary == disc.truth
        assert row[column] == pytest.approx(100 * right.mean())


def test_pixels_with_no_data_count_for_nothing():
    """They would add a third peak, and the 4 columns would be errors."""
    image = np.ma.masked_equal(np.pad(HALVES, ((0, 0), (0, 4))), 0)
    truth = np.pad(MINE.truth, ((0, 0), (0, 4)), constant_values=True)
    found = tables.scores({"New": replace(MINE, image=image, truth=truth)})
    assert set(found.modality) == {"bimodal"} and set(found.eta) == set(found.best_eta) == {90}
    assert found.f_measure.tolist() == pytest.approx([1200 / 13] * 6)


@settings(max_examples=15)
@given(seed=st.integers(0, 999), side=st.sampled_from(["bright", "dark"]))
def test_the_best_eta_is_that_of_trying_every_threshold(seed, side):
    rng = np.random.default_rng(seed)
    image, truth = rng.integers(0, 20, (6, 7), np.uint8), rng.random((6, 7)) < rng.random()
    best = max(np.mean(((image > t) == (side == "bright")) == truth) for t in range(-1, 20))
    found = tables.scores({"New": replace(MINE, image=image, truth=truth, foreground=side)})
    assert found.best_eta[0] == pytest.approx(100 * best)


def test_cropping_does_not_find_a_small_sharp_disc():
    y, x = np.indices((256, 256)) - 128
    truth = x**2 + y**2 <= 45**2
    image = degrade.gaussian_noise(np.where(truth, 170, 60).astype(np.uint8), 6)
    assert fr.score(fr.fuzzy_glsc(image, crop=True), truth)["eta"] < 20
    assert fr.score(fr.otsu(image), truth)["eta"] == 100
