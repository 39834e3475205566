"""The fields of clusters, blocks and the meetings of sets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from ..network.connectivity import Connectivity
from ..network.relations import Relation
from .network import SUMMARY_LABELS, branch_columns
from .table import Column, columns_of, from_rows

_LABELS = {
    **SUMMARY_LABELS,
    "length": "Length",
    "share": "Share",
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
    "p_value": "p-value",
    "younger": "Younger",
}


def connected_branch_columns(result: Connectivity) -> list[Column]:
    spanning = result.spans.any(axis=1)[result.cluster]
    own = columns_of(
        _LABELS, cluster=result.cluster + 1, spanning=spanning, backbone=result.backbone
    )
    return own + branch_columns(result.network)


def network_cluster_columns(result: Connectivity) -> list[Column]:
    return columns_of(
        {**_LABELS, "count": "Branches"},
        cluster=np.arange(len(result.length)) + 1,
        count=np.bincount(result.cluster, minlength=len(result.length)),
        length=result.length,
        share=result.length / result.length.sum(),
        spans_we=result.spans[:, 0],
        spans_sn=result.spans[:, 1],
    )


def block_columns(result: Connectivity) -> list[Column]:
    return columns_of(
        {**_LABELS, "area": "Area"}, area=result.block_area, censored=result.block_is_cut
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
    labels = {**_LABELS, "expected": "Share of A, if tips landed by accident"}
    return from_rows(
        labels, types, (dict(zip(names, (*astuple(row)[:7], row.younger))) for row in rows)
    )
