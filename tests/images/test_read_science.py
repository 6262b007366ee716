"""Measurements, channels, and the formats of microscopes, maps, scanners and phones."""

import io
import sys

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageOps, features
from test_read import GREY, RGB, RGBA, assert_rounds, luma, over_white, read, saved
from test_read_tiff import STACK, all_pages, tiff

import fuzzyrepro as fr
from fuzzyrepro.images.read import read_page

pytestmark = pytest.mark.filterwarnings("error")
BLUE = np.zeros((3, 256), np.uint16)
BLUE[2] = np.arange(256) * 256


def reading(data, page=0, channel=None):
    return read_page(io.BytesIO(data), page, channel)


def test_a_display_table_does_not_replace_the_measurements():
    assert np.array_equal(read(tiff(GREY, imagej=True, colormap=BLUE)), GREY)
    assert np.array_equal(read(tiff(GREY, ome=True, colormap=BLUE)), GREY)
    composite = np.stack([GREY, GREY[::-1]])
    assert np.array_equal(all_pages(tiff(composite, imagej=True, colormap=BLUE)), composite)
    assert_rounds(read(tiff(GREY, colormap=BLUE)), 0.114 * GREY)


def test_a_table_that_changes_the_look_earns_a_note():
    jumbled = np.random.default_rng(0).integers(0, 256, (3, 256), np.uint16) * 256
    imagej = {"description": "ImageJ=1.54f\n", "metadata": None}
    for data, words in [
        (tiff(GREY, colormap=jumbled, **imagej), "indexed colour"),
        (tiff(GREY, photometric="miniswhite", **imagej), "shows them inverted"),
    ]:
        with pytest.warns(UserWarning, match=words):
            assert np.array_equal(fr.read_image(io.BytesIO(data)), GREY)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "WEBP", "PPM", "JPEG2000"])
def test_a_colour_channel_by_name_or_number(kind):
    data = saved(RGB, kind, lossless=True)
    for number, name in enumerate(["red", "Green", "blue"]):
        for channel in (name, number, str(number), np.int8(number)):
            assert np.array_equal(reading(data, channel=channel).image, RGB[..., number])


@pytest.mark.parametrize(
    ("stored", "channel", "cause"),
    [
        (RGB, 3, r"no channel 3; its channels are 0 \(red\), 1"),
        (RGB, "cyan", "no channel 'cyan'"),
        (GREY, 1, "no channel 1; it is grey"),
        *[(RGB, channel, "channel must be") for channel in (-1, True, 1.0, "")],
    ],
)
def test_a_channel_that_is_not_there(stored, channel, cause):
    with pytest.raises(ValueError, match=cause):
        reading(saved(stored, "PNG"), channel=channel)


def test_luma_that_hides_one_channel_earns_a_note():
    file = io.BytesIO(saved(RGB // np.uint8([20, 20, 1]), "PNG"))
    with pytest.warns(UserWarning, match="set channel to blue"):
        fr.read_image(file)
    assert np.array_equal(fr.read_image(file, channel="blue"), RGB[..., 2])
    assert not reading(saved(RGB, "PNG")).notes


@pytest.mark.parametrize(
    ("letters", "options"),
    [
        ("ZC", {"imagej": True}),
        ("TC", {"imagej": True, "truncate": True}),
        ("ZC", {"ome": True}),
        ("CZ", {"ome": True, "photometric": "minisblack"}),
        ("CT", {"photometric": "minisblack"}),
    ],
)
def test_the_axes_of_a_stack(letters, options):
    stack = STACK.reshape(3, 2, 16, 24)
    data = tiff(stack, metadata={"axes": f"{letters}YX"}, **options)
    names = [{"Z": "slice", "T": "time", "C": "channel"}[letter] for letter in letters]
    assert list(reading(data).axes.items()) == list(zip(names, (3, 2), strict=True))
    for page, plane in enumerate(stack.take(1, axis=letters.index("C"))):
        assert np.array_equal(reading(data, page, channel=1).image, plane)


def test_the_channels_of_a_stack_by_name():
    ome = tiff(STACK[:2], ome=True, metadata={"axes": "CYX", "Channel": {"Name": ["DAPI", "GFP"]}})
    tables = [(BLUE >> 8).astype("u1"), (BLUE[[0, 2, 1]] >> 8).astype("u1")]
    imagej = tiff(STACK[:2], imagej=True, metadata={"mode": "composite", "LUTs": tables})
    for data, name in [(ome, "gfp"), (imagej, "green")]:
        assert np.array_equal(fr.read_image(io.BytesIO(data), channel=name), STACK[1])
    with pytest.raises(ValueError, match=r"0 \(blue\), 1 \(green\)"):
        reading(imagej, channel="red")


def test_the_bands_of_a_map():
    bands = np.moveaxis(STACK, 0, -1)
    for data in (
        tiff(bands, photometric="minisblack", planarconfig="contig"),
        tiff(bands[..., :4], photometric="rgb", extrasamples=[0]),
    ):
        assert np.array_equal(reading(data, channel=3).image, STACK[3])


@pytest.mark.parametrize(
    ("dtype", "value", "tag"),
    [
        ("f4", -9999, "-9999"),
        ("i2", -32768, "-32768"),
        ("u2", 300, "300.0"),
        ("f4", -9999.9, "-9999.9"),
        ("f4", np.finfo("f4").min, "-3.40282e+38"),
        ("f8", np.nan, "nan"),
    ],
)
def test_no_data_is_masked(dtype, value, tag):
    stored = GREY.astype(dtype)
    stored[:3] = value
    image = read(tiff(stored, extratags=[(42113, "s", 0, tag)]))
    assert image.mask[:3].all() and not image.mask[3:].any()
    assert fr.otsu(image).threshold == fr.otsu(stored[3:]).threshold


def test_an_8_bit_alpha_beside_deep_colour_is_opaque():
    deep = np.dstack([*STACK[:3], (GREY > 9) * np.uint16(255)])
    for data in (imagecodecs.png_encode(deep), tiff(deep, photometric="rgb", extrasamples=[2])):
        assert_rounds(read(data), np.where(GREY > 9, luma(deep), 65535))


def test_the_sample_measurements(formats):
    table = fr.compare([formats / "small/imagej_blue.tif", formats / "small/nodata.tif"], "otsu")
    assert table.threshold.tolist() == [127, 20]


@pytest.mark.parametrize("container", ["jp2", "j2k"])
def test_jpeg_2000(container):
    def encoded(samples, **options):
        return imagecodecs.jpeg2k_encode(samples, codecformat=container, reversible=True, **options)

    deep = np.dstack(STACK[:3])
    assert np.array_equal(read(encoded(STACK[0] >> 4, bitspersample=12)), STACK[0] >> 4)
    assert_rounds(read(encoded(deep)), luma(deep))
    assert_rounds(read(encoded(RGBA)), over_white(RGBA))
    with pytest.raises(ValueError, match="truncated"):
        read(encoded(deep).partition(b"\xff\xd9")[0][:-200])


def test_avif_keeps_its_depth():
    deep = np.dstack(STACK[:3] >> 6)
    data = imagecodecs.avif_encode(deep, level=100, bitspersample=10, speed=10, numthreads=1)
    assert np.abs(read(data) - luma(deep)).max() <= 2
    with pytest.raises(ValueError, match="truncated"):
        read(data[:-200])


with_avif = pytest.mark.skipif("avif" not in features.get_supported(), reason="needs Pillow 11.3")


@with_avif
@pytest.mark.parametrize("orientation", range(1, 9))
def test_avif_is_upright(orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = saved(GREY, "AVIF", exif=exif, quality=100, speed=10)
    expected = ImageOps.exif_transpose(Image.open(io.BytesIO(data))).convert("RGB")
    assert np.abs(read(data) - luma(expected)).max() <= 2


@with_avif
def test_avif_frames_are_pages():
    more = [Image.fromarray(GREY[::-1]), Image.fromarray(~GREY)]
    data = saved(GREY, "AVIF", save_all=True, append_images=more, quality=100, speed=10)
    assert np.abs(all_pages(data) - np.array([GREY, GREY[::-1], ~GREY], int)).max() <= 2


def test_heic_reaches_libheif():
    """No dependency encodes HEVC, so there is no whole file to read here."""
    pytest.importorskip("pi_heif")
    with pytest.raises(ValueError, match=r"damaged or truncated HEIC file \(Invalid input"):
        read(b"\0\0\0\x18ftypheic\0\0\0\0mif1heic" + bytes(99))


def dicom(stored, model="MONOCHROME2", bits=12, **tags):
    pydicom = pytest.importorskip("pydicom", "3")
    data, file = pydicom.Dataset(), io.BytesIO()
    data.set_pixel_data(np.array(stored, "u2"), model, bits)
    data.SOPClassUID = pydicom.uid.SecondaryCaptureImageStorage
    data.update(tags)
    data.save_as(file, enforce_file_format=True)
    return file.getvalue()


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, [0, 100, 4095]),
        ({"model": "MONOCHROME1"}, [4095, 3995, 0]),
        ({"RescaleSlope": 1, "RescaleIntercept": -1024}, [-1024, -924, 3071]),
        ({"RescaleSlope": 0.5, "RescaleIntercept": 0}, [0, 50, 2047.5]),
        ({"model": "MONOCHROME1", "RescaleSlope": 2, "RescaleIntercept": 10}, [8200, 8000, 10]),
        ({"WindowCenter": 40, "WindowWidth": 80}, [0, 100, 4095]),
    ],
)
def test_dicom_worked_by_hand(options, expected):
    assert read(dicom([[0, 100, 4095]], **options)).tolist() == [expected]


def test_dicom_frames():
    data = dicom(STACK, bits=16)
    assert np.array_equal(all_pages(data), STACK)
    with pytest.raises(ValueError, match="truncated"):
        all_pages(data[:-100])


@pytest.mark.parametrize(
    "form", ["RLE", "bigendian", "implicit", "jp2klossless", "jpeg_ls_lossless"]
)
def test_dicom_in_every_encoding(form):
    samples = pytest.importorskip("pydicom.data")
    plain, other = (
        samples.get_testdata_file(f"MR_small{end}.dcm", download=False) for end in ("", f"_{form}")
    )
    assert np.array_equal(fr.read_image(other), fr.read_image(plain))


@pytest.mark.parametrize("form", ["jpeg_gdcm", "jls_lossy_line", "jls_lossy_sample"])
def test_dicom_in_colour(form):
    samples = pytest.importorskip("pydicom.data")
    plain, other = (
        samples.get_testdata_file(f"SC_rgb_{end}.dcm", download=False) for end in ("rle", form)
    )
    for channel in ("red", "blue"):
        wanted = fr.read_image(plain, channel=channel).astype(int)
        assert np.abs(fr.read_image(other, channel=channel) - wanted).max() <= 2


@pytest.mark.parametrize(
    ("head", "library"),
    [(bytes(128) + b"DICM", "pydicom"), (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "pi_heif")],
)
def test_without_the_extra_one_line_says_what_to_install(monkeypatch, head, library):
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, "fuzzyrepro.images.decoders.dicom", raising=False)
    with pytest.raises(ValueError, match=r"^the file: \w+ files need .*fuzzyrepro\[formats\].*$"):
        read(head)


@pytest.mark.parametrize(
    ("name", "head", "kind"),
    [
        ("scan", b"%PDF-1.7", "PDF"),
        ("brain.nii.gz", b"\x1f\x8b", "NIfTI"),
        ("brain.png", bytes(344) + b"n+1\0", "NIfTI"),
        ("a.nrrd", b"NRRD0004", "NRRD"),
        ("a.map", bytes(208) + b"MAP ", "MRC"),
        ("a.FITS", b"SIMPLE  =", "FITS"),
        ("a.czi", b"ZISRAWFILE", "CZI"),
        ("a.nd2", b"\0", "ND2"),
        ("old.nd2", b"\0\0\0\x0cjP  ", "ND2"),
        ("a.CR2", b"II*\0", "camera raw"),
        ("a.tif.gz", b"\x1f\x8b", "compressed"),
    ],
)
def test_a_known_format_is_named_alone_and_in_a_folder(tmp_path, name, head, kind):
    (tmp_path / name).write_bytes(head)
    with pytest.raises(ValueError, match=rf"{kind}.* cannot be read; \w+"):
        fr.read_image(tmp_path / name)
    assert kind in fr.compare(tmp_path, "otsu").error[0]
