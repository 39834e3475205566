"""Simulated networks."""

from .borehole_3d import Borehole3d
from .connectivity_3d import Connectivity3d
from .ensemble_3d import Ensemble3d
from .fill_gaps import FillGaps
from .fit_3d import Fit3d
from .fit_traces import FitTraces
from .goodness_of_fit import GoodnessOfFit
from .percolation_3d import Percolation3d
from .reconstruct_traces import ReconstructTraces
from .section_3d import Section3d
from .simulate_3d import Simulate3d
from .simulate_traces import SimulateTraces

ALGORITHMS = (
    FitTraces,
    FillGaps,
    SimulateTraces,
    GoodnessOfFit,
    ReconstructTraces,
    Fit3d,
    Simulate3d,
    Section3d,
    Borehole3d,
    Connectivity3d,
    Percolation3d,
    Ensemble3d,
)
