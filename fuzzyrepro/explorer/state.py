"""What the controls say, and what follows. Both are immutable, so a failure loses nothing."""

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.core.result import Result
from fuzzyrepro.core.scores import score
from fuzzyrepro.explorer.sources import Source, Truth
from fuzzyrepro.images import degrade
from fuzzyrepro.images.truth import looks_inverted
from fuzzyrepro.registry import METHODS, threshold

# Each paper's method, whose defaults are the paper's settings.
PRESETS = {
    "Pal": ("ioac", "Pal and Ghosh: IOAC, with a window of 12 in 32 levels"),
    "Dutta": ("dutta", "Dutta et al.: the fuzzy filter (3×3 is our reading), then least entropy"),
    "Zhao": ("zhao", "Zhao: local thresholds, with R* = 25 and σ* = 10"),
    "Swathi": ("fuzzy_glsc", "Swathi and Ravi Kumar: 3×3 GLSC, searched in the fuzzy region"),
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

Step = tuple[Callable[..., np.ndarray], float, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class State:
    """Every choice that the user has made."""

    source: Source
    foreground: str = "bright"
    truth: Truth | None = None
    truth_inverted: bool = False
    damage: Mapping[str, float] = field(default_factory=dict)
    method: str = "ioac"
    settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by method
    by_hand: float | None = None

    @staticmethod
    def of(source: Source) -> "State":
        return State(source).with_source(source)

    def with_source(self, source: Source) -> "State":
        """Another image. Amounts of grey that were set for the last one return to their default."""
        settings = {
            method: {
                k: v for k, v in own.items() if not METHODS[method].parameters[k].in_image_units
            }
            for method, own in self.settings.items()
            if method in METHODS
        }
        state = replace(self, source=source, settings=settings).with_truth(source.truth)
        return state.with_foreground(source.foreground or self.foreground)

    def with_truth(self, truth: Truth | None) -> "State":
        if truth and truth.marks.shape != self.source.image.shape:
            raise ValueError(
                f"the truth ({truth.label}) has shape {truth.marks.shape}, "
                f"but the image has {self.source.image.shape}"
            )
        return replace(self, truth=truth, truth_inverted=False)

    def with_foreground(self, foreground: str) -> "State":
        return replace(self, foreground=foreground, by_hand=None)

    def with_damage(self, name: str, amount: float) -> "State":
        damage = {**self.damage, name: DAMAGE[name].checked(name, amount)}
        return replace(self, damage=damage, by_hand=None)

    def with_method(self, method: str) -> "State":
        return replace(self, method=method, by_hand=None)

    def with_defaults(self, method: str) -> "State":
        return replace(self.with_method(method), settings={**self.settings, method: {}})

    def with_parameter(self, name: str, value: Any) -> "State":
        value = METHODS[self.method].parameters[name].checked(name, value)
        own = self.parameters(self.method) | {name: value}
        return replace(self, settings={**self.settings, self.method: own}, by_hand=None)

    def with_threshold(self, level: float | None) -> "State":
        if level is not None and not math.isfinite(level):
            raise ValueError(f"the threshold must be a finite number, not {level}")
        return replace(self, by_hand=level)

    def parameters(self, method: str) -> dict[str, Any]:
        """Those that the user has set."""
        return dict(self.settings.get(method, {}))

    def steps(self) -> list[Step]:
        """The calls that do the damage: function, amount and keywords."""
        scale = {"data_range": self.source.black_and_white}
        seed = {"seed": int(self.damage.get("seed", 0))} | scale
        calls: dict[str, tuple[Callable[..., np.ndarray], dict[str, Any]]] = {
            "contrast": (degrade.lower_contrast, {}),
            "gradient": (degrade.light_gradient, scale),
            "noise": (degrade.gaussian_noise, seed),
            "impulses": (degrade.impulse_noise, seed),
        }
        return [
            (function, self.damage[name], keywords)
            for name, (function, keywords) in calls.items()
            if self.damage.get(name, DAMAGE[name].default) != DAMAGE[name].default
        ]


@dataclass(frozen=True, eq=False)
class Outcome:
    """A state, worked out."""

    state: State
    image: np.ndarray  # after the damage
    found: Result  # the method's own answer
    result: Result  # that, or the one for a threshold moved by hand
    truth: np.ndarray | None
    scores: dict[str, float] | None

    @property
    def level(self) -> float:
        """The threshold on the histogram: for a local method, its global one."""
        return own_level(self.found) if self.state.by_hand is None else self.state.by_hand

    @property
    def moved(self) -> bool:
        return self.result is not self.found

    @property
    def notes(self) -> tuple[str, ...]:
        if self.truth is not None and looks_inverted(self.found.binary, self.truth):
            hint = "nearly every pixel is wrong: switch the objects' polarity, or invert the truth"
            return (hint, *self.result.notes)
        return self.result.notes


def evaluate(state: State, last: Outcome | None = None) -> Outcome:
    """Work a state out, repeating nothing that `last` already holds."""
    if last and last.state.source is state.source and last.state.steps() == state.steps():
        image = last.image
    else:
        image = _damaged(state)
    if last and last.image is image and _call(last.state) == _call(state):
        found = last.found
    else:
        found = run(state, image, state.method)
    if last and _truth_choices(last.state) == _truth_choices(state):
        truth = last.truth
    else:
        truth = (
            state.truth.objects(state.foreground) ^ state.truth_inverted if state.truth else None
        )
    result = _moved(found, state.by_hand)
    scores = None if truth is None else score(result.binary, truth)
    return Outcome(state, image, found, result, truth, scores)


def run(state: State, image: np.ndarray, method: str) -> Result:
    with warnings.catch_warnings(action="ignore"):  # the result's notes say the same
        return threshold(image, method, foreground=state.foreground, **state.parameters(method))


def own_level(found: Result) -> float:
    return found.optima[0].item() if np.ndim(found.threshold) else found.threshold


def shift(found: Result, level: float) -> float:
    """How far a surface moves when its global threshold moves to `level`."""
    return float(level - own_level(found))


def _damaged(state: State) -> np.ndarray:
    image = state.source.image
    with np.errstate(all="ignore"):
        for function, amount, keywords in state.steps():
            image = function(image, amount, **keywords)
    return image


def _call(state: State) -> tuple[Any, ...]:
    return state.method, METHODS.get(state.method), state.foreground, state.parameters(state.method)


def _truth_choices(state: State) -> tuple[Any, ...]:
    return state.truth, state.truth_inverted, state.foreground


def _moved(found: Result, level: float | None) -> Result:
    if level is None or level == own_level(found):
        return found
    limit = found.threshold + shift(found, level) if np.ndim(found.threshold) else level
    note = f"moved by hand from {own_level(found):.8g} to {level:.8g}"
    return replace(found.with_threshold(limit), notes=(note, *found.notes))
