"""Noticing, over a whole batch, that it looks wrongly set."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from fuzzyrepro.batch.rows import Row
from fuzzyrepro.core.errors import Fallback


@dataclass
class Hints:
    """Watches a batch's rows go by, and says at the end what is in doubt."""

    pages: int = 0
    on_other_side: int = 0
    foreground: str = ""  # the side that was set for those
    inverted: Any = None  # the name of the first image whose truth looks inverted
    noted: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))

    def watch(self, rows: list[Row]) -> None:
        self.pages += len({row["page"] for row in rows if "foreground_share" in row})
        notes: list[str] = []
        for row in rows:
            if row.get("other_side"):
                self.on_other_side, self.foreground = self.on_other_side + 1, row["foreground"]
            if row.get("inverted") and self.inverted is None:
                self.inverted = row["image"]
            notes += row.get("file_notes", ())
        for note in dict.fromkeys(notes):
            self.noted[note].append(rows[0]["image"])

    def hint(self) -> str | None:
        if self.on_other_side > self.pages / 2:
            other = "dark" if self.foreground == "bright" else "bright"
            where = (
                f"{self.on_other_side} of {self.pages} images" if self.pages > 1 else "the image"
            )
            return (
                f"the objects in {where} look {other}, but were taken to be {self.foreground}, "
                f"so most pixels are foreground: set foreground to {other}, or to auto"
            )
        if self.inverted is not None:
            return (
                f"{self.inverted} scores near 0, as if its truth were inverted: set "
                "foreground to the side of the images' objects, or truth_foreground to the truths'"
            )
        return None

    def doubts(self) -> list[str]:
        """The hint, and a line for each note from reading the files."""
        lines = [hint] if (hint := self.hint()) else []
        for note, (first, *others) in self.noted.items():
            lines.append(f"{first}{f' and {len(others)} more' if others else ''}: {note}")
        return lines


def fell_back(row: Row) -> bool:
    """Whether the method's own rule gave no answer, so that another served."""
    return any(isinstance(note, Fallback) for note in row.get("notes", ()))
