"""What a subclass can override."""

import copy
import functools
import operator
import pickle
from abc import ABC, abstractmethod

import pytest
from libintset import FrozenIntSet, IntSet

KINDS = [IntSet, FrozenIntSet]
MODELS = [(IntSet, set), (FrozenIntSet, frozenset)]
OPERATORS = ["or_", "and_", "sub", "xor", "ior", "iand", "isub", "ixor"]
OPERATORS += ["eq", "ne", "lt", "le", "gt", "ge"]
METHODS = [name for name in dir(set) if name[0] != "_"]
SPECIAL = [f"__{side}{name.rstrip('_')}__" for name in OPERATORS[:4] for side in ["", "r", "i"]]
SPECIAL += [f"__{name}__" for name in OPERATORS[8:]]
OTHERS = [set, frozenset, IntSet, FrozenIntSet, lambda items: dict.fromkeys(items).keys()]


def logging(base, names, calls):
    """A subclass of `base` that logs each call of these methods."""

    def logged(name):
        def method(self, *others):
            calls.append(name)
            return getattr(base, name)(self, *others)

        return method

    return type("Logging", (base,), {name: logged(name) for name in names if hasattr(base, name)})


@pytest.mark.parametrize(("kind", "model"), MODELS)
@pytest.mark.parametrize("name", OPERATORS)
def test_an_operator_calls_no_named_method(kind, model, name):
    apply, calls = getattr(operator, name), []
    subclass = logging(kind, METHODS, calls)
    for make in [*OTHERS, subclass]:
        for values in [{1}, {1, 2}, {2, 3}, {1, 2, 3}]:
            assert apply(subclass([1, 2]), make(values)) == apply(model([1, 2]), values)
            assert apply(make(values), subclass([1, 2])) == apply(set(values), model([1, 2]))
    assert calls == []


@pytest.mark.parametrize(("kind", "model"), MODELS)
@pytest.mark.parametrize("overridden", [SPECIAL + METHODS, ["__eq__"], ["__or__"], ["__le__"]])
def test_the_same_overrides_run_as_for_a_built_in_set(kind, model, overridden):
    def calls_on(base):
        calls = []
        subclass = logging(base, overridden, calls)
        for name in OPERATORS:
            for other in [base([1]), base([1, 2]), subclass([1, 2, 3])]:
                getattr(operator, name)(subclass([1, 2]), other)
            getattr(operator, name)(base([1]), subclass([1, 2]))
        for name in METHODS:
            if name.startswith("is") or name.endswith(("ion", "ence", "update")):
                getattr(subclass([1, 2]), name, len)(base([2, 3]))
        return calls

    assert calls_on(kind) == calls_on(model) != []


@pytest.mark.parametrize("decorate", [lambda function: function, functools.partialmethod])
def test_an_override_that_uses_its_operator_runs_once(decorate):
    def shifted(self, other):
        self |= {value + 1 for value in other}

    ours = type("Shifted", (IntSet,), {"update": decorate(shifted)})()
    ours.update({1})
    ours |= {10}
    assert ours == {2, 10}


@pytest.mark.parametrize("base", [set, frozenset])
@pytest.mark.parametrize("name", ["__or__", "__and__", "__sub__", "__xor__"])
@pytest.mark.parametrize("members", [{2}, {2, 3, 4}])
def test_a_subclass_of_set_on_the_left_is_asked_once(base, name, members):
    calls = []
    result = getattr(operator, name)(logging(base, [name], calls)([1, 2]), IntSet(members))
    assert (type(result), result, calls) == (base, getattr(operator, name)({1, 2}, members), [name])


def test_no_protocol_is_called_back():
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
