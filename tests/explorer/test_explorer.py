"""The explorer, driven through its widgets as a browser would drive it."""

import ast
import html
import io
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal
from xml.etree import ElementTree

import numpy as np
import pytest
import tifffile
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from ipywidgets.widgets.widget import _instances as open_widgets
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.explorer import state
from fuzzyrepro.images import degrade
from fuzzyrepro.registry import Method

SCENE = fr.datasets.sample("synthetic/blobs/1")
SMALL, SMALL_TRUTH = SCENE.image[::4, ::4], SCENE.truth[::4, ::4]
INSIDE, TRY_ALL, TAKE_AWAY = range(3)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def png(pixels):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, "png")
    return file.getvalue()


def upload(widget, name, content):
    facts = {"name": name, "type": "", "size": len(content), "last_modified": datetime.now(UTC)}
    widget.value = [facts | {"content": memoryview(content)}]


def text(widget):
    return "".join(ElementTree.fromstring(f"<p>{widget.value}</p>").itertext())


def error(app):
    return text(app._message) if "fr-error" in app._message.value else None


def picture(frame, mode="L"):
    return np.asarray(Image.open(io.BytesIO(frame.picture.value)).convert(mode))


def repeated(app, image=None):
    """The binary that the app's program gives."""
    names = {"image": image}
    exec(app.code, names)
    return names["binary"]


def explore(image=SMALL, truth=None, method="otsu"):
    app = fr.explore(image, truth)
    app._methods.method.value = method
    return app


@pytest.mark.parametrize("method", fr.METHODS)
def test_each_method_gives_the_librarys_result_and_a_control_per_parameter(method):
    app = explore(method=method)
    assert error(app) is None
    assert np.array_equal(app.result.binary, fr.threshold(SMALL, method).binary)
    assert fr.METHODS[method].source in text(app._methods._about)
    assert list(app._methods.controls) == list(fr.METHODS[method].parameters)
    for name, control in app._methods.controls.items():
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
        ("Dutta", "dutta", {"size": 3}, ["before filtering", "after filtering"]),
        ("Zhao", "zhao", {"block": 25, "sigma": 10}, ["Quadtree", "Surface"]),
        ("Swathi", "fuzzy_glsc", {"size": 3}, ["GLSC histogram", "Fuzzy region"]),
    ],
)
def test_a_preset_restores_its_paper(paper, method, printed, views):
    app = explore(np.arange(32 * 32).reshape(32, 32) % 32, method=method)
    for name in printed:
        app._methods.controls[name].field.value = 5
    app._methods.method.value = "otsu"
    app._methods.presets[paper].click()
    assert app.result.method == method
    assert printed.items() <= app.result.parameters.items()
    titles = " ".join(text(frame.title) for frame in app._inside.frames)
    assert all(view in titles for view in views)


def test_the_picture_is_the_binary_and_its_errors():
    image = fr.datasets.load("skimage/camera")
    app = explore("skimage/camera")
    assert np.array_equal(picture(app._stage.image), image)
    assert np.array_equal(picture(app._stage.result) > 0, image > 102)
    app = explore(image, image > 150)
    app._stage.number.value = 100
    orange = (picture(app._stage.result, "RGB") == (230, 159, 0)).all(axis=2)
    assert np.array_equal(orange, (image > 100) & (image <= 150))
    app._stage.errors.value = False
    assert np.array_equal(picture(app._stage.result) > 0, image > 100)


def test_every_optimum_is_marked_and_can_be_chosen():
    app, found = explore(truth=SMALL_TRUTH, method="kittler"), fr.kittler(SMALL)
    chart = ElementTree.fromstring(app._stage.histogram.chart.value)
    assert len(found.optima) > 1
    assert {int(dot.text) for dot in chart.iter("title")} == set(found.optima)
    app._stage.optimum.index = 1
    assert app.result.threshold == found.optima[1]
    scores = fr.score(found.optima[1] < SMALL, SMALL_TRUTH)
    assert f"F{scores['f_measure']:.1f}η{scores['eta']:.1f}" in text(app._stage.scores)
    app._stage.slider.value = 20
    assert (app.result.threshold, app._stage.optimum.label) == (SMALL.min() + 20, "by hand")
    assert "by hand" in app.result.notes[0]
    app._stage.optimum.index = 0
    assert (app.result.threshold, app.result.notes) == (found.threshold, ())


def test_the_slider_lifts_a_whole_surface():
    app, found = explore(method="zhao"), fr.zhao(SMALL)
    app._stage.slider.value += 7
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


@pytest.mark.parametrize("kind", AWKWARD)
def test_awkward_arrays_fail_only_where_the_method_does(kind):
    image = AWKWARD[kind]
    app = explore(image)
    for method in fr.METHODS:
        app._methods.method.value = method
        if error(app):
            with pytest.raises(ValueError) as refusal:
                fr.threshold(image, method)
            assert error(app) == str(refusal.value)
        assert "nan" not in app._stage.histogram.chart.value


def test_a_hot_pixel_does_not_squeeze_the_slider():
    app = explore(AWKWARD["16 bits with a hot pixel"])
    app._stage.slider.value = app._stage.slider.max
    assert 33000 + 13 * int(SMALL.max()) <= app.result.threshold < 37000


ACTIONS = st.one_of(
    st.tuples(st.just("method"), st.sampled_from(list(fr.METHODS))),
    st.tuples(st.just("foreground"), st.sampled_from(["bright", "dark"])),
    st.tuples(st.sampled_from([*state.DAMAGE, "parameter", "threshold"]), st.floats(0, 1)),
)


@pytest.mark.filterwarnings("ignore:there is only one level")
@settings(max_examples=30, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sampled_from(list(AWKWARD)), st.lists(ACTIONS, min_size=2, max_size=5), st.floats(0, 1))
def test_the_program_repeats_any_state(kind, actions, last):
    app = explore(AWKWARD[kind])
    for what, value in [*actions, ("threshold", last)]:
        if what in ("method", "foreground"):
            getattr(app._methods if what == "method" else app._images, what).value = value
            continue
        own = [control.slider for control in app._methods.controls.values() if control.slider]
        sliders = {name: control.slider for name, control in app._damage.controls.items()}
        slider = (sliders | dict(zip(["parameter"], own, strict=False))).get(
            what, app._stage.slider
        )
        slider.value = round(value * slider.max)
        assert np.array_equal(repeated(app, AWKWARD[kind]), app.result.binary)


def test_the_program_uses_public_names_only():
    app = explore("synthetic/disc")
    for control in app._damage.controls.values():
        control.slider.value = 3
    used = [node for node in ast.walk(ast.parse(app.code)) if isinstance(node, ast.Attribute)]
    of_fr = {node.attr for node in used if getattr(node.value, "id", "") == "fr"}
    assert of_fr == {"datasets", "threshold"} and of_fr <= set(fr.__all__)
    assert np.array_equal(repeated(app), app.result.binary)


@pytest.mark.parametrize("name", ["lincoln", "jet", "tank", "nih3t3/0"])
def test_a_substitute_is_labelled_and_repeated(name, monkeypatch, tmp_path):
    monkeypatch.setenv("FUZZYREPRO_DATA", str(tmp_path))
    monkeypatch.setenv("FUZZYREPRO_OFFLINE", "1")
    app = explore()
    app._images.image.value = name
    assert f"(stand-in, substitute for {name})" in text(app._stage.label)
    assert np.array_equal(repeated(app), app.result.binary)
    app._images.image.index = 0
    assert np.array_equal(app.result.image, SMALL)


@pytest.mark.real_images
def test_an_original_is_labelled():
    app = fr.explore("lincoln")
    assert text(app._stage.label) == "lincoln (original)"
    assert app.result.parameters["foreground"] == "dark"


@pytest.mark.parametrize("name", ["a.png", '<img src=x> "é" \'\\\n$^$.png', "../../a.png", ".."])
def test_an_upload_stays_text_and_is_repeated_from_anywhere(name, tmp_path, monkeypatch):
    app = explore("skimage/page")
    upload(app._images.upload, name, png(SMALL))
    assert text(app._stage.label) == name
    assert app._images.upload.value == ()
    assert [path.parent.name for path in tmp_path.rglob("*") if path.is_file()] == [
        "fuzzyrepro-uploads"
    ]
    app._damage.controls["noise"].field.value = 12
    app._stage.number.value = 99.5
    app._tabs.selected_index = TAKE_AWAY
    assert html.unescape(app._away.code.value.split("<pre>")[1]) == app.code + "</pre>"
    monkeypatch.chdir(tmp_path.parent)
    assert np.array_equal(repeated(app), degrade.gaussian_noise(SMALL, 12) <= 99.5)


def test_an_upload_of_the_same_name_leaves_the_earlier_program_true():
    app = explore()
    upload(app._images.upload, "a.png", png(SMALL))
    first, names = app.code, {}
    for _ in range(2):
        upload(app._images.upload, "a.png", png(SMALL.T))
    exec(first, names)
    assert np.array_equal(names["image"], SMALL)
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


def test_a_stack_shows_which_page_it_is_on():
    tifffile.imwrite("stack.tif", np.stack([SMALL, SMALL.T]), photometric="minisblack")
    app = explore("stack.tif")
    app._images.page.value = 1
    assert text(app._stage.label) == "stack.tif, page 1 of 0 to 1"
    assert np.array_equal(repeated(app), fr.otsu(SMALL.T).binary)


def test_an_uploaded_truth_follows_the_objects_and_can_be_inverted():
    app = explore(255 - SMALL)
    upload(app._images.upload_truth, "truth.png", png(~SMALL_TRUTH))
    app._images.foreground.value = "dark"
    assert np.array_equal(app._outcome.truth, SMALL_TRUTH)
    app._images.invert.value = True
    assert "nearly every pixel is wrong" in text(app._message)
    app._images.image.value = "skimage/page"
    assert "Upload a truth" in text(app._stage.scores)


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda app: upload(app._images.upload, "<b>.png", b"text"), "<b>.png: not an image"),
        (lambda app: upload(app._images.upload, "a.png", b""), "a.png: the file is empty"),
        (lambda app: upload(app._images.upload, "a.png", png(SMALL)[:99]), "a.png: truncated"),
        (lambda app: upload(app._images.upload, "a.png", png(SMALL[:1])), "glsc needs a pixel"),
        (lambda app: upload(app._images.upload_truth, "t.png", png(SMALL[1:])), "shape (63, 64)"),
        (lambda app: app._methods.controls["size"].field.set_state({"value": 4}), "odd number"),
        (lambda app: app._damage.controls["noise"].field.set_state({"value": -1}), "noise must"),
        (lambda app: setattr(app._stage.number, "value", np.nan), "finite"),
    ],
)
def test_bad_input_is_explained_and_leaves_the_last_good_state(act, message):
    app = explore(truth=SMALL_TRUTH, method="glsc")
    app._stage.number.value = 90

    def shown():
        fields = app._methods.controls["size"].field, app._damage.controls["noise"].field
        widgets = *fields, app._stage.number, app._stage.result.picture, app._stage.scores
        return app.result, app.code, [widget.value for widget in widgets]

    before = shown()
    act(app)
    assert message in error(app)
    assert shown() == before
    app._stage.number.value = 91
    assert (error(app), app.result.threshold) == (None, 91)


@pytest.mark.parametrize(
    ("arguments", "kind", "message"),
    [
        (["skimage/coin"], ValueError, "did you mean skimage/coins"),
        (["missing.png"], FileNotFoundError, "missing.png"),
        ([np.zeros((4, 4, 3))], ValueError, "to_grey"),
        ([np.zeros((2, 5, 5))], ValueError, "2-D"),
        ([SMALL, SMALL[1:]], ValueError, "has shape"),
    ],
)
def test_bad_arguments_are_refused(arguments, kind, message):
    with pytest.raises(kind, match=message):
        fr.explore(*arguments)


def test_a_new_method_needs_no_widget_code(monkeypatch):
    def lifted(
        image, *, foreground, mask, lift: int = 3, base: Literal["otsu", "pun"] = "otsu", on=True
    ):
        """Another method's threshold, lifted."""
        found = fr.threshold(image, base, foreground=foreground, mask=mask)
        level = found.threshold + lift * on
        return replace(found, threshold=level, binary=found.image > level, method="lifted")

    app = explore()
    monkeypatch.setitem(fr.METHODS, "lifted", Method(lifted, "a test"))
    app._methods.reset.click()
    app._methods.method.value = "lifted"
    app._methods.controls["lift"].slider.value += 2
    app._methods.controls["base"].field.value = "pun"
    assert app.result.threshold == app._stage.number.value == fr.pun(SMALL).threshold + 5
    assert np.array_equal(repeated(app, SMALL), app.result.binary)


def test_the_grid_labels_every_method_and_survives_one_that_fails(monkeypatch):
    def broken(image, *, foreground, mask):
        raise RuntimeError("<no>")

    monkeypatch.setitem(fr.METHODS, "huang", Method(broken, "a test"))
    app = explore(truth=SMALL_TRUTH)
    app._tabs.selected_index = TRY_ALL
    app._damage.controls["noise"].field.value = 20
    tiles, noisy = app._all.tiles, degrade.gaussian_noise(SMALL, 20)
    assert [text(tile.label) for tile in tiles.values()].count("failed") == 1
    assert text(tiles["huang"]._frame.chart) == "RuntimeError: <no>"
    for method in "ioac", "kapur", "ght":
        found = fr.threshold(noisy, method)
        f_measure = fr.score(found.binary, SMALL_TRUTH)["f_measure"]
        assert text(tiles[method].label) == f"t {found.threshold}F {f_measure:.0f}"
    tiles["huang"].button.click()
    assert (error(app), app.result.method) == ("RuntimeError: <no>", "otsu")
    tiles["pun"].button.click()
    assert app.result.method == "pun"


def test_moving_the_threshold_repeats_no_search(monkeypatch):
    app = explore(method="zhao")
    app._tabs.selected_index = TRY_ALL
    calls = []
    monkeypatch.setattr(state, "threshold", lambda *arguments, **_: calls.append(arguments))
    app._stage.slider.value += 1
    assert (calls, error(app)) == ([], None)


def test_use_opens_no_more_widgets():
    app = explore()

    def tour():
        for tab, method in zip([INSIDE, TRY_ALL, TAKE_AWAY], ["ght", "zhao", "glsc"], strict=True):
            app._tabs.selected_index, app._methods.method.value = tab, method
            app._damage.controls["noise"].slider.value += 1
        return len(open_widgets)

    assert tour() == tour()


@pytest.mark.parametrize("shape", [(1500, 2100), (2, 70_000)])
def test_a_large_image_is_reduced_for_display_only(shape):
    image = np.resize(SCENE.image, shape)
    app = explore(image, image > 100, "zhao_global")
    assert np.array_equal(app.result.binary, fr.zhao_global(image).binary)
    assert max(picture(app._stage.image).shape + picture(app._stage.result).shape) <= 512


def test_saving_writes_what_is_shown_and_never_overwrites():
    app = explore("synthetic/disc")
    app._stage.number.value = 90
    paths, names = app.save("out/v1.2"), {}
    endings = "binary.png", "call.py", "figure.pdf", "figure.svg", "figure.png"
    assert paths == [Path(f"out/v1.2_{ending}") for ending in endings]
    assert sorted(Path("out").iterdir()) == sorted(paths)
    exec(paths[1].read_text(), names)
    assert np.array_equal(fr.read_image(paths[0]) > 0, names["image"] > 90)
    assert np.array_equal(names["binary"], app.result.binary)
    assert "t = 90, by hand" in paths[3].read_text() and "(stand-in)" in paths[3].read_text()
    for path in paths[:-1]:
        path.unlink()
    app._away.stem.value = "out/v1.2"
    app._away.save.click()
    assert "exists, so nothing was saved" in error(app)
    assert list(Path("out").iterdir()) == paths[-1:]
