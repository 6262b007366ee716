"""Named images, uploads, channels, stacks and truths in the explorer."""

import html
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from driving import (
    SMALL,
    SMALL_TRUTH,
    draw_region,
    error,
    explore,
    names_of,
    panels,
    pictures,
    png,
    reading,
    repeated,
    text,
    upload,
    z_stack,
)

import fuzzyrepro as fr
from fuzzyrepro.explorer import state
from fuzzyrepro.images import degrade


def label(app):
    return app._tabs.viewer.panels[0].title


@pytest.mark.parametrize("name", ["lincoln", "jet", "tank", "nih3t3/0"])
def test_a_substitute_is_labelled_and_repeated(name, monkeypatch, tmp_path):
    monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path))
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    app = explore()
    app._images.image.value = name
    assert f"(stand-in, substitute for {name})" in label(app)
    assert np.array_equal(repeated(app), app.result.binary)
    app._images.image.index = 0
    assert np.array_equal(app.result.image, SMALL)


@pytest.mark.real_images
def test_an_original_is_labelled():
    app = fr.explore("lincoln")
    assert label(app) == "lincoln (original)"
    assert app.result.parameters["foreground"] == "dark"
    app._methods.presets["Pal"].click()
    assert panels(app)["ioac"]["aside"] == "t = 9 (the paper's 10)"
    assert "number the levels from 1" in text(app._message)


@pytest.mark.parametrize("name", ["a.png", '<img src=x> "é" \'\\\n$^$.png', "../../a.png", ".."])
def test_an_upload_stays_text_and_is_repeated(name, tmp_path):
    app = explore("skimage/page")
    upload(app._images.upload, name, png(SMALL))
    assert label(app) == name
    assert [path.parent.name for path in tmp_path.rglob("*") if path.is_file()] == [
        "fuzzyrepro-uploads"
    ]
    app._damage.controls["noise"].field.value = 12
    app._histogram.number.value = 99.5
    app._tabs.tab.value = state.TAKE_AWAY
    assert html.unescape(app._tabs.code.value.split("<pre>")[1]) == app.code + "</pre>"
    assert str(tmp_path) not in app.code
    assert np.array_equal(repeated(app), degrade.gaussian_noise(SMALL, 12) > 99.5)


def test_an_upload_of_the_same_name_leaves_the_earlier_program_true():
    app = explore()
    upload(app._images.upload, "a.png", png(SMALL))
    first, names = app.code, {}
    for _ in range(2):
        upload(app._images.upload, "a.png", png(SMALL.T))
    exec(first, names)
    assert np.array_equal(names["grey"], SMALL)
    assert sorted(path.name for path in Path("fuzzyrepro-uploads").iterdir()) == [
        "a-2.png",
        "a.png",
    ]


def test_an_upload_works_where_no_copy_can_be_kept():
    Path("fuzzyrepro-uploads").write_text("in the way")
    app = explore("skimage/page")
    upload(app._images.upload, "a.png", png(SMALL))
    assert np.array_equal(app.result.image, SMALL)
    assert 'fr.read_image("a.png")' in app.code


def test_an_upload_starts_afresh_and_every_upload_stays_in_the_list():
    app = explore("skimage/coins")
    app._damage.controls["noise"].field.value = 30
    draw_region(app, 0, 9, 0, 9)
    ink = fr.datasets.sample("synthetic/strokes")
    upload(app._images.upload, "a.png", png(ink.image))
    assert np.array_equal(app.result.binary, fr.otsu(ink.image, foreground="dark").binary)
    assert text(app._images._side) == "auto chose dark objects"
    upload(app._images.upload_truth, "truth.png", png(~ink.truth))
    first = app.code
    upload(app._images.upload, "a.png", png(255 - ink.image))
    assert text(app._images._side) == "auto chose bright objects"
    assert [name for name, _ in app._images.image.options[:2]] == ["a.png", "a.png (2)"]
    app._images.image.index = 0
    assert app.code == first
    assert names_of(app)["scores"] == fr.score(app.result.binary, ink.truth)


def test_the_program_holds_no_absolute_path(tmp_path):
    Path("scan.png").write_bytes(png(SMALL))
    Path("truth.png").write_bytes(png(SMALL_TRUTH))
    app = explore(tmp_path / "scan.png", "truth.png")
    assert 'fr.read_image("scan.png")' in app.code and 'fr.read_truth("truth.png"' in app.code


def test_a_channel_shows_what_the_luma_hides():
    green = np.random.default_rng(0).integers(0, 256, SMALL.shape, np.uint8)
    app = explore()
    upload(app._images.upload, "cells.png", png(np.dstack([0 * SMALL, green, SMALL])))
    assert not np.array_equal(app.result.image, SMALL)
    app._images.channel.label = "blue"
    assert np.array_equal(app.result.image, SMALL)
    assert label(app) == "cells.png, channel blue"
    assert np.array_equal(names_of(app)["grey"], SMALL)


@pytest.fixture
def hyperstack():
    """Time, slice, channel, y, x; every page is a little brighter than the last."""
    stack = SMALL + 3 * np.arange(12, dtype=np.uint16).reshape(2, 3, 2, 1, 1)
    tifffile.imwrite("stack.tif", stack, imagej=True, metadata={"axes": "TZCYX"})
    return stack


def test_a_stack_shows_its_axes_and_keeps_a_threshold_set_by_hand(hyperstack):
    app = explore("stack.tif")
    assert list(app._images.axes) == ["time", "slice"]
    app._images.channel.index = 1
    app._histogram.number.value = 120
    app._images.axes["slice"].slider.value = 2
    app._images.axes["time"].field.value = 1
    assert label(app) == "stack.tif, time 1, slice 2, channel 1"
    assert np.array_equal(app.result.binary, hyperstack[1, 2, 1] > 120)
    assert np.array_equal(repeated(app), app.result.binary)
    app._images.axes["time"].field.value = 2
    assert "time must be a whole number from 0 to 1" in error(app)
    app._histogram.optimum.index = 0
    app._images.axes["slice"].slider.value = 0
    assert app.result.threshold == fr.otsu(hyperstack[1, 0, 1]).threshold


def test_a_whole_stack_is_saved_with_its_axes(hyperstack):
    app = explore("stack.tif")
    app._images.channel.index = 1
    pages = hyperstack[:, :, 1]
    picture, table = app.save_stack("own")
    own = [fr.otsu(page).threshold for page in pages.reshape(6, 64, 64)]
    assert pd.read_csv(table).set_index(["time", "slice"]).threshold.tolist() == own
    with tifffile.TiffFile(picture) as file:
        assert file.series[0].axes == "TZYX"
        assert np.array_equal(file.asarray(), 255 * (pages > np.reshape(own, (2, 3, 1, 1))))
    app._histogram.number.value = 120
    assert np.array_equal(tifffile.imread(app.save_stack("fixed")[0]) > 0, pages > 120)


def test_a_page_that_fails_is_left_empty_and_noted():
    app = explore(np.stack([SMALL, np.nan * SMALL, np.nan * SMALL]))
    with pytest.warns(UserWarning, match="slice 1 was left empty: .*names 1 more"):
        picture, table = app.save_stack("most")
    assert np.array_equal(tifffile.imread(picture) > 0, [app.result.binary, *[SMALL < 0] * 2])
    assert pd.read_csv(table).notes.notna().tolist() == [False, True, True]


def test_each_channel_of_a_stack_has_one_side():
    stack, disc = z_stack()
    both = np.stack([stack, 255 - stack], axis=1)
    tifffile.imwrite("z.tif", both, imagej=True, metadata={"axes": "ZCYX"})
    app = explore("z.tif")
    app._images.foreground.value = "auto"
    for channel, side in enumerate(["bright", "dark"]):
        app._images.channel.index = channel
        assert text(app._images._side) == f"auto chose {side} objects"
        assert np.array_equal(tifffile.imread(app.save_stack(side)[0])[3] > 0, disc)


def test_a_side_that_is_a_guess_is_called_so():
    app = explore(np.random.default_rng(0).normal(size=(64, 64)))
    app._images.foreground.value = "auto"
    assert text(app._images._side).startswith("unsure") and "unsure" in text(app._message)


def test_a_stack_of_arrays_and_its_truths():
    images, truths = np.stack([SMALL, SMALL.T]), np.stack([SMALL_TRUTH, SMALL_TRUTH.T])
    app = explore(images, truths)
    app._images.axes["slice"].slider.value = 1
    scores = fr.score(fr.otsu(SMALL.T).binary, SMALL_TRUTH.T)
    assert names_of(app, images=images, truths=truths)["scores"] == scores
    app = explore(images, SMALL_TRUTH)
    app._images.axes["slice"].slider.value = 1
    assert "belongs to another page" in text(app._message) and "scores" not in app.code


@pytest.mark.parametrize("image", [SMALL[None], SMALL[..., None], [*np.ma.masked_less(SMALL, 70)]])
def test_other_forms_of_one_image(image):
    app, found = explore(image), fr.otsu(image)
    assert app._images.axes == {}
    assert np.array_equal(app.result.binary, found.binary.reshape(SMALL.shape))


def test_a_truths_polarity_and_void_label_can_be_stated():
    marks = SMALL_TRUTH.astype(np.uint8)
    marks[:20] = 255
    app = explore()
    upload(app._images.upload_truth, "truth.png", png(marks))
    app._truth.fields["void"].value = "255"
    scores = fr.score(app.result.binary[20:], SMALL_TRUTH[20:])
    assert app._outcome.scores == names_of(app, image=SMALL)["scores"] == scores
    app._truth.fields["foreground"].value = "dark"
    assert "nearly every pixel is wrong" in text(app._message)
    app._truth.fields["void"].value = "none"
    assert error(app) == "the truth's void must be a number, not 'none'"
    app._truth.remove.click()
    assert "scores" not in app.code


@pytest.mark.parametrize(
    "name", ["palette.tif", "red.png", "layer.png", "smooth.png", "soft.tif", "red.jpg"]
)
def test_awkward_truths(name, formats):
    app = explore()
    upload(app._images.upload, "disc.png", (formats / "small/disc.png").read_bytes())
    upload(app._images.upload_truth, name, (formats / f"small/truth_{name}").read_bytes())
    blurred = name in ("smooth.png", "soft.tif", "red.jpg")
    assert app._outcome.scores["f_measure"] >= (95 if blurred else 100)
    assert bool(app._outcome.truth_notes) or not blurred
    assert names_of(app)["scores"] == app._outcome.scores


@pytest.mark.parametrize(("name", "level"), [("imagej_blue.tif", 127), ("nodata.tif", 20)])
def test_measurements_are_read_as_stored(name, level, formats):
    app = explore()
    upload(app._images.upload, name, (formats / "small" / name).read_bytes())
    assert app.result.threshold == names_of(app)["result"].threshold == level


@pytest.mark.parametrize("side", ["bright", "dark"])
def test_a_saved_binary_is_a_perfect_truth(side):
    app = explore()
    app._images.foreground.value = side
    upload(app._images.upload_truth, "mask.png", app.save("mask")[0].read_bytes())
    assert app._outcome.scores["f_measure"] == 100


def test_no_data_counts_for_nothing_in_the_scores():
    image = np.ma.masked_where(np.arange(64 * 64).reshape(64, 64) < 20 * 64, SMALL)
    app = explore(image, SMALL_TRUTH)
    scores = fr.score(fr.otsu(SMALL[20:]).binary, SMALL_TRUTH[20:])
    assert app._outcome.scores == names_of(app, image=image, truth=SMALL_TRUTH)["scores"] == scores
    assert reading(app, 0, 0) == "x 0, y 0 · no data · left out"


def test_display_contrast_adjusts_itself_and_never_changes_the_data():
    dim = SMALL // 8
    app = explore(dim)
    code, shown = app.code, pictures(app)["your array"]
    assert (shown.min(), shown.max()) == (0, 255)
    app._contrast.black.value, app._contrast.white.value = 0, 255
    assert np.array_equal(pictures(app)["your array"][..., 0], dim)
    app._contrast.slider.value = 0, 51
    assert np.array_equal(pictures(app)["your array"][..., 0], 5 * dim)
    assert np.array_equal(app.result.image, dim) and app.code == code
    app._contrast.black.value = 60
    assert "black must lie below white" in error(app)
    app._contrast.reset.click()
    assert np.array_equal(pictures(app)["your array"], shown)
