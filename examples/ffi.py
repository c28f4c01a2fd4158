"""libintset through bare ctypes. For a full set type, see bindings/python."""

import sys
from ctypes import CDLL, POINTER, byref, c_char_p, c_int64, c_size_t, c_uint8, c_uint32, c_void_p

NAMES = {"win32": "intset.dll", "darwin": "libintset.dylib"}
# winmode=0 lets Windows look on PATH, as Linux does on LD_LIBRARY_PATH.
lib = CDLL(NAMES.get(sys.platform, "libintset.so.1"), winmode=0)
# Declare every type but a status: by default ctypes cuts pointers and integers to 32 bits.
lib.intsetFromArray.argtypes = [POINTER(c_int64), c_size_t, POINTER(c_void_p)]
lib.intsetAddMany.argtypes = [POINTER(c_void_p), POINTER(c_int64), c_size_t, POINTER(c_size_t)]
lib.intsetGetMany.argtypes = [c_void_p, c_uint32, c_size_t, POINTER(c_int64)]
lib.intsetGetMany.restype = c_size_t
lib.intsetFind.argtypes, lib.intsetFind.restype = [c_void_p, c_int64], c_uint8
lib.intsetFree.argtypes, lib.intsetFree.restype = [c_void_p], None
lib.intsetStrerror.restype = c_char_p


def check(status: int) -> None:
    if status != 0:
        raise RuntimeError(lib.intsetStrerror(status).decode())


ids = c_void_p()
check(lib.intsetFromArray((c_int64 * 1000)(*range(1000)), 1000, byref(ids)))
# The set may move, so the call takes the address of our pointer, and updates it.
check(lib.intsetAddMany(byref(ids), (c_int64 * 2)(2**63 - 1, -(2**63)), 2, None))

members = (c_int64 * 2000)()
count = lib.intsetGetMany(ids, 0, len(members), members)
found = [lib.intsetFind(ids, value) for value in (2**63 - 1, 2**63 - 2)]
print(members[0], members[count - 1], *found)
lib.intsetFree(ids)
