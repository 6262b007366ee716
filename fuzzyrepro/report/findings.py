"""Verdicts, their evidence and the account of the printed numbers, as a notebook shows them.

Each function gives HTML for the reader, and plain text for nbval to compare.
"""

from __future__ import annotations

from collections.abc import Sequence
from html import escape

import pandas as pd

from fuzzyrepro.evidence.checks import Check
from fuzzyrepro.evidence.claims import KINDS, Finding
from fuzzyrepro.evidence.printed import STATUSES
from fuzzyrepro.report import tables
from fuzzyrepro.views.style import GREEN, GREY, ORANGE, RED

KIND_TITLES = {
    "experiment": "Experimental claims",
    "mathematics": "Mathematical statements",
    "arithmetic": "Arithmetic on the printed numbers",
}
_COLOURS = {
    verdict: colour
    for verdicts in KINDS.values()
    for verdict, colour in zip(verdicts, (GREEN, ORANGE, RED), strict=True)
}
_LEFT = 'style="text-align:left;vertical-align:top"'


def colour(verdict: str) -> str:
    return _COLOURS.get(verdict, GREY)


def badge(verdict: str) -> str:
    mark = f'<span style="color:{colour(verdict)}">●</span>'
    return f'<span class="verdict" style="white-space:nowrap">{mark} {escape(verdict)}</span>'


def verdicts(findings: list[Finding]) -> tuple[str, str]:
    """A row for each claim, under a heading for each kind of claim."""
    rows, lines = [], []
    for kind, title in KIND_TITLES.items():
        if chosen := [f for f in findings if f.kind == kind]:
            rows.append(f'<tr><th colspan="3" {_LEFT}>{title}</th></tr>')
        for f in chosen:
            found = f.finding or f.tally
            rows.append(
                f'<tr><td {_LEFT}><a href="#{f.id}">{f.id}</a></td>'
                f"<td {_LEFT}><b>{escape(f.claim)}</b><br>{escape(found)}</td>"
                f"<td {_LEFT}>{badge(f.verdict)}</td></tr>"
            )
            lines.append(f"{f.id} | {f.verdict} | {found}")
    body = "\n".join(rows)
    return f'<table class="claims mathjax_ignore">\n{body}\n</table>', "\n".join(lines)


def evidence(f: Finding) -> tuple[str, str]:
    """One claim in full."""
    facts = {"Finding": f.finding, "Place": f.place, "Scope": f.scope, "Rule": f.rule}
    told = "<br>\n".join(f"<b>{name}:</b> {escape(text)}" for name, text in facts.items() if text)
    html = f'<h4 id="{f.id}">{f.id}. {escape(f.claim)} {badge(f.verdict)}</h4>\n<p>{told}</p>\n'
    html += _checks(f.checks, "check") + _checks(f.beside, "beside the verdict, and not part of it")
    if f.checks or f.beside:
        html += f'<p class="note"><small>Data: {escape(f.data)}.</small></p>'
    return f'<div class="mathjax_ignore">{html}</div>', f"{f.id}: {f.evidence}"


def account(numbers: pd.DataFrame) -> tuple[str, str]:
    """How many of each table's numbers have each status; and, folded away, every number."""
    if numbers.empty:
        return "<p>The paper has no table of numbers.</p>", "The paper has no table of numbers."
    counts = pd.crosstab(numbers.table, numbers.status)
    counts = counts.reindex(index=numbers.table.unique(), columns=list(STATUSES), fill_value=0)
    names = [name.replace("_", " ", 1).replace("_", ".") for name in counts.index]  # table 7.1
    counts.index = pd.Index(names, name="printed in")
    summary, every = tables.grid(counts, 0), tables.grid(numbers.drop(columns="paper"), 3)
    html = tables.as_html(summary, f"What became of the paper's {len(numbers)} printed numbers.")
    html += f"<details><summary>Every number</summary>{tables.as_html(every)}</details>"
    return f'<div id="account">{html}</div>', f"{tables.as_text(summary)}\n{tables.as_text(every)}"


def _checks(checks: Sequence[Check], title: str) -> str:
    rows = [(check.name, check.holds, check.measured) for check in checks]
    table = pd.DataFrame(rows, columns=[title, "holds", "measured"])
    return tables.as_html(tables.grid(table, 2)) if rows else ""
