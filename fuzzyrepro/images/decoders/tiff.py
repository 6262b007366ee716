"""TIFF through tifffile: find the pages of a file, and make sure that each is all there."""

import math
import struct
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, BinaryIO

import imagecodecs
import numpy as np
from tifffile import COMPRESSION, TiffFile, TiffPage

from fuzzyrepro.images.decoders import Page, Refusal, Stack, check_size
from fuzzyrepro.images.decoders.tiff_axes import axes_of, channel_names, resolution_of
from fuzzyrepro.images.decoders.tiff_colour import (
    ORIENTATION,
    channel_count,
    needs_libtiff,
    picture_of,
    through_libtiff,
)
from fuzzyrepro.images.picture import Picture

GDAL_NODATA = 42113
GEO_TAGS = (33550, 33922, 34264, 34735, 50844)
SLIDES = ("svs", "ndpi", "qpi", "bif", "philips")  # their smaller pictures are not marked as such
# Tags without which the pixels would mean something else: sizes, depths, layout, colour.
ESSENTIAL_TAGS = {256, 257, 258, 259, 262, 273, 277, 279, 284, 317, 320, 324, 325, 338, 339, 347}


def pages(file: BinaryIO) -> Stack:
    """Every plane of every picture, in the file's order: depth first, then channel."""
    # Microscope dialects are switched off where they would skip directories or open other files.
    tiff = TiffFile(file, name="file.tif", is_ome=False, is_lsm=False, is_scanimage=False)
    found: list[Page] = []
    pictures = _pictures(tiff)
    # The planes and bands of a directory are decoded together, so the last one is remembered.
    stored = lru_cache(1)(partial(_stored, pictures))
    for index, (picture, _) in pictures.items():
        depth, size = picture.imagedepth, tiff.filehandle.size
        check_size(picture.imagewidth, picture.imagelength * depth, picture.samplesperpixel)
        blocks = _block_count(tiff, picture) if len(pictures) == 1 else 1
        if depth * channel_count(picture) > size or (blocks > 1 and blocks * picture.nbytes > size):
            raise Refusal("truncated: it announces more planes than it has bytes for")
        found += [
            partial(_decode, file, picture, stored, index, block, plane, channel)
            for block in range(blocks)
            for plane in range(depth)
            for channel in range(channel_count(picture))
        ]
    full = [picture for picture, _ in pictures.values()]
    axes = axes_of(file, full, len(found), channel_count(full[0]))
    return Stack(found, axes, channel_names(full[0], axes["channel"]) if "channel" in axes else ())


def _pictures(tiff: TiffFile) -> dict[int, tuple[TiffPage, list[TiffPage]]]:
    """The directories that are neither thumbnails, pyramid levels nor masks, with their masks."""
    directories = [tiff.pages.get(index).aspage() for index in range(len(tiff.pages))]
    if not directories:
        raise Refusal("truncated: the TIFF directory is missing")
    _check_chain(tiff, directories[-1])
    is_slide = any(getattr(directories[0], f"is_{kind}") for kind in SLIDES)
    widest = max(page.imagewidth for page in directories)
    full: dict[int, tuple[TiffPage, list[TiffPage]]] = {}
    for index, page in enumerate(directories):
        if page.is_mask:
            if full and not page.is_reduced:
                full[next(reversed(full))][1].append(page)
        elif not (page.is_reduced or (is_slide and page.imagewidth < widest)):
            full[index] = page, []
    if not full and directories[0].subifds:
        raise Refusal("a camera raw file, of which only a preview could be read; develop it first")
    return full or {0: (directories[0], [])}


def _directory(page: TiffPage) -> tuple[set[int], int]:
    """The tag codes that a directory declares, and the offset of the next one."""
    file, layout = page.parent.filehandle, page.parent.tiff
    file.seek(page.offset)
    (count,) = struct.unpack(layout.tagnoformat, file.read(layout.tagnosize))
    entries = file.read(count * layout.tagsize)
    codes = np.frombuffer(entries, layout.byteorder + "u2")[:: layout.tagsize // 2]
    link = file.read(layout.offsetsize).ljust(layout.offsetsize, b"\0")
    return set(codes.tolist()), struct.unpack(layout.offsetformat, link)[0]


def _check_chain(tiff: TiffFile, last: TiffPage) -> None:
    # tifffile only logs a broken link, and returns the pages before it as if they were all.
    if _directory(last)[1]:
        raise Refusal(f"truncated or damaged: the pages after page {len(tiff.pages) - 1} are lost")


def _block_count(tiff: TiffFile, picture: TiffPage) -> int:
    """How many pictures follow one directory, as in ImageJ's large stacks and MetaMorph's."""
    if picture.is_imagej:
        return max(1, int((tiff.imagej_metadata or {}).get("images", 1)))
    if picture.is_stk or (picture.is_shaped and '"truncated": true' in picture.description):
        return max(1, tiff.series[0].size // picture.size)
    return 1


def _check_whole(picture: TiffPage, block: int) -> None:
    """Refuse what tifffile would skip or fill with zeros."""
    if lost := (_directory(picture)[0] & ESSENTIAL_TAGS) - {tag.code for tag in picture.tags}:
        raise Refusal(f"truncated or damaged: TIFF tag {min(lost)} cannot be read")
    if picture.dtype is None or picture.dtype.kind == "c":
        raise Refusal(f"its {picture.bitspersample}-bit samples are of a kind that cannot be read")
    if picture.is_tiled:
        check_size(picture.tilewidth, picture.tilelength * picture.tiledepth)
    ends = [sum(pair) for pair in zip(picture.dataoffsets, picture.databytecounts, strict=False)]
    if (
        picture.is_contiguous and not picture.is_subsampled
    ):  # here some writers round the byte count up
        ends = [picture.dataoffsets[0] + (block + 1) * picture.nbytes]
    elif block or len(ends) < math.prod(picture.chunked):
        raise Refusal("truncated or damaged: some of its strips or tiles are missing")
    if max(ends) > picture.parent.filehandle.size:
        raise Refusal("truncated: the file ends before its pixels do")


def _decode(
    file: BinaryIO,
    picture: TiffPage,
    stored: Callable[[int, int], tuple[np.ndarray | None, np.ndarray | None]],
    index: int,
    block: int,
    plane: int,
    channel: int,
) -> Picture:
    data, absent = stored(index, block)
    first = picture.parent.pages.first
    facts: dict[str, Any] = {"is_map": any(code in first.tags for code in GEO_TAGS)}
    facts["resolution"] = resolution_of(picture, first.description)
    if data is None:
        return replace(through_libtiff(file, picture, index), **facts)
    # Samples lie either before the rows (planar) or after the columns; bring them all last.
    samples = np.moveaxis(data[:, plane], 0, -1).reshape(*data.shape[2:4], -1)
    decoded = picture_of(samples, picture, channel)
    own = samples[..., channel, None] if channel_count(picture) > 1 else samples[..., :3]
    no_data = _of_no_data_value(own, picture)
    if absent is not None:
        gaps = absent[channel if len(absent) > 1 else 0, plane]
        no_data = gaps if no_data is None else gaps | no_data
    if picture.imagedepth * channel_count(picture) > 1:  # other pages share `data`
        facts["samples"] = decoded.samples.copy()
    return replace(decoded, no_data=no_data, **facts).upright(picture.tags.valueof(ORIENTATION))


def _stored(
    pictures: dict[int, tuple[TiffPage, list[TiffPage]]], index: int, block: int
) -> tuple[np.ndarray | None, np.ndarray | None]:
    """A directory's samples, unless libtiff must decode them, and where it has none."""
    picture, masks = pictures[index]
    _check_whole(picture, block)
    if needs_libtiff(picture):
        return None, None
    if block:
        stored = picture.parent.filehandle
        stored.seek(picture.dataoffsets[0] + block * picture.nbytes)
        assert picture.dtype is not None
        data = stored.read_array(picture.parent.byteorder + picture.dtype.char, picture.size)
    else:
        data = picture.asarray(squeeze=False, maxworkers=1)
    return data.reshape(picture.shaped), _absent(picture, masks)


def _absent(picture: TiffPage, masks: list[TiffPage]) -> np.ndarray | None:
    """The pixels that a mask hides, that LERC marks as invalid, or whose tile is not stored."""
    is_lerc, file = picture.compression == COMPRESSION.LERC, picture.parent.filehandle
    segments = list(zip(picture.dataoffsets, picture.databytecounts, strict=False))
    if picture.is_contiguous:  # some writers leave its byte count at 0
        segments = []
    if not (masks or is_lerc) and all(map(all, segments)):
        return None
    absent = np.zeros(picture.shaped[:4], bool)
    for mask in masks:
        if mask.shape == absent.shape[2:]:
            absent |= mask.asarray() == 0
    for number, (offset, length) in enumerate(segments[: math.prod(picture.chunked)]):
        _, (band, front, top, left, _), (depth, height, width, _) = picture.decode(None, number)
        part = absent[band, front : front + depth, top : top + height, left : left + width]
        if not (offset and length):
            part[:] = True
        elif is_lerc:
            file.seek(offset)
            valid = imagecodecs.lerc_decode(file.read(length), masks=True)[1]
            if valid is not None:
                part |= ~valid.reshape(-1, *valid.shape[-2:])[0, : part.shape[1], : part.shape[2]]
    return absent


def _of_no_data_value(samples: np.ndarray, picture: TiffPage) -> np.ndarray | None:
    """The pixels that have GeoTIFF's no-data value in every band."""
    try:
        value = float(picture.tags.valueof(GDAL_NODATA, "").replace(",", "."))
    except ValueError:
        return None
    if samples.dtype.kind != "f":
        return (samples == value).all(axis=2)
    # The tag is text, in which the lowest float is often rounded to −3.40282e+38.
    tolerance = 1e-5 if abs(value) > 1e30 else 1e-7
    close = np.isclose(samples, np.float64(value), tolerance, 0, equal_nan=True)
    return np.asarray(close.all(axis=2))
