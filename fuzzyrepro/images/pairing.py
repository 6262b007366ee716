"""Which file is an image's ground truth, and which files of a folder are no images to threshold."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Container
from functools import cached_property
from pathlib import Path

from fuzzyrepro.images.folders import (
    folded,
    is_saved_result,
    list_images,
    some_names,
    subfolders_with_images,
)
from fuzzyrepro.images.formats import advice_on

_QUALIFIERS = r"(?:cp|est|gt|bin|binary|seg|man|mask|instance)[-_ ]?"
_TRUTH_WORDS = (
    r"(?:gt|(?:ground[-_ ]?)?truth|masks?|label(?:s|l?ed)?|lbl|seg(?:s|m|mented|mentations?)?"
    r"|manual|ann(?:o|ot|otations?|otated)?|target|gold)"
)
_IMAGE_WORDS = r"(?:img|images?|raw|input|orig(?:inal)?|training|test)"


def _marks(words: str) -> list[re.Pattern[str]]:
    """Such a word at the end of a name (x_mask2, 01mask) or at its start (gt_x, gt01)."""
    return [
        re.compile(rf"(?:[-_. ]+|(?<=\d)){words}(?:[-_]?\d{{1,2}})?$"),
        re.compile(rf"^{words}(?:[-_. ]+|(?=\d))"),
    ]


_TRUTH_MARKS = _marks(_TRUTH_WORDS) + _marks(_QUALIFIERS + _TRUTH_WORDS)
_IMAGE_MARKS = _marks(_IMAGE_WORDS)


class TruthFolder:
    """Pairs x.png with x, x_gt, x_mask, mask_x and the like, in any format and letter case.

    A `pattern` states the naming instead: "*_outline" if the truth of x is x_outline, and
    "t*=seg*" if that of t01 is seg01. A folder of the kit's own results also pairs x.otsu.png.
    """

    def __init__(self, folder: Path, pattern: str | None = None) -> None:
        self.folder, self.pattern = folder, pattern
        self._image_form, self._truth_form = _forms(pattern)
        self.paths = list_images(folder)
        self._by_key: dict[str, list[Path]] = defaultdict(list)
        # Among other files, an earlier run's x.otsu.png must never stand in for a missing truth.
        are_results = not pattern and all(map(is_saved_result, self.paths))
        for path in self.paths:
            keys = self._marked_keys(path) | (set() if pattern else {_stem(path)})
            for key in keys | ({_stem(path).rpartition(".")[0]} if are_results else set()):
                self._by_key[key].append(path)

    def find(self, image: Path, images: Container[str] = ()) -> Path:
        """The image's truth. Among several, a marked name wins, then _gt, then its extension.

        `images` has the real paths of all the files that are thresholded.
        """
        found = self._candidates(image)
        found = [path for path in found if not advice_on(b"", path.name)] or found
        found = [path for path in found if _stem(path) != _stem(image)] or found
        # Beside x_gt, a file such as x_seg is more likely some program's result.
        found = [path for path in found if re.search("(gt|truth)$", _stem(path))] or found
        found = [path for path in found if folded(path.suffix) == folded(image.suffix)] or found
        found = [path for path in found if path.name == image.name] or found
        if len(found) > 1:
            names = ", ".join(map(str, found))
            raise ValueError(f"several truths fit: {names}; truth_pattern can pick one naming")
        if not found and self.pattern:
            raise ValueError(f"no truth for it in {self.folder} fits the pattern {self.pattern}")
        if not found:
            raise ValueError(
                f"no truth named {image.stem} or {image.stem}_gt in {self.folder}; "
                "truth_pattern can state another naming"
            )
        if _is_same(found[0].parent, image.parent) and os.path.realpath(found[0]) in images:
            raise ValueError(
                f"{found[0].name} is one of the images, so it cannot be the truth of {image.name}; "
                f"if it is a truth, set truth_pattern to '*{found[0].suffix}'"
            )
        return found[0]

    def holds_as_truth(self, path: Path) -> bool:
        """Whether a file is one of the truths, in a folder that also holds the images."""
        if not self._marked_keys(path) or not _is_same(path.parent, self.folder):
            return False
        # face_mask.png is an image if there is a face_mask_gt.png, but no face.png.
        has_own = any(_stem(other) != _stem(path) for other in self._candidates(path))
        return path.name in self._claimed or not has_own

    def is_truth_of_another(self, path: Path) -> bool:
        return self.holds_as_truth(path) and path.name in self._claimed

    @cached_property
    def _claimed(self) -> set[str]:
        """The names of the files that fit as the truth of another file of this folder."""
        pairs = ((image, truth) for image in self.paths for truth in self._candidates(image))
        return {
            truth.name for image, truth in pairs if self.pattern or _stem(image) != _stem(truth)
        }

    def _marked_keys(self, path: Path) -> set[str]:
        """What is left of a truth's name without its mark."""
        if self._truth_form:
            return _starred(self._truth_form, path)
        return {mark.sub("", _stem(path)) for mark in _TRUTH_MARKS} - {_stem(path)}

    def _candidates(self, image: Path) -> list[Path]:
        keys = [folded(image.name), folded(image.stem), _stem(image)]
        if self._image_form:
            keys = list(_starred(self._image_form, image))
        elif not self.pattern:
            keys += [mark.sub("", _stem(image)) for mark in _IMAGE_MARKS]
        for key in keys:
            found = [path for path in self._by_key.get(key, []) if not _is_same(path, image)]
            if key not in keys[:3]:  # raw_1 goes with mask_1, but not with 1, which may be an image
                found = [
                    p for p in found if _stem(p) != key or not _is_same(p.parent, image.parent)
                ]
            if found:
                return found
        return []


def images_to_threshold(
    folder: Path, truths: TruthFolder | None, note: Callable[[str], None], out: Path | None = None
) -> list[Path]:
    """A folder's images, without the truths and the kit's own results that lie among them."""
    paths = list_images(folder, note)
    if truths:
        marked = {path for path in paths if truths.holds_as_truth(path)}
        if orphans := sorted(path for path in marked if not truths.is_truth_of_another(path)):
            note(f"{folder}: passed over, as truths without an image: {some_names(orphans)}")
        paths = [path for path in paths if path not in marked]
    results = {path for path in paths if is_saved_result(path)}
    if 0 < len(results) < len(paths):
        if not (out and _is_same(out, folder)):
            note(f"{folder}: passed over, as results of this kit: {some_names(sorted(results))}")
        paths = [path for path in paths if path not in results]
    known = [place for place in (truths and truths.folder, out) if place]
    others = [p for p in subfolders_with_images(folder) if not any(_is_same(p, k) for k in known)]
    if others:
        note(f"{folder}: subfolders are not searched: {some_names(others)}")
    return paths


def _stem(path: Path) -> str:
    return re.sub(r"\.(ome|nii)$", "", folded(path.stem))


def _is_same(one: Path, other: Path) -> bool:
    return os.path.realpath(one) == os.path.realpath(other)


def _forms(pattern: str | None) -> tuple[re.Pattern[str] | None, re.Pattern[str] | None]:
    """The images' and the truths' naming. `{}` or `{stem}` may be written for the star."""
    if pattern is None:
        return None, None
    sides = [re.split(r"\*|\{\w*\}", folded(side)) for side in str(pattern).split("=")]
    if len(sides) > 2 or any(len(parts) != 2 for parts in sides):
        raise ValueError(
            "truth_pattern needs one * for the part of the name that image and truth share, as "
            f"in '*_outline' or 't*=seg*', not {pattern!r}"
        )
    forms = [re.compile("(.+)".join(map(re.escape, parts)), re.DOTALL) for parts in sides]
    return forms[0] if len(forms) == 2 else None, forms[-1]


def _starred(form: re.Pattern[str], path: Path) -> set[str]:
    """What the star stands for in this file's name, which the form gives with or without ending."""
    fit = form.fullmatch(_stem(path)) or form.fullmatch(folded(path.name))
    return {fit[1]} if fit else set()
