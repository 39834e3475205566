"""The public names of `fracpattern.core`. Tables are in `core.tables`, pages in `core.reports`."""

from .analysis import Analysis, analyse
from .errors import FracPatternError, TooFewPointsError
from .geometry.lines import Lines
from .geometry.points import PointPattern
from .geometry.window import Window
from .network.network import Network
from .network.objects import Objects
from .network.sets import Sets
from .network.summary import SummaryRow, summarise
from .points.curves import Curve, Curves, Envelope, NullModel
from .points.dimension import Dimension, correlation_dimension
from .points.features import Feature, alignment, features
from .points.functions import k_function, mark_correlation, pair_correlation
from .points.groups import Part, Study, Subject, fan, study
from .points.local import LocalK, local_k
from .points.questions import g_question, k_question, mark_question
from .points.scales import Steps
from .points.study import Question
from .scanlines.clusters import Cluster, LocalScanlineK, scanline_clusters
from .scanlines.core_spacing import CoreSpacing, core_spacing
from .scanlines.count_log import CountLog
from .scanlines.k import ScanlineK, scanline_k
from .scanlines.orientation import spacing_factor
from .scanlines.reconstruct import Reconstruction, reconstruct_scanline
from .scanlines.sampling import Sample, parallel_scanlines, sample_scanlines
from .scanlines.scanline import Scanline
from .scanlines.spacing import Spacing, spacing_statistics
from .simulation.traces import SimulatedTraces, simulate_traces

__all__ = [
    "Analysis",
    "Cluster",
    "CoreSpacing",
    "CountLog",
    "Curve",
    "Curves",
    "Dimension",
    "Envelope",
    "Feature",
    "FracPatternError",
    "Lines",
    "LocalK",
    "LocalScanlineK",
    "Network",
    "NullModel",
    "Objects",
    "Part",
    "PointPattern",
    "Question",
    "Reconstruction",
    "Sample",
    "Scanline",
    "ScanlineK",
    "Sets",
    "SimulatedTraces",
    "Spacing",
    "Steps",
    "Study",
    "Subject",
    "SummaryRow",
    "TooFewPointsError",
    "Window",
    "alignment",
    "analyse",
    "core_spacing",
    "correlation_dimension",
    "fan",
    "features",
    "g_question",
    "k_function",
    "k_question",
    "local_k",
    "mark_correlation",
    "mark_question",
    "pair_correlation",
    "parallel_scanlines",
    "reconstruct_scanline",
    "sample_scanlines",
    "scanline_clusters",
    "scanline_k",
    "simulate_traces",
    "spacing_factor",
    "spacing_statistics",
    "study",
    "summarise",
]
