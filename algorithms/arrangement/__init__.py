"""How points are arranged in the plane."""

from .correlation_dimension import CorrelationDimension
from .cross_correlation import CrossCorrelation
from .k_function import KFunction
from .local_k import LocalK
from .mark_correlation import MarkCorrelation
from .pair_correlation import PairCorrelation
from .polar_correlation import PolarCorrelation

ALGORITHMS = (
    PairCorrelation,
    PolarCorrelation,
    KFunction,
    MarkCorrelation,
    CrossCorrelation,
    LocalK,
    CorrelationDimension,
)
