"""Build the zip that QGIS's "Install from ZIP" takes."""

from __future__ import annotations

import configparser
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
_FILES = ("__init__.py", "metadata.txt", "LICENSE", "README.md")
_FOLDERS = ("plugin", "algorithms", "core", "resources")


def build_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    target = folder / f"fracpattern-{metadata['general']['version']}.zip"
    paths = [ROOT / name for name in _FILES]
    paths += sorted(path for name in _FOLDERS for path in (ROOT / name).rglob("*"))
    paths += sorted((ROOT / "docs").glob("*.md"))
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in paths:
            relative = path.relative_to(ROOT)
            if path.is_file() and not any(
                p.startswith((".", "__pycache__")) for p in relative.parts
            ):
                archive.write(path, f"fracpattern/{relative.as_posix()}")
    return target


if __name__ == "__main__":
    print(build_zip(ROOT / "dist"))
