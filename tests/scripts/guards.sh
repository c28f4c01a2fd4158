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

if command -v git >/dev/null; then
    mkdir -p "$scratch/clone/tests/scripts" && cd "$scratch/clone"
    cp "$top"/tests/scripts/{common,released}.sh tests/scripts
    echo "release 1.0 abcdef0" >tests/released.txt
    expect "without history, the released tests are skipped" SKIPPED "$(CI= tests/scripts/released.sh | cut -d' ' -f1)"
    stops "the same in CI" "CI must not skip" env CI=true tests/scripts/released.sh
    git init -q && git -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false commit -q --allow-empty -m empty
    stops "a mistyped release" "release 1.0 the commit 'abcdef0'" env CI= tests/scripts/released.sh
    printf 'release 1.0 %s\nrelease 1.1 abcdef0\n' "$(git rev-parse HEAD)" >tests/released.txt
    stops "a mistyped later release" "release 1.1 the commit 'abcdef0'" env CI= tests/scripts/released.sh
    cd "$top"
else
    skip "the guard of the released tests: there is no git"
fi

redis=$(scripts/find-redis.sh "$build")
if [ -n "$redis" ] && "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    for stock in "" "$redis"; do
        stops "test-server on a stock server${stock:+, beside another}" "OURS is not built on libintset" \
            make -s test-server BUILD="$scratch" OURS="$redis" STOCK="$stock"
    done
else
    skip "the guard of test-server: it needs Redis and Python 3.11"
fi
