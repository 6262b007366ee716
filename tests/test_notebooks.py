"""The stored notebooks. nbval compares their outputs, so it must have something to compare."""

import ast
import inspect
import re
import subprocess
import sys
from importlib import import_module

import nbformat
import pandas as pd
import papermill
import pytest

from fuzzyrepro.report.notebooks import catalogue
from fuzzyrepro.resources import DATA, NOTEBOOKS

ROOT = NOTEBOOKS.parent
PATHS = sorted(NOTEBOOKS.glob("*.ipynb"))


def code_cells(path):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]


def shown(path):
    outputs = [output for cell in code_cells(path) for output in cell.outputs]
    return "\n".join(output.get("data", {}).get("text/plain", "") for output in outputs)


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_stored_executed_on_real_images_without_their_pictures(path):
    cells = code_cells(path)
    assert all(cell.execution_count for cell in cells)
    assert sum("parameters" in cell.metadata.get("tags", []) for cell in cells) == 1
    assert "substitute for" not in shown(path)
    assert not re.search(r"NBVAL|nbval-|/tmp/|/home/|site-packages", path.read_text("utf-8"))
    for output in (output for cell in cells for output in cell.outputs):
        assert output.get("name") != "stderr"
        assert not (output.get("metadata", {}).get("withheld") and "image/png" in output.data)


def test_every_printed_number_is_shown_in_its_row():
    lines = {path.stem[2:]: shown(path).splitlines() for path in PATHS}
    for cell in pd.read_csv(DATA / "printed.csv", dtype=str).itertuples():
        rows = (line.split(" | ") for line in lines[cell.paper])
        assert any(cell.row in row and cell.value in row for row in rows), cell


@pytest.mark.slow
def test_nbval_fails_on_an_altered_number(tmp_path, monkeypatch):
    monkeypatch.delenv("PYTEST_ADDOPTS", raising=False)
    book = nbformat.read(NOTEBOOKS / "0_overview.ipynb", 4)
    last = next(i for i, cell in enumerate(book.cells) if cell.get("outputs"))
    del book.cells[last + 1 :]
    nbformat.write(book, tmp_path / "true.ipynb")
    output = book.cells[last].outputs[0]
    output.text = re.sub(r"\d+", lambda number: str(int(number[0]) + 1), output.text, count=1)
    nbformat.write(book, tmp_path / "altered.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rf"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert re.findall(r"FAILED (\w+)", done.stdout) == ["altered"]
    assert "1 failed, 3 passed" in done.stdout


@pytest.mark.parametrize("book", catalogue().values(), ids=lambda book: book.name)
def test_papermill_shows_a_type_and_help_for_every_parameter(book):
    """It passes over an annotation such as `str | None` without a word."""
    found = papermill.inspect_notebook(str(book.path))
    assert list(found) == list(book.defaults)
    assert all(each["help"] and each["inferred_type_name"] != "None" for each in found.values())


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.stem)
def test_a_notebook_uses_public_names_alone(path):
    """A module is public if the API page lists it, and a name if its `__all__` does."""
    api = (ROOT / "docs/api.md").read_text("utf-8")
    listed = set(re.findall(r"automodule:: (\S+)", api))
    tree, modules = ast.parse("\n".join(cell.source for cell in code_cells(path))), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for alias in node.names:
                name = ".".join(filter(None, [getattr(node, "module", ""), alias.name]))
                if name.startswith("fuzzyrepro"):
                    assert name in listed or name.endswith(".reference"), name
                    modules[alias.asname or alias.name] = import_module(name)

    def module_of(node):
        if isinstance(node, ast.Attribute) and (outer := module_of(node.value)):
            inner = getattr(outer, node.attr)
            return inner if inspect.ismodule(inner) else None
        return modules.get(getattr(node, "id", None))

    for node in (node for node in ast.walk(tree) if isinstance(node, ast.Attribute)):
        assert not re.match("_[a-z]", node.attr), node.attr
        if module := module_of(node.value):
            assert node.attr in getattr(module, "__all__", dir(module)), ast.unparse(node)
    assert "fr" in modules
