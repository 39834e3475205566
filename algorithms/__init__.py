"""The Processing algorithms: thin wrappers of `core`, one to a file."""

from . import (
    arrangement,
    boreholes,
    flow,
    measurement,
    preparation,
    scanlines,
    simulation,
    trace_maps,
)

ALGORITHMS = (
    *trace_maps.ALGORITHMS,
    *preparation.ALGORITHMS,
    *measurement.ALGORITHMS,
    *arrangement.ALGORITHMS,
    *flow.ALGORITHMS,
    *scanlines.ALGORITHMS,
    *boreholes.ALGORITHMS,
    *simulation.ALGORITHMS,
)
