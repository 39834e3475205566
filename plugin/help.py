"""Find the pages of the manual."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from qgis.core import QgsProcessingUtils

from .files import ROOT
from .manual.site import build_site


def page_url(page: str) -> str:
    return (_folder() / f"{page}.html").as_uri()


@cache
def _folder() -> Path:
    """The zip holds the manual. A checkout has only its source, from which it is built."""
    if (ROOT / "manual").is_dir():
        return ROOT / "manual"
    folder = Path(QgsProcessingUtils.tempFolder()).resolve() / "fracpattern-manual"
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in build_site(ROOT).items():
        (folder / name).write_bytes(content)
    return folder
