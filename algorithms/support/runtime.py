"""What an algorithm uses while it runs."""

from .curves import (
    read_azimuths,
    read_bandwidth,
    read_numbers,
    read_options,
    run_study,
    write_study,
)
from .geometries import Geometries
from .patterns import HEIGHT, Patterns, strike_of
from .run import Run
from .trace_map import TraceMap
from .windows import read_set_windows, read_window_or_extent, write_window

__all__ = [
    "HEIGHT",
    "Geometries",
    "Patterns",
    "Run",
    "TraceMap",
    "read_azimuths",
    "read_bandwidth",
    "read_numbers",
    "read_options",
    "read_set_windows",
    "read_window_or_extent",
    "run_study",
    "strike_of",
    "write_study",
    "write_window",
]
