"""The reader's own promises, and the formats that Pillow and libpng decode."""

import io
import json
import os
import struct
import zlib
from contextlib import contextmanager

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image, ImageOps, PngImagePlugin

from fuzzyrepro.images import download
from fuzzyrepro.images.read import count_pages, read_image, read_page, to_grey

RNG = np.random.default_rng(0)
GREY = RNG.integers(0, 256, (16, 24), dtype=np.uint8)
RGB = RNG.integers(0, 256, (16, 24, 3), dtype=np.uint8)
RGBA = RNG.integers(0, 256, (16, 24, 4), dtype=np.uint8)


def luma(rgb):
    return np.asarray(rgb, float)[..., :3] @ [0.299, 0.587, 0.114]


def over_white(rgba, white=255):
    opacity = rgba[..., 3] / white
    return luma(rgba) * opacity + white * (1 - opacity)


def assert_rounds(image, exact):
    assert image.shape == exact.shape
    assert np.abs(image - exact).max() <= 0.5 + 1e-6


@contextmanager
def able_to_write():
    """Older libraries cannot write every kind of file that the tests read."""
    try:
        yield
    except NotImplementedError as lacking:
        pytest.skip(f"this version cannot write the test's file: {lacking}")


def saved(picture, kind, **options):
    picture = Image.fromarray(picture) if isinstance(picture, np.ndarray) else picture
    file = io.BytesIO()
    with able_to_write():
        picture.save(file, kind, **options)
    return file.getvalue()


def read(data, page=None):
    return read_page(io.BytesIO(data), page).image


def png(width, height, depth, colour_type, scanlines, *chunks, interlace=0):
    header = struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, interlace)
    parts = [b"IHDR" + header, *chunks, b"IDAT" + zlib.compress(scanlines), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(part) - 4) + part + struct.pack(">I", zlib.crc32(part))
        for part in parts
    )


def bmp(width, height, bits, pixels, greys=(), compression=0):
    palette = b"".join(bytes([grey] * 3 + [0]) for grey in greys)
    info = struct.pack("<IiiHHII8xII", 40, width, height, 1, bits, compression, 0, len(greys), 0)
    start = 54 + len(palette)
    return b"BM" + struct.pack("<I4xI", start + len(pixels), start) + info + palette + pixels


def test_luma_of_the_primaries():
    primaries = np.array([[[255, 0, 0], [0, 255, 0], [0, 0, 255]]], np.uint8)
    assert to_grey(primaries).tolist() == [[76, 150, 29]]
    assert to_grey(primaries / 255)[0] == pytest.approx([0.299, 0.587, 0.114])


@given(arrays(st.sampled_from(["u1", "i1", ">u2", "i4", "i8", "u8"]), (3, 4)))
def test_equal_channels_keep_their_level(grey):
    assert np.array_equal(to_grey(np.dstack([grey] * 3)), grey)


def test_alpha_follows_the_scale_of_the_array():
    assert_rounds(to_grey(RGBA), over_white(RGBA))
    assert_rounds(to_grey(RGBA.tolist()), over_white(RGBA))
    assert to_grey(RGBA / 255) == pytest.approx(over_white(RGBA) / 255)
    assert to_grey(RGBA.astype(float)) == pytest.approx(over_white(RGBA))


def test_to_grey_keeps_a_mask_and_refuses_other_shapes():
    assert np.array_equal(to_grey(np.ma.masked_less(RGB, 20)).mask, (RGB < 20).any(axis=2))
    with pytest.raises(ValueError, match=r"\(3, 8, 8\)"):
        to_grey(np.zeros((3, 8, 8)))


@pytest.mark.parametrize("mode", ["P", "CMYK", "YCbCr", "HSV"])
def test_to_grey_does_not_take_other_colour_models_for_rgb(mode):
    picture = Image.fromarray(RGB).convert(mode)
    with pytest.raises(ValueError, match=f"a {mode} picture"):
        to_grey(picture)
    assert_rounds(to_grey(picture.convert("RGBA")), luma(picture.convert("RGB")))


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "WEBP", "PPM"])
def test_lossless_grey_colour_and_bilevel(kind):
    assert np.array_equal(read(saved(GREY, kind, lossless=True)), GREY)
    assert_rounds(read(saved(RGB, kind, lossless=True)), luma(RGB))
    assert np.array_equal(read(saved(GREY > 99, kind, lossless=True)), (GREY > 99) * 255)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "GIF"])
@pytest.mark.parametrize("colours", [2, 13, 200])
def test_a_palette_gives_its_greys(kind, colours):
    picture = Image.fromarray(RGB).quantize(colours)
    assert_rounds(read(saved(picture, kind)), luma(picture.convert("RGB")))


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "WEBP"])
def test_alpha_is_laid_over_white(kind):
    assert_rounds(read(saved(RGBA, kind, lossless=True)), over_white(RGBA))


@pytest.mark.parametrize(
    ("depth", "colour_type", "row", "chunks", "expected"),
    [
        (8, 0, bytes([7, 9]), [b"tRNS\0\7"], [255, 9]),
        (4, 0, b"\x12", [b"tRNS\0\1"], [255, 34]),
        (16, 0, b"\1\0\1\1", [b"tRNS\1\0"], [65535, 257]),
        (8, 2, bytes([1, 2, 3, 9, 9, 9]), [b"tRNS\0\1\0\2\0\3"], [255, 9]),
        (16, 2, b"\0\x64" * 3 + b"\3\xe8" * 3, [], [100, 1000]),
        (8, 3, bytes([0, 1]), [b"PLTE\0\0\0\x09\x09\x09", b"tRNS\0"], [255, 9]),
        (16, 4, b"\0\5\xff\xff\0\5\0\0", [], [5, 65535]),
        (8, 0, bytes([7, 99]), [b"gAMA\0\1\x86\xa0", b"sBIT\5"], [7, 99]),
    ],
)
def test_png_worked_by_hand(depth, colour_type, row, chunks, expected):
    assert read(png(2, 1, depth, colour_type, b"\0" + row, *chunks)).tolist() == [expected]


def test_interlaced_png():
    deep = GREY.astype(">u2") * 200
    passes = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2)]
    rows = [row for y, x, dy, dx in [*passes, (1, 0, 2, 1)] for row in deep[y::dy, x::dx]]
    scanlines = b"".join(b"\0" + row.astype(">u2").tobytes() for row in rows)
    assert np.array_equal(read(png(24, 16, 16, 0, scanlines, interlace=1)), deep)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (bmp(4, 1, 8, bytes([0, 1, 1, 0]), [0, 255]), [[0, 255, 255, 0]]),
        (bmp(4, 1, 4, b"\x01\x10\0\0", [0, 255]), [[0, 255, 255, 0]]),
        (bmp(4, 1, 4, b"\x01\x2f\0\0", range(16)), [[0, 1, 2, 15]]),
        (bmp(4, 1, 1, b"\x60\0\0\0", [255, 0]), [[255, 0, 0, 255]]),
        (bmp(4, 1, 8, b"\3\1\1\0\0\1", [0, 255], compression=1), [[255, 255, 255, 0]]),
        (bmp(1, 2, 32, b"\1\1\1\0\2\2\2\0"), [[2], [1]]),
        (bmp(1, -2, 24, b"\1\1\1\0\2\2\2\0"), [[1], [2]]),
        (bmp(2, 1, 16, b"\xff\x7f\0\0"), [[255, 0]]),
    ],
    ids=["8-bit", "4-bit", "ramp", "inverted", "run-length", "32-bit", "top-down", "16-bit"],
)
def test_bmp_worked_by_hand(data, expected):
    assert read(data).tolist() == expected


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(mode, progressive):
    picture = Image.fromarray(GREY).convert(mode)
    image = read(saved(picture, "JPEG", quality=100, progressive=progressive))
    assert np.abs(image - GREY.astype(int)).max() <= 3


def test_deep_jpeg_keeps_its_levels():
    deep = GREY.astype(np.uint16) * 16
    data = imagecodecs.jpeg8_encode(deep, lossless=True, bitspersample=12)
    assert np.array_equal(read(data), deep)
    with pytest.raises(ValueError, match="truncated"):
        read(data[:-100])


def test_a_phone_jpeg_with_a_second_picture_is_one_page():
    data = saved(RGB, "MPO", save_all=True, append_images=[Image.new("RGB", (4, 4))])
    assert read(data).shape == GREY.shape


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF"])
@pytest.mark.parametrize("orientation", range(10))
def test_orientation_agrees_with_pillow(kind, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    data = saved(GREY, kind, exif=exif)
    expected = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    assert_rounds(read(data), luma(expected.convert("RGB")))
    assert read(data).shape == ((24, 16) if 5 <= orientation <= 8 else (16, 24))


@pytest.mark.parametrize("packed", [False, True])
def test_orientation_in_png_text(packed):
    exif = Image.Exif()
    exif[0x0112] = 3
    profile, xmp = PngImagePlugin.PngInfo(), PngImagePlugin.PngInfo()
    profile.add_text("Raw profile type exif", f"\nexif\n32\n{exif.tobytes().hex()}\n", zip=packed)
    xmp.add_itxt("XML:com.adobe.xmp", "<tiff:Orientation>3</tiff:Orientation>", zip=packed)
    for info in (profile, xmp):
        assert np.array_equal(read(saved(GREY, "PNG", pnginfo=info)), GREY[::-1, ::-1])


@pytest.mark.parametrize("kind", ["GIF", "PNG", "WEBP", "TIFF"])
@pytest.mark.parametrize("mode", ["L", "RGB", "RGBA", "P"])
def test_frames_are_pages_and_never_cut_silently(kind, mode):
    frames = [GREY // 64 * 85 for _ in range(3)]  # few greys, so that GIF keeps them all
    frames[1][2:5, 3:9] = frames[2][8:, :4] = 85  # small changes are stored as patches
    first, *others = (Image.fromarray(frame).convert(mode) for frame in frames)
    data = saved(first, kind, save_all=True, append_images=others, lossless=True)
    assert count_pages(io.BytesIO(data)) == 3
    for page, frame in enumerate(frames):
        assert np.array_equal(read(data, page), frame)
    with pytest.raises(ValueError, match="3 pages; pick one with page="):
        read(data)
    for page in (3, -1):
        with pytest.raises(ValueError, match="pages are 0 to 2"):
            read(data, page)


def test_a_sound_png_is_read_in_silence(caplog):
    assert read(png(2, 1, 8, 0, b"\0\7\0\11", interlace=1)).tolist() == [[7, 9]]
    more = [Image.fromarray(RGB[::-1])]
    animation = saved(RGB, "PNG", save_all=True, append_images=more, blend=1)
    assert_rounds(read(animation, 1), luma(RGB[::-1]))
    assert caplog.messages == []


@pytest.mark.parametrize("disposal", [0, 1, 2])
@pytest.mark.parametrize("cover", [False, True])
def test_an_animated_png_is_put_together_without_its_cover(disposal, cover):
    frames = [RGB.copy() for _ in range(4)]
    frames[1][2:5, 3:9] = frames[2][8:, :4] = frames[3][0, 0] = 7
    first, *others = map(Image.fromarray, frames)
    # Pillow writes wrong patches after a first frame that is restored, or after two in a row.
    options = {"disposal": [0, disposal, 0, 0] if disposal == 2 else disposal}
    options["default_image"] = cover
    data = saved(first, "PNG", save_all=True, append_images=others, **options)
    assert count_pages(io.BytesIO(data)) == 4 - cover
    for page, frame in enumerate(frames[cover:]):
        assert_rounds(read(data, page), luma(frame))


@pytest.mark.parametrize("name", ["SCAN.PNG", "wrong.jpg", "none", "é 画像 one.tif", "x.64"])
def test_the_name_does_not_matter(tmp_path, name):
    (tmp_path / name).write_bytes(saved(GREY, "PNG"))
    image = read_image(tmp_path / name)
    assert np.array_equal(image, GREY)
    assert image.flags.writeable


def test_a_stream_that_cannot_seek():
    reading, writing = os.pipe()
    os.write(writing, saved(GREY, "TIFF"))
    os.close(writing)
    with os.fdopen(reading, "rb") as stream:
        assert np.array_equal(read_image(stream), GREY)


@pytest.mark.parametrize(("data", "cause"), [(b"", "empty"), (b"Dear all,\n", "not an image")])
def test_errors_name_the_file_and_the_cause(tmp_path, data, cause):
    (tmp_path / "scan.png").write_bytes(data)
    with pytest.raises(ValueError, match=rf"scan\.png: .*{cause}"):
        read_image(tmp_path / "scan.png")


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP", "GIF", "WEBP", "PPM"])
def test_a_cut_file_is_refused_or_still_has_every_pixel(kind):
    data = saved(RGB, kind)
    whole = read(data)
    for length in range(0, len(data), 7):
        try:
            image = read(data[:length])
        except ValueError as error:
            assert "\n" not in str(error)
        else:
            assert np.array_equal(image, whole)
            assert length > len(data) - 20


def huge_headers():
    jpeg = bytearray(saved(GREY, "JPEG"))
    struct.pack_into(">HH", jpeg, jpeg.index(b"\xff\xc0") + 5, 60000, 60000)
    tiff = io.BytesIO(saved(GREY, "TIFF"))
    with tifffile.TiffFile(tiff) as opened:
        for tag in ("ImageWidth", "ImageLength"):
            opened.pages[0].tags[tag].overwrite(60000)
    canvas = (59999).to_bytes(3, "little") * 2
    return {
        "PNG": png(60000, 60000, 8, 0, b"\0"),
        "BMP": bmp(60000, 60000, 24, b""),
        "GIF": b"GIF89a" + struct.pack("<HH", 60000, 60000) + saved(GREY, "GIF")[10:],
        "WebP": b"RIFF\x16\0\0\0WEBPVP8X\x0a\0\0\0\0\0\0\0" + canvas,
        "raw PNM": b"P5 60000 60000 255 ",
        "plain PNM": b"P2 60000 60000 255 0",
        "JPEG": bytes(jpeg),
        "TIFF": tiff.getvalue(),
    }


@pytest.mark.parametrize("kind", huge_headers())
def test_a_huge_header_is_refused_naming_the_setting(kind):
    with pytest.raises(ValueError, match=r"60000 x 60000 .*FUZZYREPRO_MAX_PIXELS=3600000000"):
        read(huge_headers()[kind])


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP", "GIF", "WEBP", "PPM"])
def test_the_setting_moves_the_limit(monkeypatch, kind):
    monkeypatch.setenv("FUZZYREPRO_MAX_PIXELS", str(GREY.size))
    assert read(saved(GREY, kind)).shape == GREY.shape
    monkeypatch.setenv("FUZZYREPRO_MAX_PIXELS", str(GREY.size - 1))
    with pytest.raises(ValueError, match="over the limit of 383"):
        read(saved(GREY, kind))
    monkeypatch.setenv("FUZZYREPRO_MAX_PIXELS", "lots")
    with pytest.raises(ValueError, match="must be a positive number, not 'lots'"):
        read(saved(GREY, kind))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP", "GIF", "WEBP"])
def test_pillows_own_limit_neither_bites_nor_changes(monkeypatch, kind):
    tall = np.tile(GREY, (300, 30))  # several bands
    data = saved(tall, kind, method=0)
    monkeypatch.setattr(Image, "MAX_IMAGE_PIXELS", 1 << 20)
    assert read(data).shape == tall.shape
    assert Image.MAX_IMAGE_PIXELS == 1 << 20


SAMPLES = [saved(RGB, kind) for kind in ("PNG", "TIFF", "JPEG", "BMP", "GIF", "WEBP", "PPM")]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("sample", SAMPLES, ids=range(len(SAMPLES)))
@given(st.dictionaries(st.integers(0, 200), st.integers(0, 255), max_size=4))
def test_any_damage_gives_an_array_or_a_clear_error(sample, damage):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FUZZYREPRO_MAX_PIXELS", "1e6")
        try:
            assert read(bytes(damage.get(at, byte) for at, byte in enumerate(sample))).ndim == 2
        except ValueError as error:
            assert str(error).startswith("the file: ")


@pytest.mark.parametrize(
    ("name", "expected"),
    {
        "palette.png": [255, 0],
        "transparent.png": [255, 0],
        "grey16.png": [0, 300, 65535],
        "rgb16.png": [100, 1000],
        "max31.pgm": [0, 16, 31],
        "max1023.pgm": [0, 512, 1023],
        "white_is_zero8.tif": [255, 245, 0],
        "white_is_zero16.tif": [65535, 65525, 0],
    }.items(),
)
def test_small_samples(formats, name, expected):
    assert read_image(formats / "small" / name).tolist() == [expected]


def test_cmyk_and_stack_samples(formats):
    assert (read_image(formats / "small/cmyk_white.jpg") == 255).all()
    assert read_image(formats / "small/three_pages.tif", page=2).shape == (5, 6)


def test_exif_samples_are_upright(formats):
    first, *others = map(read_image, sorted(formats.glob("exif/*.jpg")))
    assert first.shape == (1200, 1800)
    assert [np.abs(first - other.astype(int)).mean() < 5 for other in others] == [True] * 3


def test_pngsuite(formats):
    paths = sorted(formats.glob("pngsuite/*.png"))
    assert len(paths) == 15
    for path in paths:
        rgba = np.reshape(json.loads(path.with_suffix(".json").read_text()), (32, 32, 4))
        assert_rounds(read_image(path), over_white(rgba, 65535 if "16" in path.name else 255))


def test_tiff_samples_show_one_picture(formats):
    plain = read_image(formats / "tiff/shapes_uncompressed.tif")
    for name in ("lzw", "lzw_planar", "tiled_multi"):
        assert np.array_equal(read_image(formats / f"tiff/shapes_{name}.tif", page=0), plain)
    deep = read_image(formats / "tiff/shapes_lzw_12bps.tif")
    assert np.abs(deep / 4095 * 255 - plain).max() < 1.5
    assert np.unique(read_image(formats / "tiff/capitol.tif")).tolist() == [0, 255]


@pytest.mark.real_images
def test_the_real_images_agree_with_pillow():
    folder = download.folder()
    # Pillow cannot read .64, and takes the LF of the fingerprint's CR LF header for a pixel.
    paths = [path for path in folder.glob("*/*.*") if path.suffix not in (".64", ".pgm")]
    assert paths
    for path in paths:
        with Image.open(path) as picture:
            assert_rounds(read_image(path, page=0), luma(picture.convert("RGB")))
