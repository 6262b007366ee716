"""What the viewer is sent: the panels of each tab, and no more of them than is visible."""

import re

import numpy as np
import pytest
from driving import (
    SCENE,
    SMALL,
    SMALL_TRUTH,
    answer,
    error,
    explore,
    frame,
    panels,
    pictures,
    reading,
)
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.core.adapter import LabelledMethod
from fuzzyrepro.explorer import saving, state
from fuzzyrepro.images import degrade
from fuzzyrepro.registry import Method

ORANGE, SKY, MAGENTA, GREEN = (230, 159, 0), (86, 180, 233), (255, 47, 208), (0, 158, 115)


def where(picture, colour):
    return (picture == colour).all(axis=2)


@pytest.fixture
def calls(monkeypatch):
    """The names of the methods that the explorer runs."""
    names = []

    run = LabelledMethod.run

    def counted(method, image, foreground):
        names.append(method.label.partition("(")[0])
        return run(method, image, foreground)

    monkeypatch.setattr(LabelledMethod, "run", counted)
    return names


def test_the_picture_is_the_binary_and_its_errors():
    app = explore(SMALL, SMALL > 120)
    app._histogram.number.value = 100
    assert np.array_equal(where(pictures(app)["otsu"], ORANGE), (SMALL > 100) & (SMALL <= 120))
    app._histogram.number.value = 140
    assert np.array_equal(where(pictures(app)["otsu"], SKY), (SMALL > 120) & (SMALL <= 140))
    app._tabs.errors.value = False
    assert np.array_equal(pictures(app)["otsu"][..., 0], 255 * (SMALL > 140))
    app._images.foreground.value = "dark"
    assert np.array_equal(pictures(app)["otsu"][..., 0] == 255, app.result.binary)
    assert panels(app)["otsu"]["keys"] == [("dark objects", "#FFFFFF")]
    app._tabs.paint.value = "fill"
    assert np.array_equal(where(pictures(app)["otsu"], MAGENTA), app.result.binary)


@pytest.mark.parametrize("shape", [(1500, 2100), (2, 70_000)])
def test_only_what_is_visible_is_sent_and_down_to_real_pixels(shape):
    image = np.resize(SCENE.image, shape)
    app = explore(image, method="zhao_global")
    binary = fr.zhao_global(image).binary
    assert pictures(app, step=100)["zhao_global"].shape[:2] == tuple(-(-n // 100) for n in shape)
    close = pictures(app, crop=(0, 2, 1000, 1300))["zhao_global"]
    assert np.array_equal(close[..., 0] > 0, binary[:2, 1000:1300])


def test_a_new_threshold_sends_its_mask_alone_and_repeats_no_search(calls):
    app = explore(method="zhao")
    first, _ = frame(app)
    sent, calls[:] = [], []
    app._tabs.viewer.send = lambda content, buffers: sent.append(content)
    app._histogram.slider.value += 1
    (second,) = sent
    assert second["panels"][0] == first["panels"][0]
    assert second["sent"] == [second["panels"][1]["layers"][0]["id"]]
    assert calls == []


def test_the_scores_of_a_large_image_wait_until_a_drag_rests():
    image, truth = np.tile(SCENE.image, (4, 5)), np.tile(SCENE.truth, (4, 5))
    app = explore(image, truth)
    before = app._histogram.scores.value
    app._histogram.slider.value += 30
    assert app._histogram.scores.value == before
    answer(app, kind="refresh")
    f_measure = fr.score(image > app.result.threshold, truth)["f_measure"]
    assert f"<b>{f_measure:.1f}</b>" in app._histogram.scores.value != before


def test_a_question_about_an_earlier_larger_image_gets_no_picture():
    app = explore()
    assert frame(app, crop=(100, 200, 100, 200))[1] == {}
    assert reading(app, 100, 100) == ""


def test_two_methods_and_the_pixels_on_which_they_differ():
    app = explore(method="sauvola")
    app._tabs.tab.value, app._tabs.rival.value = state.COMPARE, "kapur"
    mine, theirs = fr.threshold(SMALL, "sauvola").binary, fr.kapur(SMALL).binary
    shown = pictures(app)
    assert np.array_equal(shown["kapur"][..., 0] > 0, theirs)
    assert np.array_equal(where(shown["Difference"], MAGENTA), mine & ~theirs)
    assert np.array_equal(where(shown["Difference"], GREEN), theirs & ~mine)
    assert panels(app)["Difference"]["aside"].startswith(f"{(mine != theirs).sum():,} pixels")


def test_the_sheet_runs_only_the_methods_in_sight_and_each_once(calls):
    app = explore()
    calls.clear()
    app._tabs.tab.value = state.TRY_ALL
    frame(app, shown=[2, 3])
    app._histogram.slider.value += 1
    frame(app, shown=[2, 3], crop=(0, 9, 0, 9))
    assert calls == list(fr.METHODS)[2:4]


def test_the_sheet_labels_every_method_and_survives_one_that_fails(monkeypatch):
    def broken(image, *, foreground, mask):
        raise RuntimeError("<no>")

    monkeypatch.setitem(fr.METHODS, "huang", Method(broken, "a test"))
    app = explore(truth=SMALL_TRUTH)
    app._tabs.tab.value = state.TRY_ALL
    frame(app, shown=[0])
    app._damage.controls["noise"].field.value = 20
    tiles, noisy = panels(app), degrade.gaussian_noise(SMALL, 20)
    assert [tile["failure"] for tile in tiles.values() if tile["failure"]] == ["RuntimeError: <no>"]
    for method in "ioac", "kapur", "ght":
        found = fr.threshold(noisy, method)
        f_measure = fr.score(found.binary, SMALL_TRUTH)["f_measure"]
        assert tiles[method]["aside"] == f"t = {found.threshold}, F = {f_measure:.1f}"
    answer(app, kind="pick", panel=list(fr.METHODS).index("huang"))
    assert (error(app), app.result.method) == ("RuntimeError: <no>", "otsu")
    answer(app, kind="pick", panel=list(fr.METHODS).index("pun"))
    assert app.result.method == "pun"


def test_the_sheet_is_saved_with_its_errors(monkeypatch):
    monkeypatch.setattr(saving, "METHODS", ["otsu", "zhao", "kapur"])  # one row draws quickly
    (path,) = fr.explore(SMALL, SMALL_TRUTH).save_sheet("all")
    assert where(np.asarray(Image.open(path).convert("RGB")), ORANGE).any()


def test_methods_share_only_a_parameter_that_means_the_same():
    app = explore(method="dutta")
    for name, value in {"size": 5, "measure": "yager"}.items():
        app._methods.parameters.controls[name].field.value = value
    app._tabs.tab.value, app._tabs.rival.value = state.COMPARE, "sauvola"
    size = app._tabs.rival_parameters.controls["size"]
    assert size.field.value == 15 and size.widget in app._tabs.rival_parameters.widget.children
    app._histogram.number.value, size.field.value = 90, 31
    assert (app.result.parameters["size"], app.result.threshold) == (5, 90)
    theirs = fr.threshold(SMALL, "sauvola", size=31).binary
    assert np.array_equal(pictures(app)["sauvola"][..., 0] > 0, theirs)
    app._tabs.tab.value = state.TRY_ALL
    level = fr.huang(SMALL, measure="yager").threshold
    assert panels(app)["huang"]["aside"] == f"measure = yager, t = {level}"


def test_pixels_that_do_not_count_are_no_errors():
    app = explore(SMALL, np.ma.array(~SMALL_TRUTH, mask=np.indices(SMALL.shape)[0] < 32))
    for colour in ORANGE, SKY:
        wrong = where(pictures(app)["otsu"], colour)
        assert wrong[32:].any() and not wrong[:32].any()


def test_the_logarithmic_histogram_shows_a_rare_level():
    app = explore(np.repeat(np.uint8([0, 1]), [9999, 9]).reshape(8, -1))

    def heights():
        bars = re.search(r'class="bars" d="([^"]*)', app._histogram.chart.value)[1]
        return sorted({100 - float(y) for y in re.findall(r" ([\d.]+)", bars)})

    assert heights() == pytest.approx([0, 0.09, 100], abs=0.01)
    app._histogram.logarithmic.value = True
    assert heights() == [0, 25, 100]  # log 10 / log 10000
