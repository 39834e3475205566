"""Say which Python package is missing, and how to get it."""

from __future__ import annotations

import sys
from importlib import import_module

from ...core.base.errors import FracPatternError
from ...core.base.threads import prepare_thread


def require_packages(*names: str) -> None:
    """Make them ready for use on this thread, which may be new."""
    missing = []
    for name in names:
        try:
            import_module(name)
        except ImportError:
            missing.append(name)
    if missing:
        raise FracPatternError(
            f"FracPattern needs {' and '.join(missing)}, which QGIS's Python lacks: "
            f"{_advice(missing)}, then restart QGIS."
        )
    prepare_thread()


def _advice(missing: list[str]) -> str:
    packages = " ".join(f"python3-{name}" for name in missing)
    pip = f"-m pip install {' '.join(missing)}"
    if sys.platform == "win32":
        return f"run 'python {pip}' in the OSGeo4W Shell"
    if sys.platform == "darwin":
        return f"in a terminal, run the python3 inside QGIS.app with '{pip}'"
    return f"run 'sudo apt install {packages}', or your package manager's equivalent"
