"""The methods that are written in Python. Stored pickles may name `libintset._set.IntSet`."""

from collections.abc import MutableSet, Set
from types import MemberDescriptorType
from typing import Any, cast

# The native module imports `_support` too, but out of sight of tools that freeze a program.
from . import _numpy, _pydantic, _support  # noqa: F401
from ._native import FrozenIntSet, IntSet

__all__ = ["FrozenIntSet", "IntSet"]
_PLAIN: Any = (IntSet, FrozenIntSet)


def _reduce(self: Any) -> tuple[object, ...]:
    """Pickles as the blob, with the attributes that a subclass has added."""
    return type(self).from_bytes, (bytes(self),), self.__getstate__()


def _state(self: object, plain: Any = _PLAIN, slot_type: type = MemberDescriptorType) -> object:
    """The `__dict__` and slots that a subclass has added, as `pickle` and `copy` restore them."""
    if type(self) in plain:
        return None
    slots = {
        name: getattr(self, name)
        for cls in type(self).__mro__
        for name, slot in vars(cls).items()
        if isinstance(slot, slot_type) and hasattr(self, name)
    }
    attributes = getattr(self, "__dict__", None) or None
    return (attributes, slots) if slots else attributes


for _class, _abstract in zip(_PLAIN, (MutableSet, Set), strict=True):
    _abstract.register(_class)
    for _name, _method in {
        "__reduce__": _reduce,
        "__getstate__": _state,
        "__array__": _numpy.as_array,
        "__array_function__": _numpy.call_on_arrays,
        "__array_ufunc__": None,  # Or NumPy would take `s - array` for arithmetic on the members.
        "__get_pydantic_core_schema__": classmethod(_pydantic.schema),
    }.items():
        setattr(_class, _name, _method)
        if _method:  # A bound method is pickled by its function's name.
            cast(Any, getattr(_method, "__func__", _method)).__name__ = _name
