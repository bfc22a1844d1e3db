"""Draws the picture of performance.md and prints its tables, from what `bench/compare.py --json` wrote.

The argument names that file; without one, it is performance.json beside this script.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import matplotlib.pyplot as plt

HERE = Path(__file__).resolve().parent
FITTERS = {
    "fast": ("fast", "#5fa8e8", "o"),
    "balanced": ("balanced", "#2b6cc4", "o"),
    "best": ("best", "#14306b", "o"),
    "fitpack": ("FITPACK", "#555555", "s"),
    "sisl": ("SISL", "#2f9e62", "^"),
    "opencascade": ("OpenCASCADE", "#e07b1a", "D"),
}
Results = dict[str, Any]


def points_of(results: Results, fitter: str) -> list[tuple[float, float]]:
    """Time and size over FITPACK's, for each set that is fitted against its samples."""
    rows = [result["fitters"][fitter] for result in results.values() if result["against"] == "samples"]
    return [(1 / row["speed"], row["size"]) for row in rows if row["size"]]


def draw(results: Results) -> None:
    _, axes = plt.subplots(figsize=(8, 4.6), layout="constrained")
    for fitter, (label, colour, marker) in FITTERS.items():
        times, sizes = zip(*points_of(results, fitter), strict=True)
        mean = geometric_mean(times), geometric_mean(sizes)
        axes.scatter(times, sizes, 22, colour, marker=marker, alpha=0.45, linewidths=0)
        axes.scatter(*mean, 120, colour, marker=marker, edgecolors="white", zorder=3)
        axes.annotate(label, mean, (0, 9), textcoords="offset points", ha="center", color=colour, weight="bold")
    axes.set(xscale="log", yscale="log", xlabel="Time, over FITPACK's", ylabel="Control points, over FITPACK's")
    axes.set_title("Small marks are data sets, and large ones their geometric means", fontsize=10)
    axes.set_yticks([0.5, 0.7, 1, 1.5, 2, 3])
    axes.minorticks_off()
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
    axes.grid(color="#e8e8e8")
    axes.set_axisbelow(True)
    plt.savefig(HERE.parent / "images" / "performance.png", dpi=100)


def print_table(results: Results, cell: Callable[[dict[str, Any]], str]) -> None:
    lines = [["Set", *(label for label, _, _ in FITTERS.values())], ["---", *["---:"] * len(FITTERS)]]
    lines += [[name, *(cell(result["fitters"][fitter]) for fitter in FITTERS)] for name, result in results.items()]
    print("".join(f"| {' | '.join(line)} |\n" for line in lines))


def main() -> None:
    results = json.loads(Path(sys.argv[1] if sys.argv[1:] else HERE / "performance.json").read_text())
    draw(results)
    print_table(results, lambda row: f"{float(format(row['nanoseconds'], '.2g')):,.0f}" if row["size"] else "none")
    print_table(results, lambda row: f"{row['size']:.2f}" if row["size"] else "none")
    for fitter, (label, _, _) in FITTERS.items():
        time, size = map(geometric_mean, zip(*points_of(results, fitter), strict=True))
        rows = [result["fitters"][fitter] for result in results.values()]
        failed, broken = sum(sum(row["failed"].values()) for row in rows), sum(row["broken"] for row in rows)
        print(f"| {label} | {1 / time:.2g} | {size:.2f} | {failed} | {broken} |")


if __name__ == "__main__":
    main()
