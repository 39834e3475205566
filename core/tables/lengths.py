"""The fields of length distributions."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..network.lengths import Lengths
from .fits import Rankings, brief_fit_columns, fit_columns
from .network import SUMMARY_LABELS
from .table import Column, columns_of, repeated, stacked

_LABELS = {
    **SUMMARY_LABELS,
    "len_from": "From length",
    "len_to": "To length",
    "share": "Share",
    "naive": "Uncorrected share",
    "length": "Length",
    "survival": "Share that is longer",
    "lower": "95 % interval, lower",
    "upper": "95 % interval, upper",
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
                {**_LABELS, "count": "Whole objects", "p20": "Corrected number per area"},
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
                _LABELS, **_identity(one, len(one.survival)), **dict(zip(names, one.survival.T))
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
