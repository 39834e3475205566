#!/bin/sh
# Run mypy on the source. The root is the package, so it is checked under the package's name.
set -eu
cd "$(dirname "$0")/.."
stage=build/mypy/fracpattern
rm -rf "$stage" build/mypy/benchmarks build/mypy/scripts
mkdir -p "$stage"
cp -r __init__.py algorithms core plugin "$stage"
cd build/mypy
cp -r ../../benchmarks ../../scripts .
../../.venv/bin/mypy --config-file ../../pyproject.toml -p fracpattern -p benchmarks -p scripts
