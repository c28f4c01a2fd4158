"""Turns Python's values into 64-bit integers. ctypes would truncate them without a word."""

from __future__ import annotations

import operator
import sys
from array import array
from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from typing import Any, SupportsIndex

MIN, MAX = -(2**63), 2**63 - 1

_TOO_LARGE = "an IntSet holds integers from -2**63 to 2**63 - 1"
_SIGN_FILL = bytes(0xFF if byte >= 0x80 else 0 for byte in range(256))


def address(values: array[int]) -> int:
    return values.buffer_info()[0]


def zeros(count: int) -> array[int]:
    return array("q", [0]) * count


def lookup_key(value: Any) -> int | None:
    """The possible member that equals `value`, as 1 equals 1.0 in a `set`, or None."""
    if not isinstance(value, AbstractSet):
        hash(value)  # Unhashable values are a TypeError, as they are for `set`.
    try:
        number = operator.index(value)
    except TypeError:
        try:
            if not -1e19 < value.real < 1e19 or (number := int(value.real)) != value:
                return None
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            return None
    return number if MIN <= number <= MAX else None


def _from_buffer(values: Any) -> array[int] | None:
    """Copies a buffer of integers of any size, stride and byte order, with no loop over them."""
    if hasattr(values, "mask"):
        return None  # The buffer of a masked array includes the hidden values.
    try:
        view = memoryview(values)
    except (BufferError, TypeError, ValueError):
        return None
    with view:
        if view.ndim > 1:
            raise TypeError("an array of values must be one-dimensional")
        order, code, size = view.format[:-1], view.format[-1:], view.itemsize
        if view.ndim != 1 or order not in "@=<>!" or code not in "bBhHiIlLqQnN":
            return None
        raw = view.tobytes()
    little = order == "<" or (order in "@=" and sys.byteorder == "little")
    top = raw[size - 1 if little else 0 :: size]
    if size == 8 and code.isupper() and not top.isascii():
        raise OverflowError(_TOO_LARGE)
    if size < 8:
        fill = top.translate(_SIGN_FILL) if code.islower() else bytes(len(top))
        wide = bytearray(8 * len(top))
        for i in range(8):
            wide[i::8] = raw[i if little else size - 1 - i :: size] if i < size else fill
        raw, little = bytes(wide), True
    result = array("q", raw)
    if little != (sys.byteorder == "little"):
        result.byteswap()
    return result


def members(values: Iterable[SupportsIndex]) -> array[int]:
    """Values that are to be stored. Anything but a 64-bit integer is an error."""
    items = iter(values)
    if (result := _from_buffer(values)) is not None:
        return result
    listed: list[Any] = values if type(values) is list else list(items)
    try:
        return array("q", listed)
    except OverflowError:
        raise OverflowError(_TOO_LARGE) from None


def lookup_keys(values: Iterable[object]) -> tuple[array[int], list[int]]:
    """Values that are only looked for: those that can be members, and the places of the others."""
    items = iter(values)
    try:
        if (result := _from_buffer(values)) is not None:
            return result, []
    except OverflowError:
        pass
    listed: list[Any] = list(items)
    try:
        return array("q", listed), []
    except (OverflowError, TypeError):
        keys = [lookup_key(value) for value in listed]
    foreign = [place for place, key in enumerate(keys) if key is None]
    return array("q", [key for key in keys if key is not None]), foreign
