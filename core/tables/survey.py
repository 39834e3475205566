"""The fields of lengths, orientations, maps, evenness and connectivity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from ..survey.cell_maps import CellMap
from ..survey.connectivity import Connectivity
from ..survey.intervals import Interval
from ..survey.lengths import Lengths
from ..survey.orientations import Orientation
from ..survey.relations import Relation
from ..survey.stationarity import Stationarity
from .fits import Rankings, brief_fit_columns, fit_columns
from .network import SUMMARY_LABELS, branch_columns
from .table import Column, columns_of, from_rows, inferred, repeated, stacked

LABELS = {
    **SUMMARY_LABELS,
    "area": "Mapped area",
    "p22": "P22",
    "b22": "B22",
    "b20": "Branches per area",
    "c_freq": "Connections per area",
    "coverage": "Share that was mapped",
    "mauld_p20": "Mauldon's P20",
    "mauld_p21": "Mauldon's P21",
    "mauld_len": "Mauldon's mean length",
    "len_from": "From length",
    "len_to": "To length",
    "share": "Share",
    "naive": "Uncorrected share",
    "length": "Length",
    "survival": "Share that is longer",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
    "figure": "Figure",
    "value": "Value",
    "strike": "Strike",
    "spread": "Circular standard deviation",
    "resultant": "Mean resultant",
    "p_value": "p-value",
    "verdict": "Verdict",
    "p_trend": "p-value of a trend",
    "p_patchy": "p-value of patchiness",
    "expected": "Expected by chance",
    "departure": "Departure, in standard deviations",
    "rel_p21": "P21 over its mean",
    "p21_5": "P21, 5th percentile",
    "p21_50": "P21, median",
    "p21_95": "P21, 95th percentile",
    "cv": "Coefficient of variation",
    "cluster": "Cluster",
    "backbone": "On the backbone",
    "spanning": "In a spanning cluster",
    "spans_we": "Joins west to east",
    "spans_sn": "Joins south to north",
    "censored": "Holds unmapped ground",
    "set_a": "Set A",
    "set_b": "Set B",
    "crossings": "Crossings",
    "a_abuts_b": "A abuts B",
    "b_abuts_a": "B abuts A",
    "younger": "Younger",
}


def _identity(one: Lengths, count: int) -> dict[str, np.ndarray]:
    return {
        "objects": repeated(one.objects.kind, count),
        "set": repeated(one.objects.set_name, count),
    }


def histogram_columns(results: Sequence[Lengths]) -> list[Column]:
    return stacked(
        [
            columns_of(
                {**LABELS, "count": "Whole objects", "p20": "Corrected number per area"},
                **_identity(one, len(one.counts)),
                len_from=one.edges[:-1],
                len_to=one.edges[1:],
                count=one.counts,
                p20=one.density,
                share=one.density / (one.density.sum() or np.nan),
                naive=np.histogram(one.objects.length, one.edges)[0] / len(one.objects),
            )
            for one in results
        ]
    )


def survival_columns(results: Sequence[Lengths]) -> list[Column]:
    names = ("length", "survival", "lower", "upper")
    return stacked(
        [
            columns_of(
                LABELS, **_identity(one, len(one.survival)), **dict(zip(names, one.survival.T))
            )
            for one in results
        ]
    )


def length_fit_columns(results: Sequence[Lengths]) -> list[Column]:
    return fit_columns(_rankings(results))


def supported_law_columns(results: Sequence[Lengths]) -> list[Column]:
    return brief_fit_columns(_rankings(results))


def _rankings(results: Sequence[Lengths]) -> Rankings:
    return [
        (
            {
                "objects": one.objects.kind,
                "set": one.objects.set_name,
                "range": f"{name}, from {ranking.cut_off:.4g}" if ranking.cut_off else name,
            },
            ranking.fits,
        )
        for one in results
        for name, ranking in (("all", one.whole_range), ("tail", one.tail))
        if ranking
    ]


def orientation_columns(rows: Sequence[Orientation]) -> list[Column]:
    labels = {**LABELS, "share": "Share of the length", "p_value": "p-value of isotropy"}
    return inferred(labels, [asdict(row) for row in rows])


def interval_columns(rows: Sequence[Interval]) -> list[Column]:
    return inferred(LABELS, [asdict(row) for row in rows])


def cell_columns(cells: CellMap) -> list[Column]:
    by_set = [
        Column(f"p21_{number + 1}", f"P21 of {name}", cells.set_p21[:, number])
        for number, name in enumerate(cells.network.sets.names)
    ]
    return columns_of(LABELS, **cells.figures) + by_set


def evenness_columns(result: Stationarity) -> list[Column]:
    rows = (
        {
            "set": one.set,
            "count": one.count,
            "verdict": one.verdict,
            "p_trend": one.trend_p_value,
            "p_patchy": one.patchy_p_value,
        }
        for one in result.sets
    )
    return from_rows(
        LABELS,
        {"set": str, "count": int, "verdict": str, "p_trend": float, "p_patchy": float},
        rows,
    )


def evenness_block_columns(result: Stationarity) -> list[Column]:
    return stacked(
        [
            columns_of(
                LABELS,
                set=repeated(one.set, len(one.counts)),
                count=one.counts.astype(int),
                expected=one.expected,
                departure=one.departure,
                rel_p21=one.relative_p21,
            )
            for one in result.sets
        ]
    )


def sample_size_columns(result: Stationarity) -> list[Column]:
    names = ("area", "p21_5", "p21_50", "p21_95", "cv")
    return columns_of(
        {**LABELS, "area": "Area of the sample"}, **dict(zip(names, result.samples.T))
    )


def connected_branch_columns(result: Connectivity) -> list[Column]:
    spanning = result.spans.any(axis=1)[result.cluster]
    own = columns_of(
        LABELS, cluster=result.cluster + 1, spanning=spanning, backbone=result.backbone
    )
    return own + branch_columns(result.network)


def network_cluster_columns(result: Connectivity) -> list[Column]:
    return columns_of(
        {**LABELS, "count": "Branches"},
        cluster=np.arange(len(result.length)) + 1,
        count=np.bincount(result.cluster, minlength=len(result.length)),
        length=result.length,
        share=result.length / result.length.sum(),
        spans_we=result.spans[:, 0],
        spans_sn=result.spans[:, 1],
    )


def block_columns(result: Connectivity) -> list[Column]:
    return columns_of(
        {**LABELS, "area": "Area"}, area=result.block_area, censored=result.block_is_cut
    )


def relation_columns(rows: Sequence[Relation]) -> list[Column]:
    names = (
        "set_a",
        "set_b",
        "crossings",
        "a_abuts_b",
        "b_abuts_a",
        "expected",
        "p_value",
        "younger",
    )
    types = dict(zip(names, (str, str, int, int, int, float, float, str)))
    labels = {**LABELS, "expected": "Share of A by chance"}
    return from_rows(
        labels, types, (dict(zip(names, (*asdict(row).values(), row.younger))) for row in rows)
    )
