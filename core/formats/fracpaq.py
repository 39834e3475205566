"""FracPaQ's trace files: a row of x y x y ... for each trace."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..base.errors import FracPatternError
from ..base.parsing import numbers_in
from ..base.progress import Progress, silent
from ..base.text import counted
from ..geometry.lines import Lines
from .drawing import Drawing
from .table_cells import is_no_data, is_value
from .text_files import decode

_BESIDE_DECIMAL_COMMAS = r"\s*;\s*|\s+"
#: Where commas separate, a spreadsheet puts a number that has one in quotes.
_QUOTED_NUMBER = re.compile(r'(?<=,)"(-?\d+,[\d,.]+)"|"(-?\d+,[\d,.]+)"(?=,)')


def read_fracpaq(file: bytes | str | Path, progress: Progress = silent) -> Drawing:
    """Read rows separated by tabs, spaces, commas or semicolons. Text above them is skipped."""
    text = _QUOTED_NUMBER.sub(_plain_number, decode(file)[0]).replace('"', "")
    rows = [(k, row.strip()) for k, row in enumerate(text.split("\n"), start=1)]
    rows = [(k, row) for k, row in rows if row.strip("\t ,;`") and not _is_comment(row)]
    first = next((k for k, (_, row) in enumerate(rows) if _is_trace(row)), len(rows))
    body = _without_thousands("\n".join(row for _, row in rows[first:]))
    separators = _separators(body)
    lines, numbers, single = [], [], 0
    for (number, _), row in zip(rows[first:], body.split("\n")):
        progress(number / rows[-1][0])
        cells = re.split(separators, row)
        # MATLAB pads short rows with NaN.
        while cells and cells[-1].lower() in ("", "nan"):
            cells.pop()
        if not all(cells) or "nan" in map(str.lower, cells):
            raise FracPatternError(f"Row {number} has a missing value between its numbers.")
        values = numbers_in(
            [cell.replace(",", ".") for cell in cells], "The file", [number] * len(cells)
        )
        if len(values) % 2:
            raise FracPatternError(
                f"Row {number} has {len(values)} numbers, but x and y come in pairs."
            )
        single += len(values) == 2
        if len(values) > 2:
            lines.append(values.reshape(-1, 2))
            numbers.append(number)
    if not lines:
        raise FracPatternError("The file holds no trace, which is a row of at least four numbers.")
    warnings = [f"Skipped: {counted(first, 'row')} of text at the top."] * bool(first)
    warnings += [f"Left out: {counted(single, 'row')} with only one point."] * bool(single)
    warnings += ["The commas are read as decimal marks."] * (separators == _BESIDE_DECIMAL_COMMAS)
    return Drawing(Lines.from_arrays(lines), {"row": np.array(numbers)}, False, tuple(warnings))


def _plain_number(match: re.Match[str]) -> str:
    text = match[1] or match[2]
    if re.fullmatch(r"-?\d{1,3}(?:,\d{3})+\.\d+", text):
        return text.replace(",", "")
    return text.replace(",", ".") if re.fullmatch(r"-?\d+,\d+", text) else text


def _without_thousands(text: str) -> str:
    """Drop the marks in `1,224.5` or `1.224,5`, which would otherwise split a number in two."""
    text = re.sub(r"(?<=\d)[\u00a0\u202f](?=\d{3}(?!\d))", "", text)
    if "," not in text or "." not in text or not re.search(r"\d[\t; ]+[-+\d]", text):
        return text
    words = re.split(r"[\s;]+", text)
    for mark, decimal in (",.", ".,"):
        grouped = re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+(?:[{decimal}]\d+)?")
        marked = [word for word in words if mark in word]
        if all(map(grouped.fullmatch, marked)) and any(decimal in word for word in marked):
            # If every word has both marks, each could be an x and a y.
            if (
                mark == ","
                and len(marked) == len(words)
                and len(words) < 4 * (text.count("\n") + 1)
            ):
                return text
            return text.replace(mark, "")
    return text


def _is_comment(row: str) -> bool:
    """A spreadsheet's #N/A is a spoilt number."""
    return row[0] in "#%" and not is_no_data(re.split(r"[\s,;]", row[:20])[0])


def _is_trace(row: str) -> bool:
    """Tell a row of numbers, even with one spoilt, from the text above the traces."""
    words = re.findall(r"[^\s,;]+", row[:1000])
    while words and words[-1].lower() == "nan":
        words.pop()
    numbers = sum(map(is_value, words))
    return numbers > 0 and (numbers == len(words) or numbers >= max(3, len(words) - 1))


def _separators(text: str) -> str:
    """Commas are decimal marks where something else separates and there is no decimal point."""
    if "." in text or not re.search(r"\d,\d", text):
        return r"\s*[,;]\s*|\s+"
    if re.search(r"\d *[\t;]\s*[-+\d]", text):
        return _BESIDE_DECIMAL_COMMAS
    if re.search(r"\d +[-+\d]", text):
        raise FracPatternError(
            "The commas could be decimal marks or could join x and y, so save the "
            "file with tabs or with decimal points."
        )
    return r"\s*,\s*|\s+"


def fracpaq_text(lines: Lines) -> str:
    return "".join("\t".join(map(repr, xy.ravel().tolist())) + "\n" for xy in lines.to_arrays())
