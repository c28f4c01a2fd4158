"""The public class."""

from __future__ import annotations

import operator
import random
from array import array
from collections.abc import Callable, Iterable, Iterator, MutableSet
from collections.abc import Set as AbstractSet
from ctypes import byref, c_size_t, c_uint32, c_uint64
from types import MemberDescriptorType
from typing import Any, SupportsIndex, TypeVar, overload

from ._block import LOCK, Block, with_addresses
from ._native import lib
from ._values import MAX, MIN, address, lookup_key, lookup_keys, members, zeros

Values = Iterable[SupportsIndex]
Subclass = TypeVar("Subclass", bound="IntSet")

# An iterator fetches this many members first, and the rest only if it gets that far.
_FIRST_FETCH = 256


class IntSet(MutableSet[int]):
    """An ordered set of integers from -2**63 to 2**63 - 1 that acts like `set`.

    Each method is atomic, so threads may share a set, and one that raises changes nothing.
    """

    __slots__ = ("__weakref__", "_block", "_version")
    _block: Block
    _version: int

    def __new__(cls: type[Subclass], *_args: Any, **_kwargs: Any) -> Subclass:
        return _wrap(cls, Block.make(lib.intsetFromArray, None, 0))

    def __init__(self, values: Values = (), /) -> None:
        block = (
            IntSet.copy(values)._block if isinstance(values, IntSet) else _block_of(members(values))
        )
        with LOCK:
            self._block, self._version = block, self._version + 1

    # Bytes and copies

    @classmethod
    def from_bytes(cls: type[Subclass], data: bytes | bytearray | memoryview) -> Subclass:
        """Reads a Redis intset blob. Raises ValueError, with the cause, if it is damaged."""
        blob = data if type(data) is bytes else memoryview(data).tobytes()
        return _wrap(cls, Block.make(lib.intsetFromBlob, blob, len(blob)))

    def __bytes__(self) -> bytes:
        with LOCK:
            return bytes(self._block)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self).from_bytes, (bytes(self),), self.__getstate__()

    def __getstate__(self) -> object:
        """The attributes that a subclass has added."""
        slots = {
            name: getattr(self, name)
            for cls in type(self).__mro__
            for name, slot in vars(cls).items()
            if cls is not IntSet and isinstance(slot, MemberDescriptorType) and hasattr(self, name)
        }
        attributes = getattr(self, "__dict__", None) or None
        return (attributes, slots) if slots else attributes

    def copy(self) -> IntSet:
        return IntSet.from_bytes(bytes(self))

    def __sizeof__(self) -> int:
        with LOCK:
            return object.__sizeof__(self) + int(lib.intsetBlobLen(self._block.pointer))

    def __repr__(self) -> str:
        listed = str(self.tolist())[1:-1]
        return f"{type(self).__name__}({{{listed}}})" if listed else f"{type(self).__name__}()"

    def to_array(self) -> array[int]:
        """The members, ascending, as an `array` of type "q"."""
        with LOCK:
            return self._fetch(0, len(self))

    def tolist(self) -> list[int]:
        """The members, ascending."""
        return self.to_array().tolist()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy

        if copy is False:
            raise ValueError("an IntSet cannot become an array without a copy")
        values = numpy.asarray(self.to_array())
        result = numpy.asarray(values, dtype=dtype)
        if result.dtype.kind in "iu" and not numpy.array_equal(result, values):
            raise OverflowError(f"the members do not fit in {result.dtype}")
        return result

    # Otherwise NumPy would take `s - array` for arithmetic on the members.
    __array_ufunc__ = None

    def _fetch(self, start: int, stop: int) -> array[int]:
        values = zeros(stop - start)
        del values[lib.intsetGetMany(self._block.pointer, start, len(values), address(values)) :]
        return values

    # Membership and order

    def __len__(self) -> int:
        with LOCK:
            return len(self._block)

    def __contains__(self, value: object) -> bool:
        key = value if type(value) is int and MIN <= value <= MAX else lookup_key(value)
        with LOCK:
            return key is not None and lib.intsetFind(self._block.pointer, key) == 1

    def contains_many(self, values: Iterable[object]) -> list[bool]:
        """`[value in self for value in values]`, in one call."""
        keys, foreign = lookup_keys(values)
        flags = array("B", [0]) * len(keys)
        with LOCK:
            lib.intsetFindMany(self._block.pointer, address(keys), len(keys), address(flags))
        found = list(map(bool, flags))
        if not foreign:
            return found
        skipped, rest = set(foreign), iter(found)
        return [place not in skipped and next(rest) for place in range(len(found) + len(foreign))]

    def __iter__(self) -> Iterator[int]:
        return self._iterate(self._version, backward=False)

    def __reversed__(self) -> Iterator[int]:
        return self._iterate(self._version, backward=True)

    def _iterate(self, version: int, *, backward: bool) -> Iterator[int]:
        if backward:
            parts = slice(None, -_FIRST_FETCH - 1, -1), slice(-_FIRST_FETCH - 1, None, -1)
        else:
            parts = slice(_FIRST_FETCH), slice(_FIRST_FETCH, None)
        for part in parts:
            for member in self._slice(part):
                if self._version != version:
                    break
                yield member
            if self._version != version:
                raise RuntimeError("IntSet changed during iteration")

    def _slice(self, part: slice) -> array[int]:
        with LOCK:
            if not (positions := range(len(self))[part]):
                return zeros(0)
            first, last = sorted((positions[0], positions[-1]))
            return self._fetch(first, last + 1)[:: positions.step]

    @overload
    def __getitem__(self, position: SupportsIndex) -> int: ...
    @overload
    def __getitem__(self, position: slice) -> list[int]: ...
    def __getitem__(self, position: SupportsIndex | slice) -> int | list[int]:
        """Indexes and slices as the ascending list of members would."""
        if isinstance(position, slice):
            return self._slice(position).tolist()
        at = operator.index(position)
        if not (found := self._slice(slice(at, at + 1 or None))):
            raise IndexError("IntSet index out of range")
        return found[0]

    def min(self) -> int:
        """The smallest member. Raises ValueError if there is none."""
        return min(self[:1])

    def max(self) -> int:
        """The largest member. Raises ValueError if there is none."""
        return max(self[-1:])

    def rank(self, value: SupportsIndex) -> int:
        """How many members are less than `value`."""
        key, position = operator.index(value), c_uint32()
        with LOCK:
            if key > MAX:
                return len(self)
            lib.intsetSearch(self._block.pointer, max(key, MIN), byref(position))
        return position.value

    def index(self, value: object) -> int:
        """The position of a member. Raises ValueError if `value` is none."""
        key = lookup_key(value)
        with LOCK:
            if key is None or key not in self:
                raise ValueError(f"{value!r} is not in the IntSet")
            return self.rank(key)

    def _positions(self, low: SupportsIndex, high: SupportsIndex) -> range:
        return range(self.rank(low), self.rank(operator.index(high) + 1))

    def between(self, low: SupportsIndex, high: SupportsIndex) -> IntSet:
        """The members from `low` to `high`, both included."""
        with LOCK:
            positions = self._positions(low, high)
            return IntSet(self._slice(slice(positions.start, positions.stop)))

    def count_range(self, low: SupportsIndex, high: SupportsIndex) -> int:
        """How many members are from `low` to `high`, both included."""
        with LOCK:
            return len(self._positions(low, high))

    # Changes

    def _change(self, function: Any, *arguments: Any) -> int:
        with LOCK:
            count = self._block.change_counted(function, *arguments)
            self._version += count
            return count

    def _change_by(self, function: Any, values: array[int]) -> int:
        return self._change(function, address(values), len(values))

    def add(self, value: SupportsIndex) -> None:
        self._change_by(lib.intsetAddMany, members([value]))

    def _discard(self, value: object) -> int:
        return self._change_by(lib.intsetRemoveMany, lookup_keys([value])[0])

    def discard(self, value: object) -> None:
        self._discard(value)

    def remove(self, value: object) -> None:
        if not self._discard(value):
            raise KeyError(value)

    def remove_range(self, low: SupportsIndex, high: SupportsIndex) -> int:
        """Removes the members from `low` to `high`, both included, and returns how many."""
        first, last = max(operator.index(low), MIN), min(operator.index(high), MAX)
        return self._change(lib.intsetRemoveRange, first, last) if first <= last else 0

    def pop(self) -> int:
        """Removes and returns the largest member."""
        with LOCK:
            if not (last := self[-1:]):
                raise KeyError("pop from an empty set")
            self.remove_range(last[0], last[0])
            return last[0]

    def clear(self) -> None:
        with LOCK:
            self.remove_range(MIN, MAX)
            self.compact()

    def compact(self) -> None:
        """Narrows the storage to the smallest width that holds the members."""
        with LOCK:
            self._block.change(lib.intsetCompact)

    # Random draws. Without a seed, they follow the `random` module's state.

    def sample(self, k: SupportsIndex, *, seed: SupportsIndex | None = None) -> list[int]:
        """`k` distinct members in random order. Raises ValueError if there are fewer."""
        state, written = _state(seed), c_size_t()
        with LOCK:
            values = self._room_for_sample(k)
            lib.intsetSample(
                self._block.pointer, len(values), state, address(values), byref(written)
            )
        return values[: written.value].tolist()

    def pop_sample(self, k: SupportsIndex, *, seed: SupportsIndex | None = None) -> list[int]:
        """As `sample`, and removes the members that it drew."""
        state = _state(seed)
        with LOCK:
            values = self._room_for_sample(k)
            return values[
                : self._change(lib.intsetPop, len(values), state, address(values))
            ].tolist()

    def _room_for_sample(self, k: SupportsIndex) -> array[int]:
        if not 0 <= (count := operator.index(k)) <= len(self):
            raise ValueError("sample is larger than the IntSet, or negative")
        return zeros(count)

    def choices(self, k: SupportsIndex, *, seed: SupportsIndex | None = None) -> list[int]:
        """`k` independent draws, so members may repeat. Raises IndexError if the set is empty."""
        state, values = _state(seed), zeros(operator.index(k))
        with LOCK:
            if values and not self:
                raise IndexError("cannot choose from an empty IntSet")
            lib.intsetChoose(self._block.pointer, len(values), state, address(values))
        return values.tolist()

    # Algebra. Values that cannot be members are an error only where they would be stored.

    def _combine(self, function: Any, others: list[IntSet]) -> IntSet:
        with LOCK:
            blocks = [each._block for each in (self, *others)]
            return _wrap(IntSet, with_addresses(blocks, lambda s: Block.make(function, s, len(s))))

    def _assign(self, function: Any, others: list[IntSet]) -> None:
        with LOCK:
            result = self._combine(function, others)
            if result != self:
                self._block, self._version = result._block, self._version + 1

    def _count(self, function: Any, others: list[IntSet], limit: int = 0) -> int:
        size = c_uint64()
        with LOCK:
            blocks = [each._block for each in (self, *others)]
            with_addresses(blocks, lambda sets: function(sets, len(sets), limit, byref(size)))
        return size.value

    def union(self, *others: Values) -> IntSet:
        return self._combine(lib.intsetUnion, _stored(others))

    def intersection(self, *others: Iterable[object]) -> IntSet:
        return self._combine(lib.intsetInter, _sought(others))

    def difference(self, *others: Iterable[object]) -> IntSet:
        return self._combine(lib.intsetDiff, _sought(others))

    def symmetric_difference(self, other: Values) -> IntSet:
        return self._combine(lib.intsetSymDiff, _stored([other]))

    def update(self, *others: Values) -> None:
        if all(isinstance(other, IntSet) for other in others):
            return self._assign(lib.intsetUnion, _stored(others))
        values = zeros(0)
        for other in others:
            values += other.to_array() if isinstance(other, IntSet) else members(other)
        self._change_by(lib.intsetAddMany, values)

    def intersection_update(self, *others: Iterable[object]) -> None:
        self._assign(lib.intsetInter, _sought(others))

    def difference_update(self, *others: Iterable[object]) -> None:
        self._assign(lib.intsetDiff, _sought(others))

    def symmetric_difference_update(self, other: Values) -> None:
        self._assign(lib.intsetSymDiff, _stored([other]))

    def union_len(self, *others: Values) -> int:
        """The size of `union`, without building it."""
        return self._count(lib.intsetUnionCard, _stored(others))

    def intersection_len(self, *others: Iterable[object]) -> int:
        """The size of `intersection`, without building it."""
        return self._count(lib.intsetInterCard, _sought(others))

    def difference_len(self, *others: Iterable[object]) -> int:
        """The size of `difference`, without building it."""
        return self._count(lib.intsetDiffCard, _sought(others))

    # Comparisons

    def _compare(self, function: Any, other: IntSet) -> bool:
        with LOCK:
            blocks = [self._block, other._block]
            return bool(with_addresses(blocks, lambda sets: function(sets[0], sets[1])))

    def isdisjoint(self, other: Iterable[object]) -> bool:
        return self._count(lib.intsetInterCard, _sought([other]), limit=1) == 0

    def issubset(self, other: Iterable[object]) -> bool:
        return self._compare(lib.intsetIsSubset, _sought([other])[0])

    def issuperset(self, other: Iterable[object]) -> bool:
        if isinstance(other, IntSet):
            return other.issubset(self)
        keys, foreign = lookup_keys(other)
        with LOCK:
            hits = lib.intsetFindMany(self._block.pointer, address(keys), len(keys), None)
        return not foreign and hits == len(keys)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, IntSet):
            return self._compare(lib.intsetEquals, other)
        return self._order(other, operator.eq, self.issuperset)

    def __le__(self, other: AbstractSet[Any]) -> bool:
        return self._order(other, operator.le, self.issubset)

    def __lt__(self, other: AbstractSet[Any]) -> bool:
        return self._order(other, operator.lt, self.issubset)

    def __ge__(self, other: AbstractSet[Any]) -> bool:
        return self._order(other, operator.ge, self.issuperset)

    def __gt__(self, other: AbstractSet[Any]) -> bool:
        return self._order(other, operator.gt, self.issuperset)

    def _order(
        self, other: object, by_size: Callable[[int, int], bool], by_members: Callable[[Any], bool]
    ) -> bool:
        if not isinstance(other, AbstractSet):
            return NotImplemented  # type: ignore[no-any-return]
        # Other kinds of set run their own code, which must not happen under the lock.
        items = other if isinstance(other, IntSet) else list(other)
        with LOCK:
            return by_size(len(self), len(items)) and by_members(items)

    # Operators take sets only, as those of `set` do. With a `set` or a `frozenset` on the left,
    # the result has that type.

    def __or__(self, other: AbstractSet[Any]) -> IntSet:
        return self.union(other) if isinstance(other, AbstractSet) else NotImplemented

    def __and__(self, other: AbstractSet[Any]) -> IntSet:
        return self.intersection(other) if isinstance(other, AbstractSet) else NotImplemented

    def __sub__(self, other: AbstractSet[Any]) -> IntSet:
        return self.difference(other) if isinstance(other, AbstractSet) else NotImplemented

    def __xor__(self, other: AbstractSet[Any]) -> IntSet:
        return (
            self.symmetric_difference(other) if isinstance(other, AbstractSet) else NotImplemented
        )

    def _reflect(self, other: object, operation: Callable[[Any, Any], Any]) -> Any:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        left = other if isinstance(other, (set, frozenset)) else set(other)
        return operation(left, set(self.to_array()))

    def __ror__(self, other: object) -> Any:
        return self._reflect(other, operator.or_)

    def __rand__(self, other: object) -> Any:
        return self._reflect(other, operator.and_)

    def __rsub__(self, other: object) -> Any:
        return self._reflect(other, operator.sub)

    def __rxor__(self, other: object) -> Any:
        return self._reflect(other, operator.xor)

    def _in_place(self, other: object, update: Callable[[Any], None]) -> Any:
        if not isinstance(other, AbstractSet):
            return NotImplemented
        update(other)
        return self

    def __ior__(self, other: AbstractSet[Any]) -> Any:
        return self._in_place(other, self.update)

    def __iand__(self, other: AbstractSet[Any]) -> Any:
        return self._in_place(other, self.intersection_update)

    def __isub__(self, other: AbstractSet[Any]) -> Any:
        return self._in_place(other, self.difference_update)

    def __ixor__(self, other: AbstractSet[Any]) -> Any:
        return self._in_place(other, self.symmetric_difference_update)


def _wrap(cls: type[Subclass], block: Block) -> Subclass:
    result = object.__new__(cls)
    result._block, result._version = block, 0
    return result


def _block_of(values: array[int]) -> Block:
    return Block.make(lib.intsetFromArray, address(values), len(values))


def _stored(others: Iterable[Values]) -> list[IntSet]:
    return [each if isinstance(each, IntSet) else IntSet(each) for each in others]


def _sought(others: Iterable[Iterable[object]]) -> list[IntSet]:
    return [each if isinstance(each, IntSet) else IntSet(lookup_keys(each)[0]) for each in others]


def _state(seed: SupportsIndex | None) -> Any:
    return byref(c_uint64(random.getrandbits(64) if seed is None else operator.index(seed) % 2**64))
