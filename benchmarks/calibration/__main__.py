"""Run every calibration, or those that are named."""

import sys

from ..parts import run_parts

PARTS = (
    "field",
    "false_alarms",
    "economies",
    "portraits",
    "coverage",
    "scanline_verdicts",
    "null_models",
    "core_counts",
    "look_alikes",
    "look_alike_portraits",
    "filled_gaps",
    "round_trips",
    "pole_sets",
    "traced_maps",
    "flow_direction",
    "flow_error",
    "damage_zones",
    "area_differences",
    "bonneau2016",
)

run_parts(__package__, PARTS, sys.argv[1:])
