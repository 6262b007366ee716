from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pictures import assert_same_curve, masked_pictures, on_crops

import fuzzyrepro as fr
from fuzzyrepro.core.search import local_minima
from fuzzyrepro.fuzzy import geometry
from fuzzyrepro.fuzzy.membership import s_function, z_function
from fuzzyrepro.papers.pal_ghosh import reference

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
@pytest.mark.parametrize("module", [geometry, reference])
def test_example_1(module, name, printed, places):
    assert round(getattr(module, name)(EXAMPLE_1), places) == printed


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
    assert reference.S(np.array(levels), 2, 4, 6).tolist() == [0, 0, 1 / 8, 1 / 2, 7 / 8, 1, 1]


def test_local_minima_by_hand():
    curve = np.array([0.0, 5, 3, 3, 4, 1, 2, 2, 1, 6, 0])
    assert local_minima(curve, interior=True).tolist() == [5, 8, 2]
    assert local_minima(curve).tolist() == [0, 10, 5, 8, 2]
    assert reference.local_minima(dict(enumerate(curve))) == [2, 5, 8]


def measure_within(mask, method, outline=False):
    """The reference's measure, extended to the mask and the outline that the paper lacks."""
    if outline:
        return lambda mu: reference.compactness(np.pad(mu * mask, 1))
    if method == "ioac" or mask.all():
        return lambda mu: getattr(reference, method)(mu * mask)

    def compactness(mu):
        mu = np.where(mask, mu, np.nan)
        perimeter = sum(np.nansum(abs(np.diff(mu, axis=axis))) for axis in (0, 1))
        return np.nansum(mu) / perimeter**2 if perimeter else np.nan

    return compactness


def check(method, options, image, mask, window, foreground):
    result = fr.threshold(image, method, mask=mask, window=window, foreground=foreground, **options)
    mask, dark = np.ones(image.shape, bool) if mask is None else mask, foreground == "dark"
    X, measure = np.where(mask, image, image[mask].min()), measure_within(mask, method, **options)
    curve = reference.curve(X, measure, window, dark)
    assert_same_curve(result, {b: value for b, value in curve.items() if not np.isnan(value)})
    if np.isnan(list(curve.values())).any():  # the mask parts the levels, so some have no perimeter
        assert X.min() <= result.threshold < X.max()
        return
    s, minima = reference.threshold(X, measure, window, dark), reference.local_minima(curve)
    assert result.threshold == s
    assert sorted(result.optima) == (minima or [s])
    assert bool(result.notes) == (not minima)
    np.testing.assert_array_equal(result.binary, reference.segment(X, s, dark) & mask)
    plane = reference.plane(X, s, window, dark) * mask
    np.testing.assert_allclose(result.membership, plane, atol=1e-12)


@given(picture=masked_pictures(holes=(0,)), window=st.sampled_from([2, 6, 7.5]), dark=st.booleans())
def test_section_5_equals_section_2(picture, window, dark):
    X = picture[0]
    b, levels = X.mean(), np.arange(int(X.max()) + 1)
    grades, mu = (reference.plane(each, b, window, dark) for each in (levels, X))
    found = reference.geometry_from_histograms(*reference.histograms(X), grades)
    names = "area", "perimeter", "length", "breadth"
    assert found == pytest.approx({name: getattr(reference, name)(mu) for name in names})


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@given(
    picture=masked_pictures(),
    window=st.sampled_from([0.5, 2, 3, 6, 7.5, 30, 100]),
    foreground=st.sampled_from(["bright", "dark"]),
)
def test_equals_the_reference(method, options, picture, window, foreground):
    check(method, options, *picture, window, foreground)


@pytest.mark.parametrize(("method", "options"), VARIANTS)
@on_crops
def test_equals_the_reference_on_crops(method, options, image, mask):
    check(method, options, image, mask, 40, "dark")


@pytest.mark.parametrize("shape", [(3, 1201), (1201, 3)])
@pytest.mark.parametrize(("method", "options"), VARIANTS)
def test_equals_the_reference_across_tiles(method, options, shape):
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
