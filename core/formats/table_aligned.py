"""Split rows whose columns are set apart by spaces."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from ..base.errors import FracPatternError
from .table_cells import SAMPLE, Cells, is_value, unit_named
from .table_header import find_header
from .table_summaries import is_summary_label

#: A unit in brackets stays with its name, and a leading # with what follows it.
_WORD = re.compile(r'"[^"]*"|(?:^# +)?\S+(?:(?<![)\]]) [(\[][^()\[\]]*[)\]])?')
_PHRASE = re.compile(r'"[^"]*"|\S+(?: \S+)*')
_RUN_TOGETHER = re.compile(r"-?[\d.,]+(?: -?[\d.,]+)+")

#: A text, with its first character's place in the line and the place after its last.
Span = tuple[str, int, int]


def words_of(line: str) -> list[str]:
    return [text for text, _, _ in _spans(_WORD, line)]


def _spans(pattern: re.Pattern[str], line: str) -> list[Span]:
    return [(one[0].strip('"'), *one.span()) for one in pattern.finditer(line.expandtabs())]


def aligned_rows(lines: Sequence[str], wanted: Sequence[str]) -> list[Cells]:
    """Where a row has blanks or cells with spaces, the places of its words decide."""
    lines = [f"#{line[1:]}" if line.startswith("% ") else line for line in lines]
    sample = lines[:SAMPLE]
    # A name such as `Dip direction` is one word.
    names = [rf"(?<!\S){re.escape(name)}(?!\S)" for name in wanted if " " in name.strip()]
    words = re.compile("|".join([*names, _WORD.pattern]), re.I)
    pattern = max((words, _PHRASE), key=lambda one: _fit(one, sample, wanted))
    rows: list[Cells] = [[text for text, _, _ in _spans(pattern, line)] for line in sample]
    header = find_header(rows, wanted)
    body = [_spans(pattern, line) for line in sample[header.first_data :]]
    if header.names is None:
        widths = Counter(len(spans) for spans in body if spans)
        width = max(widths, key=widths.__getitem__, default=0)
        columns = next((spans for spans in body if len(spans) == width), [])
    else:
        columns = _spans(pattern, sample[header.names])
    full = [spans for spans in body if len(spans) == len(columns)]
    in_place = any(_by_place(spans, columns) == [one[0] for one in spans] for spans in full)
    is_padded = any("  " in line.strip() for line in sample[header.names or 0 :])
    placeable = sum(_by_place(spans, columns) is not None for spans in body if spans)
    is_aligned = is_padded and (in_place or not full) and 2 * placeable >= sum(map(bool, body))

    rows = rows[: header.first_data]
    for index in header.others:
        spans = _spans(_WORD, lines[index])
        placed = _by_place(spans, columns) if is_aligned else None
        if len(spans) == len(columns):
            placed = [text for text, _, _ in spans]
        elif placed is None:
            placed = _units_by_order(spans, rows[index], body, len(columns))
        rows[index] = placed
    for number, line in enumerate(lines[header.first_data :], header.first_data + 1):
        spans = _spans(pattern, line)
        cells = _by_place(spans, columns) if is_aligned else None
        if cells is None and is_aligned and len(spans) != len(columns):
            cells = _by_place(_spans(_WORD, line), columns)
        rows.append(cells or _by_order([text for text, _, _ in spans], len(columns), number))
    return [[(cell or "").strip() or None for cell in cells] for cells in rows]


def _fit(pattern: re.Pattern[str], lines: Sequence[str], wanted: Sequence[str]) -> tuple[int, ...]:
    """Say how well it splits: the rows as wide as the header, and the fields that are named."""
    rows = [[text for text, _, _ in _spans(pattern, line)] for line in lines]
    header = find_header(rows, wanted)
    widths = Counter(
        len(cells)
        for cells in rows[header.first_data :]
        if any(map(is_value, cells)) and not any(map(_RUN_TOGETHER.fullmatch, cells))
    )
    widths.pop(1, None)
    even = max(widths.values(), default=0)
    if header.names is not None:
        even = widths[len(rows[header.names])]
    return even > 0, header.matches, even


def _by_place(spans: list[Span], columns: list[Span]) -> Cells | None:
    """Put each word in the column under whose name it stands; None if that is unclear."""
    cells: list[str | None] = [None] * len(columns)
    column, last_end = 0, -2
    for text, start, end in spans:
        under = [k for k, (_, left, right) in enumerate(columns) if start < right and end > left]
        if columns and start >= columns[-1][1]:
            under = [len(columns) - 1]
        elif not under and start == last_end + 1:
            under = [column]
        if len(under) != 1:
            return None
        before = cells[under[0]]
        is_apart = start > last_end + 1 and under[0] < len(columns) - 1
        if before is not None and (is_apart or (is_value(before) and is_value(text))):
            return None
        column, last_end = under[0], end
        cells[column] = text if before is None else f"{before} {text}"
    return cells


def _by_order(words: list[str], width: int, number: int) -> Cells:
    if len(words) == width or not words:
        return words
    if not any(map(is_value, words)) or (words[0].startswith("#") and len(words) > width):
        return [" ".join(words)]
    if is_summary_label(words[0]) or words[0].startswith("# "):
        return words[:1]
    if len(words) > width and not is_value(words[width - 1]):
        return [*words[: width - 1], " ".join(words[width - 1 :])]  # a remark
    raise FracPatternError(
        f"Row {number} has {len(words)} values for {width} columns, and its spaces do not show "
        "which is which, so separate the columns with tabs or commas."
    )


def _units_by_order(spans: list[Span], cells: Cells, body: list[list[Span]], width: int) -> Cells:
    """A short row of units gives one to each column of values, since names have none."""
    row = next((one for one in body if len(one) == width), [])
    numeric = [k for k, (text, _, _) in enumerate(row) if is_value(text)]
    if len(spans) != len(numeric) or not any(unit_named(text) for text, _, _ in spans):
        return [" ".join(cells)]
    units = dict(zip(numeric, spans))
    return [units[k][0] if k in units else None for k in range(width)]
