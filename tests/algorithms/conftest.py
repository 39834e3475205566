import pytest
from qgis_tools import MEMORY, run


@pytest.fixture(autouse=True)
def _registered(provider):
    pass


@pytest.fixture(scope="session")
def small_map(provider):
    made = run(
        "simulatetraces",
        EXTENT="0,40,0,40 [EPSG:3067]",
        P20=0.2,
        LENGTH=5,
        OUTPUT=MEMORY,
        OUTPUT_WINDOW=MEMORY,
    )
    return {"INPUT": made["OUTPUT"], "WINDOW": made["OUTPUT_WINDOW"]}
