"""Get traces in, and put right what digitising left wrong."""

from .check_traces import CheckTraces
from .export_fracpaq import ExportFracpaq
from .export_network import ExportNetwork
from .import_traces import ImportTraces
from .join_segments import JoinSegments
from .outline import Outline
from .repair_traces import RepairTraces
from .trace_image import TraceImage

ALGORITHMS = (
    ImportTraces,
    TraceImage,
    CheckTraces,
    RepairTraces,
    JoinSegments,
    Outline,
    ExportFracpaq,
    ExportNetwork,
)
