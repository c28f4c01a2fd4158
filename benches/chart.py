"""Draws the README's chart. Usage: chart.py RUN.tsv... > docs/speed.svg"""

import sys
from statistics import geometric_mean

from report import load, number, speedups

BARS = [
    ("add and remove, 4 to 512 members", "edit", "grow and shrink"),
    ("find, 4 to 512 members", "find", "random keys"),
    ("find many", "find many", "512 members"),
    ("deep validation", "validate", "512 members"),
    ("build from an array", "from array", "512 values"),
    ("difference", "difference", "half shared"),
    ("union", "union", "half shared"),
    ("intersection", "intersection", "half shared"),
]
WIDTH, LEFT, TOP, ROW, LONGEST = 720, 250, 44, 26, 410


def main() -> None:
    cells = load(sys.argv[1:])
    backend = cells[0].backend
    cells = [cell for cell in cells if (cell.backend, cell.allocator) == (backend, "jemalloc")]
    ratios = {
        label: geometric_mean(
            speedups((c for c in cells if (c.work, c.shape) == (work, shape)), "redis")
        )
        for label, work, shape in BARS
    }
    title = f"Times faster than Redis's intset ({backend}; 512 members unless stated)"
    size = f'width="{WIDTH}" height="{TOP + ROW * len(BARS) + 10}"'
    print(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    )
    print(f'<rect {size} fill="white"/>\n<text x="14" y="24" font-weight="bold">{title}</text>')
    for row, (label, ratio) in enumerate(ratios.items()):
        y, length = TOP + ROW * row, round(LONGEST * ratio / max(ratios.values()))
        print(f'<text x="{LEFT - 8}" y="{y + 14}" text-anchor="end">{label}</text>')
        print(f'<rect x="{LEFT}" y="{y}" width="{length}" height="19" fill="#2b6cb0"/>')
        print(f'<text x="{LEFT + length + 6}" y="{y + 14}">{number(ratio)}×</text>')
    print("</svg>")


if __name__ == "__main__":
    main()
