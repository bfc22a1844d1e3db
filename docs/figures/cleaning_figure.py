"""Writes the example of cleaning.md and draws its picture. BATTEN names the program."""

import os
import tempfile
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from curve_figures import BLUE, DATA, GREEN, GREY, ROOT, panels, result_of

NOISE = 0.12
SCAN = DATA / "bracket_scan.csv"


def bracket() -> np.ndarray:
    """A dense outline in millimetres, with a round end, a fillet and three corners."""
    end = np.linspace(-np.pi / 2, np.pi / 2, 200)
    fillet = np.linspace(-np.pi / 2, -np.pi, 100)
    return np.vstack(
        [
            [0, 0],
            np.c_[50 + 9 * np.cos(end), 9 + 9 * np.sin(end)],
            np.c_[26 + 10 * np.cos(fillet), 28 + 10 * np.sin(fillet)],
            [[16, 42], [0, 42], [0, 0]],
        ]
    )


def write_scan() -> np.ndarray:
    random, outline = np.random.default_rng(0), bracket()
    way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(outline, axis=0), axis=1))]
    stops = np.cumsum(random.uniform(0.5, 1.5, 360))
    points = np.column_stack([np.interp(stops / stops[-1] * way[-1], way, column) for column in outline.T])
    points += random.normal(0, NOISE, points.shape)
    points[[30, 110, 111, 112, 200, 320]] += [[0, -3], [3, -1], [3, -1], [3, -1], [1, 3], [-2.5, 1]]
    np.savetxt(SCAN, points, fmt="%.3f", delimiter=",", header="x,y", comments="")
    return points


def draw_with_comb(axes: Any, curve: Any) -> None:
    """The teeth are cut short where the curvature is above that of a radius of 6."""
    rows = curve(np.linspace(curve.start, curve.end, 6000))
    velocity = np.gradient(rows, axis=0)
    acceleration, speed = np.gradient(velocity, axis=0), np.linalg.norm(velocity, axis=1)
    curvature = (velocity[:, 0] * acceleration[:, 1] - velocity[:, 1] * acceleration[:, 0]) / speed**3
    curvature[abs(curvature) > 20] = 0  # A corner has no tooth.
    tips = rows + velocity[:, ::-1] * [1, -1] * (np.clip(40 * curvature, -6.5, 6.5) / speed)[:, None]
    axes.plot(*np.stack([rows, tips])[:, 7::15].transpose(2, 0, 1), color=GREEN, lw=0.4)
    axes.plot(*rows.T, color=BLUE, lw=1.2)
    axes.set_title(f"{axes.get_title()}: {len(curve.points)} control points", fontsize=10)


def main() -> None:
    points = write_scan()
    commands = [f"--tol {2 * NOISE}", "--noise auto", "--noise auto --corners 30"]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for axes, flags in zip(panels(*commands, height=2.9), commands, strict=True):
            axes.plot(*points.T, ".", color=GREY, ms=3)
            draw_with_comb(axes, result_of("fit", SCAN, "--closed", "yes", *flags.split()))
    plt.savefig(ROOT / "docs" / "images" / "cleaning.png", dpi=110)


if __name__ == "__main__":
    main()
