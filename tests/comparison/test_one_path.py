"""The same awkward image, truth and method give the same answer through every front end."""

import csv
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tifffile
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.cli import main
from fuzzyrepro.evidence.groups import Group
from fuzzyrepro.evidence.trials import Reading
from fuzzyrepro.registry import as_method

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

TRUTH = np.hypot(*np.ogrid[-16:16, -24:24]) < 11
LEFT = np.broadcast_to(np.arange(48) < 24, TRUTH.shape)
PICTURE = (np.random.default_rng(0).integers(0, 110, TRUTH.shape) + 90 * TRUTH).astype(np.uint8)
# The image, its objects' side, and the pixels that hold data.
CASES = {
    "plain": (PICTURE, "bright", True),
    "dark": (255 - PICTURE, "dark", True),
    "half NaN": (np.where(LEFT, np.nan, PICTURE).astype(np.float32), "bright", ~LEFT),
    "dark and half infinite": (np.where(LEFT, -np.inf, -1.0 * PICTURE), "dark", ~LEFT),
    "masked": (
        np.ma.array(np.where(LEFT, 255, PICTURE).astype(np.uint8), mask=LEFT),
        "bright",
        ~LEFT,
    ),
    "constant": (np.full(TRUTH.shape, 7, np.uint8), "dark", True),
}
MINE = """
import numpy as np

def mine(image, mask=None):
    return np.median(np.asarray(image)[... if mask is None else mask])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    before = dict(fr.METHODS)
    yield
    fr.METHODS.clear()
    fr.METHODS.update(before)


def written(image, side):
    """The image and its truth as files, with masked pixels under GeoTIFF's no-data tag."""
    tags = [(42113, "s", 0, "255")] if np.ma.is_masked(image) else []
    tifffile.imwrite("x.tif", np.asarray(image), extratags=tags)
    Image.fromarray((side == "bright") == TRUTH).save("x_gt.png")


def by_library(image, side, method, capsys):
    result = fr.threshold(image, method, foreground=side)
    return fr.score(result, TRUTH)["f_measure"], result.foreground_share


def by_compare(image, side, method, capsys):
    return fr.compare(image, method, TRUTH, foreground=side).loc[
        0, ["f_measure", "foreground_share"]
    ]


def by_folder(image, side, method, capsys):
    written(image, side)
    samples = fr.datasets.from_folder(".", ".", foreground=side)
    return fr.compare(samples, method).loc[0, ["f_measure", "foreground_share"]]


def by_benchmark(image, side, method, capsys):
    study = fr.benchmark(method, {"one": [fr.datasets.Sample("x", image, side, TRUTH)]})
    return study.summary["mean"][0], None


def by_command_line(image, side, method, capsys):
    written(image, side)
    assert main(["threshold", ".", "--truth", ".", "--foreground", side, "--method", method]) == 0
    (row,) = csv.DictReader(io.StringIO(capsys.readouterr().out))
    return float(row["f_measure"]), float(row["foreground_share"])


def by_claims(image, side, method, capsys):
    group = Group("one", (fr.datasets.Sample("x", image, side, TRUTH),))
    row = Reading({"m": as_method(method).function}).trials(group, "m").loc[0]
    return row.f_measure, (row.black if side == "dark" else 100 - row.black) / 100


def by_registering(image, side, method, capsys):
    function = as_method(method).function
    fr.register(getattr(function, "__wrapped__", function), "registered")
    return by_compare(image, side, "registered", capsys)


def by_function(image, side, method, capsys):
    function = as_method(method).function
    return by_compare(image, side, getattr(function, "__wrapped__", function), capsys)


def by_explorer(image, side, method, capsys):
    function = as_method(method).function
    fr.register(getattr(function, "__wrapped__", function), "registered")
    app = fr.explore(fr.datasets.Sample("x", image, side, TRUTH))
    app._methods.method.value = "registered"
    outcome, names = app._outcome, {"image": image, "truth": TRUTH}
    exec(app.code, names)
    as_rival = outcome.run(outcome.method("registered"))
    assert outcome.scores["f_measure"] == names["scores"]["f_measure"] == as_rival["f_measure"]
    assert f"{as_rival['foreground_share']:.1%}" in app._histogram.scores.value
    return as_rival["f_measure"], as_rival["foreground_share"]


FRONT_ENDS = [
    by_library,
    by_compare,
    by_folder,
    by_benchmark,
    by_command_line,
    by_claims,
    by_registering,
    by_function,
    by_explorer,
]


@pytest.mark.parametrize("method", ["otsu", "mine.py:mine"])
@pytest.mark.parametrize("case", CASES)
def test_every_front_end_gives_the_answer_that_is_counted_by_hand(case, method, capsys):
    image, side, valid = CASES[case]
    valid = np.broadcast_to(valid, TRUTH.shape)
    pixels, true = np.asarray(image)[valid], TRUTH[valid]
    level = fr.otsu(pixels).threshold if method == "otsu" else np.median(pixels)
    found = (pixels > level if side == "bright" else pixels <= level) & (case != "constant")
    f, share = 200 * (found & true).sum() / (found.sum() + true.sum()), found.mean()

    for front_end in FRONT_ENDS:
        its_f, its_share = front_end(image, side, method, capsys)
        assert its_f == pytest.approx(f), front_end.__name__
        assert its_share is None or its_share == pytest.approx(share), front_end.__name__
    title = fr.plot.montage(image, method, TRUTH, foreground=side).axes[1].get_title()
    assert title.endswith(f"F = {f:.0f}")


def test_a_function_that_ignores_the_side_is_refused_and_one_that_states_it_is_not():
    dark = 255 - PICTURE
    table = fr.compare(dark, [lambda image: fr.dutta(image)], TRUTH, foreground="dark")
    assert "give it an argument foreground" in table.error[0] and np.isnan(table.f_measure[0])
    stated = fr.compare(dark, [lambda image: fr.dutta(image, foreground="dark")], TRUTH)
    assert stated.f_measure[0] == fr.compare(dark, "dutta", TRUTH, foreground="dark").f_measure[0]


def test_a_function_cannot_choose_the_pixels_on_which_it_is_scored():
    def inside(image):
        return fr.otsu(image, mask=~LEFT)

    expected = fr.score(inside(PICTURE).binary, TRUTH)["f_measure"]
    assert fr.compare(PICTURE, inside, TRUTH).f_measure[0] == expected < 70


def test_a_function_without_a_mask_earns_a_note_where_pixels_are_missing():
    table = fr.compare(CASES["half NaN"][0], np.nanmean)
    assert "no argument mask" in table.notes[0]


def test_filtered_takes_any_function():
    expected = fr.filtered("mean")(PICTURE).binary
    assert np.array_equal(fr.filtered(lambda image: image.mean())(PICTURE).binary, expected)


def test_a_fallback_is_told():
    table = fr.compare(PICTURE, fr.from_criterion(lambda counts: counts * np.nan))
    assert "Otsu's threshold" in table.notes[0]


def test_a_two_page_truth_is_refused_by_every_route():
    Image.fromarray(PICTURE).save("x.png")
    tifffile.imwrite("x_gt.tif", np.stack([TRUTH, ~TRUTH]).astype(np.uint8))
    assert "its truth has 2" in fr.compare(".", "otsu", ".").error[0]
    with pytest.warns(UserWarning, match="its truth has 2"):
        assert [sample.truth for sample in fr.datasets.from_folder(".", ".")] == [None]


def test_a_stack_of_dark_objects_that_the_explorer_saved_is_a_perfect_truth():
    stack = np.stack([255 - PICTURE, 255 - PICTURE[::-1]])
    truth, _ = fr.explore(fr.datasets.Sample("x", stack, "dark")).save_stack("x")
    assert fr.compare(stack, "ioac", truth, foreground="dark").f_measure.tolist() == [100, 100]


def test_auto_gives_each_channel_of_a_stack_one_side_by_every_route(capsys):
    stack = 100 - np.random.default_rng(0).poisson(4, (5, *TRUTH.shape))  # it leans to dark
    stack[3, 12:20, 20:28] += 60
    both = np.stack([stack, 255 - stack], axis=1).astype(np.uint8)
    tifffile.imwrite("z.tif", both, imagej=True, metadata={"axes": "ZCYX"})
    sides = ["bright", "dark"] * 5
    assert fr.otsu(stack[0], foreground="auto").parameters["foreground"] == "dark"
    assert fr.otsu(stack, foreground="auto").parameters["foreground"] == "bright"
    assert set(fr.compare(stack, "otsu", foreground="auto").foreground) == {"bright"}
    assert fr.compare("z.tif", "otsu", foreground="auto").foreground.tolist() == sides
    assert [each.foreground for each in fr.datasets.from_folder(".", foreground="auto")] == sides
    assert main(["threshold", "z.tif", "--foreground", "auto"]) == 0
    rows = csv.DictReader(io.StringIO(capsys.readouterr().out))
    assert [row["foreground"] for row in rows] == sides
    with pytest.warns(UserWarning, match="that is unsure"):
        fr.compare(stack[:3], "otsu", foreground="auto")


def test_two_images_of_one_name_are_not_each_others_truth():
    Image.fromarray(PICTURE).save("a.bmp")
    Image.fromarray(TRUTH).save("a.png")
    assert fr.compare(".", "otsu", ".").error.str.contains("is one of the images").all()
    assert [sample.truth for sample in fr.datasets.from_folder(".", ".")] == [None, None]
    expected = fr.compare(PICTURE, "otsu", TRUTH).f_measure.tolist()
    assert fr.compare("*.bmp", "otsu", ".").f_measure.tolist() == expected
    assert fr.compare(".", "otsu", ".", truth_pattern="*.png").f_measure.tolist() == expected


def test_a_method_that_crashes_on_the_hard_images_does_not_win():
    table = pd.DataFrame(
        {"image": [0, 0, 1, 1], "method": ["a", "b"] * 2, "f_measure": [90, 95, 40, np.nan]}
    )
    ax = fr.plot.means(table, "f_measure", fr.plot.panels()[1])
    assert ax.lines[0].get_xdata().tolist() == [65, 47.5]
    assert [text.get_text() for text in ax.texts] == ["1 failed"]


def test_a_mistake_in_a_montages_call_is_raised():
    with pytest.raises(ValueError, match="not 'Dark'"):
        fr.plot.montage(PICTURE, "otsu", foreground="Dark")
    with pytest.raises(ValueError, match="its truth has"):
        fr.plot.montage(PICTURE, "otsu", TRUTH.T)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("mine.py:main", "did you mean mine"),
        ("mine.py", "mine.py:my_method"),
        ("yours.py:mine", "no file yours.py"),
        ("broken.py:mine", "broken.py could not be imported: ZeroDivisionError"),
    ],
)
def test_a_wrongly_named_file_or_function_is_explained(text, cause):
    Path("broken.py").write_text("1 / 0")
    with pytest.raises(ValueError, match=re.escape(cause)):
        fr.threshold(PICTURE, text)


def test_an_edited_file_is_read_again():
    for level in 50, 60:
        Path("mine.py").write_text(f"def mine(image): return {level}")
        assert fr.threshold(PICTURE, "mine.py:mine").threshold == level


@pytest.mark.real_images
def test_samples_bring_their_own_side():
    mean = fr.compare(fr.datasets.collection("emps"), "otsu").f_measure.mean()
    assert mean == pytest.approx(81.5, abs=0.05)
