"""Each algorithm and model, as a new user meets it: from the zip, with only its data given."""

import json
import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import numpy as np
import pytest
from prerequisites import require_program
from qgis_tools import opened, run

from fracpattern.algorithms import ALGORITHMS
from scripts.package import ROOT

IDS = [algorithm.ID for algorithm in ALGORITHMS]
MODELS = sorted((ROOT / "resources" / "models").glob("*.model3"))
ENSEMBLES = ["percolation3d", "ensemble3d"]
COMPLAINT = re.compile(r"Traceback|\.py:\d+: \w*Warning")


@pytest.fixture(scope="module")
def data(provider, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    files = {
        name: str(folder / f"{name}.gpkg") for name in ("traces", "window", "discs", "crossings")
    }
    extent = {"EXTENT": "0,25,0,25 [EPSG:3067]", "LENGTH_LAW": 2}
    run(
        "simulatetraces",
        **extent,
        P20=0.25,
        LENGTH=4,
        ABUTMENT=0.5,
        OUTPUT=files["traces"],
        OUTPUT_WINDOW=files["window"],
    )
    files["wider"] = str(folder / "wider.gpkg")
    run("simulatetraces", EXTENT="0,35,0,25 [EPSG:3067]", P20=0.1, OUTPUT_WINDOW=files["wider"])
    run("simulate3d", **extent, LENGTHS=5, COUNT=400, SEQUENCES=1, OUTPUT=files["discs"])
    run("scanlinesample", INPUT=files["traces"], COUNT=2, OUTPUT=files["crossings"])
    counts = np.random.default_rng(0).poisson(3, 60)
    (folder / "log.csv").write_text(
        "a,b,n\n" + "".join(f"{k},{k + 1},{n}\n" for k, n in enumerate(counts))
    )
    files["picks"] = str(folder / "picks.gpkg")
    run("borehole3d", INPUT=files["discs"], OUTPUT=files["picks"])
    files["picture"] = str(folder / "picture.pgm")
    picture = np.full((80, 80), 200, np.uint8)
    picture[38:41] = picture[:, 30:32] = 50
    (folder / "picture.pgm").write_bytes(b"P5 80 80 255\n" + picture.tobytes())
    (folder / "traces.txt").write_text("0 0 1 1\n")
    return {**files, "log": folder / "log.csv", "text": folder / "traces.txt"}


def required(name, data):
    if name in ("simulatetraces", "simulate3d"):
        return {}
    if name in ENSEMBLES:
        return {"REALISATIONS": 2}
    if name == "fit3d":
        return {"FRACTURES": data["picks"], "INPUT": data["traces"]}
    if name.endswith("3d"):
        return {"INPUT": data["discs"]}
    if name.startswith("scanline") and name != "scanlinesample":
        return {"INPUT": data["crossings"]}
    return {
        "corespacing": {
            "INPUT": data["log"],
            "FROM_FIELD": "a",
            "TO_FIELD": "b",
            "COUNT_FIELD": "n",
        },
        "placefractures": {"INPUT": data["picks"]},
        "fittraces": {"INPUT": data["traces"], "TRIALS": 8},
        "fillgaps": {"INPUT": data["traces"], "TARGET": data["wider"], "TRIALS": 0},
        "stereonet": {"INPUT": data["picks"]},
        "traceimage": {"INPUT": data["picture"]},
        "importtraces": {"INPUT": data["text"]},
        "distanceprofile": {"INPUT": data["traces"], "FROM": data["window"]},
        "sampleareas": {"INPUT": data["traces"], "AREAS": data["window"]},
    }.get(name, {"INPUT": data["traces"]})


def required_by_model(path, data):
    on_map = {"INPUT": data["traces"], "WINDOW": data["window"]}
    return {
        "simulate-section-compare": {"COUNT": 2000},
        "map-to-realisations": {**on_map, "TRIALS": 0},
        "holes-to-network": {"INPUT": data["picks"], "LENGTHS": 5, "EXTENT": "0,20,0,20"},
    }.get(path.stem, on_map)


def model_at(path, provider):
    (model,) = [
        one
        for one in provider.algorithms()
        if one.group() == "Example models" and one.sourceFilePath().endswith(path.name)
    ]
    return model


@pytest.fixture(scope="module")
def finished(provider, profile, data, tmp_path_factory):
    """Run them all in one `qgis_process`, and keep each one's error, log and files."""
    tools = {name: (provider.algorithm(name), required(name, data)) for name in IDS}
    for path in MODELS:
        values = {"SIMULATIONS": 19, **required_by_model(path, data)}
        tools[path.stem] = model_at(path, provider), values
    folder, jobs, files = tmp_path_factory.mktemp("outputs"), {}, {}
    for name, (tool, values) in tools.items():
        files[name] = {
            one.name(): folder / f"{name}-{k}.{one.defaultFileExtension()}"
            for k, one in enumerate(tool.destinationParameterDefinitions())
            if one.name() != "FIGURES"  # slow, and the same code for all
        }
        jobs[tool.id()] = {key: str(one) for key, one in (values | files[name]).items()}
    path = folder / "jobs.json"
    path.write_text(json.dumps(jobs), encoding="utf-8")
    settings = Path(profile.environment["QGIS_CUSTOM_CONFIG_PATH"]) / "profiles" / "default"
    (scripts := settings / "processing" / "scripts").mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "tests" / "tools" / "headless_runs.py", scripts)
    done = profile.call("run", "script:runs", "--", f"JOBS={path}")
    assert done.returncode == 0, done.stderr
    assert not COMPLAINT.search(done.stdout + done.stderr), done.stderr
    endings = json.loads(path.read_text(encoding="utf-8"))
    return {name: (endings[tool.id()], files[name]) for name, (tool, _) in tools.items()}


@pytest.mark.parametrize("name", IDS)
def test_it_runs_with_its_defaults(name, finished):
    ending, files = finished[name]
    assert not ending["error"] and not COMPLAINT.search(ending["log"])
    for path in files.values():
        assert path.stat().st_size > 0
        if path.suffix == ".gpkg":
            assert max(map(len, opened(path).fields().names())) <= 10


@pytest.mark.slow
@pytest.mark.parametrize("name", ENSEMBLES)
def test_it_runs_with_its_default_number_of_realisations(name, profile, tmp_path):
    done = profile.run(name, OUTPUT_HTML=tmp_path / "page.html")
    assert done.returncode == 0 and not COMPLAINT.search(done.stdout + done.stderr), done.stderr
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


CHECK = """<script>
// A chart without data has three paths: its background, its clip and its axes.
const empty = [...document.querySelectorAll("figure svg")].filter((svg) =>
  svg.getBoundingClientRect().height < 50 || svg.querySelectorAll("path, image").length <= 3);
document.querySelector("a[data-svg]")?.dispatchEvent(new Event("click"));
const saves = document.querySelector("a[data-svg]")?.href.startsWith("blob:") ?? true;
console.log(`checked ${empty.length} ${performance.getEntriesByType("resource").length} ${saves}`);
</script>"""


def test_the_reports_open_in_a_browser_with_no_error_request_or_empty_figure(finished, tmp_path):
    require_program("chromium")
    pages = [files["OUTPUT_HTML"] for _, files in finished.values() if "OUTPUT_HTML" in files]
    for page in pages:
        text = page.read_text(encoding="utf-8")
        assert len(text) < 5e6
        assert not re.search(r"""(?:src|href)=["'](?!data:|#)|url\((?!#)|@import""", text)
        assert "nan" not in re.findall(r"\w+", re.sub(r"<[^>]*>", " ", text))
        for figure in re.findall(r"<svg.*?</svg>", text, re.S):
            ElementTree.fromstring(figure)
        (tmp_path / page.name).write_text(
            text.replace("</body>", f"{CHECK}</body>"), encoding="utf-8"
        )
    (tmp_path / "all.html").write_text(
        "".join(f'<iframe width="900" src="{page.name}"></iframe>' for page in pages)
    )
    flags = (
        "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    )
    flags += "--disable-component-update --disable-sync --disable-dev-shm-usage"
    flags += " --enable-logging=stderr --dump-dom"
    flags += " --no-sandbox" * (os.geteuid() == 0)
    command = [
        "chromium",
        *flags.split(),
        f"--user-data-dir={tmp_path / 'profile'}",
        (tmp_path / "all.html").as_uri(),
    ]
    logged = subprocess.run(command, capture_output=True, text=True, timeout=300).stderr
    assert re.findall(r':CONSOLE.*?\] "(.*?)"', logged) == ["checked 0 0 true"] * len(pages)


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_each_example_model_is_in_the_toolbox_and_runs_headless(path, provider, finished):
    model, (ending, files) = model_at(path, provider), finished[path.stem]
    assert all(one.help() for one in model.parameterDefinitions() if not one.isDestination())
    assert model.canExecute()[0] and model.validate() == (True, [])
    assert not ending["error"] and not COMPLAINT.search(ending["log"])
    assert files and all(file.exists() for file in files.values())
