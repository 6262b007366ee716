"""TIFF through tifffile: find the pages of a file, and make sure that each is all there."""

import math
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import BinaryIO

import numpy as np
from tifffile import TiffFile, TiffPage

from fuzzyrepro.images.decoders import Page, Refusal, Stack, check_size
from fuzzyrepro.images.decoders.tiff_axes import axes_of, channel_names
from fuzzyrepro.images.decoders.tiff_colour import (
    ORIENTATION,
    channel_count,
    needs_libtiff,
    picture_of,
    through_libtiff,
)
from fuzzyrepro.images.picture import Picture

GDAL_NODATA = 42113
# Tags without which the pixels would mean something else: sizes, depths, layout, colour.
ESSENTIAL_TAGS = {256, 257, 258, 259, 262, 273, 277, 279, 284, 317, 320, 324, 325, 338, 339, 347}


def pages(file: BinaryIO) -> Stack:
    """Every plane of every picture, in the file's order: depth first, then channel."""
    # Microscope dialects are switched off where they would skip directories or open other files.
    tiff = TiffFile(file, name="file.tif", is_ome=False, is_lsm=False, is_scanimage=False)
    found: list[Page] = []
    pictures = list(_pictures(tiff))
    for index, picture in pictures:
        depth = picture.imagedepth
        check_size(picture.imagewidth, picture.imagelength * depth, picture.samplesperpixel)
        blocks = _block_count(tiff, picture) if len(pictures) == 1 else 1
        if blocks * depth * channel_count(picture) > tiff.filehandle.size:
            raise Refusal("truncated: it announces more planes than it has bytes")
        found += [
            partial(_decode, file, picture, index, block, plane, channel)
            for block in range(blocks)
            for plane in range(depth)
            for channel in range(channel_count(picture))
        ]
    first = pictures[0][1]
    axes = axes_of(file, [picture for _, picture in pictures], len(found), channel_count(first))
    return Stack(found, axes, channel_names(first, axes["channel"]) if "channel" in axes else ())


def _pictures(tiff: TiffFile) -> Iterator[tuple[int, TiffPage]]:
    """The directories that are neither thumbnails, pyramid levels nor transparency masks."""
    directories = [tiff.pages.get(index).aspage() for index in range(len(tiff.pages))]
    if not directories:
        raise Refusal("truncated: the TIFF directory is missing")
    _check_chain(tiff, directories[-1])
    full = [
        (i, page) for i, page in enumerate(directories) if not (page.is_reduced or page.is_mask)
    ]
    if not full and directories[0].subifds:
        raise Refusal("a camera raw file, of which only a preview could be read; develop it first")
    yield from full or [(0, directories[0])]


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
    file: BinaryIO, picture: TiffPage, index: int, block: int, plane: int, channel: int
) -> Picture:
    _check_whole(picture, block)
    if needs_libtiff(picture):
        return through_libtiff(file, picture, index)
    if block:
        stored = picture.parent.filehandle
        stored.seek(picture.dataoffsets[0] + block * picture.nbytes)
        assert picture.dtype is not None
        data = stored.read_array(picture.parent.byteorder + picture.dtype.char, picture.size)
    else:
        data = picture.asarray(squeeze=False, maxworkers=1)
    # Samples lie either before the rows (planar) or after the columns; bring them all last.
    data = np.moveaxis(data.reshape(picture.shaped)[:, plane], 0, -1)
    samples = data.reshape(picture.imagelength, picture.imagewidth, -1)
    own = samples[..., channel, None] if channel_count(picture) > 1 else samples[..., :3]
    decoded = replace(picture_of(samples, picture, channel), no_data=_no_data(own, picture, index))
    return decoded.upright(picture.tags.valueof(ORIENTATION))


def _no_data(samples: np.ndarray, picture: TiffPage, index: int) -> np.ndarray | None:
    """The pixels that GeoTIFF marks as empty: by a value in every band, or by a mask."""
    directories = picture.parent.pages
    if index + 1 < len(directories):
        following = directories.get(index + 1).aspage()
        if following.is_mask and following.shape == samples.shape[:2]:
            return following.asarray() == 0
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
