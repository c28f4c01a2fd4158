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

# Usage: skip WHAT-AND-WHY. For a check whose tools .ci/run provides, so in CI it is a failure.
skip() {
    [ "${CI-}" != true ] || fail "CI must not skip $*"
    echo "SKIPPED $*."
}

# Usage: expect WHAT EXPECTED ACTUAL
expect() {
    [ "$2" = "$3" ] || fail "$1: expected '$2', got '$3'"
    ok "$1"
}

# Usage: expect_none WHAT UNWANTED PRESENT COMMAND...
# The command prints no line that matches UNWANTED. So that a broken command cannot pass, it must
# also succeed, and print a line that matches PRESENT. Both are extended regular expressions.
expect_none() {
    local output
    output=$("${@:4}") || fail "$1: '${*:4}' failed"
    grep -Eq -- "$3" <<<"$output" || fail "$1: '${*:4}' printed nothing like '$3'"
    expect "$1" "" "$(grep -E -- "$2" <<<"$output" 2>&1)"
}

# Usage: find_compilers FILE. Leaves in `compilers` those that a fork may build that file with.
find_compilers() {
    local clang
    clang=$(command -v clang-22 clang | head -n 1 || true)
    compilers=(${clang:+"$clang"} "$CC")
    [ -n "$clang" ] || skip "compiling $1 with Clang: it is not installed"
}
