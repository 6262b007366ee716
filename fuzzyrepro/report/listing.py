"""A function's lines for a notebook, taken from its file so that they cannot drift."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any


def listing(functions: Iterable[Callable[..., Any]]) -> dict[str, str]:
    """As Markdown, which whatever shows it will colour, and as plain text."""
    code = "\n".join(map(_without_docstring, functions)).rstrip()
    return {"text/markdown": f"```python\n{code}\n```", "text/plain": code}


def _without_docstring(function: Callable[..., Any]) -> str:
    source = textwrap.dedent(inspect.getsource(function))
    definition: Any = ast.parse(source).body[0]
    lines, first = source.splitlines(keepends=True), definition.body[0]
    if ast.get_docstring(definition):
        del lines[first.lineno - 1 : first.end_lineno]
    return "".join(lines)
