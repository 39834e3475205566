"""Split a text file into cells, at whatever separates them."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..base.errors import FracPatternError
from .table_aligned import aligned_rows, words_of
from .table_cells import SAMPLE, Cells, Grid, filled, is_value
from .table_header import find_header
from .table_layout import records_of
from .table_records import Records
from .text_files import decode, name_key

_SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", _SPACES)
_LONGEST_LINE = 50_000
_SAMPLE_CHARACTERS = 200_000
#: Excel's hint, and the fences and rules of a table that was pasted from a page.
_DECORATION = re.compile(r'(?m)^(?:"?sep=.?"?[,;\t]*|```\w*|(?=.*[-=_]{3})[-=_+|: \t]+)$')


def read_table(
    data: bytes, wanted: Sequence[str] = (), name: str = "table", columns: int = 1
) -> Records:
    """Read a table that has at least so many `columns`, and is likely to name those `wanted`."""
    text, assumed = decode(data, wanted)
    text = text.rstrip("\n")
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        number = next(k for k, line in enumerate(lines, 1) if len(line) > _LONGEST_LINE)
        raise FracPatternError(
            f"Row {number} has over {_LONGEST_LINE:,} characters, so the file is not a table."
        )
    text = _DECORATION.sub("", text)
    sample = "\n".join(text[:_SAMPLE_CHARACTERS].split("\n")[:SAMPLE])
    separator = _separator(sample, wanted)
    if separator == _SPACES:
        rows = aligned_rows(text.split("\n"), wanted)
        grid = Grid(name, rows, range(1, len(rows) + 1))
    else:
        grid = Grid(name, *_split(text, separator))
    if is_padded := separator == "\t" and _is_padded_with_tabs(grid.rows, wanted):
        grid = replace(grid, rows=[[cell for cell in cells if cell] for cells in grid.rows])
    records = records_of(grid, wanted)
    if separator != _SPACES:
        _check_widths(grid, records, wanted)
    if separator == "," and not records.has_header and columns == 1:
        _check_lone_commas(records, lines, wanted)
    if is_padded:
        records.warnings.append("Tabs align the columns, so several in a row are read as one.")
    if assumed:
        records.warnings.append(
            "The table is not UTF-8, so its letters are read as Western European (Windows-1252)."
        )
    return records


def _separator(sample: str, wanted: Sequence[str]) -> str:
    scores = {}
    for separator in _SEPARATORS:
        if separator == _SPACES:
            rows: Sequence[Cells] = [words_of(line) for line in sample.split("\n")]
        elif separator in sample or separator == _SEPARATORS[0]:
            rows = _split(sample, separator, is_sample=True)[0]
        else:
            continue
        header = find_header(rows, wanted)
        body = [cells for cells in rows[header.first_data :] if filled(cells)]
        valued = [cells for cells in body if any(map(is_value, cells))]
        widths = Counter(map(len, valued or body))
        width = max(widths, key=widths.__getitem__, default=0)
        named = width if header.names is None else len(rows[header.names])
        splits = width > 1 and named > 1
        # In `10,2 60 45`, and under a single name, the commas are decimal.
        if separator == "," and header.names is None:
            splits &= not _has_decimal_commas(body)
        if separator == _SPACES and not splits:
            continue
        has_values = 2 * len(valued) > len(body)
        scores[separator] = (has_values, header.matches, splits)
    return max(scores, key=scores.__getitem__)


def _is_padded_with_tabs(rows: Sequence[Cells], wanted: Sequence[str]) -> bool:
    """Has every row a value for each name, but not in its place, as if typed in an editor?"""
    header = find_header(rows, wanted)
    if header.names is None or rows[header.names][0] is None:
        return False
    names = rows[header.names]
    body = [cells for cells in rows[header.first_data :] if any(map(is_value, cells))]
    shifted = [cells for cells in body if filled(cells) != filled(names)]
    return (
        bool(shifted)
        and all(len(cells) != len(names) for cells in shifted)  # a spreadsheet's rows are even
        and all(len(filled(cells)) == len(filled(names)) for cells in shifted)
    )


def _has_decimal_commas(rows: Sequence[Cells]) -> bool:
    lines = [",".join(cell or "" for cell in cells) for cells in rows]
    words = [word for line in lines for word in line.split() if "," in word]
    return all(re.fullmatch(r"[+-]?\d+,\d+", word) for word in words) and (
        not all("," in line for line in lines) or all(" " in line for line in lines)
    )


def _split(text: str, separator: str, is_sample: bool = False) -> tuple[list[Cells], list[int]]:
    """Return the rows, and the line on which each starts."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows: list[Cells] = []
    numbers, line = [], 1
    try:
        for cells in reader:
            if reader.line_num > line and not is_sample:
                _check_quotes(cells, separator, line)
            rows.append([cell.strip() or None for cell in cells])
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error:
        if not is_sample:
            raise _open_quote(line) from None
    return rows, numbers


def _check_quotes(cells: list[str], separator: str, line: int) -> None:
    """A remark may run over several lines, but a stray quote swallows rows of data."""
    for cell in cells:
        for later in cell.split("\n")[1:]:
            parts = [part.strip() for part in later.split(separator)]
            if len(parts) >= len(cells) - 1 and any(map(is_value, parts)):
                raise _open_quote(line)


def _open_quote(line: int) -> FracPatternError:
    return FracPatternError(
        f"Row {line} opens a quotation mark that swallows the rows below, so remove or close it."
    )


def _check_widths(grid: Grid, records: Records, wanted: Sequence[str]) -> None:
    names = find_header(grid.rows, wanted).names
    if names is None:
        width = Counter(map(len, records.cells)).most_common(1)[0][0]
    else:
        width = len(grid.rows[names])
    for number, cells in zip(records.rows, records.cells):
        if any(map(is_value if names is None else bool, cells[width:])):
            than = "the other rows" if names is None else "the header has names"
            raise FracPatternError(
                f"Row {number} has more values than {than}, so check the separators and decimal "
                "commas."
            )


def _check_lone_commas(records: Records, lines: list[str], wanted: Sequence[str]) -> None:
    rows = [lines[number - 1].strip() for number in records.rows[:SAMPLE]]
    asks_for_second = any(name_key(name).replace("_", "") == "field2" for name in wanted)
    if not asks_for_second and all(re.fullmatch(r"[+-]?\d+,\d+", row) for row in rows):
        raise FracPatternError(
            f"Row {records.rows[0]}: '{rows[0]}' could be one number or two, so add a header."
        )
