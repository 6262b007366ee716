"""DICOM through pydicom: values in the modality's units, with higher always brighter."""

import struct
from collections.abc import Callable
from functools import cache, partial
from typing import Any, BinaryIO

import imagecodecs
import numpy as np

from fuzzyrepro.images.decoders import (
    Refusal,
    Stack,
    check_size,
    jpeg,
    jpeg2000,
    optional,
    per_metre,
)
from fuzzyrepro.images.picture import Picture

pydicom = optional("pydicom", "DICOM")
pixels = optional("pydicom.pixels", "DICOM")


def pages(file: BinaryIO) -> Stack:
    data = pydicom.dcmread(file, force=True)
    has_pixels = any(f"{kind}PixelData" in data for kind in ("", "Float", "DoubleFloat"))
    if not has_pixels or "Columns" not in data:
        raise Refusal("this DICOM file holds no picture, or is cut short before it")
    if "TransferSyntaxUID" not in data.file_meta:  # an old file, without a header
        data.file_meta.TransferSyntaxUID = pydicom.uid.ImplicitVRLittleEndian
    check_size(data.Columns, data.Rows)
    count = int(data.get("NumberOfFrames") or 1)
    if count > file.tell():
        raise Refusal("truncated: it announces more frames than it has bytes")

    @cache  # without an offset table, finding one frame costs as much as finding them all
    def streams() -> list[bytes]:
        return list(pydicom.encaps.generate_frames(data.PixelData, number_of_frames=count))

    frames = [partial(_decode, data, index, streams) for index in range(count)]
    return Stack([*frames], {"frame": count} if count > 1 else {})


def _decode(data: Any, index: int, streams: Callable[[], list[bytes]]) -> Picture:
    syntax = data.file_meta.TransferSyntaxUID
    try:
        if syntax.is_transfer_syntax and syntax.is_encapsulated:
            stored = _decompressed(data, streams()[index])
        else:
            stored = pixels.pixel_array(data, index=index)
    except (RuntimeError, NotImplementedError) as error:
        cause = " ".join(str(error).split())
        raise Refusal(f"its pixels ({syntax.name}) cannot be decoded: {cause}") from None
    facts = {"lossy": data.get("LossyImageCompression") == "01"}
    facts["resolution"] = _resolution(_group(data, index, "PixelMeasuresSequence"))
    if data.PhotometricInterpretation == "PALETTE COLOR":
        return Picture.of(pixels.apply_color_lut(stored, data), indices=stored)
    if stored.ndim == 3:
        return Picture.of(stored, **facts)
    rescaling = _group(data, index, "PixelValueTransformationSequence")
    if _is_unusable(rescaling):
        rescaling = pydicom.Dataset()
        facts["notes"] = ("its rescaling is empty or has a slope of 0, so stored values were read",)
    rescale = partial(pixels.apply_modality_lut, ds=rescaling)
    values = rescale(stored)
    if data.PhotometricInterpretation == "MONOCHROME1":  # the lowest value is white
        ends = np.zeros(2)
        if stored.dtype.kind != "f":
            lowest = -(2 ** (data.BitsStored - 1)) * data.PixelRepresentation
            ends = np.array([lowest, lowest + 2**data.BitsStored - 1])
        values = float(rescale(ends).sum()) - values
    if values.dtype != stored.dtype and stored.dtype.kind != "f":
        values = _whole_if_possible(values, stored.dtype)
    return Picture.of(values, no_data=_padding(data, stored), **facts)


def _decompressed(data: Any, stream: bytes) -> np.ndarray:
    syntax, uid = data.file_meta.TransferSyntaxUID, pydicom.uid
    # A decoder believes the stream's own size, and fills out a stream that is cut short.
    height, width, channels = data.Rows, data.Columns, 1
    if syntax in uid.JPEG2000TransferSyntaxes:
        _, width, height, channels, _ = jpeg2000.checked_header(stream)
    elif syntax in (*uid.JPEGTransferSyntaxes, *uid.JPEGLSTransferSyntaxes):
        start = jpeg.checked_header(stream)[0]
        height, width, channels = struct.unpack_from(">HHB", stream, start + 5)
    if height * width != data.Rows * data.Columns or channels > 4:
        raise Refusal(
            f"damaged: its header says {data.Columns} x {data.Rows} pixels, but its compressed "
            f"data say {width} x {height} x {channels}"
        )
    codec = {
        uid.JPEGExtended12Bit: imagecodecs.jpeg8_decode,
        uid.JPEGLossless: imagecodecs.jpeg8_decode,
        uid.JPEGLosslessSV1: imagecodecs.jpeg8_decode,
        uid.JPEGLSLossless: imagecodecs.jpegls_decode,
        uid.JPEGLSNearLossless: imagecodecs.jpegls_decode,
        uid.HTJ2KLossless: imagecodecs.jpeg2k_decode,
        uid.HTJ2KLosslessRPCL: imagecodecs.jpeg2k_decode,
        uid.HTJ2K: imagecodecs.jpeg2k_decode,
    }.get(syntax)
    # For these, pydicom would ask for further packages.
    if codec and not data.PhotometricInterpretation.startswith(("YBR_FULL", "YBR_PARTIAL")):
        stored = codec(stream)
        spare = max(0, 8 * stored.itemsize - data.BitsStored)
        kind = "i" if data.PixelRepresentation else "u"
        return (stored << spare).view(f"{kind}{stored.itemsize}") >> spare
    options = pixels.as_pixel_options(data, number_of_frames=1, extended_offsets=None)
    return pixels.get_decoder(syntax).as_array(pydicom.encaps.encapsulate([stream]), **options)[0]


def _group(data: Any, index: int, name: str) -> Any:
    """Where a group of tags is: an enhanced file has it for each frame, or shared."""
    own = data.get("PerFrameFunctionalGroupsSequence", [])[index : index + 1]
    for group in [*own, *data.get("SharedFunctionalGroupsSequence", [])]:
        if group.get(name):
            return group.get(name)[0]
    return data


def _is_unusable(rescaling: Any) -> bool:
    """Whether the file has a slope or an intercept, but not a pair that keeps levels apart."""
    names = "RescaleSlope", "RescaleIntercept"
    if rescaling.get("ModalityLUTSequence") or not any(name in rescaling for name in names):
        return False
    slope, intercept = (rescaling.get(name) for name in names)
    are_numbers = isinstance(slope, float) and isinstance(intercept, float)
    return not (are_numbers and slope != 0 and np.isfinite(slope + intercept))


def _resolution(measures: Any) -> tuple[float, float] | None:
    try:
        down, across = measures.get("PixelSpacing") or measures.get("ImagerPixelSpacing")
        return per_metre((1 / across, 1 / down), 1e-3)
    except (TypeError, ValueError, ArithmeticError):
        return None


def _whole_if_possible(values: np.ndarray, stored: np.dtype) -> np.ndarray:
    """Rescaling gives floats, but the methods keep every level only of whole numbers."""
    for dtype in (stored, np.dtype(np.int16), np.dtype(np.int32)):
        with np.errstate(invalid="ignore"):
            whole = values.astype(dtype)
        if np.array_equal(whole, values):
            return whole
    return values


def _padding(data: Any, stored: np.ndarray) -> np.ndarray | None:
    """The pixels that only fill the rectangle, such as those outside a CT scanner's circle."""
    kind = {"f4": "Float", "f8": "DoubleFloat"}.get(stored.dtype.str[1:], "")
    value, limit = (data.get(f"{kind}PixelPadding{end}") for end in ("Value", "RangeLimit"))
    if not isinstance(value, int | float):
        return None
    # Writers confuse signed and unsigned here, so the value is cast as the pixels are.
    ends = np.array([value, value if limit is None else limit]).astype(stored.dtype)
    return (stored >= ends.min()) & (stored <= ends.max())
