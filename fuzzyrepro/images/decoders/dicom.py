"""DICOM through pydicom: values in the modality's units, with higher always brighter."""

from functools import partial
from typing import Any, BinaryIO

import imagecodecs
import numpy as np

from fuzzyrepro.images.decoders import Refusal, Stack, check_size, optional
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
    frames = [partial(_decode, data, index, count) for index in range(count)]
    return Stack([*frames], {"frame": count} if count > 1 else {})


def _decode(data: Any, index: int, count: int) -> Picture:
    stored = _stored(data, index, count)
    lossy = data.get("LossyImageCompression") == "01"
    if data.PhotometricInterpretation == "PALETTE COLOR":
        return Picture.of(pixels.apply_color_lut(stored, data), indices=stored)
    if stored.ndim == 3:
        return Picture.of(stored, lossy=lossy)
    rescale = partial(pixels.apply_modality_lut, ds=_rescaling(data, index))
    values = rescale(stored)
    if data.PhotometricInterpretation == "MONOCHROME1":  # the lowest value is white
        ends = np.zeros(2)
        if stored.dtype.kind != "f":
            lowest = -(2 ** (data.BitsStored - 1)) * data.PixelRepresentation
            ends = np.array([lowest, lowest + 2**data.BitsStored - 1])
        values = float(rescale(ends).sum()) - values
    if values.dtype != stored.dtype and stored.dtype.kind != "f":
        values = _whole_if_possible(values, stored.dtype)
    return Picture.of(values, no_data=_padding(data, stored), lossy=lossy)


def _stored(data: Any, index: int, count: int) -> np.ndarray:
    syntax, uid = data.file_meta.TransferSyntaxUID, pydicom.uid
    codec = {
        uid.JPEGExtended12Bit: imagecodecs.jpeg8_decode,
        uid.JPEGLossless: imagecodecs.jpeg8_decode,
        uid.JPEGLosslessSV1: imagecodecs.jpeg8_decode,
        uid.JPEGLSLossless: imagecodecs.jpegls_decode,
        uid.JPEGLSNearLossless: imagecodecs.jpegls_decode,
    }.get(syntax)
    # For these, pydicom would ask for further packages.
    if codec and not data.PhotometricInterpretation.startswith("YBR"):
        stored = codec(pydicom.encaps.get_frame(data.PixelData, index, number_of_frames=count))
        spare = max(0, 8 * stored.itemsize - data.BitsStored)
        kind = "i" if data.PixelRepresentation else "u"
        return (stored << spare).view(f"{kind}{stored.itemsize}") >> spare
    try:
        return pixels.pixel_array(data, index=index)
    except (RuntimeError, NotImplementedError) as error:
        cause = " ".join(str(error).split())
        raise Refusal(f"its pixels ({syntax.name}) cannot be decoded: {cause}") from None


def _rescaling(data: Any, index: int) -> Any:
    """Where the slope and intercept are: an enhanced file has them for each frame, or shared."""
    own = data.get("PerFrameFunctionalGroupsSequence", [])[index : index + 1]
    for group in [*own, *data.get("SharedFunctionalGroupsSequence", [])]:
        if group.get("PixelValueTransformationSequence"):
            return group.PixelValueTransformationSequence[0]
    return data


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
    if not isinstance(value := data.get("PixelPaddingValue"), int):
        return None
    # Writers confuse signed and unsigned here, so the value is cast as the pixels are.
    ends = np.array([value, data.get("PixelPaddingRangeLimit") or value]).astype(stored.dtype)
    return (stored >= ends.min()) & (stored <= ends.max())
