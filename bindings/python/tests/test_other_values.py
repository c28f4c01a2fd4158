"""Other containers and other kinds of number, which are treated as `set` treats them."""

import enum
import itertools
import operator
import warnings
from collections import OrderedDict, defaultdict
from collections.abc import Set
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from libintset import FrozenIntSet, IntSet


class Watched:
    """Equals an integer, though it is no number, and counts how often it is looked at."""

    looks = 0

    def __init__(self, value):
        self.value = value

    def __hash__(self):
        Watched.looks += 1
        return hash(self.value)

    def __eq__(self, other):
        Watched.looks += 1
        return self.value == other


class Counted(Watched):
    """As `Watched`, and also counts each attempt to read it as an integer."""

    def __index__(self):
        Watched.looks += 1
        return self.value


TABLES = [set, frozenset, type("Own", (set,), {}), lambda items: dict.fromkeys(items).keys()]
OPERATORS = ["and_", "sub", "iand", "isub", "lt", "le", "eq", "ne", "gt", "ge"]
METHODS = ["intersection", "difference", "isdisjoint", "issubset"]


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet, type("Subclass", (IntSet,), {})])
@pytest.mark.parametrize("table", [*TABLES, dict.fromkeys])
@pytest.mark.parametrize("members", [{-5, 3}, {-5, -4}, {3, 4}, set()], ids=str)
def test_a_small_set_does_not_read_a_large_table(kind, table, members):
    large, model = table(map(Counted, range(1000))), set(range(1000))

    def check(call, expected):
        Watched.looks = 0
        assert call(kind(members)) == expected
        assert Watched.looks <= 2 * len(members)

    for name in OPERATORS if type(large) is not dict else []:
        apply = getattr(operator, name)
        check(lambda s, apply=apply: apply(s, large), apply(set(members), model))
    for name in METHODS:
        check(operator.methodcaller(name, large), getattr(members, name)(model))
    for name in METHODS[:2]:
        expected = getattr(members, name)(model)
        check(operator.methodcaller(name, large, large), expected)
        check(operator.methodcaller(f"{name}_len", large), len(expected))
        if kind is not FrozenIntSet:
            check(lambda s, name=name: getattr(s, f"{name}_update")(large) or s, expected)


def test_a_small_table_does_not_copy_a_large_set(run):
    words = run("""
        import resource
        big = IntSet(range(4, 10**7))
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**22, resource.RLIM_INFINITY))
        print({3, 4} & big, frozenset({3, 4}) - big, big & {3, 4}, {4} <= big, {3} == big)
        big -= {3, 4}
        print(len(big))
    """)
    assert words == ["{4}", "frozenset({3})", "IntSet({4})", "True", "False", "9999995"]


class Colour(enum.Enum):
    RED = 3

    def __index__(self):
        return self.value


class Unhashed(int):
    __hash__ = object.__hash__


class Real(float):
    __hash__ = object.__hash__


class Listed(Set):
    """A set that is not built in."""

    def __init__(self, items):
        self.items = set(items)

    def __iter__(self):
        return iter(self.items)

    def __len__(self):
        return len(self.items)

    def __contains__(self, item):
        return item in self.items


SETS = [*TABLES, Listed, lambda items: OrderedDict.fromkeys(items).keys()]
SETS += [type("Stepping", (set,), {"__next__": None})]
DICTS = [dict.fromkeys, OrderedDict.fromkeys, lambda items: defaultdict(int, dict.fromkeys(items))]
# The first three stand for 3 without being found as 3. The rest are equal to it, or unrelated.
ITEMS = [Colour.RED, Unhashed(3), Real(3), 3.0, Watched(3), np.int8(3), Fraction(3), "3", 2**64 + 3]


def pairs(item):
    """Members and items, so that either side is the smaller, or they are of one size."""
    for ours, theirs in itertools.product([0, 1, 31, 32, 33, 100], repeat=2):
        members, items = {3, *range(9, 9 + ours)}, [item, *range(9, 9 + theirs)]
        yield from [(members, items), (members | {4}, [3, *items])]


@pytest.mark.parametrize(("kind", "model"), [(IntSet, set), (FrozenIntSet, frozenset)])
@pytest.mark.parametrize("item", ITEMS, ids=lambda item: type(item).__name__)
@pytest.mark.parametrize("table", SETS + DICTS)
def test_items_are_matched_by_equality_at_every_size(kind, model, item, table):
    methods = [*METHODS, "issuperset"]
    methods += ["intersection_update", "difference_update"] if kind is IntSet else []
    for members, items in pairs(item):
        other = table(items)
        for name in methods:
            ours, theirs = kind(members), model(members)
            expected = getattr(theirs, name)(set(items))
            assert (getattr(ours, name)(other), ours) == (expected, theirs), name
            if name in METHODS[:2]:
                assert getattr(ours, name)(other, other) == expected
                assert getattr(ours, f"{name}_len")(other) == len(expected)
        for name in OPERATORS if table in SETS else []:
            apply = getattr(operator, name)
            assert apply(kind(members), other) == apply(model(members), set(items)), name


@pytest.mark.parametrize("item", ITEMS, ids=lambda item: type(item).__name__)
@pytest.mark.parametrize("table", TABLES)
def test_items_on_the_left_are_matched_by_equality_at_every_size(item, table):
    for members, items in pairs(item):
        for name in [*OPERATORS, "or_", "xor"]:
            apply = getattr(operator, name)
            assert apply(table(items), FrozenIntSet(members)) == apply(set(items), members), name


@pytest.mark.parametrize("item", ITEMS, ids=lambda item: type(item).__name__)
def test_equal_sets_have_one_hash(item):
    ours, theirs = FrozenIntSet([3]), frozenset([item])
    assert (ours == theirs) == (theirs == ours) == (theirs == {3}) == (theirs in {ours})


def test_an_index_counts_where_no_set_or_dict_is_searched():
    ours, red = IntSet([3, 4]), Colour.RED
    assert red in ours and ours.contains_many({red}) == [True]
    for make in [list, tuple, iter, lambda items: dict(enumerate(items)).values()]:
        assert ours.intersection(make([red])) == {3}
    assert IntSet({red}) == IntSet() | {red} == {3}


@pytest.mark.parametrize("number", [int, float, np.int8, Fraction])
@pytest.mark.parametrize("size", [1, 50])
def test_a_table_is_matched_by_equality_when_the_set_changes_meanwhile(number, size):
    def meddling():
        ours.add(-5)
        yield -9

    members = set(range(3, 3 + size))
    ours = IntSet(members)
    ours.difference_update({Colour.RED, number(-5), -6}, meddling())
    assert ours == members


def test_a_generator_that_reads_the_set_sees_the_old_members():
    ours = IntSet([0])
    ours.update(value for value in range(5) if value - 1 in ours)
    assert ours == {0, 1}


def test_the_left_side_keeps_its_own_items():
    (kept,) = {3.0, "x"} & IntSet(range(10))
    assert type(kept) is float
    assert {3.0, "x"} - IntSet(range(10)) == {"x"}


def test_an_endless_iterator_is_read_until_the_answer_is_known():
    def endless():
        yield from range(1000)
        raise AssertionError("read too far")

    ours = IntSet([1, 2])
    assert not ours.isdisjoint(endless()) and not ours.issuperset(endless())
    assert ours.issubset(endless()) and ours.intersection(endless()) == {1, 2}
    ours.intersection_update(endless())
    assert ours == {1, 2}


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_an_iterator_is_not_read_when_no_member_is_left(kind):
    values, empty = iter(range(1000)), kind()
    assert empty.issubset(values) and empty.isdisjoint(values)
    assert (empty.intersection(values), empty.intersection_len(values)) == (set(), 0)
    IntSet().intersection_update(values)
    for other in [[], {7}, range(9), IntSet([7]), iter([7])]:
        assert kind([-1]).intersection(other, values) == set()
    assert kind([-1, 2]).intersection([2], values) == {2}
    assert next(values) == 3
    for ask in [empty.issubset, empty.isdisjoint, empty.intersection]:
        with pytest.raises(TypeError, match="not iterable"):
            ask(5)


def test_each_iterator_of_an_intersection_costs_the_same(run):
    """Going over the earlier ones again for each would outlast the time limit of `run`."""
    words = run("""
        def operands():
            return [range(1, 9), *(iter([4, 3, 2, 1, 0]) for _ in range(300_000)), [0, 1, 2, 3]]

        ours = IntSet([0, 1, 2, 4, 9])
        print(*ours.intersection(*operands()), ours.intersection_len(*operands()))
        ours.intersection_update(*operands())
        print(*ours)
    """)
    assert words == ["1", "2", "2", "1", "2"]


def test_repeats_do_not_end_an_intersection():
    values = iter([1, 1, 1, 1, 9, 2, 2, 3, 4])
    assert IntSet([1, 2, 3]).intersection(values) == {1, 2, 3}
    assert list(values) == [4]


def test_what_is_only_looked_for_is_not_kept(run):
    words = run("""
        import resource
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**22, resource.RLIM_INFINITY))
        s = IntSet([-1, 5])
        for call in [s.intersection, s.difference, s.issubset]:
            print(call(iter(range(3_000_000))))
    """)
    assert words == ["IntSet({5})", "IntSet({-1})", "False"]


def test_a_value_that_becomes_a_member_during_a_change():
    def values():
        yield 7
        ours.update([7, 8, 9])
        yield from [1, 8]

    for name, expected in [("intersection_update", {1, 7, 8}), ("difference_update", {9})]:
        ours = IntSet([1])
        getattr(ours, name)(values())
        assert ours == expected


def test_a_long_iterator_with_repeats():
    values = [value * 7919 % 400_009 for value in range(700_000)]
    assert IntSet(iter(values)) == IntSet(np.array(values)) == set(values)
    assert IntSet(itertools.chain(values, [2**40])).max() == 2**40


def test_a_list_that_shrinks_while_it_is_read():
    class Clearing:
        def __index__(self):
            values.clear()
            return 5

    values = [1, Clearing(), 2, 3]
    assert IntSet(values) == {1, 5}


FLOATS = [np.float16, np.float32, np.float64, np.longdouble, np.complex64]
NUMBERS = [kind(value) for kind in FLOATS for value in (3, 3.5, -1, 65504, "inf", "nan")]
NUMBERS += [np.float32(2**62), np.float32(2**63), -(2.0**63), Decimal("-1e999999999")]
NUMBERS += [Fraction(10**400), *map(Watched, [3, 4, -1, -2, 2**62, -(2**63)])]


@pytest.mark.parametrize("number", NUMBERS, ids=lambda number: type(number).__name__)
def test_any_number_is_found_as_in_a_set_with_no_warning(number):
    model = {-(2**63), -1, 3, 65504, 2**62, 2**63 - 2}
    ours, expected = IntSet(model), number in model
    with np.errstate(all="raise"), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert (number in ours) == ours.issuperset([number]) == expected
        ours.discard(number)
    assert ours == model - {number}


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
@pytest.mark.parametrize("name", ["min", "max", "nanmax", "sum", "prod", "any", "ptp", "cumsum"])
def test_numpy_reductions(kind, name):
    reduce, values = getattr(np, name), [-3, 2, 70_000]
    assert np.array_equal(reduce(kind(values)), reduce(values))
    assert np.array_equal(reduce(a=kind(values), axis=0), reduce(values))


def test_other_numpy_functions():
    ours = IntSet([1, 2])
    assert np.concatenate([ours, ours]).tolist() == [1, 2, 1, 2]
    assert np.isin(np.array([2, 3]), ours).tolist() == [True, False]
    assert (np.array([1, 2]) == ours) is (np.int64(1) == ours) is False
    with pytest.raises(TypeError, match=r"must be (a )?numpy.ndarray"):
        np.copyto(ours, 0)


class Wrapped:
    """An array that, like most, takes part only in calls whose types it knows."""

    def __init__(self, values):
        self.values = np.array(values)

    def __array_function__(self, function, types, args, kwargs):
        if not all(issubclass(each, (Wrapped, np.ndarray)) for each in types):
            return NotImplemented

        def unwrap(value):
            return [*map(unwrap, value)] if type(value) is list else getattr(value, "values", value)

        return Wrapped(function(*map(unwrap, args), **kwargs))


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_numpy_with_another_kind_of_array(kind):
    ours, other = kind([1, 2]), Wrapped([2, 3])
    assert np.isin(other, ours).values.tolist() == [True, False]
    assert np.isin(other, test_elements=ours).values.tolist() == [True, False]
    assert np.isin(ours, other).values.tolist() == [False, True]
    assert np.concatenate([other, ours]).values.tolist() == [2, 3, 1, 2]
    with pytest.raises(TypeError, match="no implementation found"):
        np.copyto(ours, other)


class Lying(set):
    def __iter__(self):
        return iter([99])

    def __len__(self):
        return 99

    def __contains__(self, value):
        return False


@pytest.mark.parametrize("values", [[1], [1, 2], [1, 2, 3]])
def test_overrides_in_a_subclass_of_set_are_ignored(values):
    for apply in [operator.or_, operator.and_, operator.sub, operator.eq, operator.le, operator.ge]:
        assert apply(IntSet(values), Lying([1, 2])) == apply(set(values), Lying([1, 2]))
