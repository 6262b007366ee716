import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzyrepro as fr
from fuzzyrepro.core.scores import agreement
from fuzzyrepro.images import download

pytestmark = pytest.mark.filterwarnings("error")


def literal_drd(binary, truth):
    height, width = truth.shape
    steps = [step for step in product(range(-2, 3), repeat=2) if step != (0, 0)]
    weights = {step: 1 / math.hypot(*step) for step in steps}
    total = 0
    for y, x in np.argwhere(binary != truth):
        for dy, dx in steps:
            inside = 0 <= y + dy < height and 0 <= x + dx < width
            if inside and truth[y + dy, x + dx] != binary[y, x]:
                total += weights[dy, dx] / sum(weights.values())
    corners = product(range(0, height - 7, 8), range(0, width - 7, 8))
    return total / max(1, sum(0 < truth[y : y + 8, x : x + 8].sum() < 64 for y, x in corners))


def test_one_stray_pixel_worked_by_hand():
    truth = np.zeros((8, 16), bool)
    truth[:, :2] = True
    binary = truth.copy()
    binary[4, 10] = True
    expected = [100 * 127 / 128, 3200 / 33, 10 * math.log10(128), 1, 16 / 17]
    scores = fr.score(binary, truth)
    assert list(scores) == ["eta", "f_measure", "psnr", "drd", "iou"]
    assert list(scores.values()) == pytest.approx(expected)
    assert fr.score(binary * np.uint8(255), truth * np.arange(1, 17)) == scores
    assert agreement(binary, truth) == scores["eta"]


@given(st.integers(1, 26), st.integers(1, 26), st.sampled_from([0.01, 0.5, 0.99]), st.integers(0))
def test_drd_equals_its_literal_twin(height, width, share, seed):
    rng = np.random.default_rng(seed)
    binary, truth = rng.random((height, width)) < 0.5, share > rng.random((width, height)).T
    assert fr.score(binary, truth)["drd"] == pytest.approx(literal_drd(binary, truth))


@pytest.mark.parametrize("mask", [np.zeros((9, 9)), np.ones((1, 1)), np.eye(9)])
def test_equal_masks_score_perfectly(mask):
    assert list(fr.score(mask, mask).values()) == [100, 100, math.inf, 0, 1]


def test_one_empty_mask():
    for pair in [(np.eye(8), np.zeros((8, 8))), (np.zeros((8, 8)), np.eye(8))]:
        scores = fr.score(*pair)
        assert (scores["eta"], scores["f_measure"], scores["iou"]) == (87.5, 0, 0)
        assert 0 < scores["drd"] < math.inf


@pytest.mark.parametrize(
    ("binary", "truth", "cause"),
    [
        ([[1, 0]], [[1], [0]], r"shape \(1, 2\) but the truth has \(2, 1\)"),
        ([[10, 200]], [[0, 1]], "threshold it first"),
        ([[0.2, 1]], [[0, 1]], "binary holds fractions"),
        ([[0, 1]], [[0, np.nan]], "truth holds fractions or NaN"),
        ([[0, 1]], "truth.png", "not a path"),
        ([[0, 1]], None, "booleans or numbers"),
        (np.ma.masked_equal([[0, 1]], 1), [[0, 1]], "masked"),
        ([[]], [[]], "no pixels"),
        (np.ones((2, 2, 2)), np.ones((2, 2, 2)), "2-D"),
    ],
)
def test_what_is_not_a_mask_is_refused(binary, truth, cause):
    with pytest.raises(ValueError, match=cause):
        fr.score(binary, truth)


@pytest.mark.real_images
def test_otsu_on_hdibco2016():
    folder = download.folder() / "hdibco2016"
    table = fr.compare(folder / "images", "otsu", folder / "truth", foreground="dark")
    assert table[["f_measure", "psnr", "drd"]].mean().round(2).tolist() == [86.59, 17.79, 5.58]


@pytest.mark.parametrize("seed", range(5))
def test_pixels_outside_the_mask_count_for_nothing(seed):
    binary, truth, other, valid = np.random.default_rng(seed).random((4, 30, 40)) < 0.6
    scores = fr.score(binary, truth, mask=valid)
    assert scores == fr.score(np.where(valid, binary, other), np.where(valid, truth, other), valid)
    assert scores == fr.score(binary, np.ma.array(truth, mask=~valid))
    assert scores["eta"] == pytest.approx(100 * (binary == truth)[valid].mean())
    box = np.zeros_like(valid)
    box[3:25, 5:] = True
    assert fr.score(binary, truth, box) == fr.score(binary[3:25, 5:], truth[3:25, 5:])
    with pytest.raises(ValueError, match="no pixel is left"):
        fr.score(binary, truth, box & False)
