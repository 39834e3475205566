"""The Processing algorithms: thin wrappers of `core`, one to a file."""

from . import arrangement, measurement, preparation, scanlines, simulation, trace_maps

ALGORITHMS = (
    *trace_maps.ALGORITHMS,
    *preparation.ALGORITHMS,
    *measurement.ALGORITHMS,
    *arrangement.ALGORITHMS,
    *scanlines.ALGORITHMS,
    *simulation.ALGORITHMS,
)
