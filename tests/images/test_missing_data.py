"""Pixels that hold no data, false pages, and files whose headers say more than is there."""

import io
import struct
import zlib

import imagecodecs
import numpy as np
import pytest
import tifffile
from test_read import GREY, RGB, luma, read, saved
from test_read_science import dicom, reading
from test_read_tiff import all_pages, retagged, tiff

import fuzzyrepro as fr
from fuzzyrepro.cli import main
from fuzzyrepro.images.read import count_pages, open_image, read_picture

pytestmark = pytest.mark.filterwarnings("error")

SCENE = np.full((40, 48), 60, np.uint8)
SCENE[20:30, 20:40] = 120
EMPTY = np.zeros(SCENE.shape, bool)
EMPTY[:16, :32] = True
STORED = np.where(EMPTY, 0, SCENE).astype(np.uint8)
GEO = [(33550, "d", 3, (10, 10, 0))]


def with_mask_after_overviews():
    file = io.BytesIO()
    with tifffile.TiffWriter(file) as writer:
        writer.write(STORED, metadata=None)
        writer.write(STORED[::2, ::2], subfiletype=1, metadata=None)
        writer.write(~EMPTY[::2, ::2], subfiletype=5, photometric="mask", metadata=None)
        writer.write(~EMPTY, subfiletype=4, photometric="mask", metadata=None)
    return file.getvalue()


def with_tiles_not_stored():
    data = tiff(SCENE, tile=(16, 16), compression="zlib")
    page = tifffile.TiffFile(io.BytesIO(data)).pages[0]
    lists = {"TileOffsets": page.dataoffsets, "TileByteCounts": page.databytecounts}
    return retagged(data, **{name: (0, 0, *values[2:]) for name, values in lists.items()})


def in_lerc(**options):
    return tiff(np.where(EMPTY, np.nan, SCENE).astype("f4"), compression="lerc", **options)


def as_map_with_alpha():
    bands = np.dstack([STORED] * 3 + [~EMPTY * np.uint8(255)])
    return tiff(bands, photometric="rgb", extrasamples=[2], extratags=GEO)


def with_padding_down_to_0():
    stored = np.where(EMPTY, np.arange(48) % 11, SCENE)
    pydicom = pytest.importorskip("pydicom", "3")
    data, file = pydicom.dcmread(io.BytesIO(dicom(stored))), io.BytesIO()
    data.add_new("PixelPaddingValue", "US", 10)
    data.add_new("PixelPaddingRangeLimit", "US", 0)
    data.save_as(file)
    return file.getvalue()


def with_float_padding(kind, dtype):
    pydicom = pytest.importorskip("pydicom", "3")
    data, file = pydicom.dcmread(io.BytesIO(dicom(SCENE))), io.BytesIO()
    del data.PixelData, data.BitsStored, data.HighBit, data.PixelRepresentation
    stored = np.where(EMPTY, -0.5 * np.arange(48), SCENE).astype(dtype)
    data.BitsAllocated = 8 * stored.itemsize
    tags = {"Data": stored.tobytes(), "PaddingValue": -99.5, "PaddingRangeLimit": 0.0}
    data.update({f"{kind}Pixel{name}": value for name, value in tags.items()})
    data.save_as(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        with_mask_after_overviews,
        with_tiles_not_stored,
        in_lerc,
        lambda: in_lerc(tile=(32, 32)),
        lambda: in_lerc(rowsperstrip=7, compressionargs={"compression": "deflate"}),
        as_map_with_alpha,
        with_padding_down_to_0,
        lambda: with_float_padding("Float", "f4"),
        lambda: with_float_padding("DoubleFloat", "f8"),
    ],
)
def test_pixels_without_data_are_left_out_by_every_route(make, tmp_path, capsys):
    (path := tmp_path / "x.tif").write_bytes(make())
    for image in fr.read_image(path), next(iter(fr.datasets.from_folder(tmp_path))).image:
        np.testing.assert_array_equal(np.ma.getmaskarray(image), EMPTY)
        assert (fr.otsu(image).threshold, fr.otsu(image).binary.sum()) == (60, 200)
    assert fr.compare(path, "otsu").threshold.tolist() == [60]
    assert main(["threshold", str(path)]) == 0
    assert ",otsu,60" in capsys.readouterr().out


def test_each_band_has_its_own_missing_tiles():
    options = {"photometric": "minisblack", "planarconfig": "separate", "tile": (48, 48)}
    data = tiff(np.stack([SCENE, SCENE]), compression="zlib", **options)
    first, _ = tifffile.TiffFile(io.BytesIO(data)).pages[0].databytecounts
    data = retagged(data, TileByteCounts=(first, 0))
    assert [np.ma.count(read(data, page)) for page in (0, 1)] == [SCENE.size, 0]


@pytest.mark.parametrize("ending", [".msk", ".aux.xml"])
def test_a_file_beside_the_image_earns_a_note_and_no_row(tmp_path, capsys, ending):
    (tmp_path / "a.tif").write_bytes(tiff(STORED))
    (tmp_path / "a.tif.ovr").write_bytes(tiff(STORED[::2, ::2]))
    (tmp_path / "a.tif.aux.xml").write_text("<PAMDataset><Histograms/></PAMDataset>")
    assert fr.read_image(tmp_path / "a.tif").shape == SCENE.shape
    side = tiff(~EMPTY) if ending == ".msk" else b"<PAMDataset><NoDataValue>0</NoDataValue>"
    (tmp_path / f"a.tif{ending}").write_bytes(side)
    with pytest.warns(UserWarning, match=f"the {ending} file beside it"):
        fr.read_image(tmp_path / "a.tif")
    with pytest.warns(UserWarning, match=f"the {ending} file beside it"):
        assert len(list(fr.datasets.from_folder(tmp_path))) == 1
    for names in [tmp_path], [tmp_path / "*"], list(tmp_path.iterdir()):
        assert main(["threshold", *map(str, names)]) == 0
        out, err = capsys.readouterr()
        assert out.count("\n") == 2 and err.count("\n") == err.count("beside it") == 1


@pytest.mark.parametrize("tags", [[], GEO], ids=["plain", "map"])
@pytest.mark.parametrize("dtype", ["u1", "u2"])
def test_a_fourth_band_that_is_labelled_alpha(tags, dtype):
    bands = np.where(SCENE[..., None] > 60, [100, 200, 66, 250], [10, 20, 6, 20]).astype(dtype)
    bands[0, 0, 3] = 0
    data = tiff(bands, photometric="rgb", extrasamples=[2], extratags=tags)
    for channel, band in ("green", 1), (3, 3):
        found = reading(data, channel=channel)
        assert found.image.tolist() == bands[..., band].tolist() and not found.notes
    assert "looks like data" in reading(data).notes[0]


def test_the_smaller_pictures_of_a_slide_are_no_pages():
    file, about = io.BytesIO(), {"description": "Aperio Image Library v12\n", "metadata": None}
    with tifffile.TiffWriter(file) as writer:
        writer.write(RGB, tile=(16, 16), **about)
        writer.write(RGB[::8, ::8], **about)
        writer.write(RGB[::4, ::4], tile=(16, 16), **about)
    assert np.abs(read(file.getvalue()) - luma(RGB)).max() <= 0.51


@pytest.mark.parametrize("compression", ["jpeg2000", "png", "jpegxl"])
@pytest.mark.parametrize("ends", [(0, 255, 128, 255, 128, 255), (16, 235, 128, 240, 128, 240)])
def test_ycbcr_is_read_as_when_it_is_not_compressed(compression, ends):
    stored = np.dstack([GREY // 2 + 60, RGB[..., 1:] // 8 + 112])
    options = {"photometric": "ycbcr", "subsampling": (1, 1)}
    plain, packed = (
        retagged(data, ReferenceBlackWhite=tuple(n for end in ends for n in (end, 1)))
        for data in (tiff(stored, **options), tiff(stored, compression=compression, **options))
    )
    for channel in None, "red", "blue":
        expected = reading(plain, channel=channel).image.astype(int)
        assert (
            np.abs(reading(packed, channel=channel).image - expected).max() <= 3
        )  # libtiff rounds down


def animation(colour_type, *frames):
    """A 4×1 APNG, from each frame's left edge, pixels, disposal and blending."""
    chunks = [b"IHDR" + struct.pack(">2I5B", 4, 1, 8, colour_type, 0, 0, 0)]
    chunks.append(b"acTL" + struct.pack(">2I", len(frames), 0))
    for n, (left, pixels, *how) in enumerate(frames):
        place = max(0, 2 * n - 1), len(pixels), 1, left, 0
        chunks.append(b"fcTL" + struct.pack(">5I2H2B", *place, 1, 10, *how))
        start = b"fdAT" + struct.pack(">I", 2 * n) if n else b"IDAT"
        chunks.append(start + zlib.compress(b"\0" + np.array(pixels, "u1").tobytes()))
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in [*chunks, b"IEND"]
    )


def test_frames_that_restore_the_picture_before_them():
    grey = animation(0, (0, [10] * 4, 0, 0), (1, [100], 2, 1), (2, [150], 2, 1), (3, [200], 0, 1))
    assert all_pages(grey)[2:, 0].tolist() == [[10, 10, 150, 10], [10, 10, 10, 200]]
    # A fifth of 110 over 10 is 30. The third frame is then cleared, which shows as white.
    patches = (1, [[110, 51]], 2, 1), (2, [[150, 255]], 1, 1), (3, [[0, 0]], 0, 1)
    clear = animation(4, (0, [[10, 255]] * 4, 0, 0), *patches)
    expected = [[10, 30, 10, 10], [10, 10, 150, 10], [10, 10, 255, 10]]
    assert all_pages(clear)[1:, 0].tolist() == expected


@pytest.mark.parametrize(("slope", "intercept"), [(0, 0), (0, -1024), (None, None), (2, None)])
def test_a_rescaling_that_cannot_be_used(slope, intercept):
    found = reading(dicom([[2160, 3600]], RescaleSlope=slope, RescaleIntercept=intercept))
    assert found.image.tolist() == [[2160, 3600]] and "stored values" in found.notes[0]


def compressed_dicom(syntax, streams):
    pydicom = pytest.importorskip("pydicom", "3")
    data, file = pydicom.dcmread(io.BytesIO(dicom(SCENE))), io.BytesIO()
    data.file_meta.TransferSyntaxUID = getattr(pydicom.uid, syntax)
    data.NumberOfFrames = len(streams)
    data.PixelData = pydicom.encaps.encapsulate([*map(bytes, streams)], has_bot=False)
    data["PixelData"].is_undefined_length = True
    data.save_as(file)
    return file.getvalue()


DEEP = SCENE * np.uint16(30)
ENCODERS = {
    "JPEGLosslessSV1": lambda a: imagecodecs.jpeg8_encode(a, lossless=True),
    "JPEGLSLossless": imagecodecs.jpegls_encode,
    "JPEG2000Lossless": lambda a: imagecodecs.jpeg2k_encode(a, codecformat="j2k"),
    "HTJ2KLossless": lambda a: imagecodecs.htj2k_encode(a, reversible=True),
}


@pytest.mark.parametrize("syntax", ENCODERS)
def test_a_compressed_dicom_is_read_unless_it_is_cut_or_too_large(syntax):
    if syntax.startswith("HT") and not hasattr(imagecodecs, "htj2k_encode"):
        pytest.skip("this version cannot write the test's file")
    stream = ENCODERS[syntax](DEEP)
    np.testing.assert_array_equal(read(compressed_dicom(syntax, [stream])), DEEP)
    with pytest.raises(ValueError, match="truncated"):
        read(compressed_dicom(syntax, [stream[: bytes(stream).index(b"\xff\xd9") - 10]]))
    with pytest.raises(ValueError, match=r"says 48 x 40 pixels, but .* 480 x 400"):
        read(compressed_dicom(syntax, [ENCODERS[syntax](np.tile(DEEP, (10, 10)))]))


def test_an_imagej_header_that_claims_too_many_pages():
    data = tiff(
        np.zeros((1000, 1000), "u1"), description="ImageJ=1.54\nimages=900000\n", metadata=None
    )
    with pytest.raises(ValueError, match="announces more planes"):
        count_pages(io.BytesIO(data))


@pytest.mark.parametrize("options", [{"planarconfig": "separate"}, {"volumetric": True}])
def test_the_planes_of_one_directory_are_decoded_once(monkeypatch, options):
    stack, calls = np.stack([SCENE + n for n in range(20)]), []
    data = tiff(stack, photometric="minisblack", compression="zlib", tile=(16, 16), **options)
    decode = tifffile.TiffPage.asarray
    monkeypatch.setattr(
        tifffile.TiffPage, "asarray", lambda *a, **k: calls.append(1) or decode(*a, **k)
    )
    with open_image(io.BytesIO(data)) as file:
        file.read(3).image[:] = 0  # a caller's changes must not reach what is remembered
        np.testing.assert_array_equal([file.read(page).image for page in range(20)], stack)
    assert len(calls) == 1


@pytest.mark.parametrize("syntax", ["JPEGLSLossless", "JPEG2000Lossless"])
def test_the_frames_of_a_dicom_are_looked_for_once(syntax):
    stack = np.stack([DEEP + n for n in range(30)])
    with open_image(io.BytesIO(compressed_dicom(syntax, [*map(ENCODERS[syntax], stack)]))) as file:
        file.read(0)
        del file.stack.pages[0].args[0].PixelData  # so it cannot be searched again
        np.testing.assert_array_equal([file.read(page).image for page in range(30)], stack)


OME = {"PhysicalSizeX": 250, "PhysicalSizeY": 500}
OME |= {"PhysicalSizeXUnit": "nm", "PhysicalSizeYUnit": "nm"}


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda: tiff(SCENE, resolution=(254, 127)), (10000, 5000)),
        (lambda: tiff(SCENE, resolution=(254, 127), extratags=[(274, "H", 1, 6)]), (5000, 10000)),
        (lambda: tiff(SCENE, resolution=(4e4, 2e4), resolutionunit=3), (4e6, 2e6)),
        (lambda: tiff(SCENE, imagej=True, resolution=(4, 2), metadata={"unit": "um"}), (4e6, 2e6)),
        (lambda: tiff(SCENE, ome=True, metadata=OME), (4e6, 2e6)),
        (lambda: tiff(SCENE, description="Aperio |MPP = 0.25|", metadata=None), (4e6, 4e6)),
        (lambda: dicom(SCENE, PixelSpacing=[0.5, 0.25]), (4000, 2000)),
        *[
            (lambda k=k: saved(SCENE, k, dpi=(254, 127)), (10000, 5000))
            for k in ("PNG", "JPEG", "BMP")
        ],
        (lambda: tiff(SCENE), None),
        (lambda: saved(SCENE, "PNG"), None),
    ],
)
def test_pixels_per_metre(make, expected):
    assert read_picture(io.BytesIO(make())).resolution == (
        expected and pytest.approx(expected, rel=1e-4)
    )
