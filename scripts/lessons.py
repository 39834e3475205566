"""Read what the tutorial and the gallery tell a reader to do, and what they say will be found.

It imports nothing of ours, since the walk through the desktop must use the installed plugin.
"""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

_DOCS = Path(__file__).resolve().parents[1] / "docs"


class Lesson(NamedTuple):
    #: Its name in the toolbox.
    tool: str
    #: Values by the labels in its dialog.
    settings: dict[str, str]
    quotations: list[str]


def lessons(page: str) -> list[Lesson]:
    """Return each section that runs a tool. The settings of a section that runs none carry on."""
    found: list[Lesson] = []
    shared: dict[str, str] = {}
    for section in (_DOCS / f"{page}.md").read_text(encoding="utf-8").split("\n## "):
        words = " ".join(section.split())
        settings = dict(re.findall(r"\*\*([^*]+)\*\* to `([^`]+)`", words))
        if tool := re.search(r"Run \*([^*]+)\*", words):
            found.append(Lesson(tool[1], shared | settings, re.findall(r"(?m)^> (.*)", section)))
        else:
            shared |= settings
    return found
