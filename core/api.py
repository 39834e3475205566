"""The public names of `fracpattern.core`. Tables are in `core.tables`, pages in `core.reports`."""

from . import simulation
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
from .simulation import *  # noqa: F403

__all__ = [
    "Analysis",
    "Curve",
    "Curves",
    "Dimension",
    "Envelope",
    "Feature",
    "FracPatternError",
    "Lines",
    "LocalK",
    "Network",
    "NullModel",
    "Objects",
    "Part",
    "PointPattern",
    "Question",
    "Sets",
    "Steps",
    "Study",
    "Subject",
    "SummaryRow",
    "TooFewPointsError",
    "Window",
    "alignment",
    "analyse",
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
    "study",
    "summarise",
]
__all__ += simulation.__all__
