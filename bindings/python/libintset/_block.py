"""Owns the C allocation, and keeps it from moving while anything reads it."""

import os
import threading
from collections.abc import Callable, Sequence
from ctypes import byref, c_char, c_size_t, c_void_p
from typing import Any, TypeVar

from ._native import lib

T = TypeVar("T")

# ctypes releases the GIL, so every call holds this. With one lock for all sets there is no order
# to get wrong, and a fork never copies a set that is half changed.
LOCK = threading.RLock()
os.register_at_fork(before=LOCK.acquire, after_in_parent=LOCK.release, after_in_child=LOCK.release)

# A signal handler or a finalizer can run between any two steps, on the thread that holds the lock.
# These are the blocks whose address or size has been copied, and so must not change just now.
_pinned: list[Sequence["Block"]] = []


class _Release:
    __slots__ = ("_cell",)

    def __init__(self, cell: c_void_p) -> None:
        self._cell = cell

    def __del__(self, free: Callable[[int | None], None] = lib.intsetFree) -> None:
        address, self._cell.value = self._cell.value, None
        free(address)


class Block:
    """One C set. Callers hold LOCK."""

    __slots__ = ("_cell", "_release")

    def __init__(self) -> None:
        # C updates this cell and ctypes reads it within the call, so it is never stale.
        self._cell = c_void_p()

    def __del__(self, release: type[_Release] = _Release) -> None:
        # In a garbage cycle, other finalizers may still use the set. An object made now is not
        # part of that cycle, so it frees the set only when the block is really gone.
        self._release = release(self._cell)

    @classmethod
    def make(cls, function: Any, source: Any, count: int) -> "Block":
        block = cls()
        function(source, count, byref(block._cell))
        return block

    @property
    def pointer(self) -> c_void_p:
        if not self._cell:
            raise ReferenceError("the IntSet has been garbage collected")
        return self._cell

    def __len__(self) -> int:
        length: int = lib.intsetLen(self.pointer)
        return length

    def __bytes__(self) -> bytes:
        def copy(addresses: Any) -> bytes:
            size = lib.intsetBlobLen(self.pointer)
            return bytes((c_char * size).from_address(addresses[0]))

        return with_addresses([self], copy)

    def change(self, function: Any, *arguments: Any) -> None:
        if _pinned and any(self in blocks for blocks in _pinned):
            raise RuntimeError("the IntSet cannot change while it is being read")
        function(byref(self.pointer), *arguments)

    def change_counted(self, function: Any, *arguments: Any) -> int:
        count = c_size_t()
        self.change(function, *arguments, byref(count))
        return count.value


def with_addresses(blocks: Sequence[Block], use: Callable[[Any], T]) -> T:
    """Calls `use` with a C array of the sets."""
    depth = len(_pinned)
    try:
        _pinned.append(blocks)
        return use((c_void_p * len(blocks))(*[block.pointer for block in blocks]))
    finally:
        del _pinned[depth:]
