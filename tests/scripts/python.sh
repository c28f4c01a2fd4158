#!/usr/bin/env bash
# Builds the Python package's sdist, and from that its wheel, into build/wheel. Tests the wheel on
# the oldest and the newest Python on this machine, then installs the last commit with pip.
. tests/scripts/common.sh
tools=$top/build/venv/bin
package=$top/bindings/python
wheels=$top/build/wheel
export CARGO_TARGET_DIR=$package/target PIP_DISABLE_PIP_VERSION_CHECK=1

# Each CPython that the wheel is for and that can make a virtual environment, oldest first.
pythons() {
    local describe='import ensurepip, sys
assert sys.implementation.name == "cpython" and sys.version_info >= (3, 10)
assert "t" not in sys.abiflags and sys.version_info.releaselevel == "final"
print("%d.%d" % sys.version_info[:2], sys.executable)'
    for python in "$PYTHON" $(compgen -c python3. | grep -x 'python3\.[0-9]*' | sort -u) \
        "${PYENV_ROOT:-$HOME/.pyenv}"/versions/3.*/bin/python; do
        "$python" -c "$describe" 2>/dev/null || true
    done | sort -s -u -V -k 1,1
}

# ---- The files to publish
rm -rf "$wheels"
(cd "$package" && "$tools/maturin" build -q --release --locked --sdist -i "$tools/python" -o "$wheels")
wheel=$(echo "$wheels"/libintset-"$INTSET_VERSION"-cp310-abi3-manylinux_*.whl)
[ -f "$wheel" ] || fail "no manylinux abi3 wheel of version $INTSET_VERSION: $(ls "$wheels")"
ok "a wheel, built from the sdist"
tag=$("$tools/auditwheel" show "$wheel" | tr '\n' ' ' | sed 's/.*following platform tag: *"\([^"]*\)".*/\1/')
[[ $wheel == *[-.]$tag.* ]] || fail "auditwheel gives $wheel the tag $tag"
ok "auditwheel agrees with the tag $tag"
"$tools/twine" --no-color check --strict "$wheels"/*

# ---- Free-threaded Python, described as maturin describes it to the build
printf '%s\n' implementation=CPython version=3.14 build_flags=Py_GIL_DISABLED >"$scratch/free-threaded"
! PYO3_CONFIG_FILE=$scratch/free-threaded "$CARGO" check -q --locked --manifest-path "$package/Cargo.toml" \
    --target-dir "$scratch/target" 2>"$scratch/refusal" || fail "a build for free-threaded Python succeeded"
grep -q 'does not support free-threaded Python' "$scratch/refusal" || fail "$(cat "$scratch/refusal")"
ok "a build for free-threaded Python is refused"

# ---- The stubs
"$tools/pip" -q install --force-reinstall "$wheel"
(cd "$scratch" && "$tools/python" -m mypy.stubtest libintset)
(cd "$scratch" && "$tools/mypy" --strict -c 'import array, mmap, libintset
libintset.IntSet.from_bytes(array.array("B"))
libintset.FrozenIntSet.from_bytes(mmap.mmap(-1, 8))')

# ---- The tests
found=$(pythons)
[ -n "$found" ] || fail "no CPython 3.10 or later that can make a virtual environment"
[ "$(wc -l <<<"$found")" -gt 1 ] || echo "skipped: a second version of Python, as there is none"
while read -r version python; do
    echo "Python $version"
    "$python" -m venv "$scratch/$version"
    # Each version of Python gets the newest tools that it can run, which the pinned ones may not be.
    "$scratch/$version/bin/pip" -q install --no-compile "$wheel" greenlet hypothesis numpy pydantic pytest
    "$scratch/$version/bin/pytest" -q "$package/tests" </dev/null
done < <(sed -n '1p;$p' <<<"$found" | uniq)

# ---- Frozen
echo 'from libintset import IntSet; print(IntSet([1, 2]).to_array())' >"$scratch/frozen.py"
library=$("$PYTHON" -c 'import sysconfig; print(*sysconfig.get_config_vars("LIBDIR", "INSTSONAME"), sep="/")')
if [[ $library == *.so* && -f $library ]]; then
    "$PYTHON" -m venv "$scratch/freezer"
    "$scratch/freezer/bin/pip" -q install --no-compile "$wheel" pyinstaller
    (cd "$scratch" && freezer/bin/pyinstaller --log-level ERROR frozen.py)
    expect "a program frozen by PyInstaller" "array('q', [1, 2])" "$("$scratch/dist/frozen/frozen")"
else
    echo "skipped: PyInstaller, as this Python has no shared library"
fi

# ---- From git
"$tools/pip" -q install --force-reinstall "git+file://$top#subdirectory=bindings/python"
expect "pip install from git" "IntSet({2})" \
    "$("$tools/python" -c 'from libintset import IntSet; print(IntSet([1, 2]) & {2, 3})')"
