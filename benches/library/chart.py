"""Draws the README's chart.

Usage: python3 -m benches.library.chart SERVER.tsv RUN.tsv... > docs/speed.svg
"""

import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean

from benches.library.report import Cell, cpu_of, load, speedups
from benches.tables import number

# Label, and the table and the row of `make bench-server`.
WHOLE = "application {}, client on another core"
APPLICATION = [
    ("with feeds, at the default limit", WHOLE.format("with feeds"), "ours at 512"),
    ("with feeds, at a limit of 65536", WHOLE.format("with feeds"), "ours at 65536"),
    ("no algebra, at the default limit", WHOLE.format("no algebra"), "ours at 512"),
]
ON_INTSETS = [
    (name, "500 members", name) for name in ["SINTERCARD", "SUNION", "SINTER", "SMEMBERS"]
]
ON_TABLES = [
    (f"{name}, 100,000 integers", "two hash tables of 100,000, limit 512", name)
    for name in ["SUNION", "SDIFF", "SINTERCARD"]
]
ON_TABLES += [
    ("SISMEMBER", "hash tables of 2,000 integers", "SISMEMBER"),
    ("SINTER, 400 strings", "400 strings", "SINTER"),
]

# Label, allocator, work and shape. Redis has functions of its own for these.
AGAINST_FUNCTIONS = [
    ("find", "libc", "find", "lengths mixed"),
    ("add and remove: default hooks, on libc", "libc", "edit", "lengths mixed"),
    ("the same: block_size hook, on jemalloc", "jemalloc", "edit", "lengths mixed"),
    ("deep validation", "libc", "validate", "lengths mixed"),
]
GROUPS: list[tuple[str, str, Sequence[tuple[str, ...]]]] = [
    ("A social site, in the whole server's CPU time", "#2b6cb0", APPLICATION),
    ("A server's commands, on intsets of 500 members", "#2b6cb0", ON_INTSETS),
    ("The same server, on hash tables", "#2b6cb0", ON_TABLES),
    ("The library, on sets of 1 to 512 members", "#90b8e0", AGAINST_FUNCTIONS),
]
WIDTH, LEFT, TOP, ROW, LONGEST = 760, 290, 40, 26, 410


def ratio(server: dict[tuple[str, ...], float], cells: list[Cell], row: list[str]) -> float:
    if tuple(row) in server:
        return server[tuple(row)]
    chosen = [cell for cell in cells if [cell.allocator, cell.work, cell.shape] == row]
    if not chosen:
        sys.exit(f"the runs have no row for {', '.join(row)}")
    return geometric_mean(speedups(chosen, "redis"))


def main() -> None:
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    lines = [line.split("\t") for line in Path(sys.argv[1]).read_text().splitlines()]
    server, cells = {tuple(row): float(value) for *row, value in lines}, load(sys.argv[2:])
    backend = cells[0].backend
    cells = [cell for cell in cells if cell.backend == backend]
    ratios = {label: ratio(server, cells, row) for *_, bars in GROUPS for label, *row in bars}
    scale, y = LONGEST / max(ratios.values()), TOP
    title = f"Times as fast as stock ({backend}; {cpu_of(sys.argv[2:])})"
    size = f'width="{WIDTH}" height="{TOP + ROW * (len(ratios) + len(GROUPS) + 1)}"'
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    )
    print(f'<rect {size} fill="white"/>\n<text x="14" y="24" font-weight="bold">{title}</text>')
    level = LEFT + round(scale)
    for heading, colour, bars in GROUPS:
        print(f'<text x="14" y="{y + 16}" font-style="italic">{heading}</text>')
        top = y = y + ROW
        for label, *_ in bars:
            length = round(scale * ratios[label])
            print(f'<text x="{LEFT - 8}" y="{y + 14}" text-anchor="end">{label}</text>')
            print(f'<rect x="{LEFT}" y="{y}" width="{length}" height="19" fill="{colour}"/>')
            print(f'<text x="{LEFT + length + 6}" y="{y + 14}">{number(ratios[label])}×</text>')
            y += ROW
        print(f'<path d="M{level} {top - 3}V{y - 3}" stroke="#c53030" stroke-width="1.5"/>')
    print(f'<text x="{level - 6}" y="{y + 12}" fill="#c53030">1× is stock</text>\n</svg>')


if __name__ == "__main__":
    main()
