"""Imports run one way, and never in a circle."""

import ast
import sys
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import pytest

from scripts.package import ROOT

#: From the bottom up. A part may import its own level and those below it.
LEVELS = [
    "core.base",
    "core.geometry",
    "core.inference",
    "core.network",
    "core.points core.formats core.repair",
    "core.scanlines core.intensity core.tracing",
    "core.profiles core.poles",
    "core.arrangement core.boreholes",
    "core.flow",
    "core.areas core.simulation",
    "core.discs",
    "core.growth core.exports core.stereology core.analysis",
    "core.tables core.drawing",
    "core.figures",
    "core.reports",
    "core.api core",
    "algorithms.gis",
    "algorithms.framework",
    "algorithms.subjects",
    "algorithms.arrangement algorithms.measurement algorithms.preparation algorithms.scanlines "
    "algorithms.boreholes "
    "algorithms.flow algorithms.simulation algorithms.trace_maps",
    "algorithms",
    "plugin",
]
LEVEL = {part: number for number, parts in enumerate(LEVELS) for part in parts.split()}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("core", "algorithms", "plugin")
    for path in sorted((ROOT / folder).rglob("*.py"))
}
LIBRARIES = {"numpy", "scipy", "shapely", "matplotlib"}


def part_of(module):
    return "plugin" if module.startswith("plugin") else ".".join(module.split(".")[:2])


def imports_of(module):
    """Return our own modules and the others, also those imported late or only for their types."""
    path, ours, others = MODULES[module], set(), set()
    package = ".".join(("fracpattern", *path.relative_to(ROOT).parts[:-1]))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"), feature_version=(3, 9))):
        if isinstance(node, ast.Import):
            others |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            names = {f"{source}.{alias.name}" for alias in node.names}
            if not node.level:
                others |= names
                continue
            for name in (one.removeprefix("fracpattern.") for one in names):
                ours.add(name if name in MODULES else name.rpartition(".")[0])
    return ours, others


IMPORTS = {module: imports_of(module) for module in MODULES}


@pytest.mark.parametrize("module", MODULES)
def test_imports_point_down(module):
    assert part_of(module) in LEVEL, "give this part a level"
    own, (ours, others) = LEVEL[part_of(module)], IMPORTS[module]
    assert [one for one in ours if LEVEL[part_of(one)] > own] == []
    allowed = sys.stdlib_module_names | LIBRARIES
    allowed |= {"qgis", "osgeo"} if own > LEVEL["core"] else set()
    allowed |= {"processing"} if own == LEVEL["plugin"] else set()
    for other in others:
        assert other.split(".")[0] in allowed, other
        assert "pyplot" not in other
        assert not other.startswith("matplotlib") or own >= LEVEL["core.drawing"]


def test_no_files_and_no_packages_import_each_other_in_a_circle():
    files = {module: ours for module, (ours, _) in IMPORTS.items()}
    parts = {part: set() for part in LEVEL}
    for module, ours in files.items():
        parts[part_of(module)] |= set(map(part_of, ours)) - {part_of(module)}
    for graph in (files, parts):
        # The sorter raises an error that names the circle.
        assert set(TopologicalSorter(graph).static_order()) == set(graph)
