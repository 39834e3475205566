"""The fields of comparisons between a map and its look-alikes."""

from __future__ import annotations

import numpy as np

from ..points.curves import Curve
from ..simulation.comparison import Comparison
from .points import curve_values
from .scanlines import SCANLINE_LABELS
from .table import Column, columns_of, repeated, stacked


def comparison_columns(result: Comparison, *, figures_only: bool = False) -> list[Column]:
    """Return a row for each figure, and for each distance or length of each curve."""
    return stacked(
        [
            columns_of(
                {**SCANLINE_LABELS, "value": "The map", "expected": result.against.capitalize()},
                statistic=repeated(name, len(curve.r)),
                **dict(list(curve_values(curve).items())[:5]),
                verdict=_sides(curve),
                p_value=np.full(len(curve.r), curve.p_value),
                p_adjusted=np.full(
                    len(curve.r), curve.envelope.adjusted_p_value if curve.envelope else np.nan
                ),
            )
            for name, curve in result.curves.items()
            if np.isnan(curve.r[0]) or not figures_only
        ]
    )


def _sides(curve: Curve) -> np.ndarray:
    """Reword the verdicts, since a model need not be random."""
    words = {curve.statistic.above: "higher", curve.statistic.below: "lower", "random": "alike"}
    return np.array([words.get(verdict) for verdict in curve.verdict], dtype=object)
