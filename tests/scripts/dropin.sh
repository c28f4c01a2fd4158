#!/usr/bin/env bash
# Builds dropin/intset.c into a stand-in host, in each way that real hosts differ.
. tests/scripts/common.sh

for header in c-tests/host/own_intset.h include/intset.h; do
    for family in redisassert.h serverassert.h; do
        host=$scratch/host
        rm -rf "$host" && cp -r c-tests/host "$host"
        cp dropin/intset.c "$host"
        cp "$header" "$host/intset.h"
        cp "$host/handler.h" "$host/$family"
        for flags in "" "-DUSE_JEMALLOC -DRENAMED -DREDIS_TEST -flto"; do
            # Through an archive, from which the linker takes only what is referred to.
            $CC "${strict[@]}" -pedantic -std=gnu11 $flags -c -o "$host/intset.o" "$host/intset.c"
            ar rcs "$host/host.a" "$host/intset.o"
            for library in libintset.a libintset.so; do
                $CC "${strict[@]}" $flags -o "$host/server" "$host/server.c" "$host/host.a" "$build/$library"
                LD_LIBRARY_PATH=$build "$host/server" >/dev/null || fail "check $? of the host: $header $family $flags $library"
            done
        done
        ok "the replacement file with $header and $family"
    done
done
