"""IntSet against the built-in set."""

import bisect
import copy
import importlib.metadata
import operator
import pickle
from collections import Counter
from collections.abc import MutableSet
from decimal import Decimal
from fractions import Fraction

import libintset
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule
from libintset import IntSet

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

EDGES = [edge + d for bits in (15, 31, 63) for edge in (2**bits, -(2**bits)) for d in (-1, 0)]
integers = st.integers(-9, 9) | st.sampled_from([*EDGES, 2**64 + 1]) | st.integers()
values = integers.filter(lambda value: -(2**63) <= value < 2**63)
lists = st.lists(values) | st.builds(lambda n: list(range(-n, n, 2)), st.integers(0, 700))
ODDITIES = ["1", b"1", None, (1,), 1.0, 1.5, 2.0**63, float("nan"), float("inf"), True, 2 + 0j, 1j]
anything = integers | st.sampled_from(
    [*ODDITIES, frozenset(), Fraction(3), Decimal(4), Decimal("1e999999")]
)
MAKERS = [operator.or_, operator.and_, operator.sub, operator.xor]
ORDERS = [operator.eq, operator.ne, operator.le, operator.lt, operator.ge, operator.gt]


class Machine(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.ours, self.model = IntSet(), set()

    def both(self, name, *arguments):
        assert getattr(self.ours, name)(*arguments) == getattr(self.model, name)(*arguments)

    @rule(value=values)
    def add(self, value):
        self.both("add", value)

    @rule(value=anything)
    def discard(self, value):
        self.both("discard", value)

    @rule(value=anything)
    def remove(self, value):
        if value in self.model:
            self.both("remove", value)
        else:
            with pytest.raises(KeyError):
                self.ours.remove(value)

    @rule()
    def pop(self):
        if self.model:
            self.model.remove(self.ours.pop())

    @rule()
    def clear(self):
        self.both("clear")

    @rule(
        name=st.sampled_from(["update", "intersection_update", "difference_update"]),
        others=st.lists(lists, max_size=3),
    )
    def update(self, name, others):
        self.both(name, *others)

    @rule(
        apply=st.sampled_from([operator.ior, operator.iand, operator.isub, operator.ixor]),
        other=lists,
    )
    def in_place(self, apply, other):
        assert apply(self.ours, IntSet(other)) is self.ours
        apply(self.model, set(other))

    @rule(low=integers, high=integers)
    def remove_range(self, low, high):
        gone = {member for member in self.model if low <= member <= high}
        assert self.ours.between(low, high) == gone
        assert self.ours.count_range(low, high) == self.ours.remove_range(low, high) == len(gone)
        self.model -= gone

    @invariant()
    def same_members(self):
        assert list(self.ours) == sorted(self.model)
        assert len(self.ours) == len(self.model)


TestMachine = Machine.TestCase


@given(lists, lists, st.sampled_from(MAKERS + ORDERS))
def test_operators(a, b, apply):
    for first, second in [(a, b), (a, a), (a, a + b)]:
        expected = apply(set(first), set(second))
        for left, right in [(IntSet, IntSet), (IntSet, set), (frozenset, IntSet)]:
            result = apply(left(first), right(second))
            assert (set(result) if apply in MAKERS else result) == expected
            assert type(result) is (left if apply in MAKERS else bool)


@given(lists, st.lists(lists, max_size=3))
def test_methods_of_many(a, others):
    for name in ["union", "intersection", "difference"]:
        expected = getattr(set(a), name)(*others)
        assert getattr(IntSet(a), name)(*map(iter, others)).tolist() == sorted(expected)
        assert getattr(IntSet(a), f"{name}_len")(*others) == len(expected)


@given(lists, st.lists(anything))
def test_values_that_are_only_looked_for(a, others):
    ours, model = IntSet(a), set(a)
    for name in ["intersection", "difference", "isdisjoint", "issubset", "issuperset"]:
        assert getattr(ours, name)(iter(others)) == getattr(model, name)(others)
    for compare in ORDERS:
        assert compare(ours, set(others)) == compare(model, set(others))
    expected = [value in model for value in others]
    assert [value in ours for value in others] == ours.contains_many(others) == expected


@given(lists, integers, st.slices(800))
def test_order(a, number, part):
    ours, model = IntSet(a), sorted(set(a))
    assert list(reversed(ours)) == model[::-1]
    assert ours[part] == model[part]
    assert ours.rank(number) == bisect.bisect_left(model, number)
    if -len(model) <= number < len(model):
        assert ours[number] == model[number]
        assert ours.index(model[number]) == number % len(model)
        assert (ours.min(), ours.max()) == (model[0], model[-1])
    else:
        with pytest.raises(IndexError):
            ours[number]


class Named(IntSet):
    __slots__ = ("__dict__", "slot")

    def copy(self):
        return Named(self)


@given(lists)
def test_copies(a):
    ours = Named(a)
    ours.name = ours.slot = "kept"
    twins = [copy.copy(ours), copy.deepcopy(ours)]
    twins += [pickle.loads(pickle.dumps(ours, protocol)) for protocol in (0, 2, 5)]
    assert all(type(twin) is Named and twin.name == twin.slot == "kept" for twin in twins)
    twins += [ours.copy(), IntSet(ours), IntSet.from_bytes(bytes(ours)), eval(repr(ours))]
    ours.clear()
    assert all(twin.tolist() == sorted(set(a)) for twin in twins)


def test_stored_forms_stay():
    blob = b"\x02\0\0\0\x02\0\0\0\xff\xff\x07\0"
    assert bytes(IntSet([7, -1])) == blob
    assert IntSet.from_bytes(bytearray(blob)) == {-1, 7}
    stored = b"c__builtin__\ngetattr\n(clibintset\nIntSet\nVfrom_bytes\ntR(C\x0c" + blob + b"tR."
    assert pickle.loads(stored) == {-1, 7}
    assert b"_set" not in pickle.dumps(IntSet())


def test_looks_like_a_set():
    assert isinstance(IntSet(), MutableSet)
    assert (repr(IntSet()), repr(IntSet([2, -1]))) == ("IntSet()", "IntSet({-1, 2})")
    assert [name for name in dir(set) if name[0] != "_" and not hasattr(IntSet, name)] == []
    assert libintset.__version__ == importlib.metadata.version("libintset")
    assert libintset.backend() in {"avx512", "avx2", "neon", "portable"}


def test_sampling():
    ours = IntSet(range(10))
    assert sorted(ours.sample(10)) == list(range(10))
    assert ours.sample(4, seed=1) == ours.sample(4, seed=1) != ours.sample(4, seed=2)
    counts = Counter(ours.choices(10_000, seed=3))
    assert sorted(counts) == list(range(10))
    assert all(850 < count < 1150 for count in counts.values())
    assert ours == set(range(10)) - set(ours.pop_sample(3))
    assert len(ours) == 7
