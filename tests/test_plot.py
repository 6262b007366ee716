import io

import numpy as np
import pytest
from matplotlib.colors import to_hex
from PIL import Image

import fuzzyrepro as fr
from fuzzyrepro.views.style import reduced

SAMPLE = fr.datasets.sample("synthetic/strokes")


@pytest.fixture
def ax():
    return fr.plot.panels()[1]


@pytest.mark.parametrize("method", fr.METHODS)
def test_a_result_shows_itself(method):
    result = fr.threshold(SAMPLE.image[::4, ::4] / 255, method, foreground="dark")
    left, middle, right, curve = fr.plot.summary(result).axes
    np.testing.assert_array_equal(left.images[0].get_array(), result.image)
    np.testing.assert_array_equal(right.images[0].get_array(), ~result.binary)
    np.testing.assert_array_equal(curve.lines[0].get_ydata(), result.criterion)
    assert middle.patches[0].get_data().values.sum() == pytest.approx(100)


def test_odd_results_show_themselves_too():
    with pytest.warns(UserWarning):
        flat = fr.otsu(np.ones((3, 3)))
    stack, holes = np.arange(50).reshape(2, 5, 5), np.array([[np.nan, 1, 2]])
    for result in flat, fr.otsu(stack), fr.otsu(hist=[3, 0, 5]), fr.otsu(holes):
        assert Image.open(io.BytesIO(result._repr_png_())).width > 300


@pytest.mark.parametrize(
    ("panel", "method"),
    [
        ("membership", "ioac"),
        ("quadtree", "zhao"),
        ("heterogeneous_histogram", "zhao_global"),
        ("glsc_histogram", "glsc"),
        ("fuzzy_region", "fuzzy_glsc"),
    ],
)
def test_a_panel_draws_on_given_axes_or_says_what_it_needs(panel, method, ax):
    draw = getattr(fr.plot, panel)
    assert draw(fr.threshold(SAMPLE.image, method), ax) is ax and ax.has_data()
    with pytest.raises(ValueError, match="otsu has no"):
        draw(fr.otsu(SAMPLE.image), ax)


def test_errors_have_a_colour_each(ax):
    fr.plot.errors([[0, 1, 0, 1]], [[0, 0, 1, 1]], ax)
    expected = [[255, 255, 255], [230, 159, 0], [0, 114, 178], [0, 0, 0]]
    assert np.rint(255 * ax.images[0].get_array()[0]).tolist() == expected


def test_a_pixel_without_a_truth_is_no_error(ax):
    fr.plot.errors([[1, 0]], np.ma.array([[0, 1]], mask=[[True, False]]), ax)
    assert np.rint(255 * ax.images[0].get_array()[0]).tolist() == [[187] * 3, [0, 114, 178]]


def test_a_montage_survives_a_failing_method():
    titles = [ax.get_title() for ax in fr.plot.montage([[1, 2, 9]], ["glsc", "otsu"]).axes]
    assert titles == ["image", "GLSC\nfailed", "Otsu\nt = 2"]


def test_reducing_keeps_thin_lines():
    assert reduced(np.tile([0, 1], (4, 2)), longest=2).tolist() == [[0.5, 0.5], [0.5, 0.5]]


def test_saving_gives_three_formats_and_keeps_text(tmp_path):
    figure, ax = fr.plot.panels(width=3.5)
    fr.plot.image(SAMPLE.image, ax, r"$\nonsense$.png")
    pdf, svg, png = fr.plot.save(figure, tmp_path / "a.b")
    assert pdf.read_bytes().startswith(b"%PDF") and r"$\nonsense$.png" in svg.read_text()
    assert png.name == "a.b.png" and Image.open(png).width == 1050


def test_a_saved_png_is_matplotlibs_own_and_states_its_resolution(tmp_path):
    figure, ax = fr.plot.panels()
    figure.set(facecolor="none", layout_engine="none")
    ax.set(xticks=[], yticks=[])
    ax.fill([0, 1, 1], [0, 0, 1], color="orange", alpha=0.5)
    figure.savefig(tmp_path / "peer.png", dpi=300)
    with Image.open(fr.plot.save(figure, tmp_path / "ours")[2]) as ours:
        assert ours.info["dpi"] == pytest.approx((300, 300), abs=0.01)
        np.testing.assert_array_equal(ours, Image.open(tmp_path / "peer.png"))


def test_a_hot_pixel_does_not_set_the_scale(ax):
    counts = 33000 + SAMPLE.image.astype(np.uint16) * 13
    counts[0, 0] = 65535
    assert fr.plot.image(counts, ax).images[0].get_clim()[1] < 37000
    assert fr.plot.summary(fr.otsu(counts)).axes[1].get_xlim()[1] < 37000


def test_a_montage_takes_combined_methods():
    figure = fr.plot.montage(SAMPLE.image, [fr.local("otsu")])
    assert figure.axes[1].get_title() == "local(Otsu)\nlocal"


@pytest.mark.parametrize("redistribute", [False, True])
def test_the_drawn_fuzzy_region_is_the_one_that_was_searched(redistribute, ax):
    image = SAMPLE.image[::8, ::8]
    result = fr.fuzzy_glsc(image, redistribute=redistribute)
    fr.plot.fuzzy_region(result, ax)
    (s,) = (line for line in ax.figure.axes[-1].lines if line.get_label() == "s")
    np.testing.assert_allclose(s.get_ydata()[image - image.min()], result.membership)


def test_several_criteria_share_one_numbered_axis(ax):
    results = [fr.ioac(SAMPLE.image, foreground="dark", window=w) for w in (20, 40, 80)]
    assert fr.plot.criterion(results, ax).figure.axes == [ax] and len(ax.get_yticks()) > 2
    curves, labels = ax.get_legend_handles_labels()
    assert labels == ["window = 20", "window = 40", "window = 80"]
    for curve, result in zip(curves, results, strict=True):
        np.testing.assert_array_equal(curve.get_ydata(), result.criterion)
    best = [line.get_xdata()[0] for line in ax.lines[2::3]]
    assert best == [result.threshold for result in results]


def test_a_steep_end_does_not_flatten_the_optima(ax):
    result = fr.ioac(fr.datasets.load("synthetic/shaded"))
    low, high = fr.plot.criterion(result, ax).get_ylim()
    optima = result.criterion[np.isin(result.levels, result.optima)]
    assert low < optima.min() and optima.max() < high < np.nanmax(result.criterion) / 3


def test_criteria_are_named_by_method_or_by_the_user(ax):
    otsu, huang = fr.otsu(SAMPLE.image), fr.huang(SAMPLE.image)
    fr.plot.criterion({"mine": otsu}, fr.plot.criterion([otsu, huang], ax))
    assert ax.get_legend_handles_labels()[1] == ["Otsu", "Huang–Wang", "mine"]
    for wrong in [], SAMPLE.image, "otsu":
        with pytest.raises(ValueError, match="give a method's result"):
            fr.plot.criterion(wrong, ax)


def test_a_figure_has_one_key_to_its_errors():
    figure = fr.plot.montage(SAMPLE.image, ["otsu", "kapur"], SAMPLE.truth, foreground="dark")
    (key,) = figure.legends
    keyed = {patch.get_label(): to_hex(patch.get_facecolor()) for patch in key.legend_handles}
    assert keyed["false object"] == "#e69f00" and keyed["missed object"] == "#0072b2"


@pytest.mark.parametrize("shape", [(40, 40), (20, 90), (90, 20)])
@pytest.mark.parametrize("count", [1, 3, 7])
def test_a_montages_titles_lie_inside_it(shape, count):
    image = np.random.default_rng(0).integers(0, 256, shape)
    figure = fr.plot.montage(image, ["otsu"] * count, image > 99)
    figure.get_layout_engine().execute(figure)
    assert max(ax.title.get_window_extent().y1 for ax in figure.axes) <= figure.bbox.y1
