"""Draws the picture of performance.md, from the JSON file of `scripts/bench`.

The argument names that file; without one, it is performance.json beside this script.
"""

import json
import sys
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import matplotlib.pyplot as plt

HERE = Path(__file__).resolve().parent
FITTERS = {
    "fast": ("fast", "#5fa8e8", "o"),
    "balanced": ("balanced", "#2b6cc4", "o"),
    "best": ("best", "#14306b", "o"),
    "geos": ("GEOS (polylines)", "#a04fb0", "P"),
    "lib2geom": ("lib2geom", "#c23b4b", "v"),
    "fitpack": ("FITPACK", "#555555", "s"),
    "sisl": ("SISL", "#2f9e62", "^"),
    "opencascade": ("OpenCASCADE", "#e07b1a", "D"),
}
Results = dict[str, Any]


def points_of(results: Results, fitter: str) -> list[tuple[float, float]]:
    """Time and size over FITPACK's, for each set that is fitted against its samples."""
    rows = [result["fitters"].get(fitter) for result in results.values() if result["against"] == "samples"]
    return [(1 / row["speed"], row["size"]) for row in rows if row and row["size"]]


def draw(results: Results) -> None:
    _, axes = plt.subplots(figsize=(8, 4.6), layout="constrained")
    for fitter, (label, colour, marker) in FITTERS.items():
        times, sizes = zip(*points_of(results, fitter), strict=True)
        mean = geometric_mean(times), geometric_mean(sizes)
        axes.scatter(times, sizes, 22, colour, marker=marker, alpha=0.45, linewidths=0)
        axes.scatter(*mean, 120, colour, marker=marker, edgecolors="white", zorder=3)
        above = -19 if marker == "o" else 9
        axes.annotate(label, mean, (0, above), textcoords="offset points", ha="center", color=colour, weight="bold")
    axes.set(xscale="log", yscale="log", xlabel="Time, over FITPACK's", ylabel="Control points, over FITPACK's")
    axes.set_title("Small marks are data sets, and large ones their geometric means", fontsize=10)
    axes.set_yticks([0.5, 0.7, 1, 1.5, 2, 3])
    axes.minorticks_off()
    for axis in axes.xaxis, axes.yaxis:
        axis.set_major_formatter("{x:g}")
    axes.grid(color="#e8e8e8")
    axes.set_axisbelow(True)
    plt.savefig(HERE.parent / "images" / "performance.png", dpi=100)


def main() -> None:
    draw(json.loads(Path(sys.argv[1] if sys.argv[1:] else HERE / "performance.json").read_text())["fitters"])


if __name__ == "__main__":
    main()
