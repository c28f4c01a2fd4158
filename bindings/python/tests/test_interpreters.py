"""Several interpreters, exit, and frozen programs."""

import modulefinder
import pkgutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import libintset
import pytest

WORK = """
import pickle
from collections.abc import MutableSet, Set
from libintset import FrozenIntSet, IntSet
class Tagged(IntSet):
    def update(self, other):
        self |= other
s = Tagged([1])
s.tag = "kept"
s |= {2}
assert s != [1] and isinstance(s, MutableSet) and isinstance(FrozenIntSet(), Set)
assert s.__reduce__()[2] == {"tag": "kept"} and s.to_array().tolist() == sorted(s.sample(2))
assert type(s | s) is IntSet and list(pickle.loads(pickle.dumps(iter(s)))) == [1, 2]
print("worked", flush=True)
"""


@pytest.mark.parametrize("order", ["SMSM", "MSMS"])
def test_subinterpreters(order):
    pytest.importorskip("_testcapi")
    steps = {"S": "assert _testcapi.run_in_subinterp(work) == 0", "M": "exec(work, {})"}
    program = "\n".join(["import _testcapi", f"work = {WORK!r}", *map(steps.get, order)])
    output = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=120)
    assert output.split() == ["worked"] * 4


@pytest.mark.skipif(sys.version_info < (3, 13), reason="needs _interpreters")
def test_an_interpreter_with_its_own_gil_is_refused(run):
    words = run("""
        import _interpreters
        isolated = _interpreters.create("isolated")
        print(_interpreters.exec(isolated, "import libintset").type.__name__, IntSet([1]))
        _interpreters.destroy(isolated)
    """)
    assert words == ["ImportError", "IntSet({1})"]


EMBEDDER = """
#include <Python.h>
int main(int argc, char **argv) {
    for (int round = 0; round < 3; round++) {
        Py_Initialize();
        if (PyRun_SimpleString(argv[argc - 1]) || Py_FinalizeEx()) return 1;
    }
    return 0;
}
"""


def test_python_is_started_again(tmp_path):
    config = sysconfig.get_config_var
    library = Path(config("LIBDIR"), config("LDLIBRARY"))
    if not (library.suffix == ".so" and library.exists()):
        pytest.skip("this Python has no shared library")
    command = ["cc", f"-I{config('INCLUDEPY')}", "-o", tmp_path / "embedder", "-xc", "-", "-xnone"]
    command += [library, f"-Wl,-rpath,{library.parent}"]
    subprocess.run(command, input=EMBEDDER, text=True, check=True)
    paths = {"PYTHONHOME": sys.base_prefix, "PYTHONPATH": str(Path(libintset.__path__[0]).parent)}
    output = subprocess.check_output([tmp_path / "embedder", WORK], env=paths, text=True)
    assert output.split() == ["worked"] * 3


def test_a_second_import_gives_the_same_classes(run):
    words = run("""
        import sys
        for name in [name for name in sys.modules if name.startswith("libintset")]:
            del sys.modules[name]
        import libintset
        print(libintset.IntSet is IntSet, list(IntSet([1])))
    """)
    assert words == ["True", "[1]"]


@pytest.mark.parametrize("holder", ["builtins.last", "sys.last", "last"])
def test_errors_during_exit(run, holder):
    words = run(f"""
        import abc, builtins, os, sys, libintset._set, libintset._support

        class Tagged(IntSet):
            def update(self, other):
                self |= other

        def assign(s):
            s |= [2]

        class Last:
            attempts = [assign, lambda s: s.add(), lambda s: s.add("1"), lambda s: s.sample(x=1)]
            attempts += [lambda s: s < [1], lambda s: s.irange(inclusive=1), lambda s: s.union(1)]
            sets = [IntSet([1]), Tagged([1])]

            def __del__(self, write=os.write, error=TypeError):
                for s in self.sets:
                    for attempt in self.attempts:
                        try:
                            attempt(s)
                        except error:
                            write(1, b"TypeError ")
                    s |= {{2}}
                    write(1, b"%r %r " % (s == [1], s.__reduce__()[1][0][4]))

        sys.kept = abc, libintset  # Modules that are still in use lose their globals.
        {holder} = Last()
    """)
    assert words == [*["TypeError"] * 7, "False", "2"] * 2


def test_a_tool_that_freezes_programs_finds_every_module(tmp_path):
    """As PyInstaller does, this follows the imports in bytecode."""
    (tmp_path / "main.py").write_text("import libintset")
    finder = modulefinder.ModuleFinder([str(Path(libintset.__path__[0]).parent)], 0, ["numpy"])
    finder.run_script(str(tmp_path / "main.py"))
    ours = {each.name for each in pkgutil.iter_modules(libintset.__path__, "libintset.")}
    assert {"libintset._support", "libintset._set"} <= ours <= finder.modules.keys()
