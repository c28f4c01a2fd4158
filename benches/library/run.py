"""Runs the benchmark module inside Redis, once for each back end, and saves its rows."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benches.tables import cpu_name

SUITES = ["find", "branchy", "validate", "edit", "small", "pairs", "algebra", "merges", "tiny"]
SUITES += [
    "unequal",
    "clustered",
    "shapes",
    "uneven",
    "fresh",
    "stored",
    "queries",
    "groups",
    "sweep",
    "class",
    "bulk",
    "replies",
    "scaling",
]
# Every suite runs on libc's malloc. These run on jemalloc too, as in a server.
ON_JEMALLOC = ["edit", "algebra", "merges", "tiny", "clustered"]
# These run only on the first back end.
ON_ONE = ["fresh", "stored", "class", "scaling"]
BACKENDS = ["avx512", "avx2", "neon", "portable"]


def is_supported(library: Path, backend: str) -> bool:
    ask = (
        "import ctypes, sys; f = ctypes.CDLL(sys.argv[1]).intsetBackend;"
        "f.restype = ctypes.c_char_p; print(f().decode())"
    )
    environment = {**os.environ, "INTSET_BACKEND": backend}
    command = [sys.executable, "-c", ask, str(library)]
    return subprocess.check_output(command, env=environment, text=True).strip() == backend


def folders_of_sets(folder: Path) -> list[Path]:
    """The folder itself, or the folders in it if it has any."""
    if not folder.is_dir():
        sys.exit(f"{folder} is no folder")
    inner = [path for path in folder.iterdir() if path.is_dir() and not path.name.startswith(".")]
    return sorted(inner) or [folder]


def measure(args: argparse.Namespace, backend: str, allocator: str, suites: list[str]) -> str:
    print(f"{backend} on {allocator}: {', '.join(suites)}", file=sys.stderr)
    environment = {
        **os.environ,
        "INTSET_BACKEND": backend,
        "BENCH_ALLOCATOR": allocator,
        # A race with Redis's own edits charges both sides for the server's wrappers.
        "BENCH_HOOKS": "server" if allocator == "jemalloc" or suites == ["edit"] else "default",
        "BENCH_FRESH": str(args.module.resolve().with_name("fresh")),
        "BENCH_SUITES": ",".join(suites),
        "BENCH_FOLDERS": "\n".join(str(folder.resolve()) for folder in args.data),
    }
    if args.baseline:
        environment["BENCH_BASELINE"] = str(args.baseline.resolve())
    with tempfile.TemporaryDirectory() as folder:
        # The module's C and C++ call the library by name, so it is preloaded. LD_PRELOAD takes no
        # space in a path, hence the link. libc's malloc then takes the place of jemalloc's.
        library = Path(folder) / "libintset.so"
        library.symlink_to(args.library.resolve())
        environment["BENCH_LIBRARY"] = str(library)
        environment["LD_PRELOAD"] = f"{library} libc.so.6" if allocator == "libc" else str(library)
        command = [str(args.server.absolute()), "--port", "0", "--unixsocket", f"{folder}/socket"]
        command += ["--dir", folder, "--loadmodule", str(args.module.resolve())]
        done = subprocess.run(
            command, env=environment, stdout=subprocess.PIPE, text=True, check=False
        )
    if done.returncode != 0:
        sys.exit(f"the benchmark failed:\n{done.stdout}")
    rows = [
        line.removeprefix("row\t") for line in done.stdout.splitlines() if line.startswith("row\t")
    ]
    return "".join(f"{backend}\t{allocator}\t{row}\n" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ["server", "module", "library", "output"]:
        parser.add_argument(name, type=Path)
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=SUITES)
    parser.add_argument("--backends", nargs="+", choices=BACKENDS, default=BACKENDS)
    parser.add_argument("--baseline", type=Path, help="another libintset.so, to race beside ours")
    parser.add_argument("--data", nargs="+", type=Path, default=[], help="folders of sets")
    args = parser.parse_args()
    if args.baseline and not args.baseline.is_file():
        sys.exit(f"{args.baseline} is no file")
    if args.baseline and args.baseline.samefile(args.library):
        sys.exit("the baseline must be another file than the library")
    args.data = [found for folder in args.data for found in folders_of_sets(folder)]

    backends = [backend for backend in args.backends if is_supported(args.library, backend)]
    if not backends:
        sys.exit("this CPU has none of those back ends")
    text = f"backend\tallocator\twork\tshape\tbits\tsize\tcontestant\tns\t{cpu_name()}\n"
    for backend in backends:
        suites = [suite for suite in args.suites if suite not in ON_ONE or backend == backends[0]]
        for allocator, chosen in [
            ("libc", [suite for suite in suites if suite != "edit"]),
            ("libc", [suite for suite in suites if suite == "edit"]),
            ("jemalloc", [suite for suite in suites if suite in ON_JEMALLOC]),
        ]:
            if chosen:
                text += measure(args, backend, allocator, chosen)
    args.output.write_text(text)


if __name__ == "__main__":
    main()
