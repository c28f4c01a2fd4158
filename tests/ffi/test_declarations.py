"""intset_ffi.h agrees with the library, and the prototypes that are typed again agree with it."""

import ctypes
import os
import re
from pathlib import Path
from typing import Any

import pytest
from cffi import FFI

TOP = Path(__file__).parents[2]
README = (TOP / "README.md").read_text()
SIX = {"intsetNew", "intsetAdd", "intsetRemove", "intsetFind", "intsetGet", "intsetLen"}
LIBRARY = str(Path(os.environ["INTSET_BUILD"], "libintset.so"))

ffi = FFI()
ffi.cdef((TOP / "include/intset_ffi.h").read_text())
lib: Any = ffi.dlopen(LIBRARY)


def test_every_function_and_status_is_declared() -> None:
    statuses = re.findall(r"(INTSET_\w+) = \d", (TOP / "include/intset.h").read_text())
    assert set(dir(lib)) == {*os.environ["FUNCTIONS"].split(), *statuses}


def test_a_query_passes_through_the_structs() -> None:
    sets = [ffi.new("intset **") for _ in range(3)]
    for out, values in zip(sets, [[1, 2, 3, 4, 5], [4], [2, 3, 4, 9]], strict=True):
        assert lib.intsetFromArray(values, len(values), out) == lib.INTSET_OK
    assert (sets[0][0].encoding, sets[0][0].length, sets[0][0].contents[2]) == (2, 5, 2)
    fields = {"all": sets[0], "n_all": 1, "none": sets[1], "n_none": 1, "descending": 1}
    query, group = ffi.new("intsetQuery *", fields), ffi.new("intsetGroup *", [sets[2], 1])
    page, written = ffi.new("int64_t[5]"), ffi.new("size_t *")
    assert lib.intsetSelectAny(query, group, 1, 0, 9, 5, page, written) == lib.INTSET_OK
    assert list(page)[: written[0]] == [3, 2]
    for out in sets:
        lib.intsetFree(out[0])


def test_the_readme_has_the_six_prototypes() -> None:
    prototypes = re.findall(r"^\| `([^`]*?(intset\w+)\(.*?\))` \|", README, re.MULTILINE)
    assert {name for _, name in prototypes} == SIX
    header = (TOP / "include/intset.h").read_text().replace("intset_const ", "")
    assert [text for text, _ in prototypes if f"\n{text};" not in header] == []


def in_ctypes(kind: Any) -> Any:
    """The type that a ctypes program must declare for one of cffi's types."""
    special = {"void": None, "intset *": ctypes.c_void_p, "char *": ctypes.c_char_p}
    name = kind.cname.removeprefix("struct ")
    if name in special:
        return special[name]
    if kind.kind == "pointer":
        return ctypes.POINTER(in_ctypes(kind.item))
    if kind.kind == "enum":
        return ctypes.c_int
    return getattr(ctypes, "c_" + re.sub(r"(\d)_t", r"\1", name))


@pytest.mark.parametrize("path", ["README.md", "examples/ffi.py"])
def test_ctypes_programs_declare_what_they_call(path: str) -> None:
    program = (TOP / path).read_text().split("```python\n")[-1].split("```")[0]
    names: dict[str, Any] = {}
    exec(program.replace("build/libintset.so", LIBRARY), names)
    called = set(re.findall(r"lib\.(\w+)\(", program))
    assert called >= {*SIX, "intsetFree"}
    for name in called:
        ours, theirs = ffi.typeof(getattr(lib, name)), getattr(names["lib"], name)
        expected = [in_ctypes(kind) for kind in (ours.result, *ours.args)]
        assert [theirs.restype, *theirs.argtypes] == expected, name
