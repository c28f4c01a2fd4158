"""libintset through bare ctypes. For a full set type, see bindings/python."""

import sys
from ctypes import CDLL, POINTER, byref, c_int64, c_uint8, c_uint32, c_void_p

NAMES = {"win32": "intset.dll", "darwin": "libintset.dylib"}
# winmode=0 lets Windows look on PATH, as Linux does on LD_LIBRARY_PATH.
lib = CDLL(NAMES.get(sys.platform, "libintset.so.1"), winmode=0)
# Declare every type: by default ctypes cuts pointers and integers to 32 bits.
lib.intsetNew.restype = lib.intsetAdd.restype = c_void_p
lib.intsetAdd.argtypes = [c_void_p, c_int64, POINTER(c_uint8)]
lib.intsetFind.restype = lib.intsetGet.restype = c_uint8
lib.intsetFind.argtypes = [c_void_p, c_int64]
lib.intsetGet.argtypes = [c_void_p, c_uint32, POINTER(c_int64)]
lib.intsetFree.restype = None
lib.intsetFree.argtypes = [c_void_p]

ids = lib.intsetNew()
for value in [*range(1000), 2**63 - 1, -(2**63)]:
    ids = lib.intsetAdd(ids, value, None)  # The set may move, so keep the new pointer.

first, last = c_int64(), c_int64()
lib.intsetGet(ids, 0, byref(first))
lib.intsetGet(ids, 1001, byref(last))
print(first.value, last.value, lib.intsetFind(ids, 2**63 - 1), lib.intsetFind(ids, 2**63 - 2))
lib.intsetFree(ids)
