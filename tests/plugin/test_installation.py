import configparser
import os
import re
import shutil
import subprocess
import sys
import zipfile

import field_data

from fracpattern.core import __version__
from scripts.package import ROOT, build_zip


def test_the_zip_runs_in_a_clean_profile(profile, tmp_path):
    report = tmp_path / "report.html"
    files = field_data.map_files("kb11")
    done = profile.run("analyse", **files, TOLERANCE=0.001, SIMULATIONS=3, OUTPUT_HTML=report)
    assert done.returncode == 0, done.stderr
    assert "N_Y:\t826" in done.stdout
    assert "holds 708 traces" in report.read_text(encoding="utf-8")


def test_qgis_process_names_the_cause_without_a_traceback(profile):
    done = profile.run("topology", **field_data.map_files("kb11"), SETS="nonsense")
    assert done.returncode != 0
    assert "'nonsense' is not a range" in done.stderr + done.stdout
    assert "Traceback" not in done.stderr + done.stdout


def test_the_zip_meets_the_plugin_repositorys_rules(tmp_path):
    path = build_zip(tmp_path)
    with zipfile.ZipFile(path) as archive:
        # Decoding fails on a program.
        names = [name for name in archive.namelist() if not name.endswith((".png", ".jpg", ".qm"))]
        texts = {name: archive.read(name).decode("utf-8") for name in names}
    metadata = configparser.ConfigParser()
    metadata.read_string(texts["fracpattern/metadata.txt"])
    general = dict(metadata["general"])
    assert path.stat().st_size < 25e6
    assert all(name.startswith("fracpattern/") for name in texts)
    assert not [name for name in texts if re.search(r"test|\.pyc|__pycache__|/\.|\\", name)]
    assert (
        "Version 2" in texts["fracpattern/LICENSE"]
        and "classFactory" in texts["fracpattern/__init__.py"]
    )
    assert all(general[key] for key in ("name", "description", "about", "author"))
    assert {"email", "repository", "tracker"} <= set(general) and "supportsqt6" not in general
    assert (general["version"], general["qgisminimumversion"], general["qgismaximumversion"]) == (
        __version__,
        "3.22",
        "4.99",
    )
    assert f"fracpattern/{general['icon']}" in texts


def test_pip_gives_the_library_without_qgis(tmp_path):
    source = tmp_path / "source"
    skipped = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source, ignore=skipped)
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--target", "site"]
    subprocess.run([sys.executable, "-m", "pip", *install, source], cwd=tmp_path, check=True)
    script = """
import sys
sys.modules["qgis"] = sys.modules["PyQt5"] = None
from fracpattern import core
window = core.Window.rectangle(0, 0, 20, 20)
network = core.Network.from_lines(core.simulate_traces(window, p20=0.1).lines, window)
print(core.__file__, core.reports.summary_page(network, core.summarise(network)).html())
"""
    done = subprocess.run(
        [sys.executable, "-c", script],
        env={**os.environ, "PYTHONPATH": str(tmp_path / "site")},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert done.stdout.startswith(str(tmp_path / "site")), done.stderr
    assert "<svg" in done.stdout
    installed = {path.relative_to(tmp_path / "site") for path in (tmp_path / "site").rglob("*.py")}
    assert len(installed) == len(list((ROOT / "core").rglob("*.py"))) + 1
