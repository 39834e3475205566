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
from .text_files import decode

_BESIDE_DECIMAL_COMMAS = r"\s*;\s*|\s+"


def read_fracpaq(file: bytes | str | Path, progress: Progress = silent) -> Drawing:
    """Read rows separated by tabs, spaces, commas or semicolons. Text above them is skipped."""
    rows = [(k, row.strip()) for k, row in enumerate(decode(file)[0].split("\n"), start=1)]
    rows = [
        (k, row.replace('"', "")) for k, row in rows if row.strip('\t ,;"') and row[0] not in "#%"
    ]
    first = next(
        (
            k
            for k, (_, row) in enumerate(rows)
            if not re.search(r"[^\W\d_eEnNaA]|=", row) and re.search(r"\d", row)
        ),
        len(rows),
    )
    separators = _separators("\n".join(row for _, row in rows[first:]))
    lines, numbers, single = [], [], 0
    for number, row in rows[first:]:
        progress(number / rows[-1][0])
        # MATLAB pads short rows with NaN.
        cells = re.split(separators, re.sub(r"(?i)(?:[\s,;]|nan)+$", "", row))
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
