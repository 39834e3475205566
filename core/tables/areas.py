"""The fields of sample areas, their portraits and their differences."""

from __future__ import annotations

import numpy as np

from ..areas.comparison import AreaComparison
from ..areas.differences import Measure
from ..areas.measures import CONNECTIONS, LENGTH, P21, SHARE, STRIKE
from ..inference.p_values import LEVEL
from .arrangement import portrait_columns
from .intensity import cell_columns
from .table import Column, columns_of, from_rows, repeated, stacked

_LABELS = {
    "area_name": "Area",
    "area_group": "Group of alike areas",
    "n_differ": "Areas that it differs from",
    "n_traces": "Traces",
    "p21_lo": "P21, lower 95 % limit",
    "p21_hi": "P21, upper 95 % limit",
    "len_mean": "Mean length",
    "len_lo": "Mean length, lower 95 % limit",
    "len_hi": "Mean length, upper 95 % limit",
    "c_br_lo": "Connections per branch, lower 95 % limit",
    "c_br_hi": "Connections per branch, upper 95 % limit",
    "k1_per_t": "Greatest permeability per transmissivity",
    "k2_per_t": "Least permeability per transmissivity",
    "k1_azimuth": "Azimuth of the greatest permeability",
    "spans": "Fractures lead across it",
    "k1_m2": "Greatest permeability (m²)",
    "k2_m2": "Least permeability (m²)",
    "area_a": "Area A",
    "area_b": "Area B",
    "measure": "Measure",
    "value_a": "In A",
    "value_b": "In B",
    "difference": "A less B",
    "ratio": "A over B",
    "p_value": "p-value, among all comparisons",
    "differs": "They differ",
}


def measure_title(measure: Measure) -> str:
    return {
        P21: "P21",
        LENGTH: "mean length",
        CONNECTIONS: "connections per branch",
        SHARE: f"share of {measure.set}",
        STRIKE: f"strike of {measure.set}",
    }[measure.kind]


def area_columns(result: AreaComparison) -> list[Column]:
    """Return a row for each area: the fields of a cell, then those of the comparison."""
    found, spread = result.differences, result.for_all
    p21, length, connections = found.measures[:3]
    differing = np.append(found.first[found.differs], found.second[found.differs])
    differing = np.bincount(differing, minlength=len(result.mapped))
    k1, k2, azimuth = result.flow.T
    return cell_columns(result.cells) + columns_of(
        _LABELS,
        area_name=np.array(result.names, dtype=object),
        n_traces=result.count,
        p21_lo=spread(p21.lower),
        p21_hi=spread(p21.upper),
        len_mean=spread(length.value),
        len_lo=spread(length.lower),
        len_hi=spread(length.upper),
        c_br_lo=spread(connections.lower),
        c_br_hi=spread(connections.upper),
        k1_per_t=k1,
        k2_per_t=k2,
        k1_azimuth=azimuth,
        spans=result.spans,
        k1_m2=k1 * result.transmissivity,
        k2_m2=k2 * result.transmissivity,
        area_group=np.ma.masked_equal(result.group, 0),
        n_differ=np.ma.masked_where(result.group == 0, spread(differing, 0)),
    )


def area_portrait_columns(result: AreaComparison) -> list[Column]:
    """Return a row for each set in each area that has traces of it."""
    tables = [
        columns_of(_LABELS, area_name=repeated(name, len(one.sets))) + portrait_columns(one)
        for name, one in zip(result.names, result.portraits)
        if one
    ]
    if not tables:
        return from_rows(_LABELS, {"area_name": str}, [])
    return stacked(tables)


def area_difference_columns(result: AreaComparison) -> list[Column]:
    """Return P21 for every pair, and any other measure in which a pair differs; clearest first."""
    found, tables, scores = result.differences, [], []
    names = np.array(result.names, dtype=object)[result.mapped]
    for one in found.measures:
        pairs = np.flatnonzero((one.p_value <= LEVEL) | (one.kind == P21))
        first, second = found.first[pairs], found.second[pairs]
        a, b = one.value[first], one.value[second]
        is_strike = one.kind == STRIKE
        scores.append(one.score[pairs])
        tables.append(
            columns_of(
                _LABELS,
                area_a=names[first],
                area_b=names[second],
                measure=repeated(measure_title(one), len(pairs)),
                value_a=a % 180 if is_strike else a,
                value_b=b % 180 if is_strike else b,
                difference=a - b,
                ratio=a / np.where((b > 0) & (not is_strike), b, np.nan),
                p_value=one.p_value[pairs],
                differs=one.p_value[pairs] <= LEVEL,
            )
        )
    columns = stacked(tables)
    order = np.lexsort((-np.concatenate(scores), columns[-2].values))
    return [Column(one.name, one.label, one.values[order]) for one in columns]
