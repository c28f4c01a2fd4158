"""FrozenIntSet against frozenset."""

import copy
import operator
import pickle
from collections.abc import Hashable, MutableSet, Set

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from libintset import FrozenIntSet, IntSet

lists = st.lists(st.integers(-9, 9) | st.integers(-(2**63), 2**63 - 1))


@given(lists)
@example([-1, -2, 2**61 - 1, 2**61, -(2**61), -(2**63), 2**63 - 1])
@example(list(range(100_000)))
def test_it_stands_for_a_frozenset(values):
    ours, model = FrozenIntSet(values), frozenset(values)
    assert hash(ours) == hash(ours) == hash(model)
    assert ours == model == ours == IntSet(values)
    assert {model: 1}[ours] == {ours: 1}[model] == 1


@given(lists, lists, st.sampled_from([operator.or_, operator.and_, operator.sub, operator.xor]))
def test_a_result_has_the_type_on_the_left(a, b, apply):
    for other in [FrozenIntSet, IntSet, set, frozenset]:
        for left, right in [(FrozenIntSet, other), (other, FrozenIntSet)]:
            result = apply(left(a), right(b))
            assert (type(result), set(result)) == (left, apply(set(a), set(b)))


def test_it_cannot_change():
    source = IntSet([1])
    ours = before = FrozenIntSet(source)
    source.add(5)
    ours.__init__([2])
    ours |= {3}
    assert (before, ours) == ({1}, {1, 3})
    assert isinstance(ours, Set) and isinstance(ours, Hashable)
    assert not isinstance(ours, (MutableSet, IntSet))
    changes = {name for name in dir(IntSet) if name[0] != "_" and not hasattr(ours, name)}
    own = {"add_range", "remove_range", "pop_sample", "compact"}
    assert changes == own | {name for name in dir(set) if name not in dir(frozenset)} - {
        "__iand__",
        "__ior__",
        "__isub__",
        "__ixor__",
    }
    with pytest.raises(TypeError, match="doesn't apply"):
        IntSet.add(ours, 1)
    with pytest.raises(TypeError, match="layout differs"):
        ours.__class__ = IntSet


class Labelled(FrozenIntSet):
    def __init__(self, values, label=None):
        self.label = label


def test_copies():
    ours, labelled = FrozenIntSet([2, 1]), Labelled([1, 2], label="kept")
    assert ours is ours.copy() is FrozenIntSet(ours)
    assert (repr(ours), repr(FrozenIntSet())) == ("FrozenIntSet({1, 2})", "FrozenIntSet()")
    for plain in [labelled.copy(), FrozenIntSet(labelled), labelled.between(0, 5), labelled | ours]:
        assert (type(plain), plain) == (FrozenIntSet, ours)
    for twin in [copy.deepcopy(labelled), pickle.loads(pickle.dumps(labelled))]:
        assert (type(twin), twin.label, hash(twin)) == (Labelled, "kept", hash(ours))


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_wrong_arguments(kind):
    for wrong in [lambda: kind(None), lambda: kind([], []), lambda: kind(values=[1])]:
        with pytest.raises(TypeError, match=r"not iterable|at most one|no keyword"):
            wrong()
