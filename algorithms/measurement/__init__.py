"""Lengths, sets, evenness, maps and connectivity of a trace map."""

from .connectivity import Connectivity
from .distance_profile import DistanceProfile
from .intensity_map import IntensityMap
from .lengths import Lengths
from .sample_areas import SampleAreas
from .sets import Sets
from .stationarity import Stationarity

ALGORITHMS = (
    Lengths,
    Sets,
    Stationarity,
    IntensityMap,
    SampleAreas,
    DistanceProfile,
    Connectivity,
)
