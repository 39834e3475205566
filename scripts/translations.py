"""Gather the interface's text for translators. `make zip` compiles what they give back.

    python -m scripts.translations fi    writes or updates resources/i18n/fracpattern_fi.ts

Labels and help are put together from parts, so they are read from the algorithms themselves.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from fracpattern.algorithms import ALGORITHMS
from fracpattern.algorithms.framework.algorithm import GROUPS
from fracpattern.algorithms.framework.translation import CONTEXT
from fracpattern.plugin.language import FOLDER

from .package import ROOT


def interface_texts() -> list[str]:
    return list(dict.fromkeys(filter(None, [*_marked(), *GROUPS.values(), *_of_algorithms()])))


def _marked() -> Iterator[str]:
    for folder in ("plugin", "algorithms"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "tr":
                    yield from (
                        str(one.value) for one in node.args if isinstance(one, ast.Constant)
                    )


def _of_algorithms() -> Iterator[str]:
    for kind in ALGORITHMS:
        algorithm = kind()
        algorithm.initAlgorithm()
        yield from (kind.TITLE, kind.TAGS, *algorithm.help_paragraphs())
        for one in algorithm.parameterDefinitions():
            yield from (one.description(), one.help(), *algorithm.options.get(one.name(), ()))
        yield from (one.description() for one in algorithm.outputDefinitions())


def update(path: Path, language: str) -> None:
    """Write a file for Qt Linguist. Translations in it are kept, also of texts that have gone."""
    old = ElementTree.parse(path).findall(".//message") if path.exists() else []
    known = {message.findtext("source"): message for message in old}
    root = ElementTree.Element("TS", version="2.1", language=language, sourcelanguage="en")
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    for text in interface_texts():
        if (message := known.pop(text, None)) is None:
            message = ElementTree.Element("message")
            ElementTree.SubElement(message, "source").text = text
            ElementTree.SubElement(message, "translation", type="unfinished")
        for translation in message.findall("translation[@type='vanished']"):
            translation.set("type", "unfinished")
        context.append(message)
    for message in known.values():
        for translation in (one for one in message.findall("translation") if one.text):
            translation.set("type", "vanished")
            context.append(message)
    ElementTree.indent(root)
    path.parent.mkdir(exist_ok=True)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


if __name__ == "__main__":
    for code in sys.argv[1:]:
        update(FOLDER / f"fracpattern_{code}.ts", code)
