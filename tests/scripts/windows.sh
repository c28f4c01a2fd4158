# Sourced by cross.sh: 64-bit Windows, built with MinGW-w64 and run under Wine.

# Wine may try to download parts of itself, so it runs in a namespace that has no network.
offline="unshare --map-root-user --net"

# Sets `wine` to a command that runs a Windows program, in a prefix that ends with this shell.
start_wine() {
    # Debian's wine64 package puts neither program on the path.
    PATH=$PATH:/usr/lib/wine
    wine=$(command -v wine64 || command -v wine) || fail "needs wine64"
    $offline true || fail "Wine is run only without a network, and unshare cannot make such a namespace"
    # With random addresses, a heap now and then lands where Wine must map a page, and a start fails.
    wine="$offline setarch -R $wine"
    export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=
    mkdir "$WINEPREFIX"
    trap '$offline wineserver -k && $offline wineserver -w' EXIT
    # Otherwise each program would start the server again. It must not hold a caller's pipe open.
    { $offline wineserver -p && $wine wineboot; } >"$scratch/wine.log" 2>&1 || fail "$(cat "$scratch/wine.log")"
}

# The back ends that this CPU has, best first. The demo names the one that it runs on.
supported_backends() {
    $CC -Iinclude -o "$scratch/demo" examples/demo.c "$build/libintset.a"
    for backend in avx512 avx2 portable; do
        INTSET_BACKEND=$backend "$scratch/demo" | sed -n "s/.*back end \($backend\)$/\1/p"
    done
}

windows() (
    local target=x86_64-pc-windows-gnu compiler=x86_64-w64-mingw32-gcc wine archive
    command -v $compiler >/dev/null || fail "needs gcc-mingw-w64-x86-64-win32"
    use_target $target $compiler std,panic_abort
    start_wine
    make demo TARGET=$target CC=$compiler INTSET_RUNNER="$wine"
    archive=$(plain_archive $target)
    cp "${archive%/*}"/{intset.dll,libintset.dll.a} "$scratch"
    expect "the DLL's exports" "$(nm -D --defined-only "$build/libintset.so" | cut -d' ' -f3 | sort)" \
        "$(x86_64-w64-mingw32-objdump -p "$scratch/intset.dll" | sed -n '/Name Pointer\] Table/,/^$/s/.*[0-9]\] //p' | sort)"

    local backends=($(supported_backends))
    compile_harness $compiler
    $compiler -static -o "$scratch/static.exe" "$scratch"/objects/*.o "$archive" -pthread
    $compiler -static -o "$scratch/shared.exe" "$scratch"/objects/*.o "$scratch/libintset.dll.a" -pthread
    INTSET_BACKEND= EXPECT_BACKEND=${backends[0]} $wine "$scratch/shared.exe" || fail "the C tests with the DLL"
    for backend in "${backends[@]}"; do
        export INTSET_BACKEND=$backend EXPECT_BACKEND=$backend
        $wine "$scratch/static.exe" || fail "the C tests on Windows, back end $backend"
        same_bytes $compiler "$archive" $backend $wine
    done

    $compiler "${strict[@]}" -Iinclude -D_UCRT -o "$scratch/other.exe" c-tests/programs/other_runtime.c \
        "$scratch/libintset.dll.a" -nodefaultlibs -lmingw32 -lgcc -lmingwex -lucrt -lkernel32
    $wine "$scratch/other.exe" || fail "check $? of a program on another C runtime than the DLL"
    ok "a program on another C runtime than the DLL"

    # Told of no interpreter, PyO3 takes the oldest that the wheel is for.
    local extension
    extension=$(PYO3_NO_PYTHON=1 scripts/cargo-output.sh '_native\.dll' build -q --locked --target $target \
        --manifest-path bindings/python/Cargo.toml --config 'profile.dev.opt-level=0') || fail "the Python extension"
    expect_none "the Python extension links, to the stable ABI alone" 'DLL Name: python3[0-9]' ' PyObject_AsReadBuffer$' \
        x86_64-w64-mingw32-objdump -p "$extension"
)
