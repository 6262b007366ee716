"""The images, truths and sides that a paper's notebook is given."""

import numpy as np
import pytest
import tifffile
from PIL import Image

from fuzzyrepro.evidence.cast import load_images

SPOT = np.hypot(*np.ogrid[-12:12, -12:12]) < 4
DARK = np.where(SPOT, 20, 200).astype(np.uint8)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, pixels in {"a.png": DARK, "a_gt.png": ~SPOT, "b.png": DARK}.items():
        Image.fromarray(pixels).save(name)


def test_a_folder_gives_a_row_for_each_file(folder):
    with pytest.warns(UserWarning, match="b: no truth named b"):
        found = load_images(".", ".")
    assert [(part, each.label) for part, each in found.items()] == [
        ("a", "a.png (your own)"),
        ("b", "b.png (your own)"),
    ]
    assert np.array_equal(found["a"].truth, SPOT) and found["b"].truth is None


def test_truths_and_sides_go_by_the_same_keys(folder):
    images = {"Coins": "a.png", "Rice": "b.png", "Trees": "synthetic/disc"}
    found = load_images(images, {"Rice": "a_gt.png"}, {"Coins": "bright"})
    assert [each.foreground for each in found.values()] == ["bright", "dark", "bright"]
    assert found["Coins"].truth is None and np.array_equal(found["Rice"].truth, SPOT)
    assert found["Trees"].truth.shape == (256, 256)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"truths": {"Coin": "a_gt.png"}}, "did you mean Coins"),
        ({"foreground": {"Coins": "black"}}, "not 'black'"),
        ({"truths": {"Coins": "lost.png"}}, "lost.png: No such file"),
    ],
)
def test_a_mistake_is_named(folder, options, cause):
    with pytest.raises(ValueError, match=cause):
        load_images({"Coins": "a.png"}, **options)


def test_a_side_that_was_only_assumed_is_doubted(folder):
    with pytest.warns(UserWarning, match="Shu: its objects were taken to be bright"):
        load_images({"Shu": "a.png"})


def test_a_deep_file_is_stretched_and_its_missing_pixels_stay_missing(tmp_path):
    tifffile.imwrite(tmp_path / "scan.tif", np.array([[1000, 2000, 6000, np.nan]], np.float32))
    sample = load_images({"Coins": str(tmp_path / "scan.tif")}, foreground="dark")["Coins"]
    assert sample.image.tolist() == [[0, 51, 255, None]]
    assert sample.label == "scan.tif, stretched to 8 bits (your own)"


def test_white_truths_of_dark_objects_can_be_stated(folder):
    Image.fromarray(SPOT).save("white.png")
    images, truths = {"Coins": "a.png", "Rice": "synthetic/disc"}, {"Coins": "white.png"}
    assert np.array_equal(load_images(images, truths, None, "bright")["Coins"].truth, SPOT)
    assert load_images(images, {"Coins": "a_gt.png"}, None, "dark")["Rice"].truth.mean() < 0.5


def test_a_wrong_side_that_was_stated_is_doubted_too(folder):
    Image.fromarray(SPOT).save("white.png")
    with pytest.warns(UserWarning, match="Coins: the scores are near 0"):
        load_images({"Coins": "a.png"}, {"Coins": "white.png"}, "bright")
