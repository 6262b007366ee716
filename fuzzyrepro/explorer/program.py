"""The Python that repeats a state, in public names only."""

import numpy as np

from fuzzyrepro.explorer.sources import literal
from fuzzyrepro.explorer.state import Outcome, shift


def program(outcome: Outcome) -> str:
    """A program that leaves the shown binary in `binary`."""
    state, source, steps = outcome.state, outcome.state.source, outcome.state.steps()
    lines = [
        "import fuzzyrepro as fr",
        *["from fuzzyrepro.images import degrade"] * bool(steps),
        "",
    ]
    if source.expression is None:
        lines.append("# image is the array that was given to fr.explore")
    else:
        lines += [f"# {source.label}"] * bool(source.name) + [f"image = {source.expression}"]
    name = "image"
    for function, amount, keywords in steps:
        lines.append(f"damaged = degrade.{function.__name__}({_arguments(name, amount, keywords)})")
        name = "damaged"
    settings = {"foreground": state.foreground} | state.parameters(state.method)
    lines.append(f"result = fr.threshold({_arguments(name, state.method, settings)})")
    lines += _by_hand(outcome) if outcome.moved else ["binary = result.binary"]
    return "\n".join(lines) + "\n"


def _arguments(image: str, first: object, keywords: dict) -> str:
    named = [f"{name}={literal(value)}" for name, value in keywords.items()]
    return ", ".join([image, literal(first), *named])


def _by_hand(outcome: Outcome) -> list[str]:
    found, limit = outcome.found, literal(outcome.level)
    if np.ndim(found.threshold):
        offset = shift(found, outcome.level)
        limit = f"result.threshold {'-' if offset < 0 else '+'} {abs(offset)!r}"
    comparison = ">" if outcome.state.foreground == "bright" else "<="
    lines = [f"binary = result.image {comparison} {limit}  # moved by hand"]
    if found.image.dtype.kind == "f" and np.isinf(found.image).any():
        lines.append('binary &= abs(result.image) != float("inf")')
    if np.ma.is_masked(outcome.image):
        lines.append("binary &= ~image.mask")
    return lines
