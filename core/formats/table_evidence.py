"""What its numbers say of a row: that it continues the log, or that it sums up other rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.parsing import numbers_in
from .table_cells import SAMPLE, Cells, cell_at, is_value

#: The rows above a row that show whether a column rises.
_RUN = 8
#: In median steps. One random spacing in a thousand is longer.
_LONGEST_STEP = 10


def rising_columns(rows: Sequence[Cells], numeric: set[int]) -> dict[int, Floats]:
    """Return the columns of values that rise from row to row, but for the start of a new hole."""
    found = {}
    for column in sorted(numeric):
        values = _floats([cell_at(cells, column) for cells in rows[:SAMPLE]])
        steps = np.diff(values)
        if len(steps) > 1 and (steps > 0).mean() >= 0.75 and (steps < 0).mean() <= 0.15:
            found[column] = values
    return found


def columns_continued(rows: Sequence[Cells], index: int, numeric: set[int]) -> int:
    """Count the rising columns in which a row takes its place; none if it breaks any of them."""
    start = max(index - _RUN, 0)
    others = [*rows[start:index], *rows[index + 1 : start + _RUN + 2]]
    rising = rising_columns(others, numeric)
    for column, values in rising.items():
        before, own, after = (
            _floats([cell_at(rows[k], column)] if 0 <= k < len(rows) else [])
            for k in (index - 1, index, index + 1)
        )
        if not len(own) or not len(before) + len(after):
            return 0
        steps = np.diff(np.concatenate([before, own, after]))
        if steps.min() <= 0 or steps.max() > _LONGEST_STEP * np.median(np.diff(values)):
            return 0
    return len(rising)


def statistics(
    cells: Cells, above: Sequence[Cells], numeric: set[int], extremes: bool = False
) -> set[str]:
    """Name what the row's values are of the columns above; nothing unless all are something."""
    kinds = set()
    for column in sorted(numeric):
        if not is_value(cell := cell_at(cells, column)):
            continue
        value, others = _floats([cell]), _floats([cell_at(one, column) for one in above])
        if not len(value) or len(others) < 2:
            return set()
        decimals = re.search(r"[.,](\d+)$", str(cell))
        slack = 0.501 * 10.0 ** -len(decimals[1]) if decimals else 0
        candidates = {"mean": others.mean(), "median": np.median(others), "count": len(others)}
        if extremes:
            candidates.update(min=others.min(), max=others.max())
        if np.count_nonzero(others) > 2:
            candidates["sum"] = others.sum()
        here = [
            kind
            for kind, expected in candidates.items()
            if abs(value[0] - expected) <= max(slack, 1e-9 * abs(expected))
        ]
        if not here:
            return set()
        kinds.update(here)
    return kinds


def _floats(cells: Cells) -> Floats:
    try:
        values = numbers_in([cell for cell in cells if is_value(cell)], "")
    except FracPatternError:
        return np.empty(0)
    return values[np.abs(values) < 1e100]
