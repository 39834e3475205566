"""Lists of values for the settings of the sequential rule: their parameters and their reader."""

from __future__ import annotations

from ...framework import parameters as define
from ...framework.run import Run

#: For each parameter that can be swept: its key in `core`, its name in a label, and an example.
_SWEPT = {
    "G": ("g", "g", "10, 50, 100"),
    "H": ("h", "h", "10, 50, 100"),
    "SEQUENCES": ("sequences", "the number of sequences", "1, 10, 100"),
    "SHADOW_BETA": ("shadow_b", "the shadow across the fracture", "1, 2, 3"),
    "ZONE_ALPHA": ("zone_a", "the concentration zone in its plane", "2, 3, 4"),
}


def sweep_parameters() -> list[define.Parameter]:
    return define.advanced(
        *(
            define.text(
                f"SWEEP_{name}",
                f"Sweep over {label}",
                f"Values such as {example}, in place of the single one. Every combination of the "
                "sweeps is run, up to 50, and the report overlays them. Number outputs and "
                "rasters are those of the first values.",
            )
            for name, (_, label, example) in _SWEPT.items()
        )
    )


def sweep_output() -> define.Parameter:
    return define.sink("CASES", "Cases", "A row for each combination of the sweeps.", usual=False)


def read_sweeps(run: Run) -> dict[str, list[float]]:
    values = {}
    for name, (key, _, _) in _SWEPT.items():
        if listed := run.numbers(f"SWEEP_{name}"):
            values[key] = listed
            run.settle(name, "swept")
    return values
