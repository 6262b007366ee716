"""The sets of images of a benchmark, and the ways in which it varies them and its methods."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzyrepro.core.adapter import LabelledMethod, accepts
from fuzzyrepro.core.errors import unknown
from fuzzyrepro.images import datasets
from fuzzyrepro.images.sample import Sample
from fuzzyrepro.registry import as_method, parameters_of

KEPT = 4  # samples of each set, for the grid; the others are not held in memory


@dataclass
class ImageSet:
    """Samples that are gone through one at a time, and what is remembered of them."""

    source: Iterable[Sample]
    first: list[Sample] = field(default_factory=list)
    seen: list[Sample] = field(default_factory=list)  # all of them, without their pixels
    doubts: list[str] = field(default_factory=list)  # from reading its files

    @property
    def size(self) -> int | None:
        listed = self.source.work if isinstance(self.source, datasets.Folder) else self.source
        return len(listed) if isinstance(listed, Sized) else None

    def __iter__(self) -> Iterator[Sample]:
        is_new, source = not self.seen, self.source
        if isinstance(source, datasets.Folder):
            source = source.anew(self.doubts if is_new else [])
        elif isinstance(source, Iterator) and not is_new:
            raise ValueError("this set was a generator, which is used up: give a list or a folder")
        for sample in source:
            if not isinstance(sample, Sample):
                raise ValueError(
                    f"a set holds samples, not {type(sample).__name__}: use "
                    "fr.datasets.from_folder(images, truths) or fr.datasets.Sample"
                )
            if is_new:
                self.seen.append(replace(sample, image=np.empty(0), truth=None))
                if len(self.first) < KEPT and sample.truth is not None:
                    self.first.append(sample)
            yield sample


def image_sets(sets: Any) -> dict[str, ImageSet]:
    """Every form that `benchmark` takes as `sets`, by label."""
    if sets is None:
        sets = list(datasets.SETS)
    if isinstance(sets, str):
        sets = [sets]
    if isinstance(sets, list | tuple) and all(isinstance(name, str) for name in sets):
        sets = {name: name for name in sets}
    if not isinstance(sets, Mapping):
        sets = {"your images": sets}
    if not sets:
        raise ValueError("sets is empty: give at least one")
    return {str(label): ImageSet(_samples(given)) for label, given in sets.items()}


def _samples(given: Any) -> Iterable[Sample]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return given
    if isinstance(given, Sample):
        return [given]
    try:
        return datasets.collection(str(given))
    except ValueError as error:
        raise ValueError(f"{error}; for a folder, pass fr.datasets.from_folder(...)") from None


def swept(method: Any, parameter: str, values: Iterable[Any]) -> list[LabelledMethod]:
    """A method at each value of one of its parameters."""
    chosen = method if isinstance(method, LabelledMethod) else as_method(method)
    known = parameters_of(chosen.function)
    inner = getattr(chosen.function, "__wrapped__", chosen.function)
    if parameter not in known and not accepts(inner, parameter):
        raise unknown(f"{chosen.label} parameter", parameter, known or ["none"])
    found: list[LabelledMethod] = []
    for value in values:
        label = f"{chosen.label}({parameter}={value})"
        if label in (other.label for other in found):
            raise ValueError(f"the value {value} of {parameter} is given twice")
        if parameter in known and value is not known[parameter].default:
            known[parameter].checked(parameter, value)
        found.append(LabelledMethod(label, chosen.function, chosen.parameters | {parameter: value}))
    if not found:
        raise ValueError(f"give at least one value of {parameter}")
    return found


def damaged(samples: Iterable[Sample], damage: Callable[..., Any], amount: Any) -> Iterator[Sample]:
    """Each sample after `damage(image, amount)`. If that takes a seed, each gets its own."""
    for place, sample in enumerate(samples):
        seed = {"seed": place} if accepts(damage, "seed") else {}
        image = damage(sample.image.copy(), amount, **seed)
        # A user's own damage must not turn a pixel that holds no data into one that does.
        missing = np.ma.getmaskarray(np.ma.masked_invalid(sample.image))
        yield replace(sample, image=np.ma.array(image, mask=missing) if missing.any() else image)
