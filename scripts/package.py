"""Build the zip that QGIS's "Install from ZIP" takes."""

from __future__ import annotations

import configparser
import subprocess
import zipfile
from pathlib import Path

# Not through `fracpattern`, so that a zip can be made with nothing installed.
from plugin.manual.site import build_site  # type: ignore[import-not-found]

ROOT = Path(__file__).resolve().parents[1]
_FILES = ("__init__.py", "metadata.txt", "LICENSE", "README.md")
_FOLDERS = ("plugin", "algorithms", "core", "resources")


def compile_translations(folder: Path) -> None:
    """Write a .qm file, which QGIS loads, beside each .ts file."""
    for source in sorted(folder.glob("*.ts")):
        subprocess.run(["lrelease", "-silent", "-nounfinished", str(source)], check=True)


def version_in(root: Path) -> str:
    metadata = configparser.ConfigParser()
    metadata.read(root / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def build_zip(folder: Path) -> Path:
    target = folder / f"fracpattern-{version_in(ROOT)}.zip"
    compile_translations(ROOT / "resources" / "i18n")
    paths = [ROOT / name for name in _FILES]
    paths += sorted(path for name in _FOLDERS for path in (ROOT / name).rglob("*"))
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in paths:
            relative = path.relative_to(ROOT)
            if path.is_file() and not any(
                p.startswith((".", "__pycache__")) for p in relative.parts
            ):
                archive.write(path, f"fracpattern/{relative.as_posix()}")
        for name, content in build_site(ROOT).items():
            archive.writestr(f"fracpattern/manual/{name}", content)
    return target


if __name__ == "__main__":
    print(build_zip(ROOT / "dist"))
