"""The one layout of every report: findings, then figures and tables, then how they were made."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path
from string import Template
from typing import Any, Callable

from ..base.progress import Progress, silent
from ..base.text import rounded
from ..base.version import __version__
from ..drawing.canvas import render
from ..tables import Column
from .markup import bulleted, table_html, unbroken
from .references import cited_in

_RESOURCES = Path(__file__).parents[2] / "resources" / "report"


@dataclass(frozen=True)
class Source:
    """What a page says about its input."""

    name: str = ""
    #: The unit of length, such as `m`; empty if it is unknown.
    unit: str = ""
    parameters: Mapping[str, str] = field(default_factory=dict)
    warnings: Sequence[str] = ()

    def length(self, value: float, digits: int = 3) -> str:
        return f"{rounded(value, digits)}\u00a0{self.unit}".strip()

    def per_length(self, value: float, digits: int = 3) -> str:
        return f"{rounded(value, digits)} per {self.unit or 'unit length'}"

    def area(self, value: float) -> str:
        return f"{rounded(value)}\u00a0{f'{self.unit}²' if self.unit else 'square units'}"

    def axis(self, quantity: str, power: int = 1) -> str:
        """Label a quantity with its unit: `Length (m)`, `P21 (1/m)`."""
        if not self.unit:
            return quantity
        unit = self.unit + {1: "", 2: "²", 3: "³"}[abs(power)]
        return f"{quantity} ({'1/' if power < 0 else ''}{unit})"

    def labelled(self, column: Column, power: int) -> Column:
        """Add to a column's label its unit, which is this power of length, if it has one."""
        return replace(column, label=self.axis(column.label, power)) if power else column


UNNAMED = Source()


@dataclass(frozen=True)
class PageFigure:
    #: Such as `Figure 3`.
    name: str
    caption: str
    draw: Callable[..., None]
    arguments: tuple[Any, ...]

    @property
    def key(self) -> str:
        return self.name.lower().replace(" ", "-")

    def html(self) -> str:
        return (
            f"<figure>{render(self.draw, self.arguments, self.caption)}<figcaption>"
            f"<b>{self.name}.</b> {escape(self.caption)} "
            f'<a class="save" data-svg download="{self.key}.svg">SVG</a></figcaption></figure>'
        )


class Page:
    """A report. All text given to it stays text. Figures are drawn only by `html`."""

    def __init__(self, title: str, source: Source, warnings: Sequence[str] = ()) -> None:
        self.title, self.source = title, source
        self.findings: list[str] = []
        self.warnings = list(dict.fromkeys([*source.warnings, *warnings]))
        self.parameters = dict(source.parameters)
        self.methods: list[str] = []
        #: What stands beside the findings, below them, and in the body.
        self._front: list[str | PageFigure] = []
        self._evidence: list[PageFigure] = []
        self._body: list[str | PageFigure] = []
        self._tables = 0
        #: Where in the body the appendix starts, and the headings in it.
        self._appendix: int | None = None
        self._contents: list[str] = []

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.source.name}" if self.source.name else self.title

    @property
    def figures(self) -> list[PageFigure]:
        items = [*self._front, *self._evidence, *self._body]
        return [item for item in items if isinstance(item, PageFigure)]

    def front_figure(self, caption: str, draw: Callable[..., None], *arguments: Any) -> None:
        """Put a map beside the findings."""
        number = 1 + sum(isinstance(item, PageFigure) for item in self._front)
        self._front.append(
            PageFigure("Map" if number == 1 else f"Map {number}", caption, draw, arguments)
        )

    def front_table(self, caption: str, columns: Sequence[Column]) -> None:
        """Put a table below the map and the findings."""
        self.table(caption, columns)
        self._front.append(self._body.pop())

    def finding_figure(self, caption: str, draw: Callable[..., None], *arguments: Any) -> None:
        """Add the small figure that shows the next finding."""
        name = f"Finding {len(self._evidence) + 1}"
        self._evidence.append(PageFigure(name, caption, draw, arguments))

    def start_appendix(self) -> None:
        """Fold away all that follows, behind a list of its sections."""
        self._appendix = len(self._body)

    def section(self, heading: str, introduction: str = "") -> None:
        anchor = ""
        if self._appendix is not None:
            self._contents.append(heading)
            anchor = f' id="part-{len(self._contents)}"'
        self._body.append(f"<h2{anchor}>{escape(heading)}</h2>")
        self.text(introduction)

    def subsection(self, heading: str) -> None:
        self._body.append(f"<h3>{escape(heading)}</h3>")

    def text(self, paragraph: str) -> None:
        self._body.append(f"<p>{escape(paragraph)}</p>" if paragraph else "")

    def bullets(self, items: Sequence[str]) -> None:
        self._body.append(bulleted(items))

    def figure(self, caption: str, draw: Callable[..., None], *arguments: Any) -> None:
        number = 1 + sum(isinstance(item, PageFigure) for item in self._body)
        self._body.append(PageFigure(f"Figure {number}", caption, draw, arguments))

    def table(self, caption: str, columns: Sequence[Column], *, headings: int = 0) -> None:
        """Add a table. With `headings`, it is turned, and so many first columns head the others."""
        self._tables += 1
        self._body.append(table_html(self._tables, caption, columns, headings, self.source.name))

    def html(self, progress: Progress = silent) -> str:
        items, drawn = [*self._front, *self._evidence, *self._body], []
        for done, item in enumerate(items):
            progress(done / len(items))
            drawn.append(item if isinstance(item, str) else item.html())
        first, last = len(self._front), len(self._front) + len(self._evidence)
        front, evidence, body = drawn[:first], drawn[first:last], [*drawn[last:], self._ending()]
        evidence = [f'<div id="finding-{k}">{one}</div>' for k, one in enumerate(evidence, start=1)]
        if self._appendix is not None:
            body.insert(self._appendix, self._appendix_head())
            body.append("</details>")
        findings = f'<section id="findings"><h2>Findings</h2>{self._finding_list()}</section>'
        return Template(_resource("page.html")).substitute(
            title=escape(self.heading),
            style=_resource("page.css"),
            script=_resource("page.js"),
            findings=f'<div id="front">{findings}{"".join(front)}</div>' if front else findings,
            evidence=f'<div id="evidence">{"".join(evidence)}</div>' * bool(evidence),
            warnings=f"<aside><h2>Take care</h2>{bulleted(self.warnings)}</aside>"
            * bool(self.warnings),
            body="\n".join(body),
        )

    def _finding_list(self) -> str:
        if not self._evidence:
            return bulleted(self.findings)
        items = (
            f'<li>{unbroken(text)} <a class="save" href="#finding-{number}">Figure</a></li>'
            for number, text in enumerate(self.findings, start=1)
        )
        return f"<ol>{''.join(items)}</ol>"

    def _appendix_head(self) -> str:
        links = [(f"part-{number}", name) for number, name in enumerate(self._contents, start=1)]
        links += [("parameters", "Parameters"), ("methods", "Methods")]
        contents = "".join(f'<li><a href="#{key}">{escape(name)}</a></li>' for key, name in links)
        return (
            '<details id="appendix"><summary>Appendix: every table and curve, and the methods'
            f"</summary><nav><h2>Contents</h2><ol>{contents}</ol></nav>"
        )

    def _ending(self) -> str:
        methods = list(dict.fromkeys(self.methods))
        parameters = {**self.parameters, "FracPattern version": __version__}
        used = (
            f"<dt>{escape(key)}</dt><dd>{escape(text)}</dd>" for key, text in parameters.items()
        )
        return (
            f'<h2 id="parameters">Parameters</h2><dl>{"".join(used)}</dl>'
            f'<h2 id="methods">Methods</h2>{"".join(f"<p>{escape(one)}</p>" for one in methods)}'
            f'<div class="references">{bulleted(cited_in(" ".join(methods)))}</div>'
        )


def _resource(name: str) -> str:
    return (_RESOURCES / name).read_text(encoding="utf-8")
