"""Gathering what the notebooks wrote into one report, with its record and its pages."""

import json
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd

from fuzzyrepro.core.writing import write_whole
from fuzzyrepro.evidence import groups, statistics
from fuzzyrepro.evidence.claims import as_table
from fuzzyrepro.report import notebooks, pages, publish, tables
from fuzzyrepro.report.notebooks import Notebook

# The tables across all papers: where each notebook's entry has their rows, and their columns.
SUMMARIES = {
    "claims.csv": ("claims", list(as_table([]).columns)),
    "printed_numbers.csv": (
        "account",
        ["paper", "table", "row", "column", "printed", "ours", "status"],
    ),
}


def assemble(
    books: list[Notebook], settings: dict[str, Any], work: Path, previous: dict[str, Any]
) -> tuple[Path, dict[str, Any]]:
    """The new report's folder, inside `work`, and its run.json, which joins it to the previous."""
    staged = work / "report"
    entries = {b.name: _collect(b, work / b.name, staged) for b in books}
    run = _record(entries, settings, previous)
    for file, (key, columns) in SUMMARIES.items():
        rows = [row for entry in run["notebooks"].values() for row in entry.get(key, [])]
        table = pd.DataFrame(rows, columns=columns)
        if "central" in table:  # as words for a program, and empty in an older release's rows
            table["central"] = [str(row.get("central", "")) for row in rows]
        text = tables.as_csv(table)
        write_whole(staged / file, text.encode(errors="backslashreplace"))
    pages.write(staged, run, books)
    listed = {name for entry in run["notebooks"].values() for name in entry["files"]}
    kept = {name: digest for name, digest in previous["files"].items() if name in listed}
    run["files"] = kept | publish.hashes(staged)
    return staged, run


def _collect(book: Notebook, folder: Path, staged: Path) -> dict[str, Any]:
    """Move what a notebook wrote to the staged report, and describe it."""
    files = [path.relative_to(folder).as_posix() for path in sorted(folder.glob("*/*"))]
    for name in files:
        (staged / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).replace(staged / name)
    stock = folder / "stock.json"
    found = json.loads(stock.read_text()) if stock.exists() else {"claims": [], "images": {}}
    page = f"notebooks/{book.path.stem}.html"
    return {"title": book.title, "page": page, "files": [*files, page]} | found


def _record(
    entries: dict[str, Any], settings: dict[str, Any], previous: dict[str, Any]
) -> dict[str, Any]:
    """run.json, but for its list of files. docs/report.md describes the format."""
    packages = _versions()
    for name, entry in previous["notebooks"].items():
        if name not in entries:
            older = {"packages": previous["packages"]} if previous["packages"] != packages else {}
            entries[name] = older | entry
    names = [name for name in notebooks.catalogue() if name in entries]
    entries = {name: entries[name] for name in names} | entries
    images = previous.get("images", {})
    for entry in entries.values():
        if isinstance(entry["images"], dict):
            images |= entry["images"]
            entry["images"] = sorted(entry["images"])
    used = sorted({label for entry in entries.values() for label in entry["images"]})
    return {
        "kit": "fuzzyrepro",
        "format_version": publish.FORMAT,
        "packages": packages,
        "parameters": previous.get("parameters", {}) | settings,
        "seeds": {
            "scenes": list(groups.SEEDS),
            "blind": list(groups.BLIND.seeds),
            "bootstrap": statistics.SEED,
        },
        "images": {label: images[label] for label in used},
        "notebooks": entries,
    }


def _versions() -> dict[str, str]:
    required = [line for line in metadata.requires("fuzzyrepro") or [] if "extra ==" not in line]
    names = ["fuzzyrepro", *(re.split(r"[^\w.-]", line)[0] for line in required)]
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in names}
