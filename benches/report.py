"""Summarises the benchmark's rows as Markdown tables."""

import csv
import sys
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from statistics import geometric_mean


@dataclass
class Cell:
    """One race: every contestant's nanoseconds a unit."""

    backend: str
    allocator: str
    work: str
    shape: str
    bits: int
    size: int
    ns: dict[str, float] = field(default_factory=dict)


def load(path: Path) -> list[Cell]:
    cells: dict[tuple[str, ...], Cell] = {}
    with path.open() as file:
        for *key, contestant, ns in list(csv.reader(file, delimiter="\t"))[1:]:
            new = Cell(key[0], key[1], key[2], key[3], int(key[4]), int(key[5]))
            cells.setdefault(tuple(key), new).ns[contestant] = float(ns)
    return list(cells.values())


def speedups(cells: Iterable[Cell], rival: str) -> list[float]:
    return [cell.ns[rival] / cell.ns["ours"] for cell in cells if rival in cell.ns]


def number(value: float) -> str:
    return f"{value:.0f}" if value >= 20 else f"{value:.1f}" if value >= 2 else f"{value:.2f}"


def summary(ratios: list[float]) -> str:
    """The geometric mean, and the worst cell in brackets."""
    if not ratios:
        return ""
    worst = f" ({number(min(ratios))})" if len(ratios) > 1 else ""
    return f"{number(geometric_mean(ratios))}×{worst}"


def table(head: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *rows])


def comparison(cells: list[Cell]) -> str:
    groups: dict[str, list[Cell]] = defaultdict(list)
    for cell in cells:
        name = f"{cell.work}: {cell.shape}"
        name += ", libc" if cell.allocator == "libc" else ""
        name += f", {cell.bits}-bit" if cell.shape == "half shared" else ""
        groups[name].append(cell)
    rivals = list(dict.fromkeys(n for cell in cells for n in cell.ns if not n.startswith("ours")))
    rows = (
        [name, number(geometric_mean(cell.ns["ours"] for cell in group))]
        + [summary(speedups(group, rival)) for rival in rivals]
        for name, group in sorted(groups.items())
    )
    return table(["work", "ours, ns", *rivals], rows)


def scaling(cells: list[Cell]) -> str:
    rows: dict[str, list[str]] = defaultdict(list)
    for cell in cells:
        rows[cell.shape].append(number(cell.ns["ours"]))
    sizes = [f"{size:,}" for size in dict.fromkeys(cell.size for cell in cells)]
    return table(["ns", *sizes], ([shape, *times] for shape, times in rows.items()))


def main() -> None:
    cells = load(Path(sys.argv[1]))
    print("Ratios are the rival's time over ours: geometric mean (worst cell).\n")
    families = [
        (("find", "get", "validate", "edit"), comparison),
        (("intersection", "difference", "union"), comparison),
        (("from array", "find many", "add many", "remove many"), comparison),
        (("scaling",), scaling),
    ]
    for backend in dict.fromkeys(cell.backend for cell in cells):
        print(f"## {backend}\n")
        for works, render in families:
            if chosen := [cell for cell in cells if cell.backend == backend and cell.work in works]:
                print(render(chosen))


if __name__ == "__main__":
    main()
