#!/usr/bin/env bash
# Runs the tests of the pure folders without tap's runner, which would keep their coverage from c8.
# .c8rc.json leaves out safety/view.js, which holds only types.
set -euo pipefail
cd "$(dirname "$0")/.."
printf '%s\n' test/engine/*.test.js test/core/*/*.test.js | TAP_TIMEOUT=600 xargs -P 2 -n 1 node >/dev/null
