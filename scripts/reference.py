"""Write docs/algorithms.md from the provider, so that the reference and the dialogs agree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from fracpattern.algorithms import ALGORITHMS
from fracpattern.algorithms.gis.attributes import plain

from .in_qgis import loaded_provider
from .package import ROOT

PATH = ROOT / "docs" / "algorithms.md"
_HEAD = """# Algorithms

Every output is optional. A parameter that several algorithms share is described at its first use.
`make reference` writes this page from the plugin's own help.
"""


def reference(provider: Any) -> str:
    described: dict[str, str] = {}  # each row, and the algorithm that first had it
    lines, group = [_HEAD], ""
    for algorithm in _in_order(provider):
        if algorithm.group() != group:
            group = algorithm.group()
            lines.append(f"## {group}\n")
        lines += _section(algorithm, described)
    return "\n".join(lines)


def _in_order(provider: Any) -> Sequence[Any]:
    return [provider.algorithm(algorithm.ID) for algorithm in ALGORITHMS]


def _section(algorithm: Any, described: dict[str, str]) -> Iterator[str]:
    yield f"### {algorithm.displayName()} (`{algorithm.name()}`)\n"
    yield algorithm.shortHelpString().replace("\n", "\n\n") + "\n"
    yield _order(algorithm)
    rows = {parameter.name(): _row(parameter) for parameter in algorithm.parameterDefinitions()}
    if new := [row for row in rows.values() if row not in described]:
        yield "\n".join(["| Parameter | Meaning |", "|---|---|", *new, ""])
    shared: dict[str, list[str]] = {}
    for name, row in rows.items():
        if described.setdefault(row, algorithm.name()) != algorithm.name():
            shared.setdefault(described[row], []).append(f"`{name}`")
    if shared:
        yield " ".join(f"As in `{one}`: {', '.join(some)}." for one, some in shared.items()) + "\n"
    kinds = ("outputNumber", "outputString")
    if values := [one for one in algorithm.outputDefinitions() if one.type() in kinds]:
        listed = "; ".join(f"`{one.name()}`: {one.description()}" for one in values)
        yield f"Values for scripts and the modeller. {listed}.\n"


def _order(algorithm: Any) -> str:
    """A hidden line, by which the manual lays out the tool's own page like its dialog."""
    parts: dict[str, list[str]] = {"Parameters": [], "Advanced": [], "Outputs": []}
    for one in algorithm.parameterDefinitions():
        part = "Advanced" if one.flags() & one.Flag.FlagAdvanced else "Parameters"
        parts["Outputs" if one.isDestination() else part].append(one.name())
    listed = (" ".join([part, *names]) for part, names in parts.items() if names)
    return f"<!-- {'; '.join(listed)} -->\n"


def _row(parameter: Any) -> str:
    text = f"{parameter.description()}. {parameter.help()}"
    if parameter.type() == "enum":
        text += " " + ", ".join(f"{k}: {name}" for k, name in enumerate(parameter.options())) + "."
    if (default := plain(parameter.defaultValue())) is not None:
        text += (
            f" Default: `{default:g}`." if isinstance(default, float) else f" Default: `{default}`."
        )
    return f"| `{parameter.name()}` | {text} |"


if __name__ == "__main__":
    with loaded_provider() as loaded:
        PATH.write_text(reference(loaded), encoding="utf-8")
