"""Run a walk through the real QGIS desktop, under Xvfb, from the zip and in a new profile.

    python -m scripts.desktop scripts/walks/first_minutes.py build/screens

A walk is a file with a function `walk(user)`. See `scripts/desktop_user.py` for what `user` can do.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from .package import ROOT, build_zip

_SCREEN, _MOST_SECONDS = "1440x900x24", 900
#: The profile is new, but shows no news and asks no server for versions.
_SETTINGS = """[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
[plugin-manager]
automatically-check-for-updates=false
[plugins]
automatically-check-for-updates=false
[qgis]
checkVersion=false
"""


def run_walk(walk: Path, screens: Path) -> dict[str, Any]:
    """Save the walk's screenshots in `screens`, and return what it returned."""
    screens.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "defaults.ini").write_text(_SETTINGS, encoding="utf-8")
        job = {"walk": walk, "screens": screens, "zip": build_zip(folder), "result": folder / "out"}
        dropped = ("PYTHON", "VIRTUAL_ENV", "QGIS_", "WAYLAND")
        environment = {
            **{key: value for key, value in os.environ.items() if not key.startswith(dropped)},
            "PATH": f"/usr/bin:{os.environ.get('PATH', '')}",
            "QT_QPA_PLATFORM": "xcb",
            "XDG_RUNTIME_DIR": name,
            "FRACPATTERN_WALK": json.dumps({key: str(one.resolve()) for key, one in job.items()}),
        }
        command = ["xvfb-run", "--auto-servernum", f"--server-args=-screen 0 {_SCREEN}", "qgis"]
        command += ["--nologo", "--noversioncheck", "--lang", "en_US", "--profiles-path", name]
        command += ["--globalsettingsfile", str(folder / "defaults.ini")]
        command += ["--code", str(ROOT / "scripts" / "desktop_user.py")]
        with (folder / "log").open("w") as log:
            process = subprocess.Popen(
                command, env=environment, stdout=log, stderr=log, start_new_session=True
            )
            try:
                process.wait(_MOST_SECONDS)
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGTERM)
        if not job["result"].exists():
            raise RuntimeError(f"QGIS ended before the walk did:\n{(folder / 'log').read_text()}")
        result = json.loads(job["result"].read_text(encoding="utf-8"))
    if result["errors"]:
        raise RuntimeError("\n".join(result["errors"]))
    return dict(result["seen"] or {})


if __name__ == "__main__":
    print(json.dumps(run_walk(Path(sys.argv[1]), Path(sys.argv[2])), indent=1, ensure_ascii=False))
