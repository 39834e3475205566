"""Imports run one way."""

import ast
import sys
from importlib.util import resolve_name

import pytest

from scripts.package import ROOT

#: From the bottom up. A part may import its own level and those below it.
LEVELS = [
    "core.errors core.progress core.arrays core.text core.threads core.randomness core.palette "
    "core.lazy core.laws core.binning core.p_values core.parsing",
    "core.geometry",
    "core.network core.points",
    "core.scanlines core.formats core.survey core.repair",
    "core.simulation",
    "core.analysis",
    "core.tables",
    "core.figures",
    "core.reports core.api",
    "algorithms",
    "plugin",
]
LEVEL = {part: number for number, parts in enumerate(LEVELS) for part in parts.split()}
SOURCES = [
    path.relative_to(ROOT)
    for folder in ("core", "algorithms", "plugin")
    for path in sorted((ROOT / folder).rglob("*.py"))
    if path != ROOT / "core" / "__init__.py"
]
LIBRARIES = {"numpy", "scipy", "shapely", "matplotlib"}


def level_of(module):
    parts = module.split(".")
    return LEVEL.get(".".join(parts[:2]), LEVEL.get(parts[0]))


def imports_of(path):
    package = ".".join(("fracpattern", *path.parts[:-1]))
    tree = ast.parse((ROOT / path).read_text(encoding="utf-8"), feature_version=(3, 9))
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((alias.name, False) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((f"{module}.{alias.name}", node.level > 0) for alias in node.names)


@pytest.mark.parametrize("path", SOURCES, ids=str)
def test_imports_point_down(path):
    own = level_of(".".join(path.with_suffix("").parts))
    assert own is not None, "give this part a level"
    allowed = sys.stdlib_module_names | LIBRARIES
    allowed |= {"qgis", "osgeo"} if own >= LEVEL["algorithms"] else set()
    for module, is_relative in imports_of(path):
        if not is_relative:
            assert module.split(".")[0] in allowed, module
            assert "pyplot" not in module
            assert not module.startswith("matplotlib") or own >= LEVEL["core.figures"]
        elif not module.endswith("__version__"):
            level = level_of(module.removeprefix("fracpattern."))
            assert (LEVEL["core.api"] if level is None else level) <= own, module
