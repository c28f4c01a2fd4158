"""Leaks, running out of memory, and edits that need none."""

import copy
import gc
import operator
import platform
import sys
from array import array
from contextlib import suppress
from decimal import Decimal

import pytest
from libintset import FrozenIntSet, IntSet

LIMIT = """
        import resource

        def leave(spare):
            used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + spare, resource.RLIM_INFINITY))
"""


@pytest.fixture(autouse=True)
def large_blocks_go_back_to_the_system(monkeypatch):
    monkeypatch.setenv("MALLOC_MMAP_THRESHOLD_", "65536")


class Checked(IntSet):
    def update(self, *others):
        super().update(*others)


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet, Checked])
def test_no_method_leaks(kind):
    members = [1000, 2000, 2**40]
    values = [1000, 2, 2**70, 1e3, Decimal(1000), "x", None, slice(1, None), bytes(IntSet(members))]
    values += [
        members,
        [1.5],
        array("q", members),
        {*members, 7, 1.5},
        dict.fromkeys(members).keys(),
    ]
    values += [IntSet(members), range(999, 1003), range(-(2**70), 2**70, 2**68)]
    calls = [((), {}), ((1000, 1003), {}), ((2,), {"seed": 2**70}), ((), {"value": 1000})]
    calls += [((value,), {}) for value in values]
    names = {name for each in kind.__mro__[:-1] for name in vars(each)} - {"__class_getitem__"}
    methods = [getattr(kind, name) for name in sorted(names) if callable(getattr(kind, name))]
    methods += [lambda _, *values: kind(*values), lambda _, data: kind.from_bytes(data)]
    methods += [
        lambda s, use=use: use(iter(s)) for use in (list, next, copy.copy, operator.length_hint)
    ]
    watched = [kind, IntSet, type(iter(kind())), *values[2:5], *values[7:]]

    def measure(method, rounds):
        for arguments, keywords in calls * rounds:
            with suppress(TypeError, ValueError, LookupError, OverflowError):
                method(kind(members), *arguments, **keywords)
        sys._clear_type_cache()  # It keeps the names of attributes.
        return sys.getallocatedblocks(), [sys.getrefcount(each) for each in watched]

    gc.collect()  # The first rounds of each method then fill Python's lists of free objects.
    for method in methods:
        (blocks, references), (later, references_later) = measure(method, 90), measure(method, 50)
        assert later - blocks < 40, method
        assert references_later == references, method


def test_running_out_of_memory(run):
    words = run(f"""{LIMIT}
        big = IntSet(range(2**20, 2**20 + 4_000_000))
        hoard = [None] * 600_000
        leave(2**22)
        small, few = big.between(0, 2**20 + 50_000), IntSet([2**40, 2**41])
        for _ in range(500):
            small | small  # These would pass the limit if they were not freed.

        def fill(attempt, hoard=hoard):
            for place in range(len(hoard)):
                hoard[place] = attempt()

        def caught(attempt):
            try:
                attempt()
            except (TypeError, KeyError) as error:
                return error

        for attempt in [
            lambda: big | big,
            lambda: big.add(2**62),
            lambda: big.add_range(-(10**8), 0),
            lambda: big.update(range(0, -(10**8), -2)),
            lambda: big.update(iter(range(10**9))),
            lambda: big.pop_sample(3_000_000),
            lambda: big.contains_many(range(10**9)),
            lambda: bytes(big),
            lambda: repr(big),
            big.copy,
            big.tolist,
            big.to_array,
            big.max,
            big.min,
            big.__sizeof__,
            few.__reduce__,
            few.__iter__,
            lambda: big.rank(2**21),
            lambda: big.index(2**21),
            lambda: big.count_range(0, 2**21),
            lambda: big.union_len(range(2**62)),
            lambda: few.jaccard_index([2**40]),
            lambda: few.sample(1, seed=1),
            lambda: next(few.irange(0)),
            lambda: IntSet([1, 2]).union([3], range(9)),
            lambda: FrozenIntSet(b"12"),
            lambda: caught(few.add),
            lambda: caught(lambda: few.remove(1)),
        ]:
            try:
                fill(attempt)
            except MemoryError:
                place = 0
                while hoard[place] is not None:
                    hoard[place], place = None, place + 1
                print("MemoryError")
        print(len(big), big.max())
    """)
    assert words == [*["MemoryError"] * 28, "4000000", str(2**20 + 3_999_999)]


def test_a_mapped_blob_is_copied_once(run):
    words = run(f"""{LIMIT}
        import mmap
        blob = bytes(IntSet(range(5_000_000)))
        mapped = mmap.mmap(-1, len(blob))
        mapped.write(blob)
        leave(len(blob) * 3 // 2)
        print(len(IntSet.from_bytes(mapped)))
    """)
    assert words == ["5000000"]


def test_a_large_set_is_edited_in_place(run):
    changes = {
        "s.add_range(N, N + 65_535)": 65_536,
        "s.add_range(N, N + 1_000_000 - 1)": 1_000_000,
        "s.update(range(N, N + 200_000, 2))": 100_000,
        "s.update([-1], range(-9, -5), IntSet([-3]))": 6,
        "s.update(list(range(-70_000, 0)))": 70_000,
        "s.difference_update(range(3))": -3,
        "s.difference_update(range(0, N, 2))": -2_500_000,
        "s.difference_update(range(-(2**70), 9, 3), [1], iter([4]))": -5,
        "s.difference_update(IntSet(range(0, N, 50)))": -100_000,
        "s.intersection_update(range(3, N))": -3,
        "s.symmetric_difference_update(range(N - 1, N + 9))": 8,
        "s.__ixor__({-1})": 1,
        "s.update(s)": 0,
        "s.difference_update(s)": -5_000_000,
        "s.pop_sample(66_000)": -66_000,
    }
    words = run(f"""{LIMIT}
        N = 5_000_000
        s = IntSet(range(N))
        leave(N * 2)
        for change in {list(changes)}:
            exec(change)
            print(len(s) - N)
            s.clear()
            s.add_range(0, N - 1)
    """)
    assert dict(zip(changes, map(int, words), strict=True)) == changes


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="counts glibc's page faults")
def test_a_loop_of_unions_faults_no_pages_in(run, monkeypatch):
    monkeypatch.delenv("MALLOC_MMAP_THRESHOLD_")  # A user's glibc has no settings.
    program = """
        import resource

        def faults(rounds):
            before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
            for _ in range(rounds):
                assert len(a | b) == 300_000
            return resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before

        a, b = IntSet(), IntSet()
        a.add_range(1, 200_000), b.add_range(100_001, 300_000)
        faults(3)
        print(faults(20) < 200)
    """
    assert run(program) == ["True"]
