"""Draws the pictures of interpolation.md, hermite.md, extension.md and toolkit.md. BATTEN names the program."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BATTEN", ROOT / "build" / "batten")).resolve()
DATA = ROOT / "configs" / "data"
sys.path.insert(0, str(ROOT / "tests" / "cli"))

import curves  # noqa: E402
import files  # noqa: E402

BLUE, ORANGE, GREEN, GREY = "#2b6cc4", "#e07b1a", "#2f9e62", "#999999"


def result_of(*words: object, output: str = "out.h5") -> Any:
    """The first curve that a command writes."""
    subprocess.run([PROGRAM, *map(str, words), "-o", output, "--quiet"], check=True)
    return curves.read_curves(output)[0]


def panels(*titles: str, height: float = 3.2) -> Any:
    row = plt.subplots(1, len(titles), figsize=(10, height), layout="constrained")[1]
    for axes, title in zip(row, titles, strict=True):
        axes.set_title(title, fontsize=10)
        axes.set_aspect(1, adjustable="datalim")
        axes.axis("off")
    return row


def draw(axes: Any, curve: Any, colour: str, start: float | None = None, **style: Any) -> None:
    rows = curve(np.linspace(curve.start if start is None else start, curve.end, 1500))
    if curve.radii is not None:
        side = curves.unit(np.gradient(rows[:, :2], axis=0))[:, ::-1] * [1, -1] * rows[:, 2:]
        axes.fill(*np.r_[rows[:, :2] + side, (rows[:, :2] - side)[::-1]].T, color=colour, alpha=0.25, lw=0)
    axes.plot(*rows[:, :2].T, color=colour, **style)


def draw_with_polygon(axes: Any, curve: Any) -> None:
    axes.plot(*curve.points.T, "s-", color=GREY, lw=0.7, ms=3)
    draw(axes, curve, BLUE)
    axes.set_title(f"{axes.get_title()}: {len(curve.points)} control points", fontsize=10)


def draw_extension(axes: Any, original: Any, extended: Any, targets: Any) -> None:
    draw(axes, original, BLUE)
    draw(axes, extended, ORANGE, start=original.end)
    axes.plot(*targets[:, :2].T, "k.")


def interpolation() -> None:
    points = np.array([(0, 0), (0.5, 3), (4, 3.3), (4.4, 3.2), (4.6, 2.7), (5, 0.3), (8, 0)], float)
    tangents = np.full_like(points, np.nan)
    tangents[[1, 5]] = [(0, 1), (0, -1)]
    files.write_samples("plain.h5", [points])
    files.write_samples("tangents.h5", [points], tangents=tangents)
    row = panels("--params, with natural ends", "Tangents at two samples", "--closed yes")
    for params, colour in (("chord", BLUE), ("centripetal", GREEN), ("uniform", ORANGE)):
        draw(
            row[0], result_of("interpolate", "plain.h5", "--params", params, "--ends", "natural"), colour, label=params
        )
    row[0].legend(frameon=False, fontsize=8)
    draw(row[1], result_of("interpolate", "tangents.h5", "--ends", "natural"), BLUE)
    row[1].quiver(*points.T, *tangents.T, color=ORANGE, scale=9, zorder=3)
    draw(row[2], result_of("interpolate", "plain.h5", "--closed", "yes"), BLUE, label="smooth")
    sharp = result_of("interpolate", "plain.h5", "--closed", "yes", "--corners", 60, "--ends", "natural")
    draw(row[2], sharp, ORANGE, label="--corners 60 --ends natural")
    row[2].legend(frameon=False, fontsize=8)
    for axes in row:
        axes.plot(*points.T, "k.")


def hermite() -> None:
    result_of("hermite", DATA / "minkin.csv", output="double.h5")
    results = [result_of("convert", "double.h5", "--bezier"), curves.read_curves("double.h5")[0]]
    results.append(result_of("hermite", DATA / "minkin.csv", "--tol", 1e-3))
    for axes, curve in zip(panels("Bézier spans", "Double knots", "--tol 1e-3"), results, strict=True):
        draw_with_polygon(axes, curve)
        axes.plot(*curve(np.unique(curve.knots)).T, "k.")


def extension() -> None:
    original = curves.arc(3, count=8)
    curves.write_curves("arc.h5", [original])
    few = curves.circle(np.pi / 16 * np.arange(1, 7)).round(4)
    angles = np.cumsum(np.random.default_rng(1).uniform(0.05, 0.7, 40))
    many = curves.circle(angles) * (1 + angles[:, None] / 12)
    closing = np.array([(1.3, 0.8), (0.6, 1.4), (-0.3, 0.7), (-1.3, 0.6), (-1.1, -0.6)])
    cases = [(few, ("--method", "chord")), (many, ()), (closing, ("--close",))]
    row = panels("chord: errors grow at each target", "fair: 40 uneven targets", "fair, with --close")
    for axes, (targets, flags) in zip(row, cases, strict=True):
        files.write_samples("targets.h5", [targets])
        extended = result_of("extend", "arc.h5", "--targets", "targets.h5", *flags)
        draw_extension(axes, original, extended, targets)


def uniform() -> None:
    original = curves.arc(3, count=8)
    curves.write_curves("arc.h5", [original])
    row = panels("uniform, positions only", "uniform, with tangents")
    noise = np.random.default_rng(0).normal(0, 0.002, (6, 2))
    for order, axes in enumerate(row):
        angles = (order + 1) * np.pi / 8 * np.arange(1, 7)
        targets = curves.circle(angles) + noise
        files.write_samples("targets.h5", [targets], **({"tangents": curves.circle(angles, 1)} if order else {}))
        extended = result_of("extend", "arc.h5", "--targets", "targets.h5", "--method", "uniform")
        draw_extension(axes, original, extended, targets)


def strain() -> None:
    original = result_of("interpolate", DATA / "stroke.csv", "--ends", "natural", output="stroke.h5")
    targets = np.loadtxt(DATA / "stroke_targets.csv", delimiter=",", skiprows=2)
    for axes, method in zip(panels("chord", "strain", height=2.4), ("chord", "strain"), strict=True):
        extended = result_of("extend", "stroke.h5", "--targets", DATA / "stroke_targets.csv", "--method", method)
        draw_extension(axes, original, extended, targets)


def toolkit() -> None:
    x = np.linspace(0, 7, 40)
    files.write_samples("wave.h5", [np.c_[x, 1.5 * np.sin(x)]])
    dense = result_of("interpolate", "wave.h5", output="dense.h5")
    thin = result_of("convert", "dense.h5", "--simplify", 0.02, output="thin.h5")
    results = dense, thin, result_of("convert", "thin.h5", "--bezier")
    for axes, curve in zip(panels("Input", "--simplify 0.02", "then --bezier", height=2.2), results, strict=True):
        draw_with_polygon(axes, curve)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for picture in (interpolation, hermite, extension, uniform, strain, toolkit):
            picture()
            plt.savefig(ROOT / "docs" / "images" / f"curves_{picture.__name__}.png", dpi=90)
            plt.close()


if __name__ == "__main__":
    main()
