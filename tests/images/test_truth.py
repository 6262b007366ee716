"""Finding images and truths in folders, reading truths, and writing binaries."""

import io
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from test_read import saved

from fuzzyrepro.core.saving import write_binary
from fuzzyrepro.images.folders import list_images
from fuzzyrepro.images.pairing import TruthFolder
from fuzzyrepro.images.read import read_picture
from fuzzyrepro.images.truth import TruthRule, looks_inverted

DISC = np.hypot(*np.ogrid[-16:16, -20:20]) < 9


def truth(array, foreground="bright", *, kind="PNG", truth_foreground=None):
    marks = read_picture(io.BytesIO(saved(array, kind)))
    return TruthRule(truth_foreground).apply(marks, foreground)[0]


def folder_of(folder, *names):
    for name in names:
        (folder / name).write_bytes(saved(DISC, "PNG"))
    return folder


@pytest.mark.parametrize(
    "stored",
    [DISC, DISC * np.uint8(1), DISC * np.uint8(255), DISC * np.uint16(65535), DISC + np.uint8(1)],
)
def test_black_and_white_looks_like_its_image_unless_stated(stored):
    assert np.array_equal(truth(stored), DISC)
    assert np.array_equal(truth(stored, "dark"), ~DISC)
    assert np.array_equal(truth(stored, "dark", truth_foreground="bright"), DISC)
    assert np.array_equal(truth(stored, truth_foreground="dark"), ~DISC)


@pytest.mark.parametrize("foreground", ["bright", "dark"])
@pytest.mark.parametrize("count", [2, 255, 300])
def test_labels_are_the_object(foreground, count):
    labels = DISC * (np.arange(DISC.size).reshape(DISC.shape) % count + 1)
    assert np.array_equal(truth(labels.astype("u1" if count < 256 else "u2"), foreground), DISC)


def test_labels_on_a_coloured_background_are_not_all_object():
    labels = Image.fromarray((DISC * (1 + np.arange(40) // 20)).astype(np.uint8))
    labels.putpalette([0, 0, 0, 128, 0, 0, 0, 128, 0])
    assert np.array_equal(truth(labels), DISC)
    labels.putpalette([68, 1, 84, 128, 0, 0, 0, 128, 0])
    assert np.array_equal(truth(labels), DISC)
    assert np.array_equal(truth(labels.convert("RGB")), DISC)
    with pytest.raises(ValueError, match=r"no 0 or black for its background.*truth_threshold"):
        truth(labels.convert("L"))


def test_a_jpeg_truth_is_not_taken_for_labels():
    assert np.array_equal(truth(~DISC * np.uint8(255), "dark", kind="JPEG"), DISC)
    assert np.array_equal(truth(DISC * np.uint8(255), kind="JPEG"), DISC)


def test_a_blank_truth():
    assert not truth(np.full((2, 2), 255, np.uint8), "dark").any()
    assert not truth(np.zeros((2, 2), np.uint8)).any()


def test_a_flooded_binary_is_bad_but_not_inverted():
    assert looks_inverted(~DISC, DISC)
    assert not looks_inverted(np.ones_like(DISC), DISC)
    assert not looks_inverted(DISC, DISC)


@pytest.mark.parametrize("name", ["é.1.png", "é.1_gt.png", "É.1_GT.bmp", "e\u0301.1-mask.tif"])
def test_pairing(tmp_path, name):
    folder_of(tmp_path, name, "é.10.png", "é_gt.png")
    assert TruthFolder(tmp_path).find(Path("scans/é.1.jpg")) == tmp_path / name


def test_pairing_never_guesses(tmp_path):
    truths = TruthFolder(folder_of(tmp_path, "a.png", "a.bmp", "b.png"))
    assert truths.find(Path("a.bmp")).name == "a.bmp"
    with pytest.raises(ValueError, match="several truths"):
        truths.find(Path("a.jpg"))
    with pytest.raises(ValueError, match="no truth named b or b_gt"):
        truths.find(tmp_path / "b.png")


def test_gt_wins_over_a_mark_that_results_also_have(tmp_path):
    truths = TruthFolder(folder_of(tmp_path, "a_seg.png", "a_gt.bmp", "b_seg.png", "b_mask.png"))
    assert truths.find(Path("a.png")).name == "a_gt.bmp"
    with pytest.raises(ValueError, match="several truths"):
        truths.find(Path("b.png"))


def test_a_folder_gives_its_images_in_natural_order(tmp_path):
    folder_of(tmp_path, "10.png", "2.PNG", "scan.dat", "._2.PNG")
    (tmp_path / "empty.tif").touch()
    (tmp_path / "sums.txt").write_text("ab" * 32 + "  2.PNG\n")
    (tmp_path / "old.png").mkdir()
    assert [p.name for p in list_images(tmp_path)] == ["2.PNG", "10.png", "empty.tif", "scan.dat"]
    with pytest.raises(ValueError, match="holds no images"):
        list_images(tmp_path / "old.png")


@pytest.mark.parametrize("binary", [DISC, DISC.T, DISC[:1], DISC[:, 20:23]])
def test_a_written_binary_is_0_and_255(tmp_path, binary):
    write_binary(tmp_path / "x.png", binary)
    assert np.array_equal(Image.open(tmp_path / "x.png"), binary * 255)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def fill_the_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "x.png").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(OSError, match=r"No space.*x\.png"):
        write_binary(tmp_path / "x.png", DISC)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
