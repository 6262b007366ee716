"""`make notebooks`: store a report's executed notebooks, without third-party pictures."""

import sys
from pathlib import Path

import nbformat
from PIL import Image

from fuzzyrepro.report import pages, publish
from fuzzyrepro.resources import NOTEBOOKS


def refresh(report: Path) -> None:
    if missing := pages.substituted(publish.previous_run(report)):
        sys.exit(f"the stored notebooks need the real images, but {', '.join(missing)} are missing")
    for path in sorted(report.glob("notebooks/*.ipynb")):
        book = nbformat.read(path, 4)
        for key in "papermill", "widgets":
            book.metadata.pop(key, None)
        book.metadata.language_info = {"name": "python"}
        for cell in book.cells:
            cell.metadata = {"tags": tags} if (tags := cell.metadata.get("tags")) else {}
            for output in cell.get("outputs", []):
                # A widget's state is not stored, so its view would point at nothing.
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
                if output.get("metadata", {}).get("withheld"):
                    del output.data["image/png"]
        nbformat.write(book, NOTEBOOKS / path.name)
    if (picture := report / "figures/overview_papers.png").exists():  # the README's
        with Image.open(picture) as drawn:
            drawn.convert("RGB").reduce(2).save(NOTEBOOKS.parent / "docs/methods.png")


if __name__ == "__main__":
    refresh(Path(sys.argv[1]))
