"""Convert the part of Markdown that the manual uses. Raw HTML stays text."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from html import escape
from itertools import takewhile
from textwrap import dedent
from typing import Callable

_ITEM = re.compile(r"(?:[-*]|(\d+)\.) +")
_HEADING = re.compile(r"(#{1,6}) +(.*)")
_RULE = re.compile(r"\|(?: *:?-+:? *\|)+ *")
_INLINE = re.compile(
    r"(?P<ticks>`+)(?P<code>.+?)(?P=ticks)"
    r"|\\(?P<escaped>[\\`*_|\[\]<>#])"
    r"|(?P<picture>!)?\[(?P<label>[^\[\]]*)\]\((?P<target>[^()\s]+)\)"
    r"|<(?P<address>https?://[^>\s]+)>"
    r"|\*\*(?P<strong>\S.*?)\*\*(?!\*)"
    r"|(?<![\w*])\*(?P<em>[^\s*](?:[^*]*[^\s*])?)\*(?![\w*])"
)


def anchor_of(heading: str) -> str:
    """Spell it as GitHub does, so that one link serves both."""
    words = re.sub(r"\]\([^)]*\)", "", heading).lower()
    return re.sub(r"[^\w -]", "", words).replace(" ", "-")


class Converter:
    """For one page. `resolve` gives the address of a link's target, or None if it has none."""

    def __init__(self, resolve: Callable[[str], str | None]) -> None:
        self._resolve = resolve
        self._anchors: Counter[str] = Counter()

    def html(self, text: str) -> str:
        return "\n".join(self._blocks(text.splitlines()))

    def _blocks(self, lines: list[str]) -> Iterator[str]:
        at = 0
        while at < len(lines):
            first, later = lines[at], lines[at + 1 :]
            if not first.strip():
                body = []
            elif first.startswith("```"):
                code = list(takewhile(lambda line: not line.startswith("```"), later))
                yield "<pre><code>{}</code></pre>".format(escape("\n".join(code)))
                body = [*code, "```"]
            elif first.startswith("    "):
                body = list(takewhile(lambda line: line.startswith("    "), later))
                yield "<pre><code>{}</code></pre>".format(escape(dedent("\n".join([first, *body]))))
            elif heading := _HEADING.fullmatch(first):
                body = []
                yield self._heading(len(heading[1]), heading[2])
            elif later and _RULE.fullmatch(later[0]):
                body = list(takewhile(lambda line: line.startswith("|"), later))
                yield self._table(first, body[1:])
            elif first.startswith(">"):
                body = list(takewhile(lambda line: line.startswith(">"), later))
                quoted = self._blocks([line[1:].removeprefix(" ") for line in (first, *body)])
                yield f"<blockquote>{''.join(quoted)}</blockquote>"
            elif _ITEM.match(first):
                body = _rest_of_list(later)
                yield self._list([first, *body])
            else:
                body = list(takewhile(_continues_paragraph, later))
                yield f"<p>{self._inline(' '.join(line.strip() for line in (first, *body)))}</p>"
            at += 1 + len(body)

    def _heading(self, level: int, text: str) -> str:
        anchor = anchor_of(text)
        earlier = self._anchors[anchor]
        self._anchors[anchor] += 1
        anchor += f"-{earlier}" * bool(earlier)
        return f'<h{level} id="{anchor}">{self._inline(text)}</h{level}>'

    def _table(self, head: str, rows: list[str]) -> str:
        def row(line: str, tag: str) -> str:
            cells = re.split(r"(?<!\\)\|", line.strip()[1:].removesuffix("|"))
            texts = (self._inline(cell.strip().replace("\\|", "|")) for cell in cells)
            return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"

        body = "\n".join(row(line, "td") for line in rows)
        return f'<div class="table"><table>{row(head, "th")}\n{body}</table></div>'

    def _list(self, lines: list[str]) -> str:
        items: list[list[str]] = []
        indent, start = 0, ""
        for line in lines:
            if marker := _ITEM.match(line):
                indent, start = marker.end(), start if items else marker[1]
                items.append([line[indent:]])
            else:
                items[-1].append(re.sub(f"^ {{0,{indent}}}", "", line))
        body = "\n".join(f"<li>{''.join(self._blocks(item))}</li>" for item in items)
        return f'<ol start="{start}">{body}</ol>' if start else f"<ul>{body}</ul>"

    def _inline(self, text: str) -> str:
        parts, at = [], 0
        for found in _INLINE.finditer(text):
            parts += [escape(text[at : found.start()], quote=False), self._span(found)]
            at = found.end()
        return "".join(parts) + escape(text[at:], quote=False)

    def _span(self, found: re.Match[str]) -> str:
        if found["code"]:
            return f"<code>{escape(found['code'])}</code>"
        if found["escaped"]:
            return escape(found["escaped"])
        if address := found["address"]:
            return f'<a href="{escape(address)}">{escape(address)}</a>'
        if not found["target"]:
            tag = "strong" if found["strong"] else "em"
            return f"<{tag}>{self._inline(found[tag])}</{tag}>"
        label, address = found["label"], self._resolve(found["target"])
        if address is None:
            return self._inline(label)
        if found["picture"]:
            return f'<img src="{escape(address)}" alt="{escape(label)}">'
        return f'<a href="{escape(address)}">{self._inline(label)}</a>'


def _continues_paragraph(line: str) -> bool:
    """Within a paragraph only 1 starts a list, since a sentence can end in a number."""
    starts_block = line.startswith(("```", "|", "> ", "- ", "* ", "1. ")) or _HEADING.match(line)
    return bool(line.strip()) and not starts_block


def _rest_of_list(lines: list[str]) -> list[str]:
    for number, line in enumerate(lines):
        follows_text = not number or bool(lines[number - 1].strip())
        is_inside = not line.strip() or line.startswith(" ") or _ITEM.match(line)
        if not is_inside and not (follows_text and _continues_paragraph(line)):
            return lines[:number]
    return lines
