"""Draws the picture of fitting.md. BATTEN names the program."""

import os
import tempfile

import matplotlib.pyplot as plt
import numpy as np
from cleaning_figure import bracket, draw_with_comb
from curve_figures import ROOT, files, panels, result_of

STEP = 4


def sparse_samples() -> np.ndarray:
    """The bracket's corners, and points about STEP apart between them."""
    outline = bracket()
    way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(outline, axis=0), axis=1))]
    corners = way[[0, -3, -2, -1]]
    sides = zip(corners[:-1], corners[1:], strict=True)
    stops = np.concatenate([np.linspace(a, b, round((b - a) / STEP), endpoint=False) for a, b in sides])
    return np.column_stack([np.interp(stops, way, column) for column in outline.T])


def main() -> None:
    points = sparse_samples()
    commands = ["--tol 0.1", "--tol 0.1 --against polyline", "--tol 0.1 --corners 60", "--control-points 12"]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        files.write_samples("in.h5", [points], closed=[1])
        for axes, flags in zip(panels(*commands, height=2.3), commands, strict=True):
            draw_with_comb(axes, result_of("fit", "in.h5", *flags.split()))
            axes.plot(*points.T, "k.", ms=2.5)
            axes.set_title(flags, fontsize=10)
    plt.savefig(ROOT / "docs" / "images" / "fitting.png", dpi=110)


if __name__ == "__main__":
    main()
