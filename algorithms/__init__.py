"""The Processing algorithms: thin wrappers of `core`, one to a file."""

from . import arrangement, preparation, scanlines, simulation, survey, trace_maps

ALGORITHMS = (
    *trace_maps.ALGORITHMS,
    *preparation.ALGORITHMS,
    *survey.ALGORITHMS,
    *arrangement.ALGORITHMS,
    *scanlines.ALGORITHMS,
    *simulation.ALGORITHMS,
)
