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


def test_the_base_class_and_the_iterator_cannot_be_instantiated():
    for base in [IntSet.__base__, type(iter(IntSet()))]:
        with pytest.raises(TypeError, match="cannot create"):
            base()
        with pytest.raises(TypeError, match=r"not safe|cannot create"):
            object.__new__(base)
    with pytest.raises(TypeError, match="expected IntSet"):
        IntSet.__base__.from_bytes(bytes(IntSet()))
    with pytest.raises(TypeError, match=r"lay-?out conflict"):
        type("Both", (IntSet, FrozenIntSet), {})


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


@pytest.mark.parametrize("members", [[], range(100), range(1, 101)])
def test_an_iterator_notices_any_refill(members):
    ours = IntSet(range(100))
    iterator = iter(ours)
    ours.clear()
    ours.update(members)
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(iterator)


def test_clearing_an_empty_set_is_no_change():
    ours = IntSet([2**40])
    ours.pop()
    iterator = iter(ours)
    ours.clear()
    ours -= ours
    assert (list(iterator), bytes(ours)) == ([], bytes(IntSet()))
