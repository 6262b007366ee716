"""Which pixels of a ground truth are the objects.

A truth is not a picture: its colours are names, so it is never turned into grey. It is first
reduced to one plane of levels, and that plane is then read as black and white, as a smoothed mask,
or as labels. docs/files.md states the rules for users.
"""

from __future__ import annotations

import numbers
import warnings
from dataclasses import dataclass, replace

import numpy as np

from fuzzyrepro.core.checks import check_polarity
from fuzzyrepro.images.edges import border_of, fades, is_graded, is_noisy, lowest_plateau
from fuzzyrepro.images.picture import Picture
from fuzzyrepro.images.read import Source, name_of_file, read_picture


def read_truth(
    path: Source,
    page: int | None = None,
    *,
    foreground: str = "bright",
    truth_foreground: str | None = None,
    truth_threshold: float | None = None,
    truth_void: float | None = None,
) -> np.ndarray:
    """Read a ground truth from a file, as `compare` reads it.

    In a file of labels or colours, the objects are all but label 0 or black. On a transparent
    layer they are the opaque pixels. Smoothed or compressed edges are cut at half. A mask that
    `Result.save` wrote gives back the objects that it was saved with.

    Parameters
    ----------
    path : str, path or binary file object
        The file, in any format that `read_image` reads.
    page : int, optional
        Which page of a stack, from 0. Needed when there are several.
    foreground : {"bright", "dark", "auto"}
        The objects in the *image*. A truth in black and white is taken to look like its image, so
        dark objects are black in it. With "auto", they are the colour that has less of the border.
    truth_foreground : {"bright", "dark"}, optional
        States that the objects are white, or black, in the truth itself.
    truth_threshold : float, optional
        States that the objects are the levels above this one; 0 reads any file as labels.
    truth_void : float, optional
        A label, such as 255, for pixels that count for nothing.

    Returns
    -------
    numpy.ndarray of bool
        True on the objects. It is a masked array if some pixels are void, which `score` honours.

    Warns
    -----
    UserWarning
        If the file could be read in more than one way. The warning names the option to set.

    Examples
    --------
    >>> import io
    >>> import fuzzyrepro as fr
    >>> labels = io.BytesIO(b"P2 5 1 255  0 1 2 255 0")
    >>> fr.read_truth(labels, truth_void=255).tolist()
    [[False, True, True, None, False]]
    """
    check_polarity("foreground", foreground, auto=True)
    rule, marks = TruthRule(truth_foreground, truth_threshold, truth_void), read_picture(path, page)
    try:
        objects, notes = rule.apply(marks, foreground)
    except ValueError as error:
        raise ValueError(f"{name_of_file(path)}: {error}") from None
    for note in notes:
        warnings.warn(f"{name_of_file(path)}: {note}", stacklevel=2)
    return objects


@dataclass(frozen=True)
class _Plane:
    """A truth as one plane of levels, and what is known so far of its meaning."""

    levels: np.ndarray
    white: float
    side: str | None = None  # where the objects are; None if that depends on the image
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class TruthRule:
    """What the user has said about the truths: the `truth_` options of `read_truth`."""

    foreground: str | None = None
    threshold: float | None = None
    void: float | None = None

    def __post_init__(self) -> None:
        if self.foreground is not None:
            check_polarity("truth_foreground", self.foreground)
        for name, value in (("truth_threshold", self.threshold), ("truth_void", self.void)):
            if value is not None and not isinstance(value, numbers.Real):
                raise ValueError(f"{name} must be a number, not {value!r}")

    def apply(self, marks: Picture, foreground: str) -> tuple[np.ndarray, tuple[str, ...]]:
        """The objects, masked where they are void, and notes on what had to be guessed."""
        void = _void(marks, self.void)
        if marks.alpha is not None and _has_clear_margin(marks):
            void = void | (marks.alpha == 0)
            marks = replace(marks, alpha=None)
        if void.all():
            raise ValueError("every pixel of the truth is void or transparent")
        plane = self._plane(marks, void)
        if not np.isfinite(plane.levels[~void]).all():
            raise ValueError("the truth holds NaN or infinity; truth_void can name it as void")
        if void.any():  # so that they add no level of their own
            plane = replace(plane, levels=np.where(void, plane.levels[~void].min(), plane.levels))
        light, side, notes = self._split(plane, marks.lossy)
        if side is None:
            zero_is_white = _zero_is_white(marks) and not notes  # soft edges are no labels
            side, doubts = _side_of_black_and_white(light, void, foreground, zero_is_white)
            notes += doubts
        objects = light if side == "bright" else ~light
        if void.any():
            objects = np.ma.array(objects & ~void, mask=void)
        return objects, plane.notes + notes

    def _plane(self, marks: Picture, void: np.ndarray) -> _Plane:
        colours, white = marks.samples[..., :3], _white(marks)
        if marks.alpha is not None and marks.alpha.min() == 0 < marks.alpha.max():
            # The marks are the objects, unless the user says that those have the other colour.
            drawn = colours[marks.alpha == marks.alpha.max()]
            other = {"bright": 0, "dark": white}.get(self.foreground or "")
            side = "dark" if other is not None and (drawn == other).all() else "bright"
            return _Plane(marks.alpha, marks.alpha.max().item(), side)
        if marks.alpha is not None and not marks.alpha.any() and not np.ptp(colours):
            return _Plane(marks.alpha, white, "bright")  # a layer on which nothing was drawn
        if marks.indices is not None and _indices_are_labels(marks):
            # Beside a white index 0, it is the other labels that look dark.
            side = "bright" if _zero_is_white(marks) else self.foreground or "bright"
            return _Plane(marks.indices, 255, side)
        if _is_grey(marks):
            grey = colours[..., colours.shape[2] // 2]
            return _Plane(grey, white, self.foreground or marks.objects)
        return self._plane_of_colours(marks, void)

    def _plane_of_colours(self, marks: Picture, void: np.ndarray) -> _Plane:
        """How far each colour is from the background: a white border, black, or a plain border."""
        colours, white = marks.samples[..., :3], _white(marks)
        ground, noise = np.median(border_of(colours, void), axis=0), white / 8 * marks.lossy
        strongest, side = colours.max(axis=2), self.foreground or "bright"
        is_stated = self.foreground is not None or self.threshold is not None
        if ground.min() >= white * 7 / 8 and self.foreground != "bright" and self.threshold is None:
            doubt = (
                "white was taken as the truth's background, and black as an object; if it is the "
                "other way round, set truth_foreground to bright",
            )
            is_doubtful = not is_stated and not strongest.all()
            return _Plane(
                white - colours.min(axis=2), white, "bright", doubt if is_doubtful else ()
            )
        if strongest.min() <= noise:
            return _Plane(strongest, white, side)
        shade = np.abs(colours - ground).max(axis=2).round()
        if not is_stated and shade.any() and np.mean(border_of(shade, void) <= noise) > 0.75:
            doubt = (
                "the truth has no black, so the colour of its border was taken as the background; "
                "truth_foreground and truth_threshold go by brightness instead",
            )
            return _Plane(shade, white, "bright", doubt)
        doubt = (
            "the truth has no black, so its brighter colour was taken as the objects; if that is "
            "wrong, set truth_foreground to dark",
        )
        brightness = np.asarray(replace(marks, alpha=None).grey())
        return _Plane(brightness, white, side, () if is_stated else doubt)

    def _split(self, plane: _Plane, lossy: bool) -> tuple[np.ndarray, str | None, tuple[str, ...]]:
        """The upper of two classes, the side of the objects if that is known, and notes."""
        levels, white, side = plane.levels, plane.white, plane.side
        if self.threshold is not None:
            return levels > self.threshold, side or "bright", ()
        low, high = levels.min().item(), levels.max().item()
        between = (levels > low) & (levels < high)
        has_fractions = levels.dtype.kind == "f" and (levels != np.rint(levels)).any()
        graded = between.any() and is_graded(levels, between)
        is_soft = graded and (has_fractions or fades(levels, between))
        if lossy or is_soft or is_noisy(levels, between):
            note = (
                "the truth has smoothed or compressed edges, so it was cut at half; "
                "truth_threshold sets another cut, and 0 reads it as labels",
            )
            half = 0.5 if has_fractions and white == 1 else _half(levels, white, lossy)
            return levels > half, side, note if between.any() else ()
        if between.any():
            return self._labels(levels, low, high, side, graded)
        # One label is not black and white: it is dim, or it comes with a void label.
        is_dim = low == 0 and 1 < high < min(128, white)
        if is_dim or (self.void is not None and (high != white or high == 1)):
            side = side or "bright"
        doubt = (
            "the truth has two levels, and neither is 0 or white; if its objects were taken from "
            "the wrong one, set truth_foreground",
        )
        is_doubtful = 0 != low < high != white and self.foreground is None and not plane.notes
        return levels > low if low < high else levels != 0, side, doubt if is_doubtful else ()

    def _labels(
        self, levels: np.ndarray, low: float, high: float, side: str | None, graded: bool
    ) -> tuple[np.ndarray, str, tuple[str, ...]]:
        light = levels != 0
        if light.all():  # labels in false colour, say, which would be one object from edge to edge
            raise ValueError(
                "the truth has three or more levels but no 0 or black for its background: set "
                f"truth_threshold to the level, from {low:g} to {high:g}, above which objects lie"
            )
        if self.void is None and (
            low < 0 or (high in (255, 65535) and _stands_apart(levels, high))
        ):
            label = low if low < 0 else high
            doubt = (
                f"label {label:g} counts as an object; if it is void, set truth_void to {label:g}"
            )
        elif graded and high >= 64:
            doubt = "its levels were read as labels; if they are soft edges, set truth_threshold"
        elif self.foreground is None and np.mean(border_of(levels) == high) > 0.75:
            doubt = (
                f"0 was taken as the background, although {high:g} fills the border; if that is "
                "wrong, set truth_threshold and truth_foreground"
            )
        else:
            return light, side or "bright", ()
        return light, side or "bright", (f"in the truth, {doubt}",)


def _half(levels: np.ndarray, white: float, lossy: bool) -> float:
    """Half of white; but of the mask's own level, or its dimmest label's, if that is lower."""
    low, high = levels.min().item(), levels.max().item()
    if lossy and high - low < white / 8:  # small labels, or else a blank
        return 0.5 if low == 0 else white / 2
    if (label := lowest_plateau(levels)) is not None:
        return (low + label) / 2
    return white / 2 if low < white / 2 and high >= 0.75 * white else (low + high) / 2


def _white(marks: Picture) -> float:
    if marks.white:
        return marks.white
    if marks.samples.dtype.kind == "f":
        return 255 if (marks.samples > 1.5).any() else 1
    return 65535 if marks.samples.dtype.itemsize > 1 and marks.samples.max() > 255 else 255


def _is_grey(marks: Picture) -> bool:
    if not marks.is_colour:
        return True
    red, green, blue = np.moveaxis(marks.samples[..., :3], 2, 0)
    if marks.lossy:
        return bool(np.ptp(marks.samples[..., :3], axis=2).max() < _white(marks) / 8)
    return np.array_equal(red, green) and np.array_equal(green, blue)


def _void(marks: Picture, label: float | None) -> np.ndarray:
    void = np.zeros(marks.shape, bool)
    # Maps often declare 0 as "no data", and there it is the background.
    if marks.no_data is not None and marks.samples[marks.no_data].any():
        void |= marks.no_data
    if label is None:
        return void
    if marks.indices is not None and _indices_are_labels(marks):
        return void | (marks.indices == label)
    samples = marks.samples[..., :3]
    used = samples[..., samples.any(axis=(0, 1))] if samples.any() else samples
    return void | (np.isnan(used) if np.isnan(label) else used == label).all(axis=2)


def _has_clear_margin(marks: Picture) -> bool:
    """Whether this is a whole mask with some transparent pixels, and not marks on a layer."""
    assert marks.alpha is not None
    if not 0 < np.mean(marks.alpha == 0) < 0.5:
        return False
    opaque = marks.samples[marks.alpha == marks.alpha.max()]
    return any(0.5 <= np.mean((opaque == end).all(axis=1)) < 1 for end in (0, _white(marks)))


def _indices_are_labels(marks: Picture) -> bool:
    """Whether a palette's indices are labels. Programs that shrink files number colours freely."""
    indices = marks.indices
    assert indices is not None
    if not marks.is_colour:  # a measuring program's table, which is only for display
        return True
    ends = indices.min(), indices.max()
    has_two = not ((indices > ends[0]) & (indices < ends[1])).any()
    is_grey, strongest = _is_grey(marks), marks.samples.max(axis=2)
    if is_grey and has_two and np.ptp(strongest):
        return False
    ground = np.median(border_of(marks.samples), axis=0)
    shade = np.abs(marks.samples - ground).max(axis=2)
    between = (shade > 0) & (shade < shade.max())
    if between.any() and is_graded(shade, between) and fades(shade, between):
        return False
    if np.mean(border_of(indices) == 0) > 0.5:
        return True
    is_black_or_white = not ground.any() or ground.min() == _white(marks)
    if is_black_or_white and np.mean(border_of(shade) == 0) > 0.5:
        return not strongest[indices == 0].any() and not (is_grey and shade.any())
    return not is_grey or _zero_is_white(marks)


def _zero_is_white(marks: Picture) -> bool:
    """Whether index 0 of a palette is in use, and is shown as white."""
    if marks.indices is None or not marks.is_colour:
        return False
    zero = marks.samples[marks.indices == 0]
    return bool(zero.size and (zero == _white(marks)).all())


def _stands_apart(levels: np.ndarray, high: float) -> bool:
    return bool(levels[levels < high].max() < high / 4)


def _side_of_black_and_white(
    light: np.ndarray, void: np.ndarray, foreground: str, zero_is_white: bool
) -> tuple[str, tuple[str, ...]]:
    """Like the image's objects or, if those were not stated, the colour with less of the border."""
    border, area = border_of(light, void).mean(), light[~void].mean()
    side = foreground if foreground != "auto" else "bright" if border <= 0.5 else "dark"
    if side == "dark":
        border, area = 1 - border, 1 - area
    if side == "bright" and zero_is_white:  # its look and its indices disagree
        side, part, other = (
            ("dark", "background", side) if border > 0.5 else (side, "objects", "dark")
        )
        return side, (
            f"index 0 of the truth's palette is white, and was taken as the {part}; if that is "
            f"wrong, set truth_foreground to {other}",
        )
    if area > 0.5 and (border > 0.75 or (foreground == "auto" and border > 0.25)):
        colour, other = ("white", "dark") if side == "bright" else ("black or 0", "bright")
        return side, (
            f"the truth's objects were taken to be {colour}, although that is most of it; if they "
            f"are not, set truth_foreground to {other}",
        )
    return side, ()


def looks_inverted(binary: np.ndarray, truth: np.ndarray) -> bool:
    """Whether a binary misses most of the object and most of the background too."""
    counted = ~np.ma.getmaskarray(truth)
    objects = np.asarray(truth, bool)
    agree = (binary == objects) & counted
    if np.count_nonzero(agree) > np.count_nonzero(counted) / 4:
        return False
    parts = objects & counted, ~objects & counted
    return all(np.count_nonzero(agree & part) <= part.sum() / 2 for part in parts)
