"""Tell a table's totals, means and footnotes from its data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ..base.parsing import LONGEST_VALUE
from .table_cells import Cells, cell_at, filled, is_value, is_words
from .table_evidence import columns_continued, rising_columns, statistics

_TOTAL = r"(?:grand |sub[ -]?)?tota(?:ls?|le|al|ux)|sum(?:me|ma|a)?|somm[ea]|gesamt|итого|合计|合計"
_PLAIN = rf"{_TOTAL}|mean|average|avg|median|count|mittelwert|anzahl|moyenne|promedio"
_QUANTITY = r"(?:of )?(?:depth|spacing|length|dip|value|fracture|joint|row|count|\(\w+\))s?"
_SUMMARY = re.compile(rf"(?:{_PLAIN})\b(?!-\d).{{0,30}}|.{{1,20}} (?:{_TOTAL})|Σ|n ?= ?\d+", re.I)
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
        if not _is_in_sequence(rows, index, label, numeric)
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
    start = _second_table(rows, after_blank, numeric, labels)
    start = _foot(rows[:start], after_blank, numeric, labels[:start], certain)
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


def _is_in_sequence(
    rows: Sequence[Cells], index: int, label: Label | None, numeric: set[int]
) -> bool:
    """Do its depths show it to be data, though it is headed `total core loss` or `average`?"""
    if label is None or label[0] in numeric:
        return False
    is_beside_summary = any(
        is_summary_label(cell_at(rows[k], label[0]))
        for k in (index - 1, index + 1)
        if 0 <= k < len(rows)
    )
    if label[1] == "N" and not is_beside_summary:  # the northern set, unless it counts the rows
        return "count" not in statistics(rows[index], rows[:index], numeric)
    continued = columns_continued(rows, index, numeric)
    has_next = any(is_value(cell) for cells in rows[index + 1 : index + 2] for cell in cells)
    if continued != 1:
        return bool(continued)
    # One depth below the last may be that of the hole's end, unless the row is as full as others.
    if is_summary_label(label[1]):
        return has_next and not is_beside_summary
    return has_next or sum(map(is_value, rows[index])) > 1


def _second_table(
    rows: Sequence[Cells],
    after_blank: Sequence[bool],
    numeric: set[int],
    labels: list[Label | None],
) -> int:
    """Return the row that heads a small table of its own below the log, as of counts by set."""
    uses, is_apart = Counter(labels), False
    for index in range(max(len(rows) - _LONGEST_FOOT, len(rows) // 2 + 1), len(rows)):
        cells = rows[index]
        is_apart = (is_apart or after_blank[index]) and not any(map(is_value, cells))
        has_names = sum(map(is_words, cells)) > 1 and uses[labels[index]] == 1
        is_header = is_apart and has_names and any(is_words(cell_at(cells, k)) for k in numeric)
        # The name of a further hole would come again.
        below = [row[0] for row in rows[index:] if is_words(row[0])]
        if is_header and len(set(below)) == len(below):
            return index
    return len(rows)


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
    return end - start > 1 and bool(statistics(rows[index], rows[start:end], numeric))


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
        if (is_new or index in certain) and _is_in_sequence(rows, index, label, numeric):
            break
        if (
            index in certain
            or (label and is_new and _STATISTIC.fullmatch(label[1]) and not is_id)
            or (is_note and (after_blank[index] or len(filled(cells)) < len(filled(rows[0]))))
            or (is_among_values and after_blank[index])
            or (is_new and not has_ids and after_blank[index] and _is_caption(labels, index))
            or (index == count - 1 and _ends_in_total(cells, rows[top - 1 : index]))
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
    return bool(statistics(rows[index], rows[:end], numeric))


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
    for block in range(max(start - 6, _FEWEST_TO_ADD_UP), start):
        is_apart = all(labels[k] is None or uses[labels[k]] == 1 for k in range(block, start))
        rising = set(rising_columns(rows[:block], numeric))
        # With no blank row above, only a fall in depth sets the rows apart.
        is_fall = rising and not columns_continued(rows[: block + 1], block, numeric)
        if not (is_apart and (after_blank[block] or is_fall)):
            continue
        kinds = [
            statistics(cells, rows[:block], numeric, start - block > 1) for cells in rows[block:]
        ]
        if after_blank[block]:
            is_proven = start - block > 1 or _stands_out(rows, block, numeric)
        else:
            is_proven = any("mean" in statistics(one, rows[:block], rising) for one in rows[block:])
        if all(kinds) and is_proven:
            return block
    is_last_apart = start > _FEWEST_TO_ADD_UP and (
        labels[start - 1] is None or uses[labels[start - 1]] == 1
    )
    if is_last_apart and "sum" in statistics(rows[start - 1], rows[: start - 1], numeric):
        # In one bare column, a value can equal the sum of a few others by chance.
        is_bare = len(filled(rows[0])) == 1 and start < 2 * _FEWEST_TO_ADD_UP
        return start - (not is_bare)
    return start


def _ends_in_total(cells: Cells, above: Sequence[Cells]) -> bool:
    """A word that many rows have is the name of a hole or a set."""
    return any(
        re.fullmatch(rf"(?i)(?:{_TOTAL}):?", str(cell))
        and is_value(following)
        and 4 * sum(cell in other for other in above) < len(above)
        for cell, following in zip(cells, cells[1:])
    )


def _stands_out(rows: Sequence[Cells], index: int, numeric: set[int]) -> bool:
    """Is a lone row more than one that happens to equal the count or the median?"""
    kinds = statistics(rows[index], rows[:index], numeric)
    return not kinds <= {"count", "median"} or filled(rows[index]) != filled(rows[index - 1])
