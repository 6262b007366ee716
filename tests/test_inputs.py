"""Awkward arrays, for every method."""

import re
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from pictures import disc
from skimage import data, exposure

import fuzzyrepro as fr
from fuzzyrepro.core.counting import count
from fuzzyrepro.core.levels import prepare

pytestmark = pytest.mark.filterwarnings("error")

HISTOGRAM = [name for name, method in fr.METHODS.items() if method.takes_histogram]
SPATIAL = [name for name in fr.METHODS if name not in [*HISTOGRAM, "li", "triangle", "mean"]]
LOCAL = ["zhao", "auto", "sauvola", "niblack"]
GLOBAL_UNFILTERED = [name for name in fr.METHODS if name not in ["dutta", *LOCAL]]
LINEAR = ["otsu", "kittler", "kapur", "pun", "ght", "fuzzy_partition"]
LINEAR += ["li", "yen", "triangle", "isodata", "mean"]

every_method = pytest.mark.parametrize("method", fr.METHODS)
histogram_methods = pytest.mark.parametrize("method", HISTOGRAM)
both_polarities = pytest.mark.parametrize("foreground", ["bright", "dark"])

PICTURE = data.camera()[100:190, 200:310].copy()
PICTURE[0, :2] = 0, 255
PICTURE.flags.writeable = False


def halves(dark, bright, dtype=None):
    return np.array([[dark] * 7 + [bright] * 5] * 9, dtype)


def assert_binary_follows(result, valid=True):
    compare = np.greater if result.parameters["foreground"] == "bright" else np.less_equal
    assert result.binary.dtype == bool
    np.testing.assert_array_equal(result.binary, compare(result.image, result.threshold) & valid)


def assert_same_split(one, other):
    np.testing.assert_array_equal(one.threshold, other.threshold)
    np.testing.assert_array_equal(one.binary, other.binary)


@every_method
@both_polarities
@pytest.mark.parametrize("level", [np.uint8(0), np.uint8(255), np.int16(-7), 0.25, True])
@pytest.mark.parametrize("shape", [(6, 5), (1, 1)])
def test_one_level(method, foreground, level, shape):
    with pytest.warns(UserWarning, match="one level") as caught:
        result = fr.threshold(np.full(shape, level), method, foreground=foreground)
    assert [warning.filename for warning in caught] == [__file__]
    assert np.all(result.threshold == level)
    assert result.binary.shape == shape
    assert not result.binary.any()


TWO_LEVELS = [
    (17, 18, "u1"),
    (254, 255, "u1"),
    (50, 200, "u1"),
    (False, True, "?"),
    (0, 0.1, "f8"),
    (0, 0.1, "f4"),
    (0, 0.1, "f2"),
    (-1, 127, "i1"),
    (-128, 127, "i1"),
    (-32768, 32767, "i2"),
    (65534, 65535, ">u2"),
    (0, 2**50, "i8"),
    (2**62, 2**62 + 1, "i8"),
    (-(2**63), 2**63 - 1, "i8"),
    (0, 2**64 - 1, "u8"),
    (-1.7e308, 1.7e308, "f8"),
    (-3e38, 3e38, "f4"),
    (-6e4, 6e4, "f2"),
    (0, 5e-324, "f8"),
    (1, np.nextafter(1, 2), "f8"),
    (1e20, 3e20, "g"),
]


@every_method
@both_polarities
@pytest.mark.parametrize(("dark", "bright", "dtype"), TWO_LEVELS)
def test_two_levels(method, foreground, dark, bright, dtype):
    image = halves(dark, bright, dtype)
    result = fr.threshold(image, method, foreground=foreground)
    assert_binary_follows(result)
    if method in GLOBAL_UNFILTERED:
        expected = halves(False, True) == (foreground == "bright")
        np.testing.assert_array_equal(result.binary, expected)


@pytest.mark.parametrize("method", GLOBAL_UNFILTERED)
@pytest.mark.parametrize("where", [(0, 0), (4, 4)])
@pytest.mark.parametrize("odd", [0, 200])
def test_two_levels_of_which_one_is_a_single_pixel(method, where, odd):
    image = np.full((30, 30), 100, np.uint8)
    image[where] = odd
    np.testing.assert_array_equal(fr.threshold(image, method).binary, image == image.max())


@every_method
def test_three_levels(method):
    result = fr.threshold(np.repeat([[10, 20, 200]] * 9, 4, axis=1), method)
    assert 0 < result.binary.mean() < 1
    assert np.all((result.threshold >= 10) & (result.threshold < 200))


@every_method
@both_polarities
@pytest.mark.parametrize("scale", [1, 1 / 255])
def test_nan_infinity_and_masked_pixels_are_left_out(method, foreground, scale):
    valid = np.random.default_rng(0).random(PICTURE.shape) > 0.02
    valid[0, :2] = True
    image = PICTURE * float(scale)
    expected = fr.threshold(image, method, foreground=foreground, mask=valid)
    assert_binary_follows(expected, valid)
    holes = np.resize([np.nan, np.inf, -np.inf], image.shape)
    for spoilt in (
        np.where(valid, image, holes),
        np.ma.array(np.where(valid, image, 1e9), mask=~valid),
    ):
        result = fr.threshold(spoilt, method, foreground=foreground)
        np.testing.assert_array_equal(result.binary, expected.binary)
        if result.membership is not None:
            np.testing.assert_array_equal(result.membership, expected.membership)
            assert not result.membership[~valid].any()


@every_method
def test_nothing_left_is_an_error(method):
    for image in np.full((5, 5), np.nan), np.ma.array(PICTURE, mask=True):
        with pytest.raises(ValueError, match="no pixel is left"):
            fr.threshold(image, method)
    with pytest.raises(ValueError, match="mask is False everywhere"):
        fr.threshold(PICTURE, method, mask=np.zeros(PICTURE.shape, bool))
    with pytest.raises(ValueError, match=r"mask must .* shape"):
        fr.threshold(PICTURE, method, mask=np.ones((2, 2), bool))


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


@every_method
@pytest.mark.parametrize("dtype", ["u1", "u2", ">u2", ">i2", ">i4", "u8", "f2", ">f4", "f8"])
def test_any_type_and_layout(method, dtype):
    expected, image = fr.threshold(PICTURE, method), PICTURE.astype(dtype)
    strided, backwards = np.repeat(image, 2, axis=1)[:, ::2], image[::-1].copy()[::-1]
    for array in image, strided, backwards, np.asfortranarray(image), unaligned(image):
        assert_same_split(fr.threshold(array, method), expected)
        np.testing.assert_array_equal(array, PICTURE)


@every_method
def test_signed_bytes(method):
    shifted = fr.threshold((PICTURE.astype(int) - 128).astype(np.int8), method)
    np.testing.assert_array_equal(shifted.binary, fr.threshold(PICTURE, method).binary)


@every_method
def test_a_huge_range_takes_little_memory(method):
    image = halves(0, 2**50)
    image[0, :3] = 1, 2**20, 2**49 + 5
    fr.threshold(image, method)  # compiling takes memory of its own
    tracemalloc.start()
    result = fr.threshold(image, method)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20e6
    assert_binary_follows(result)


def camera_counts():
    noise = np.random.default_rng(0).integers(0, 32, PICTURE.shape)
    return (33007 + PICTURE.astype(int) * 15 + noise).astype(np.uint16)


@every_method
@pytest.mark.parametrize("hot", [False, True])
def test_16_bit_camera(method, hot):
    image = camera_counts()
    clean = fr.threshold(image, method)
    if hot:
        image[40, 40] = 65535
    result = fr.threshold(image, method)
    assert_binary_follows(result)
    binned = any("binned" in note for note in result.notes)
    if method in LINEAR:
        assert not binned
        np.testing.assert_array_equal(result.levels, np.arange(image.min(), image.max()))
        assert result.parameters == clean.parameters  # no default grows with the hot pixel
    else:
        assert binned
        assert np.count_nonzero(result.levels <= 36863) > 200  # the hot pixel takes no bins away
        assert np.mean(result.binary == clean.binary) > 0.9


@every_method
@both_polarities
@pytest.mark.parametrize("picture", [PICTURE, PICTURE // 3 + 40], ids=["full", "faint"])
def test_scaled_pictures_give_the_same_binary(method, foreground, picture):
    expected = fr.threshold(picture, method, foreground=foreground).binary
    scaled = [picture * np.uint16(257), picture / 255, picture / np.float32(255)]
    if picture is PICTURE:
        scaled += [picture * 1e-6, picture / 255 * 1e-6, picture * 1e6 - 5]
    for image in scaled:
        result = fr.threshold(image, method, foreground=foreground)
        np.testing.assert_array_equal(result.binary, expected)
        assert_binary_follows(result)


@pytest.mark.parametrize(
    ("method", "name", "amount"),
    [("ioac", "window", 40), ("glsc", "zeta", 7), ("zhao", "sigma", 25), ("ght", "tau", 30)],
)
def test_amounts_of_grey_are_in_the_images_units(method, name, amount):
    expected = fr.threshold(PICTURE, method, **{name: amount})
    scaled = fr.threshold(PICTURE / 255, method, **{name: amount / 255})
    np.testing.assert_allclose(scaled.criterion, expected.criterion)
    np.testing.assert_array_equal(scaled.binary, expected.binary)


@histogram_methods
@pytest.mark.parametrize("bins", [None, 2, 7, 256])
@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize("size", [4, 3000, 100_000])
def test_the_threshold_gives_the_split_that_was_scored(method, bins, dtype, size):
    values = [0, 0.003, 1, 1] if size == 4 else np.random.default_rng(0).normal(size=size)
    image = np.array(values, dtype)
    result = fr.threshold(image, method, bins=bins)
    scored = result.histogram.counts[np.searchsorted(result.levels, result.optima[0]) + 1 :].sum()
    assert np.count_nonzero(image > result.threshold) == result.binary.sum() == scored > 0


@every_method
@both_polarities
def test_a_masked_frame_counts_for_nothing(method, foreground):
    content = PICTURE // 2
    framed = np.pad(content, ((3, 9), (14, 1)), constant_values=255)
    result = fr.threshold(framed, method, foreground=foreground, mask=framed < 255)
    alone = fr.threshold(content, method, foreground=foreground)
    np.testing.assert_array_equal(result.binary, np.pad(alone.binary, ((3, 9), (14, 1))))


@every_method
@both_polarities
def test_pixels_outside_any_mask_change_nothing(method, foreground):
    mask = disc(PICTURE.shape)
    black, white = (
        fr.threshold(np.where(mask, PICTURE, fill), method, foreground=foreground, mask=given)
        for fill, given in [(0, mask), (255, mask * np.uint8(255))]
    )
    assert_same_split(black, white)
    assert_binary_follows(white, mask)


@every_method
@pytest.mark.parametrize("shape", [(8, 9, 2), (8, 9, 3), (8, 9, 4), (2, 8, 9, 3)])
def test_colour_is_refused(method, shape):
    with pytest.raises(ValueError, match=r"looks like colour.*to_grey"):
        fr.threshold(np.zeros(shape, np.uint8), method)


@histogram_methods
def test_histogram_methods_pool_a_stack(method):
    stack, mask = PICTURE.reshape(3, 30, 110), disc((30, 110))
    result = fr.threshold(stack, method)
    assert result.threshold == fr.threshold(PICTURE, method).threshold
    assert_binary_follows(result)
    masked = fr.threshold(stack, method, mask=mask)
    assert masked.threshold == fr.threshold(stack[:, mask], method).threshold
    assert_binary_follows(masked, mask)


@pytest.mark.parametrize("method", SPATIAL)
def test_spatial_methods_refuse_a_stack_and_a_histogram(method):
    with pytest.raises(ValueError, match=r"2-D image, not a stack"):
        fr.threshold(PICTURE.reshape(3, 30, 110), method)
    with pytest.raises(ValueError, match="hist= works for"):
        fr.threshold(PICTURE, method, hist=[1, 2, 3])


@every_method
@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (np.empty((0, 5)), "empty"),
        ([], "empty"),
        (None, "give an image"),
        ("scan.png", "read_image"),
        ([["a", "b"]], "real numbers"),
        (np.ones((4, 4), complex), "real numbers"),
    ],
)
def test_what_is_no_image_is_refused(method, image, cause):
    with pytest.raises(ValueError, match=cause):
        fr.threshold(image, method)


@every_method
@pytest.mark.parametrize(
    "shape", [(2,), (31,), (1, 31), (31, 1), (2, 2), (3, 3), (7, 53), (27, 25)]
)
def test_small_and_odd_sizes(method, shape):
    image = np.linspace(0, 255, np.prod(shape)).astype(np.uint8).reshape(shape)
    if "glsc" in method and image.size > 2 and min(np.atleast_2d(image).shape) < 3:
        with pytest.raises(ValueError, match="3×3 neighbourhood"):
            fr.threshold(image, method)
        return
    result = fr.threshold(image, method)
    assert result.binary.shape == result.image.shape == shape
    assert_binary_follows(result)


def test_an_unknown_method_is_named_with_the_choices():
    with pytest.raises(ValueError, match=r"'otzu' \(did you mean otsu\?\).*ioac.*kapur"):
        fr.threshold(PICTURE, "otzu")


@every_method
def test_bad_parameters_are_named_with_the_choices(method):
    own = fr.METHODS[method].parameters
    with pytest.raises(ValueError, match="'colour'.*" + ", ".join(own)):
        fr.threshold(PICTURE, method, colour=1)
    with pytest.raises(ValueError, match="'bright' or 'dark', not 'black'"):
        fr.threshold(PICTURE, method, foreground="black")
    for name in own:
        for value in "nonsense", -1, np.nan, np.inf, [3]:
            with pytest.raises(ValueError, match=f"{name} must be .*{re.escape(repr(value))}"):
                fr.METHODS[method].function(PICTURE, **{name: value})


@pytest.mark.parametrize(
    ("method", "name", "value", "allowed"),
    [
        ("ioac", "window", 0, "above 0"),
        ("compactness", "window", -3, "above 0"),
        ("dutta", "size", 4, "odd"),
        ("glsc", "size", 2, "odd"),
        ("fuzzy_glsc", "size", 103, "to 101"),
        ("huang", "measure", "renyi", "entropy, kaufmann, yager"),
        ("huang", "bins", 1025, "at most 1024"),
        ("otsu", "bins", 65537, "from 2 to 65536"),
        ("zhao", "block", 2.5, "whole number"),
    ],
)
def test_limits(method, name, value, allowed):
    with pytest.raises(ValueError, match=f"{name} must be .*{allowed}"):
        fr.threshold(PICTURE, method, **{name: value})


@every_method
@pytest.mark.parametrize("scale", [1, 1e-12])
def test_every_parameter_works_at_its_limits(method, scale):
    image = np.tile(PICTURE, (2, 1))[:103, :103] * scale
    for name, parameter in fr.METHODS[method].parameters.items():
        ends = [max(parameter.low, -1e300), min(parameter.high, 1e300)]
        if (method, name) == ("huang", "bins"):
            ends[1] = 1024
        small = image[:9, :9] if (method, name) == ("dutta", "size") else image
        for value in {bool: [True, False], str: parameter.choices}.get(parameter.kind, ends):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "there is only one level")
                assert_binary_follows(fr.threshold(small, method, **{name: value}))


@pytest.mark.slow
def test_more_than_2_to_the_32_pixels_of_one_level_do_not_wrap():
    pixels = np.zeros(2**32 + 3, np.uint8)  # untouched pages take no memory
    pixels[-2:] = 9
    assert count(pixels)[[0, 9]].tolist() == [2**32 + 1, 2]


@histogram_methods
@pytest.mark.parametrize("factor", [2**32, 2**48])
def test_huge_counts_do_not_wrap(method, factor):
    counts = np.bincount(PICTURE.ravel())
    options = {"nu": 0, "kappa": 0} if method == "ght" else {}  # its priors count pixels
    expected = fr.threshold(PICTURE, method, **options).threshold
    assert fr.threshold(None, method, hist=counts * factor, **options).threshold == expected


@histogram_methods
@pytest.mark.parametrize("image", [PICTURE, PICTURE // 2 + 9, camera_counts()])
def test_a_histogram_gives_the_images_threshold(method, image):
    expected = fr.threshold(image, method).threshold
    counts = np.bincount(image.ravel())
    for hist in counts, counts.tolist(), counts.astype(float), exposure.histogram(image):
        result = fr.threshold(method=method, hist=hist)
        assert result.threshold == expected
        assert result.binary.size == 0
    # GHT's priors count pixels, and rounded shares break the partition's exact ties.
    if method not in ("ght", "fuzzy_partition"):
        assert fr.threshold(method=method, hist=counts / counts.sum()).threshold == expected


@histogram_methods
@pytest.mark.parametrize("centres", [np.arange(60, 160, dtype=np.uint8), np.arange(60.5, 160)])
def test_a_histogram_serves_an_image_of_another_range(method, centres):
    hist = np.bincount(PICTURE.ravel())[60:160], centres
    result = fr.threshold(PICTURE, method, hist=hist)
    assert result.threshold == fr.threshold(method=method, hist=hist).threshold
    assert_binary_follows(result)
    if result.membership is not None:
        assert result.membership[0, 0] <= 0.5 <= result.membership[0, 1]  # levels 0 and 255


@pytest.mark.parametrize(
    ("hist", "cause"),
    [
        ([], "not all zero"),
        ([0, 0], "not all zero"),
        ([3, -1, 2], "none negative"),
        ([3, np.nan], "finite"),
        (np.ones((3, 3)), "1-D"),
        (np.histogram([1, 2, 3]), "edges"),
        (([1, 1], [5, 4]), "rising"),
    ],
)
def test_a_bad_histogram_is_refused(hist, cause):
    with pytest.raises(ValueError, match=cause):
        fr.otsu(hist=hist)


def test_a_hot_pixel_in_a_binned_8_bit_picture_keeps_its_membership():
    image = PICTURE // 8
    image[5, 5] = 255
    result = fr.huang(image, bins=64)
    np.testing.assert_array_equal(result.membership >= 0.5, result.binary)


@pytest.mark.parametrize("dtype", ["f4", ">f8", "i4", "u8"])
@pytest.mark.parametrize("levels", [200, 5000, 10**7])
@pytest.mark.parametrize("shape", [(400, 400), (1, 160_000)])
def test_large_wide_data_are_counted_like_a_plain_search(dtype, levels, shape):
    """Large arrays take a path of their own: a hash table, and bins found by a guess."""
    rng = np.random.default_rng(0)
    image = (rng.integers(0, levels, shape) * 7).astype(dtype)
    if "f" in dtype:
        image[0, :2] = -0.0, np.nan
    if levels > 200:
        image[0, 2] = 2**30
    mask = rng.random(shape) > 0.1
    found = prepare(image, "bright", mask)
    valid = mask & np.isfinite(image)
    expected = np.searchsorted(found.grid.values, image[valid])
    np.testing.assert_array_equal(found.counts, np.bincount(expected))
    np.testing.assert_array_equal(found.place(found.encode(), 0)[valid], expected)
    assert found.grid.values[-1] == image[valid].max()
    assert np.count_nonzero(found.counts) >= 200
    assert bool(found.grid.notes) == (levels > 200)


@pytest.mark.parametrize("method", ["otsu", "ioac"])
def test_a_mask_holds_inside_a_list_or_dask(method):
    masked = np.ma.masked_greater(PICTURE, 150)
    expected = fr.threshold(masked, method)
    assert_same_split(fr.threshold(list(masked), method), expected)
    lazy = pytest.importorskip("dask.array").from_array(masked, chunks=50, asarray=False)
    assert_same_split(fr.threshold(lazy, method), expected)
    assert fr.compare(lazy, method).threshold[0] == expected.threshold
    assert fr.otsu([masked, masked]).threshold == fr.otsu(masked).threshold


def test_the_index_of_a_series_holds_the_levels():
    image = PICTURE.astype(int) + 1000
    assert (
        fr.otsu(hist=pd.Series(image.ravel()).value_counts()).threshold == fr.otsu(image).threshold
    )


@every_method
@pytest.mark.parametrize("axis", [0, -1])
def test_an_axis_of_one_leaves_one_image(method, axis):
    inside = np.ones(PICTURE.shape, bool)
    inside[:9] = False
    expected = fr.threshold(PICTURE, method, foreground="auto", mask=inside)
    result = fr.threshold(np.expand_dims(PICTURE, axis), method, foreground="auto", mask=inside)
    assert fr.score(result.binary, expected.binary)["eta"] == 100
    assert result.notes == expected.notes


def test_channels_first_is_pooled_with_a_note():
    assert "pooled as a stack" in fr.otsu(np.stack([PICTURE] * 3)).notes[0]
    assert not fr.otsu(np.stack([PICTURE] * 5)).notes


@pytest.mark.parametrize("method", ["otsu", "triangle", "yen", "huang", "mean"])
@pytest.mark.parametrize(("dtype", "top"), [("f2", 6e4), ("f4", 4e9)])
def test_floats_that_are_whole_for_want_of_digits_keep_distinct_levels(method, dtype, top):
    image = np.random.default_rng(0).uniform(top / 20, top, (30, 30)).astype(dtype)
    result = fr.threshold(image, method)
    assert (np.diff(result.levels) > 0).all()
    assert_binary_follows(result)
