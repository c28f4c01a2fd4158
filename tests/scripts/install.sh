#!/usr/bin/env bash
# What `make install` writes, and what pkg-config and CMake make of it. Needs both tools.
. tests/scripts/common.sh
unset MAKEFLAGS LIBDIR INCLUDEDIR DATADIR
run_make() { make -s -C "$top" BUILD="$build" "$@" >/dev/null; }
files() { (cd "$1" && find . -not -type d -printf '%P\n' | LC_ALL=C sort | xargs); }
cd "$scratch"

# ---- Folders
staged=(DESTDIR="$scratch/a stage" PREFIX=/opt/x LIBDIR=/opt/x/lib/arch)
(umask 077 && run_make install "${staged[@]}")
expect "the installed files" "$(echo include/intset{.h,.hpp,_ffi.h} \
    lib/arch/{cmake/intset/intset-config{-version,}.cmake,libintset.{a,so,so.1,so.$INTSET_VERSION},pkgconfig/intset.pc} \
    share/libintset/intset{,_commands}.c)" "$(files "a stage/opt/x")"
run_make dropin
diff -r "$build/dropin" "a stage/opt/x/share/libintset" || fail "make dropin and make install differ"
expect "the commands file needs none of its parts" 0 "$(grep -c '#include "commands/' "$build/dropin/intset_commands.c")"
expect "everyone can read them" "" "$(find "a stage" -not -perm -444 2>&1)"
expect "intset.pc leaves out DESTDIR" /opt/x/lib/arch \
    "$(PKG_CONFIG_PATH="a stage/opt/x/lib/arch/pkgconfig" pkg-config --variable=libdir intset)"
run_make uninstall "${staged[@]}"
expect_none "uninstall leaves only folders" '^[^d]' '^d ' find "a stage" -printf '%y %p\n'

# Usage: lands_in FOLDER SETTINGS...
lands_in() {
    rm -rf stage && run_make install DESTDIR="$scratch/stage" "${@:2}"
    expect "${*:2}" "stage$1/libintset.a" "$(find stage -name libintset.a)"
}
lands_in "$HOME/x/lib" 'PREFIX=~/x'
lands_in "$top/x/lib" PREFIX=x
lands_in /x/lib64 PREFIX=/x/ LIBDIR=lib64
lands_in /x/lib64 PREFIX=/x 'LIBDIR=$(PREFIX)/lib64'
lands_in /xy PREFIX=/x LIBDIR=/xy
expect "a LIBDIR outside PREFIX stays put" /xy \
    "$(PKG_CONFIG_PATH=stage/xy/pkgconfig pkg-config --define-variable=prefix=/z --variable=libdir intset)"

# ---- pkg-config and CMake
# Usage: flags PREFIX [OPTIONS...]. Prints the flags as a shell would split them.
flags() {
    eval "printf '<%s>' $(PKG_CONFIG_PATH=$1/lib/pkgconfig pkg-config "${@:2}" --cflags --libs intset)"
}

# Usage: find_package PREFIX ARGUMENTS [CMAKE OPTIONS...]. Prints the header's folder, if found.
find_package() {
    rm -rf cmake found
    cmake -S "$top/tests/consumers/find" -B cmake -DCMAKE_PREFIX_PATH="$1" -DARGUMENTS="${2// /;}" "${@:3}" >/dev/null
    cat cmake/found
}

for name in 'a#b' 'a b' "a'b" 'a"b' 'a&b|c' '@LIBDIR@' 'a\b'; do
    prefix=$scratch/$name
    run_make install PREFIX="$prefix"
    expect "pkg-config under $name" "<-I$prefix/include><-L$prefix/lib><-lintset>" "$(flags "$prefix")"
    # CMake takes a backslash for a slash.
    [ "$name" = 'a\b' ] || expect "CMake under $name" "$prefix/include" "$(find_package "$prefix" "")"
done

prefix=$scratch/moved
mv 'a#b' moved
for option in --define-prefix --define-variable=prefix="$prefix"; do
    expect "a moved prefix, with ${option%%=*}" "<-I$prefix/include><-L$prefix/lib><-lintset>" "$(flags "$prefix" "$option")"
done

version=$INTSET_VERSION
for arguments in 1.0 "$version EXACT" "0.1...$version" "1...<99" "COMPONENTS shared static" "OPTIONAL_COMPONENTS x"; do
    expect "find_package accepts $arguments" "$prefix/include" "$(find_package "$prefix" "$arguments")"
done
for arguments in 99 "1.0.0 EXACT" 0.1...0.9 "1...<$version" 98...99 "COMPONENTS static x"; do
    expect "find_package refuses $arguments" no "$(find_package "$prefix" "$arguments")"
done
size=$(($(getconf LONG_BIT) / 8))
expect "the same pointer size" "$prefix/include" "$(find_package "$prefix" "" -DCMAKE_SIZEOF_VOID_P=$size)"
expect "another pointer size" no "$(find_package "$prefix" "" -DCMAKE_SIZEOF_VOID_P=$((12 - size)))"

# ---- The package's own folder
for libdir in lib lib/arch ./lib ../elsewhere; do
    run_make install PREFIX="$scratch/deep/usr" LIBDIR=$libdir
    expect "CMake with LIBDIR=$libdir" "$scratch/deep/usr/include" \
        "$(find_package "" "" -Dintset_DIR="$scratch/deep/usr/$libdir/cmake/intset")"
    rm -r deep
done
mkdir linked && ln -s "$prefix/lib" linked/lib
expect "CMake through a linked lib" "$prefix/include" "$(find_package "$scratch/linked" "")"

# vcpkg moves the package to share/, and rewrites the line that finds the prefix if it has this form.
mkdir "$prefix/share/intset" && mv "$prefix"/lib/cmake/intset/* "$prefix/share/intset"
line='get_filename_component(PACKAGE_PREFIX_DIR "${CMAKE_CURRENT_LIST_DIR}/../../'
config=$(cat "$prefix/share/intset/intset-config.cmake")
printf '%s\n' "${config/"$line../\" ABSOLUTE)"/"$line\" ABSOLUTE)"}" >"$prefix/share/intset/intset-config.cmake"
expect "a package that was moved to share/" "$prefix/include" "$(find_package "$prefix" "")"
