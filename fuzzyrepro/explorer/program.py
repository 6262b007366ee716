"""The Python that repeats a state, in public names only."""

import numpy as np

from fuzzyrepro.explorer.outcome import StateOutcome, shift
from fuzzyrepro.explorer.sources import call, literal


def program(outcome: StateOutcome) -> str:
    """A program that leaves the shown binary in `binary`, and its scores in `scores`."""
    state, source, steps = outcome.state, outcome.state.source, outcome.state.steps()
    lines = ["import numpy as np", ""] if state.region else []
    lines.append("import fuzzyrepro as fr")
    if steps:
        lines.append("from fuzzyrepro.images import degrade")
    lines.append("")
    if source.name:
        lines.append(f"# {source.label}")
    name = _load(lines, "image", "grey", source.expression, source.pages, source.page)
    for function, amount, keywords in steps:
        damage = call(f"degrade.{function.__name__}", name, literal(amount), **keywords)
        lines.append(f"damaged = {damage}")
        name = "damaged"
    arguments = [name, literal(state.method)]
    if state.region:
        lines.append(f"region = np.zeros({name}.shape, bool)")
        lines.append("region[{}:{}, {}:{}] = True".format(*state.region))
        arguments.append("mask=region")

    if state.foreground == "auto":
        lines.append(f'# foreground="auto" chose "{outcome.side}"')
    settings = {"foreground": outcome.side} | state.parameters_in_use()
    if outcome.parts:
        several = call("fr.multilevel", *arguments, classes=state.classes, **settings)
        return "\n".join([*lines, f"result = {several}", "labels = result.labels", ""])
    lines.append(f"result = {call('fr.threshold', *arguments, **settings)}")
    if outcome.moved:
        lines.append(f"result = {_by_hand(outcome)}")
    lines.append("binary = result.binary")

    if state.truth and outcome.truth is not None:
        lines.append("")
        expression = state.truth.expression(source, state.foreground)
        truth = _load(lines, "truth", "true_objects", expression, state.truth.pages, source.page)
        lines.append(f"scores = fr.score(result, {truth})")
    return "\n".join(lines) + "\n"


def _load(
    lines: list[str], given: str, own: str, expression: str | None, pages: int, page: int
) -> str:
    """Add the lines that get an array, and return its name.

    The notebook's variable `given` is only ever read: the program assigns to a name of its `own`.
    """
    if expression:
        lines.append(f"{own} = {expression}")
    elif pages > 1:
        lines.append(f"# {given}s is the stack that was given to fr.explore")
        lines.append(f"{own} = {given}s[{page}]")
    else:
        lines.append(f"# {given} is the array that was given to fr.explore")
        return given
    return own


def _by_hand(outcome: StateOutcome) -> str:
    limit = literal(outcome.level)
    if np.ndim(outcome.found.threshold):
        offset = shift(outcome.found, outcome.level)
        limit = f"result.threshold {'-' if offset < 0 else '+'} {abs(offset)!r}"
    return f"result.with_threshold({limit})  # moved by hand"
