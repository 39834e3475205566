"""Tell a table's totals, means and footnotes from its data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.parsing import LONGEST_VALUE, numbers_in
from .table_cells import Cells, cell_at, filled, is_value, is_words

_TOTAL = r"(?:grand |sub[ -]?)?tota(?:ls?|le|al|ux)|sum(?:me|ma|a)?|somm[ea]|gesamt|итого|合计|合計"
_PLAIN = rf"{_TOTAL}|mean|average|avg|median|count|mittelwert|anzahl|moyenne|promedio"
_QUANTITY = r"(?:of )?(?:depth|spacing|length|dip|value|fracture|joint|row|count|\(\w+\))s?"
_SUMMARY = re.compile(rf"(?:{_PLAIN})\b.{{0,30}}|.{{1,20}} (?:{_TOTAL})|Σ|n ?= ?\d+", re.I)
_BARE_SUMMARY = re.compile(rf"(?:{_PLAIN})(?:\.? {_QUANTITY})*[.:= ]*", re.I)
#: These may also name a hole or a set.
_STATISTIC = re.compile(
    r"(?:min(?:imum)?|max(?:imum)?|n|no|number|sd|st(?:andar)?d?\.? ?dev(?:iation)?|std|variance"
    rf"|range|mode|media|cv|p10|rqd|spacing|length|e\.?o\.?h|td|end of hole)"
    rf"(?:\.? {_QUANTITY})*[.:= ]*",
    re.I,
)
#: The column and the text of the words that head a row.
Label = tuple[int, str]

_LONGEST_FOOT = 30
_FEWEST_TO_ADD_UP = 4


def is_summary_label(cell: object) -> bool:
    return isinstance(cell, str) and bool(_SUMMARY.fullmatch(cell) or _STATISTIC.fullmatch(cell))


def summary_rows(rows: Sequence[Cells], after_blank: Sequence[bool], numeric: set[int]) -> set[int]:
    """Return the rows that are no data. None of `rows` is blank."""
    labels = [_label(cells, numeric) for cells in rows]
    uses = Counter(labels)
    # A word that labels two rows in a row is the name of a hole or a class.
    names = {one for one, following in zip(labels, labels[1:]) if one == following}
    said = {
        label
        for label in uses
        if label and _SUMMARY.fullmatch(label[1]) and (label[0] in numeric or label not in names)
        if label[0] in numeric or uses[label] < max(len(rows) / 3, 2)
    }
    found = {
        index
        for index, label in enumerate(labels)
        if label in said and _is_plainly_summary(rows, index, label, numeric)
    }
    # A maximum next to a mean is a statistic too.
    for step in (1, -1):
        for index in sorted(found):
            while 0 <= (index := index + step) < len(rows) and index not in found:
                if (label := labels[index]) is None or label in names:
                    break
                if not (_BARE_SUMMARY.fullmatch(label[1]) or _STATISTIC.fullmatch(label[1])):
                    break
                found.add(index)
    certain = found | {k for k, label in enumerate(labels) if label in said and uses[label] == 1}
    start = _foot(rows, after_blank, numeric, labels, certain)
    start = _unlabelled_foot(rows[:start], after_blank, numeric, labels[:start])
    return found | set(range(start, len(rows)))


def _label(cells: Cells, numeric: set[int]) -> Label | None:
    """Return the column and text of words among the values, or else of those that open the row."""
    first = None
    for column, cell in enumerate(cells):
        if cell is None:
            continue
        if column not in numeric:
            first = first or (column, str(cell)[:LONGEST_VALUE])
        elif isinstance(cell, str) and cell[:1].isalpha() and is_words(cell):
            if first is None or _SUMMARY.fullmatch(cell):
                return column, cell[:LONGEST_VALUE]
        else:
            break
    return first


def _is_plainly_summary(rows: Sequence[Cells], index: int, label: Label, numeric: set[int]) -> bool:
    """In the middle of a table, `Mean Creek` is a place and `average` may be a rock's quality."""
    return (
        label[0] in numeric
        or bool(re.search(rf"(?i)\b(?:{_TOTAL})\b", label[1]))
        or (bool(_BARE_SUMMARY.fullmatch(label[1])) and _sums_up(rows, index, label[0], numeric))
    )


def _sums_up(rows: Sequence[Cells], index: int, column: int, numeric: set[int]) -> bool:
    """Is it a statistic of the nearest group of rows, which share their name in that column?"""
    end = index
    while end > max(index - _LONGEST_FOOT, 0) and is_summary_label(cell_at(rows[end - 1], column)):
        end -= 1
    start = max(end - 1, 0)
    while start and cell_at(rows[start], column) in (None, cell_at(rows[start - 1], column)):
        start -= 1
    return end - start > 1 and bool(_statistics(rows[index], rows[start:end], numeric))


def _foot(
    rows: Sequence[Cells],
    after_blank: Sequence[bool],
    numeric: set[int],
    labels: list[Label | None],
    certain: set[int],
) -> int:
    """Return the row at which the foot starts."""
    uses, count = Counter(labels), len(rows)
    top = max(count - _LONGEST_FOOT, 1)
    has_ids = len(uses) > max(count / 2, _LONGEST_FOOT / 3) and len(uses) > 0.8 * count
    start = count
    for index in range(count - 1, top - 1, -1):
        cells, label = rows[index], labels[index]
        is_new = label is not None and uses[label] == 1
        is_among_values = label is not None and label[0] in numeric
        is_id = has_ids and label is not None and bool(re.search(r"\d", label[1]))
        is_labelled_after = any(_BARE_SUMMARY.fullmatch(str(cell)) for cell in cells[1:])
        has_values = any(is_value(cell_at(cells, column)) for column in numeric)
        is_note = not has_values and any(map(is_words, cells))
        if (
            index in certain
            or (label and is_new and _STATISTIC.fullmatch(label[1]) and not is_id)
            or (is_note and (after_blank[index] or len(filled(cells)) < len(filled(rows[0]))))
            or (is_among_values and after_blank[index])
            or (is_new and not has_ids and after_blank[index] and _is_caption(labels, index))
            or _ends_in_total(cells, index == count - 1)
            or (is_labelled_after and _is_of_rows_above(rows, index, numeric))
        ):
            start = index
        elif not (is_note or is_among_values or (is_new and not has_ids)):
            above = rows[index - 1]
            if all(_BARE_SUMMARY.fullmatch(str(above[column])) for column in filled(above)):
                start = index  # its label stands above it
            elif not (is_labelled_after or any(map(is_summary_label, cells[1:]))):
                break
    return start


def _is_of_rows_above(rows: Sequence[Cells], index: int, numeric: set[int]) -> bool:
    """Is it a statistic of the rows above it, other than those with a label of their own?"""
    end = index
    while end > max(index - _LONGEST_FOOT, 0) and any(map(is_summary_label, rows[end - 1])):
        end -= 1
    return bool(_statistics(rows[index], rows[:end], numeric))


def _is_caption(labels: list[Label | None], index: int) -> bool:
    """Tell `Elevation` from the name of one more hole, which resembles the name above it."""
    word = r"[^\W\d_]{4}\D*"
    above = next((label[1] for label in reversed(labels[:index]) if label), "")
    text = (labels[index] or (0, ""))[1]
    return text.endswith(":") or bool(re.fullmatch(word, text) and not re.fullmatch(word, above))


def _unlabelled_foot(
    rows: Sequence[Cells],
    after_blank: Sequence[bool],
    numeric: set[int],
    labels: list[Label | None],
) -> int:
    """Without a label that we know, the numbers must show that a row is a statistic."""
    uses, start = Counter(labels), len(rows)
    block = next((k for k in range(start - 1, max(start - 7, 0), -1) if after_blank[k]), None)
    if block is not None and block >= _FEWEST_TO_ADD_UP:
        is_apart = all(labels[k] is None or uses[labels[k]] == 1 for k in range(block, start))
        kinds = (_statistics(cells, rows[:block], numeric) for cells in rows[block:start])
        if is_apart and all(kinds) and (start - block > 1 or _stands_out(rows, block, numeric)):
            return block
    is_last_apart = start > _FEWEST_TO_ADD_UP and (
        labels[start - 1] is None or uses[labels[start - 1]] == 1
    )
    if is_last_apart and "sum" in _statistics(rows[start - 1], rows[: start - 1], numeric):
        # In one bare column, a value can equal the sum of a few others by chance.
        is_bare = len(filled(rows[0])) == 1 and start < 2 * _FEWEST_TO_ADD_UP
        return start - (not is_bare)
    return start


def _ends_in_total(cells: Cells, is_last: bool) -> bool:
    return is_last and any(
        isinstance(cell, str) and re.fullmatch(rf"(?i)(?:{_TOTAL}):?", cell) and is_value(following)
        for cell, following in zip(cells, cells[1:])
    )


def _stands_out(rows: Sequence[Cells], index: int, numeric: set[int]) -> bool:
    """Is a lone row more than one that happens to equal the count or the median?"""
    kinds = _statistics(rows[index], rows[:index], numeric)
    return not kinds <= {"count", "median"} or filled(rows[index]) != filled(rows[index - 1])


def _statistics(cells: Cells, above: Sequence[Cells], numeric: set[int]) -> set[str]:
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
