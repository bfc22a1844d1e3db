"""Draws the pictures of surfaces.md, lofting.md, trimming.md and blending.md, and that of extension by a length.

BATTEN names the program.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from scipy.interpolate import BSpline

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BATTEN", ROOT / "build" / "batten")).resolve()
DATA = ROOT / "configs" / "data"
sys.path.insert(0, str(ROOT / "tests" / "cli"))

import files  # noqa: E402
import surface_files as shapes  # noqa: E402

BLUE = np.array([0.35, 0.58, 0.88])
ORANGE = np.array([0.95, 0.55, 0.2])
GREY = np.array([0.6, 0.6, 0.6])


def batten(*words: object) -> None:
    subprocess.run([PROGRAM, *map(str, words), "--quiet"], check=True)


class View:
    """An orthographic picture, with z up."""

    def __init__(self, axes: Any, title: str, turn: float, tilt: float) -> None:
        right = np.array([np.cos(turn), np.sin(turn), 0])
        up = np.array([-np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt), np.cos(tilt)])
        self.frame = np.column_stack([right, up, np.cross(right, up)])
        self.axes = axes
        axes.set(title=title, aspect=1)
        axes.axis("off")

    def faces(self, corners: np.ndarray, colours: np.ndarray, edges: str = "face") -> None:
        corners = corners @ self.frame
        normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        light = np.abs(normals @ [-0.3, 0.5, 0.81]) / (np.linalg.norm(normals, axis=1) + 1e-300)
        order = np.argsort(corners[..., 2].mean(axis=1))
        shaded = (colours * (0.45 + 0.55 * light[:, None]))[order]
        self.axes.add_collection(PolyCollection(corners[order, :, :2], facecolors=shaded, edgecolors=edges, lw=0.25))
        self.axes.autoscale()

    def lines(self, lines: Any, colour: Any, width: float = 0.6) -> None:
        self.axes.add_collection(LineCollection([(line @ self.frame)[:, :2] for line in lines], color=colour, lw=width))
        self.axes.autoscale()


def quads_of(patch: Any, rows: int = 120, columns: int = 120) -> np.ndarray:
    p = patch(patch.even(0, rows + 1)[:, None], patch.even(1, columns + 1))
    return np.stack([p[:-1, :-1], p[1:, :-1], p[1:, 1:], p[:-1, 1:]], axis=2).reshape(-1, 4, 3)


def save(name: str) -> None:
    plt.savefig(ROOT / "docs" / "images" / name, dpi=90, bbox_inches="tight")
    plt.close()


def draw_grid_fit() -> None:
    grid = shapes.height_grid(lambda x, y: 0.3 * np.exp(-25 * (x - 0.6) ** 2 - 9 * (y - 0.5) ** 2), 40, 30)
    batten("surface", files.write("grid.h5", {"points": grid}), "-o", "out.h5", "--tol", 1e-3)
    (patch,) = shapes.read_patches("out.h5")
    left, right = plt.subplots(1, 2, figsize=(10, 4), layout="tight")[1]
    View(left, "40 × 30 points", 0.4, 0.6).lines([*grid, *grid.swapaxes(0, 1)], GREY)
    view = View(right, "--tol 0.001: {} × {} control points".format(*patch.net.shape), 0.4, 0.6)
    view.faces(quads_of(patch), BLUE)
    view.lines([*patch.net, *patch.net.swapaxes(0, 1)], ORANGE, 0.8)
    save("surface_fit.png")


def vase_sections() -> list[np.ndarray]:
    random = np.random.default_rng(1)
    sections = []
    for z in np.linspace(0, 3, 10):
        turn = random.uniform(0, 6) + random.choice([-1, 1]) * np.linspace(0, 2 * np.pi, random.integers(60, 120))
        radius = (0.8 + 0.25 * np.sin(2 * z)) * (1 + 0.04 * z * np.cos(4 * turn))
        sections.append(np.column_stack([radius * np.cos(turn), radius * np.sin(turn), np.full(len(turn), z)])[:-1])
    return sections


def draw_lofts() -> None:
    axes = plt.subplots(1, 4, figsize=(11, 4.4), layout="tight")[1]
    stacks = [(shapes.wing(), ["--tol", 5e-4]), (vase_sections(), ["--tol", 2e-3, "--closed", "yes"])]
    for (sections, flags), left, right in zip(stacks, axes[::2], axes[1::2], strict=True):
        batten("loft", files.write_samples("in.h5", sections), "-o", "out.h5", *flags)
        (patch,) = shapes.read_patches("out.h5")
        view = View(left, f"{sum(map(len, sections)):,} samples", 0.5, 0.45)
        view.lines(sections, BLUE, 1)
        view.lines([np.array([section[0] for section in sections])], ORANGE, 1)
        stripes = np.repeat(np.arange(160) % 8 == 0, 60)[:, None]
        view = View(right, "{} × {} control points".format(*patch.net.shape), 0.5, 0.45)
        view.faces(quads_of(patch, 160, 60), np.where(stripes, ORANGE, BLUE))
    save("loft.png")


def draw_scattered_fit() -> None:
    x, y = np.random.default_rng(0).random((2, 3000))
    points = np.column_stack([x, y, 0.15 * np.sin(5 * x * y)])[np.hypot(x - 0.45, y - 0.45) > 0.2]
    np.save("cloud.npy", points)
    batten("surface", "cloud.npy", "-o", "out.h5", "--tol", 1e-3)
    (patch,) = shapes.read_patches("out.h5")
    left, right = plt.subplots(1, 2, figsize=(10, 4), sharex=True, sharey=True, layout="tight")[1]
    left.scatter(*(points @ View(left, f"{len(points):,} points", 0.4, 0.6).frame).T[:2], 2, [GREY])
    view = View(right, "--tol 0.001: {} × {} control points".format(*patch.net.shape), 0.4, 0.6)
    view.faces(quads_of(patch), BLUE)
    view.lines([*patch.net, *patch.net.swapaxes(0, 1)], ORANGE, 0.8)
    save("surface_scattered.png")


def draw_in_colours(view: View, patches: list[Any]) -> None:
    colours = [np.tile(plt.get_cmap("tab10")(i % 10)[:3], (120 * 120, 1)) for i in range(len(patches))]
    view.faces(np.concatenate([quads_of(patch) for patch in patches]), np.concatenate(colours))


def draw_mesh_loft() -> None:
    circle = [(2 + 0.7 * np.cos(a), 0.7 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 25)]
    ring, faces = shapes.revolved(circle)
    wall = [(2, -2.7), *((2, z) for z in np.linspace(-2.5, 0, 9)), (1.3, 0), (1.3, 2), (0.8, 2), (0.8, -2.7), (2, -2.7)]
    vertices, triangles = shapes.joined((ring[:, [1, 2, 0]], faces), shapes.revolved(wall, shift=(5.5, 0, 0)))
    batten("loft", shapes.write_obj("in.obj", vertices, triangles), "-o", "out.h5", "--axis", "z", "--tol", 0.02)
    left, right = plt.subplots(1, 2, figsize=(11, 4), layout="tight")[1]
    View(left, f"{len(triangles):,} triangles", 0.2, 0.35).faces(vertices[triangles], GREY + 0.2, "grey")
    patches = shapes.read_patches("out.h5")
    draw_in_colours(View(right, f"--axis z: {len(patches)} surfaces", 0.2, 0.35), patches)
    save("loft_mesh.png")


def draw_loft_options() -> None:
    body = zip([0, 0.2, 0.6, 1.2, 5, 6, 7], [0.1, 0.5, 0.8, 1, 1, 0.7, 0.2], strict=True)
    square = np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0]], float)
    steps = [size * square + [0, 0, z] for z, size in [(0, 1), (1, 1), (2, 0.5), (3, 0.8)]]
    stacks = [
        ("Uneven spacing", [shapes.ring(z, radius=size) for z, size in body], []),
        ("--corners 30", [square, square + np.array([0, 0, 1]), shapes.ring(3, radius=0.8)], ["--corners", 30]),
        ("--corners 30 --ruled", steps, ["--corners", 30, "--ruled"]),
    ]
    for (title, loops, flags), axes in zip(stacks, plt.subplots(1, 3, figsize=(9, 4), layout="tight")[1], strict=True):
        batten("loft", shapes.write_loops(loops), "-o", "out.h5", *flags)
        view = View(axes, title, 0.5, 0.3)
        view.faces(quads_of(shapes.read_patches("out.h5")[0]), BLUE)
        view.lines([np.r_[loop, loop[:1]] for loop in loops], ORANGE, 1)
    save("loft_options.png")


def rational_curve(path: object) -> tuple[BSpline, BSpline]:
    """The numerator and the denominator of a file's first curve."""
    curve = files.read_splines(path)[0]
    weights = files.read(path).get("curves/weights", np.ones(len(curve.c)))[:, None]
    return BSpline(curve.t, curve.c * weights, curve.k), BSpline(curve.t, weights, curve.k)


def draw_with_comb(axes: Any, path: str, start: float, end: float | None, colour: Any, scale: float = 1800) -> None:
    top, bottom = rational_curve(path)
    t = np.linspace(start, end or top.t[-1], 70)
    points = top(t) / bottom(t)
    velocity = (top(t, 1) - bottom(t, 1) * points) / bottom(t)
    acceleration = (top(t, 2) - 2 * bottom(t, 1) * velocity - bottom(t, 2) * points) / bottom(t)
    normal = velocity[:, ::-1] * [-1, 1]
    bend = normal * ((normal * acceleration).sum(axis=1) / (normal * normal).sum(axis=1) ** 2)[:, None]
    axes.add_collection(LineCollection(list(np.stack([points, points - scale * bend], axis=1)), color=colour, lw=0.4))
    axes.plot(*points.T, color=colour, lw=2)


def draw_blended_arcs() -> None:
    pair = DATA / "first_arc.json", DATA / "second_arc.json"
    batten("convert", pair[1], "-o", "second.h5")
    batten("blend", *pair, "-o", "best.h5", "--method", "liu")
    left, right = plt.subplots(1, 2, figsize=(11, 3.6), width_ratios=[2, 1], layout="tight")[1]
    for path, start, end, colour in [("best.h5", 0, 1, BLUE), ("best.h5", 1, None, ORANGE), ("second.h5", 0, 1, GREY)]:
        draw_with_comb(left, path, start, end, colour)
    left.set(aspect=1)

    def energy(beta: float) -> float:
        batten("blend", *pair, "-o", "out.h5", "--beta", beta)
        return files.read("out.h5")["report/energy"][0]

    best = files.read("best.h5")["report/beta"][0]
    betas = np.linspace(0.1, 2.2, 22) * best
    right.plot(betas, [energy(beta) for beta in betas], color=BLUE)
    right.plot(best, energy(best), "o", color=ORANGE)
    right.set(xlabel="β", ylabel="energy")
    save("blend_arcs.png")


def write_bezier(name: str, points: Any, middle_weight: float | None = None) -> str:
    knots = [0] * len(points) + [1] * len(points)
    curve = {"degree": len(points) - 1, "knots": knots, "control_points": np.asarray(points).tolist()}
    weights = {} if middle_weight is None else {"weights": [1, middle_weight, 1]}
    Path("curve.json").write_text(json.dumps({"format": "batten", "format_version": 1, "curves": [curve | weights]}))
    batten("convert", "curve.json", "-o", name)
    return name


def draw_fair_blends() -> None:
    quarter = np.array([[0, -1], [1, 0], [0, 1]]) * 5 / np.sqrt(2) + np.array([[1, 0]]) * 5 / np.sqrt(2)
    gaps: list[tuple[str, Any, Any, float | None, list[object]]] = [
        ("Arcs of one circle", quarter, -quarter, np.sqrt(0.5), []),
        ("A U-turn", [[-6, 4], [0, 4]], [[0, -4], [-6, -4]], None, []),
        ("A step", [[-9, -5], [-7, -2], [-4, -2]], [[4, 2], [7, 2], [9, 1]], None, []),
        ("--setback 5", [[-9, 0], [1, 0]], [[0, -1], [0, 9]], None, ["--setback", 5]),
    ]
    rows = plt.subplots(2, 4, figsize=(12, 6), sharex="col", sharey="col", layout="tight")[1]
    for method, row in zip(("fair", "liu"), rows, strict=True):
        for (title, first, second, weight, flags), axes in zip(gaps, row, strict=True):
            pair = write_bezier("a.h5", first, weight), write_bezier("b.h5", second, weight)
            for keep in ("first", "second"):
                batten("blend", *pair, "-o", f"{keep}.h5", "--method", method, "--keep", keep, *flags)
            knots, rest = np.unique(files.read_splines("first.h5")[0].t), files.read_splines("second.h5")[0].t
            draw_with_comb(axes, "first.h5", knots[0], knots[1], BLUE, 6)
            draw_with_comb(axes, "first.h5", knots[1], None, ORANGE, 6)
            draw_with_comb(axes, "second.h5", rest[0], None, GREY, 6)
            axes.set(aspect=1, title=f"{title}, {method}")
            axes.axis("off")
    save("blend_fair.png")


def draw_lengths() -> None:
    curve = write_bezier("a.h5", [[0, 0], [3, 4], [7, 4], [10, 1]])
    row = plt.subplots(1, 3, figsize=(11, 3.4), sharex=True, sharey=True, layout="tight")[1]
    for shape, axes in zip(("smooth", "line", "arc"), row, strict=True):
        batten("extend", curve, "-o", "out.h5", "--length", 5, "--shape", shape)
        draw_with_comb(axes, "out.h5", 0, 1 - 1e-9, BLUE, 8)
        draw_with_comb(axes, "out.h5", 1, None, ORANGE, 8)
        axes.set(aspect=1, title=f"--shape {shape}")
        axes.axis("off")
    save("extend_length.png")


def draw_blended_patches() -> None:
    first = shapes.height_grid(lambda x, y: 0.25 * np.sin(1.5 * x) + 0.25 * np.sin(np.pi * y), 6, 8)
    second = shapes.height_grid(lambda x, y: 0.45 - 0.5 * (x - 1.7) ** 2 + 0.5 * y * (1 - y), 5, 3, x=(1.7, 2.5))
    for name, grid in [("first.h5", first), ("second.h5", second)]:
        batten("surface", files.write("grid.h5", {"points": grid}), "-o", name)
    settings = [f"--method {method} --continuity {k}" for method in ("fair", "liu") for k in (1, 2)]
    for flags, axes in zip(settings, plt.subplots(2, 2, figsize=(11, 6.6), layout="tight")[1].flat, strict=True):
        batten("blend", "first.h5", "second.h5", "-o", "out.h5", *flags.split())
        view = View(axes, flags, 0.15, 0.9)
        for name in ("out.h5", "second.h5"):
            (patch,) = shapes.read_patches(name)
            u, v = patch.even(0, 301)[:, None], patch.even(1, 201)
            colours = np.where(np.repeat(u[1:], 90, axis=0) > 1, ORANGE, BLUE) if name == "out.h5" else GREY
            view.faces(quads_of(patch, 300, 90), colours)
            x, y, _ = np.moveaxis(patch(u, v) @ view.frame, -1, 0)
            axes.contour(
                x,
                y,
                patch.normals(u, v) @ [0.5, 0.8, 0.3],
                np.arange(-1, 1, 0.07),
                colors="k",
                linestyles="-",
                linewidths=0.7,
            )
    save("blend_patches.png")


def draw_trimmed_panel() -> None:
    batten("loft", DATA / "panel_ribs.csv", "-o", "panel.h5", "--tol", 1e-3)
    batten("trim", "panel.h5", "--loops", DATA / "panel_loops.json", "-o", "cut.h5")
    batten("eval", "cut.h5", "-o", "cut.stl", "--tol", 2e-3)
    batten("eval", DATA / "panel_loops.json", "-o", "loops.h5", "--tol", 1e-3)
    left, right = plt.subplots(1, 2, figsize=(10, 4), width_ratios=[2, 3], layout="tight")[1]
    for piece in files.read_samples("loops.h5"):
        left.plot(*piece.T)
    left.set(aspect=1, xlabel="u", ylabel="v", title="four curves, three loops")
    corners = shapes.read_stl("cut.stl")[..., [0, 2, 1]]
    View(right, f"--tol 0.002: {len(corners):,} triangles", 0.25, 0.95).faces(corners, BLUE, "black")
    save("trim.png")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for draw in (draw_grid_fit, draw_lofts, draw_trimmed_panel, draw_lengths):
            draw()
        for draw in (draw_scattered_fit, draw_mesh_loft, draw_loft_options):
            draw()
        for draw in (draw_blended_arcs, draw_fair_blends, draw_blended_patches):
            draw()
