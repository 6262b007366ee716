"""What must hold for every method on any picture."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from pictures import masked_pictures

import fuzzyrepro as fr

pytestmark = pytest.mark.filterwarnings("error", "ignore:there is only one level")

LOCAL = ("zhao", "auto", "sauvola", "niblack")
every_method = pytest.mark.parametrize("method", fr.METHODS)
pictures = masked_pictures(least=6, most=14, spans=(1, 3, 40, 255), holes=(0, 0.01))
polarities = st.sampled_from(["bright", "dark"])
few = settings(max_examples=25)


def attempt(image, method, **options):
    """The result; None where holes leave a GLSC method no whole neighbourhood."""
    try:
        return fr.threshold(image, method, **options)
    except ValueError as error:
        if "neighbourhood" not in str(error) and "no pixel is left" not in str(error):
            raise
        return None


@every_method
@given(
    image=arrays.arrays(
        st.sampled_from(["?", "u1", "i1", ">i2", "u2", "i4", "i8", "u8", "f2", "f4", ">f8"]),
        arrays.array_shapes(min_dims=2, max_dims=2, min_side=3, max_side=7),
    ),
    foreground=polarities,
)
def test_the_binary_follows_from_the_threshold_on_any_array(method, image, foreground):
    before, valid = image.copy(), np.isfinite(image)
    result = attempt(image, method, foreground=foreground)
    np.testing.assert_array_equal(image, before)
    if result is None:
        assert not valid.all()
        return
    if len(np.unique(result.image[valid])) == 1:
        assert not result.binary.any()
        return
    bright = result.image > result.threshold
    np.testing.assert_array_equal(result.binary, (bright == (foreground == "bright")) & valid)
    if np.ndim(result.threshold) == 0:
        assert 0 < bright[valid].mean() < 1
    if result.membership is not None:
        assert np.all((result.membership >= 0) & (result.membership <= 1))


@pytest.mark.parametrize("method", [name for name in fr.METHODS if name not in LOCAL])
@few
@given(picture=pictures, foreground=polarities)
def test_flips_and_transposes_leave_a_global_threshold_alone(method, picture, foreground):
    image, mask = picture
    if method == "zhao_global":  # an odd side has no middle, so its quadtree is not symmetric
        image, mask = np.kron(np.resize(image, (8, 8)), np.ones((8, 4), np.uint8)), None
    expected = attempt(image, method, mask=mask, foreground=foreground)
    for turn in np.flipud, np.fliplr, np.transpose:
        turned = None if mask is None else turn(mask)
        result = attempt(turn(image), method, mask=turned, foreground=foreground)
        assert (result and result.threshold) == (expected and expected.threshold)


@pytest.mark.parametrize("method", ["zhao", "zhao_global"])
@few
@given(picture=pictures)
def test_a_transpose_transposes_zhao_at_any_size(method, picture):
    expected = fr.threshold(picture[0], method, block=4).threshold
    assert np.array_equal(
        fr.threshold(picture[0].T, method, block=4).threshold, np.transpose(expected)
    )


# Sauvola's formula depends on where black is, and both round a threshold that a shift can move.
@pytest.mark.parametrize("method", [m for m in fr.METHODS if m not in ("sauvola", "niblack")])
@few
@given(picture=pictures, shift=st.sampled_from([-300, 1, 1000, 2**40]), foreground=polarities)
def test_a_shift_of_all_levels_shifts_the_threshold(method, picture, shift, foreground):
    image, mask = picture
    if expected := attempt(image, method, mask=mask, foreground=foreground):
        result = fr.threshold(image.astype(int) + shift, method, mask=mask, foreground=foreground)
        np.testing.assert_array_equal(result.threshold - shift, expected.threshold)
        np.testing.assert_array_equal(result.binary, expected.binary)


@every_method
@few
@given(picture=pictures, scale=st.sampled_from([1, 0.37, 257]), foreground=polarities)
def test_method_and_parameters_repeat_the_call(method, picture, scale, foreground):
    image = picture[0].astype(int) * scale
    if first := attempt(image, method, mask=picture[1], foreground=foreground):
        again = fr.threshold(image, first.method, **first.parameters)
        np.testing.assert_array_equal(again.threshold, first.threshold)
        np.testing.assert_array_equal(again.binary, first.binary)


@every_method
def test_a_result_survives_pickling(method):
    result = fr.threshold(np.random.default_rng(0).integers(0, 256, (20, 30)), method)
    copy = pickle.loads(pickle.dumps(result))
    np.testing.assert_array_equal(copy.binary, result.binary)
    np.testing.assert_array_equal(copy.membership, result.membership)


@st.composite
def recordings(draw):
    """A noisy disc on a ground, or a blank page, and the bits with which it was recorded."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    bits = draw(st.sampled_from([8, 10, 12, 14]))
    ground, disc = (draw(st.sampled_from([0.1, 0.3, 0.6, 0.85])) for _ in range(2))
    inside = np.hypot(*np.ogrid[-12:12, -15:17]) < 8
    shares = np.where(inside, disc, ground) + rng.normal(0, 0.02, inside.shape)
    return np.rint(shares.clip(0, 1) * (2**bits - 1)).astype(np.uint16), bits


@every_method
@settings(max_examples=10)
@given(recording=recordings(), foreground=polarities)
def test_the_same_picture_gives_the_same_mask_at_any_depth(method, recording, foreground):
    image, bits = recording
    white, spare = 2**bits - 1, 16 - bits
    forms = {
        "shifted": image << spare,
        "bits repeated": image << spare | image >> (bits - spare),
        "stretched": np.rint(image * (65535 / white)).astype(np.uint16),
        "stretched and cut": (image * (65535 / white)).astype(np.uint16),
        "whole floats": image.astype(np.float32),
        "shares": image / white,
        "shares of 16 bits": (image << spare) / np.float32(65535),
    }
    expected = fr.threshold(image, method, foreground=foreground).binary
    for name, form in forms.items():
        result = fr.threshold(form, method, foreground=foreground)
        np.testing.assert_array_equal(result.binary, expected, name)


@every_method
def test_any_other_factor_and_a_saturated_pixel_leave_the_mask_alone(method):
    inside = np.hypot(*np.ogrid[-32:32, -32:32]) < 14
    image = np.random.default_rng(0).normal(600 + 1700 * inside, 60).astype(np.uint16)
    expected = fr.threshold(image, method).binary
    for form in image * np.uint16(7), np.rint(image * 23.37).astype(int), image * 0.0137:
        np.testing.assert_array_equal(fr.threshold(form, method).binary, expected)
    image[0, 0] = 4095
    shifted = np.where(image == 4095, 65535, image << 4).astype(np.uint16)
    assert (
        np.mean(fr.threshold(shifted, method).binary != fr.threshold(image, method).binary) < 0.01
    )
