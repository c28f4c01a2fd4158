"""What a subclass can override."""

import copy
import functools
import operator
import pickle
import threading
from abc import ABC, abstractmethod
from unittest import mock

import pytest
from libintset import FrozenIntSet, IntSet

KINDS = [IntSet, FrozenIntSet]
READERS = [
    (operator.or_, "union"),
    (operator.and_, "intersection"),
    (operator.sub, "difference"),
    (operator.xor, "symmetric_difference"),
    (operator.le, "issubset"),
    (operator.ge, "issuperset"),
]
WRITERS = [
    (operator.ior, "update"),
    (operator.iand, "intersection_update"),
    (operator.isub, "difference_update"),
    (operator.ixor, "symmetric_difference_update"),
]
CASES = [(kind, *case) for kind in KINDS for case in READERS] + [(IntSet, *c) for c in WRITERS]


@pytest.mark.parametrize(("kind", "apply", "name"), CASES)
@pytest.mark.parametrize("right", [set, IntSet])
def test_an_operator_calls_an_override(kind, apply, name, right):
    def refuse(self, other):
        raise LookupError(other)

    with pytest.raises(LookupError, match="-1"):
        apply(type("Checked", (kind,), {name: refuse})([1]), right([-1]))


def wrapped(function):
    return functools.wraps(function)(lambda *arguments: function(*arguments))


@pytest.mark.parametrize(("kind", "apply", "name"), CASES)
@pytest.mark.parametrize("decorate", [lambda function: function, wrapped])
def test_an_override_may_use_its_operator(kind, apply, name, decorate):
    def override(self, other):
        calls.append(other)
        return apply(self, other)

    parent = type("Parent", (kind,), {name: decorate(override)})
    child = type("Child", (parent,), {name: lambda self, other: getattr(parent, name)(self, other)})
    for subclass in [parent, child]:
        for call in [apply, getattr(subclass, name)]:
            calls = []
            assert call(subclass([1, 2]), {2, 3}) == apply({1, 2}, {2, 3})
            assert calls == [{2, 3}]


def test_methods_under_one_decorator_are_told_apart():
    def bare(function):
        return lambda self, other: function(self, other)

    class Checked(IntSet):
        @bare
        def update(self, other):
            if min(other) < 0:
                raise ValueError(other)
            self |= other

        @bare
        def merge(self, other):
            self |= other

    ours = Checked()
    ours.merge({1})
    with pytest.raises(ValueError, match="-1"):
        ours.merge({-1})
    assert ours == {1}


def test_an_override_may_use_its_operator_on_a_copy():
    class Copying(IntSet):
        def union(self, other):
            return Copying(self) | other

    assert Copying([1]) | {2} == Copying([1]).union({2}) == {1, 2}


def test_an_override_with_no_code_of_its_own():
    ours = type("Plain", (IntSet,), {})([1])
    with mock.patch.object(ours, "update", side_effect=lambda other: ours.__ior__(other)) as update:
        ours |= {2}
    assert (update.call_count, ours) == (1, {1, 2})


def test_other_sets_and_other_threads_are_still_checked():
    class Logged(IntSet):
        def update(self, other):
            log.append(set(other))
            if other == {1}:
                operator.ior(second, {2})
                thread = threading.Thread(target=operator.ior, args=(self, {3}))
                thread.start()
                thread.join()
            self |= other

    def update(members):
        members |= {1}

    log, first, second = [], Logged(), Logged()
    update(first)
    assert (log, first, second) == ([{1}, {2}, {3}], {1, 3}, {2})


def test_nothing_else_is_called_back():
    def refuse(*_):
        raise AssertionError("called")

    names = ["__iter__", "__len__", "__contains__", "add", "tolist"]
    ours = type("Refusing", (IntSet,), dict.fromkeys(names, refuse))([1, 2])
    ours |= {3}
    assert (type(ours | {4}), ours.pop(), ours <= {1, 2}) == (IntSet, 3, True)
    assert (IntSet(ours), repr(ours), {1, 5} & ours) == ({1, 2}, "Refusing({1, 2})", {1})


def test_a_subclass_on_the_right_comes_first():
    class Eager(IntSet):
        def __rand__(self, other):
            return "mine"

    assert IntSet() & Eager() == "mine"
    assert Eager([1]) & IntSet([1]) == {1}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("answer", [True, False, NotImplemented])
def test_not_equal_follows_an_override(kind, answer):
    ours = type("Opinionated", (kind,), {"__eq__": lambda *_: answer})([1])
    for other in [kind([1]), kind([2]), {1}, [1]]:
        assert (ours != other) is not (ours == other)
        assert (other != ours) is not (other == ours)


@pytest.mark.parametrize("kind", KINDS)
def test_equal_may_be_made_of_not_equal(kind):
    ours = type("Roundabout", (kind,), {"__eq__": lambda a, b: not operator.ne(a, b)})([1])
    assert [ours == {1}, ours != {1}, ours == {2}, ours != {2}] == [True, False, False, True]


@pytest.mark.parametrize("kind", KINDS)
def test_abstract_methods(kind):
    class Abstract(kind, ABC):
        @abstractmethod
        def label(self): ...

    for make in [Abstract, lambda: Abstract.from_bytes(bytes(kind()))]:
        with pytest.raises(TypeError, match=r"abstract class Abstract.*label"):
            make()
    assert type("Concrete", (Abstract,), {"label": None})([1]) == {1}


class Counted(IntSet):
    calls = 0

    def __init__(self, values=()):
        Counted.calls += 1
        super().__init__(values)


def test_what_the_upgrade_note_says():
    ours, calls = Counted([1]), Counted.calls
    assert copy.copy(ours) == pickle.loads(pickle.dumps(ours)) == {1}
    assert Counted.calls == calls
    ours.__class__ = type("Other", (IntSet,), {})
    assert repr(ours) == "Other({1})"
    with pytest.raises(TypeError, match="__class__ assignment"):
        IntSet().__class__ = type("Slotless", (IntSet,), {"__slots__": ()})
