"""The public names of `tables`."""

from .areas import area_columns, area_difference_columns, area_portrait_columns
from .arrangement import portrait_columns, portrait_curve_columns, zone_columns
from .boreholes import core_model_columns, core_spacing_columns, core_zone_columns
from .comparison import comparison_columns
from .connectivity import (
    block_columns,
    connected_branch_columns,
    network_cluster_columns,
    relation_columns,
)
from .discs import (
    borehole_columns,
    connected_disc_columns,
    disc_columns,
    ensemble_columns,
    intersection_columns,
    percolation_columns,
    section_columns,
    size_class_columns,
)
from .exports import piece_columns
from .flow import (
    flow_cell_columns,
    flow_columns,
    flow_size_columns,
    set_flow_columns,
    tensor_columns,
)
from .growth import filled_columns, generation_columns, run_columns
from .holes import path_columns, placed_columns
from .intensity import (
    cell_columns,
    evenness_block_columns,
    evenness_columns,
    interval_columns,
    rose_columns,
    sample_size_columns,
)
from .lengths import histogram_columns, length_fit_columns, supported_law_columns, survival_columns
from .network import (
    branch_columns,
    centre_columns,
    node_columns,
    simulated_columns,
    summary_columns,
    trace_columns,
)
from .orientations import orientation_columns
from .points import (
    curve_columns,
    dimension_columns,
    local_columns,
    mark_form_columns,
    p_value_columns,
    reading_columns,
)
from .poles import pole_columns, pole_set_columns, set_spacing_columns
from .profiles import band_columns, damage_zone_columns, decay_columns, profile_columns
from .repair import (
    change_columns,
    fault_columns,
    fault_count_columns,
    left_columns,
    repair_count_columns,
    tolerance_columns,
)
from .scanlines import (
    cluster_columns,
    cluster_depth_columns,
    crossing_columns,
    local_scanline_columns,
    realisation_columns,
    scanline_columns,
    scanline_curve_columns,
    spacing_columns,
    spacing_fit_columns,
)
from .stereology import disc_check_columns, fitted_set_columns, size_law_columns
from .stress import slip_columns
from .sweeps import ensemble_sweep_columns, percolation_sweep_columns, swept_columns
from .table import Column, as_csv, stacked
from .tracing import confidence_columns, tracing_columns

__all__ = [
    "Column",
    "area_columns",
    "area_difference_columns",
    "area_portrait_columns",
    "as_csv",
    "band_columns",
    "block_columns",
    "borehole_columns",
    "branch_columns",
    "cell_columns",
    "centre_columns",
    "change_columns",
    "cluster_columns",
    "cluster_depth_columns",
    "comparison_columns",
    "confidence_columns",
    "connected_branch_columns",
    "connected_disc_columns",
    "core_model_columns",
    "core_spacing_columns",
    "core_zone_columns",
    "crossing_columns",
    "curve_columns",
    "damage_zone_columns",
    "decay_columns",
    "dimension_columns",
    "disc_check_columns",
    "disc_columns",
    "ensemble_columns",
    "ensemble_sweep_columns",
    "evenness_block_columns",
    "evenness_columns",
    "fault_columns",
    "fault_count_columns",
    "filled_columns",
    "fitted_set_columns",
    "flow_cell_columns",
    "flow_columns",
    "flow_size_columns",
    "generation_columns",
    "histogram_columns",
    "intersection_columns",
    "interval_columns",
    "left_columns",
    "length_fit_columns",
    "local_columns",
    "local_scanline_columns",
    "mark_form_columns",
    "network_cluster_columns",
    "node_columns",
    "orientation_columns",
    "p_value_columns",
    "path_columns",
    "percolation_columns",
    "percolation_sweep_columns",
    "piece_columns",
    "placed_columns",
    "pole_columns",
    "pole_set_columns",
    "portrait_columns",
    "portrait_curve_columns",
    "profile_columns",
    "reading_columns",
    "realisation_columns",
    "relation_columns",
    "repair_count_columns",
    "rose_columns",
    "run_columns",
    "sample_size_columns",
    "scanline_columns",
    "scanline_curve_columns",
    "section_columns",
    "set_flow_columns",
    "set_spacing_columns",
    "simulated_columns",
    "size_class_columns",
    "size_law_columns",
    "slip_columns",
    "spacing_columns",
    "spacing_fit_columns",
    "stacked",
    "summary_columns",
    "supported_law_columns",
    "survival_columns",
    "swept_columns",
    "tensor_columns",
    "tolerance_columns",
    "trace_columns",
    "tracing_columns",
    "zone_columns",
]
