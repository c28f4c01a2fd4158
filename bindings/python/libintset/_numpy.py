"""NumPy's protocols. NumPy is optional, so it is imported only once it has called."""

from typing import Any

from ._native import FrozenIntSet, IntSet

_OURS = (IntSet, FrozenIntSet)

# These write to their first argument. Given a copy, they would seem to work and do nothing.
_WRITERS = {"copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask"}


def as_array(self: Any, dtype: Any = None, copy: bool | None = None) -> Any:
    """The members as a new NumPy array. Raises OverflowError if they do not fit in `dtype`."""
    import numpy

    if copy is False:
        raise ValueError("an IntSet cannot become an array without a copy")
    values = numpy.asarray(self.to_array())
    result = numpy.asarray(values, dtype=dtype)
    if result.dtype.kind in "iu" and not numpy.array_equal(result, values):
        raise OverflowError(f"the members do not fit in {result.dtype}")
    return result


def call_on_arrays(self: Any, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
    """Lets `numpy.min`, `numpy.sum` and their like work on the members.

    Left alone, a reduction would call the set's own `min` or `max`, or a ufunc that sets refuse.
    """
    import numpy

    writes = func.__name__ in _WRITERS
    plain = numpy.ndarray.__array_function__
    if all(issubclass(each, _OURS) or each.__array_function__ is plain for each in types):
        if not writes and args and isinstance(args[0], _OURS):
            args = (numpy.asarray(args[0]), *args[1:])
        elif not writes and isinstance(kwargs.get("a"), _OURS):
            kwargs = {**kwargs, "a": numpy.asarray(kwargs["a"])}
        return plain(numpy.empty(0), func, (numpy.ndarray,), args, kwargs)

    # Another kind of array has a say. It knows nothing of sets, so it is asked again with arrays.
    converted = []

    def convert(value: Any) -> Any:
        if isinstance(value, _OURS):
            converted.append(value)
            return numpy.asarray(value)
        return type(value)(map(convert, value)) if type(value) in (list, tuple) else value

    args = (*args[:writes], *map(convert, args[writes:]))
    kwargs = {key: value if key == "out" else convert(value) for key, value in kwargs.items()}
    return func(*args, **kwargs) if converted else NotImplemented
