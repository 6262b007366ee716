"""What a Result promises after the call has returned."""

import numpy as np
import pytest

import fuzzyrepro as fr

FUZZY = ["ioac", "compactness", "huang", "zhao", "zhao_global", "fuzzy_partition", "fuzzy_glsc"]


def flip(image):
    image[:] = image[::-1]


def swap_two(image):
    first, second = np.argsort(image, axis=None)[[0, image.size // 4]]
    image.flat[first], image.flat[second] = image.flat[second], image.flat[first]


def change_the_last(image):
    image[-1, -1] += 1


@pytest.mark.parametrize("method", FUZZY)
@pytest.mark.parametrize("change", [flip, swap_two, change_the_last])
@pytest.mark.parametrize("form", [np.copy, np.asfortranarray, lambda a: (a / 255)[::2, ::3]])
def test_a_changed_image_never_gives_a_wrong_plane(method, change, form):
    image = form(fr.datasets.load("skimage/coins")[:61, :75])
    early, late = fr.threshold(image, method), fr.threshold(image, method)
    plane = early.membership.copy()
    change(image)
    np.testing.assert_array_equal(early.membership, plane)
    with pytest.raises(ValueError, match="image was changed"):
        _ = late.membership


@pytest.mark.parametrize("wrong", ["12", np.nan, [1, 2, 3], None])
def test_a_threshold_by_hand_is_checked(wrong):
    with pytest.raises(ValueError, match="threshold must be a number"):
        fr.otsu([[1, 9]]).with_threshold(wrong)


@pytest.mark.parametrize("part", [fr.filtered, fr.heterogeneous, fr.local])
def test_a_part_keeps_what_its_figures_need(part, tmp_path):
    image = fr.datasets.load("skimage/page")
    method = part("zhao" if part is fr.filtered else "otsu")
    result = method(image, foreground="dark")
    np.testing.assert_array_equal(method(image, **result.parameters).binary, result.binary)
    ax = fr.plot.quadtree(result, fr.plot.panels()[1])
    assert all(path.stat().st_size for path in fr.plot.save(ax, tmp_path / "tree"))


def test_filtered_keeps_the_inner_parameters():
    result = fr.filtered("zhao")(fr.datasets.load("skimage/page"), block=8)
    assert result.parameters == {"foreground": "bright", "block": 8, "sigma": 10, "ramp": "exact"}
