import io

import numpy as np
import pytest
import tifffile
from PIL import Image
from test_read import GREY, RGB, RGBA, able_to_write, assert_rounds, luma, over_white, read, saved

from fuzzyrepro.images.picture import upright
from fuzzyrepro.images.read import count_pages

STACK = np.random.default_rng(1).integers(0, 65536, (6, 16, 24), dtype=np.uint16)


def tiff(array, **options):
    file = io.BytesIO()
    with able_to_write():
        tifffile.imwrite(file, array, **options)
    return file.getvalue()


def retagged(data, **tags):
    file = io.BytesIO(data)
    with tifffile.TiffFile(file) as opened:
        for name, value in tags.items():
            opened.pages[0].tags[name].overwrite(value)
    return file.getvalue()


def all_pages(data):
    return np.array([read(data, page) for page in range(count_pages(io.BytesIO(data)))])


@pytest.mark.parametrize("dtype", ["u1", "i1", "u2", "i2", "u4", "i4", "f2", "f4", "f8"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"byteorder": ">", "bigtiff": True},
        {"compression": "lzw", "predictor": True, "rowsperstrip": 5},
        {"compression": "zlib", "tile": (16, 16)},
        {"compression": "zstd"},
        {"compression": "packbits"},
    ],
    ids=str,
)
def test_levels_and_type_are_the_files_own(dtype, options):
    stored = (GREY - 100.25).astype(dtype) if dtype[0] == "f" else STACK[0].astype(dtype)
    image = read(tiff(stored, **options))
    assert image.dtype == stored.dtype
    assert np.array_equal(image, stored)


@pytest.mark.parametrize("bits", [2, 4, 8, 12, 16])
def test_white_is_zero_is_inverted_once_at_any_depth(bits):
    stored = (STACK[0] >> (16 - bits)).astype("u1" if bits <= 8 else "u2")
    assert np.array_equal(read(tiff(stored, bitspersample=bits)), stored)
    inverted = read(tiff(stored, bitspersample=bits, photometric="miniswhite"))
    assert np.array_equal(inverted, 2**bits - 1 - stored)


@pytest.mark.parametrize("compression", ["raw", "group3", "group4", "tiff_ccitt", "packbits"])
@pytest.mark.parametrize("tags", [{}, {262: 0}, {266: 2}, {292: 1}, {292: 5}, {278: 7}], ids=str)
def test_fax_agrees_with_libtiff(compression, tags):
    if compression != "group3":
        tags = {code: value for code, value in tags.items() if code != 292}
    page = np.kron(GREY > 99, np.ones((2, 91), bool))[:, :-3]
    data = saved(page, "TIFF", compression=compression, tiffinfo=tags)
    assert np.array_equal(read(data), Image.open(io.BytesIO(data)).convert("L"))


def test_planar_and_deep_colour():
    planar = tiff(STACK[:3], photometric="rgb", planarconfig="separate")
    assert_rounds(read(planar), luma(np.moveaxis(STACK[:3], 0, -1)))
    assert read(tiff(RGB / 255, photometric="rgb")) == pytest.approx(luma(RGB) / 255)


def test_kinds_of_extra_sample():
    assert_rounds(read(tiff(RGBA, photometric="rgb", extrasamples=[0])), luma(RGBA))
    assert_rounds(read(tiff(RGBA, photometric="rgb", extrasamples=[2])), over_white(RGBA))
    half_clear = np.array([[[50, 50, 50, 128]]], np.uint8)
    assert read(tiff(half_clear, photometric="rgb", extrasamples=[1])).item() == 50 + 127
    assert read(tiff(half_clear[..., 2:], photometric="minisblack", extrasamples=[2])).item() == 152


def test_cmyk_agrees_with_pillow():
    data = tiff(RGBA, photometric="separated")
    assert np.abs(read(data) - luma(Image.open(io.BytesIO(data)).convert("RGB"))).max() <= 1


def test_lab_gives_the_grey_of_its_lightness():
    picture = Image.fromarray(GREY).convert("RGB").convert("LAB")
    assert np.abs(read(saved(picture, "TIFF")) - GREY.astype(int)).max() <= 2


def test_a_true_16_bit_palette_is_not_cut():
    palette = np.tile(np.arange(256, dtype=np.uint16) * 100, (3, 1))
    assert np.array_equal(read(tiff(GREY, colormap=palette)), GREY.astype(int) * 100)


@pytest.mark.parametrize("mode", ["L", "RGB", "YCbCr", "CMYK", "RGBA"])
def test_jpeg_in_tiff_from_libtiff(mode):
    smooth = Image.fromarray(RGB[:2, :3]).resize((48, 32), Image.Resampling.BILINEAR)
    data = saved(smooth.convert(mode), "TIFF", compression="jpeg", quality=100)
    assert np.abs(read(data) - luma(smooth)).max() <= 3


@pytest.mark.parametrize("options", [{}, {"tile": (16, 16)}, {"planarconfig": "separate"}], ids=str)
def test_jpeg_in_tiff_from_tifffile(options):
    smooth = np.asarray(Image.fromarray(RGB[:2, :3]).resize((48, 32), Image.Resampling.BILINEAR))
    stored = np.moveaxis(smooth, -1, 0) if "planarconfig" in options else smooth
    data = tiff(stored, photometric="rgb", compression="jpeg", **options)
    assert np.abs(read(data) - luma(smooth)).max() <= 4


@pytest.mark.parametrize("orientation", range(1, 9))
def test_ycbcr_without_jpeg(orientation):
    stored = np.dstack([GREY, np.full_like(GREY, 128), np.full_like(GREY, 128)])
    tags = [(274, "H", 1, orientation)]
    data = tiff(stored, photometric="ycbcr", subsampling=(1, 1), extratags=tags)
    assert np.array_equal(read(data), upright(GREY, orientation))


def test_subsampled_ycbcr():
    blocks = np.array([10, 20, 50, 60, 128, 128, 30, 40, 70, 80, 128, 128] * 2, np.uint8)
    data = tiff(blocks.reshape(2, 4, 3), photometric="ycbcr", subsampling=(1, 1))
    data = retagged(data, YCbCrSubSampling=(2, 2), ImageLength=4, RowsPerStrip=4)
    assert read(data).tolist() == [[10, 20, 30, 40], [50, 60, 70, 80]] * 2


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"imagej": True},
        {"imagej": True, "truncate": True, "byteorder": ">"},
        {"truncate": True},
        {"ome": True, "compression": "zlib"},
        {"volumetric": True, "tile": (2, 16, 16)},
        {"planarconfig": "separate"},
    ],
    ids=str,
)
def test_every_plane_of_a_stack_is_a_page(options):
    assert np.array_equal(all_pages(tiff(STACK, photometric="minisblack", **options)), STACK)


def test_hyperstacks_and_channels_are_pages():
    assert np.array_equal(all_pages(tiff(STACK.reshape(2, 3, 16, 24), imagej=True)), STACK)
    channels = tiff(np.moveaxis(STACK[:3], 0, -1), photometric="minisblack", planarconfig="contig")
    assert np.array_equal(all_pages(channels), STACK[:3])


@pytest.mark.parametrize("order", [1, -1])
def test_a_thumbnail_is_not_a_page(order):
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        for array, reduced in [(GREY, 0), (RGB[::4, ::4], 1)][::order]:
            writer.write(array, subfiletype=reduced)
    assert np.array_equal(read(file.getvalue()), GREY)


def test_a_raw_files_preview_is_not_passed_off_as_the_picture():
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        writer.write(RGB[::4, ::4], subfiletype=1, subifds=1)
        writer.write(STACK[0], photometric="cfa")
    with pytest.raises(ValueError, match="camera raw"):
        read(file.getvalue())


@pytest.mark.parametrize(
    "options", [{}, {"imagej": True}, {"compression": "lzw"}, {"compression": "jpeg"}], ids=str
)
def test_a_cut_stack_never_passes_for_a_shorter_one(options):
    data = tiff(STACK[:3].astype(np.uint8), photometric="minisblack", **options)
    whole = all_pages(data)
    for length in range(8, len(data), 11):
        try:
            pages = all_pages(data[:length])
        except ValueError:
            continue
        assert np.array_equal(pages, whole)


def test_missing_strips_are_not_filled_with_black():
    with pytest.raises(ValueError, match="strips or tiles are missing"):
        read(retagged(tiff(GREY, compression="zlib", rowsperstrip=4), ImageLength=32))
