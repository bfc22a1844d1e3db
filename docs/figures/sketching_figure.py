"""Draws the first picture of sketching.md. BATTEN names the program."""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from scipy.interpolate import BSpline

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BATTEN", ROOT / "build/batten")).resolve()
COLOURS = {"line": "#1457b8", "arc": "#e0620d", "spline": "#17904f"}


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [PROGRAM, "run", ROOT / "configs/scan_to_sketch.toml", "-o", "plate.json"], cwd=folder, check=True
        )
        curves = json.loads(Path(folder, "plate.json").read_text())["curves"]
    axes = plt.figure(figsize=(8, 4.2), layout="constrained").add_subplot(aspect=1)
    for curve in curves:
        points = np.array(curve["control_points"])[:, :2]
        weights = np.array(curve.get("weights", np.ones(len(points))))[:, None]
        spline = BSpline(curve["knots"], np.c_[points * weights, weights], curve["degree"])
        for segment in curve["segments"]:
            values = spline(np.linspace(segment["params"][0], segment["params"][1], 201))
            path = values[:, :2] / values[:, 2:]
            axes.plot(*path.T, color=COLOURS[segment["kind"]], label=segment["kind"], snap=False)
            axes.plot(*path[0], "k.", ms=5 if len(curve["segments"]) > 1 else 0)
            if segment["kind"] == "arc":
                outward = (path[100] - segment["centre"][:2]) / segment["radius"]
                is_bore = len(curve["segments"]) == 1 and segment["radius"] > 5
                place = segment["centre"][:2] if is_bore else path[100] + outward * [4.5, 3.5]
                axes.text(place[0], place[1], f"R{segment['radius']:.3f}", ha="center", va="center", size=8)
    handles = {line.get_label(): line for line in axes.lines}
    axes.legend([handles[kind] for kind in COLOURS], list(COLOURS), frameon=False)
    axes.axis("off")
    plt.savefig(ROOT / "docs/images/sketching.png", dpi=110)


if __name__ == "__main__":
    main()
