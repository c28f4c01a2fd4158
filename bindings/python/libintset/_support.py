"""What the native module uses of Python. Tools that freeze a program can see these imports."""

import gc
import random
import sys
import weakref
from array import array
from builtins import iter
from collections.abc import Set
from contextvars import Context, ContextVar, copy_context
from types import CoroutineType
from typing import Any

__all__ = ["Set", "array", "call_override", "iter", "random"]

# The GIL is all that guards a set, and such a build can be told to run without it.
if "t" in getattr(sys, "abiflags", ""):
    raise ImportError("libintset does not support free-threaded Python")


_Running = list[list[object]]


class _ByContext:
    """A value for each context, in place of a ContextVar. A copy of a context does not inherit it.

    Up to Python 3.11, `ContextVar.set` uses freed memory if the collector runs inside one call and
    a finalizer makes another. Either call may be the program's own, so we must make none.
    """

    def __init__(self) -> None:
        self.new, self.copy, self.referents = Context, copy_context, gc.get_referents
        self.watch = weakref.ref
        self.values: dict[int, tuple[_Running, object]] = {}

    def current(self) -> object:
        """No call returns the current context, but one that has been entered refers to it first."""
        self.copy()  # A thread or a greenlet has no context until it uses one.
        inner = self.new()
        return inner.run(self.referents, inner)[0]

    def get(self, default: _Running) -> _Running:
        return self.values.get(id(self.current()), (default, None))[0]

    def set(self, value: _Running) -> None:
        context, values = self.current(), self.values
        number = id(context)
        values[number] = value, self.watch(context, lambda _: values.pop(number, None))


class _Overrides:
    """The running overrides. It uses no globals, since they are gone late in exit."""

    # How many frames are searched, and how many overrides may nest: one that uses its operator on
    # a new copy of the set would nest without end.
    depth = 8

    def __init__(self) -> None:
        self.getframe, self.coroutine = sys._getframe, CoroutineType
        # Each thread has its own context, and so has each greenlet.
        self.running: ContextVar[_Running] | _ByContext = (
            ContextVar("libintset.running") if sys.version_info >= (3, 12) else _ByContext()
        )

    def call(self, instance: object, name: str, other: object) -> tuple[object, ...]:
        """`(instance.name(other),)`, or `()` if the operator is to do the work itself."""
        running, key = [each for each in self.running.get([]) if each], [id(instance), name]
        if key in running or len(running) >= self.depth:
            return ()
        runs_later = 0x20 | 0x80 | 0x200  # CO_GENERATOR, CO_COROUTINE and CO_ASYNC_GENERATOR.
        for cls in type(instance).__mro__:
            function = own = cls.__dict__.get(name)
            while function is not None:
                code = getattr(function, "__code__", None)
                if code and (code.co_flags & runs_later or self.is_near(function, instance)):
                    return ()
                function = getattr(function, "__wrapped__", None)
            if own is not None:
                runs_later = 0  # The rest are the parents' methods, which this will not call.
        try:
            self.running.set([*running, key])
            result = getattr(instance, name)(other)
        finally:
            key.clear()  # This also reaches the copy of the context in a task that it has started.
        if isinstance(result, self.coroutine):  # A decorator has hidden an `async def`.
            result.close()
            return ()
        return (result,)

    def is_near(self, function: Any, instance: object) -> bool:
        """Whether the program has called `function` itself, which only the stack can tell."""
        code, frame, left = function.__code__, self.getframe(1).f_back, self.depth
        while frame and left:
            if frame.f_code is code and code.co_varnames:
                seen = frame.f_locals
                first = seen.get(code.co_varnames[0])
                if not code.co_argcount and isinstance(first, tuple) and first:
                    first = first[0]  # It takes `*args`.
                # A decorator gives all its methods one code, so only the closure tells them apart.
                held = zip(code.co_freevars, function.__closure__ or (), strict=True)
                same = (seen[name] is cell.cell_contents for name, cell in held if name in seen)
                if first is instance and all(same):
                    return True
            frame, left = frame.f_back, left - 1
        return False


call_override = _Overrides().call
