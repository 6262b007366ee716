"""The names that the notebooks of release 0.1 import. Nothing in the package uses this module.

`fuzzyrepro lab` left copies of those notebooks with users, and they must keep running.
"""

import sys
from functools import cache, partial
from importlib import import_module
from types import ModuleType
from typing import Any

from fuzzyrepro.evidence import groups as _groups
from fuzzyrepro.evidence import trials as _trials
from fuzzyrepro.papers.pal_ghosh.readings import lincoln_variants
from fuzzyrepro.registry import METHODS

__path__: list[str] = []  # so that `from fuzzyrepro.study.claims import judge` looks further


def _alias(name: str, home: str | None = None, **renamed: Any) -> None:
    """Offer the contents of the module `home` as `fuzzyrepro.study.name`.

    `renamed` maps an old name to the new one, or to the object that takes its place.
    """
    alias = sys.modules[f"{__name__}.{name}"] = ModuleType(f"{__name__}.{name}")
    if home:
        find = partial(getattr, import_module(f"fuzzyrepro.{home}"))
        renamed = {old: find(new) if isinstance(new, str) else new for old, new in renamed.items()}
        vars(alias).update(renamed, __getattr__=find)
    parent, _, child = alias.__name__.rpartition(".")
    setattr(sys.modules[parent], child, alias)


@cache
def _all_real() -> Any:
    missing = any(group.is_substitute for group in _groups.real_sets())
    name = "real sets, with substitutes" if missing else "real sets"
    return _groups.pooled(name, _groups.real_sets())


def _worst_case(group: Any, method: str) -> Any:
    return _trials.worst_case(group, METHODS[method].function)


_alias("benchmark", "experiments.benchmark")
_alias("beyond", "experiments.beyond")
_alias("claims", "experiments.verdicts")
_alias("groups", "evidence.groups", all_real=_all_real)
_alias("printed", "evidence.printed", cast="load_images")
_alias("sensitivity", "experiments.sensitivity", lincoln_variants=lincoln_variants)
_alias("trials", "evidence.trials", worst_case=_worst_case)
_alias("papers")
_alias("papers.pal_ghosh", "papers.pal_ghosh.tables", cast="load_images")
_alias("papers.dutta", "papers.dutta.tables")
_alias("papers.zhao", "papers.zhao.tables")
_alias("papers.swathi", "papers.swathi.tables")
