"""Simulate the benchmark network of Bonneau and Stoyan, and analyse it through `qgis_process`."""

from __future__ import annotations

import shutil

from .headless import Profile
from .package import ROOT


def main() -> None:
    folder = ROOT / "build" / "demo"
    shutil.rmtree(folder, ignore_errors=True)
    profile = Profile(folder / "profile")
    traces, window, report = folder / "traces.gpkg", folder / "window.gpkg", folder / "report.html"
    profile.run(
        "simulatetraces",
        capture=False,
        EXTENT="0,100,0,100",
        P20=0.2,
        LENGTH=5,
        AZIMUTHS="0,90,130",
        OUTPUT=traces,
        OUTPUT_WINDOW=window,
    ).check_returncode()
    # Simulated lines have no digitising errors, so nothing needs snapping.
    profile.run(
        "analyse", capture=False, INPUT=traces, WINDOW=window, TOLERANCE=1e-6, OUTPUT_HTML=report
    ).check_returncode()
    print(f"\nOpen the report in a browser:\n{report}")


if __name__ == "__main__":
    main()
