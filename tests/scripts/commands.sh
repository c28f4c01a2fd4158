#!/usr/bin/env bash
# Builds intset_commands.c, as it is installed, into a stand-in for each host that it knows.
. tests/scripts/common.sh

host=$scratch/host
mkdir "$host"
scripts/join.sh >"$host/intset_commands.c"
cp c-tests/commands/server.h "$host"
cp c-tests/host/own_intset.h "$host/intset.h"

find_compilers intset_commands.c

# Usage: compile COMPILER FLAG...
compile() { $1 "${strict[@]}" -pedantic -Wundef -std=gnu11 "${@:2}" -c -o "$host/commands.o" "$host/intset_commands.c"; }

# Usage: link_server FLAG...
link_server() {
    $CC "${strict[@]}" -O0 -std=gnu11 "$@" -Iinclude -Ic-tests -o "$host/server" \
        c-tests/commands/*.c c-tests/{runner,heap}.c "$host/commands.o" "$build/libintset.a"
}

# Optimising takes most of the time, so only the last host of each family gets it.
redis=(070206 070401 080006 080203 080401 080602 080800 080a00 ffffff)
valkey=(07020d 080009 080100 080107 090004 090100 ffffff)
for flags in "${redis[@]/#/-DVERSION=0x}" "${valkey[@]/#/-DVALKEY -DVERSION=0x}"; do
    [[ $flags = *ffffff ]] && level=-O3 || level=-O0
    for compiler in "${compilers[@]}"; do compile "$compiler" $flags $level; done
    link_server $flags
    "$host/server" || fail "the commands in the stand-in host $flags"
    ok "the commands in the stand-in host $flags"
done

cp include/intset.h "$host/intset.h"
for compiler in "${compilers[@]}"; do compile "$compiler" $flags -O0 -DINTSET_SSCAN=paged; done
mv "$host/server" "$host/whole"
link_server $flags
EXPECT_PAGES=1 "$host/server" || fail "the commands with libintset's header and a paged SSCAN"
ok "the commands with libintset's header and a paged SSCAN"

# The first case fails unless the commands are taken over.
with_setting() { env "$1" "$host/whole" replies_follow 2>&1 || true; }
for setting in on 1 ""; do
    expect "INTSET_COMMANDS=$setting" "1 passed, 0 failed" "$(with_setting INTSET_COMMANDS="$setting")"
done
for setting in off OFF 0; do
    expect "INTSET_COMMANDS=$setting" "got host" "$(with_setting INTSET_COMMANDS=$setting | sed -n 1p)"
done
expect "INFO with INTSET_COMMANDS=off" "1 passed, 0 failed" "$(INTSET_COMMANDS=off "$host/whole" info_is_the_hosts 2>&1)"
expect "INTSET_COMMANDS=show" 16 "$(with_setting INTSET_COMMANDS=show | grep -c '^libintset runs s')"
expect "INTSET_COMMANDS=no" "libintset: INTSET_COMMANDS is 'no', and must be on, off or show" \
    "$(with_setting INTSET_COMMANDS=no)"
expect "INTSET_SSCAN=on" "libintset: INTSET_SSCAN is 'on', and must be whole or paged" "$(with_setting INTSET_SSCAN=on)"

INTSET_SSCAN=paged EXPECT_PAGES=1 "$host/whole" a_large_intset || fail "INTSET_SSCAN=paged"
INTSET_SSCAN=whole "$host/server" a_large_intset || fail "INTSET_SSCAN=whole"
ok "INTSET_SSCAN overrides the build's default"

# Usage: refuses MESSAGE FLAG...
refuses() {
    for compiler in "${compilers[@]}"; do
        ! compile "$compiler" -O0 "${@:2}" 2>"$host/errors" || fail "it compiled with ${*:2}"
        tr '\n' ' ' <"$host/errors" | grep -q "$1" || fail "$(cat "$host/errors")"
    done
    ok "it refuses ${*:2}"
}
unknown="libintset: intset_commands.c does not know this host"
for version in 060200 070000 080c00; do
    refuses "$unknown;.*Redis.* 8.10.*-DINTSET_HOST=REDIS_8_10.*make test-server" -DVERSION=0x$version
done
refuses "$unknown;" -DVERSION=0x070401 -DCLAIMED=0xffffff
refuses "$unknown;.*Valkey.* 9.1.*-DINTSET_HOST=VALKEY_9_1.*make test-server" -DVALKEY -DVERSION=0x090200
refuses "$unknown.*dbDelete" -DVERSION=0x070401 -DDELETE_RESULT=long
refuses "$unknown.*setKey" -DVERSION=0x080200 -DINTSET_HOST=REDIS_8_0
refuses "$unknown.*updateKeysizesHist" -DVERSION=0x080800 -DINTSET_HOST=REDIS_8_6
refuses "$unknown.*updateSlotAllocSize" -DVERSION=0x080600 -DINTSET_HOST=REDIS_8_4
refuses "$unknown.*OBJ_ENCODING_HASHTABLE" -DVALKEY -DVERSION=0x080107 -DINTSET_HOST=VALKEY_8_0
# These hosts have a duty that their row lacks.
refuses "updateKeysizesHist.*$unknown" -DVERSION=0x080000 -DINTSET_HOST=REDIS_7
refuses "updateSlotAllocSize.*$unknown" -DVERSION=0x080400 -DCLAIMED=0x080209
refuses "keyModified.*$unknown" -DVERSION=0x080600 -DINTSET_HOST=REDIS_8_4
refuses "objectGetVal.*$unknown" -DVALKEY -DVERSION=0x090100 -DINTSET_HOST=VALKEY_9_0
refuses "setTypeHasExpireSupport.*$unknown" -DVERSION=0xffffff -DMEMBERS_EXPIRE=setTypeHasExpireSupport
refuses "setTypeHasVolatileMembers.*$unknown" -DVALKEY -DVERSION=0xffffff -DMEMBERS_EXPIRE=setTypeHasVolatileMembers
refuses "$unknown.*setTypeHasVolatileMembers" -DVALKEY -DVERSION=0x090100 '-DsetTypeHasVolatileMembers(set)=0'
refuses "INTSET_SSCAN_IS_yes" -DVERSION=0x070401 -DINTSET_SSCAN=yes

for ancestor in REDIS_7:070401 REDIS_8_10:080c00 REDIS_2026:ffffff VALKEY_8_0:080001 VALKEY_9_1:090200 VALKEY_2026:ffffff; do
    [[ $ancestor = VALKEY* ]] && family=-DVALKEY || family=
    compile "$CC" -O0 $family -DVERSION=0x${ancestor#*:} -DCLAIMED=0x010000 -DINTSET_HOST=${ancestor%:*}
    ok "a fork can name its ancestor ${ancestor%:*}"
done
