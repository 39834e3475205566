"""Today's plugin keeps what each recorded release promised. See docs/releasing.md."""

import json
import shutil
from pathlib import Path

import pytest
from compatibility import breaks, new_demands

from scripts.releases.interface import core_interface, processing_interface
from scripts.releases.outputs import SAVED, outputs_of

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/runs.json"))


def recorded(release, part):
    return json.loads((HERE / release / f"{part}.json").read_text(encoding="utf-8"))


def test_the_first_release_is_recorded():
    assert "0.1.0" in RELEASES


@pytest.mark.parametrize("release", RELEASES)
def test_algorithms_parameters_and_outputs_are_kept(release, provider):
    old, new = recorded(release, "processing"), processing_interface(provider)
    assert breaks(old, new) + new_demands(old, new) == []


@pytest.mark.parametrize("release", RELEASES)
def test_the_public_names_of_core_are_kept(release):
    assert breaks(recorded(release, "core"), core_interface()) == []


@pytest.mark.parametrize(
    ("release", "run"),
    [(one, key) for one in RELEASES for key in recorded(one, "runs") if " > " not in key],
)
def test_saved_models_and_layers_give_the_same_fields_and_values(release, run, provider, tmp_path):
    # Opening a GeoPackage can write to it.
    shutil.copytree(HERE / release / SAVED, tmp_path / SAVED)
    runs, prefix = recorded(release, "runs"), f"{run} > "
    old = {key.removeprefix(prefix): one for key, one in runs.items() if key.startswith(prefix)}
    held = [key for key, one in old.items() if "value" in one]
    assert old
    assert breaks(old, outputs_of(run.partition(" ")[2], runs[run], tmp_path, held)) == []
