"""Let a package's names load on first use.

So QGIS starts without the scientific libraries, and a run waits only for the code that it needs.
"""

from __future__ import annotations

import ast
from functools import cache
from importlib import import_module
from importlib.resources import files
from importlib.util import find_spec
from typing import Any, Callable


def lazy_names(package: str) -> Callable[[str], Any]:
    """Return a `__getattr__` that gives the package's modules, and the names in its `api.py`."""

    def look_up(name: str) -> Any:
        # While it unloads a plugin, QGIS asks each module for `qCleanupResources`.
        if name == "qCleanupResources" or (name.startswith("_") and name != "__all__"):
            raise AttributeError(name)
        if name != "__all__" and find_spec(f".{name}", package):
            return import_module(f".{name}", package)
        return getattr(import_module(_homes(package).get(name, ".api"), package), name)

    return look_up


@cache
def _homes(package: str) -> dict[str, str]:
    """Read from `api.py`, without running it, which module each name comes from."""
    return {
        alias.name: "." * node.level + (node.module or "")
        for node in ast.parse(files(package).joinpath("api.py").read_bytes()).body
        if isinstance(node, ast.ImportFrom)
        for alias in node.names
        if not alias.asname
    }
