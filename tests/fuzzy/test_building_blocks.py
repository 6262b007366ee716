"""`fr.fuzzy`: values worked by hand, any numeric type, and refusals by name."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

import fuzzyrepro as fr
from fuzzyrepro import fuzzy

GEOMETRY = ["area", "perimeter", "height", "width", "length", "breadth", "compactness", "ioac"]
MEASURES = [fuzzy.de_luca_termini, fuzzy.kaufmann, fuzzy.yager]
TYPES = [bool, np.uint8, np.int8, np.uint64, np.float16, float]


@pytest.mark.parametrize("dtype", TYPES)
def test_a_crisp_square_in_any_type(dtype):
    square = np.pad(np.ones((2, 2), dtype), 1)
    assert [getattr(fuzzy, name)(square) for name in GEOMETRY] == [4, 8, 2, 2, 2, 2, 1 / 16, 1]
    assert [measure(square) for measure in MEASURES] == [0, 0, 0]


def test_sums_do_not_overflow_a_small_type():
    assert fuzzy.area(np.ones((300, 300), np.float16)) == 90_000
    assert fuzzy.s_function(np.uint8(3), np.uint8(100), np.uint8(250)) == 0
    assert fuzzy.pi_function(np.uint8(225), np.uint8(200), np.uint8(250)) == 1


@pytest.mark.parametrize("name", GEOMETRY)
@pytest.mark.parametrize(
    ("plane", "cause"),
    [
        ([[0, 255]], "grades from 0 to 1, not values from 0.0 to 255.0"),
        ([[-0.1, 1]], "grades from 0 to 1"),
        ([[np.nan, 1]], "NaN"),
        ([0, 1], r"2-D .* shape \(2,\)"),
        (np.zeros((0, 3)), "not empty"),
        ([["a"]], "real numbers"),
        (np.ma.masked_equal([[0, 1]], 0), "masked"),
    ],
)
def test_a_wrong_plane_is_refused_by_name(name, plane, cause):
    with pytest.raises(ValueError, match=f"^plane .*{cause}"):
        getattr(fuzzy, name)(plane)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fuzzy.ioac(np.zeros((3, 3))), "empty set"),
        (lambda: fuzzy.compactness(np.zeros((3, 3))), "no perimeter"),
        (lambda: fuzzy.s_function(1, 5, 2), "a no greater than c"),
        (lambda: fuzzy.pi_function(1, 0, np.inf), "finite"),
        (lambda: fuzzy.yager([2]), "grades from 0 to 1"),
        (lambda: fuzzy.yager([]), "no elements"),
        (lambda: fuzzy.kaufmann([0.5], order=0), "order"),
        (lambda: fuzzy.kaufmann([0.5], [1, 2]), "counts must have"),
        (lambda: fuzzy.de_luca_termini([0.5], [0]), "not all zero"),
        (lambda: fuzzy.gaussian_fuzzy_filter([[1]], 2), "odd"),
        (lambda: fuzzy.gaussian_fuzzy_filter([[np.nan]]), "NaN"),
        (lambda: fuzzy.gaussian_fuzzy_filter(np.ones((4, 4, 3))), "2-D"),
    ],
)
def test_other_refusals(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_window_of_no_width_is_a_step():
    assert fuzzy.s_function([4, 5, 6], 5, 5).tolist() == [0, 0.5, 1]


@pytest.mark.parametrize("measure", MEASURES)
def test_counts_stand_for_repeated_grades(measure):
    assert measure([0.1, 0.6], [3, 1]) == pytest.approx(measure([[0.1, 0.1], [0.6, 0.1]]))


@pytest.mark.parametrize(
    "value", [np.uint16(1000), np.int8(-128), np.int64(2**60 + 1), np.float32(0.3), 1e300, True]
)
def test_the_filter_keeps_a_constant_image(value):
    image = np.full((4, 5), value)
    filtered = fuzzy.gaussian_fuzzy_filter(image)
    assert filtered.dtype == image.dtype and (filtered == value).all()


def test_the_filter_against_its_formula():
    def literal(x):
        return np.average(x, weights=np.exp(-((x - x.mean()) ** 2) / (2 * x.var())))

    image = np.random.default_rng(0).normal(0, 1e-9, (9, 7))
    expected = ndimage.generic_filter(image, literal, 5, mode="reflect")
    np.testing.assert_allclose(fuzzy.gaussian_fuzzy_filter(image, 5), expected)


@pytest.mark.filterwarnings("ignore:there is only one level")
@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, max_side=8)), st.sampled_from([3, 5]))
def test_the_filter_is_the_one_inside_dutta(image, size):
    np.testing.assert_array_equal(
        fuzzy.gaussian_fuzzy_filter(image, size), fr.dutta(image, size=size).image
    )
