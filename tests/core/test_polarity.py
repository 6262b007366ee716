import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzyrepro as fr
from fuzzyrepro.core.polarity import detect, of_pages
from fuzzyrepro.images.scenes import RECIPES, scene


def side_of(image, valid=None):
    return detect(image, valid).side


def spots(radius=9, size=200):
    """Three dark discs on a noisy ground."""
    y, x = np.indices((size, size)) * 200 / size
    discs = sum(np.hypot(y - a, x - b) < radius for a, b in [(60, 70), (120, 140), (150, 50)])
    return np.random.default_rng(0).normal(140 - 50 * discs, 4).round()


@pytest.mark.parametrize("recipe", RECIPES)
def test_each_scene_and_its_negative(recipe):
    sample = scene(recipe, 5)
    assert side_of(sample.image) == sample.foreground != side_of(255 - sample.image)


@pytest.mark.parametrize("method", fr.METHODS)
def test_every_method_records_and_reports_the_side(method):
    image = spots(size=64).astype(np.uint8)
    for picture, side in (image, "dark"), (255 - image, "bright"):
        result = fr.threshold(picture, method, foreground="auto")
        assert result.parameters["foreground"] == side
        assert f"the objects were taken to be {side}" in result.notes
        assert (result.binary == fr.threshold(picture, method, foreground=side).binary).all()


def test_a_white_label_a_shadow_or_a_hot_pixel_does_not_decide():
    labelled, hot = spots(), spots()
    labelled[170:190, 130:190:2] = 255
    hot[100, 100] = 65535
    for image in labelled, hot, spots() * np.interp(np.arange(200), (80, 100), (0.4, 1)):
        assert side_of(image) == "dark"


def test_hidden_pixels_and_empty_planes_do_not_count():
    image, valid = spots(), np.ones((200, 200), bool)
    valid[80:100, 40:160] = False
    assert side_of(np.where(valid, image, 255)) == "bright"
    for hidden in 255, np.nan:
        assert side_of(np.where(valid, image, hidden), valid) == "dark"
    assert side_of(np.stack([image] * 20), np.stack([valid & False] * 19 + [valid])) == "dark"


@pytest.mark.parametrize("holding", [0, 37, 99])
def test_one_slice_among_a_hundred_of_skewed_noise_decides(holding):
    stack = np.random.default_rng(holding).poisson(6, (100, 48, 48)) + 100.0
    stack[holding, 20:28, 20:28] -= 30
    assert detect(stack) == ("dark", True) and detect(-stack) == ("bright", True)


def test_a_clear_stack_is_not_read_whole_and_a_bad_page_has_no_say():
    pages, read = [None] + [spots(size=32)] * 639, []
    assert of_pages(lambda number: read.append(number) or pages[number] + 0, 640) == ("dark", True)
    assert len(read) == 32


def test_noise_and_a_draw_are_unsure():
    draw = np.zeros((64, 64))
    draw[28:36, 16:24], draw[28:36, 40:48] = 1, -1
    for image in draw, 0 * draw, np.random.default_rng(0).normal(size=(5, 64, 64)):
        assert not detect(image).sure


@given(st.integers(-300, 300), st.sampled_from([(200, 200), (1, 200), (200, 1)]))
def test_units_and_shape_do_not_matter(power, shape):
    image = np.full(shape, 5.0)
    image[tuple(slice(side // 2, side // 2 + 9) for side in shape)] = 4
    assert side_of(image * 10.0**power) == "dark"


@pytest.mark.real_images
@pytest.mark.parametrize("name", fr.datasets.SETS)
def test_the_real_sets(name):
    right = [side_of(each.image) == each.foreground for each in fr.datasets.collection(name)]
    assert np.mean(right) >= (0.8 if name == "emps" else 1)
