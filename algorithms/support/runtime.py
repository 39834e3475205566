"""What an algorithm uses while it runs."""

from ...core.intensity.grids import default_cell_size
from ...core.network.sets import group_title
from ...core.repair.digitising_errors import checked_distance
from .curves import (
    read_azimuths,
    read_bandwidth,
    read_numbers,
    read_options,
    run_study,
    write_study,
)
from .discs import read_discs, read_point
from .faults import with_missing_geometries, write_faults
from .frame import Frame
from .geometries import Geometries
from .models import read_disc_model, read_sets_model, with_placement
from .patterns import HEIGHT, Patterns, strike_of
from .run import Run
from .scanline_logs import Log, Logs, groups_of, read_spacing_factor
from .tables import read_rows
from .trace_map import TraceMap, read_lines
from .windows import (
    read_features,
    read_set_windows,
    read_window,
    read_window_or_extent,
    write_window,
)

__all__ = [
    "HEIGHT",
    "Frame",
    "Geometries",
    "Log",
    "Logs",
    "Patterns",
    "Run",
    "TraceMap",
    "checked_distance",
    "default_cell_size",
    "group_title",
    "groups_of",
    "read_azimuths",
    "read_bandwidth",
    "read_disc_model",
    "read_discs",
    "read_features",
    "read_lines",
    "read_numbers",
    "read_options",
    "read_point",
    "read_rows",
    "read_set_windows",
    "read_sets_model",
    "read_spacing_factor",
    "read_window",
    "read_window_or_extent",
    "run_study",
    "strike_of",
    "with_missing_geometries",
    "with_placement",
    "write_faults",
    "write_study",
    "write_window",
]
