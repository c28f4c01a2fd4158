#!/usr/bin/env bash
# Builds dropin/intset.c into a stand-in host, in each way that real hosts differ.
. tests/scripts/common.sh

host=$scratch/host
find_compilers intset.c

# Usage: lay_out HEADER FAMILY [MACRO...], where each MACRO is a line of the host's version.h.
lay_out() {
    rm -rf "$host" && cp -r c-tests/host "$host"
    cp dropin/intset.c "$host"
    cp "$1" "$host/intset.h"
    case $2 in
    redis) cp "$host/handler.h" "$host/redisassert.h" ;;
    valkey) cp "$host/handler.h" "$host/serverassert.h" ;;
    keydb)
        cp "$host/handler.h" "$host/redisassert.h"
        echo 'class only_for_cpp;' >"$host/serverassert.h"
        ;;
    dragonfly) touch "$host/redis_aux.h" ;;
    esac
    shift 2
    [ $# = 0 ] || printf '#define %s\n' "$@" >"$host/version.h"
}

# The object that stays is the last compiler's, which also links it.
compile() {
    local compiler
    for compiler in "${compilers[@]}"; do
        $compiler "${strict[@]}" -pedantic -Wundef -std=gnu11 "$@" -c -o "$host/intset.o" "$host/intset.c" || return
    done
}

# Usage: serve REALLOCATIONS FLAGS [LIBRARY...]
serve() {
    local expected=$1 flags=$2 library output
    shift 2
    compile $flags
    # Through an archive, from which the linker takes only what is referred to.
    ar rcs "$host/host.a" "$host/intset.o"
    for library in libintset.a libintset.so; do
        $CC "${strict[@]}" $flags -o "$host/server" "$host"/{server.c,zmalloc.c,host.a} "$build/$library" "$@"
        output=$(LD_LIBRARY_PATH=$build "$host/server") || fail "check $? of the host: $flags $library"
        [ "${output%%$'\n'*}" = "$expected" ] || fail "$output reallocations, not $expected: $flags $library"
    done
}

# Usage: variants WHAT [FLAGS]. The stand-in's jemalloc has a size class every 64 bytes.
variants() {
    serve 100 "${2-}"
    serve $(((8 + 100 * 8) / 64)) "${2-} -DUSE_JEMALLOC -DRENAMED -DREDIS_TEST -flto"
    ok "the replacement file in $1, with $header"
}

for header in c-tests/host/own_intset.h include/intset.h; do
    lay_out $header redis
    variants Redis
    lay_out $header redis 'REDIS_VERSION "6.2.2"' 'REDIS_VERSION_NUM 0x00060202'
    variants "Redis 6.2" -DWITHOUT_CONST
    lay_out $header valkey 'VALKEY_VERSION "8.0.1"' 'REDIS_VERSION "7.2.4"' 'REDIS_VERSION_NUM 0x00070204'
    variants Valkey
    lay_out $header keydb 'KEYDB_REAL_VERSION "6.2.0"' 'KEYDB_VERSION_NUM 0x00060013'
    variants KeyDB -DMEMORY_KINDS
done

lay_out c-tests/host/own_intset.h redis
if echo '#include <jemalloc/jemalloc.h>' | $CC -E - >/dev/null 2>&1; then
    # From 8 to 808 bytes, a set passes into 19 more of jemalloc's size classes.
    serve 19 "-DUSE_JEMALLOC -DSYSTEM_JEMALLOC" -ljemalloc
    ok "the replacement file on the system's jemalloc"
    serve 100 "-DUSE_JEMALLOC -DSYSTEM_JEMALLOC" -lc -ljemalloc
    ok "it does not trust nallocx when malloc is not jemalloc's"
else
    skip "the system's jemalloc: its header is not installed"
fi

lay_out c-tests/host/own_intset.h redis 'REDIS_VERSION "6.2.0"' 'REDIS_VERSION_NUM 0x00060200'
sed -i 's/char \*\[\], int)/char *[])/' "$host/intset.h"
compile -DWITHOUT_CONST -DREDIS_TEST
ok "the replacement file in Redis 6.2.0, whose intsetTest has two parameters"

# Usage: refused WORDS FAMILY [MACRO...]. The one error must have those words.
refused() {
    local words=$1 errors
    shift
    lay_out c-tests/host/own_intset.h "$@"
    ! errors=$(compile 2>&1) || fail "it compiled: $*"
    errors=$(grep 'error:' <<<"$errors")
    [[ $errors == *"libintset: $words"* && $errors != *$'\n'* ]] || fail "$*: $errors"
    ok "a clear error: $*"
}

refused "Dragonfly is not supported" dragonfly
refused "this host is not supported" stranger
[[ $(compile 2>&1) == *"see 'Other projects with a copy of intset.c'"* ]] || fail "that error names no next step"
refused "this host is too old" redis 'REDIS_VERSION "5.0.14"'
refused "this host is too old" redis 'REDIS_VERSION "6.0.20"' 'REDIS_VERSION_NUM 0x00060014'
refused "this host is too old" redis 'KEYDB_REAL_VERSION "5.3.3"'
refused "this host is too old" keydb 'KEYDB_REAL_VERSION "6.0.18"' 'KEYDB_VERSION_NUM 0x00060012'

lay_out c-tests/host/own_intset.h redis 'REDIS_VERSION "1.0.0"' 'REDIS_VERSION_NUM 0x00010000'
compile -DINTSET_HOST=REDIS_7
ok "a fork with version numbers of its own"

# The manual's recipe for other projects, in one that is a static archive.
lay_out include/intset.h stranger
cd "$host"
sed -n '/^### Other projects with a copy of/,/^## /p' "$top/docs/servers.md" | sed -n '/^```c$/,/^```$/{/```/!p}' >sets.c
echo 'size_t use(void) { intset *is = intsetNew(); size_t used = zmalloc_used_memory(); zfree(is); return used; }' >>sets.c
$CC "${strict[@]}" -c sets.c zmalloc.c && ar rcs project.a sets.o zmalloc.o
$CC "${strict[@]}" -o program -x c - -x none project.a "$build/libintset.a" \
    <<<$'#include <stddef.h>\nsize_t use(void);\nint main(void) { return use() != 1; }'
./program || fail "the recipe for other projects"
ok "the recipe for other projects"
