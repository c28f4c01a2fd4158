#!/usr/bin/env bash
# Checks that could pass without having run must fail instead.
. tests/scripts/common.sh

# Usage: stops WHAT MESSAGE COMMAND...
stops() {
    local output
    ! output=$("${@:3}" 2>&1) || fail "$1 succeeds: $output"
    [[ $output = *"$2"* ]] || fail "$1: $output"
    ok "$1 fails"
}

redis=$(scripts/find-redis.sh "$build")
if [ -n "$redis" ] && "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    for stock in "" "$redis"; do
        stops "test-server on a stock server${stock:+, beside another}" "OURS is not built on libintset" \
            make -s test-server BUILD="$scratch" OURS="$redis" STOCK="$stock"
    done
else
    skip "the guard of test-server: it needs Redis and Python 3.11"
fi
