"""What a TIFF's samples mean: its colour model, palette and alpha."""

from dataclasses import replace
from typing import BinaryIO

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TIFF, TiffPage

from fuzzyrepro.images.decoders import Refusal
from fuzzyrepro.images.decoders.tiff_axes import holds_measurements
from fuzzyrepro.images.picture import Picture

ORIENTATION = 274
FAX = (2, 3, 4)  # compressions, which tifffile has renamed
JPEG = (COMPRESSION.OJPEG, COMPRESSION.JPEG)
BECOMES_RGB = (6, 7, 33003, 33007, 34892)  # compressions whose decoders turn YCbCr into RGB
GREY = (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.MINISWHITE)
# The colour models that can be read, and the samples of each before any alpha.
COLOUR_SAMPLES: dict[int, int] = {
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}


def channel_count(picture: TiffPage) -> int:
    """How many pages a picture gives: grey samples that are not alpha are separate channels."""
    if _model(picture) in GREY:
        return picture.samplesperpixel - (_alpha(picture) is not None)
    return 1


def needs_libtiff(picture: TiffPage) -> bool:
    """Whether the picture is of an old kind that libtiff decodes and tifffile does not."""
    if picture.compression in (COMPRESSION.OJPEG, COMPRESSION.THUNDERSCAN, COMPRESSION.NEXT):
        return True
    if picture.compression in FAX and picture.compression not in TIFF.DECOMPRESSORS:
        return True  # older releases of tifffile have no decoder for it
    is_decoded = picture.compression in TIFF.IMAGE_COMPRESSIONS and picture.planarconfig == 1
    return _model(picture) == PHOTOMETRIC.YCBCR and not is_decoded


def through_libtiff(file: BinaryIO, picture: TiffPage, index: int) -> Picture:
    import imagecodecs

    file.seek(0)
    rgb = imagecodecs.tiff_decode(file.read(), index=index, asrgb=True)[..., :3]
    decoded = Picture(rgb, lossy=picture.compression in JPEG)
    # libtiff flips for orientations 5 to 8 as it does for 1 to 4, and never transposes.
    orientation = picture.tags.valueof(ORIENTATION)
    if orientation in (5, 6, 7, 8):
        return decoded.upright(orientation - 4).upright(orientation)
    return decoded


def picture_of(samples: np.ndarray, picture: TiffPage, channel: int) -> Picture:
    """Give decoded samples, shape (H, W, S), their meaning."""
    model, alpha = _model(picture), _alpha(picture)
    if samples.shape[2] < COLOUR_SAMPLES.get(model, np.inf):
        name = getattr(picture.photometric, "name", model)
        raise Refusal(f"TIFF colour model {name} with {samples.shape[2]} samples cannot be read")
    if samples.dtype == bool:
        samples = samples * np.uint8(1 if model == PHOTOMETRIC.PALETTE else 255)
    white, indices = _white(samples, picture), None
    colour = samples[..., channel : channel + COLOUR_SAMPLES[model]]
    opacity = None if alpha is None else samples[..., alpha[0]]
    if model == PHOTOMETRIC.RGB:
        if alpha is None or (not alpha[1] and _looks_like_data(samples[..., alpha[0]])):
            colour = samples  # with any further bands, such as infrared
    elif model == PHOTOMETRIC.YCBCR and picture.compression not in BECOMES_RGB:
        colour = _from_ycbcr(colour, white, picture)
    elif model == PHOTOMETRIC.MINISWHITE:
        colour = ~colour if samples.dtype.kind == "i" else white - colour
    elif model == PHOTOMETRIC.SEPARATED:
        colour = _from_cmyk(colour, white)
    elif model == PHOTOMETRIC.CIELAB:
        colour = _from_lab(colour, white)
    elif model == PHOTOMETRIC.PALETTE:  # the palette has a depth of its own
        indices, colour = colour[..., 0], _palette(picture)[colour[..., 0]]
        stored_white, white = white, int(np.iinfo(colour.dtype).max)
        if opacity is not None:
            opacity = np.rint(opacity * (white / stored_white)).astype(colour.dtype)
    decoded = Picture(
        colour,
        opacity,
        None if samples.dtype.kind == "f" else white,
        premultiplied=bool(alpha and alpha[1])
        and model in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB),
        indices=indices,
        lossy=picture.compression in JPEG,
    )
    if picture.bitspersample == 1 and model == PHOTOMETRIC.MINISWHITE and picture.parent.is_shaped:
        return replace(decoded, objects="dark")  # tifffile writes an array's True as black
    if _is_for_display(picture):
        return replace(decoded, indices=colour[..., 0], notes=_display_notes(picture))
    return decoded


def _is_for_display(picture: TiffPage) -> bool:
    """Whether the colour table, or the inversion, only tells how to show the stored values."""
    first = picture.parent.pages.first
    if picture.photometric == PHOTOMETRIC.MINISWHITE:  # ImageJ's "inverting LUT"
        return first.is_imagej and "PhotometricInterpretation" in picture.tags
    return picture.photometric == PHOTOMETRIC.PALETTE and holds_measurements(first)


def _display_notes(picture: TiffPage) -> tuple[str, ...]:
    if picture.photometric == PHOTOMETRIC.MINISWHITE:
        return (
            "its stored values were read, but ImageJ shows them inverted: dark there is bright",
        )
    palette = np.zeros((2, 3)) if picture.colormap is None else _palette(picture).astype(float)
    if np.abs(np.diff(palette, axis=0)).mean() > palette.max() / 12:  # no gradient jumps so
        return (
            "its stored values were read, not its colour table; if it is a picture in indexed "
            "colour, and no measurement, convert it to RGB first",
        )
    return ()


def _model(picture: TiffPage) -> int:
    if _is_for_display(picture):
        return PHOTOMETRIC.MINISBLACK
    if picture.photometric == PHOTOMETRIC.RGB and picture.samplesperpixel == 2:  # Zeiss's LSM
        return PHOTOMETRIC.MINISBLACK
    if "PhotometricInterpretation" in picture.tags:
        return picture.photometric
    if picture.compression in FAX:
        return PHOTOMETRIC.MINISWHITE
    return PHOTOMETRIC.RGB if picture.samplesperpixel in (3, 4) else PHOTOMETRIC.MINISBLACK


def _alpha(picture: TiffPage) -> tuple[int, bool] | None:
    """Which sample is alpha, and whether the colour is already multiplied by it."""
    extras, count = picture.extrasamples, picture.samplesperpixel
    if _model(picture) == PHOTOMETRIC.RGB and count == 4 and not extras:  # as OpenCV writes it
        return 3, False
    if not any(extras):  # spares the loop, for each of hundreds of bands
        return None
    for position, extra in enumerate(extras, start=count - len(extras)):
        is_alpha = extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
        if is_alpha and position > 0 and (_model(picture) not in GREY or position == count - 1):
            return position, extra == EXTRASAMPLE.ASSOCALPHA
    return None


def _looks_like_data(alpha: np.ndarray) -> bool:
    """GDAL labels any fourth band as alpha. A true one is clear or opaque, but for its edges."""
    opaque = np.isin(alpha, (1, 255, 65535)) & (alpha == alpha.max())
    return bool(np.count_nonzero(opaque) < 0.75 * np.count_nonzero(alpha))


def _white(samples: np.ndarray, picture: TiffPage) -> int:
    if samples.dtype.kind == "f":
        return 1
    if picture.bitspersample == 1 and _model(picture) != PHOTOMETRIC.PALETTE:
        return 255
    # Packed depths that differ by channel, such as 5-6-5, are widened to the whole type.
    bits = picture.bitspersample if isinstance(picture.bitspersample, int) else 8 * samples.itemsize
    return 2 ** (bits - (samples.dtype.kind == "i")) - 1


def _palette(picture: TiffPage) -> np.ndarray:
    """The colour of each index: 8-bit when the 16-bit palette only holds 8 bits, as most do."""
    if picture.colormap is None:
        raise ValueError("its palette is missing")
    palette = np.asarray(picture.colormap).reshape(3, -1).T
    if palette.max() < 256:
        palette = palette.astype(np.uint8)
    elif not (palette % 257).any() or not (palette % 256).any():
        palette = (palette >> 8).astype(np.uint8)
    return palette


def _from_cmyk(inks: np.ndarray, white: int) -> np.ndarray:
    rgb = np.empty((*inks.shape[:2], 3), inks.dtype)
    for row, line in zip(rgb, inks, strict=True):
        paper = white - line.astype(float)
        colour = paper[:, :3] * paper[:, 3:] / white
        row[:] = colour if inks.dtype.kind == "f" else np.rint(colour)
    return rgb


def _from_ycbcr(stored: np.ndarray, white: int, picture: TiffPage) -> np.ndarray:
    """Rec. 601, from the range of levels that the file states."""
    ends = np.array([0, white, *[(white + 1) // 2, white] * 2], float)
    if (fractions := picture.tags.valueof("ReferenceBlackWhite")) is not None and white == 255:
        ends = np.divide(fractions[::2], fractions[1::2])
    scale = np.array([white, white // 2, white // 2]) / (ends[1::2] - ends[::2])
    mixture = np.array([[1, 1, 1], [0, -0.344136, 1.772], [1.402, -0.714136, 0]])
    rgb = np.empty_like(stored)
    for row, line in zip(rgb, stored, strict=True):
        row[:] = np.rint((line - ends[::2]) * scale @ mixture).clip(0, white)
    return rgb


def _from_lab(lab: np.ndarray, white: int) -> np.ndarray:
    """The sRGB grey that has the pixel's lightness."""
    if lab.dtype.kind != "u" or lab.itemsize > 2:
        raise Refusal(f"a CIELAB TIFF of {lab.dtype} cannot be read")
    from skimage.color import lab2rgb

    neutral = np.zeros((white + 1, 3))
    neutral[:, 0] = np.linspace(0, 100, white + 1)
    return np.rint(lab2rgb(neutral)[:, 1] * white).astype(lab.dtype)[lab[..., :1]]
