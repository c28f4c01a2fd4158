"""Runs the benchmark module inside Redis, once for each back end, and saves its rows."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

SUITES = ["find", "branchy", "validate", "edit", "algebra", "shapes", "bulk", "scaling"]
BACKENDS = ["avx512", "avx2", "neon", "portable"]


def is_supported(library: Path, backend: str) -> bool:
    ask = (
        "import ctypes, sys; f = ctypes.CDLL(sys.argv[1]).intsetBackend;"
        "f.restype = ctypes.c_char_p; print(f().decode())"
    )
    environment = {**os.environ, "INTSET_BACKEND": backend}
    command = [sys.executable, "-c", ask, str(library)]
    return subprocess.check_output(command, env=environment, text=True).strip() == backend


def measure(args: argparse.Namespace, backend: str, allocator: str, suites: list[str]) -> str:
    print(f"{backend} on {allocator}: {', '.join(suites)}", file=sys.stderr)
    environment = {
        **os.environ,
        "INTSET_BACKEND": backend,
        "BENCH_ALLOCATOR": allocator,
        "BENCH_LIBRARY": str(args.library.resolve()),
        "BENCH_SUITES": ",".join(suites),
    }
    if allocator == "libc":
        # Loaded first, libc's malloc takes the place of jemalloc's for the whole server.
        environment["LD_PRELOAD"] = "libc.so.6"
    with tempfile.TemporaryDirectory() as folder:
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
    args = parser.parse_args()

    backends = [backend for backend in args.backends if is_supported(args.library, backend)]
    if not backends:
        sys.exit("this CPU has none of those back ends")
    text = "backend\tallocator\twork\tshape\tbits\tsize\tcontestant\tns\n"
    for backend in backends:
        suites = [suite for suite in args.suites if suite != "scaling" or backend == backends[0]]
        if suites:
            text += measure(args, backend, "jemalloc", suites)
        if "edit" in suites:
            text += measure(args, backend, "libc", ["edit"])
    args.output.write_text(text)


if __name__ == "__main__":
    main()
