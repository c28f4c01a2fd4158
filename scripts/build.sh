#!/bin/sh
# Run by `make` and by CMake: builds libintset.a and libintset.so in INTSET_BUILD.
#
# With --keep-last it leaves the last build alone, unless a source is newer or a setting is given
# that the build did not have. So `sudo make install` needs neither cargo nor the flags again.
set -euf

build=${INTSET_BUILD:?run this through make}
shared=libintset.so.$INTSET_VERSION
soname=libintset.so.${INTSET_VERSION%%.*}
record=$build/settings
newline='
'
: "${TARGET=}" "${CARGO_FLAGS=}" "${CFLAGS=}" "${LDFLAGS=}"

fail() {
    echo "libintset: $*" >&2
    exit 1
}

settings() {
    env | grep -E '^(CARGO_(BUILD|ENCODED|FLAGS|PROFILE|TARGET)[A-Z0-9_]*|RUST(C|FLAGS|UP_TOOLCHAIN)|TARGET|CC|AR|OBJCOPY|(C|LD)FLAGS)=' || true
}

last_build_serves() {
    [ -f "$record" ] && [ -f "$build/libintset.a" ] && [ -f "$build/$shared" ] || return 1
    changed=$(find src c-library scripts build.rs Cargo.toml Cargo.lock .cargo \
        "${CARGO_HOME:-${HOME-}/.cargo}/config.toml" -type f -newer "$record" 2>/dev/null || true)
    # The record is never empty, which some greps take to match everything.
    [ -z "$changed$(settings | grep -vxFf "$record" || true)" ]
}

# Usage: split_words NAME TEXT. Prints the flags as a shell would split them, one to a line.
# The loader's own variables are kept, and so is one that is written for make or Ninja, with "$$".
split_words() {
    (
        ORIGIN='$ORIGIN' LIB='$LIB' PLATFORM='$PLATFORM'
        eval "set -- $(printf %s "$2" | sed 's/\$\$/$/g')" && printf '%s\n' "$@"
    ) || fail "cannot read $1 as a shell would: $2"
}

# Sets `machine_flags` and `link_flags`, one to a line. The first are those of CFLAGS and LDFLAGS
# that choose the machine, its libraries or the linker. The second are those, and the rest of LDFLAGS.
read_flags() {
    case " $LDFLAGS" in
    *[!O]RIGIN*) fail "make has taken the \$O of \$ORIGIN for a variable; write \$\$ORIGIN in LDFLAGS" ;;
    esac
    # Most of CFLAGS is not for us, so if a shell cannot read it, it is split at its spaces.
    compiler_words=$(set +u && split_words CFLAGS "$CFLAGS" 2>/dev/null) || compiler_words=$(printf '%s\n' $CFLAGS)
    linker_words=$(split_words LDFLAGS "$LDFLAGS")
    machine_flags=$(only_for_the_machine "$compiler_words$newline$linker_words")
    link_flags=$(only_for_the_machine "$compiler_words")$newline$(printf '%s\n' "$linker_words" |
        grep -vxE -e '-(static|static-pie|pie|no-pie)' || true) # These only suit a program.
}

only_for_the_machine() {
    printf '%s\n' "$1" | awk '
        is_value { print; is_value = 0; next }
        /^(-target|--sysroot|-B)$/ { print; is_value = 1; next }
        /^-(m32$|m64$|mx32$|mabi=|B.|-target=|-sysroot=|-gcc-toolchain=|fuse-ld=|-ld-path=)/'
}

# MemorySanitizer takes whatever uninstrumented code writes to be uninitialised. Stable Rust cannot
# ask for its checks, but the bare LLVM pass marks every store as initialised, which is enough.
instrument_for_msan() {
    case ${RUSTFLAGS-}${CARGO_ENCODED_RUSTFLAGS-} in *sanitizer=memory*) return ;; esac
    export RUSTFLAGS="${RUSTFLAGS-} -Cpasses=msan"
    [ -z "${CARGO_ENCODED_RUSTFLAGS-}" ] || CARGO_ENCODED_RUSTFLAGS=$CARGO_ENCODED_RUSTFLAGS$(printf '\037')-Cpasses=msan
    # Naming a target keeps the flag away from the build scripts.
    : "${TARGET:=${CARGO_BUILD_TARGET:-$("${RUSTC:-rustc}" --print host-tuple)}}"
}

# Sets rust_archive, and rust_shared unless the target links its C runtime statically.
run_cargo() {
    IFS=$newline
    set -- $(printf '%s\n' $link_flags | sed -n 's/./-Clink-arg=&/p')
    unset IFS
    set -- "-Clink-arg=-Wl,-soname,$soname" ${CC:+"-Clinker=$PWD/scripts/run-cc.sh"} "$@"
    case "$CFLAGS $LDFLAGS ${RUSTFLAGS-}" in
    *sanitize* | *-wrap[=,\ \"]*) ;; # The program brings a sanitizer's symbols, or its wrappers.
    *) set -- -Clink-arg=-Wl,-z,defs "$@" ;;
    esac
    # Cargo strips the shared library unless a profile asks for debug information. It ignores flags.
    if settings | grep -qE 'RUSTFLAGS=(.*[^[:graph:]])?(-g($|[^[:graph:]])|(-C)?debuginfo=[^0n])'; then
        export CARGO_PROFILE_RELEASE_STRIP="${CARGO_PROFILE_RELEASE_STRIP-false}"
    fi
    eval "set -- $CARGO_FLAGS -- \"\$@\""
    outputs=$(scripts/cargo-output.sh 'libintset\.(a|so)' rustc -p libintset-c --locked \
        --profile c-library ${TARGET:+--target "$TARGET"} "$@")
    [ "$(printf '%s\n' "$outputs" | grep -c '\.a$')" = 1 ] ||
        fail "cargo must build one libintset.a, for one target; it built: ${outputs:-none}"
    rust_archive=$(printf '%s\n' "$outputs" | grep '\.a$')
    rust_shared=$(printf '%s\n' "$outputs" | grep '\.so$' || true)
}

# Without CC, the linker that cargo was given for the target is the compiler that suits it.
choose_tools() {
    triple=$(printf %s "${TARGET:-${CARGO_BUILD_TARGET-}}" | tr a-z A-Z | tr -c A-Z0-9 _)
    cc=${CC:-$(printenv "CARGO_TARGET_${triple}_LINKER" || echo cc)}
    : "${AR:=$(run_cc -print-prog-name=ar)}" "${OBJCOPY:=$(run_cc -print-prog-name=objcopy)}"
}

run_cc() { CC=$cc scripts/run-cc.sh "$@"; }

read_exports() {
    exports=$(${READELF:-readelf} -sW "$rust_archive" 2>/dev/null |
        awk '$5 == "GLOBAL" && $NF ~ /^intset/ { print $NF }')
    [ -n "$exports" ] || fail "readelf finds no intset function in $rust_archive"
}

# Variables, flags and configuration files can each ask cargo for debug information, so look at what
# it made. Some is always there, from Rust's precompiled libraries: ours names the marker's file.
has_our_debug_information() {
    ${READELF:-readelf} -W --debug-dump=rawline "$rust_archive" 2>/dev/null | grep -q 'libintset_debug_marker\.rs'
}

# Usage: seal OUTPUT [MORE INPUTS...]
# rustc's archive also defines Rust's runtime and a copy of libm, which would clash with the host's.
# So link what the exports need into one object, and make every other symbol local. A local symbol
# must not be in a section group, which the linker could drop for the host's group of that name.
seal() {
    # Only the flags that choose the machine and the linker: a partial link refuses many others.
    choices=$machine_flags
    # A partial link by mold 1.10 garbles debug information, so leave that to the default linker.
    [ -n "$strip" ] || choices=$(printf '%s\n' "$choices" | grep -vE '^-.*[=/.]mold$' || true)
    (IFS=$newline && run_cc $choices -r -nostdlib $(printf -- '-Wl,-u,%s\n' $exports) -o "$@" "$rust_archive") ||
        fail "cannot link with $cc; CC must be a C compiler for the target"
    $OBJCOPY --wildcard --keep-global-symbol='intset*' $strip -R .group -R .llvmbc -R .llvmcmd "$1"
}

make_shared() {
    if [ -n "$rust_shared" ]; then
        cp "$rust_shared" "$work/$shared"
        return
    fi
    # rustc makes none under +crt-static, which is musl's default. The code is the same either way.
    IFS=$newline
    set -- $link_flags
    unset IFS
    run_cc -shared "-Wl,-soname,$soname,--gc-sections" "$@" -o "$work/$shared" "$work/sealed.o"
}

# The names that the header uses are protected, so that a module keeps its own copy of the library
# inside a server that has another. Only a linker can set that, from a second input.
make_archive() {
    $OBJCOPY -O binary -j .note.gnu.property "$work/sealed.o" "$work/properties"
    {
        printf '%s\n' $exports | sed -n 's/.*_v1$/.protected &/p'
        echo '.section .note.GNU-stack, "", %progbits'
        # An input without the library's CET or BTI note would cancel it.
        if [ -s "$work/properties" ]; then
            echo '.section .note.gnu.property, "a", %note'
            echo '.balign __SIZEOF_POINTER__'
            od -An -v -tu1 "$work/properties" | sed -E 's/([0-9]) +/\1, /g; s/^/.byte /'
        fi
    } >"$work/visibility.S"
    # From the start again, because mold crashes on a partial link of its own output.
    seal "$work/libintset.o" "$work/visibility.S"
    # dropin/intset.c overrides these.
    for name in Get Len Find Add Remove ValidateIntegrity; do
        $OBJCOPY "--weaken-symbol=intset$name" "--weaken-symbol=intset${name}_v1" "$work/libintset.o"
    done
    $AR rcsD "$work/libintset.a" "$work/libintset.o"
}

if [ "${1-}" = --keep-last ] && last_build_serves; then
    exit 0
fi
read_flags
mkdir -p "$build"
work=$(mktemp -d "$build/work.XXXXXX")
trap 'rm -rf "$work"' EXIT
rm -f "$record"
{ echo "$shared" && settings; } >"$work/settings"

case $CFLAGS in *-fsanitize=memory*) instrument_for_msan ;; esac
run_cargo
choose_tools
read_exports
if has_our_debug_information; then strip=; else strip=--strip-debug; fi
seal "$work/sealed.o"
make_shared
make_archive

# An unchanged library keeps its date, so that nothing that depends on it is linked again.
for file in libintset.a "$shared"; do
    cmp -s "$work/$file" "$build/$file" || mv -f "$work/$file" "$build/$file"
done
ln -sf "$shared" "$build/$soname"
ln -sf "$soname" "$build/libintset.so"
mv "$work/settings" "$record"
