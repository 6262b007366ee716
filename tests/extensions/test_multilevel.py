import pickle
import tracemalloc
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import entr
from skimage import data, filters

import fuzzyrepro as fr
from fuzzyrepro.extensions.class_costs import best_splits
from fuzzyrepro.extensions.multilevel import METHODS

pytestmark = pytest.mark.filterwarnings("error")

COINS = data.coins()
SUMS = ["otsu", "kapur", "kittler", "huang"]
histograms = st.lists(st.integers(0, 9), min_size=7, max_size=11).map(lambda c: [1, *c, 2])


def total_cost(method, pixels, thresholds):
    """The criterion from its definition, pixel by pixel."""
    total = 0
    for label in range(len(thresholds) + 1):
        x = pixels[np.digitize(pixels, thresholds, right=True) == label]
        share, mu = len(x) / len(pixels), 1 / (1 + abs(x - x.mean()) / np.ptp(pixels))
        if method == "otsu":
            total += share * x.var()
        elif method == "kapur":
            total -= entr(np.bincount(x) / len(x)).sum()
        elif method == "kittler":
            total += share * np.log(x.var() / share**2) if x.var() else np.inf
        else:
            total += entr([mu, 1 - mu]).sum() / len(pixels)
    return total


@pytest.mark.parametrize("method", SUMS)
@settings(max_examples=12)
@given(counts=histograms, classes=st.integers(2, 8))
def test_no_combination_of_thresholds_is_better(method, counts, classes):
    pixels = np.repeat(np.arange(len(counts)), counts)
    occupied = np.unique(pixels)
    classes = min(classes, len(occupied))
    best = min(total_cost(method, pixels, t) for t in combinations(occupied[:-1], classes - 1))
    found = fr.multilevel([pixels], method, classes)
    assert total_cost(method, pixels, found.thresholds) == pytest.approx(best)
    assert np.isinf(best) == any("undefined" in note for note in found.notes)


@pytest.mark.parametrize("method", SUMS)
@given(counts=histograms)
def test_the_search_for_two_classes_finds_the_ordinary_threshold(method, counts):
    result = fr.threshold(method=method, hist=counts)
    found = best_splits(method, np.array(counts), 2)
    assert found is None if result.notes else found.tolist() == [result.threshold]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("image", [COINS, COINS.astype("u2") * 100 + COINS[::-1], COINS / 255])
def test_two_classes_are_the_ordinary_method(method, image):
    parts, result = fr.multilevel(image, method, 2), fr.threshold(image, method)
    assert parts.thresholds.tolist() == [result.threshold]
    np.testing.assert_array_equal(parts.labels, result.binary)
    if result.membership is None:
        assert parts.membership is None
    else:
        np.testing.assert_allclose(parts.membership[1], result.membership, atol=1e-12)


@pytest.mark.parametrize("classes", [3, 4])
def test_otsu_agrees_with_scikit_image(classes):
    for image in COINS, data.camera():
        peer = filters.threshold_multiotsu(image, classes)
        np.testing.assert_array_equal(fr.multilevel(image, "otsu", classes).thresholds, peer)


def test_the_reference_values():
    found = [fr.multilevel(data.camera(), method).thresholds.tolist() for method in SUMS]
    assert found == [[87, 176], [49, 123], [79, 183], [89, 183]]
    found = [fr.multilevel(COINS, method).thresholds.tolist() for method in SUMS]
    assert found == [[77, 139], [92, 161], [80, 98], [66, 124]]


def test_dutta_is_huang_on_the_filtered_image():
    parts = fr.multilevel(COINS, "dutta", 4, size=5)
    again = fr.multilevel(fr.dutta(COINS, size=5).image, "huang", 4)
    np.testing.assert_array_equal(parts.labels, again.labels)


def test_pal_and_ghosh_take_the_deepest_minima():
    optima = fr.ioac(COINS, window=8).optima
    assert fr.multilevel(COINS, "ioac", 3, window=8).thresholds.tolist() == sorted(optima[:2])
    with pytest.raises(ValueError, match=f"the ioac curve has {len(optima)}: try a window"):
        fr.multilevel(COINS, "ioac", len(optima) + 2, window=8)


@pytest.mark.parametrize(("method", "options"), [("huang", {}), ("ioac", {"window": 8})])
def test_memberships_sum_to_one_and_outlast_the_image(method, options):
    image = COINS - COINS.min()
    parts = fr.multilevel(image, method, 4, **options)
    image[:] = 0
    grades = pickle.loads(pickle.dumps(parts)).membership
    assert grades.shape == (4, *COINS.shape) and grades.min() >= 0
    np.testing.assert_allclose(grades.sum(axis=0), 1)
    if method == "huang":
        np.testing.assert_array_equal(grades.argmax(axis=0), parts.labels)


def test_memberships_by_hand():
    grades = fr.multilevel([[0, 40, 60, 100]], "huang", 3).membership[:, 0]
    np.testing.assert_allclose(grades * 11, [[11, 1, 0, 0], [0, 10, 10, 0], [0, 0, 1, 11]])


@pytest.mark.parametrize("method", ["otsu", "kapur", "huang"])
def test_left_out_pixels_count_for_nothing(method):
    image = np.pad(COINS.astype(float), 3, constant_values=9999)
    mask = image < 9999
    image[0, 0], mask[0, 0] = np.nan, True
    parts, plain = fr.multilevel(image, method, 3, mask), fr.multilevel(COINS, method, 3)
    np.testing.assert_array_equal(parts.labels, np.pad(plain.labels, 3))
    assert parts.notes == ("the pixels that were left out have label 0",)


@pytest.mark.parametrize("dtype", [np.uint16, np.float32, np.int64])
def test_deep_images_are_binned_in_little_memory(dtype):
    image = (np.random.default_rng(0).random((300, 300)) * 65535).astype(dtype)
    fr.multilevel(image, "huang", 5)  # compiling takes memory too
    tracemalloc.start()
    parts = fr.multilevel(image, "huang", 5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20e6 and "bin" in parts.notes[0]
    np.testing.assert_array_equal(parts.labels, (image[..., None] > parts.thresholds).sum(axis=2))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([[1, 2, 3]], "otsu", 4), {}, "4 classes need as many levels, but the image has 3"),
        (([[7, 7]], "otsu", 2), {}, "the image has 1"),
        ((COINS, "zhao"), {}, "one of otsu, kapur"),
        ((COINS, "otsu", 1), {}, "classes must be a whole number from 2"),
        ((COINS, "otsu", 2.5), {}, "classes must be"),
        ((COINS, "huang"), {"measure": "yager"}, "measure"),
        ((np.zeros((8, 8, 3)), "otsu"), {}, "colour"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        fr.multilevel(*arguments, **options)


def test_it_shows_itself_and_saves_its_labels(tmp_path):
    parts = fr.multilevel(COINS)
    assert repr(parts) == "<3 classes by otsu: thresholds 77, 139>"
    assert parts._repr_png_().startswith(b"\x89PNG")
    np.testing.assert_array_equal(fr.read_image(parts.save(tmp_path / "a.png")), parts.labels)
