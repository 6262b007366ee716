"""A function's lines for a notebook, taken from its file so that they cannot drift."""

import ast
import inspect
import textwrap
from collections.abc import Callable, Iterable
from typing import Any

from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

_LOOK = "padding:.1em .8em;border-left:3px solid #0072B2;overflow-x:auto;color:#1d2329"


def listing(functions: Iterable[Callable[..., Any]]) -> tuple[str, str]:
    """As HTML, and as plain text."""
    code = "\n".join(map(_without_docstring, functions))
    html = highlight(code, PythonLexer(), HtmlFormatter(noclasses=True, cssstyles=_LOOK))
    return f'<div class="mathjax_ignore">{html}</div>', code.rstrip()


def _without_docstring(function: Callable[..., Any]) -> str:
    source = textwrap.dedent(inspect.getsource(function))
    definition: Any = ast.parse(source).body[0]
    lines, first = source.splitlines(keepends=True), definition.body[0]
    if ast.get_docstring(definition):
        del lines[first.lineno - 1 : first.end_lineno]
    return "".join(lines)
