#!/bin/sh
# Install what the demo and the tests need on Debian or Ubuntu, and make a virtual environment:
# .venv, or the folder that is named.
set -eu
cd "$(dirname "$0")/.."
venv=${1:-.venv}

scripts/apt-install.sh qgis python3-qgis qgis-providers python3-venv \
    python3-numpy python3-scipy python3-shapely python3-matplotlib fonts-dejavu-core

# QGIS is built for the system's Python, which may not be the first on PATH.
echo "Making the virtual environment $venv, with the test and lint tools."
/usr/bin/python3 -m venv --system-site-packages "$venv"
"$venv/bin/python" -m pip install --quiet --editable '.[dev]'
touch "$venv/ready"
