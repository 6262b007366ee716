"""What a figure needs in order to stand alone: letters on its panels, and a note on its images."""

import re
from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

from fuzzyrepro.images.sample import Sample
from fuzzyrepro.views.style import NOTE

HEADED = "headed"  # the id of a figure whose columns have headings, so that it needs no letters
_MOST_NAMES = 12  # of images in a note
_KINDS = {
    "original": "The paper's original",
    "namesake": "Namesake (a standard image of the same name)",
    "stand-in": "Stand-in (not an image from the papers)",
    "your own": "Your own",
}


class _Place(NamedTuple):
    """Where a panel is, in shares of the figure, from its top left corner."""

    top: float
    left: float
    width: float


def shortened(name: str, most: int) -> str:
    """The name, or its end if it is too long: that is where the names of a series differ."""
    return name if len(name) <= most else f"…{name[2 - most :]}"


def letter(figure: Figure) -> None:
    """Start the panels' titles with (a), (b), …, unless there is one panel or they have letters.

    In a grid of more than 26 panels, each row gets a letter.
    """
    places = {} if figure.get_gid() == HEADED else _panels(figure)
    is_large = len(places) > len(ascii_lowercase)
    panels = [ax for ax, place in places.items() if place.left == 0 or not is_large]
    titles = [title for ax in panels for title in (ax.get_title(), ax.get_title("left"))]
    is_lettered = any(re.match(r"\([a-z]\)", title) for title in titles)
    if 1 < len(panels) <= len(ascii_lowercase) and not is_lettered:
        for ax, character in zip(panels, ascii_lowercase, strict=False):
            ax.title.set_text(f"({character}) {ax.get_title()}".strip())


def wrap_titles(figure: Figure) -> None:
    """Break each title that is wider than its panel's share of the figure."""
    for ax, place in _panels(figure).items():
        room = 72 * figure.get_figwidth() * place.width - (6 if ax.images else 20)
        ax.title.set_text(_wrapped(ax.get_title(), room, ax.title.get_fontproperties()))


def origins(samples: Iterable[Sample]) -> str:
    """A sentence for each kind of image, which names the images of that kind."""
    names: dict[str, dict[str, None]] = {}
    for sample in samples:
        if not isinstance(sample, Sample):
            raise ValueError(
                "images must be samples, such as fr.datasets.sample('coins'), "
                f"not {type(sample).__name__}"
            )
        instead = f" (substitute for {sample.substitutes})" if sample.substitutes else ""
        names.setdefault(sample.kind, {})[sample.name + instead] = None
    sentences = []
    for kind, listed in names.items():
        if len(listed) > 8:  # whole sets go by their names
            listed = dict.fromkeys(re.sub(r"/[^(]*[^( ]", "", name) for name in listed)
        told = ", ".join(listed) if len(listed) <= _MOST_NAMES else f"{len(names[kind]):,} images"
        sentences.append(f"{_KINDS.get(kind, kind)}: {told}.")
    return " ".join(sentences)


def add_note(figure: Figure, note: str) -> None:
    """Hang a note below the figure, in place of an earlier one. Saving makes room for it."""
    for earlier in [text for text in figure.texts if text.get_gid() == NOTE]:
        earlier.remove()
    font = FontProperties(size=7)
    figure.text(
        0,
        0,
        _wrapped(note, 72 * figure.get_figwidth() - 12, font),
        transform=offset_copy(figure.transFigure, figure, 3, -1, units="points"),
        fontproperties=font,
        color="0.3",
        verticalalignment="top",
        parse_math=False,
        gid=NOTE,
    )


def _panels(figure: Figure) -> dict[Axes, _Place]:
    """The axes in reading order. Twin axes, colour bars and empty places are no panels."""
    found: dict[Axes, _Place] = {}
    parts: list[Any] = [figure, *figure.subfigs]
    for part in parts:
        placed: dict[_Place, Axes] = {}
        for ax in (ax for ax in part.axes if ax.figure is part and ax.get_label() != "<colorbar>"):
            spec = ax.get_subplotspec()
            if spec and ax.get_visible() and (ax.has_data() or ax.get_title() or ax.texts):
                box, ratios = (
                    spec.get_position(figure),
                    np.array(spec.get_gridspec().get_width_ratios()),
                )
                width = (
                    ratios[spec.colspan].sum() / ratios.sum() * part.bbox.width / figure.bbox.width
                )
                left = 0 if spec.is_first_col() else box.x0
                placed.setdefault(_Place(round(1 - box.y1, 3), left, width), ax)
        found |= {placed[place]: place for place in sorted(placed)}
    return found


def _wrapped(text: str, room: float, font: FontProperties) -> str:
    """The text in lines of at most `room` points, as far as its words allow."""
    lines = []
    for paragraph in text.split("\n"):
        first, *words = re.split(r"(?<!=) (?!=)", paragraph)  # "t = 97" stays together
        lines.append(first)
        for word in words:
            longer = f"{lines[-1]} {word}"
            if text_to_path.get_text_width_height_descent(longer, font, False)[0] <= room:
                lines[-1] = longer
            else:
                lines.append(word)
    return "\n".join(lines)
