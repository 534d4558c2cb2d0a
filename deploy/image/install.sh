#!/bin/sh
# Installs the checkout in the working folder into a new environment, as the image holds it.
set -eu
target=${1:?Give the folder to install into.}

python3 -m venv "$target"
# shellcheck disable=SC2086 # EXTRA_PACKAGES is a list.
"$target/bin/python" -m pip install --only-binary :all: --constraint constraints.txt . ${EXTRA_PACKAGES:-}
"$target/bin/python" -m pip uninstall --yes pip setuptools
cp deploy/image/health.py "$target/"

# CBC's debug build is 400 MB that only its developers load.
rm -r "$target"/lib/python3*/site-packages/cbcbox/cbc_dist_debug*

# An image whose search is not compiled, or whose solvers do not load, must not get built.
"$target/bin/python" -c "from batchwright.search.dispatch.constructor import COMPILED; assert COMPILED"
"$target/bin/batchwright" new "$target/trial.json"
for solver in cbc highs; do
    "$target/bin/batchwright" solve "$target/trial.json" --solver "$solver" --gap 0.1
done
rm "$target/trial.json"
