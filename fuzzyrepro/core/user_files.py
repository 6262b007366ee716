"""Functions in users' files, which text such as "mine.py:my_method" names."""

import importlib.util
import re
import sys
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from fuzzyrepro.core.adapter import Adapted
from fuzzyrepro.core.errors import one_line, unknown
from fuzzyrepro.core.writing import user_path


def names_a_file(text: str) -> bool:
    return re.fullmatch(r"(?is).+\.py(:\w*)?", text) is not None


class FromFile(Adapted):
    """A function of a user's file, as a method. A worker reads the file for itself."""

    def __init__(self, text: str) -> None:
        file, _, name = text.rpartition(":")
        if not name.isidentifier():
            raise ValueError(f"name the function too, as in {text.rstrip(':')}:my_method")
        self.path = user_path(file).absolute()
        if not self.path.is_file():
            raise ValueError(f"there is no file {file} in which to look for {name}")
        module = _imported(self.path, self.path.read_bytes())
        functions = {key: value for key, value in vars(module).items() if callable(value)}
        if name not in functions:
            raise unknown(f"function of {file}", name, functions or ["none"])
        super().__init__(functions[name], name)

    def __reduce__(self) -> tuple[Any, ...]:
        return FromFile, (f"{self.path}:{self.__name__}",)


@lru_cache(maxsize=32)
def _imported(path: Path, source: bytes) -> ModuleType:
    """The file as a module. An edit changes `source`, so a notebook need not be restarted."""
    spec = importlib.util.spec_from_file_location(f"_fuzzyrepro_user_{abs(hash(path))}", path)
    assert spec
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:  # for the files beside it that it imports
        sys.path.append(str(path.parent))
    try:
        exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise ValueError(f"{path.name} could not be imported: {one_line(error)}") from error
    return module
