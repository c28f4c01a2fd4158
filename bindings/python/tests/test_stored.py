"""Pickles, seeded draws and signatures. The pickles and the draws come from version 1.0.0."""

import inspect
import pickle
import random
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from libintset import FrozenIntSet, IntSet, backend


class Tagged(IntSet):
    __slots__ = ("__dict__", "slot")


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_pickles(protocol):
    stored = (Path(__file__).parent / f"data/1.0.0-protocol-{protocol}.pickle").read_bytes()
    *plain, tagged = pickle.loads(stored)
    assert [each.tolist() for each in plain] == [[], [-1, 7], [-(2**63), 2**63 - 1], [5]]
    assert [(type(each), bytes(each)[0]) for each in plain] == [(IntSet, w) for w in (2, 2, 8, 8)]
    assert (type(tagged), tagged, tagged.name, tagged.slot) == (Tagged, {1, 70_000}, "kept", 7)


def test_a_pickle_may_name_the_private_module():
    blob = b"\x02\0\0\0\x01\0\0\0\x07\0"
    stored = b"c__builtin__\ngetattr\n(clibintset._set\nIntSet\nVfrom_bytes\ntR(C\x0a%btR." % blob
    assert pickle.loads(stored) == IntSet([7])


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_every_method_can_be_pickled(kind):
    names = [name for name in dir(kind) if name[0] != "_"]
    for name in [*names, "__or__", "__len__", "__contains__", "__array__", "__reduce__"]:
        assert pickle.loads(pickle.dumps(getattr(kind, name))) == getattr(kind, name)
    assert pickle.loads(pickle.dumps(backend)) is backend


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_every_bound_method_can_be_pickled(kind):
    ours = kind([1, 2])
    for name in set(dir(kind)) - set(dir(object)) | {"__reduce__", "__getstate__"}:
        if callable(method := getattr(ours, name)):
            assert pickle.loads(pickle.dumps(method)).__name__ == name
    assert pickle.loads(pickle.dumps(ours.__array__))().tolist() == [1, 2]


def test_a_method_goes_to_another_process():
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert list(pool.map(IntSet.union, [IntSet([1])], [IntSet([2])])) == [{1, 2}]


def test_seeded_draws():
    ours = IntSet(range(0, 1000, 7))
    assert ours.sample(4, seed=1) == [742, 966, 441, 763]
    assert ours.sample(100, seed=-1)[:4] == [196, 693, 245, 112]
    assert ours.choices(4, seed=2**64 + 2) == [749, 595, 763, 308]
    assert ours.pop_sample(4, seed=3) == [700, 609, 70, 210]
    random.seed(4)
    assert ours.sample(4) == [756, 357, 56, 203]


def test_a_long_pop_draws_as_a_sample_does():
    ours = IntSet(range(200_000))
    drawn = ours.sample(70_000, seed=5)
    assert ours.pop_sample(70_000, seed=5) == drawn
    assert ours == set(range(200_000)) - set(drawn)


def test_arguments_have_their_names():
    ours = IntSet.from_bytes(data=bytes(IntSet([1, 2, 3])))
    ours.add(value=9)
    ours.discard(value=1)
    ours.remove(value=2)
    ours.symmetric_difference_update(other=[4])
    assert ours.between(low=0, high=9).symmetric_difference(other=[9]) == {3, 4}
    assert ours.rank(value=4) == ours.index(value=4) == ours.count_range(low=9, high=9) == 1
    assert ours.contains_many(values=[3]) == [ours.isdisjoint(other=[1])] == [True]
    assert ours.issubset(other=range(10)) and ours.issuperset(other=[3])
    assert len(ours.sample(k=1) + ours.choices(k=1) + ours.pop_sample(k=1)) == 3
    assert ours.remove_range(low=0, high=9) == 2
    for wrong in [ours.add, lambda: ours.add(1, 2), lambda: ours.add(1, value=1)]:
        with pytest.raises(TypeError, match=r"add\(\) (is missing|got)"):
            wrong()


@pytest.mark.parametrize("size", [10, 1000, 100_000])
def test_adding_values_keeps_the_width_and_algebra_narrows(size):
    def width_after(name, other):
        ours = IntSet([*range(size), 2**40])
        ours.remove(2**40)
        getattr(ours, name)(other)
        return bytes(ours)[0]

    narrowest = 2 if size < 2**15 else 4
    assert width_after("update", [-1]) == width_after("update", range(-70_000, 0, 2)) == 8
    assert width_after("update", IntSet([-1])) == width_after("difference_update", [1]) == narrowest
    assert width_after("update", IntSet([1])) == width_after("difference_update", [-1]) == 8


@pytest.mark.parametrize("kind", [IntSet, FrozenIntSet])
def test_each_method_has_a_docstring_and_a_signature(kind):
    methods = {name: getattr(kind, name) for name in dir(kind) if callable(getattr(kind, name))}
    assert [name for name, method in methods.items() if not method.__doc__] == []
    for name in methods:
        if name[0] != "_":
            assert "self" not in inspect.signature(getattr(kind(), name)).parameters
