"""The key figures of a comparison between a map and its look-alikes."""

from __future__ import annotations

from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.run import Run


def verdict_numbers() -> list[Any]:
    return define.numbers(
        LARGE_COUNT="Differences beyond their tolerance",
        BACKBONE_DIFFERENCE="Backbone, less the map's (points)",
        K_DIFFERENCE="Permeability, less the map's (%)",
    )


def give_verdict_numbers(run: Run, comparison: core.Comparison) -> None:
    sizes = {name: one.size for name, one in comparison.sizes.items()}
    run.give(
        LARGE_COUNT=len(comparison.large),
        BACKBONE_DIFFERENCE=sizes.get("backbone"),
        K_DIFFERENCE=sizes.get("permeability"),
    )
