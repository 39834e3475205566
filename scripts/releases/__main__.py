"""Record a commit in tests/releases/<its version>. Run it on the oldest QGIS that is supported."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from ..package import ROOT, version_in


def record_commit(commit: str) -> Path:
    with tempfile.TemporaryDirectory() as name:
        archive, source, record = (Path(name, one) for one in ("zip", "fracpattern", "record"))
        _call("git", "archive", "--format=zip", f"--output={archive}", commit)
        with zipfile.ZipFile(archive) as files:
            files.extractall(source)
        target = ROOT / "tests" / "releases" / version_in(source)
        if target.exists():
            sys.exit(f"{target} exists. Raise the version, or delete that record first.")
        _call(sys.executable, "-m", "scripts.releases.record", source, record, PYTHONPATH=name)
        shutil.copytree(record, target)
    return target


def _call(*command: str | Path, **variables: str) -> None:
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen", **variables}
    if code := subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
        sys.exit(code)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m scripts.releases", description=__doc__)
    parser.add_argument("commit", help="the commit or tag that was released")
    print(record_commit(parser.parse_args().commit))
