"""What the controls say, and what follows. Both are immutable, so a failure loses nothing."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from fuzzyrepro.core.classes import Classes
from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import score
from fuzzyrepro.explorer.raster import Rectangle
from fuzzyrepro.explorer.sources import Source, Truth
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images import degrade
from fuzzyrepro.images.truth import looks_inverted
from fuzzyrepro.papers.pal_ghosh.method import Planes
from fuzzyrepro.registry import METHODS, threshold

# Each paper's method, the settings in which it differs from that method's defaults, and a tooltip.
PRESETS: dict[str, tuple[str, dict[str, Any], str]] = {
    "Pal": ("ioac", {}, "Pal and Ghosh: IOAC, with a window of 12 in 32 levels"),
    "Dutta": ("dutta", {}, "Dutta et al.: the fuzzy filter (3×3 is our reading), least entropy"),
    "Zhao": ("zhao", {}, "Zhao: local thresholds, with R* = 25 and σ* = 10"),
    "Swathi": (
        "fuzzy_glsc",
        {"crop": True},
        "Swathi and Ravi Kumar: 3×3 GLSC, cropped to the fuzzy region (our reading)",
    ),
}

# In the order in which they are applied. Each default does no harm.
DAMAGE = {
    "contrast": Parameter("share of the contrast that is left", float, 1, low=0, high=1),
    "gradient": Parameter("rise of the light from left to right, in grey levels", float, 0,
                          low=-1000, high=1000, usual=(0, 200)),
    "noise": Parameter("σ of Gaussian noise, in grey levels", float, 0, low=0, high=1000,
                       usual=(0, 60)),
    "impulses": Parameter("share of pixels turned black or white", float, 0, low=0, high=1,
                          usual=(0, 0.3)),
    "seed": Parameter("seed of the noise and the impulses", int, 0, low=0, high=2**32,
                      usual=(0, 20)),
}  # fmt: skip

CLASSES = replace(multilevel.CLASSES, high=8)  # each class has a colour, and a panel, of its own
TABS = RESULT, INSIDE, COMPARE, TRY_ALL, TAKE_AWAY = (
    "Result",
    "Inner working",
    "Compare",
    "Try all",
    "Take it away",
)

Step = tuple[Callable[..., np.ndarray], float, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class State:
    """Every choice that the user has made."""

    # These belong to one image.
    source: Source
    foreground: str = "bright"  # or "dark", or "auto"
    truth: Truth | None = None
    region: Rectangle | None = None
    damage: Mapping[str, float] = field(default_factory=dict)
    by_hand: float | None = None
    contrast: tuple[float, float] | None = None  # shown as black and white; None adjusts itself
    # These outlast it.
    method: str = "ioac"
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    classes: int = 2
    rival: str = "otsu"  # the second method of the tab Compare
    tab: str = RESULT
    paint: str = "binary"  # or "fill", or "outline"
    errors: bool = True
    logarithmic: bool = False
    dragging: bool = False  # the threshold's slider, on an image so large that its scores must wait

    @staticmethod
    def of(source: Source) -> "State":
        return State(source, source.foreground, source.truth)

    def on_image_of(self, other: "State") -> "State":
        """The image of `other`, with all that belongs to it. Amounts of grey are forgotten."""
        own = "source", "foreground", "truth", "region", "damage", "contrast"
        taken = {name: getattr(other, name) for name in own}
        return replace(self, **taken, by_hand=None, settings=self._settings_without_greys())

    def at(self, **changes: Any) -> "State":
        """Another page of the stack. Only another channel has other levels, and so starts anew."""
        source = self.source.at(**changes)
        if source.image.shape != self.source.image.shape:
            return replace(self, source=source, truth=None, region=None)
        if "channel" in changes:
            return replace(self, source=source, by_hand=None, contrast=None)
        return replace(self, source=source)

    def with_truth(self, truth: Truth | None) -> "State":
        return replace(self, truth=truth)

    def with_foreground(self, foreground: str) -> "State":
        return replace(self, foreground=foreground, by_hand=None)

    def with_region(self, region: Rectangle | None) -> "State":
        return replace(self, region=region, by_hand=None)

    def with_damage(self, name: str, amount: float) -> "State":
        damage = {**self.damage, name: DAMAGE[name].checked(name, amount)}
        return replace(self, damage=damage, by_hand=None)

    def with_contrast(self, black: float, white: float) -> "State":
        if not -math.inf < black < white < math.inf:
            raise ValueError(f"black must lie below white, but they are {black} and {white}")
        return replace(self, contrast=(black, white))

    def with_method(self, method: str) -> "State":
        classes = self.classes if method in multilevel.METHODS else 2
        return replace(self, method=method, classes=classes, by_hand=None)

    def with_preset(self, method: str, parameters: Mapping[str, Any]) -> "State":
        settings = {**self.settings, method: parameters}
        return replace(self.with_method(method), settings=settings, classes=2)

    def with_parameter(self, name: str, value: Any) -> "State":
        value = METHODS[self.method].parameters[name].checked(name, value)
        own = self.parameters(self.method) | {name: value}
        return replace(self, settings={**self.settings, self.method: own}, by_hand=None)

    def with_classes(self, name: str, classes: int) -> "State":
        return replace(self, classes=CLASSES.checked(name, classes), by_hand=None)

    def with_threshold(self, level: float | None) -> "State":
        if level is not None and not math.isfinite(level):
            raise ValueError(f"the threshold must be a finite number, not {level}")
        return replace(self, by_hand=level)

    @property
    def black_and_white(self) -> tuple[float, float]:
        """The values that are shown as such. They outlast damage, so lost contrast can be seen."""
        return self.contrast or self.source.stretch

    def parameters(self, method: str) -> dict[str, Any]:
        """Those that the user has set, and that the method, if registered anew, still has."""
        own = self.settings.get(method, {})
        return {name: value for name, value in own.items() if name in METHODS[method].parameters}

    def uses(self, parameter: str) -> bool:
        """Whether a parameter of the method counts: only some carry over to more classes."""
        return self.classes == 2 or parameter in multilevel.METHODS[self.method][1]

    def parameters_in_use(self) -> dict[str, Any]:
        return {k: value for k, value in self.parameters(self.method).items() if self.uses(k)}

    def call(self, method: str) -> tuple[Any, ...]:
        """What a method's answer depends on, besides the image, the region and the polarity."""
        return METHODS[method], self.parameters(method)

    def steps(self) -> list[Step]:
        """The calls that do the damage: function, amount and keywords."""
        seed = {"seed": int(self.damage.get("seed", 0))}
        calls: dict[str, tuple[Callable[..., np.ndarray], dict[str, Any]]] = {
            "contrast": (degrade.lower_contrast, {}),
            "gradient": (degrade.light_gradient, {}),
            "noise": (degrade.gaussian_noise, seed),
            "impulses": (degrade.impulse_noise, seed),
        }
        return [
            (function, self.damage[name], keywords | {"data_range": self.source.data_range})
            for name, (function, keywords) in calls.items()
            if self.damage.get(name, DAMAGE[name].default) != DAMAGE[name].default
        ]

    def _settings_without_greys(self) -> dict[str, dict[str, Any]]:
        return {
            method: {
                name: value
                for name, value in self.parameters(method).items()
                if not METHODS[method].parameters[name].in_image_units
            }
            for method in self.settings.keys() & METHODS.keys()
        }


@dataclass(frozen=True, eq=False)
class StateOutcome:
    """A state, worked out."""

    state: State
    image: np.ndarray  # after the damage
    mask: np.ndarray | None  # True in the region of interest
    side: str  # of the objects: "bright" or "dark"
    call: tuple[Any, ...]
    found: Result  # the method's own answer
    result: Result  # that, or the one for a threshold set by hand
    parts: Classes | None  # the answer for three classes or more
    truth: np.ndarray | None  # True on the objects
    scored: np.ndarray | None  # the pixels that count for the scores; None if all do
    truth_notes: tuple[str, ...]

    @property
    def level(self) -> float:
        """The threshold on the histogram: for a local method, its global one."""
        return own_level(self.found) if self.state.by_hand is None else self.state.by_hand

    @property
    def moved(self) -> bool:
        return self.state.by_hand is not None

    @property
    def paper_level(self) -> int | None:
        """The threshold as Pal and Ghosh would print it: they number their 32 levels from 1."""
        theirs = isinstance(self.found.working, Planes) and self.state.source.has_32_levels
        return int(self.level) + 1 if theirs and not self.parts else None

    @property
    def share(self) -> float:
        """The share of the pixels that count which are objects."""
        return float(np.count_nonzero(self.result.binary) / self.found.histogram.counts.sum())

    @cached_property
    def scores(self) -> dict[str, float] | None:
        return None if self.parts else self.score(self.result.binary)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = [*(self.parts or self.result).notes, *self.state.source.notes, *self.truth_notes]
        if self.paper_level is not None:
            notes.append(
                f"Pal and Ghosh number the levels from 1, so t = {self.level:g} here is "
                f"{self.paper_level} in their tables"
            )
        box = self.found.histogram.box
        if self.truth is not None and looks_inverted(self.found.binary[box], self.truth[box]):
            hint = "nearly every pixel is wrong: switch the objects' polarity, or the truth's"
            notes.insert(0, hint)
        return tuple(notes)

    def score(self, binary: np.ndarray) -> dict[str, float] | None:
        return None if self.truth is None else score(binary, self.truth, mask=self.scored)

    def counted(self, binary: np.ndarray) -> np.ndarray:
        """A binary without the pixels that the scores leave out, as `truth` is."""
        return binary if self.scored is None else binary & self.scored

    def run(self, method: str) -> Result:
        """Another method's answer to the same question."""
        return _run(self.state, method, self.image, self.side, self.mask)


def evaluate(state: State, last: StateOutcome | None = None) -> StateOutcome:
    """Work a state out, repeating nothing that `last` already holds."""

    def unchanged(*names: str) -> bool:
        return last is not None and all(getattr(last.state, n) == getattr(state, n) for n in names)

    source = state.source
    image = last.image if last and unchanged("source", "damage") else _damaged(state)
    mask = last.mask if last and unchanged("source", "region") else _mask(state)
    # The side is told once for a channel: an empty slice or added noise must not turn it round.
    if last and unchanged("foreground", "region") and source.continues(last.state.source):
        side = last.side
    elif (side := state.foreground) == "auto":
        side = _run(state, "otsu", source.image, "auto", mask).parameters["foreground"]

    asked_before = last and last.image is image and last.mask is mask and last.side == side
    call = state.call(state.method)
    if last and asked_before and last.call == call:
        found = last.found
    else:
        found = _run(state, state.method, image, side, mask)
    if last and last.found is found and unchanged("by_hand", "classes"):
        result, parts = last.result, last.parts
    else:
        result, parts = _moved(found, state.by_hand), _parts(state, image, side, mask)

    if last and unchanged("source", "foreground", "truth", "region"):
        truth = last.truth, last.scored, last.truth_notes
    elif state.truth:
        truth = state.truth.against(source, state.foreground, mask)
    else:
        truth = None, None, ()
    return StateOutcome(state, image, mask, side, call, found, result, parts, *truth)


def own_level(found: Result) -> float:
    return found.optima[0].item() if np.ndim(found.threshold) else found.threshold


def shift(found: Result, level: float) -> float:
    """How far a surface moves when its global threshold moves to `level`."""
    return float(level - own_level(found))


def _run(state: State, method: str, image: Any, side: str, mask: np.ndarray | None) -> Result:
    with warnings.catch_warnings(action="ignore"):  # the result's notes say the same
        return threshold(image, method, foreground=side, mask=mask, **state.parameters(method))


def _parts(state: State, image: np.ndarray, side: str, mask: np.ndarray | None) -> Classes | None:
    if state.classes == 2:
        return None
    own = state.parameters_in_use()
    return multilevel.multilevel(image, state.method, state.classes, mask, foreground=side, **own)


def _damaged(state: State) -> np.ndarray:
    image = state.source.image
    with np.errstate(all="ignore"):
        for function, amount, keywords in state.steps():
            image = function(image, amount, **keywords)
    return image


def _mask(state: State) -> np.ndarray | None:
    if state.region is None:
        return None
    mask = np.zeros(state.source.image.shape, bool)
    mask[state.region.slices] = True
    return mask


def _moved(found: Result, level: float | None) -> Result:
    if level is None:
        return found
    limit = found.threshold + shift(found, level) if np.ndim(found.threshold) else level
    note = f"moved by hand from {own_level(found):.8g} to {level:.8g}"
    return replace(found.with_threshold(limit), notes=(note, *found.notes))
