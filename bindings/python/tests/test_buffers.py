"""Buffers go in and out whole, with no loop in Python."""

import ctypes
import gc
import mmap
import operator
import os
import subprocess
import sys
from array import array

import numpy as np
import pytest
from libintset import IntSet


@pytest.mark.parametrize("dtype", [o + k + s for o in "<>" for k in "iu" for s in "1248"])
@pytest.mark.parametrize("step", [1, 3, -2])
def test_numpy(dtype, step):
    low, high = np.iinfo(dtype).min, min(np.iinfo(dtype).max, 2**63 - 1)
    numbers = [low, high, 0, low + 1, high - 1, 100, high // 3, low // 5, high, 1, 2, low]
    values = np.array(numbers, dtype=dtype)[::step]
    expected = sorted(set(numbers[::step]))
    ours = IntSet(values)
    assert ours.tolist() == np.asarray(ours).tolist() == expected
    assert all(ours.contains_many(values))
    assert ours.issuperset(values)
    assert not ours.difference(values)


@pytest.mark.parametrize("code", "bBhHiIlLqQ")
def test_array(code):
    numbers = [127, 0, 5] if code.isupper() else [-128, 0, 5]
    assert IntSet(array(code, numbers)).to_array() == array("q", sorted(numbers))
    assert IntSet(array(code)) == set()


BUFFERS = [
    (bytes, lambda kind: kind(b"\1\2")),
    (bytearray, lambda kind: kind(b"\1\2")),
    (array, lambda kind: kind("q", [1, 2])),
    (np.ndarray, lambda kind: np.array([1, 2]).view(kind)),
    (np.memmap, lambda kind: np.array([1, 2]).view(kind)),
    (ctypes.c_int32 * 2, lambda kind: kind(1, 2)),
]
OVERRIDES = {
    "__iter__": lambda self: iter([2, 7]),
    "__getitem__": lambda self, place: [2, 7][place],
    "__buffer__": lambda self, flags: memoryview(b"\2\7"),
}


@pytest.mark.parametrize(("base", "make"), BUFFERS)
@pytest.mark.parametrize("name", OVERRIDES)
def test_a_subclass_of_a_buffer_gives_what_it_gives_a_set(base, make, name):
    body = {name: OVERRIDES[name]}
    own = type("Own", (base,), body)
    for kind in [
        own,
        type("Child", (own,), {}),
        type("Mixed", (type("Mixin", (), body), base), {}),
    ]:
        values = make(kind)
        model = set(values)
        assert IntSet(values) == IntSet().union(values) == model
        assert IntSet([1, 7]).contains_many(values) == [value in {1, 7} for value in values]
        for method in ["intersection", "difference", "isdisjoint", "issubset", "issuperset"]:
            for members in [{1}, {2, 7}]:
                assert getattr(IntSet(members), method)(values) == getattr(members, method)(model)


@pytest.mark.parametrize("kind", [np.ndarray, np.memmap, type("Plain", (np.ndarray,), {})])
def test_an_array_is_read_as_a_buffer(kind):
    """Only the reader of buffers has this message. A loop would complain of the first row."""
    with pytest.raises(TypeError, match="must be one-dimensional"):
        IntSet(np.array([[1, 2]]).view(kind))


def test_other_buffers():
    assert IntSet(b"\xff\x01") == {1, 255}
    assert IntSet((ctypes.c_int32.__ctype_be__ * 2)(-5, 70000)) == {-5, 70000}
    packed = np.array([(1, -7), (2, 2**40)], dtype=[("flag", "u1"), ("id", "i8")])
    assert IntSet(packed["id"]) == {-7, 2**40}
    assert IntSet(np.array([3, 2**40], dtype=object)) == {3, 2**40}


@pytest.mark.parametrize("dtype", ["<u8", ">u8"])
def test_unsigned_values_do_not_wrap(dtype):
    values = np.array([1, 2**64 - 1], dtype=dtype)
    with pytest.raises(OverflowError):
        IntSet(values)
    assert IntSet([-1, 1]).contains_many(values) == [True, False]
    assert np.uint64(2**64 - 1) not in IntSet([-1])


@pytest.mark.parametrize(
    "values",
    [
        np.array([1.0]),
        np.array([[1, 2]]),
        np.array(5),
        np.array(["2026-01-01"], dtype="datetime64[D]"),
        np.ma.array([1, 2], mask=[False, True]),
        array("d", [1.0]),
    ],
)
def test_other_contents_are_refused(values):
    with pytest.raises(TypeError, match=r"as an integer|one-dimensional|0-d array|scalar index"):
        IntSet(values)


def test_a_blob_in_any_buffer():
    blob = bytes(IntSet([1, 2]))
    spread = memoryview(bytes(each for byte in blob for each in (byte, 0)))[::2]
    with mmap.mmap(-1, len(blob)) as mapped:
        mapped.write(blob)
        for data in [mapped, spread, bytearray(blob), array("H", blob), np.frombuffer(blob, "u4")]:
            assert bytes(IntSet.from_bytes(data)) == blob
    for damaged, cause in [
        (b"", "fewer"),
        (blob + b"0", "more"),
        (blob[:-2] + b"\0\0", "unsorted"),
    ]:
        with pytest.raises(ValueError, match=cause):
            IntSet.from_bytes(bytearray(damaged))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_from_bytes_survives_a_process_that_rewrites_the_buffer(run):
    words = run("""
        import mmap, os
        blob = bytes(IntSet(range(1, 101)))
        mapped = mmap.mmap(-1, len(blob))
        mapped.write(blob)
        parent = os.getpid()
        if not os.fork():
            length, last = memoryview(mapped).cast("I")[1:], memoryview(mapped).cast("h")[-1:]
            while os.getppid() == parent:
                for _ in range(1000):
                    length[0] = 50_000_000
                    length[0] = 100
                    last[0] = 0
                    last[0] = 100
            os._exit(0)
        seen, refused = set(), 0
        while refused < 100_000 or not seen:
            try:
                seen.add(bytes(IntSet.from_bytes(mapped)))
            except ValueError:
                refused += 1
        print(seen == {blob})
    """)
    assert words == ["True"]


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs __buffer__")
@pytest.mark.parametrize("was_on", [True, False])
def test_a_buffer_written_in_python_has_the_collector_as_it_was(was_on):
    class Exporter:
        def __buffer__(self, flags):
            seen.append(gc.isenabled())
            gc.disable()
            return memoryview(bytes(IntSet()))

    seen = []
    try:
        gc.enable() if was_on else gc.disable()
        IntSet.from_bytes(Exporter())
        assert (seen, gc.isenabled()) == ([was_on], False)
    finally:
        gc.enable()


def test_numpy_is_optional():
    code = (
        "import sys; sys.modules['numpy'] = None; import libintset; print(libintset.IntSet(b'a'))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "IntSet({97})\n"


def test_numpy_does_no_arithmetic_on_a_set():
    ours, other = IntSet([10, 20]), np.array([20])
    for apply in [operator.sub, operator.isub, operator.or_, operator.lt]:
        for left, right in [(ours, other), (other, ours), (ours, other[0])]:
            with pytest.raises(TypeError, match=r"unsupported operand|not support"):
                apply(left, right)


def test_numpy_scalars_are_found_as_in_a_set():
    scalars = [np.True_, np.False_, np.float32(1), np.float64(1.5), np.int8(1), np.float64("nan")]
    assert IntSet([1]).contains_many(scalars) == [scalar in {1} for scalar in scalars]


def test_output_does_not_wrap():
    assert np.asarray(IntSet([300]), dtype="i2").tolist() == [300]
    for members, dtype in [([300], "i1"), ([-1], "u8")]:
        with pytest.raises(OverflowError):
            np.asarray(IntSet(members), dtype=dtype)
