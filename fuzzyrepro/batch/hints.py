"""Noticing, over a whole batch, that it looks wrongly set."""

from dataclasses import dataclass
from typing import Any

from fuzzyrepro.batch.rows import Row


@dataclass
class Hints:
    """Watches a batch's rows go by, and gives at most one hint at the end."""

    foreground: str
    pages: int = 0
    on_other_side: int = 0
    inverted: Any = None  # the first row whose truth looks inverted

    def watch(self, rows: list[Row]) -> None:
        self.pages += len({row["page"] for row in rows if "foreground_share" in row})
        self.on_other_side += sum(row.get("other_side", False) for row in rows)
        self.inverted = self.inverted or next((row for row in rows if row.get("inverted")), None)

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
        if self.inverted:
            return (
                f"{self.inverted['image']} scores near 0, as if its truth were inverted: set "
                "foreground to the side of the images' objects, or truth_foreground to the truths'"
            )
        return None
