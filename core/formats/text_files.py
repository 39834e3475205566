"""Read text, and delimited tables, as people and spreadsheets save them."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import FracPatternError

MOST_BYTES = 500 * 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DELIMITERS = "\t;,|"
_HEADER_WITHIN = 50


def read_bytes(path: str | Path) -> bytes:
    path = Path(path)
    try:
        if path.stat().st_size > MOST_BYTES:
            raise FracPatternError(
                f"{path.name} is larger than the limit of {MOST_BYTES >> 20} MB."
            )
        return path.read_bytes()
    except OSError as error:
        raise FracPatternError(f"{path.name} cannot be read: {error.strerror}.") from None


def decode(file: bytes | str | Path) -> tuple[str, bool]:
    """Return the text with plain line ends, and whether its code page had to be assumed."""
    data = file if isinstance(file, bytes) else read_bytes(file)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text, assumed = data.decode(encoding), False
    except UnicodeDecodeError:
        text, assumed = data.decode("cp1252" if encoding == "utf-8" else encoding, "replace"), True
    if "\0" in text.rstrip("\0"):
        raise FracPatternError("The file is not text.")
    return re.sub("\r+\n?", "\n", text).rstrip("\0\x1a"), assumed


@dataclass(frozen=True)
class TextTable:
    names: list[str]
    records: list[list[str | None]]
    #: The line of the file on which each record stands.
    lines: list[int]
    warnings: tuple[str, ...]


def read_table(data: bytes, wanted: Sequence[str] = ()) -> TextTable:
    """Find the delimiter and the header, which is the first row that has the `wanted` names."""
    text, assumed = decode(data)
    wanted_keys = {name_key(name) for name in wanted}
    choices: list[tuple[int, bool, bool, int, int, str]] = []
    for delimiter in _DELIMITERS:
        rows = _rows("\n".join(text.split("\n", 400)[:400]), delimiter)
        widths = Counter(len(cells) for _, cells in rows).most_common(1)
        for line, cells in rows[:_HEADER_WITHIN]:
            named = len(wanted_keys & set(map(name_key, cells)))
            is_full = sum(map(bool, cells)) >= max(widths[0][0] - 1, 2)
            choices.append((named, is_full, len(cells) > 1, -line, -len(choices), delimiter))
    if not choices:
        raise FracPatternError("The table is empty.")
    *_, header_line, _, delimiter = max(choices)
    (_, names), *body = [row for row in _rows(text, delimiter) if row[0] >= -header_line]
    while len(names) > 1 and not names[-1]:
        names.pop()
    body = [
        (line, cells) for line, cells in body if cells != names and not cells[0].startswith("#")
    ]
    for line, cells in body:
        if any(cells[len(names) :]):
            raise FracPatternError(
                f"Row {line} has more values than the header has names, so check the separators "
                "and decimal commas."
            )
    records = [
        [cell or None for cell in (cells + [""] * len(names))[: len(names)]] for _, cells in body
    ]
    warning = "The table is not UTF-8, so its letters are read as Western European (Windows-1252)."
    return TextTable(names, records, [line for line, _ in body], (warning,) * assumed)


def name_key(name: str) -> str:
    """Make field names comparable, whatever their case and spacing."""
    return re.sub(r"[\s_]+", "_", name.strip("\ufeff#\u00a0 \t").casefold())


def _rows(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    """Return the rows that hold anything, with their line numbers."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise FracPatternError(
            f"Row {reader.line_num} of the table cannot be read: {error}."
        ) from None
    return [(line, cells) for line, cells in rows if any(cells)]
