"""`surface`, and `convert`, `blend`, `trim` and `eval` on surfaces, measured with SciPy."""

import shutil
from pathlib import Path

import files
import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import BSpline, make_interp_spline
from surface_files import Patch, height_grid, read_obj, read_patches, read_stl, write_patch


def hills(x, y):
    return 0.3 * np.sin(5 * x) * np.cos(4 * y)


def surface_of(batten, grid, *flags, name="out.h5"):
    batten("surface", files.write("grid.h5", {"points": grid}), "-o", name, *flags)
    return read_patches(name)[0]


def test_interpolation_is_scipys_on_mean_chord_lengths(batten):
    grid = height_grid(hills, 9, 7) ** [2, 1, 1]
    u, v = (np.r_[0, np.linalg.norm(np.diff(grid, axis=a), axis=-1).mean(axis=1 - a).cumsum()] for a in (0, 1))
    along_u = make_interp_spline(u / u[-1], grid)
    along_v = make_interp_spline(v / v[-1], along_u.c, axis=1)
    patch = surface_of(batten, grid)
    np.testing.assert_allclose(np.concatenate(patch.knots), np.r_[along_u.t, along_v.t], atol=1e-14)
    np.testing.assert_allclose(patch.net, along_v.c.swapaxes(0, 1), atol=1e-12)


@pytest.mark.parametrize("tol, noise, offset", [(1e-2, 0, 0), (1e-4, 0, 0), (5e-3, 1e-3, 0), (1e-3, 0, 5e6)])
def test_approximation_is_small_and_within_its_error(batten, tol, noise, offset):
    grid = height_grid(hills, 40, 30) + np.random.default_rng(1).normal(0, noise, (40, 30, 3)) + offset
    patch = surface_of(batten, grid, "--tol", tol)
    error = files.read("out.h5")["report/max_error"][0]
    assert 0.9 * error <= patch.distances(grid.reshape(-1, 3)).max() <= error <= tol
    assert patch.net.size < grid.size / 4


@pytest.mark.parametrize("flags", [[], ["--tol", 1e-3]])
def test_rows_that_collapse_to_poles_give_a_watertight_sphere(batten, flags):
    a, b = np.meshgrid(np.linspace(0, np.pi, 17), np.linspace(0, 2 * np.pi, 25), indexing="ij")
    patch = surface_of(batten, np.stack([np.sin(a) * np.cos(b), np.sin(a) * np.sin(b), np.cos(a)], axis=-1), *flags)
    points = patch(patch.even(0, 50)[:, None], patch.even(1, 50))
    assert np.abs(np.linalg.norm(points, axis=-1) - 1).max() < 1.5e-3
    assert np.abs(points[0] - [0, 0, 1]).max() < 1e-12
    batten("eval", "out.h5", "-o", "ball.obj", "--tol", 0.05)
    vertices, triangles = read_obj("ball.obj")
    assert len(vertices) - len(triangles) / 2 == 2


@pytest.mark.parametrize("shape", [(2, 2), (3, 5)])
def test_a_small_grid_gets_lower_degrees(batten, shape):
    grid = height_grid(hills, *shape)
    patch = surface_of(batten, grid)
    assert patch.degrees == (shape[0] - 1, min(3, shape[1] - 1))
    assert patch.distances(grid.reshape(-1, 3)).max() < 1e-9


def test_a_bad_grid_sinks_no_other(batten):
    grids = np.stack([height_grid(hills, 5, 5)] * 3)
    grids[0, 2, 3, 1] = np.inf
    grids[1] = 7
    done = batten("surface", files.write("grids.h5", {"points": grids}), "-o", "out.h5", code=3)
    assert "point (2, 3) is not finite" in done.stdout + done.stderr
    assert list(files.read("out.h5")["report/status"]) == [2, 1, 0]


def test_bezier_patches_are_the_same_surface(batten):
    patch = surface_of(batten, height_grid(hills, 6, 7))
    batten("convert", "out.h5", "-o", "bezier.h5", "--bezier")
    (bezier,) = read_patches("bezier.h5")
    assert bezier.net.shape == (10, 13, 3)
    at = np.random.default_rng(2).random((2, 100))
    np.testing.assert_allclose(bezier(*at), patch(*at), atol=1e-14)


@pytest.mark.parametrize("edge", ["u", "v"])
def test_a_blend_is_g2_all_along_the_seam(batten, edge):
    axis = "uv".index(edge)
    grids = height_grid(hills, 6, 8), height_grid(lambda x, y: (x - y) ** 2 / 4, 7, 3, x=(1.4, 2))
    first, second = (surface_of(batten, grid.swapaxes(0, axis), name=f"{i}.h5") for i, grid in enumerate(grids))
    batten("blend", "0.h5", "1.h5", "-o", "out.h5", "--edge", edge)
    (joined,) = read_patches("out.h5")
    at = np.random.default_rng(3).random((2, 200))
    np.testing.assert_allclose(joined(*at), first(*at), atol=1e-13)
    before, after = ([end, np.linspace(0, 1, 500)][:: 1 - 2 * axis] for end in (joined.domain(axis)[1], 0))
    np.testing.assert_allclose(joined(*before), second(*after), atol=1e-13)
    np.testing.assert_allclose(joined.normals(*before), second.normals(*after), atol=1e-10)
    np.testing.assert_allclose(joined.mean_curvature(*before), second.mean_curvature(*after), rtol=1e-8)


@pytest.mark.parametrize("method", ["fair", "liu"])
def test_the_energy_of_a_curve_blend_is_scipys_integral(batten, method):
    t = np.linspace(0, 1, 6)
    first = make_interp_spline(t, np.column_stack([t, np.sin(2 * t), t**2]))
    second = make_interp_spline(t, np.column_stack([2 + t, np.cos(3 * t), 1 - t]), k=5)
    pair = files.write_splines("a.h5", [first]), files.write_splines("b.h5", [second])
    batten("blend", *pair, "-o", "out.h5", "--method", method)
    (joined,), report = files.read_splines("out.h5"), files.read("out.h5")
    end = joined.t[-1]
    for order in range(3):
        np.testing.assert_allclose(joined(end, order), report["report/beta"][0] ** order * second(0, order), atol=1e-10)
    energy = quad(lambda u: np.sum(joined(u, 2) ** 2), 1, end, points=joined.t[joined.t > 1][:-4])[0]
    assert report["report/energy"][0] == pytest.approx(energy, rel=1e-10)


def square_loop(low, high):
    return BSpline([0, 0, 1, 2, 3, 4, 4], [[low, low], [high, low], [high, high], [low, high], [low, low]], 1)


def write_trough():
    """z = x * x over the unit square, with x = u and y = v."""
    net = [[[x, y, z] for y in (0, 1)] for x, z in [(0, 0), (0.5, 0), (1, 1)]]
    return write_patch("trough.h5", Patch(([0, 0, 0, 1, 1, 1], [0, 0, 1, 1]), np.array(net), (2, 1)))


def test_a_trimmed_surface_keeps_its_loops_into_each_mesh_format(batten):
    files.write_splines("loops.h5", [square_loop(0, 1), square_loop(0.2, 0.8), square_loop(0.4, 0.6)])
    batten("trim", write_trough(), "--loops", "loops.h5", "-o", "cut.h5")
    areas = [(b - a) * quad(lambda x: np.hypot(1, 2 * x), a, b)[0] for a, b in [(0, 1), (0.2, 0.8), (0.4, 0.6)]]
    expected = areas[0] - areas[1] + areas[2]
    assert files.read("cut.h5")["report/area"][0] == pytest.approx(expected, rel=1e-9)
    batten("eval", "cut.h5", "--tol", 1e-3, "-o", "cut.obj", "-o", "cut.stl", "-o", "cut.ply")
    vertices, triangles = read_obj("cut.obj")
    a, b, c = vertices[triangles].swapaxes(0, 1)
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(expected, rel=1e-3)
    x, y, z = ((a + b + c) / 3).T
    assert np.abs(z - x * x).max() <= 1e-3
    from_middle = np.maximum(abs(x - 0.5), abs(y - 0.5))
    assert not np.any((from_middle > 0.1) & (from_middle < 0.3))
    np.testing.assert_allclose(read_stl("cut.stl"), vertices[triangles], atol=1e-7)
    assert f"element face {len(triangles)}\n".encode() in Path("cut.ply").read_bytes()


def test_crossing_loops_are_refused_with_the_place(batten):
    files.write_splines("loops.h5", [square_loop(0.1, 0.6), square_loop(0.4, 0.9)])
    message = batten.error("trim", write_trough(), "--loops", "loops.h5", "-o", "cut.h5")
    assert "loop 0 (from curve 0) crosses or touches loop 1 (from curve 1) at (0.6, 0.4)" in message
    assert not Path("cut.h5").exists()


@pytest.fixture
def configs(batten, root):
    """A copy of the example jobs, so that their outputs stay out of the source tree."""
    return Path(shutil.copytree(root / "configs", "configs"))


def test_the_job_for_the_papers_arcs(batten, configs):
    batten("run", configs / "blend_arcs.toml")
    data, (curve,) = files.read(configs / "blend_arcs.h5"), files.read_splines(configs / "blend_arcs.h5")
    weights = data["curves/weights"][:, None]
    top, bottom = BSpline(curve.t, curve.c * weights, 3), BSpline(curve.t, weights, 3)
    t = np.linspace(0, 1, 20)
    np.testing.assert_allclose(np.linalg.norm(top(t) / bottom(t) - [638, 450], axis=1), 200, rtol=1e-13)
    (a, a1, a2), (w, w1, w2) = ([spline(curve.t[-1], order) for order in range(3)] for spline in (top, bottom))
    velocity = (a1 - w1 * a / w) / w
    acceleration = (a2 - 2 * w1 * velocity - w2 * a / w) / w
    np.testing.assert_allclose(a / w, [750, 370], rtol=1e-14)
    assert velocity[0] > 0 and abs(velocity[1]) < 1e-9
    assert acceleration[1] / velocity[0] ** 2 == pytest.approx(-120 / 128**2, rel=1e-10)
    assert data["report/tangent_jump"][0] < 1e-12 and data["report/curvature_jump"][0] < 1e-12


def test_the_job_for_a_wing(batten, configs):
    batten("run", configs / "loft_wing.toml")
    points = np.loadtxt(configs / "data/wing_sections.csv", delimiter=",", skiprows=2)
    assert read_patches(configs / "loft_wing.h5")[0].distances(points).max() <= 2e-4
    assert "B_SPLINE_SURFACE_WITH_KNOTS" in (configs / "loft_wing.step").read_text()


def test_the_job_for_a_trimmed_panel(batten, configs):
    batten("run", configs / "trim_panel.toml")
    corners = read_stl(configs / "trim_panel.stl")
    x, y, z = corners.mean(axis=1).T
    assert np.abs(y - 0.3 * np.sin(2 * x + 1.25 * z)).max() < 5e-3
    vertices, triangles = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    edges = np.unique(np.sort(triangles.reshape(-1, 3)[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)
    assert len(vertices) - len(edges) + len(corners) == 1, "a ring and a disk"
