"""The explorer's methods, thresholds, damage and program."""

import ast
import errno
from pathlib import Path
from typing import Literal
from xml.etree import ElementTree

import numpy as np
import pytest
from driving import (
    SMALL,
    SMALL_TRUTH,
    answer,
    draw_region,
    error,
    explore,
    frame,
    names_of,
    panels,
    png,
    reading,
    repeated,
    text,
    upload,
)
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from ipywidgets.widgets.widget import _instances as open_widgets

import fuzzyrepro as fr
from fuzzyrepro.explorer import state
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images import degrade


@pytest.mark.parametrize("method", fr.METHODS)
def test_each_method_gives_the_librarys_result_and_a_control_per_parameter(method):
    app = explore(method=method)
    assert error(app) is None
    found = fr.threshold(SMALL, method)
    assert np.array_equal(app.result.binary, found.binary)
    limit = np.broadcast_to(found.threshold, SMALL.shape)[20, 30].item()
    assert f"x 30, y 20 · value {SMALL[20, 30]} · " in reading(app, 30, 20)
    grade = "" if found.membership is None else f" · membership {found.membership[20, 30]:.2f}"
    side = "object" if found.binary[20, 30] else "background"
    assert reading(app, 30, 20).endswith(f"threshold {limit:.8g}{grade} · {side}")
    app._tabs.tab.value = state.INSIDE
    draw_region(app, 3, 60, 2, 50)
    assert error(app) is None and len(frame(app)[1]) >= 2
    assert fr.METHODS[method].source in text(app._methods._about)
    assert list(app._methods.parameters.controls) == list(fr.METHODS[method].parameters)
    for name, control in app._methods.parameters.controls.items():
        if control.slider is not None:
            control.slider.value = control.slider.max // 3
            wanted = control.stops[control.slider.value]
        else:
            wanted = (control.parameter.choices or [not control.field.value])[-1]
            control.field.value = wanted
        assert error(app) is None
        assert app.result.parameters[name] == wanted
    assert np.array_equal(repeated(app, SMALL), app.result.binary)


@pytest.mark.parametrize(
    ("paper", "method", "printed", "views"),
    [
        ("Pal", "ioac", {"window": 12}, ["Membership function", "Fuzzy plane"]),
        ("Dutta", "dutta", {"size": 3}, ["Before filtering", "After filtering"]),
        ("Zhao", "zhao", {"block": 25, "sigma": 10}, ["Quadtree", "surface"]),
        ("Swathi", "fuzzy_glsc", {"size": 3, "crop": True}, ["GLSC histogram", "Fuzzy region"]),
    ],
)
def test_a_preset_restores_its_paper(paper, method, printed, views):
    app = explore(np.arange(32 * 32).reshape(32, 32) % 32, method=method)
    for name in printed.keys() - {"crop"}:
        app._methods.parameters.controls[name].field.value = 5
    app._methods.method.value = "otsu"
    app._methods.presets[paper].click()
    assert app.result.method == method
    assert printed.items() <= app.result.parameters.items()
    app._tabs.tab.value = state.INSIDE
    titles = " ".join([*panels(app), text(app._tabs.text)])
    assert all(view in titles for view in views)


def test_every_optimum_is_marked_and_can_be_chosen():
    app, found = explore(truth=SMALL_TRUTH, method="kittler"), fr.kittler(SMALL)
    chart = ElementTree.fromstring(app._histogram.chart.value)
    assert len(found.optima) > 1
    assert {int(dot.text) for dot in chart.iter("title")} == set(found.optima)
    app._histogram.optimum.index = 1
    assert app.result.threshold == found.optima[1]
    scores = fr.score(found.optima[1] < SMALL, SMALL_TRUTH)
    assert f"F{scores['f_measure']:.1f}η{scores['eta']:.1f}" in text(app._histogram.scores)
    app._histogram.slider.value = 20
    assert (app.result.threshold, app._histogram.optimum.label) == (SMALL.min() + 20, "by hand")
    assert "by hand" in app.result.notes[0]
    app._histogram.optimum.index = 0
    assert (app.result.threshold, app.result.notes) == (found.threshold, ())


def test_the_slider_lifts_a_whole_surface():
    app, found = explore(method="zhao"), fr.zhao(SMALL)
    app._histogram.slider.value += 7
    assert np.array_equal(app.result.threshold, found.threshold + 7.0)
    assert np.array_equal(app.result.binary, found.threshold + 7.0 < SMALL)


def test_damage_is_seeded_and_can_be_undone():
    app = explore()
    for name, amount in {"noise": 9, "seed": 4, "gradient": 30, "contrast": 0.5}.items():
        app._damage.controls[name].field.value = amount
    dimmed = degrade.light_gradient(degrade.lower_contrast(SMALL, 0.5), 30)
    assert np.array_equal(app.result.image, degrade.gaussian_noise(dimmed, 9, 4))
    app._damage.reset.click()
    assert np.array_equal(app.result.image, SMALL)


def holed(image, value):
    image = image.copy()
    image[:3, :5] = value
    return image


AWKWARD = {
    "bytes": SMALL,
    "16 bits with a hot pixel": np.append(SMALL.ravel()[1:] * 13.0 + 33000, 65535)
    .astype(">u2")
    .reshape(SMALL.shape),
    "tiny floats": SMALL * 1e-6,
    "NaN": holed(SMALL / np.float32(255), np.nan),
    "infinity": holed(holed(SMALL / 3, np.inf)[::-1], -np.inf),
    "masked": np.ma.masked_equal(holed(SMALL, 0), 0),
    "bool": SMALL_TRUTH,
    "int8": (SMALL - 128.0).astype(np.int8),
    "huge": SMALL_TRUTH * 2**50,
    "one level": np.full((9, 9), 7),
    "one row": SMALL[8:9],
    "one pixel": SMALL[:1, :1],
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_arrays_fail_only_where_the_method_does(kind):
    image = AWKWARD[kind]
    app = explore(image)
    app._tabs.tab.value = state.INSIDE
    for method in fr.METHODS:
        app._methods.method.value = method
        if error(app):
            with pytest.raises(ValueError) as refusal:
                fr.threshold(image, method)
            assert error(app) == str(refusal.value)
        assert "nan" not in app._histogram.chart.value
        assert frame(app, step=2)[1] and reading(app, 0, 0).startswith("x 0, y 0")


def test_a_hot_pixel_does_not_squeeze_the_slider():
    app = explore(AWKWARD["16 bits with a hot pixel"])
    app._histogram.slider.value = app._histogram.slider.max
    assert 33000 + 13 * int(SMALL.max()) <= app.result.threshold < 37000


ACTIONS = st.one_of(
    st.tuples(st.just("method"), st.sampled_from(list(fr.METHODS))),
    st.tuples(st.just("foreground"), st.sampled_from(["bright", "dark"])),
    st.tuples(st.sampled_from([*state.DAMAGE, "parameter", "threshold"]), st.floats(0, 1)),
)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:there is only one level")
@settings(
    max_examples=30,
    phases=[Phase.generate],  # shrinking a failure would take minutes
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.sampled_from(list(AWKWARD)), st.lists(ACTIONS, min_size=2, max_size=5), st.floats(0, 1))
def test_the_program_repeats_any_state(kind, actions, last):
    app = explore(AWKWARD[kind])
    for what, value in [*actions, ("threshold", last)]:
        if what in ("method", "foreground"):
            getattr(app._methods if what == "method" else app._images, what).value = value
            continue
        own = [
            control.slider
            for control in app._methods.parameters.controls.values()
            if control.slider
        ]
        sliders = {name: control.slider for name, control in app._damage.controls.items()}
        slider = (sliders | dict(zip(["parameter"], own, strict=False))).get(
            what, app._histogram.slider
        )
        slider.value = round(value * slider.max)
        assert np.array_equal(repeated(app, AWKWARD[kind]), app.result.binary)


def test_the_program_uses_public_names_only():
    app = explore("synthetic/disc")
    for control in app._damage.controls.values():
        control.slider.value = 3
    used = [node for node in ast.walk(ast.parse(app.code)) if isinstance(node, ast.Attribute)]
    of_fr = {node.attr for node in used if getattr(node.value, "id", "") == "fr"}
    assert of_fr == {"datasets", "threshold", "score"} and of_fr <= set(fr.__all__)
    truth = fr.datasets.sample("synthetic/disc").truth
    assert names_of(app)["scores"] == fr.score(app.result.binary, truth)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda app: upload(app._images.upload, "<b>.png", b"text"), "<b>.png: not an image"),
        (lambda app: upload(app._images.upload, "a.png", b"", size=9), "could not read all"),
        (lambda app: upload(app._images.upload, "a.png", b""), "a.png: the file is empty"),
        (lambda app: upload(app._images.upload, "a.png", png(SMALL)[:99]), "a.png: truncated"),
        (lambda app: upload(app._images.upload, "a.png", png(SMALL[:1])), "glsc needs a pixel"),
        (lambda app: upload(app._images.upload_truth, "t.png", png(SMALL[1:])), "has (63, 64)"),
        (
            lambda app: app._methods.parameters.controls["size"].field.set_state({"value": 4}),
            "odd number",
        ),
        (lambda app: app._damage.controls["noise"].field.set_state({"value": -1}), "noise must"),
        (lambda app: setattr(app._histogram.number, "value", np.nan), "finite"),
    ],
)
def test_bad_input_is_explained_and_leaves_the_last_good_state(act, message):
    app = explore(truth=SMALL_TRUTH, method="glsc")
    app._histogram.number.value = 90

    def shown():
        fields = app._methods.parameters.controls["size"].field, app._damage.controls["noise"].field
        widgets = *fields, app._histogram.number, app._histogram.chart, app._histogram.scores
        return app.result, app.code, [widget.value for widget in widgets]

    before = shown()
    act(app)
    assert message in error(app)
    assert shown() == before
    app._histogram.number.value = 91
    assert (error(app), app.result.threshold) == (None, 91)


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        (["skimage/coin"], ValueError, "did you mean skimage/coins"),
        (["missing.png"], FileNotFoundError, "missing.png"),
        ([np.zeros((4, 4, 3))], ValueError, "to_grey"),
        ([np.zeros((2, 2, 5, 5))], ValueError, "2-D"),
        ([SMALL, SMALL[1:]], ValueError, "has shape"),
    ],
)
def test_bad_arguments_are_refused(arguments, kind, message):
    with pytest.raises(kind, match=message):
        fr.explore(*arguments)


def test_use_opens_no_more_widgets():
    app = explore()

    def tour():
        for tab, method in zip(
            state.TABS, ["ght", "zhao", "glsc", "huang", "pun", "otsu"], strict=True
        ):
            app._tabs.tab.value, app._methods.method.value = tab, method
            app._damage.controls["noise"].slider.value += 1
        return len(open_widgets)

    assert tour() == tour()


def test_saving_writes_what_is_shown_and_never_overwrites():
    app = explore("synthetic/disc")
    app._histogram.number.value = 90
    paths, names = app.save("out/v1.2"), {}
    endings = "binary.png", "call.py", "figure.pdf", "figure.svg", "figure.png"
    assert paths == [Path(f"out/v1.2_{ending}") for ending in endings]
    assert sorted(Path("out").iterdir()) == sorted(paths)
    exec(paths[1].read_text(), names)
    assert np.array_equal(fr.read_image(paths[0]) > 0, names["grey"] > 90)
    assert np.array_equal(names["binary"], app.result.binary)
    assert "t = 90, by hand" in paths[3].read_text() and "(stand-in)" in paths[3].read_text()
    for path in paths[:-1]:
        path.unlink()
    app._tabs.stem.value = "out/v1.2"
    app._tabs.saves["result"].click()
    assert "exists, so nothing was saved" in error(app)
    assert list(Path("out").iterdir()) == paths[-1:]


@pytest.mark.parametrize(("saver", "failing"), [("save", 2), ("save_stack", 1), ("save_stack", 2)])
def test_a_full_disk_leaves_no_file(saver, failing, monkeypatch):
    app, renamed = explore(np.stack([SMALL, SMALL])), []
    rename = Path.replace

    def filling_up(draft, path):
        renamed.append(path)
        if len(renamed) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")
        return rename(draft, path)

    monkeypatch.setattr(Path, "replace", filling_up)
    with pytest.raises(OSError, match="No space left"):
        getattr(app, saver)("full")
    assert not list(Path().iterdir())


def test_the_program_leaves_the_notebooks_variables_alone():
    assert names_of(explore("synthetic/disc"), image="a", truth="b").items() >= {
        ("image", "a"),
        ("truth", "b"),
    }


def test_a_threshold_set_by_hand_is_offered_again_once_it_is_dropped():
    app = explore()
    app._histogram.number.value = 77
    app._methods.method.value = "kapur"
    assert "your threshold of 77 was dropped" in text(app._message)
    app._histogram.optimum.label = "earlier, by hand: 77"
    assert app.result.threshold == 77 and "dropped" not in text(app._message)


def test_a_registered_method_appears_when_the_pointer_returns(monkeypatch):
    def lifted(image, size: int = 8, base: Literal["otsu", "pun"] = "otsu"):
        """Another method's threshold, lifted."""
        return fr.threshold(image, base).threshold + size

    app = explore()
    monkeypatch.setitem(fr.METHODS, "lifted", None)  # so that it is removed afterwards
    fr.register(lifted)
    answer(app, kind="refresh")
    app._methods.method.value = "lifted"
    app._methods.parameters.controls["size"].slider.value += 2
    app._methods.parameters.controls["base"].field.value = "pun"
    app._tabs.tab.value = state.INSIDE
    assert app.result.threshold == app._histogram.number.value == fr.pun(SMALL).threshold + 10
    assert np.array_equal(repeated(app, SMALL), app.result.binary)
    fr.register(lambda image, shift=1: 99 + shift, "lifted")
    answer(app, kind="refresh")
    assert (error(app), app.result.threshold) == (None, 100)


def test_the_region_is_the_mask_of_the_method_and_of_the_scores():
    app = explore(truth=SMALL_TRUTH, method="huang")
    draw_region(app, 5, 40, 10, 50)
    cropped = fr.huang(SMALL[5:40, 10:50])
    assert app.result.threshold == cropped.threshold != fr.huang(SMALL).threshold
    assert app.result.binary.sum() == cropped.binary.sum()
    scores = fr.score(cropped.binary, SMALL_TRUTH[5:40, 10:50])
    assert f"F{scores['f_measure']:.1f}η{scores['eta']:.1f}" in text(app._histogram.scores)
    assert names_of(app, image=SMALL, truth=SMALL_TRUTH)["scores"] == scores
    assert reading(app, 9, 5).endswith("left out")
    answer(app, kind="region", region=None)
    assert "mask" not in app.result.parameters and "mask" not in app.code


@pytest.mark.parametrize("method", multilevel.METHODS)
def test_several_classes(method):
    image = fr.datasets.load("synthetic/multimodal")[::2, ::2]
    app = explore(image, method=method)
    own = (
        {"window": 30} if "window" in app._methods.parameters.controls else {}
    )  # narrow enough for 2 minima
    for name, value in own.items():
        app._methods.parameters.controls[name].field.value = value
    app._methods.classes.slider.value += 1
    draw_region(app, 0, 120, 4, 128)
    parts = fr.multilevel(image[:120, 4:], method, classes=3, **own)
    assert np.array_equal(app.result.thresholds, parts.thresholds)
    assert np.array_equal(names_of(app, image=image)["labels"][:120, 4:], parts.labels)
    grade = "" if parts.membership is None else f"{parts.membership[parts.labels[9, 5], 9, 5]:.2f}"
    assert reading(app, 9, 9).endswith(f"{grade} · class {parts.labels[9, 5]}")
    app._tabs.paint.value = "outline"
    assert len(panels(app)[method]["layers"]) == 3
    for tab in state.TABS:
        app._tabs.tab.value = tab
        assert error(app) is None
    app._methods.method.value = "pun"
    assert app.result.threshold == fr.pun(image[:120, 4:]).threshold


def test_several_classes_are_saved_as_labels():
    app = explore()
    app._methods.classes.field.value = 4
    labels = app.save("four")[0]
    assert labels.name == "four_labels.png"
    assert np.array_equal(fr.read_image(labels), fr.multilevel(SMALL, "otsu", 4).labels)


def test_noise_on_a_dim_image_has_its_full_strength():
    app = explore(np.resize(np.uint8([20, 21]), (64, 64)))
    app._damage.controls["noise"].field.value = 5
    assert app.result.image.std() == pytest.approx(5, rel=0.05)
    assert "data_range=(0, 255)" in app.code
