"""The HTML of lists and tables. All text given to it stays text."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Sequence
from html import escape
from typing import Any

from ..base.text import INPUT_FIELD, rounded
from ..tables.table import Column, as_csv, repeated

_MOST_ROWS = 200
#: A longer word may be broken, or it would push the last columns off a printed page.
_LONGEST_WORD = 20
#: Columns that need more digits: a cluster can be centimetres wide, kilometres down.
_POSITIONS = ("start", "end")


def unbroken(text: str) -> str:
    """Escape it, and keep a browser from breaking a number such as 3.9e-14 at its minus sign."""
    return re.sub(r"-?\d[\d.]*e-\d+", r'<span class="number">\g<0></span>', escape(text))


def bulleted(items: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{unbroken(item)}</li>' for item in items)}</ul>" if items else ""


def table_html(
    number: int, caption: str, columns: Sequence[Column], headings: int, input_name: str
) -> str:
    """Show the first rows, with a link that saves them all."""
    count = len(columns[0].values)
    if count > _MOST_ROWS:
        caption += f" The first {_MOST_ROWS} of {count:,} rows are shown."
    shown = [one for one in columns if not count or any(c is not None for c in one.cells())]
    grid = [
        [_cell("th", column.label, column, bool(headings))]
        + [
            _cell("th" if k < headings else "td", value, column, False, bool(headings))
            for value in column.cells(slice(_MOST_ROWS))
        ]
        for k, column in enumerate(shown)
    ]
    rows = [f"<tr>{''.join(row)}</tr>" for row in (grid if headings else zip(*grid))]
    head = headings or 1
    origin = Column(INPUT_FIELD, "Input", repeated(input_name or None, count))
    # The mark at the start makes spreadsheets read the file as UTF-8.
    data = b64encode(as_csv([*columns, origin]).encode("utf-8-sig", "replace")).decode()
    return (
        f'<div class="table"><p class="caption"><b>Table {number}.</b> {escape(caption)} '
        f'<a class="save" download="table-{number}.csv" '
        f'href="data:text/csv;base64,{data}">CSV</a></p><table><thead>{"".join(rows[:head])}'
        f"</thead><tbody>{''.join(rows[head:])}</tbody></table></div>"
    )


def _cell(tag: str, value: Any, column: Column, left: bool, right: bool = False) -> str:
    if column.values.dtype == bool and not isinstance(value, str):
        text = "yes" if value else "no"
    elif isinstance(value, float) and column.name == "azimuth":
        text = f"{round(value, 1) % 180:g}"
    elif isinstance(value, float) and value < 1e-4 and column.label.startswith("p-value"):
        text = "<\u00a00.0001"
    elif isinstance(value, float):
        # Counts that sets share, and round distances, need no trailing zeros.
        text = (
            f"{value:,.0f}"
            if value.is_integer() and abs(value) < 1e9
            else rounded(value, 7 if column.name in _POSITIONS else 3)
        )
    else:
        text = "–" if value is None else f"{value:,}" if isinstance(value, int) else str(value)
    is_text = left or (column.values.dtype.kind in "OU" and not right)
    if is_text and max(map(len, text.split(" "))) > _LONGEST_WORD:
        return f'<{tag} class="text long">{escape(text)}</{tag}>'
    return f"<{tag}{' class=text' * is_text}>{unbroken(text)}</{tag}>"
