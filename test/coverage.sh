#!/usr/bin/env bash
# Runs the tests and the sweeps of the pure folders, for c8.
# .c8rc.json leaves out safety/view.js, which holds only types.
set -euo pipefail
cd "$(dirname "$0")/.."
find test/engine test/core -name '*.test.js' -o -name '*.sweep.js' | TAP_TIMEOUT=600 xargs -P 2 -n 1 node >/dev/null
