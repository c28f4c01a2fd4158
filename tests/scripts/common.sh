# Sourced by the test scripts, which `make` runs from the top folder.
set -euo pipefail

top=$PWD
build=${INTSET_BUILD:?run this through make}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
strict=(-O2 -Wall -Wextra -Werror)
: "${CC:=cc}" "${CXX:=c++}"

ok() { echo "ok: $*"; }

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Usage: expect WHAT EXPECTED ACTUAL
expect() {
    [ "$2" = "$3" ] || fail "$1: expected '$2', got '$3'"
    ok "$1"
}
