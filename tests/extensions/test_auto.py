import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from PIL import Image
from scipy import ndimage, signal

import fuzzyrepro as fr
from fuzzyrepro.experiments.beyond import ABLATIONS, STRESSES, blank_page
from fuzzyrepro.extensions.auto import _loops as planes
from fuzzyrepro.extensions.auto import edges, survey
from fuzzyrepro.images.scenes import RECIPES, scene

shapes = array_shapes(min_dims=2, max_dims=2, max_side=24)
small_planes = arrays(np.uint8, shapes).map(lambda a: a.astype(np.float32))


def f_measure(binary, truth):
    return 200 * (binary & truth).sum() / (binary.sum() + truth.sum())


def to_bytes(image, noise=2):
    return np.random.default_rng(0).normal(image, noise).round().clip(0, 255).astype(np.uint8)


def page(bleed=0.0):
    """Strokes under uneven light, with a blurred mirror image showing through."""
    truth = np.tile(scene("strokes").truth, (1, 2))
    behind = ndimage.gaussian_filter(np.roll(truth[:, ::-1], 35, axis=0).astype(float), 1.5)
    ink = ndimage.gaussian_filter(truth.astype(float), 0.6)
    light = np.linspace(130, 230, truth.shape[1])
    return to_bytes(light * (1 - 0.7 * ink) * (1 - bleed * behind)), truth


def nuclei(radius=10):
    """A hundred discs on a grid, the brightest many times as bright as the dimmest."""
    y, x = np.indices((30 * radius, 30 * radius)) % (3 * radius) - 1.5 * radius
    truth = np.hypot(y, x) < radius
    gains = np.random.default_rng(1).lognormal(3.7, 0.6, (10, 10))
    image = truth * np.kron(gains, np.ones((3 * radius, 3 * radius)))
    return to_bytes(20 + ndimage.gaussian_filter(image, radius / 12), 1), truth


def assert_consistent(result, foreground, valid=True):
    assert result.threshold.shape == result.image.shape
    above = result.image > result.threshold
    np.testing.assert_array_equal(result.binary, (above == (foreground == "bright")) & valid)
    assert (result.membership[result.binary] >= 0.5).all()
    assert (result.membership[~result.binary] <= 0.5).all()


@given(small_planes, st.integers(1, 9))
def test_extreme_and_opening_match_scipy(plane, radius):
    size = 2 * radius + 1
    highest = ndimage.maximum_filter(plane, size, mode="nearest")
    np.testing.assert_array_equal(planes.extreme(plane, radius, np.maximum), highest)
    opened = ndimage.grey_opening(np.pad(plane, size, mode="edge"), size)[size:-size, size:-size]
    np.testing.assert_array_equal(planes.opening(plane, radius), opened)


@given(small_planes, st.floats(0.2, 6))
def test_blur_and_gradient_match_scipy(plane, sigma):
    blurred = ndimage.gaussian_filter(plane, sigma, mode="nearest", truncate=3)
    np.testing.assert_allclose(planes.blur(plane, sigma), blurred, atol=1e-3)
    slope = np.hypot(*(ndimage.sobel(plane, axis, mode="nearest") for axis in (0, 1))) / 8
    np.testing.assert_allclose(planes.gradient(plane)[0], slope, atol=1e-3)


@given(st.integers(0, 1000))
def test_prominent_peaks_match_scipy(seed):
    heights = np.random.default_rng(seed).lognormal(0, 0.3, 40)
    peer = signal.find_peaks(np.log(heights), prominence=np.log(edges.PROMINENCE))[0]
    assert list(edges.prominent(heights)) == peer.tolist()


def test_halving_and_enlarging():
    plane = np.array([[0, 4, 8], [4, 8, 0], [1, 3, 5]], np.float32)
    assert planes.halve(plane).tolist() == [[4, 4], [2, 5]]
    small = np.random.default_rng(0).random((5, 7), np.float32)
    zoomed = ndimage.zoom(small, 4, order=1, mode="nearest", grid_mode=True)
    np.testing.assert_allclose(planes.enlarge(small, 4, (18, 27)), zoomed[:18, :27], atol=1e-6)


@pytest.mark.parametrize("radius", [4, 10, 25])
def test_width_follows_the_objects(radius):
    plane = nuclei(radius)[0].astype(np.float32)
    valid = np.ones(plane.shape, bool)
    noise = survey.pixel_noise(plane, valid)
    assert 0.8 < noise < 1.6
    assert radius < survey.width_and_contrast(plane, valid, noise)[0] < 2.5 * radius


@pytest.mark.parametrize("radius", [4, 10, 25])
def test_dim_nuclei_are_found_beside_bright_ones(radius):
    image, truth = nuclei(radius)
    assert f_measure(fr.auto(image).binary, truth) > 90 > f_measure(fr.otsu(image).binary, truth)


def test_bleed_through_is_left_out():
    image, truth = page(bleed=0.3)
    binary = fr.auto(image, foreground="dark").binary
    assert f_measure(binary, truth) > 90


@pytest.mark.parametrize("recipe", RECIPES)
def test_synthetic_scenes(recipe):
    sample = scene(recipe)
    assert f_measure(fr.auto(sample.image, foreground=sample.foreground).binary, sample.truth) > 90


@pytest.mark.parametrize("stress", STRESSES)
@pytest.mark.parametrize(("make", "foreground"), [(page, "dark"), (nuclei, "bright")])
def test_it_holds_under_stress(stress, make, foreground):
    image, truth = STRESSES[stress](*make())
    np.testing.assert_array_equal(image, STRESSES[stress](*make())[0])
    result = fr.auto(image, foreground=foreground)
    assert_consistent(result, foreground)
    assert f_measure(result.binary, truth) > 85


@pytest.mark.parametrize("noise", [0, 0.5, 2, 10, 25])
def test_a_blank_page_stays_blank(noise):
    blank = blank_page(1, noise)
    grainy = ndimage.gaussian_filter(blank, 1)
    dithered = to_bytes(np.full((200, 200), 239.5), noise + 0.4)
    framed = STRESSES["dark border"](blank, blank < 0)[0]
    for image in (blank, blank / 255, grainy, dithered, framed):
        assert fr.auto(image, foreground="dark").binary.mean() < 0.003


def test_polarity_and_units_change_nothing():
    image = page(0.3)[0]
    image[0, :2] = 0, 255
    binary = fr.auto(image, foreground="dark").binary
    np.testing.assert_array_equal(fr.auto(255 - image).binary, binary)
    for same in (image.astype(np.uint16) * 257, image / 255, image * 1e-6):
        np.testing.assert_array_equal(fr.auto(same, foreground="dark").binary, binary)


def test_a_black_border_is_not_ink():
    image, truth = page()
    result = fr.auto(np.pad(image, 30), foreground="dark")
    assert_consistent(result, "dark")
    assert not result.binary[:28].any()
    assert f_measure(result.binary, np.pad(truth, 30)) > 90


def test_what_a_mask_hides_counts_for_nothing():
    image, truth = nuclei()
    mask = np.hypot(*(np.indices(image.shape) - 150)) < 130
    result = fr.auto(image, mask=mask)
    assert_consistent(result, "bright", mask)
    assert f_measure(result.binary, truth & mask) > 90
    np.testing.assert_array_equal(fr.auto(np.where(mask, image, np.nan)).binary, result.binary)


@given(arrays(np.uint8, shapes), st.sampled_from(["bright", "dark"]), st.integers(0, 9))
def test_the_binary_follows_from_the_thresholds(image, foreground, seed):
    mask = np.random.default_rng(seed).random(image.shape) >= seed / 10
    if mask.any() and np.ptp(image[mask]):
        assert_consistent(fr.auto(image, foreground=foreground, mask=mask), foreground, mask)


@given(arrays(bool, shapes))
def test_two_levels_are_separated(truth):
    if truth.any() and not truth.all():
        np.testing.assert_array_equal(fr.auto(truth + 17).binary, truth)


def test_two_regions_fall_back_on_otsu():
    truth = np.tile(np.arange(80) >= 40, (60, 1))
    result = fr.auto(to_bytes(50 + 100 * truth, 5))
    np.testing.assert_array_equal(result.binary, truth)
    assert "Otsu" in result.notes[0]


@pytest.mark.parametrize("foreground", ["bright", "dark"])
def test_the_criterion_is_each_single_thresholds_agreement(foreground):
    result = fr.auto(page()[0], foreground=foreground)
    above = result.image > result.threshold
    shares = [np.mean((result.image > level) == above) for level in result.levels]
    np.testing.assert_allclose(result.criterion, shares)
    assert result.optima[0] == result.levels[np.argmax(shares)]


def test_each_ablation_differs_from_the_full_method():
    image = to_bytes(page(0.4)[0], 8)
    image[60:200, 60:200] = to_bytes(np.full((140, 140), 40))  # for the wider searches
    full, *others = (ablation(image, "dark") for ablation in ABLATIONS.values())
    np.testing.assert_array_equal(full, fr.auto(image, foreground="dark").binary)
    assert all((other != full).any() for other in others)


@pytest.mark.slow
@pytest.mark.real_images
@pytest.mark.parametrize(
    ("name", "goal"),
    [("hdibco2016", 89.1), ("dibco2009", 92.9), ("nih3t3", 85), ("wbc", 91.5), ("emps", 87)],
)
def test_the_development_sets(name, goal):
    samples = fr.datasets.collection(name)
    scores = [f_measure(fr.auto(s.image, foreground=s.foreground).binary, s.truth) for s in samples]
    assert np.mean(scores) >= goal


def softened(image, noise=2):
    return to_bytes(ndimage.gaussian_filter(image.astype(float), 0.8), noise)


def test_a_paler_ink_is_kept_beside_a_black_one():
    truth = np.tile(scene("strokes").truth, (2, 2))
    depth = np.where(np.arange(512) < 200, 170, 50)[:, None]
    binary = fr.auto(softened(215 - depth * truth), foreground="dark").binary
    assert f_measure(binary[256:], truth[256:]) > 88


@pytest.mark.parametrize("distraction", ["label", "grain", "small objects"])
def test_a_large_particle_is_found_beside_fine_detail(distraction):
    y, x = np.indices((400, 400))
    particle = np.hypot(y - 180, x - 210) < 70
    grain = ndimage.gaussian_filter(np.random.default_rng(3).normal(size=y.shape), 1.5)
    detail = {
        "label": 150 * ((abs(y - 370) < 10) & (x > 300) & (x % 9 < 4)),
        "grain": 20 * grain / grain.std(),
        "small objects": 70 * ((np.hypot(y % 60 - 30, x % 60 - 30) < 6) & ~particle),
    }[distraction]
    binary = fr.auto(softened(90 + 70 * particle + detail)).binary
    assert binary[particle].mean() > 0.97
    assert binary[~ndimage.binary_dilation(particle | (detail > 60), iterations=6)].mean() < 0.01


def test_a_bright_scale_bar_does_not_hide_dim_nuclei():
    image, truth = nuclei(25)
    image = image // 4
    image[-12:-6, 400:700] = image[-40:-20, 500:600:3] = 255
    assert f_measure(fr.auto(image).binary[:-75], truth[:-75]) > 80


@pytest.mark.parametrize("damage", ["shadow", "jpeg"])
def test_empty_paper_stays_empty_and_a_note_says_so(damage):
    blank = blank_page(2, 4)
    if damage == "shadow":
        blank = STRESSES["soft shadow"](blank, None)[0]
    else:
        Image.fromarray(blank).save(file := io.BytesIO(), "jpeg", quality=50)
        blank = np.asarray(Image.open(file))
    result = fr.auto(blank, foreground="dark")
    assert not result.binary.any()
    assert "nothing is foreground" in result.notes[0]


def test_a_note_says_when_a_clear_global_split_disagrees():
    image = page()[0]
    image = np.where(np.arange(256)[:, None] < 110, image // 5, image)
    result = fr.auto(image, foreground="dark")
    assert any("try otsu" in note for note in result.notes)
    assert fr.auto(page()[0], foreground="dark").notes == ()


@pytest.mark.real_images
def test_no_particle_image_is_far_worse_than_by_otsu():
    for each in fr.datasets.collection("emps"):
        ours, otsu = (
            f_measure(method(each.image, foreground=each.foreground).binary, each.truth)
            for method in (fr.auto, fr.otsu)
        )
        assert ours > otsu - 30, each.name


def particles(kind):
    """Scenes whose finest detail is not the objects: gaps, rims, texture or a caption."""
    y, x = np.indices((400, 480))
    if kind == "packed":
        truth = np.hypot(y % 69 - 34, (x + 40 * (y // 69)) % 80 - 40) < 38
        return softened(60 + 110 * truth), truth
    distance = np.hypot(y - 180, x - 240)
    truth = distance < (30 if kind == "caption" else 140)
    grain = ndimage.gaussian_filter(np.random.default_rng(3).normal(size=y.shape), 1.5)
    detail = {
        "rimmed": 90 * (abs(distance - 137) < 3),
        "textured": 70 * truth * (grain > 1.2 * grain.std()),
        "caption": np.where(y > 360, -70, 0) + 250 * ((abs(y - 380) < 8) & (x % 14 < 3)),
    }[kind]
    return softened(70 + 60 * truth + detail), truth


@pytest.mark.parametrize("kind", ["packed", "rimmed", "textured", "caption"])
@pytest.mark.parametrize("zoom", [0.6, 1, 1.5])
def test_large_particles_come_out_solid(kind, zoom):
    image, truth = (ndimage.zoom(a, zoom, order=0) for a in particles(kind))
    result = fr.auto(255 - image, foreground="dark")
    assert_consistent(result, "dark")
    above_caption = slice(round(350 * zoom))
    assert f_measure(result.binary[above_caption], truth[above_caption]) > 93


def test_a_sheet_that_carries_writing_is_no_object():
    truth = np.tile(scene("strokes").truth, (3, 3))
    sheet = np.pad(np.ones((512, 512)), 128)
    binary = fr.auto(softened(220 - 40 * sheet - 130 * truth), foreground="dark").binary
    assert f_measure(binary, truth) > 90


def test_a_black_margin_on_one_side_is_not_ink():
    image, truth = page()
    binary = fr.auto(np.pad(image, [(0, 0), (60, 0)]), foreground="dark").binary
    assert f_measure(binary, np.pad(truth, [(0, 0), (60, 0)])) > 90


@given(arrays(bool, shapes))
def test_components_measure_as_scipy_does(mask):
    parts, plane = planes.Components(mask), np.arange(mask.size).reshape(mask.shape)
    every = np.arange(1, parts.number + 1)
    np.testing.assert_allclose(
        parts.mean(plane, mask)[1:], ndimage.mean(plane, parts.labels, every)
    )
    np.testing.assert_array_equal(parts.chosen(np.ones(parts.number + 1, bool)), mask)


@pytest.mark.real_images
def test_a_ruled_box_does_not_hide_dim_nuclei():
    for sample in fr.datasets.collection("nih3t3")[6:9]:
        boxed, truth = STRESSES["ruled box"](sample.image, sample.truth)
        plain = fr.score(fr.auto(sample.image), sample.truth)["f_measure"]
        assert fr.score(fr.auto(boxed), truth)["f_measure"] > plain - 15
