"""What a figure needs in order to stand alone: letters on its panels, and a note on its images."""

from __future__ import annotations

import re
from collections.abc import Iterable
from string import ascii_lowercase

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import offset_copy

from fuzzyrepro.images.sample import Sample
from fuzzyrepro.views.style import NOTE

_KINDS = {
    "original": "The paper's original",
    "namesake": "Namesake (a standard image of the same name)",
    "stand-in": "Stand-in (not an image from the papers)",
    "your own": "Your own",
}


def letter(figure: Figure) -> None:
    """Start the panels' titles with (a), (b), …, unless there is one panel or they have letters.

    In a grid of more than 26 panels, each row gets a letter.
    """
    panels = _panels(figure)
    if len(panels) > len(ascii_lowercase):
        panels = [ax for ax, place in panels.items() if place[1] == 0]  # type: ignore[assignment]
    titles = [ax.get_title(side) for ax in panels for side in ("left", "center")]  # type: ignore[arg-type]
    if 1 < len(panels) <= 26 and not any(re.match(r"\([a-z]\)", title) for title in titles):
        for ax, character in zip(panels, ascii_lowercase, strict=False):
            ax.title.set_text(f"({character}) {ax.get_title()}".strip())


def wrap_titles(figure: Figure) -> None:
    """Break each title that is wider than its panel's share of the figure."""
    for ax, (_, _, share) in _panels(figure).items():
        room = 72 * figure.get_figwidth() * share - (6 if ax.images else 20)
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
        sentences.append(f"{_KINDS.get(kind, kind)}: {', '.join(listed)}.")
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


def _panels(figure: Figure) -> dict[Axes, tuple[float, float, float]]:
    """The axes in reading order, each with its top, left and width as shares of the figure.

    Twin axes, colour bars and empty places are no panels.
    """
    found: dict[tuple[float, float, float], Axes] = {}
    for ax in figure.axes:
        spec = ax.get_subplotspec()
        is_used = ax.get_visible() and (ax.has_data() or ax.get_title() or ax.texts)
        if spec and is_used and ax.get_label() != "<colorbar>":
            grid, box = spec.get_gridspec(), spec.get_position(figure)
            ratios = grid.get_width_ratios()
            share = sum(ratios[i] for i in spec.colspan) / sum(ratios)  # type: ignore[index, arg-type]
            left = 0 if spec.is_first_col() else box.x0
            found.setdefault((round(1 - box.y1, 3), left, share), ax)
    if len(figure.subfigs):  # their places cannot be compared, so they keep their own order
        return {ax: place for place, ax in found.items()}
    return {ax: place for place, ax in sorted(found.items())}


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
