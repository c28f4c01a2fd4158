"""The Python package beside set, NumPy and pyroaring, on 10,000-member sets of 32-bit values."""

import random
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy
from libintset import IntSet, backend
from pyroaring import BitMap
from report import number, table

MEMBERS, PAIRS, ROUNDS = 10_000, 20, 9

Operation = Callable[[Any, Any], Any]
BUILD: dict[str, Callable[[list[int]], Any]] = {
    "IntSet": IntSet,
    "set": set,
    "NumPy": lambda values: numpy.unique(numpy.array(values, dtype=numpy.int32)),
    "pyroaring": BitMap,
}
WORK: dict[str, tuple[Operation, Operation]] = {
    "intersection": (lambda a, b: a & b, lambda a, b: numpy.intersect1d(a, b, assume_unique=True)),
    "union": (lambda a, b: a | b, numpy.union1d),
    "difference": (lambda a, b: a - b, lambda a, b: numpy.setdiff1d(a, b, assume_unique=True)),
}


def draw(count: int) -> list[int]:
    return random.sample(range(2**31), count)


def race(runs: dict[str, Callable[[], int]], units: int) -> dict[str, float]:
    """Median microseconds a unit, with the contestants taking turns. Their answers must agree."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    answers = set()
    for _ in range(ROUNDS):
        for name, run in runs.items():
            start = time.perf_counter()
            answers.add(run())
            times[name].append((time.perf_counter() - start) * 1e6 / units)
    assert len(answers) == 1, answers
    return {name: statistics.median(each) for name, each in times.items()}


def total(operation: Operation, pairs: list[Any]) -> Callable[[], int]:
    return lambda: sum(len(operation(a, b)) for a, b in pairs)


def hits(members: Any, keys: list[int]) -> Callable[[], int]:
    return lambda: len([key for key in keys if key in members])


def bytes_a_member(name: str) -> float:
    """The growth of resident memory, which counts what `sys.getsizeof` leaves out."""

    def resident() -> int:
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()

    kept = [BUILD[name](draw(MEMBERS)) for _ in range(50)]
    before = resident()
    kept += [BUILD[name](draw(MEMBERS)) for _ in range(300)]
    return (resident() - before) / (300 * MEMBERS)


def main() -> None:
    memory = {}
    for name in BUILD:
        with ProcessPoolExecutor(1) as fresh:
            memory[name] = fresh.submit(bytes_a_member, name).result()

    random.seed(1)
    pools = [draw(MEMBERS * 3 // 2) for _ in range(PAIRS)]
    lists = [(pool[:MEMBERS], pool[-MEMBERS:]) for pool in pools]
    pairs = {name: [(build(a), build(b)) for a, b in lists] for name, build in BUILD.items()}
    rows = {}
    for work, operations in WORK.items():
        runs = {name: total(operations[name == "NumPy"], pairs[name]) for name in BUILD}
        rows[f"{work}, µs"] = race(runs, PAIRS)
    builds = {
        name: total(lambda build, a: build(a), [(BUILD[name], a) for a, _ in lists])
        for name in BUILD
    }
    rows["build from a list, µs"] = race(builds, PAIRS)
    lookups = race({name: hits(pairs[name][0][0], lists[0][1]) for name in BUILD}, MEMBERS)
    rows["one `in`, ns"] = {name: 1000 * micros for name, micros in lookups.items()}
    rows["bytes a member"] = memory
    print(f"Python {sys.version.split()[0]}, back end {backend()}\n")
    print(table(["", *BUILD], ([label, *map(number, row.values())] for label, row in rows.items())))


if __name__ == "__main__":
    main()
