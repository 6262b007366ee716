"""Finding the notebooks, checking their parameters, and running one."""

import ast
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from signal import Signals
from typing import Any

import nbformat

from fuzzyrepro.core.errors import unknown
from fuzzyrepro.report import execute
from fuzzyrepro.resources import NOTEBOOKS


@dataclass(frozen=True)
class Notebook:
    name: str
    path: Path
    title: str
    defaults: dict[str, Any]
    needs: tuple[str, ...]  # folders of the data folder
    cost: int  # roughly its seconds, so that the longest can start first
    texts: frozenset[str] = frozenset()  # the parameters that hold text, such as a path

    @property
    def collections(self) -> set[str]:
        """The parameters that take a mapping or a list, or else one piece of text."""
        mappings = {name for name, value in self.defaults.items() if isinstance(value, dict)}
        return mappings | (self.defaults.keys() & {"foreground", "methods"})


def catalogue() -> dict[str, Notebook]:
    """The notebooks by name, in their order."""
    found = {}
    for path in sorted(NOTEBOOKS.glob("[0-9]*_*.ipynb"), key=lambda p: int(p.name.split("_")[0])):
        book = nbformat.read(path, 4)
        cells = (cell for cell in book.cells if "parameters" in cell.metadata.get("tags", []))
        lines: list[Any] = [line for cell in cells for line in ast.parse(cell.source).body]
        defaults = {line.target.id: ast.literal_eval(line.value) for line in lines}
        title, name = (
            book.cells[0].source.partition("\n")[0].lstrip("# "),
            path.stem.partition("_")[2],
        )
        about = book.metadata.get("fuzzyrepro", {})
        needs = tuple(about.get("needs", ()))
        texts = frozenset(line.target.id for line in lines if ast.unparse(line.annotation) == "str")
        found[name] = Notebook(name, path, title, defaults, needs, about.get("cost", 0), texts)
    return found


def choose(names: list[str]) -> list[Notebook]:
    """The named notebooks; by default all but the explorer, whose widgets report nothing."""
    known = catalogue()
    for path in map(Path, names):
        if (path.is_file() or len(path.parts) > 1) and path.resolve().parent != NOTEBOOKS:
            raise ValueError(
                f"{path} is not one of the kit's own notebooks: give one's name and set its "
                "parameters with -p, or run your copy in Jupyter or with papermill"
            )
    wanted = {re.sub(r"^\d+_|\.ipynb$", "", Path(name).name) for name in names}
    if strange := sorted(wanted - known.keys()):
        raise unknown("notebook", strange[0], known)
    return [book for name, book in known.items() if name in (wanted or known.keys() - {"explore"})]


def settings(books: list[Notebook], parameters: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Each notebook's parameters: its defaults, and those of `parameters` that it has."""
    known = dict.fromkeys(name for book in books for name in book.defaults)
    for name in parameters:
        if name not in known:
            raise unknown("parameter", name, known)
    return {
        book.name: {
            name: _like(default, name, parameters[name], name in book.texts)
            if name in parameters
            else default
            for name, default in book.defaults.items()
        }
        for book in books
    }


def _like(default: Any, name: str, value: Any, is_text: bool = False) -> Any:
    """The value, if it is of its default's kind; papermill would pass anything."""
    if isinstance(default, list):
        values = value if isinstance(value, list) else [value]
        if not values and default:
            raise ValueError(f"{name} must list at least one value, such as {default}")
        return [_like(default[0], f"each of {name}", x) for x in values] if default else values
    if name == "foreground" and isinstance(value, dict):  # a side for each image
        return value
    if default is None and not is_text:  # the notebook itself will check it
        return value
    if default is None or isinstance(default, str):
        fits = value is None or isinstance(value, str | int)
        value = str(value) if isinstance(value, int) else value  # a folder named 2024
    elif isinstance(default, dict):
        fits = isinstance(value, dict | str)  # text names a folder
    else:
        fits = isinstance(value, int | float) and isinstance(value, bool) == isinstance(
            default, bool
        )
    if not fits:
        example = "a path" if default is None else f"like {default!r}"
        raise ValueError(f"{name} must be {example}, not {value!r}")
    return value


def warnings_of(executed: Path) -> list[str]:
    """The lines of an executed notebook's warnings, without Python's note of the place."""
    outputs = (
        each for cell in nbformat.read(executed, 4).cells for each in cell.get("outputs", [])
    )
    text = "".join(output.text for output in outputs if output.get("name") == "stderr")
    messages = re.findall(r"UserWarning: (.*?)\n  ", text, re.DOTALL)
    return list(dict.fromkeys("\n".join(messages).splitlines()))


class Execution:
    """A notebook under papermill, in a process of its own, which writes into `folder`."""

    def __init__(
        self, book: Notebook, parameters: dict[str, Any], folder: Path, variables: dict[str, str]
    ) -> None:
        self.book, self.folder = book, folder
        self.executed = folder / "notebooks" / book.path.name
        self.executed.parent.mkdir(parents=True)
        changed = {name: x for name, x in parameters.items() if x != book.defaults[name]}
        variables = variables | {"FUZZYREPRO_REPORT": str(folder)}
        (log := folder / "log").touch()
        self.process = execute.start(book.path, self.executed, changed, log, variables)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()

    def failure(self) -> str:
        """The notebook, the cell and the cause."""
        if shutil.disk_usage(self.folder).free < 2**20:  # then the log may be empty too
            return f"{self.book.name} failed, as no space is left on the disk of the report"
        if (code := self.process.exitcode or 0) < 0:  # as for want of memory
            return f"{self.book.name} failed, as its kernel was ended by {Signals(-code).name}"
        cells = []
        with suppress(OSError, ValueError):  # the notebook was not written, or only in part
            cells = nbformat.read(self.executed, 4).cells
        for cell in cells:
            for error in (o for o in cell.get("outputs", []) if o.output_type == "error"):
                start = cell.source.partition("\n")[0]
                where = f"cell {cell.execution_count} ({start})"
                return f"{self.book.name} failed in {where}: {error.ename}: {error.evalue}"
        log = (self.folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
        done = sum(cell.get("execution_count") is not None for cell in cells)
        return f"{self.book.name} failed in cell {max(done, 1)} or as it started: {log}"
