import configparser
import os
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


def test_the_zip_holds_the_plugin_alone(tmp_path):
    with zipfile.ZipFile(build_zip(tmp_path)) as archive:
        names = archive.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("fracpattern/metadata.txt").decode())
    assert {"fracpattern/__init__.py", "fracpattern/LICENSE"} <= set(names)
    assert all(name.startswith("fracpattern/") for name in names)
    assert not [name for name in names if "test" in name or name.endswith(".pyc")]
    assert metadata["general"]["version"] == __version__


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
