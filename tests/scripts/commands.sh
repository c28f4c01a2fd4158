#!/usr/bin/env bash
# Builds dropin/intset_commands.c into a stand-in for each family of hosts that it knows.
. tests/scripts/common.sh

host=$scratch/host
mkdir "$host"
cp dropin/intset_commands.c c-tests/commands/server.h "$host"
: >"$host/module.h"

compile() { $CC "${strict[@]}" -std=gnu11 "$@" -c -o "$host/commands.o" "$host/intset_commands.c"; }

for family in "" -DNEW -DVALKEY "-DVALKEY -DNEW"; do
    for header in c-tests/host/own_intset.h include/intset.h; do
        cp "$header" "$host/intset.h"
        compile $family
        $CC "${strict[@]}" -O0 -std=gnu11 $family -Iinclude -Ic-tests -o "$host/server" \
            c-tests/commands/*.c c-tests/{runner,heap}.c "$host/commands.o" "$build/libintset.a"
        "$host/server" || fail "the commands with $header $family"
    done
    ok "the commands in the stand-in host ${family:-with no flags}"
done

# The first case fails unless the commands are taken over.
with_setting() { INTSET_COMMANDS=$1 "$host/server" replies_follow 2>&1 || true; }
for setting in on 1 ""; do
    expect "INTSET_COMMANDS=$setting" "1 passed, 0 failed" "$(with_setting "$setting")"
done
for setting in off OFF 0; do
    expect "INTSET_COMMANDS=$setting" "got host" "$(with_setting $setting | sed -n 1p)"
done
expect "INTSET_COMMANDS=show" 12 "$(with_setting show | grep -c '^libintset runs s')"
expect "INTSET_COMMANDS=no" "libintset: INTSET_COMMANDS is 'no', and must be on, off or show" "$(with_setting no)"

# Usage: refuses MESSAGE FLAG...
refuses() {
    ! compile "${@:2}" 2>"$host/errors" || fail "it compiled with ${*:2}"
    grep -q "libintset: intset_commands.c does not know $1" "$host/errors" || fail "$(cat "$host/errors")"
    ok "it refuses ${*:2}"
}
refuses "this host;" -DVERSION=0x060200
refuses "this host;" -DVERSION=0xffffff
refuses "this host;" -DVALKEY -DVERSION=0x080100
refuses "this host.*dbDelete" -DDELETE_RESULT=long
refuses "this host.*setKey" -DNEW -DINTSET_HOST=REDIS_7
compile -DVERSION=0x010000 -DINTSET_HOST=REDIS_7
ok "a fork can name its ancestor"
