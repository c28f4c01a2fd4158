"""The C library. Functions that abort when memory runs out are left out."""

from ctypes import CDLL, c_char_p, c_int, c_int64, c_size_t, c_uint8, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

lib = CDLL(str(Path(__file__).with_name("libintset.so")))

_EXCEPTIONS: dict[int, type[Exception]] = {1: MemoryError, 3: OverflowError}


def _raise_on_error(status: Any, _function: Any, _arguments: Any) -> Any:
    if status:
        raise _EXCEPTIONS.get(status, ValueError)(lib.intsetStrerror(status).decode())


def _declare(names: str, result: Any, *arguments: Any) -> None:
    for name in names.split():
        function = getattr(lib, f"intset{name}")
        function.restype, function.argtypes = result, arguments
        if result is _STATUS:
            function.errcheck = _raise_on_error


_STATUS, _POINTER = c_int, c_void_p

_declare("Version Backend", c_char_p)
_declare("Strerror", c_char_p, c_int)
_declare("Free", None, _POINTER)
_declare("Len", c_uint32, _POINTER)
_declare("BlobLen", c_size_t, _POINTER)
_declare("Find", c_uint8, _POINTER, c_int64)
_declare("Search", c_uint8, _POINTER, c_int64, _POINTER)
_declare("Equals IsSubset", c_uint8, _POINTER, _POINTER)
_declare("FindMany", c_size_t, _POINTER, _POINTER, c_size_t, _POINTER)
_declare("GetMany", c_size_t, _POINTER, c_uint32, c_size_t, _POINTER)
_declare("Compact", _STATUS, _POINTER)
_declare("RemoveRange", _STATUS, _POINTER, c_int64, c_int64, _POINTER)
_declare("AddMany RemoveMany", _STATUS, _POINTER, _POINTER, c_size_t, _POINTER)
_declare("FromArray FromBlob Inter Union Diff SymDiff", _STATUS, _POINTER, c_size_t, _POINTER)
_declare("InterCard UnionCard DiffCard", _STATUS, _POINTER, c_size_t, c_uint64, _POINTER)
_declare("Choose", _STATUS, _POINTER, c_size_t, _POINTER, _POINTER)
_declare("Sample Pop", _STATUS, _POINTER, c_size_t, _POINTER, _POINTER, _POINTER)
