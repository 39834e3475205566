"""The public names of `fracpattern.core`. Tables are in `core.tables`, pages in `core.reports`."""

from .analysis.workflow import Analysis, analyse
from .areas.comparison import AreaComparison, compare_areas
from .arrangement.portrait import Portrait, Zone
from .arrangement.reading import portrait
from .arrangement.set_portrait import SetPortrait
from .base.errors import FracPatternError, TooFewPointsError
from .boreholes.core_spacing import CoreSpacing, core_spacing
from .boreholes.count_log import CountLog
from .boreholes.oriented_core import core_normals
from .boreholes.paths import HolePath, hole_directions
from .boreholes.placing import PlacedHole, place_fractures
from .discs.connectivity import DiscConnectivity, disc_connectivity
from .discs.ensemble import Ensemble, disc_dimension, ensemble
from .discs.fitted import FittedDiscs, FittedSet
from .discs.margins import with_margin
from .discs.model import DiscModel, DiscSet, Fisher, simulate_discs
from .discs.network import Discs
from .discs.percolation import Percolation, percolation_curve
from .discs.sections import Borehole, Section, borehole, section
from .discs.sweeps import Sweep, ensemble_sweep, percolation_sweep
from .exports.network_files import EXPORT_FORMATS, NetworkFile, export_network
from .exports.pieces import Pieces
from .exports.polygons import polygon_pieces
from .exports.traces import trace_pieces
from .flow.apertures import SegmentApertures
from .flow.cells import FlowCells, flow_cells
from .flow.controls import FlowControls, flow_controls
from .flow.direction import EasiestFlow, easiest_flow
from .flow.field import FlowField, flow_field
from .flow.fluid import Fluid
from .flow.permeability import Permeability, permeability
from .flow.stress import SlipTendency, Stress, slip_tendency
from .formats.drawing import Drawing
from .formats.fracpaq import fracpaq_text, read_fracpaq
from .formats.svg import read_svg
from .geometry.lines import Lines
from .geometry.points import PointPattern
from .geometry.trace_outline import Outline, trace_outline
from .geometry.window import Window
from .growth.fit import fit_traces
from .growth.gaps import FilledMap, fill_gaps
from .growth.model import FittedModel
from .growth.model_file import model_text, read_model
from .inference.envelopes import Envelope
from .intensity.cell_maps import CellMap, circle_map, grid_map, polygon_map
from .intensity.intervals import Interval, intervals
from .intensity.roses import Roses, rose_map
from .intensity.stationarity import Stationarity, stationarity
from .network.connectivity import Connectivity, connectivity
from .network.lengths import Lengths, length_statistics
from .network.network import Network
from .network.objects import Objects
from .network.orientations import Orientation, orientations
from .network.relations import Relation, set_relations
from .network.sets import Sets
from .network.summary import SummaryRow, summarise
from .points.curves import Curve, Curves, NullModel
from .points.dimension import Dimension, correlation_dimension
from .points.features import Feature, alignment, features
from .points.functions import k_function, mark_correlation, pair_correlation
from .points.hypothesis import Question
from .points.local import LocalK, local_k
from .points.mark_form import MarkForm, mark_form
from .points.scales import Steps
from .points.statistics import g_question, k_question, mark_question
from .points.study import Part, Study, Subject, fan, study
from .poles.axes import dips_of, terzaghi_weights
from .poles.blind_zone import direction_of_weights
from .poles.fisher import MeanPole, mean_pole
from .poles.net import Stereonet, stereonet
from .poles.sets import PoleSets, nearest_sets, pole_sets
from .poles.true_spacing import SetSpacing, across_set, meeting_rates, set_spacing, why_not_one_set
from .profiles.profile import DistanceProfile, distance_profile
from .profiles.zones import DamageZone
from .repair.digitising_errors import Faults, find_faults
from .repair.joining import Joined, join_segments
from .repair.mending import Repair, repair_traces
from .repair.tolerances import ToleranceCurve, tolerance_curve
from .scanlines.arrangement import ScanlineArrangement, scanline_arrangement
from .scanlines.clusters import Cluster, LocalScanlineK, scanline_clusters
from .scanlines.k import ScanlineK, scanline_k
from .scanlines.orientation import spacing_factor
from .scanlines.reconstruct import Reconstruction, reconstruct_scanline
from .scanlines.sampling import Sample, parallel_scanlines, sample_scanlines
from .scanlines.scanline import Scanline
from .scanlines.spacing import Spacing, spacing_statistics
from .simulation.comparison import compare_maps, compare_with_model
from .simulation.density import Density
from .simulation.reconstruction import ReconstructedNetwork, reconstruct_network
from .simulation.sequential import Sequential
from .simulation.trace_model import TraceModel, simulate_traces
from .simulation.trace_sets import Angles, Clustered, TraceSet, size_law
from .simulation.traces import SimulatedTraces
from .simulation.verdict import Comparison
from .stereology.check import DiscCheck, check_discs
from .stereology.disc_fit import DiscFit, fit_discs
from .stereology.observations import HoleLog, Outcrop
from .tracing.picture import ArrayPicture, Picture
from .tracing.workflow import Tracing, trace_image

__all__ = [
    "EXPORT_FORMATS",
    "Analysis",
    "Angles",
    "AreaComparison",
    "ArrayPicture",
    "Borehole",
    "CellMap",
    "Cluster",
    "Clustered",
    "Comparison",
    "Connectivity",
    "CoreSpacing",
    "CountLog",
    "Curve",
    "Curves",
    "DamageZone",
    "Density",
    "Dimension",
    "DiscCheck",
    "DiscConnectivity",
    "DiscFit",
    "DiscModel",
    "DiscSet",
    "Discs",
    "DistanceProfile",
    "Drawing",
    "EasiestFlow",
    "Ensemble",
    "Envelope",
    "Faults",
    "Feature",
    "FilledMap",
    "Fisher",
    "FittedDiscs",
    "FittedModel",
    "FittedSet",
    "FlowCells",
    "FlowControls",
    "FlowField",
    "Fluid",
    "FracPatternError",
    "HoleLog",
    "HolePath",
    "Interval",
    "Joined",
    "Lengths",
    "Lines",
    "LocalK",
    "LocalScanlineK",
    "MarkForm",
    "MeanPole",
    "Network",
    "NetworkFile",
    "NullModel",
    "Objects",
    "Orientation",
    "Outcrop",
    "Outline",
    "Part",
    "Percolation",
    "Permeability",
    "Picture",
    "Pieces",
    "PlacedHole",
    "PointPattern",
    "PoleSets",
    "Portrait",
    "Question",
    "ReconstructedNetwork",
    "Reconstruction",
    "Relation",
    "Repair",
    "Roses",
    "Sample",
    "Scanline",
    "ScanlineArrangement",
    "ScanlineK",
    "Section",
    "SegmentApertures",
    "Sequential",
    "SetPortrait",
    "SetSpacing",
    "Sets",
    "SimulatedTraces",
    "SlipTendency",
    "Spacing",
    "Stationarity",
    "Steps",
    "Stereonet",
    "Stress",
    "Study",
    "Subject",
    "SummaryRow",
    "Sweep",
    "ToleranceCurve",
    "TooFewPointsError",
    "TraceModel",
    "TraceSet",
    "Tracing",
    "Window",
    "Zone",
    "across_set",
    "alignment",
    "analyse",
    "borehole",
    "check_discs",
    "circle_map",
    "compare_areas",
    "compare_maps",
    "compare_with_model",
    "connectivity",
    "core_normals",
    "core_spacing",
    "correlation_dimension",
    "dips_of",
    "direction_of_weights",
    "disc_connectivity",
    "disc_dimension",
    "distance_profile",
    "easiest_flow",
    "ensemble",
    "ensemble_sweep",
    "export_network",
    "fan",
    "features",
    "fill_gaps",
    "find_faults",
    "fit_discs",
    "fit_traces",
    "flow_cells",
    "flow_controls",
    "flow_field",
    "fracpaq_text",
    "g_question",
    "grid_map",
    "hole_directions",
    "intervals",
    "join_segments",
    "k_function",
    "k_question",
    "length_statistics",
    "local_k",
    "mark_correlation",
    "mark_form",
    "mark_question",
    "mean_pole",
    "meeting_rates",
    "model_text",
    "nearest_sets",
    "orientations",
    "pair_correlation",
    "parallel_scanlines",
    "percolation_curve",
    "percolation_sweep",
    "permeability",
    "place_fractures",
    "pole_sets",
    "polygon_map",
    "polygon_pieces",
    "portrait",
    "read_fracpaq",
    "read_model",
    "read_svg",
    "reconstruct_network",
    "reconstruct_scanline",
    "repair_traces",
    "rose_map",
    "sample_scanlines",
    "scanline_arrangement",
    "scanline_clusters",
    "scanline_k",
    "section",
    "set_relations",
    "set_spacing",
    "simulate_discs",
    "simulate_traces",
    "size_law",
    "slip_tendency",
    "spacing_factor",
    "spacing_statistics",
    "stationarity",
    "stereonet",
    "study",
    "summarise",
    "terzaghi_weights",
    "tolerance_curve",
    "trace_image",
    "trace_outline",
    "trace_pieces",
    "why_not_one_set",
    "with_margin",
]
