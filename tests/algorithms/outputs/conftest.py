import pytest
from output_tools import copy_of, fill


@pytest.fixture(scope="session")
def original(provider, tmp_path_factory):
    fill(made := tmp_path_factory.mktemp("original"))
    return made


@pytest.fixture
def folder(original, tmp_path, monkeypatch):
    """A user's folder, which is also the working directory."""
    monkeypatch.chdir(copy := copy_of(original, tmp_path))
    return copy
