"""libintset through bare ctypes. For a full set type, see bindings/python."""

import sys
from array import array
from ctypes import (
    CDLL,
    POINTER,
    byref,
    c_char_p,
    c_int,
    c_int64,
    c_size_t,
    c_uint8,
    c_uint32,
    c_void_p,
)
from typing import Any

NAMES = {"win32": "intset.dll", "darwin": "libintset.dylib"}
# winmode=0 lets Windows look on PATH, as Linux does on LD_LIBRARY_PATH.
lib = CDLL(NAMES.get(sys.platform, "libintset.so.1"), winmode=0)

# Declare each function before you call it. Otherwise ctypes passes and returns C ints, which cuts a
# pointer or a value to 32 bits. intsetAdd's flag is a byte, but intsetRemove's is an int.
prototypes: list[Any] = [
    (lib.intsetNew, c_void_p),
    (lib.intsetAdd, c_void_p, c_void_p, c_int64, POINTER(c_uint8)),
    (lib.intsetRemove, c_void_p, c_void_p, c_int64, POINTER(c_int)),
    (lib.intsetFind, c_uint8, c_void_p, c_int64),
    (lib.intsetGet, c_uint8, c_void_p, c_uint32, POINTER(c_int64)),
    (lib.intsetLen, c_uint32, c_void_p),
    (lib.intsetFree, None, c_void_p),
    (lib.intsetAddMany, c_int, POINTER(c_void_p), POINTER(c_int64), c_size_t, POINTER(c_size_t)),
    (lib.intsetStrerror, c_char_p, c_int),
]
for function, result, *parameters in prototypes:
    function.restype, function.argtypes = result, parameters

largest = 2**63 - 1
added, removed = c_uint8(), c_int()
ids = lib.intsetNew()
ids = lib.intsetAdd(ids, largest, None)  # The set may move: keep what is returned.
ids = lib.intsetAdd(ids, largest - 1, byref(added))
ids = lib.intsetRemove(ids, largest - 1, byref(removed))
assert added.value == removed.value == 1

# One bulk call is far faster than a loop. It takes the address of a pointer, and updates it.
values = array("q", [*range(1000), -largest - 1])
items, pointer = (c_int64 * len(values)).from_buffer(values), c_void_p(ids)
if status := lib.intsetAddMany(byref(pointer), items, len(items), None):
    raise RuntimeError(lib.intsetStrerror(status).decode())
ids = pointer.value

first, last = c_int64(), c_int64()
lib.intsetGet(ids, 0, byref(first))
lib.intsetGet(ids, lib.intsetLen(ids) - 1, byref(last))
print(first.value, last.value, lib.intsetFind(ids, largest), lib.intsetFind(ids, largest - 1))
lib.intsetFree(ids)
