#!/bin/sh
# Run by `make install` and `make uninstall`. Usage: install.sh install|uninstall
set -eu

action=$1
build=${INTSET_BUILD:?run this through make}
major=${INTSET_VERSION%%.*}
shared=libintset.so.$INTSET_VERSION
umask 022

fail() {
    echo "libintset: $*" >&2
    exit 1
}

# Usage: resolve FOLDER BASE. Prints an absolute path with no repeated or final slash.
resolve() {
    case $1 in
    '' | /*) path=$1 ;;
    '~' | '~/'*) path=$HOME${1#?} ;;
    *) path=$2/$1 ;;
    esac
    printf '%s\n' "$path" | sed 's|//*|/|g; s|/$||'
}

case $PREFIX$LIBDIR$INCLUDEDIR$DATADIR in
*'
'*) fail "a folder's name has a line break, which intset.pc cannot hold" ;;
esac
stage=$(resolve "${DESTDIR-}" "$PWD")
prefix=$(resolve "$PREFIX" "$PWD")
libdir=$(resolve "${LIBDIR:-lib}" "$prefix")
includedir=$(resolve "${INCLUDEDIR:-include}" "$prefix")
datadir=$(resolve "${DATADIR:-share}" "$prefix")

pc_quote() { printf '%s\n' "$1" | sed 's/[[:blank:]#"'\''\{]/\\&/g'; }
cmake_quote() { printf '%s\n' "$1" | sed 's/["$\]/\\&/g'; }
sed_quote() { printf '%s\n' "$1" | sed 's/[|&\]/\\&/g'; }

# A folder under the prefix is written in terms of it, so that pkg-config can move both.
pc_folder() {
    case $1/ in
    "$prefix"/*) printf '${prefix}%s\n' "$(pc_quote "${1#"$prefix"}")" ;;
    *) pc_quote "$1" ;;
    esac
}

# The CMake package finds this folder by going up from its own, and all else from there. It is the
# prefix, if LIBDIR lies plainly within that.
case ${libdir#"$prefix"}/ in
*/./* | */../*) root=$libdir ;;
*) case $libdir/ in "$prefix"/*) root=$prefix ;; *) root=$libdir ;; esac ;;
esac
way_up=$(printf '%s\n' "${libdir#"$root"}/cmake/intset" | sed 's|/[^/]*|../|g')

# Usage: fill TEMPLATE
fill() {
    # The fifth byte of an ELF file is 1 for 32 bits and 2 for 64.
    class=$(od -An -tu1 -j4 -N1 "$build/$shared")
    sed -e "s|@VERSION@|$INTSET_VERSION|; s|@MAJOR@|$major|; s|@WAY_UP@|$way_up|; s|@POINTER_SIZE@|$((4 * class))|" \
        -e "s|@PC_PREFIX@|$(sed_quote "$(pc_quote "$prefix")")|; t" \
        -e "s|@PC_LIBDIR@|$(sed_quote "$(pc_folder "$libdir")")|; t" \
        -e "s|@PC_INCLUDEDIR@|$(sed_quote "$(pc_folder "$includedir")")|; t" \
        -e "s|@ROOT@|$(sed_quote "$(cmake_quote "$root")")|; t" \
        -e "s|@LIBDIR@|$(sed_quote "$(cmake_quote "$libdir")")|; t" \
        -e "s|@INCLUDEDIR@|$(sed_quote "$(cmake_quote "$includedir")")|" "$1"
}

# Usage: place HOW SOURCE PATH. It first removes the old file, which a program may have mapped.
place() {
    file=$stage$3
    rm -f "$file"
    [ "$action" = install ] || return 0
    mkdir -p "${file%/*}"
    case $1 in
    data) install -m 644 "$2" "$file" ;;
    code) install -m 755 "$2" "$file" ;;
    link) ln -s "$2" "$file" ;;
    joined) "$2" >"$file" ;;
    template) fill "$2" >"$file" ;;
    esac
}

# Removing a file before it is copied onto itself would lose it.
for pair in "include $includedir" "dropin $datadir/libintset"; do
    [ ! "${pair%% *}" -ef "$stage${pair#* }" ] || fail "$stage${pair#* } is part of the source; choose another PREFIX"
done
[ ! "$build" -ef "$stage$libdir" ] || fail "$build is the build folder; choose another LIBDIR"

place data include/intset.h "$includedir/intset.h"
place data include/intset.hpp "$includedir/intset.hpp"
place data include/intset_ffi.h "$includedir/intset_ffi.h"
place data dropin/intset.c "$datadir/libintset/intset.c"
place joined scripts/join.sh "$datadir/libintset/intset_commands.c"
place data "$build/libintset.a" "$libdir/libintset.a"
place code "$build/$shared" "$libdir/$shared"
place link "$shared" "$libdir/libintset.so.$major"
place link "libintset.so.$major" "$libdir/libintset.so"
place template packaging/intset.pc.in "$libdir/pkgconfig/intset.pc"
place template packaging/intset-config.cmake.in "$libdir/cmake/intset/intset-config.cmake"
place template packaging/intset-config-version.cmake.in "$libdir/cmake/intset/intset-config-version.cmake"

if [ "$action" = uninstall ]; then
    rmdir "$stage$datadir/libintset" "$stage$libdir/cmake/intset" 2>/dev/null || true
else
    echo "Installed libintset $INTSET_VERSION in $stage$libdir"
fi
