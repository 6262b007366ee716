"""What the report's first page says of each paper."""

from collections import Counter
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from fuzzyrepro.evidence.claims import KINDS
from fuzzyrepro.report.gallery import Download, downloads


@dataclass(frozen=True)
class Card:
    """A paper, from its package's description and its notebook's entry in run.json."""

    name: str
    title: str
    citation: str
    idea: str
    page: str
    claims: list[dict[str, str]]
    headlines: list[dict[str, str]]
    picture: Download | None
    first_table: Download | None
    account: Counter[str]  # how many of its printed numbers have each status

    def of_kind(self, kind: str | None) -> list[dict[str, str]]:
        """Its claims of one kind. Those that release 0.1 judged have the kind None."""
        return [claim for claim in self.claims if claim.get("kind") == kind]


def cards(run: dict[str, Any]) -> list[Card]:
    """A card for each notebook that judged claims."""
    return [_card(name, entry) for name, entry in run["notebooks"].items() if entry["claims"]]


def tally(claims: list[dict[str, str]], kind: str) -> dict[str, int]:
    """How many claims have each verdict, from the best verdict to the worst."""
    counts = Counter(claim["verdict"] for claim in claims)
    return {
        verdict: counts[verdict] for verdict in (*KINDS[kind], "not testable") if counts[verdict]
    }


def _card(name: str, entry: dict[str, Any]) -> Card:
    paper = import_module(f"fuzzyrepro.papers.{name}")
    by_id = {claim["id"]: claim for claim in entry["claims"]}
    made = downloads(entry)
    pictures = [each for each in made if each.stem == f"figures/{name}_idea"]
    # The paper's own tables go by its numbers, as in zhao_table_7_1.
    tables = [each for each in made if each.kind == "table" and each.shown]
    tables.sort(key=lambda each: not each.name.startswith(f"{name}_table_"))
    return Card(
        name=name,
        title=getattr(paper, "TITLE", entry["title"]),
        citation=getattr(paper, "CITATION", ""),
        idea=getattr(paper, "IDEA", ""),
        page=entry["page"],
        claims=entry["claims"],
        headlines=[by_id[key] for key in getattr(paper, "HEADLINES", ()) if key in by_id],
        picture=next(iter(pictures), None),
        first_table=next(iter(tables), None),
        account=Counter(number["status"] for number in entry.get("account", [])),
    )
