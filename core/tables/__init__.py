"""Results as columns, for layers, CSV files and reports. Names fit a shapefile."""

from .cores import core_model_columns, core_spacing_columns
from .network import (
    branch_columns,
    centre_columns,
    node_columns,
    simulated_columns,
    summary_columns,
    trace_columns,
)
from .points import (
    curve_columns,
    dimension_columns,
    local_columns,
    p_value_columns,
    reading_columns,
)
from .scanlines import (
    cluster_columns,
    crossing_columns,
    local_scanline_columns,
    realisation_columns,
    scanline_columns,
    scanline_curve_columns,
    spacing_columns,
    spacing_fit_columns,
)
from .table import Column, as_csv, stacked

__all__ = [
    "Column",
    "as_csv",
    "branch_columns",
    "centre_columns",
    "cluster_columns",
    "core_model_columns",
    "core_spacing_columns",
    "crossing_columns",
    "curve_columns",
    "dimension_columns",
    "local_columns",
    "local_scanline_columns",
    "node_columns",
    "p_value_columns",
    "reading_columns",
    "realisation_columns",
    "scanline_columns",
    "scanline_curve_columns",
    "simulated_columns",
    "spacing_columns",
    "spacing_fit_columns",
    "stacked",
    "summary_columns",
    "trace_columns",
]
