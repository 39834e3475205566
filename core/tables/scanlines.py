"""The fields of what is found along scanlines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..scanlines.arrangement import ScanlineArrangement
from ..scanlines.clusters import LocalScanlineK
from ..scanlines.k import ScanlineK
from ..scanlines.reconstruct import Reconstruction
from ..scanlines.sampling import Sample
from ..scanlines.scanline import Scanline
from ..scanlines.spacing import Spacing, spread
from .fits import fit_columns
from .points import CURVE_LABELS, curve_values
from .table import Column, columns_of, field_types, from_rows, inferred, repeated, stacked

SCANLINE_LABELS = {
    **CURVE_LABELS,
    "scanline": "Scanline",
    "position": "Position",
    "spacing": "Spacing from the one before",
    "set": "Set",
    "angle": "Angle to the scanline",
    "weight": "Terzaghi weight",
    "trace_id": "Trace",
    "line_from": "Start of the scanline",
    "line_to": "End of the scanline",
    "line_gaps": "Gaps in the scanline",
    "line_obs": "Observed length",
    "p10": "P10",
    "p10_true": "Corrected P10",
    "mean": "Mean spacing",
    "median": "Median spacing",
    "cv": "Cv",
    "cv_p": "p-value of Cv",
    "kuiper_v": "Kuiper's V",
    "kuiper_p": "p-value of V",
    "rqd": "RQD (%)",
    "true_mean": "True mean spacing",
    "true_med": "True median spacing",
    "best_law": "Best-fitting law",
    "arranged": "Arrangement",
    "arranged_p": "Its p-value (0.0001 at least)",
    "trend": "Trend, high over low",
    "trend_to": "Denser towards the",
    "net": "Net of any trend",
    "period": "Period of clusters",
    "edges": "Edges of clusters",
    "band_lower": "Uncertainty of K, lower",
    "band_upper": "Uncertainty of K, upper",
    "pairs": "Pairs",
    "ncc": "Normalised correlation count",
    "ncc_lower": "Its global envelope, lower",
    "ncc_upper": "Its global envelope, upper",
    "kind": "Kind",
    "scale": "Scale",
    "start": "Start",
    "end": "End",
    "width": "Width",
    "robust": "Stands out among all tests",
    "run": "Realisation",
    "observed": "Observed, not simulated",
}


def scanline_columns(sample: Sample) -> list[Column]:
    weights = np.bincount(sample.line, sample.weight, len(sample.scanlines))
    rows = [
        {
            "scanline": line.name,
            "count": len(line),
            "line_obs": line.length,
            "p10": len(line) / line.length,
            "p10_true": weight / line.length,
        }
        for line, weight in zip(sample.scanlines, weights.tolist())
    ]
    return inferred(SCANLINE_LABELS, rows)


def crossing_columns(sample: Sample) -> list[Column]:
    """Each point also carries its line's extent and gaps, so that other tools need nothing else."""
    lines, traces = sample.scanlines, sample.network.traces
    per_line = {
        "line_from": [line.observed.start[0] for line in lines],
        "line_to": [line.observed.end[-1] for line in lines],
        "line_obs": [line.length for line in lines],
        "line_gaps": np.array([_gaps_text(line) for line in lines], dtype=object),
    }
    return columns_of(
        SCANLINE_LABELS,
        scanline=np.array([line.name for line in lines], dtype=object)[sample.line],
        position=sample.position,
        spacing=sample.spacing,
        set=traces.sets.labels[sample.trace],
        angle=sample.angle,
        weight=sample.weight,
        trace_id=sample.trace + 1,
        azimuth=traces.azimuth[sample.trace],
        **{name: np.asarray(values)[sample.line] for name, values in per_line.items()},
    )


def _gaps_text(line: Scanline) -> str | None:
    return "; ".join(f"{low:.10g} to {high:.10g}" for low, high in line.observed.gaps) or None


def spacing_columns(results: Sequence[Spacing]) -> list[Column]:
    rows = [
        {
            "group": one.line.name,
            "count": len(one.line),
            "line_obs": one.line.length,
            "p10": one.p10,
            "mean": one.mean,
            "median": one.median,
            "cv": one.cv,
            "cv_p": one.cv_p_value,
            "kuiper_v": one.kuiper,
            "kuiper_p": one.kuiper_p_value,
            "rqd": one.rqd,
            "p10_true": one.p10 / one.factor if one.factor > 1e-9 else np.nan,
            "true_mean": one.true_mean,
            "true_med": one.true_median,
            "best_law": one.best.law.name if one.best else None,
            **_arrangement_cells(one.arrangement),
        }
        for one in results
    ]
    types = field_types(rows[0], "group best_law arranged trend_to net edges", "count")
    return from_rows({**SCANLINE_LABELS, "width": "Width of clusters"}, types, rows)


def _arrangement_cells(one: ScanlineArrangement) -> dict[str, Any]:
    trend = one.trend
    return {
        "arranged": one.verdict,
        # The tests rest on approximations, which say nothing finer.
        "arranged_p": np.maximum(one.p_value, 1e-4),
        "trend": trend.ratio if trend else np.nan,
        "trend_to": ("end" if trend.rises else "start") if trend else None,
        "net": one.net,
        "width": one.width,
        "period": one.period,
        "edges": (one.repeat and one.repeat.edges) or None,
    }


def spacing_spread_columns(results: Sequence[Spacing]) -> list[Column]:
    labels = {
        "least": "Least",
        "q1": "First quartile",
        "q3": "Third quartile",
        "greatest": "Greatest",
        "sd": "Standard deviation",
    }
    rows = [{"group": one.line.name, **spread(one.line)} for one in results]
    return inferred({**SCANLINE_LABELS, **labels}, rows)


def spacing_fit_columns(results: Sequence[Spacing]) -> list[Column]:
    return fit_columns([({"group": one.line.name}, one.fits) for one in results])


def scanline_curve_columns(results: Sequence[ScanlineK]) -> list[Column]:
    tables = []
    for one in results:
        count, test = len(one.k.r), one.k.envelope
        values, ncc = curve_values(one.k), curve_values(one.correlation_count)
        del values["l"]
        tables.append(
            columns_of(
                SCANLINE_LABELS,
                group=repeated(one.line.name, count),
                azimuth=np.full(count, np.nan),
                **values,
                p_value=np.full(count, one.k.p_value),
                p_adjusted=np.full(count, test.adjusted_p_value if test else np.nan),
                band_lower=one.band[0],
                band_upper=one.band[1],
                pairs=one.pairs,
                ncc=ncc["value"],
                ncc_lower=ncc["lower"],
                ncc_upper=ncc["upper"],
            )
        )
    return stacked(tables)


def cluster_columns(results: Sequence[LocalScanlineK]) -> list[Column]:
    rows = (
        {
            "group": one.line.name,
            **asdict(c),
            "width": c.end - c.start,
            "count": c.last - c.first + 1,
        }
        for one in results
        for c in one.clusters
    )
    types = {"group": str, "kind": str, **dict.fromkeys(["start", "end", "scale", "width"], float)}
    return from_rows(
        SCANLINE_LABELS, {**types, "count": int, "normalised": float, "robust": bool}, rows
    )


def cluster_depth_columns(ends: Sequence[np.ndarray]) -> list[Column]:
    """Say where clusters lie along the hole, if they were found in true distances."""
    labels = {"depth_from": "Depth of its first fracture", "depth_to": "Depth of its last fracture"}
    first, last = np.reshape(ends, (-1, 2)).T
    return columns_of(labels, depth_from=first, depth_to=last)


def local_scanline_columns(results: Sequence[LocalScanlineK]) -> list[Column]:
    words = np.array(["random", "clustered", "anticlustered"], dtype=object)
    return stacked(
        [
            columns_of(
                {**SCANLINE_LABELS, "value": "Local K", "p_value": "Mid-p value"},
                group=repeated(one.line.name, one.k.size),
                position=one.line.positions.repeat(len(one.scales)),
                r=np.tile(one.scales, len(one.line)),
                value=one.k.ravel(),
                normalised=one.normalised.ravel(),
                p_value=one.p_value.ravel(),
                verdict=words[one.side.ravel()],
            )
            for one in results
        ]
    )


def realisation_columns(results: Sequence[Reconstruction]) -> list[Column]:
    return stacked(
        [
            columns_of(
                SCANLINE_LABELS,
                position=made.line.positions,
                group=repeated(made.line.name, len(made.line)),
                run=np.full(len(made.line), run),
                observed=made.is_observed,
            )
            for one in results
            for run, made in enumerate(one.realisations, start=1)
        ]
    )
