"""Flow through a trace map, and the stress on it."""

from .permeability import Permeability
from .slip_tendency import SlipTendency

ALGORITHMS = (Permeability, SlipTendency)
