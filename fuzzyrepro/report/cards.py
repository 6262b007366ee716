"""What the report's first page says of each paper."""

from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from fuzzyrepro.report.gallery import Download, downloads


@dataclass(frozen=True)
class Card:
    """A paper, from its package's description and its notebook's entry in run.json."""

    name: str
    title: str
    citation: str
    idea: str
    page: str
    stops: str
    reading: str
    claims: list[dict[str, Any]]
    central: dict[str, Any] | None  # releases before 0.3 had no central claim
    on_original: dict[str, Any] | None  # the experiment on the authors' own input, if there is one
    other_readings: list[dict[str, str]]  # the central claim's verdict under each, if that was run
    picture: Download | None
    forest: Download | None
    first_table: Download | None
    account: Counter[str]  # how many of its printed numbers have each status

    def of_kind(self, kind: str | None) -> list[dict[str, Any]]:
        """Its claims of one kind. Those that release 0.1 judged have the kind None."""
        return [claim for claim in self.claims if claim.get("kind") == kind]


def cards(run: dict[str, Any]) -> list[Card]:
    """A card for each notebook that judged claims."""
    entries = run["notebooks"]
    readings = entries.get("sensitivity", {}).get("readings", [])
    return [_card(name, entry, readings) for name, entry in entries.items() if entry["claims"]]


def _card(name: str, entry: dict[str, Any], readings: list[dict[str, str]]) -> Card:
    paper = import_module(f"fuzzyrepro.papers.{name}")
    by_id = {claim["id"]: claim for claim in entry["claims"]}
    made = downloads(entry)
    figures = {each.name: each for each in made if each.kind == "figure"}
    # The paper's own tables go by its numbers, as in zhao_table_7_1.
    tables = [each for each in made if each.kind == "table" and each.shown]
    tables.sort(key=lambda each: not each.name.startswith(f"{name}_table_"))
    return Card(
        name=name,
        title=paper.TITLE,
        citation=paper.CITATION,
        idea=paper.IDEA,
        page=entry["page"],
        stops=paper.STOPS,
        reading=paper.READING,
        claims=entry["claims"],
        central=next((claim for claim in entry["claims"] if claim.get("central")), None),
        on_original=by_id.get(getattr(paper, "ON_ORIGINAL", None)),
        other_readings=[row for row in readings if row["paper"] == name],
        picture=figures.get(f"{name}_idea"),
        forest=figures.get(f"{name}_forest"),
        first_table=next(iter(tables), None),
        account=Counter(number["status"] for number in entry.get("account", [])),
    )
