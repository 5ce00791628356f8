#!/usr/bin/env bash
# Builds the wheel with the given Python, and tries it on the newest libraries, away from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$1" -m hatchling build -t wheel -d "$scratch/dist"
"${PYTHON:-python3}" -m venv "$scratch/installed"
cd "$scratch"
wheel=$(echo dist/*.whl)

# First with its own dependencies alone.
installed/bin/python -m pip install --quiet --no-compile "$wheel"
installed/bin/hpfit run table08 --profile quick --out out
installed/bin/hpfit new study
installed/bin/hpfit run study/study.yaml --out out > /dev/null
installed/bin/hpfit report out > /dev/null
test -s out/report.html

installed/bin/python -m pip install --quiet --no-compile "${wheel}[formats,astronomy,wells]"
installed/bin/python "$checkout/scripts/read_each_format.py"
