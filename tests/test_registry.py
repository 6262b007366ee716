"""Users' own methods."""

import inspect
import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from typing import Literal

import numpy as np
import pytest
from skimage.filters import threshold_mean

import fuzzyrepro as fr

IMAGE = np.array([[10, 20, 30], [200, 210, 220]], np.uint8)
BRIGHT = IMAGE > 100


@pytest.fixture(autouse=True)
def clean_registry():
    before = dict(fr.METHODS)
    yield
    fr.METHODS.clear()
    fr.METHODS.update(before)


def tiles(image, size=8, mode: Literal["mean", "median"] = "mean", window: int | None = None):
    """The mean, plus size."""
    return image.mean() + size


def test_a_parameter_does_not_inherit_a_papers_limits():
    assert fr.register(tiles) is tiles
    entry = fr.METHODS["tiles"]
    assert fr.threshold(IMAGE, "tiles", size=4).threshold == 119
    assert entry.summary == "The mean, plus size."
    assert entry.parameters["mode"].choices == ("mean", "median")
    assert entry.parameters["window"].kind is int and not entry.parameters["window"].in_image_units


def test_its_own_description_is_enforced():
    fr.register(tiles, parameters={"size": fr.Parameter("side", int, low=2), "mode": "which mean"})
    assert fr.METHODS["tiles"].parameters["mode"].help == "which mean"
    with pytest.raises(ValueError, match="size must be a whole number from 2"):
        fr.threshold(IMAGE, "tiles", size=1)


@pytest.mark.parametrize(
    "method",
    [
        threshold_mean,
        lambda image: np.full(image.shape, 100.0),
        lambda image, foreground: (image > 100) == (foreground == "bright"),
        lambda image, foreground="bright": fr.otsu(image, foreground=foreground),
        fr.from_criterion(lambda counts: -abs(counts.cumsum() - 3)),
    ],
)
@pytest.mark.parametrize("side", ["bright", "dark"])
def test_every_kind_of_answer_becomes_a_result(method, side):
    fr.register(method, "mine")
    result = fr.threshold(IMAGE, "mine", foreground=side)
    assert result.method == "mine"
    assert np.array_equal(result.binary, (side == "bright") == BRIGHT)
    assert np.array_equal(result.image > result.threshold, BRIGHT)
    assert fr.compare(IMAGE, "mine", truths=result.binary, foreground=side).f_measure[0] == 100
    assert result._repr_png_().startswith(b"\x89PNG")


def test_what_a_function_cannot_do_is_refused():
    fr.register(lambda image: fr.otsu(image), "mine")
    with pytest.raises(ValueError, match="give it an argument foreground"):
        fr.threshold(IMAGE, "mine", foreground="dark")
    with pytest.raises(ValueError, match="no argument mask"):
        fr.threshold(IMAGE, "mine", mask=BRIGHT)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "otsu"}, "must be a function"),
        ({"method": lambda image: 1}, "cannot name a method"),
        ({"method": tiles, "name": "../up"}, "cannot name a method"),
        ({"method": tiles, "name": "otsu"}, "kit's own"),
        ({"method": tiles, "parameters": {"sise": "side"}}, "did you mean size"),
        ({"method": lambda image, k: k, "name": "k"}, "default for k"),
    ],
)
def test_a_wrong_registration_changes_nothing(arguments, cause):
    before = dict(fr.METHODS)
    with pytest.raises(ValueError, match=cause):
        fr.register(**arguments)
    assert before == fr.METHODS


def test_it_reaches_a_worker_that_never_registered_it():
    fr.register(threshold_mean, "mean")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert fr.compare(IMAGE, "mean", executor=pool).threshold[0] == 115


def test_the_help_opens_with_a_readable_signature():
    assert len(str(inspect.signature(fr.threshold))) < 200


def test_a_whole_default_does_not_forbid_a_fraction():
    fr.register(lambda image, offset=0: 100 + offset, "mine")
    assert fr.threshold(IMAGE, "mine", offset=0.05).threshold == 100.05


@pytest.mark.parametrize("image", [IMAGE, IMAGE / 255, np.random.default_rng(0).random((9, 9))])
def test_the_control_is_the_images_mean(image):
    assert np.array_equal(fr.threshold(image, "mean").binary, image > threshold_mean(image))
