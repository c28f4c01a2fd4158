"""What a subclass can override."""

import asyncio
import contextvars
import copy
import functools
import gc
import operator
import pickle
import sys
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


@pytest.mark.parametrize(("kind", "apply", "name"), CASES)
def test_a_class_that_has_its_own_operator_is_not_called_back(kind, apply, name):
    def logged(name):
        def method(self, other):
            calls.append(name)
            return getattr(kind, name)(self, other)

        return method

    symbol = f"__{apply.__name__.rstrip('_')}__"
    method, own = {name: logged(name)}, {symbol: logged(symbol)}
    for subclass in [
        type("Both", (kind,), method | own),
        type("Mixed", (type("Mixin", (), method | own), kind), {}),
        type("Child", (type("Parent", (kind,), own),), method),
        type("Child", (type("Parent", (kind,), method),), own),
    ]:
        calls = []
        assert apply(subclass([1, 2]), {2, 3}) == apply({1, 2}, {2, 3})
        assert calls == [symbol]


def test_a_method_and_its_operator_take_one_lock_and_shift_once():
    def guarded(name):
        def method(self, other):
            assert lock.acquire(blocking=False)
            try:
                return getattr(IntSet, name)(self, {value + 100 for value in other})
            finally:
                lock.release()

        return method

    lock = threading.Lock()
    ours = type("Guarded", (IntSet,), {name: guarded(name) for name in ["update", "__ior__"]})()
    ours |= {1}
    ours.update({2})
    assert ours == {101, 102}


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_operator_itself_counts_as_overridden(kind):
    names = ["__ror__", "__ior__", "__le__", "__hash__", "union", "issubset"]
    ours = type("Partly", (kind,), {name: lambda *_, name=name: name for name in names})([1])
    assert (ours | {2}, ours < {1, 2}, {1, 2} > ours) == ("union", "issubset", "issubset")
    assert ({2} | ours, {1, 2} & ours) == ("__ror__", {1})


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["__eq__", "issuperset"])
def test_a_class_that_has_its_own_not_equal_is_not_called_back(kind, name):
    body = {name: mock.Mock(side_effect=AssertionError), "__ne__": lambda a, b: kind.__ne__(a, b)}
    ours = type("Own", (kind,), body)([1])
    assert [ours != {1}, ours != {2}, ours != kind([1])] == [False, True, False]


async def coroutine(self, other):
    raise AssertionError("ran")


async def asynchronous_generator(self, other):
    yield


def generator(self, other):
    yield


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("kind", "apply", "name"), CASES)
def test_a_method_that_would_run_only_later_is_not_called(kind, apply, name):
    methods = [coroutine, asynchronous_generator, generator]
    methods += [
        *map(wrapped, methods),
        lambda *a: coroutine(*a),
        functools.partialmethod(coroutine),
    ]
    for method in methods:
        ours = type("Later", (kind,), {name: method})([1, 2])
        assert apply(ours, {2, 3}) == apply({1, 2}, {2, 3})


def test_a_coroutine_may_use_its_operator_and_a_child_may_replace_it():
    class Fetching(IntSet):
        async def update(self, source):
            self |= await source

    class Direct(Fetching):
        def update(self, other):
            self |= {-value for value in other}

    ours, child = Fetching(), Direct()
    asyncio.run(ours.update(asyncio.sleep(0, {1})))
    child |= {1}
    assert (ours, child) == ({1}, {-1})


def below(depth, work):
    return below(depth - 1, work) if depth else work()


def test_an_override_may_use_its_operator_in_a_helper():
    class Mixin:
        def update(self, other):
            below(self.depth, lambda: operator.ior(self, {value + 100 for value in other}))

    class Shifted(Mixin, IntSet):
        depth = 3

    class Child(Shifted):
        def update(self, other):
            super().update(other)

        def merge(self, other):
            super().update(other)

    ours = Child()
    ours.update({1})
    ours.merge({2})
    ours.depth = 100
    ours |= {3}
    assert ours == {101, 102, 103}


def test_an_override_that_has_raised_is_called_again():
    ours = type("Failing", (IntSet,), {"update": mock.Mock(side_effect=KeyboardInterrupt)})()
    for _ in range(20):
        with pytest.raises(KeyboardInterrupt):
            ours |= {1}


def test_the_cost_of_an_override_does_not_follow_the_stack():
    def steps():
        def trace(*event):
            events.append(event)
            return trace

        events, before = [], sys.gettrace()
        sys.settrace(trace)
        try:
            operator.ior(ours, {1})
        finally:
            sys.settrace(before)
        return len(events)

    ours = type("Trivial", (IntSet,), {"update": lambda self, other: None})()
    assert 0 < below(20, steps) == below(400, steps)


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


def test_another_greenlet_is_still_checked():
    """A greenlet shares the thread, but has its own context and sees no other's frames."""

    class Logged(IntSet):
        def update(self, other):
            log.append(other)
            if len(log) < 12:
                contextvars.Context().run(below, 20, lambda: operator.ior(self, {len(log)}))

    log = []
    operator.ior(Logged(), {0})
    assert log == [{value} for value in range(12)]


def test_a_task_that_an_override_starts_is_still_checked():
    class Logged(IntSet):
        def update(self, other):
            log.append(other)
            if len(log) < 12:
                loop.call_soon(operator.ior, self, {len(log)})

    log, loop = [], asyncio.new_event_loop()
    operator.ior(Logged(), {0})
    for _ in range(12):
        loop.run_until_complete(asyncio.sleep(0))
    loop.close()
    assert log == [{value} for value in range(12)]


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


def test_copying_calls_no_init_and_the_class_can_change():
    ours, calls = Counted([1]), Counted.calls
    assert copy.copy(ours) == pickle.loads(pickle.dumps(ours)) == {1}
    assert Counted.calls == calls
    ours.__class__ = type("Other", (IntSet,), {})
    assert repr(ours) == "Other({1})"
    with pytest.raises(TypeError, match="__class__ assignment"):
        IntSet().__class__ = type("Slotless", (IntSet,), {"__slots__": ()})


@pytest.mark.parametrize("step", ["seen |= {1}", "own.set(number)"])
def test_a_finalizer_may_use_an_override_during_any_step(run, step, monkeypatch):
    """Up to Python 3.11, a ContextVar.set inside another uses freed memory."""
    monkeypatch.setenv("PYTHONMALLOC", "debug")  # This spoils what is freed.
    program = f"""
        import contextvars, gc

        class Counting(IntSet):
            calls = 0

            def update(self, other):
                Counting.calls += 1
                super().update(other)

        class Garbage:
            def __init__(self):
                self.cycle = self

            def __del__(self):
                global free
                free |= {{1}}

        seen, free, own = Counting(), Counting(), contextvars.ContextVar("own")
        gc.set_threshold(23)
        kept = []
        for number in range(20_000):
            Garbage()
            kept.append([[] for _ in range(number % 7)])
            {step}
        gc.collect()
        print(Counting.calls >= 20_000, *free)
    """
    assert run(program) == ["True", "1"]


@pytest.mark.skipif(sys.version_info >= (3, 12), reason="later versions use a ContextVar")
def test_the_guard_sets_no_context_variable_and_forgets_a_context():
    def work():
        operator.ior(ours, {1})
        return len(contextvars.copy_context())

    ours = type("Trivial", (IntSet,), {"update": lambda self, other: None})()
    contextvars.Context().run(work)
    before = sys.getallocatedblocks()
    contexts = [contextvars.Context() for _ in range(2000)]
    assert {context.run(work) for context in contexts} == {0}
    del contexts
    gc.collect()  # This also empties Python's lists of free tuples.
    assert sys.getallocatedblocks() - before < 1000


def test_real_greenlets_are_told_apart():
    greenlet = pytest.importorskip("greenlet")

    class Waiting(IntSet):
        def update(self, other):
            log.append(other)
            main.switch()
            below(20, lambda: operator.ior(self, other))

    log, ours, main = [], Waiting(), greenlet.getcurrent()
    waiting = [greenlet.greenlet(operator.ior) for _ in range(12)]
    for number, each in enumerate(waiting):
        each.switch(ours, {number})
    for each in waiting:
        each.switch()
    assert (log, ours) == ([{number} for number in range(12)], set(range(12)))
