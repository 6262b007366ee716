"""What a TIFF's samples mean: its colour model, palette and alpha, turned into grey."""

from typing import BinaryIO

import numpy as np
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC, TIFF, TiffPage

from fuzzyrepro.images.decoders import Refusal, upright
from fuzzyrepro.images.grey import flatten_channels

ORIENTATION = 274
FAX = (COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4)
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
    becomes_rgb = picture.compression in TIFF.IMAGE_COMPRESSIONS and picture.planarconfig == 1
    return _model(picture) == PHOTOMETRIC.YCBCR and not becomes_rgb


def through_libtiff(file: BinaryIO, picture: TiffPage, index: int) -> np.ndarray:
    import imagecodecs

    file.seek(0)
    grey = flatten_channels(imagecodecs.tiff_decode(file.read(), index=index, asrgb=True)[..., :3])
    # libtiff flips for orientations 5 to 8 as it does for 1 to 4, and never transposes.
    orientation = picture.tags.valueof(ORIENTATION)
    if orientation in (5, 6, 7, 8):
        return upright(upright(grey, orientation - 4), orientation)
    return grey


def grey_of(samples: np.ndarray, picture: TiffPage, channel: int) -> np.ndarray:
    """Turn decoded samples, shape (H, W, S), into grey."""
    model, alpha = _model(picture), _alpha(picture)
    if samples.shape[2] < COLOUR_SAMPLES.get(model, np.inf):
        name = getattr(picture.photometric, "name", model)
        raise Refusal(f"TIFF colour model {name} with {samples.shape[2]} samples cannot be read")
    white = _white(samples, picture)
    colour = samples[..., [channel]] if channel else samples[..., : COLOUR_SAMPLES[model]]
    if model == PHOTOMETRIC.MINISWHITE:
        colour = ~colour if samples.dtype.kind in "bi" else white - colour
    elif model == PHOTOMETRIC.SEPARATED:
        colour = _from_cmyk(colour, white)
    elif model == PHOTOMETRIC.CIELAB:
        colour = _from_lab(colour, white)
    elif model == PHOTOMETRIC.PALETTE:
        colour = _palette_greys(picture)[colour.view(np.uint8) if colour.dtype == bool else colour]
    if alpha is None:
        return flatten_channels(colour)
    opacity = samples[..., alpha[0], None]
    if model == PHOTOMETRIC.PALETTE:  # the palette has a depth of its own
        stored_white, white = white, int(np.iinfo(colour.dtype).max)
        opacity = np.rint(opacity * (white / stored_white)).astype(colour.dtype)
    return flatten_channels(
        np.concatenate([colour, opacity], axis=2),
        None if samples.dtype.kind == "f" else white,
        premultiplied=alpha[1] and model in (PHOTOMETRIC.MINISBLACK, PHOTOMETRIC.RGB),
    )


def _model(picture: TiffPage) -> int:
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
    for position, extra in enumerate(extras, start=count - len(extras)):
        is_alpha = extra in (EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA)
        if is_alpha and position > 0 and (_model(picture) not in GREY or position == count - 1):
            return position, extra == EXTRASAMPLE.ASSOCALPHA
    return None


def _white(samples: np.ndarray, picture: TiffPage) -> int:
    if samples.dtype.kind in "fb":
        return 1
    # Packed depths that differ by channel, such as 5-6-5, are widened to the whole type.
    bits = picture.bitspersample if isinstance(picture.bitspersample, int) else 8 * samples.itemsize
    return 2 ** (bits - (samples.dtype.kind == "i")) - 1


def _palette_greys(picture: TiffPage) -> np.ndarray:
    """The grey of each index: 8-bit when the 16-bit palette only holds 8 bits, as most do."""
    if picture.colormap is None:
        raise ValueError("its palette is missing")
    palette = np.asarray(picture.colormap).reshape(3, -1).T
    if palette.max() < 256:
        palette = palette.astype(np.uint8)
    elif not (palette % 257).any() or not (palette % 256).any():
        palette = (palette >> 8).astype(np.uint8)
    return flatten_channels(palette[None])[0]


def _from_cmyk(inks: np.ndarray, white: int) -> np.ndarray:
    rgb = np.empty((*inks.shape[:2], 3), inks.dtype)
    for row, line in zip(rgb, inks, strict=True):
        paper = white - line.astype(float)
        colour = paper[:, :3] * paper[:, 3:] / white
        row[:] = colour if inks.dtype.kind == "f" else np.rint(colour)
    return rgb


def _from_lab(lab: np.ndarray, white: int) -> np.ndarray:
    """The sRGB grey that has the pixel's lightness."""
    if lab.dtype.kind != "u" or lab.itemsize > 2:
        raise Refusal(f"a CIELAB TIFF of {lab.dtype} cannot be read")
    from skimage.color import lab2rgb

    neutral = np.zeros((white + 1, 3))
    neutral[:, 0] = np.linspace(0, 100, white + 1)
    return np.rint(lab2rgb(neutral)[:, 1] * white).astype(lab.dtype)[lab[..., :1]]
