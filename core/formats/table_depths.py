"""Find the depths of a log that has no header, or only one depth for each interval."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..base.parsing import LONGEST_VALUE
from ..base.text import counted
from .table_cells import value_columns
from .table_evidence import rising_columns
from .table_records import Field, Records
from .table_values import Warn

_INTERVAL = re.compile(r"(\d[\d.,]* ?[a-z']{0,2}) ?(?:[-–—]|to) ?(\d[\d.,]* ?[a-z']{0,2})")


def position_column(records: Records) -> str:
    """Name the only column that can hold positions; nothing if there is a choice."""
    columns = list(value_columns(records.cells))
    if len(columns) > 1:
        rising = rising_columns(records.cells, set(columns))
        columns = [
            k for k, values in rising.items() if len(rising) > 1 or (np.diff(values) != 1).any()
        ]
    return records.names[columns[0]] if len(columns) == 1 else ""


def count_log_columns(records: Records) -> dict[str, str]:
    """Name the columns `FROM`, `TO`, `COUNT` and `HOLE`, if the values leave no choice."""
    numeric, names = value_columns(records.cells), records.names
    rising = rising_columns(records.cells, numeric)
    counts, depths = numeric - set(rising), list(rising)
    if len(counts) != 1 or len(depths) not in (1, 2):
        return {}
    found = {"COUNT": names[counts.pop()], "TO": names[depths[-1]]}
    if len(depths) == 2:
        top, base = rising.values()
        # A column that numbers the rows rises too, but does not meet the next row's depth.
        if len(top) != len(base) or np.isclose(top[1:], base[:-1]).mean() < 0.5:
            return {}
        found["FROM"] = names[depths[0]]
    elif rising[depths[0]][0] == 0:
        found["FROM"] = found.pop("TO")
    others = [k for k in range(len(names)) if k not in numeric]
    if len(others) == 1 and (np.diff(rising[depths[0]]) < 0).any():
        found["HOLE"] = names[others[0]]
    return found


def split_intervals(field: Field) -> list[Field]:
    """Make tops and bases of cells such as `10-11.5`. Any other field stays one."""
    matches = [_INTERVAL.fullmatch(str(cell)[:LONGEST_VALUE]) for cell in field.cells]
    if 2 * sum(map(bool, matches)) <= len(matches):
        return [field]
    # A cell that is no interval goes into both, to be refused there.
    return [
        replace(field, cells=[m[end] if m else cell for m, cell in zip(matches, field.cells)])
        for end in (1, 2)
    ]


def intervals_from(
    depths: Floats, groups: Sequence[object], are_tops: bool, warn: Warn
) -> tuple[Floats, Floats]:
    """Return tops and bases from one depth for each interval. NaN where the length is unknown."""
    rows: dict[object, list[int]] = {}
    for index in np.flatnonzero(np.isfinite(depths)).tolist():
        rows.setdefault(groups[index], []).append(index)
    lengths, gaps = np.full(len(depths), np.nan), 0
    for some in rows.values():
        order = np.array(some)[np.argsort(depths[some], kind="stable")]
        steps = np.diff(depths[order])
        if not len(steps):
            continue
        usual = np.median(steps)
        is_even = usual > 0 and np.isclose(steps, usual, rtol=0.02).mean() >= 0.75
        # In a log of even steps, a long step is a stretch that was not logged.
        if is_even:
            is_gap = steps > 1.5 * usual
            steps, gaps = np.where(is_gap, usual, steps), gaps + int(is_gap.sum())
        end = [usual if is_even else np.nan]
        lengths[order] = np.append(steps, end) if are_tops else np.append(end, steps)
    warn(
        "With one depth for each interval, that depth is read as its "
        + ("top, and the next as its base." if are_tops else "base, and the one before as its top.")
    )
    if gaps:
        warn(f"Not logged: the rest of {counted(gaps, 'step')} in depth longer than the usual one.")
    return (depths, depths + lengths) if are_tops else (depths - lengths, depths)
