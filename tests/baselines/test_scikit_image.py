import numpy as np
import pytest
from skimage import data, filters

import fuzzyrepro as fr

pytestmark = pytest.mark.filterwarnings("error")

PAGE = data.page()
windowed = pytest.mark.parametrize("method", ["sauvola", "niblack"])


@pytest.mark.parametrize("method", ["li", "yen", "triangle", "isodata"])
@pytest.mark.parametrize("image", [PAGE, data.coins(), PAGE.astype("u2") * 9 + PAGE[::-1] + 500])
def test_a_global_baseline_splits_as_scikit_image_does(method, image):
    peer = getattr(filters, f"threshold_{method}")(image)
    np.testing.assert_array_equal(fr.threshold(image, method).binary, image > peer)


@windowed
@pytest.mark.parametrize("options", [{}, {"size": 31, "k": 0.35}])
def test_windows_find_dark_print_as_scikit_image_does(method, options):
    peer = getattr(filters, f"threshold_{method}")
    expected = peer(PAGE, options.get("size", 15), options.get("k", 0.2)) >= PAGE
    found = fr.threshold(PAGE, method, foreground="dark", **options)
    np.testing.assert_array_equal(found.binary, expected)


@windowed
def test_bright_objects_are_found_in_the_negative(method):
    dark = fr.threshold(PAGE, method, foreground="dark")
    np.testing.assert_array_equal(fr.threshold(255 - PAGE, method).binary, dark.binary)


@windowed
def test_what_a_mask_hides_has_no_effect(method):
    mask = np.hypot(*np.ogrid[-95:96, -192:192]) < 90
    black, white = (np.where(mask, PAGE, np.uint8(level)) for level in (0, 255))
    one, other = (fr.threshold(x, method, foreground="dark", mask=mask) for x in (black, white))
    np.testing.assert_array_equal(one.binary, other.binary)
    assert one.binary.any() and not one.binary[~mask].any()
