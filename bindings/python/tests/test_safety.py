"""Nothing done from Python crashes the interpreter or gives a wrong answer."""

import gc
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from libintset import IntSet


@pytest.mark.parametrize(
    ("value", "error"),
    [(2**63, OverflowError), (-(2**63) - 1, OverflowError), (1.0, TypeError), ("1", TypeError)],
)
def test_a_bad_value_changes_nothing(value, error):
    ours = IntSet([1])
    for attempt in [
        lambda: ours.add(value),
        lambda: ours.update([2], [3, value]),
        lambda: ours.symmetric_difference_update([value]),
        lambda: ours | {value},
        lambda: IntSet([value]),
    ]:
        with pytest.raises(error, match=r"holds integers from|interpreted as an integer"):
            attempt()
    assert ours.tolist() == [1]


def test_nothing_is_truncated():
    ours = IntSet([1, 2])
    assert 2**64 + 1 not in ours
    ours.discard(2**64 + 1)
    assert ours.remove_range(2**64, 2**64 + 5) == 0
    assert ours.rank(2**64) == 2
    assert ours[2**32 :] == []
    assert ours == {1, 2}


@pytest.mark.parametrize(
    ("attempt", "error", "cause"),
    [
        (lambda s: s.pop(), KeyError, "empty"),
        (min, ValueError, "empty"),
        (IntSet.min, ValueError, "empty"),
        (IntSet.max, ValueError, "empty"),
        (lambda s: s.index(1), ValueError, "1 is not in"),
        (lambda s: s.sample(1), ValueError, "larger"),
        (lambda s: s.pop_sample(-1), ValueError, "negative"),
        (lambda s: s.choices(1), IndexError, "empty"),
        (lambda s: s.choices(2**62), MemoryError, "out of memory"),
        (lambda s: s.sample(0, 1), TypeError, "too many positional"),
        (lambda s: s.union(others=[]), TypeError, "unexpected keyword"),
        (lambda s: s.irange(inclusive=[True]), ValueError, "two items"),
        (lambda s: s | [1], TypeError, "unsupported operand"),
        (lambda s: s < [1], TypeError, "not supported"),
        (lambda s: [] in s, TypeError, "unhashable type: 'list'"),
        (lambda s: s.from_bytes(12), TypeError, "bytes-like"),
        (hash, TypeError, "unhashable type"),
    ],
)
def test_errors_on_an_empty_set(attempt, error, cause):
    with pytest.raises(error, match=cause):
        attempt(IntSet())


@pytest.mark.parametrize(
    ("blob", "cause"),
    [
        (b"", "fewer bytes"),
        (b"\x08\0\0\0\0\0\0\x20", "fewer bytes"),
        (b"\x02\0\0\0\0\0\0\0\0", "more bytes"),
        (b"\x03\0\0\0\0\0\0\0", "width"),
        (b"\x02\0\0\0\x02\0\0\0\x01\0\x01\0", "unsorted or repeated"),
    ],
)
def test_bad_bytes(blob, cause):
    with pytest.raises(ValueError, match=cause):
        IntSet.from_bytes(blob)


@pytest.mark.parametrize("iterate", [iter, reversed])
@pytest.mark.parametrize("steps", [0, 1, 256, 600])
def test_a_change_during_iteration(iterate, steps):
    ours = IntSet(range(600))
    iterator = iterate(ours)
    for _ in range(steps):
        ours.add(next(iterator))  # This is no change.
    ours.add(2**40)
    with pytest.raises(RuntimeError, match="changed during iteration"):
        next(iterator)


def test_threads_share_sets():
    base = IntSet(range(0, 60_000, 2))
    a, b = base.copy(), base.copy()

    def work(number):
        first, second = (a, b) if number % 2 else (b, a)
        own = [2**40 * (number + 1) + i for i in range(2000)]
        for i in range(60):
            first.update(own)
            assert first.issuperset(own)
            assert (first & second) == base
            assert IntSet.from_bytes(bytes(first)) >= base
            first.difference_update(own)
            first.compact()
            first.add(-1 - 60 * number - i)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(work, range(6)))
    assert a.symmetric_difference(b) == set(range(-360, 0))


def test_a_change_between_any_two_steps():
    """A method's steps are the Python code that it calls. Here each of them moves the set."""
    base = IntSet(range(50_000))
    ours, extra = base.copy(), count(2**40)

    def move():
        ours.remove_range(2**40, 2**41)
        ours.compact()
        ours.add(next(extra))

    class Moving:
        def __init__(self, value):
            self.value = value

        def __index__(self):
            move()
            return self.value

    def values():
        for value in (7, 49_999):
            move()
            yield Moving(value)

    assert ours.intersection(values(), base) == {7, 49_999}
    assert ours.issuperset(values())
    assert ours.contains_many(values()) == [True, True]
    assert ours[Moving(3) : Moving(5)] == ours.between(Moving(3), Moving(4)).tolist() == [3, 4]
    assert next(ours.irange(Moving(9))) == ours[Moving(9)] == ours.rank(Moving(9)) == 9
    ours.difference_update(values())
    assert ours == base - {7, 49_999} | {next(extra) - 1}
    ours.update(values())
    assert ours == base | {next(extra) - 1}
    ours.intersection_update(values())
    assert ours == {7, 49_999}


def test_a_finalizer_in_a_cycle_can_use_its_set():
    seen = []

    class Holder:
        def __del__(self):
            self.ids.add(2**40)
            seen.append(self.ids.tolist())

    ids, holder = IntSet([1]), Holder()
    holder.ids, holder.cycle = ids, holder
    del ids, holder
    gc.collect()
    assert seen == [[1, 2**40]]


def test_an_iterator_loses_no_member_when_memory_runs_out():
    hooks = pytest.importorskip("_testcapi")
    members, failed = iter(IntSet([1000, 2000, 3000])), False
    try:
        hooks.set_nomemory(0, 1)
        next(members)
    except MemoryError:
        failed = True
    finally:
        hooks.remove_mem_hooks()
    assert failed and list(members) == [1000, 2000, 3000]
