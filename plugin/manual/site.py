"""The files of the manual: a page for each chapter, and one for each tool.

A Help button needs a file of its own, since some systems drop the `#section` of a file's address.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import partial
from html import escape
from pathlib import Path
from string import Template

from .markdown import Converter, anchor_of

_REFERENCE = "algorithms"
_TOOL = re.compile(r"(?ms)^### ((?P<title>[^\n]+) \(`(?P<id>\w+)`\))\n(?P<text>.*?)(?=^##|\Z)")
_SHARED = re.compile(r"As in `(\w+)`: (.*?)\.")
_TABLE_HEAD = "| Name | Meaning |\n|---|---|"
_PICTURES = (".png", ".jpg", ".jpeg", ".svg", ".gif", ".webp")


def tool_page(algorithm: str) -> str:
    return f"tool-{algorithm}"


def build_site(root: Path) -> dict[str, bytes]:
    """Return the content of each file, by its name."""
    docs, resources = root / "docs", root / "resources"
    readme = _read(root / "README.md")
    chapters = {path.stem: _read(path) for path in sorted(docs.glob("*.md"))}
    # The README's table gives the order of the chapters.
    listed = re.findall(r"\]\(docs/([\w-]+)\.md\)", readme.partition("## Documentation")[2])
    order = [name for name in dict.fromkeys([*listed, *chapters]) if name in chapters]
    reference = chapters.pop(_REFERENCE)
    tools = {anchor_of(tool[1]): tool_page(tool["id"]) for tool in _TOOL.finditer(reference)}
    pages = {"index": readme, **chapters, _REFERENCE: _list_of_tools(reference)}
    pages.update(_tool_pages(reference, chapters))

    files = {
        "manual.css": (resources / "manual" / "manual.css").read_bytes(),
        "icon.svg": (resources / "icons" / "fracpattern.svg").read_bytes(),
    }
    template = Template(_read(resources / "manual" / "page.html"))
    for name, text in pages.items():
        resolve = partial(_address, root if name == "index" else docs, tools, files)
        current = _REFERENCE if name in tools.values() else name
        contents = (
            f'<li{" class=here" * (one == current)}><a href="{one}.html">{_title(pages[one])}</a>'
            for one in order
        )
        files[f"{name}.html"] = template.substitute(
            title=_title(text), contents="\n".join(contents), body=Converter(resolve).html(text)
        ).encode()
    return files


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _title(text: str) -> str:
    return escape(text.partition("\n")[0].lstrip("# ").replace("`", ""))


def _address(
    folder: Path, tools: Mapping[str, str], files: dict[str, bytes], target: str
) -> str | None:
    """Return where a link leads in the manual, and add a picture to `files`."""
    if target.startswith(("#", "http://", "https://", "mailto:")):
        return target
    name, mark, anchor = target.partition("#")
    path = folder / name
    if path.suffix in _PICTURES:
        flat = name.removeprefix("docs/").replace("/", "-")
        if path.is_file():
            files[flat] = path.read_bytes()
        return flat
    if path.stem == _REFERENCE and anchor in tools:
        return f"{tools[anchor]}.html"
    if path.suffix == ".md":
        return f"{'index' if path.stem == 'README' else path.stem}.html{mark}{anchor}"
    return None  # a file of the source


def _list_of_tools(reference: str) -> str:
    def entry(tool: re.Match[str]) -> str:
        purpose = tool["text"].strip().partition("\n")[0]
        return f"- [{tool['title']}]({tool_page(tool['id'])}.md). {purpose}\n\n"

    groups = _TOOL.sub(entry, reference[reference.index("\n## ") :])
    return f"{reference.splitlines()[0]}\n{groups}"


def _tool_pages(reference: str, chapters: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """The reference describes a shared parameter once. A tool's own page has them all.

    A reference that is out of date gives poorer pages, but must not keep the plugin from loading.
    """
    rows: dict[str, dict[str, str]] = {}
    for tool in _TOOL.finditer(reference):
        name = tool["id"]
        purpose, _, rest = tool["text"].partition("<!--")
        rows[name] = {row[1]: row[0] for row in re.finditer(r"(?m)^\| `(\w+)` .*", rest)}
        for first, shared in _SHARED.findall(rest):
            rows[name].update(
                {k: row for k, row in rows.get(first, {}).items() if f"`{k}`" in shared}
            )
        parts = [f"# {tool['title']}", purpose, _further_reading(tool, chapters)]
        parts.append(f"Scripts and `qgis_process` call it `fracpattern:{name}`.")
        for heading, parameters in re.findall(r"(\w+) ([\w ]+)", rest.partition("-->")[0]):
            table = [_TABLE_HEAD, *(rows[name].get(one, "") for one in parameters.split())]
            parts += [f"## {heading}", "\n".join(table)]
        yield tool_page(name), "\n\n".join([*parts, *re.findall(r"(?m)^Values for .*", rest)])


def _further_reading(tool: re.Match[str], chapters: Mapping[str, str]) -> str:
    """Link to the chapters that speak of a tool."""
    mention = re.compile(
        rf"`{tool['id']}`|fracpattern:{tool['id']}\b|\*{re.escape(tool['title'])}\*"
    )
    links = [
        f"[{text.splitlines()[0].lstrip('# ')}]({chapter}.md)"
        for chapter, text in chapters.items()
        if mention.search(text)
    ]
    return f"Read more in: {', '.join(links)}." * bool(links)
