"""What an algorithm uses while it runs."""

from .curves import (
    read_azimuths,
    read_bandwidth,
    read_numbers,
    read_options,
    run_study,
    write_study,
)
from .frame import Frame
from .geometries import Geometries
from .logs import Log, Logs, groups_of, read_spacing_factor
from .patterns import HEIGHT, Patterns, strike_of
from .run import Run
from .trace_map import TraceMap
from .windows import read_set_windows, read_window_or_extent, write_window

__all__ = [
    "HEIGHT",
    "Frame",
    "Geometries",
    "Log",
    "Logs",
    "Patterns",
    "Run",
    "TraceMap",
    "groups_of",
    "read_azimuths",
    "read_bandwidth",
    "read_numbers",
    "read_options",
    "read_set_windows",
    "read_spacing_factor",
    "read_window_or_extent",
    "run_study",
    "strike_of",
    "write_study",
    "write_window",
]
