# Sourced by cross.sh: macOS on ARM. Nothing here can run it, so this only compiles and links, with
# the C compiler, the headers and the library stubs that PyPI's ziglang has.

zig_version=0.17.1

# Sets `zig_cc` to a C compiler for macOS.
install_zig() {
    local folder=$top/build/zig-$zig_version
    if [ ! -f "$folder/ready" ]; then
        "$PYTHON" -m venv "$folder"
        "$folder/bin/pip" -q install --no-compile ziglang==$zig_version
        touch "$folder/ready"
    fi
    export ZIG_GLOBAL_CACHE_DIR=$folder/cache ZIG_LOCAL_CACHE_DIR=$folder/cache
    zig_cc=$folder/cc
    # The libc crate asks for iconv, which macOS has and Zig has no stub of. Nothing in it is called.
    cat >"$zig_cc" <<'END'
#!/bin/sh
for word; do shift; [ "$word" = -liconv ] || set -- "$@" "$word"; done
exec "${0%/*}"/lib/python*/site-packages/ziglang/zig cc -target aarch64-macos "$@"
END
    chmod +x "$zig_cc"
}

# Usage: links WHAT ARGUMENTS...
links() {
    "$zig_cc" "${strict[@]}" -o "$scratch/program" "${@:2}" || fail "$1 does not link for macOS"
    expect "$1 links for macOS" "cf fa ed fe" "$(od -An -tx1 -N4 "$scratch/program" | xargs)"
}

macos() (
    local target=aarch64-apple-darwin zig_cc archive
    install_zig
    use_target $target "$zig_cc" std,panic_abort
    # Debian's compiler lacks the tool that strips Mach-O.
    export CARGO_PROFILE_RELEASE_STRIP=false
    make demo TARGET=$target CC="$zig_cc" INTSET_RUNNER="echo skipped: running"
    archive=$(plain_archive $target)

    compile_harness "$zig_cc"
    cp -r c-tests/host "$scratch/host"
    cp dropin/intset.c c-tests/commands/server.h "$scratch/host"
    scripts/join.sh >"$scratch/host/intset_commands.c"
    cp c-tests/host/own_intset.h "$scratch/host/intset.h"
    cp c-tests/host/handler.h "$scratch/host/redisassert.h"
    for library in "$archive" "${archive%.a}.dylib"; do
        links "the harness with ${library##*/}" "$scratch"/objects/*.o "$library"
        links "the stand-in server with ${library##*/}" "$scratch"/host/{server,zmalloc,intset}.c "$library"
    done
    links "the stand-in for the commands" -O0 -DVALKEY -DVERSION=0xffffff -Iinclude -Ic-tests \
        "$scratch/host/intset_commands.c" c-tests/commands/*.c "$scratch"/objects/{runner,heap}.o "$archive"
    check_python $target
)
