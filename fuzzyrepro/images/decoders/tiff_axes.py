"""What a microscope's TIFF says about its pages: their axes, channels and pixel size."""

import math
import re
from functools import lru_cache
from typing import BinaryIO
from xml.etree import ElementTree

import numpy as np
from tifffile import TiffFile, TiffPage

from fuzzyrepro.core.saving import Resolution
from fuzzyrepro.images.decoders import INCH, per_metre
from fuzzyrepro.images.picture import COLOURS

AXES = {"T": "time", "Z": "slice", "C": "channel", "S": "channel"}
METRES = {"nm": 1e-9, "mm": 1e-3, "cm": 0.01, "m": 1, "inch": INCH}
METRES |= dict.fromkeys(["um", "µm", "μm", r"\u00B5m", "micron", "microns"], 1e-6)


def axes_of(file: BinaryIO, pictures: list[TiffPage], pages: int, samples: int) -> dict[str, int]:
    """The size of each axis, outermost first; nothing if the pages do not fill such a grid.

    `samples` is the number of grey channels that lie together in each picture.
    """
    axes = _declared(file, pictures) if pages > samples else {}
    if samples > 1:
        axes.pop("channel", None)
        if math.prod(axes.values()) * samples != pages:
            axes = {"page": pages // samples}
        axes["channel"] = samples
    axes = {name: size for name, size in axes.items() if size > 1}
    return axes if math.prod(axes.values()) == pages else {}


def _declared(file: BinaryIO, pictures: list[TiffPage]) -> dict[str, int]:
    first = pictures[0]
    if not (holds_measurements(first) or first.is_shaped):
        return {}
    try:
        file.seek(0)
        series = TiffFile(file, name="file.tif", _multifile=False).series
        if len({(each.axes, each.shape) for each in series}) > 1:
            return {}
        if first.is_ome:  # its pages may be stored in any order
            offsets = [page and page.offset for each in series for page in each]
            if offsets != [picture.offset for picture in pictures]:
                return {}
    except Exception:  # damaged metadata costs the names, and not the pages
        return {}
    sizes = zip(series[0].axes, series[0].shape, strict=True)
    axes = {"series": len(series)}
    for letter, size in sizes:
        if letter not in "YXS":
            name = AXES.get(letter, "page")
            axes[name] = axes.get(name, 1) * size
    return axes


def channel_names(first: TiffPage, count: int) -> tuple[str | int, ...]:
    """The names in OME's metadata, or the colours in which ImageJ shows them; else numbers."""
    names: list[str | None] = []
    if first.is_ome:
        try:
            channels = ElementTree.fromstring(first.description).findall(".//{*}Channel")
        except ElementTree.ParseError:
            channels = []
        names = [channel.get("Name") for channel in channels]
    elif first.is_imagej:
        about = first.parent.imagej_metadata or {}
        if "LUTs" in about:
            tops = np.reshape(about["LUTs"], (-1, 3, 256))[:, :, -1] > 0
            names = [COLOURS[top.argmax()] if top.sum() == 1 else None for top in tops]
        elif about.get("mode") in ("composite", "color"):
            names = [*COLOURS]
    names = (names + [None] * count)[:count]
    return tuple(name if name and names.count(name) == 1 else n for n, name in enumerate(names))


@lru_cache(8)  # OME's description grows with the pages, and each of them asks
def _described_size(description: str) -> tuple[list[float], str | None]:
    """OME's or Aperio's pixel size, across and down, and the unit that OME or ImageJ names."""
    number = r"(\d*\.?\d+(?:[eE]-?\d+)?)"
    sizes = (re.search(f'(?:PhysicalSize{axis}="|MPP = ){number}', description) for axis in "XY")
    named = re.search(r'(?:\nunit=|PhysicalSizeXUnit=")([^"\n]+)', description)
    return [float(size[1]) for size in sizes if size], named[1] if named else None


def resolution_of(picture: TiffPage, description: str) -> Resolution | None:
    """From the file's description, or else from the picture's tags."""
    sizes, named = _described_size(description)
    if sizes and all(sizes):
        return per_metre([1 / size for size in sizes], METRES.get(named or "µm"))
    unit = {2: INCH, 3: 0.01, 4: 1e-3, 5: 1e-6}.get(picture.tags.valueof("ResolutionUnit", 2))
    try:
        fractions = (picture.tags.valueof(f"{axis}Resolution") for axis in "XY")
        counts = [above / below for above, below in fractions]
    except (TypeError, ValueError, ArithmeticError):
        return None
    return per_metre(counts, METRES.get(named or "", unit))


def holds_measurements(first: TiffPage) -> bool:
    """Whether the file is from a program that uses a colour table only to display its values."""
    programs = ("imagej", "ome", "lsm", "stk", "metaseries", "fluoview", "micromanager", "nih")
    return any(getattr(first, f"is_{program}", False) for program in programs)
