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


@pytest.mark.parametrize("foreground", ["dark", "bright"])
def test_a_pixel_at_its_limit_is_an_object_on_a_large_image(foreground):
    dark = np.random.default_rng(0).integers(256, size=(400, 400), dtype=np.uint8)
    dark[:40, :40], dark[50:90, :40], dark[-40:, :40] = 0, 127, 255  # flat, so they tie
    expected = dark <= filters.threshold_niblack(dark)
    image = dark if foreground == "dark" else ~dark
    found = fr.threshold(image, "niblack", foreground=foreground).binary
    np.testing.assert_array_equal(found, expected)
    assert found[[10, 70, -10], 10].all()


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


@pytest.mark.parametrize("foreground", ["dark", "bright"])
@pytest.mark.parametrize("ground", [0.1, 0.2, 0.45, 0.8])
@pytest.mark.parametrize("stroke", [0, 0.08, 0.3])
def test_sauvola_marks_a_deep_blank_page_as_at_8_bits(foreground, ground, stroke):
    page = np.random.default_rng(0).normal(ground, min(0.008, ground / 25), (96, 96))
    page[40, 10:80] += stroke * ((1 - ground) if foreground == "bright" else -ground)
    shallow = fr.threshold(np.rint(page * 255).astype("u1"), "sauvola", foreground=foreground)
    for deep in page, page * 255, np.rint(page * 65535).astype("u2"):
        marked = fr.threshold(deep, "sauvola", foreground=foreground).binary
        assert np.count_nonzero(marked != shallow.binary) <= 5


def test_sauvola_says_which_white_it_assumed():
    twelve_bits = PAGE.astype("u2") * 15 + PAGE[::-1] // 16
    result = fr.threshold(twelve_bits, "sauvola", foreground="dark")
    assert "white was taken to lie 4095 above black" in result.notes
    peer = filters.threshold_sauvola(twelve_bits, r=4095 / 2) >= twelve_bits
    assert np.mean(result.binary != peer) < 0.002  # the levels are binned
