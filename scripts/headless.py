"""Run `qgis_process` with the plugin installed from its zip, in a profile of its own."""

from __future__ import annotations

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

from .package import build_zip


class Profile:
    def __init__(self, folder: Path) -> None:
        plugins = folder / "plugins"
        shutil.rmtree(plugins, ignore_errors=True)
        with zipfile.ZipFile(build_zip(folder)) as archive:
            archive.extractall(plugins)
        runtime = folder / "runtime"
        runtime.mkdir(mode=0o700, exist_ok=True)
        # QGIS finds its Python on PATH, where another may come before the system's.
        self.environment = {
            **{k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "VIRTUAL_ENV"))},
            "PATH": f"/usr/bin:{os.environ.get('PATH', '')}",
            "QT_QPA_PLATFORM": "offscreen",
            "QGIS_CUSTOM_CONFIG_PATH": str(folder / "settings"),
            "QGIS_PLUGINPATH": str(plugins),
            "XDG_RUNTIME_DIR": str(runtime),
        }
        self.call("plugins", "enable", "fracpattern")

    def call(self, *arguments: str, capture: bool = True) -> subprocess.CompletedProcess[str]:
        # Debian 12's wrapper script passes an option that its own program rejects.
        program = shutil.which("qgis_process.bin") or "qgis_process"
        return subprocess.run(
            [program, *arguments],
            env=self.environment,
            capture_output=capture,
            text=True,
            check=False,
        )

    def run(
        self, algorithm: str, *, capture: bool = True, **parameters: object
    ) -> subprocess.CompletedProcess[str]:
        name = algorithm if algorithm.endswith(".model3") else f"fracpattern:{algorithm}"
        values = [f"{key}={value}" for key, value in parameters.items()]
        return self.call("run", name, "--", *values, capture=capture)
