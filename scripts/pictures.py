"""Make the manual's pictures in docs/pictures, all from simulated data.

python -m scripts.pictures [tutorial] [gallery]
"""

from __future__ import annotations

import os
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import IO

from PIL import Image

from . import gallery
from .desktop import run_walk
from .in_qgis import loaded_provider
from .package import ROOT

_WORK = ROOT / "build" / "pictures"
_MOST_BYTES = 150_000
_SCREENS = ("analyse", "permeability", "distanceprofile", "sampleareas", "fittraces")
#: The layers and the map, without the toolbars and the toolbox.
_MAP = (0, 100, 1138, 800)
_BROWSER = (
    "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
    "--disable-background-networking --disable-component-update --hide-scrollbars "
    "--window-size=1250,900"
)


def _save(
    source: Path | IO[bytes], name: str, size: int, part: tuple[int, int, int, int] | None = None
) -> None:
    """Keep it within `size` pixels each way, and in few colours, so that the zip stays small."""
    picture = Image.open(source).convert("RGB").crop(part)
    picture.thumbnail((size, size), Image.Resampling.LANCZOS)
    path = ROOT / "docs" / "pictures" / f"{name}.png"
    # The first keeps pale tints. The second drops them, which makes a texture much smaller.
    for method in (Image.Quantize.MEDIANCUT, Image.Quantize.MAXCOVERAGE):
        picture.quantize(128, method, dither=Image.Dither.NONE).save(path, optimize=True)
        if path.stat().st_size < _MOST_BYTES:
            return


def of_tutorial() -> None:
    run_walk(ROOT / "scripts" / "walks" / "tutorial.py", _WORK)
    _save(_WORK / "example.png", "example", 1440)
    for name in _SCREENS:
        _save(_WORK / f"{name}.png", name, 1440, _MAP)
    command = [*_BROWSER.split(), *["--no-sandbox"] * (os.geteuid() == 0)]
    command += [f"--user-data-dir={_WORK / 'browser'}", f"--screenshot={_WORK / 'report.png'}"]
    subprocess.run([*command, (_WORK / "analyse.html").as_uri()], check=True, capture_output=True)
    _save(_WORK / "report.png", "report", 1250, (0, 0, 1250, 690))


def of_gallery() -> None:
    with loaded_provider():
        for tool, (values, figure) in gallery.EXAMPLES.items():
            files = {
                "FIGURES": _WORK / f"{tool}.zip",
                "OUTPUT_HTML": _WORK / f"gallery-{tool}.html",
            }
            gallery.run(tool, **{"FIGURE_WIDTH": 160, **values(_WORK), **files})
            with zipfile.ZipFile(files["FIGURES"]) as figures:
                _save(figures.open(f"{figure}.png"), f"gallery-{tool}", 760)


if __name__ == "__main__":
    _WORK.mkdir(parents=True, exist_ok=True)
    for page in sys.argv[1:] or ("tutorial", "gallery"):
        {"tutorial": of_tutorial, "gallery": of_gallery}[page]()
