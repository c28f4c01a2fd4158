#!/usr/bin/env bash
# A module that links libintset reaches the library's code only, whatever its host exports.
. tests/scripts/common.sh

export LD_LIBRARY_PATH=$build
functions=$(grep -o '^[a-z].*[ *]intset[A-Za-z]*(' include/intset.h | grep -o 'intset[A-Za-z]*($' | tr -d '(' | grep -vx intsetTest)
printf 'F(%s)\n' $functions >"$scratch/functions.h"

symbols=$(nm -D --defined-only "$build/libintset.so" | awk '{ sub(/@.*/, "", $3); print $3 }' | sort)
expect "each function has two symbols" "$(printf '%s\n' $functions $(printf '%s_v1 ' $functions) | sort)" "$symbols"
redirectable() { readelf -rW "$1" | awk '$3 ~ /GOT|PLT|GLOB|JU?MP|CALL/ { print $5 }'; }
for library in libintset.so libintset.a; do
    expect_none "$library calls none of them, so the loader cannot redirect it" '^intset' '^abort' \
        redirectable "$build/$library"
done

# Usage: module NAME COMPILER-AND-FLAGS [LIBRARY]
module() {
    $2 "${strict[@]}" -Iinclude -I"$scratch" -shared -fPIC -o "$scratch/$1.so" \
        c-tests/redis/guest_module.c -x none ${3:+"$build/$3"} -ldl
}

# Usage: load HOST MODULE CODE_IN. Succeeds if the module is content.
load() {
    local status=0
    if [ "$1" = redis-server ]; then
        (cd "$scratch" && CODE_IN=$3 timeout 60 ./redis-server --port 0 --unixsocket socket --save '' \
            --loadmodule "$scratch/$2.so" >/dev/null) || status=$?
    else
        CODE_IN=$3 "$scratch/$1" "$scratch/$2.so" || status=$?
    fi
    [ $status = 42 ]
}

# ---- Hosts with intset functions of their own

# This one has every plain name, as a server that is built on libintset 1.0 has.
printf 'void _exit(int);\n#define F(name) void name(void) { _exit(9); }\n#include "functions.h"\n' >"$scratch/traps.c"
$CC "${strict[@]}" -rdynamic -o "$scratch/stock" c-tests/host/{loader,zmalloc}.c "$scratch/traps.c" -ldl
hosts=(stock)
if scripts/find-redis.sh "$scratch" >/dev/null 2>&1; then
    hosts+=(redis-server)
else
    skip "a module in a real Redis: none is installed"
fi

compilers=()
for compiler in "$CC" "$CXX -x c++" clang "clang -x c++"; do
    if command -v "${compiler%% *}" >/dev/null; then
        compilers+=("$compiler" "$compiler -DHOST_HEADER_FIRST")
    else
        skip "a module from $compiler: it is not installed"
    fi
done
for compiler in "${compilers[@]}" "$CC -flto -fno-plt"; do
    module static "$compiler" libintset.a
    module shared "$compiler" libintset.so
    for host in "${hosts[@]}"; do
        load "$host" static /static.so || fail "a module with the archive, from $compiler, in $host"
        load "$host" shared /libintset.so || fail "a module with the shared library, from $compiler, in $host"
    done
    ok "a module from $compiler, in: ${hosts[*]}"
done

module plain "$CC -DINTSET_PLAIN_NAMES" libintset.so
$CC "${strict[@]}" -rdynamic -o "$scratch/bare" c-tests/host/{loader,zmalloc}.c -ldl
load bare plain /libintset.so || fail "a module with INTSET_PLAIN_NAMES, in a host without those names"
for host in "${hosts[@]}"; do
    expect "with INTSET_PLAIN_NAMES, $host captures its calls" "the module's check failed: intsetNew is in $host" \
        "$(load "$host" plain /libintset.so 2>&1 | sed 's/ unixsocket:.*//')" # Redis retitles itself.
done

# ---- Hosts that are built on libintset, with their own hooks

module unlinked "$CC"
cp -r c-tests/host "$scratch/host"
cp dropin/intset.c "$scratch/host"
cp c-tests/host/handler.h "$scratch/host/redisassert.h"
for header in c-tests/host/own_intset.h include/intset.h; do
    cp $header "$scratch/host/intset.h"
    for pair in libintset.a:/server libintset.so:/libintset.so; do
        library=${pair%:*}
        $CC "${strict[@]}" -rdynamic -o "$scratch/server" "$scratch"/host/{loader,zmalloc,intset}.c "$build/$library" -ldl
        load server static /static.so || fail "a module with the archive does not keep its own copy: $header $library"
        for name in shared unlinked; do
            HOST_HOOKS=1 load server $name "${pair#*:}" || fail "the $name module does not share the host's copy: $header $library"
        done
        ok "modules in a host with $header and $library"
    done
done
