"""Iterators, subclasses and lifetimes."""

import copy
import gc
import operator
import pickle
import sys
import weakref

import pytest
from libintset import FrozenIntSet, IntSet

KINDS = [IntSet, FrozenIntSet]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("iterate", "expected"),
    [(iter, [1, 2, 3]), (reversed, [3, 2, 1]), (lambda s: s.irange(2), [2, 3])],
)
def test_an_iterator_knows_what_is_left(kind, iterate, expected):
    iterator = iterate(kind([1, 2, 3]))
    for done in range(len(expected) + 2):
        assert operator.length_hint(iterator, -1) == len(expected[done:])
        assert list(pickle.loads(pickle.dumps(iterator))) == expected[done:]
        assert list(copy.copy(iterator)) == expected[done:]
        next(iterator, None)


def test_an_iterator_stays_broken_or_finished():
    ours = IntSet([1, 2])
    broken, finished = iter(ours), iter(ours)
    assert list(finished) == [1, 2]
    ours ^= {2, 3}
    for attempt in [next, next, pickle.dumps]:
        with pytest.raises(RuntimeError, match="changed during iteration"):
            attempt(broken)
    assert (operator.length_hint(broken), list(finished)) == (0, [])


@pytest.mark.parametrize("size", [10, 100_000])
def test_what_changes_no_member_leaves_an_iterator_alone(size):
    ours = IntSet([*range(size), 2**40])
    ours.remove(2**40)
    iterator = iter(ours)
    ours.compact()
    ours.update(range(size), [1], ours)
    ours.intersection_update(ours, range(size))
    ours -= {-1}
    ours ^= set()
    assert ours.add_range(1, 5) == ours.remove_range(-9, -1) == len(ours.pop_sample(0)) == 0
    assert list(iterator) == list(range(size))


def test_a_subclass_is_not_called_back():
    def refuse(*_):
        raise AssertionError("called")

    names = ["__iter__", "__len__", "__contains__", "add", "update", "union", "issubset", "tolist"]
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
@pytest.mark.parametrize("body", [{}, {"__slots__": ("cycle",)}])
def test_cycles_are_collected(kind, body):
    subclass = type("Subclass", (kind,), body)
    subclass.instance = ours = subclass([1])
    ours.cycle = iter(ours)
    references = [weakref.ref(ours), weakref.ref(subclass), weakref.ref(kind([1]))]
    del ours, subclass
    gc.collect()
    assert [reference() for reference in references] == [None] * 3


def test_no_reference_is_leaked():
    ours, value = IntSet([1]), 2.0**40
    watched = [IntSet, type(iter(ours)), ours, value]
    before = [sys.getrefcount(each) for each in watched]
    for _ in range(100):
        assert list(ours & ours) == list(ours) == [next(iter(ours))]
        assert value not in ours and ours.isdisjoint([value])
        ours.discard(value)
        with pytest.raises(KeyError):
            ours.remove(value)
    gc.collect()
    assert [sys.getrefcount(each) for each in watched] == before


def test_the_base_classes_have_no_instances():
    for base in [*IntSet.__mro__[1:-1], FrozenIntSet.__base__, *type(iter(IntSet())).__mro__[:-1]]:
        for make in [base, lambda base=base: object.__new__(base)]:
            with pytest.raises(TypeError):
                make()


def test_annotations_and_size():
    assert IntSet[int].__origin__ is IntSet
    assert sys.getsizeof(IntSet(range(1000))) - sys.getsizeof(IntSet()) == 2000


def test_free_threaded_python_is_refused(run):
    words = run("""
        import subprocess, sys
        program = "import sys; sys.abiflags = 't'; import libintset"
        subprocess.run([sys.executable, "-c", program], stderr=sys.stdout)
    """)
    assert " ".join(words).endswith("ImportError: libintset does not support free-threaded Python")


@pytest.mark.parametrize("steps", [0, 3])
def test_an_iterator_outlives_a_refill_with_the_same_members(steps):
    ours = IntSet(range(100))
    iterator = iter(ours)
    for _ in range(steps):
        next(iterator)
    ours.clear()
    ours.update(range(100))
    assert list(iterator) == list(range(steps, 100))


@pytest.mark.parametrize("members", [[], range(99), range(1, 101), range(101)])
def test_an_iterator_notices_a_refill_with_other_members(members):
    ours = IntSet(range(100))
    iterator = iter(ours)
    ours.clear()
    ours.update(members)
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(iterator)
