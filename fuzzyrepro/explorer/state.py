"""What the controls say. A state is immutable, so a failure loses nothing."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.core.result import Result
from fuzzyrepro.explorer.raster import Rectangle
from fuzzyrepro.explorer.sources import Source, Truth
from fuzzyrepro.extensions import multilevel
from fuzzyrepro.images import degrade
from fuzzyrepro.papers.pal_ghosh.method import Planes
from fuzzyrepro.registry import METHODS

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
TABS = RESULT, INSIDE, COMPARE, SWEEP, TRY_ALL, TAKE_AWAY = (
    "Result",
    "Inner working",
    "Compare",
    "Sweep",
    "Try all",
    "Take it away",
)

Step = tuple[Callable[..., np.ndarray], float, dict[str, Any]]


class Setting(NamedTuple):
    """A parameter. Methods share one that has the same name, meaning and default in each."""

    name: str
    help: str
    default: str
    in_image_units: bool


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
    dropped: float | None = None  # the last threshold set by hand that another change took away
    contrast: tuple[float, float] | None = None  # shown as black and white; None adjusts itself
    # These outlast it.
    method: str = "ioac"
    settings: Mapping[Setting, Any] = field(default_factory=dict)
    classes: int = 2
    rival: str = "otsu"  # the second method of the tabs Compare and Sweep; "" for none
    swept: str = ""  # the parameter that the tab Sweep varies; by default the method's first
    values: tuple[float, ...] = ()  # of that parameter; by default its usual ones
    tab: str = RESULT
    paint: str = "binary"  # or "fill", or "outline"
    errors: bool = True
    logarithmic: bool = False
    dragging: bool = False  # the threshold's slider, on an image so large that its scores must wait

    @staticmethod
    def of(source: Source) -> "State":
        return State(source, source.foreground, source.truth)

    def on_image_of(self, other: "State") -> "State":
        """The image of `other`, with all that belongs to it. Amounts of grey do, too."""
        own = "source", "foreground", "truth", "region", "damage", "by_hand", "dropped", "contrast"
        settings = {key: value for key, value in self.settings.items() if not key.in_image_units}
        settings |= {key: value for key, value in other.settings.items() if key.in_image_units}
        state = replace(
            self, **{name: getattr(other, name) for name in own}, settings=settings, values=()
        )
        same_method = state.method == other.method and state.classes == other.classes
        if same_method and state.parameters(state.method) == other.parameters(state.method):
            return state
        return state.anew()

    def anew(self, **changes: Any) -> "State":
        """A change that hands the threshold back to the method."""
        dropped = self.dropped if self.by_hand is None else self.by_hand
        return replace(self, **changes, by_hand=None, dropped=dropped)

    def at(self, **changes: Any) -> "State":
        """Another page of the stack. Only another channel has other levels, and so starts anew."""
        source = self.source.at(**changes)
        if source.image.shape != self.source.image.shape:
            return replace(self, source=source, truth=None, region=None)
        if "channel" in changes:
            return self.anew(source=source, contrast=None)
        return replace(self, source=source)

    def with_truth(self, truth: Truth | None) -> "State":
        return replace(self, truth=truth)

    def with_foreground(self, foreground: str) -> "State":
        return self.anew(foreground=foreground)

    def with_region(self, region: Rectangle | None) -> "State":
        return self.anew(region=region)

    def with_damage(self, name: str, amount: float) -> "State":
        damage = {**self.damage, name: DAMAGE[name].checked(name, amount)}
        return self.anew(damage=damage)

    def with_contrast(self, black: float, white: float) -> "State":
        if not -math.inf < black < white < math.inf:
            raise ValueError(f"black must lie below white, but they are {black} and {white}")
        return replace(self, contrast=(black, white))

    def with_method(self, method: str) -> "State":
        if method == self.method:
            return self
        classes = self.classes if method in multilevel.METHODS else 2
        values = self.values if self.swept in self.shared_with(method) else ()
        return self.anew(method=method, classes=classes, values=values)

    def with_preset(self, method: str, parameters: Mapping[str, Any]) -> "State":
        own = _settings_of(method)
        settings = {key: value for key, value in self.settings.items() if key not in own.values()}
        settings |= {own[name]: value for name, value in parameters.items()}
        return self.anew(method=method, settings=settings, classes=2, values=())

    def with_parameter(self, name: str, value: Any, method: str) -> "State":
        """Set a parameter of `method`, and so of every method that shares it."""
        key = _settings_of(method)[name]
        settings = {**self.settings, key: METHODS[method].parameters[name].checked(name, value)}
        if key in _settings_of(self.method).values():
            return self.anew(settings=settings)
        return replace(self, settings=settings)

    def with_values(self, name: str, text: str) -> "State":
        """The values of a sweep, as they were typed."""
        try:
            values = {float(word) for word in text.replace(",", " ").split()}
        except ValueError:
            raise ValueError(f"the values must be numbers such as 6, 8, 10, not {text!r}") from None
        parameter = METHODS[self.method].parameters[name]
        checked = sorted(parameter.checked(name, value) for value in values)
        return replace(self, swept=name, values=tuple(checked))

    def with_classes(self, name: str, classes: int) -> "State":
        return self.anew(classes=CLASSES.checked(name, classes))

    def with_threshold(self, level: float | None) -> "State":
        if level is not None and not math.isfinite(level):
            raise ValueError(f"the threshold must be a finite number, not {level}")
        return replace(self, by_hand=level, dropped=None)

    @property
    def label(self) -> str:
        return f"{self.source.label}, damaged" if self.steps() else self.source.label

    def shared_with(self, other: str) -> list[str]:
        """The parameters that the method has in common with another."""
        theirs = _settings_of(other).values() if other else ()
        return [name for name, key in _settings_of(self.method).items() if key in theirs]

    @property
    def black_and_white(self) -> tuple[float, float]:
        """The values that are shown as such. They outlast damage, so lost contrast can be seen."""
        return self.contrast or self.source.stretch

    def parameters(self, method: str) -> dict[str, Any]:
        """Those that the user has set."""
        own = _settings_of(method)
        return {name: self.settings[key] for name, key in own.items() if key in self.settings}

    def counts_from_one(self, found: Result) -> bool:
        """Whether Pal and Ghosh would print this threshold: they number 32 levels from 1."""
        return isinstance(found.working, Planes) and self.source.has_32_levels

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


def _settings_of(method: str) -> dict[str, Setting]:
    return {
        name: Setting(name, parameter.help, repr(parameter.default), parameter.in_image_units)
        for name, parameter in METHODS[method].parameters.items()
    }
