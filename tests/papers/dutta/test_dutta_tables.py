"""What the notebook measures, on images whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest

import fuzzyrepro as fr
from fuzzyrepro.images import degrade
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.papers.dutta import reference, tables

TRUTH = np.tile(np.arange(48) >= 24, (48, 1))
HALVES = Sample(
    "halves",
    degrade.gaussian_noise(np.where(TRUTH, 200, 50).astype(np.uint8), 3),
    "bright",
    TRUTH,
    "your own",
)


def test_the_mirror_repeats_the_edge_pixel():
    """The first window is 10, 10, 100. A mirror that left the edge out would give 100, 10, 100."""
    near, far = np.exp(-0.25), np.exp(-1)  # the mean is 40, and σ² is 1800
    expected = round((2 * near * 10 + far * 100) / (2 * near + far))
    image = np.uint8([[10, 100, 100]] * 3)
    assert reference.fuzzy_filter(image)[0, 0] == fr.dutta(image).image[0, 0] == expected == 27


def test_stability_has_a_row_for_each_image_even_if_they_share_a_name():
    """Half of the 10% impulses land on the wrong side, and only the filter takes them back."""
    table = tables.stability({"one": HALVES, "two": HALVES})
    assert table.index.unique("image").tolist() == ["one", "two"]
    row = table.loc["one", "10% impulses"]
    assert row.otsu == pytest.approx(5, abs=1.5) and row.dutta < 1


def test_pixels_without_data_stay_out_under_noise():
    void = np.zeros(TRUTH.shape, bool)
    void[:24] = True
    # The truth is wrong wherever there is no data, so any such pixel that counted would lower η.
    sample = replace(HALVES, image=np.ma.array(HALVES.image, mask=void), truth=TRUTH ^ void)
    table = tables.under_noise([sample], "gaussian", [5], [0, 1]).query("criterion == 'otsu'")
    assert table.eta.tolist() == [100, 100]
    assert tables.stability({"": sample}).otsu.iloc[0] == pytest.approx(5, abs=1.5)


def test_wins_count_the_given_images_and_a_tie_is_no_win():
    table = tables.wins([HALVES, HALVES])
    assert table.columns.tolist() == ["all", "otsu", "kittler", "huang", "dutta"]
    assert table["all"]["none"] == 0 and table["all"]["10% impulses"] == 2
    assert table.attrs["note"] == "Images (2): halves (your own)."


def test_a_window_of_one_pixel_is_no_filter():
    for table in tables.wins([HALVES], size=1), tables.stability({"": HALVES}, size=1):
        assert table.dutta.equals(table.huang)


def test_an_image_without_a_truth_is_named():
    with pytest.raises(ValueError, match="no ground truth for halves"):
        tables.wins([replace(HALVES, truth=None)])
