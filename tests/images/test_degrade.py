"""Damage has the size that was asked for, whatever the pixels hold."""

import numpy as np
import pytest

import fuzzyrepro as fr
from fuzzyrepro.images import degrade


def added(image, **options):
    return (degrade.gaussian_noise(image, 5, **options) - image.astype(float)).std()


@pytest.mark.parametrize("level", [31, 32])
def test_uint8_spans_0_to_255_unless_told(level):
    image = np.full((200, 200), level, np.uint8)
    assert added(image) == pytest.approx(5, rel=0.02)
    assert added(image, data_range=102) == pytest.approx(2, rel=0.03)


def test_a_hot_pixel_neither_sets_the_scale_nor_is_lost():
    image = np.tile(np.arange(1000, 2021, dtype=np.uint16), (50, 1))
    image[0, 0] = 65535
    assert added(image) == pytest.approx(20, rel=0.03)
    assert degrade.gaussian_noise(image, 5)[0, 0] > 65000


def test_impulses_are_the_ends_of_the_range():
    hit = degrade.impulse_noise(np.full((50, 50), 0.5), 0.2, data_range=(-1, 1))
    assert np.unique(hit).tolist() == [-1, 0.5, 1]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda a: degrade.impulse_noise(a, 10), "share must be a number from 0 to 1"),
        (lambda a: degrade.gaussian_noise(a, -1), "sigma"),
        (lambda a: degrade.gaussian_noise(a, 1, -1), "seed"),
        (lambda a: degrade.lower_contrast(a, np.nan), "factor"),
        (lambda a: degrade.light_gradient(a, "5"), "rise"),
        (lambda a: degrade.gaussian_noise(a, 1, data_range=(9, 2)), "rising pair"),
        (lambda a: degrade.gaussian_noise(a, 1, data_range=4095), "does not fit into uint8"),
        (lambda a: degrade.gaussian_noise(a * 1.0, 1), "give data_range"),
    ],
)
def test_wrong_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(np.ones((3, 3), np.uint8))


def test_a_misspelt_polarity_does_not_invert_a_folders_truth(tmp_path):
    with pytest.raises(ValueError, match="foreground must be 'auto', 'bright' or 'dark'"):
        fr.datasets.from_folder(tmp_path, foreground="Bright")


def test_impulses_leave_pixels_without_data_as_they_are():
    image = np.ma.masked_equal(np.arange(400.0).reshape(20, 20) % 4, 1)
    image[image == 2] = np.nan
    noisy = degrade.impulse_noise(image, 1)
    assert np.ma.count_masked(noisy) == np.isnan(noisy).sum() == 100
