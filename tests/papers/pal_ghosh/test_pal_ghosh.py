from functools import partial
from math import pi

import numpy as np
import pytest
import twins
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops
from twins import pal_ghosh as twin

import fuzzyrepro as fr
from fuzzyrepro.core.search import local_minima
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.fuzzy.membership import s_function, z_function

EXAMPLE_1 = np.array([[0.2, 0.4, 0.3], [0.2, 0.7, 0.6], [0.6, 0.5, 0.6]])
VARIANTS = [("ioac", {}), ("compactness", {}), ("compactness", {"outline": True})]


@pytest.mark.parametrize(
    ("name", "printed", "places"),
    [
        ("area", 4.1, 9),
        ("perimeter", 2.3, 9),
        ("compactness", 0.775, 3),
        ("height", 1.7, 9),
        ("width", 1.9, 9),
        ("length", 1.6, 9),
        ("breadth", 1.7, 9),
        ("ioac", 1.51, 2),
    ],
)
def test_example_1(name, printed, places):
    assert round(getattr(geometry, name)(EXAMPLE_1), places) == printed


def test_section_3():
    square = np.pad(np.full((6, 6), 0.4), 1)
    assert geometry.ioac(square) == pytest.approx(1 / 0.4)
    assert geometry.ioac(square) == pytest.approx(16 * geometry.compactness(square))
    disc = 0.4 * (np.hypot(*np.indices((401, 401)) - 200.0) < 199.5)
    assert geometry.ioac(disc) == pytest.approx(pi / 4 / 0.4, rel=1e-3)


def test_s_and_z_by_hand():
    levels = [0, 2, 3, 4, 5, 6, 9]
    assert s_function(levels, 2, 6).tolist() == [0, 0, 1 / 8, 1 / 2, 7 / 8, 1, 1]
    assert z_function(levels, 2, 6).tolist() == [1, 1, 7 / 8, 1 / 2, 1 / 8, 0, 0]


def test_local_minima_by_hand():
    curve = np.array([0.0, 5, 3, 3, 4, 1, 2, 2, 1, 6, 0])
    assert local_minima(curve, interior=True).tolist() == [5, 8, 2]
    assert local_minima(curve).tolist() == [0, 10, 5, 8, 2]


def check(method, options, image, mask, window, foreground):
    result = fr.threshold(image, method, mask=mask, window=window, foreground=foreground, **options)
    dark = foreground == "dark"
    curve = twin.curve(image, partial(getattr(twin, method), **options), window, dark, mask)
    assert_same_curve(result, curve)
    pixels = twins.pixels_of(image, mask)
    if curve.keys() <= {max(pixels)}:  # no two valid pixels touch, so there is no perimeter
        assert result.threshold == min(pixels)
        return
    assert result.threshold == twin.threshold(curve, max(pixels))
    minima = twin.minima(curve)
    assert set(result.optima.tolist()) == (set(minima) or {result.threshold})
    assert bool(result.notes) == (not minima)
    plane = np.array(twin.plane(image, result.threshold, window, dark, mask), float)
    inner = result.membership if mask is None else result.membership[twins.box(mask)]
    np.testing.assert_allclose(inner, np.nan_to_num(plane), atol=1e-12)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@given(
    picture=masked_pictures(),
    window=st.sampled_from([0.5, 2, 3, 6, 7.5, 30, 100]),
    foreground=st.sampled_from(["bright", "dark"]),
)
def test_equals_twin(method, options, picture, window, foreground):
    check(method, options, *picture, window, foreground)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@on_crops
def test_equals_twin_on_crops(method, options, image, mask):
    check(method, options, image, mask, 40, "dark")


@pytest.mark.parametrize("shape", [(3, 1201), (1201, 3)])
@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_equals_twin_across_tiles(method, options, shape):
    image = np.random.default_rng(0).integers(240, 256, shape, np.uint8)
    check(method, options, image, None, 5, "bright")


@pytest.mark.parametrize("method", ["ioac", "compactness"])
@on_crops
def test_a_sweep_equals_single_calls(method, image, mask):
    windows = [4, None, 90]
    for window, swept in zip(windows, fr.sweep(image, method, windows, mask=mask), strict=True):
        single = fr.threshold(image, method, window=window, mask=mask)
        assert swept.threshold == single.threshold
        np.testing.assert_array_equal(swept.criterion, single.criterion)


def test_default_window_is_12_of_32_levels():
    assert fr.ioac(np.arange(1, 33).reshape(4, 8)).parameters["window"] == 12


# Our own reference values, global minimum first, in the paper's numbering from 1. The printed
# table differs from them in places; the notebook shows where.
LINCOLN = {
    "compactness": {6: [10, 4], 8: [10], 10: [10], 12: [10], 14: [9], 16: [9]},
    "ioac": {6: [10, 22], 8: [10, 23], 10: [10, 23], 12: [10], 14: [11], 16: [11]},
}


@pytest.mark.real_images
@pytest.mark.parametrize("method", LINCOLN)
def test_lincoln(method):
    image = fr.datasets.load("lincoln") + 1
    results = fr.sweep(image, method, LINCOLN[method], foreground="dark")
    assert [result.optima.tolist() for result in results] == list(LINCOLN[method].values())
    check(method, {}, image, None, 12, "dark")
