"""What the native module uses of Python. Tools that freeze a program can see these imports.

Late in exit a module's globals are gone, so what may run then has default arguments instead.
"""

import random
import sys
from array import array
from collections.abc import Callable, Set
from types import FrameType
from typing import Any

# The GIL is all that guards a set, and such a build can be told to run without it.
if "t" in getattr(sys, "abiflags", ""):
    raise ImportError("libintset does not support free-threaded Python")


def _runs(frame: FrameType, function: Any) -> bool:
    """A decorator gives all its methods one code, so only the closure tells them apart."""
    held = zip(frame.f_code.co_freevars, function.__closure__ or (), strict=True)
    seen = frame.f_locals
    return all(seen[name] is cell.cell_contents for name, cell in held if name in seen)


def call_override(
    instance: object,
    name: str,
    other: object,
    getframe: Callable[[], FrameType] = sys._getframe,
    runs: Callable[[FrameType, Any], bool] = _runs,
) -> tuple[object, ...]:
    """`(instance.name(other),)` for an operator, or `()` if that override is using the operator.

    A program can call the override directly, so only this thread's stack tells that it is running.
    """
    overrides: dict[object, list[object]] = {}
    for cls in type(instance).__mro__:
        function: Any = vars(cls).get(name)
        while hasattr(function, "__wrapped__"):
            function = function.__wrapped__
        if code := getattr(function, "__code__", None):
            overrides.setdefault(code, []).append(function)
    here, nested = getframe(), 0
    own_code, frame = here.f_code, here.f_back
    del here  # It would hold its own frame, and with it the set, until the next collection.
    while frame:
        code = frame.f_code
        # A frame of this function stands for an override that has no code of its own.
        is_override = code in overrides and any(runs(frame, each) for each in overrides[code])
        if is_override or (code is own_code and frame.f_locals["name"] == name):
            first = frame.f_locals.get(code.co_varnames[0]) if code.co_varnames else None
            if not code.co_argcount and isinstance(first, tuple) and first:
                first = first[0]  # It takes `*args`.
            # An override may use the operator on other sets. But if those are copies that it has
            # just made, there is no end to them.
            nested += code is own_code
            if first is instance or nested == 8:
                return ()
        frame = frame.f_back
    return (getattr(instance, name)(other),)


_MAKE = ("union", "intersection", "difference", "symmetric_difference")
_CHANGE = ("update", "intersection_update", "difference_update", "symmetric_difference_update")
_NAMES = (*_MAKE, *_CHANGE, "issubset", "issuperset", "__eq__")
# src/state.rs and src/methods/operators.rs know these by their places.
KEPT = (Set, array, call_override, iter, random, *_NAMES)
