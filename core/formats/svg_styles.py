"""SVG's style sheets: which declarations apply to an element."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

#: Only these decide whether a line is drawn, where, and in which colour.
_READ = {
    *("display", "visibility", "opacity", "stroke", "stroke-opacity", "fill"),
    *("translate", "rotate", "scale", "transform", "transform-origin", "transform-box"),
}
_NAME = r"(?:[\w-]|\\.)+"
_TEST = re.compile(
    rf"""\#(?P<id>{_NAME}) | \.(?P<class>{_NAME}) | (?P<tag>{_NAME}) | \* | (?P<root>:root)
    | \[\s*(?P<key>{_NAME})\s*(?:(?P<how>[~^$*]?=)\s*(?P<value>"[^"]*"|'[^']*'|{_NAME})\s*)?\]""",
    re.VERBOSE,
)
_STEP = re.compile(r"\s*(>?)\s*((?:\[[^\]]*\]|[^\s>\[])+)")
#: States that a drawing at rest is never in.
_INTERACTIVE = re.compile(r":(hover|focus|active|target|visited)")


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    parent: Element | None


#: An attribute (None for the tag), how to compare it, and with what.
_Test = tuple["str | None", str, str]
#: The tests of one element, and whether the step before must match its very parent.
_Step = tuple[list[_Test], bool]


@dataclass(frozen=True)
class _Rule:
    steps: list[_Step]
    #: Specificity, then the place in the file.
    rank: tuple[int, ...]
    declarations: list[tuple[str, str, bool]]


class StyleSheet:
    """Rules with selectors by tag, class, id and attribute, also of descendants and children."""

    def __init__(self, text: str) -> None:
        #: By one thing that the element must have, so that each meets few rules.
        self._rules: dict[tuple[str | None, str], list[_Rule]] = {}
        #: The selectors and at-rules that could matter, but are not followed.
        self.unread: list[str] = []
        for place, (head, body) in enumerate(_blocks(_without_comments(text), self.unread)):
            declarations = _declarations(body)
            for selector in re.findall(r"(?:\[[^\]]*\]|\([^)]*\)|[^,])+", head):
                if declarations and not _INTERACTIVE.search(selector):
                    self._add(selector.strip(), place, declarations)

    def _add(self, selector: str, place: int, declarations: list[tuple[str, str, bool]]) -> None:
        found = _STEP.findall(selector)
        if not 0 < len(found) <= 20 or any(_TEST.sub("", text) for _, text in found):
            self.unread.append(selector)
            return
        steps = [(list(_tests(text)), bool(is_child)) for is_child, text in found]
        kinds = [match.lastgroup for _, text in found for match in _TEST.finditer(text)]
        ids, tags = kinds.count("id"), kinds.count("tag")
        rank = (ids, len(kinds) - ids - tags - kinds.count(None), tags, place)
        keys = [(key, value) for key, how, value in steps[-1][0] if _is_indexed(key, how)]
        key = keys[-1] if keys else (None, "")
        self._rules.setdefault(key, []).append(_Rule(steps, rank, declarations))

    def style(self, element: Element) -> dict[str, str]:
        """Return what the sheet and the element's own `style` declare, without inheritance."""
        own = element.attributes
        keys = [(None, ""), (None, element.tag), ("id", own.get("id", ""))]
        keys += [("class", name) for name in own.get("class", "").split()]
        rules = [r for key in keys for r in self._rules.get(key, ()) if _matches(r.steps, element)]
        found = [one for rule in sorted(rules, key=lambda r: r.rank) for one in rule.declarations]
        found += _declarations(_without_comments(own.get("style", "")))
        return {name: value for name, value, _ in sorted(found, key=lambda one: one[2])}


def _is_indexed(key: str | None, how: str) -> bool:
    return (key, how) in ((None, "="), ("id", "="), ("class", "~="))


def _without_comments(text: str) -> str:
    return re.sub(r"(?s)/\*.*?(\*/|$)|<!--|-->", " ", text)


def _blocks(text: str, unread: list[str]) -> Iterator[tuple[str, str]]:
    """Yield the head and the body of each rule that holds on a screen."""
    heads: list[str] = []
    start = 0
    for mark in re.finditer(r"[{}]", text):
        piece, start = text[start : mark.start()], mark.end()
        if mark[0] == "{":
            unread += ["@import"] * ("@import" in piece)
            heads.append(piece.rpartition(";")[2].strip())
        elif heads:
            head = heads.pop()
            if head.startswith("@") or not _declarations(piece):
                continue
            conditions = [h for h in heads if not re.fullmatch(r"@media\s+(all|screen)", h)]
            if not conditions:
                yield head, piece
            elif not re.search(r"keyframes|^@media\s+print$", conditions[0]):
                unread.append(conditions[0])
    unread += ["@import"] * ("@import" in text[start:])


def _declarations(text: str) -> list[tuple[str, str, bool]]:
    """Return each name and value, and whether it is important."""
    found = []
    for declaration in text.split(";"):
        name, _, rest = declaration.partition(":")
        value, important, _ = rest.partition("!")
        if name.strip().lower() in _READ and value.strip():
            found.append((name.strip().lower(), value.strip(), bool(important)))
    return found


def _tests(text: str) -> Iterator[_Test]:
    for match in _TEST.finditer(text):
        part = {key: re.sub(r"\\(.)", r"\1", one or "") for key, one in match.groupdict().items()}
        if part["id"]:
            yield "id", "=", part["id"]
        elif part["class"]:
            yield "class", "~=", part["class"]
        elif part["key"]:
            yield part["key"], part["how"], part["value"].strip("\"'")
        elif part["tag"] or part["root"]:
            yield None, "=", part["tag"] or "svg"


def _passes(test: _Test, element: Element) -> bool:
    key, how, wanted = test
    value = element.tag if key is None else element.attributes.get(key)
    if value is None:
        return False
    return {
        "": True,
        "=": value == wanted,
        "~=": wanted in value.split(),
        "^=": value.startswith(wanted),
        "$=": value.endswith(wanted),
        "*=": wanted in value,
    }[how]


def _matches(steps: list[_Step], element: Element) -> bool:
    candidates = [element]
    for tests, is_child in reversed(steps):
        passed = [one for one in candidates if all(_passes(test, one) for test in tests)]
        if not passed:
            return False
        if is_child:
            candidates = [one.parent for one in passed if one.parent]
        else:
            candidates = list(_ancestors(passed[0]))
    return True


def _ancestors(element: Element) -> Iterator[Element]:
    while element.parent:
        element = element.parent
        yield element
