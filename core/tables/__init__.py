"""Results as columns, for layers, CSV files and reports. Names fit a shapefile."""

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
from .table import Column, as_csv, stacked

__all__ = [
    "Column",
    "as_csv",
    "branch_columns",
    "centre_columns",
    "curve_columns",
    "dimension_columns",
    "local_columns",
    "node_columns",
    "p_value_columns",
    "reading_columns",
    "simulated_columns",
    "stacked",
    "summary_columns",
    "trace_columns",
]
