"""Summarises the benchmark's rows as Markdown tables.

Usage: python3 -m benches.library.report RUN.tsv...
"""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from benches.tables import number, table


@dataclass
class Cell:
    """One race: every contestant's nanoseconds a unit."""

    backend: str
    allocator: str
    work: str
    shape: str
    bits: int
    size: int
    ns: dict[str, float]


def load(paths: Iterable[str]) -> list[Cell]:
    """Joins runs by geometric mean, so that a ratio is the mean of ratios taken side by side."""
    times: dict[tuple[str, ...], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for path in paths:
        with Path(path).open() as file:
            for *key, contestant, ns in list(csv.reader(file, delimiter="\t"))[1:]:
                times[tuple(key)][contestant].append(float(ns))
    if not times:
        sys.exit("no benchmark rows: name one or more files such as build/bench.tsv")
    cells = []
    for (backend, allocator, work, shape, bits, size), runs in times.items():
        means = {contestant: geometric_mean(each) for contestant, each in runs.items()}
        cells.append(Cell(backend, allocator, work, shape, int(bits), int(size), means))
    return cells


def cpu_of(paths: Iterable[str]) -> str:
    """The CPU that these runs came from. Runs from different ones are not joined."""
    headers = [Path(path).read_text().partition("\n")[0].split("\t") for path in paths]
    names = {header[8] if len(header) > 8 else "an unnamed CPU" for header in headers}
    if len(names) > 1:
        sys.exit(f"these runs come from different CPUs: {'; '.join(sorted(names))}")
    return names.pop()


def speedups(cells: Iterable[Cell], rival: str) -> list[float]:
    ours = "ours beside baseline" if rival == "baseline" else "ours"
    return [cell.ns[rival] / cell.ns[ours] for cell in cells if rival in cell.ns]


def summary(ratios: list[float]) -> str:
    """The geometric mean, and the worst cell in brackets."""
    if not ratios:
        return ""
    worst = f" ({number(min(ratios))})" if len(ratios) > 1 else ""
    return f"{number(geometric_mean(ratios))}×{worst}"


def shape_of(cell: Cell) -> str:
    return cell.shape if cell.allocator == "libc" else f"{cell.shape}, {cell.allocator}"


def comparison(cells: list[Cell]) -> str:
    groups: dict[str, list[Cell]] = defaultdict(list)
    for cell in cells:
        name = f"{cell.work}: {shape_of(cell)}"
        name += f", {cell.bits}-bit" if cell.shape in ("half shared", "500 to 32,000") else ""
        groups[name].append(cell)
    rivals = list(dict.fromkeys(n for cell in cells for n in cell.ns if not n.startswith("ours")))
    rows = (
        [name, number(geometric_mean(cell.ns["ours"] for cell in group))]
        + [summary(speedups(group, rival)) for rival in rivals]
        for name, group in sorted(groups.items())
    )
    return table(["work", "ours, ns", *rivals], rows)


def clustered(cells: list[Cell]) -> str:
    groups: dict[str, list[Cell]] = defaultdict(list)
    for cell in cells:
        groups[shape_of(cell)].append(cell)
    works = [work.removeprefix("clustered ") for work in dict.fromkeys(c.work for c in cells)]
    return "\n".join(
        table(
            [f"against {rival}", *works],
            ([name, *(f"{number(r)}×" for r in speedups(g, rival))] for name, g in groups.items()),
        )
        for rival in ["croaring", "baseline"]
        if rival in cells[0].ns
    )


def scaling(cells: list[Cell]) -> str:
    rows: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        rows[cell.shape].append(number(cell.ns["ours"]))
    sizes = [f"{size:,}" for size in dict.fromkeys(cell.size for cell in cells)]
    return table(["ns", *sizes], ([shape, *times] for shape, times in rows.items()))


def main() -> None:
    cells = load(sys.argv[1:])
    print(f"{cpu_of(sys.argv[1:])}.")
    print("Ratios are the rival's time over ours: geometric mean (worst cell).\n")
    families = [
        (("find", "get", "validate", "edit"), comparison),
        (("small sets",), comparison),
        (("intersection", "count", "difference", "union"), comparison),
        (tuple(cell.work for cell in cells if cell.work.startswith("clustered")), clustered),
        (("union of many", "count of many", "fresh process"), comparison),
        (tuple(cell.work for cell in cells if cell.work.startswith("query")), comparison),
        (tuple(cell.work for cell in cells if cell.work.startswith("any of")), comparison),
        (tuple(cell.work for cell in cells if cell.work.startswith("sweep")), comparison),
        (("select", "tags", "range-for"), comparison),
        (("from array", "find many", "add many", "remove many", "retain set"), comparison),
        (("C++",), comparison),
        (("write resp",), comparison),
        (("scaling",), scaling),
    ]
    for backend in dict.fromkeys(cell.backend for cell in cells):
        print(f"## {backend}\n")
        for works, render in families:
            if chosen := [cell for cell in cells if cell.backend == backend and cell.work in works]:
                print(render(chosen))


if __name__ == "__main__":
    main()
