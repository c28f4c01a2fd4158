"""NumPy's protocols. NumPy is optional, so it is imported only once it has called."""

from collections.abc import Callable, Collection
from typing import Any

# These write to their first argument. Given a copy, they would seem to work and do nothing.
_WRITERS = {"copyto", "fill_diagonal", "place", "put", "put_along_axis", "putmask"}


def as_array(members: Any, dtype: Any, copy: bool | None) -> Any:
    import numpy

    if copy is False:
        raise ValueError("an IntSet cannot become an array without a copy")
    values = numpy.asarray(members.to_array())
    result = numpy.asarray(values, dtype=dtype)
    if result.dtype.kind in "iu" and not numpy.array_equal(result, values):
        raise OverflowError(f"the members do not fit in {result.dtype}")
    return result


def call_on_array(
    ours: type,
    function: Callable[..., Any],
    types: Collection[type[Any]],
    args: tuple[Any, ...],
    kwargs: dict[str, Any],
) -> Any:
    """Runs a NumPy function with an array in place of the set that it works on.

    Left alone, a reduction would call the set's own `min` or `max`, or a ufunc that sets refuse.
    """
    import numpy

    plain = numpy.ndarray.__array_function__
    if not all(issubclass(each, ours) or each.__array_function__ is plain for each in types):
        return NotImplemented
    if function.__name__ not in _WRITERS:
        if args and isinstance(args[0], ours):
            args = (numpy.asarray(args[0]), *args[1:])
        elif isinstance(kwargs.get("a"), ours):
            kwargs = {**kwargs, "a": numpy.asarray(kwargs["a"])}
    return plain(numpy.empty(0), function, (numpy.ndarray,), args, kwargs)
