"""Verdicts, their evidence and the account of the printed numbers, as a notebook shows them.

Each function gives HTML for the reader, and plain text for nbval to compare.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from fuzzyrepro.evidence.checks import Check
from fuzzyrepro.evidence.claims import KINDS, Finding
from fuzzyrepro.evidence.printed import STATUSES
from fuzzyrepro.report import tables
from fuzzyrepro.views import charts, labels, style
from fuzzyrepro.views.style import GREEN, GREY, ORANGE, RED, STYLE

KIND_TITLES = {
    "experiment": "Experimental claims",
    "description": "Descriptions of how a method behaves",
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


def confirmed(verdict: str, confirmation: str) -> str:
    """A sentence on the blind confirmation."""
    if confirmation.startswith("not testable"):
        return "The blind confirmation needs the real images, and was not run."
    agrees = "agrees" if confirmation.partition(":")[0] == verdict else "does not agree"
    return f"A blind test on new images {agrees}: {confirmation.replace(':', ',', 1)}."


def central(f: Finding) -> tuple[str, str]:
    """A paper's central claim, with its verdict."""
    told = [f.finding, confirmed(f.verdict, f.confirmation)] if f.confirmation else [f.finding]
    heading = f"<b>Claim {f.id}: {escape(f.claim)}</b> {badge(f.verdict)}"
    html = f'<p class="mathjax_ignore">{heading}<br>{escape(" ".join(told))}</p>'
    return html, f"{f.id} | {f.verdict} | {' '.join(told)}"


@mpl.rc_context(STYLE)
def forest(f: Finding) -> tuple[Figure, str]:
    """A claim's forest plot, and its caption."""
    assert f.leads is not None
    rows, series = f.leads.groupby(["section", "row"]).ngroups, f.leads.series.nunique()
    figure, ax = style.panels(width=style.widths()[1])
    figure.set_figheight(0.75 + 0.05 * series * rows + 0.17 * f.leads.section.nunique())
    charts.forest(f.leads, ax, "lead on the typical image, in points (stretched near 0)")
    # The coin lies some 50 points away, and would squeeze a lead of 2 out of sight.
    ax.set_xscale("asinh", linear_width=4)
    low, high = ax.get_xlim()
    ticks = [x for x in (-80, -40, -20, -10, -5, -2, 0, 2, 5, 10, 20, 40, 80) if low < x < high]
    ax.set_xticks(ticks, [f"{x:+}".replace("-", "−") if x else "0" for x in ticks])
    ax.minorticks_off()
    figure.legend(loc="outside upper right", ncols=series, handletextpad=0.1, columnspacing=1)
    tested = [*f.checks, *(check for check in f.beside if check.name.startswith("blind"))]
    kinds: dict[str, dict[str, None]] = {}
    for origin in (origin for check in tested for origin in check.data):
        name, _, kind = origin.removesuffix(")").rpartition(" (")
        kinds.setdefault(kind, {})[name.partition("/")[0]] = None
    listed = [f"{kind.capitalize()}s: {', '.join(names)}." for kind, names in kinds.items()]
    labels.add_note(figure, " ".join(listed))
    caption = (
        f"Claim {f.id}: the lead of the paper's method (blue) and of each control, with its 95% "
        "interval. Right of 0 is better than the rival, and a filled marker is clearly apart."
    )
    return figure, caption


def folded(findings: list[Finding]) -> tuple[str, str]:
    """Every claim in full, out of the way until it is asked for."""
    html, texts = zip(*map(evidence, findings), strict=True)
    title = f"All {len(findings)} claims of this paper, with their rules and measurements"
    brief = verdicts(findings)
    return (
        f"<details><summary>{title}</summary>{brief[0]}{''.join(html)}</details>",
        "\n".join([brief[1], *texts]),
    )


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


def statuses(found: Iterable[str]) -> list[str]:
    """Those to count. Only results of release 0.2 have a number that is "fitted"."""
    return [status for status in STATUSES if status != "fitted" or status in list(found)]


def account(numbers: pd.DataFrame) -> tuple[str, str]:
    """How many of each table's numbers have each status; and, folded away, every number."""
    if numbers.empty:
        return "<p>The paper has no table of numbers.</p>", "The paper has no table of numbers."
    counts = pd.crosstab(numbers.table, numbers.status)
    counts = counts.reindex(
        index=numbers.table.unique(), columns=statuses(numbers.status), fill_value=0
    )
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
