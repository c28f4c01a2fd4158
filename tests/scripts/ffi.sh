#!/usr/bin/env bash
# FFIs take intset_ffi.h as it is, and the manual's programs for them do what it says.
. tests/scripts/common.sh
python=$top/build/venv/bin/python
export LD_LIBRARY_PATH=$build

# The manual's programs run in the source folder, and look for the library in build/.
ln -s "$top/include" "$scratch/include"
ln -s "$build" "$scratch/build"
# Usage: run LANGUAGE PAGE INTERPRETER... Runs the page's program, and prints any warning too.
run() { sed -n '/^```'"$1"'$/,/^```$/{/```/!p}' "$2" | (cd "$scratch" && "${@:3}" 2>&1 || echo failed); }

expect_none "intset_ffi.h has only declarations" '#|__|inline|extern|\) *\{' '^intset \*intsetNew' cat include/intset_ffi.h
expect "the README's ctypes program" "1 0 1099511627776" "$(run python README.md "$python" -W error)"
expect "the manual's cffi program" "1 0" "$(run python docs/ffi.md "$python" -W error)"

export FUNCTIONS=$(nm -D --defined-only "$build/libintset.so" | grep -o 'intset[A-Za-z]*$')
count=$(wc -l <<<"$FUNCTIONS")
if command -v luajit >/dev/null; then
    expect "ffi.lua finds intset_ffi.h" "-9223372036854775808 9223372036854775807 1 0" "$(luajit examples/ffi.lua 2>&1)"
    expect "LuaJIT knows every function, and reads a set in place" "$count 1" "$(luajit -e 'local ffi = require "ffi"
        ffi.cdef(io.open("include/intset_ffi.h"):read "*a")
        local lib, count, view = ffi.load "intset", 0, ffi.new "const intset *[1]"
        for name in os.getenv("FUNCTIONS"):gmatch "%S+" do count = lib[name] and count + 1 end
        local blob = "\2\0\0\0\1\0\0\0\7\0"
        assert(lib.intsetView(blob, #blob, 1, view) == lib.INTSET_OK)
        print(count .. " " .. lib.intsetFind(view[0], 7))' 2>&1)"
else
    skip "LuaJIT: it is not installed"
fi

if php -r 'exit(extension_loaded("ffi") ? 0 : 1);' 2>/dev/null; then
    php=(php -d error_reporting=-1 -d display_errors=1)
    expect "the manual's PHP program" "1 0" "$(run php docs/ffi.md "${php[@]}")"
    expect "PHP knows every function, and the statuses" "$count 9" "$("${php[@]}" -r '
        $lib = FFI::cdef(file_get_contents("include/intset_ffi.h"), "libintset.so");
        $functions = array_map(fn($name) => $lib->$name, explode("\n", getenv("FUNCTIONS")));
        echo count($functions), " ", $lib->INTSET_ERR_BUSY;' 2>&1)"
else
    skip "PHP: it is not installed, or lacks the FFI extension"
fi

pytest=("$python" -m pytest -q -p no:cacheprovider)
"${pytest[@]}" tests/ffi/test_declarations.py
if INTSET_REDIS=${SERVER:-$(scripts/find-redis.sh "$build")}; then
    INTSET_REDIS=$INTSET_REDIS PYTHONPATH=tests/server:examples "${pytest[@]}" tests/ffi/test_dump.py
else
    skip "the DUMP example: it needs Redis"
fi
