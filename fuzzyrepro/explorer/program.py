"""The Python that repeats a state, in public names only."""

import numpy as np

from fuzzyrepro.explorer.sources import call, literal
from fuzzyrepro.explorer.state import StateOutcome, shift


def program(outcome: StateOutcome) -> str:
    """A program that leaves the shown binary in `binary`, and its scores in `scores`."""
    state, source, steps = outcome.state, outcome.state.source, outcome.state.steps()
    lines = [
        *["import numpy as np", ""] * bool(state.region),
        "import fuzzyrepro as fr",
        *["from fuzzyrepro.images import degrade"] * bool(steps),
        "",
        *[f"# {source.label}"] * bool(source.name),
        *_loading("image", source.expression, source.pages, source.page),
    ]
    name, masking = "image", []
    for function, amount, keywords in steps:
        damage = call(f"degrade.{function.__name__}", name, literal(amount), **keywords)
        lines.append(f"damaged = {damage}")
        name = "damaged"
    if state.region:
        lines.append("mask = np.zeros(image.shape, bool)  # the region of interest")
        lines.append("mask[{}:{}, {}:{}] = True".format(*state.region))
        masking = ["mask=mask"]

    arguments = name, literal(state.method), *masking
    if state.foreground == "auto":
        lines.append(f'# foreground="auto" chose "{outcome.side}"')
    settings = {"foreground": outcome.side} | state.parameters_in_use()
    if outcome.parts:
        several = call("fr.multilevel", *arguments, classes=state.classes, **settings)
        return "\n".join([*lines, f"result = {several}", "labels = result.labels", ""])
    lines.append(f"result = {call('fr.threshold', *arguments, **settings)}")
    lines.append(f"binary = {_by_hand(outcome) if outcome.moved else 'result.binary'}")

    if state.truth and outcome.truth is not None:
        expression = state.truth.expression(source, state.foreground)
        lines += ["", *_loading("truth", expression, state.truth.pages, source.page)]
        counted = ["mask"] * bool(state.region) + ["~image.mask"] * np.ma.is_masked(source.image)
        masking = [f"mask={' & '.join(counted)}"] * bool(counted)
        lines.append(f"scores = {call('fr.score', 'binary', 'truth', *masking)}")
    return "\n".join(lines) + "\n"


def _loading(name: str, expression: str | None, pages: int, page: int) -> list[str]:
    if expression:
        return [f"{name} = {expression}"]
    if pages == 1:
        return [f"# {name} is the array that was given to fr.explore"]
    return [f"# {name}s is the stack that was given to fr.explore", f"{name} = {name}s[{page}]"]


def _by_hand(outcome: StateOutcome) -> str:
    limit = literal(outcome.level)
    if np.ndim(outcome.found.threshold):
        offset = shift(outcome.found, outcome.level)
        limit = f"result.threshold {'-' if offset < 0 else '+'} {abs(offset)!r}"
    return f"result.with_threshold({limit}).binary  # moved by hand"
