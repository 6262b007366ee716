"""Each way in which people store a ground truth. The right objects are known by construction."""

import io
import warnings

import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy import ndimage
from test_read import saved
from test_read_tiff import tiff

import fuzzyrepro as fr

pytestmark = pytest.mark.filterwarnings("error")
either_side = pytest.mark.parametrize("foreground", ["bright", "dark", "auto"])

ROWS, COLUMNS = np.ogrid[:64, :80]
LABELS = np.zeros((64, 80), np.uint8)
LABELS[np.hypot(ROWS - 24, COLUMNS - 24) < 14] = 1
LABELS[np.hypot(ROWS - 24, COLUMNS - 24) < 6] = 2
LABELS[10:54, 50:54] = LABELS[48:52, 8:40] = 3
OBJECTS = LABELS > 0
WHITE = OBJECTS * np.uint8(255)


def read(stored, kind="PNG", **options):
    data = stored if isinstance(stored, bytes) else saved(stored, kind)
    return fr.read_truth(io.BytesIO(data), **options)


def coloured(*colours, labels=LABELS):
    return np.array(colours, np.uint8)[labels]


def with_palette(labels, *colours):
    picture = Image.fromarray(labels.astype(np.uint8))
    picture.putpalette(np.ravel(colours).tolist())
    return picture


@either_side
@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "GIF"])
@pytest.mark.parametrize("ground", [(0, 0, 0), (255, 255, 255), (68, 1, 84)])
def test_index_0_is_the_background_in_any_colour(kind, ground, foreground):
    picture = with_palette(LABELS, ground, (255, 0, 0), (0, 0, 0), (0, 0, 255))
    assert np.array_equal(read(picture, kind, foreground=foreground), OBJECTS)


def test_a_palette_that_was_renumbered_keeps_its_black_background():
    picture = with_palette(3 - LABELS, (0, 0, 255), (0, 255, 0), (255, 0, 0), (0, 0, 0))
    assert np.array_equal(read(picture), OBJECTS)


@pytest.mark.parametrize("kind", ["PNG", "BMP", "GIF"])
def test_a_palette_of_black_and_white_is_read_by_its_look(kind):
    for picture in (
        with_palette(OBJECTS, (255, 255, 255), (0, 0, 0)),
        with_palette(~OBJECTS, (0, 0, 0), (255, 255, 255)),
    ):
        assert np.array_equal(read(picture, kind, foreground="dark"), OBJECTS)


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_a_white_index_0_that_fills_the_border_is_the_background(kind):
    picture = with_palette(OBJECTS, (255, 255, 255), (0, 0, 0))
    with pytest.warns(UserWarning, match="taken as the background; .* truth_foreground to bright"):
        assert np.array_equal(read(picture, kind), OBJECTS)
    assert np.array_equal(read(picture, kind, truth_foreground="bright"), ~OBJECTS)
    red = with_palette(OBJECTS, (255, 255, 255), (255, 0, 0))
    for side in "bright", "dark":
        assert np.array_equal(read(red, kind, truth_foreground=side), OBJECTS)


@either_side
def test_one_dim_label_and_a_boolean_array_from_tifffile(foreground):
    for data in tiff(OBJECTS), tiff(OBJECTS * np.uint8(7)):
        assert np.array_equal(read(data, foreground=foreground), OBJECTS)


@pytest.mark.parametrize("ground", [(68, 1, 84), (0, 255, 0), (128, 128, 128)])
def test_without_black_the_border_is_the_background(ground):
    picture = coloured(ground, (255, 0, 0), (253, 231, 36), (0, 0, 90))
    with pytest.warns(UserWarning, match="the colour of its border"):
        assert np.array_equal(read(picture), OBJECTS)


@either_side
def test_imagejs_inverted_mask(foreground):
    data = tiff(WHITE, photometric="miniswhite", description="ImageJ=1.54f\n", metadata=None)
    assert np.array_equal(read(data, foreground=foreground), OBJECTS)


@either_side
@pytest.mark.parametrize(
    "colours",
    [
        [(0, 0, 0), (1, 0, 0), (1, 0, 0), (1, 0, 0)],
        [(0, 0, 0), (0, 0, 1), (0, 0, 2), (0, 1, 0)],
        [(0, 0, 0), (255, 255, 255), (128, 0, 0), (0, 0, 128)],
        [(255, 255, 255), (255, 0, 0), (255, 255, 0), (0, 0, 255)],
        [(0, 0, 0, 255), (1, 0, 0, 255), (2, 0, 0, 255), (3, 0, 0, 255)],
        [(0, 0, 0, 0), (1, 0, 0, 0), (2, 0, 0, 0), (3, 0, 0, 0)],
        [(0, 0, 0, 0), *[(255, 255, 255, 255)] * 3],
        [(255, 255, 255, 0), *[(255, 255, 255, 255)] * 3],
        [(0, 0, 0, 0), *[(0, 0, 0, 255)] * 3],
        [(0, 0, 0, 0), (255, 0, 0, 90), (0, 0, 0, 90), (0, 255, 0, 90)],
        [(0, 0), *[(255, 255)] * 3],
    ],
    ids=str,
)
def test_colours_and_layers(colours, foreground):
    assert np.array_equal(read(coloured(*colours), foreground=foreground), OBJECTS)


def test_an_empty_layer_has_no_objects():
    for colour in (0, 255):
        assert not read(np.full((4, 4, 4), (colour, colour, colour, 0), np.uint8)).any()


def test_a_transparent_margin_is_void_and_does_not_make_a_layer():
    alpha = np.where(COLUMNS + 0 * ROWS < 70, 255, 0).astype(np.uint8)
    truth = read(np.dstack([WHITE, alpha]))
    assert np.array_equal(truth.filled(False), OBJECTS)
    assert np.array_equal(truth.mask, alpha == 0)


def blurred(sigma):
    return ndimage.gaussian_filter(OBJECTS.astype(float), sigma)


def resized(method):
    return np.asarray(Image.fromarray(WHITE).resize((200, 160), method).resize((80, 64), method))


def in_bytes(soft):
    return np.rint(soft * 255).astype(np.uint8)


NOISE = np.random.default_rng(0).random(OBJECTS.shape)
SMOOTHED = {
    "blurred a little": saved(in_bytes(blurred(0.5)), "PNG"),
    "blurred": saved(in_bytes(blurred(1.3)), "PNG"),
    "16 bits": saved(np.rint(blurred(1) * 65535).astype(np.uint16), "PNG"),
    "bilinear": saved(resized(Image.Resampling.BILINEAR), "PNG"),
    "Lanczos": saved(resized(Image.Resampling.LANCZOS), "PNG"),
    "five levels": saved(in_bytes(np.rint(blurred(1) * 4) / 4), "PNG"),
    "in a palette": saved(Image.fromarray(in_bytes(blurred(1))).convert("RGB").quantize(16), "PNG"),
    "red": saved(in_bytes(blurred(1)[..., None] * [1, 0, 0]), "PNG"),
    "red on white": saved(in_bytes(1 - blurred(1)[..., None] * [0, 1, 1]), "PNG"),
    "layer": saved(np.dstack([WHITE * 0, in_bytes(blurred(1))]), "PNG"),
    "floats": tiff(blurred(1).astype("f4")),
    "probabilities": tiff((0.7 * blurred(0.6) + 0.1 + 0.1 * NOISE).astype("f4")),
    "JPEG": saved(WHITE, "JPEG", quality=30),
    "dim JPEG": saved(WHITE // 2, "JPEG"),
    "blue JPEG": saved(WHITE[..., None] * np.uint8([0, 0, 1]), "JPEG", subsampling=0),
    "dark red JPEG": saved(OBJECTS[..., None] * np.uint8([128, 0, 0]), "JPEG"),
    "JPEG saved as PNG": saved(Image.open(io.BytesIO(saved(WHITE, "JPEG"))), "PNG"),
    "fine JPEG saved as PNG": saved(
        Image.open(io.BytesIO(saved(WHITE, "JPEG", quality=97))), "PNG"
    ),
    "labels in a JPEG": saved(np.uint8([0, 110, 255, 110])[LABELS], "JPEG", quality=95),
    "small labels in a JPEG": saved(LABELS, "JPEG", quality=100),
    "WebP": saved(WHITE, "WEBP", quality=60),
}


@pytest.mark.parametrize("kind", SMOOTHED)
def test_soft_edges_are_cut_at_half(kind):
    with pytest.warns(UserWarning, match="cut at half; truth_threshold"):
        assert fr.score(read(SMOOTHED[kind]), OBJECTS)["f_measure"] > 95


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
def test_soft_ink_on_white(kind):
    with pytest.warns(UserWarning, match="cut at half"):
        truth = read(in_bytes(1 - blurred(1)), kind, foreground="dark")
    assert fr.score(truth, OBJECTS)["f_measure"] > 95


@given(st.integers(3, 900), st.sampled_from([1, 3, 40]), st.booleans(), st.integers(0, 99))
def test_labels_stay_labels_however_many(count, reach, stretched, seed):
    seeds = np.zeros(64 * 80, int)
    seeds[np.random.default_rng(seed).choice(seeds.size, count, False)] = np.arange(count) + 1
    distance, nearest = ndimage.distance_transform_edt(seeds.reshape(64, 80) == 0, None, True, True)
    labels = seeds.reshape(64, 80)[tuple(nearest)] * (distance < reach)
    labels[0, 0] = 0
    dtype = np.dtype("u1" if count < 256 else "u2")
    stored = labels * (np.iinfo(dtype).max // count if stretched else 1)
    with warnings.catch_warnings(action="ignore"):  # tiny cells may earn a note
        assert np.array_equal(read(stored.astype(dtype), foreground="dark"), labels > 0)


@pytest.mark.parametrize("levels", [(0, 128, 255, 128), (0, 85, 170, 255), (0, 0.5, 1, 0.25)])
def test_a_few_spread_labels_stay_labels(levels):
    assert np.array_equal(read(tiff(np.array(levels, "f4")[LABELS])), OBJECTS)


@either_side
@pytest.mark.parametrize("void", [255, -1, np.nan])
@pytest.mark.parametrize("top", [0, 1, 3])
def test_a_void_label_counts_for_nothing(void, top, foreground):
    outline = ndimage.binary_dilation(OBJECTS) & ~OBJECTS
    stored = tiff(np.where(outline, float(void), np.minimum(LABELS, top)).astype("f4"))
    truth = read(stored, truth_void=void, foreground=foreground)
    assert np.array_equal(truth.mask, outline)
    assert fr.score((OBJECTS & (top > 0)) | outline, truth)["eta"] == 100


def test_void_in_a_palette_is_an_index():
    picture = with_palette(np.where(LABELS == 3, 255, LABELS), *np.mgrid[:256, :3].prod(0) % 256)
    assert np.array_equal(read(picture, truth_void=255).mask, LABELS == 3)


def test_a_maps_no_data_is_void_unless_it_is_the_background():
    def as_map(levels, no_data):
        return read(tiff(levels, extratags=[(42113, "s", 0, no_data)]))

    assert np.array_equal(as_map(LABELS, "3").mask, LABELS == 3)
    assert not np.ma.is_masked(as_map(LABELS, "0"))


@pytest.mark.parametrize(
    ("stored", "foreground", "option", "value", "expected"),
    [
        (np.uint8([0, 1, 1, 255])[LABELS], "bright", "truth_void", 255, OBJECTS & (LABELS < 3)),
        (OBJECTS * np.uint8(1), "dark", "truth_foreground", "bright", OBJECTS),
        (2 - OBJECTS.astype("u1"), "bright", "truth_foreground", "dark", OBJECTS),
    ],
)
def test_a_doubt_names_the_option_that_settles_it(stored, foreground, option, value, expected):
    with pytest.warns(UserWarning, match=option):
        read(stored, foreground=foreground)
    settled = read(stored, foreground=foreground, **{option: value})
    assert np.array_equal(np.ma.filled(settled, False), expected)


def test_a_threshold_picks_labels():
    assert np.array_equal(read(LABELS + 1, truth_threshold=1), OBJECTS)
    assert np.array_equal(read(255 - LABELS, truth_threshold=254, truth_foreground="dark"), OBJECTS)


@either_side
@pytest.mark.parametrize("objects", ["white", "black"])
@pytest.mark.parametrize("name", ["x.png", "x.TIF"])
def test_a_saved_result_reads_back_with_its_objects(tmp_path, name, objects, foreground):
    result = fr.otsu(WHITE, foreground="dark")  # its objects are most of the picture
    path = result.save(tmp_path / name, objects)
    assert np.array_equal(Image.open(path), 255 - WHITE if objects == "white" else WHITE)
    assert np.array_equal(fr.read_truth(path, foreground=foreground), result.binary)


def test_saving_a_stack_and_what_cannot_be_saved(tmp_path):
    result = fr.otsu(np.stack([WHITE] * 3))
    assert np.array_equal(tifffile.imread(result.save(tmp_path / "x.tif")), [WHITE] * 3)
    for name, cause in {"x.png": "ends in .tif", "x.jpg": "must end in .png or .tif"}.items():
        with pytest.raises(ValueError, match=cause):
            result.save(tmp_path / name)
    with pytest.raises(ValueError, match="only a histogram"):
        fr.otsu(hist=[3, 0, 4]).save(tmp_path / "x.png")


@pytest.mark.parametrize(
    ("name", "least"),
    [
        *[(name, 100) for name in ("palette.tif", "red.png", "layer.png")],
        *[(name, 95) for name in ("smooth.png", "soft.tif", "red.jpg")],
    ],
)
def test_the_sample_truths(formats, name, least):
    with warnings.catch_warnings(record=True, action="always") as notes:
        table = fr.compare(formats / "small/disc.png", "otsu", formats / f"small/truth_{name}")
    assert table.f_measure[0] >= least
    assert len(notes) == (least < 100)
