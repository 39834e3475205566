"""The Processing algorithms: thin wrappers of `core`, one to a file."""

from . import arrangement, scanlines, simulation, survey, trace_maps

ALGORITHMS = (
    *trace_maps.ALGORITHMS,
    *survey.ALGORITHMS,
    *arrangement.ALGORITHMS,
    *scanlines.ALGORITHMS,
    *simulation.ALGORITHMS,
)
