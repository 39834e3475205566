"""Let a package's names load on first use, so that QGIS starts without the scientific libraries."""

from __future__ import annotations

from importlib import import_module
from importlib.util import find_spec
from typing import Any, Callable


def lazy_names(package: str, source: str) -> Callable[[str], Any]:
    """Return a `__getattr__` that gives the package's modules, and the names in module `source`."""

    def look_up(name: str) -> Any:
        # While it unloads a plugin, QGIS asks each module for `qCleanupResources`.
        if name == "qCleanupResources" or (name.startswith("_") and name != "__all__"):
            raise AttributeError(name)
        if name != "__all__" and find_spec(f".{name}", package):
            return import_module(f".{name}", package)
        return getattr(import_module(f".{source}", package), name)

    return look_up
