"""Draws the README's chart. Usage: chart.py RUN.tsv... > docs/speed.svg"""

import sys
from statistics import geometric_mean

from report import Cell, cpu_of, load, number, speedups

# Label, allocator, work and shape. Redis has functions of its own for these.
AGAINST_FUNCTIONS = [
    ("add and remove: default hooks, on libc", "libc", "edit", "grow and shrink"),
    ("the same: block_size hook, on jemalloc", "jemalloc", "edit", "grow and shrink"),
    ("find, 4 to 512 members", "jemalloc", "find", "random keys"),
    ("deep validation, 512 members", "jemalloc", "validate", "512 members"),
]
AGAINST_LOOPS = [
    ("find many", "jemalloc", "find many", "512 members"),
    ("build from an array", "jemalloc", "from array", "512 values"),
    ("difference", "jemalloc", "difference", "half shared"),
    ("union", "jemalloc", "union", "half shared"),
    ("intersection", "jemalloc", "intersection", "half shared"),
]
GROUPS = [
    ("Against Redis's own functions", "#2b6cb0", AGAINST_FUNCTIONS),
    ("Against loops that we wrote over those functions, 512 members", "#90b8e0", AGAINST_LOOPS),
]
WIDTH, LEFT, TOP, ROW, LONGEST = 760, 290, 40, 26, 410


def ratio(cells: list[Cell], row: list[str]) -> float:
    chosen = [cell for cell in cells if [cell.allocator, cell.work, cell.shape] == row]
    if not chosen:
        sys.exit(f"the runs have no row for {', '.join(row)}")
    return geometric_mean(speedups(chosen, "redis"))


def main() -> None:
    cells = load(sys.argv[1:])
    backend = cells[0].backend
    cells = [cell for cell in cells if cell.backend == backend]
    ratios = {label: ratio(cells, row) for *_, bars in GROUPS for label, *row in bars}
    scale, y = LONGEST / max(ratios.values()), TOP
    title = f"Times as fast as Redis's intset ({backend}; {cpu_of(sys.argv[1:])})"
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
    print(f'<text x="{level - 6}" y="{y + 12}" fill="#c53030">1× is Redis</text>\n</svg>')


if __name__ == "__main__":
    main()
