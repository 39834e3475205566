"""The fields of traces, nodes, branches, centres and the first-order table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..geometry.points import PointPattern
from ..geometry.vectors import norm
from ..network.network import Network
from ..network.objects import Objects
from ..network.summary import SummaryRow
from ..simulation.traces import SimulatedTraces
from .table import Column, columns_of, field_types, from_rows

_LABELS = {
    "trace_id": "Trace",
    "set": "Set",
    "length": "Length along the line",
    "azimuth": "Azimuth",
    "censored": "Cut by the boundary",
    "chord_len": "Length of the chord",
    "line_len": "Length along the line",
    "class": "Node class",
    "degree": "Branch ends that meet",
    "connection": "Connection",
}
SUMMARY_LABELS = {
    "objects": "Objects",
    "set": "Set",
    "count": "Count",
    "p20": "P20",
    "p21": "P21",
    "mean_len": "Mean length",
    "median_len": "Median length",
    "n_i": "I nodes",
    "n_y": "Y nodes",
    "n_x": "X nodes",
    "n_e": "E nodes",
    "p_i": "Share of I",
    "p_y": "Share of Y",
    "p_x": "Share of X",
    "c_trace": "Connections per trace",
    "c_branch": "Connections per branch",
    "p20_nodes": "P20 from nodes",
    "total_len": "Total length",
    "max_len": "Longest",
    "azimuth": "Mean azimuth",
    "area": "Window area",
}


def trace_columns(objects: Objects) -> list[Column]:
    return columns_of(
        _LABELS,
        trace_id=objects.trace_id,
        set=objects.sets.labels,
        length=objects.length,
        azimuth=objects.azimuth,
        censored=objects.censored,
        chord_len=norm(objects.chord),
    )


def branch_columns(network: Network) -> list[Column]:
    return columns_of(_LABELS, connection=network.connections) + trace_columns(network.branches)


def node_columns(network: Network) -> list[Column]:
    return columns_of(_LABELS, **{"class": network.nodes.kind, "degree": network.nodes.degree})


def centre_columns(centres: PointPattern) -> list[Column]:
    return columns_of({**_LABELS, "length": _LABELS["chord_len"]}, **centres.marks)


def simulated_columns(traces: SimulatedTraces) -> list[Column]:
    return columns_of(
        _LABELS,
        trace_id=np.arange(1, len(traces.lines) + 1),
        set=traces.set,
        length=traces.lines.length,
        azimuth=traces.azimuth,
        censored=traces.censored,
    )


def summary_columns(rows: Sequence[SummaryRow]) -> list[Column]:
    types = field_types(SUMMARY_LABELS, "objects set", "count")
    return from_rows(SUMMARY_LABELS, types, map(asdict, rows))
