"""`batten surface` on scattered points, tables and closed grids, measured with SciPy."""

import files
import numpy as np
import pytest
from scipy.interpolate import SmoothBivariateSpline
from scipy.spatial.transform import Rotation
from surface_files import height_grid, read_patches, write_obj


def hills(x, y):
    return 0.1 * np.sin(5 * x) * np.cos(3 * y) + 0.1 * np.exp(-30 * ((x - 0.3) ** 2 + (y - 0.7) ** 2))


def dome(x, y):
    return np.sqrt(1 - (x - 0.5) ** 2 - (y - 0.5) ** 2)


def cloud(height, count, seed=0, noise=0.0):
    random = np.random.default_rng(seed)
    x, y = random.random((2, count))
    return np.column_stack([x, y, height(x, y) + random.uniform(-noise, noise, count)])


def fitted(batten, points, *flags):
    np.savetxt("in.xyz", points)
    batten("surface", "in.xyz", "-o", "out.h5", *flags)
    (patch,) = read_patches("out.h5")
    return patch


def net_of_points(patch):
    return patch(patch.even(0, 80)[:, None], patch.even(1, 80)).reshape(-1, 3)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.slow
def test_a_cloud_over_any_plane_is_within_the_tolerance(batten, seed):
    points = Rotation.random(random_state=seed).apply(cloud(hills, 1500, seed, 5e-4)) * 10**seed + 1e3 * seed
    patch = fitted(batten, points, "--tol", 10.0 ** (seed - 3))
    (error,) = files.read("out.h5")["report/max_error"]
    assert patch.distances(points, (300, 300)).max() <= 1.05 * error and error <= 10.0 ** (seed - 3)
    assert patch.net.size / 3 < 200


def test_fitpack_needs_more_control_points_for_the_same_tolerance(batten):
    points = cloud(hills, 3000)
    for smoothing in 3000 * (1e-3 * 0.7 ** np.arange(12)) ** 2:
        peer = SmoothBivariateSpline(*points.T, s=smoothing)
        if np.abs(peer.ev(*points.T[:2]) - points[:, 2]).max() <= 1e-3:
            break
    assert fitted(batten, points, "--tol", 1e-3).net.size / 3 <= len(peer.get_coeffs())


def test_a_straight_direction_gets_no_knots(batten):
    assert fitted(batten, cloud(lambda x, y: 0.1 * np.sin(12 * x), 3000), "--tol", 1e-3).net.shape[1] == 4


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_the_surface_stays_calm_over_a_hole(batten, seed):
    points = cloud(dome, 4000, seed, 7e-4)
    x, y, z = net_of_points(fitted(batten, points[np.hypot(*(points[:, :2] - 0.5).T) > 0.25], "--tol", 1e-3)).T
    assert np.abs(z - dome(x, y)).max() < 5e-3


@pytest.mark.slow
def test_beyond_a_steep_edge_the_surface_runs_on_without_waves(batten):
    points = cloud(lambda x, y: np.sqrt(np.abs(0.25 - (x - 0.5) ** 2 - (y - 0.5) ** 2)), 6000)
    points = points[np.hypot(*(points[:, :2] - 0.5).T) < 0.49]
    along = np.linspace(0.5, 1, 50)
    heights = fitted(batten, points, "--tol", 1e-3)(along, along)[:, 2]
    slopes = np.diff(heights[2:]) / (np.sqrt(2) * 0.98 * (along[1] - along[0]))
    assert slopes.max() < 0 and slopes.min() > -1.5 * 0.49 / np.sqrt(0.25 - 0.49**2)


@pytest.mark.slow
def test_a_coarse_mesh_is_followed_between_its_vertices(batten):
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0.5, 0.5, 0.1]])
    batten(
        "surface", write_obj("in.obj", corners, [[k, 4, (k + 1) % 4] for k in range(4)]), "-o", "out.h5", "--tol", 4e-3
    )
    (patch,) = read_patches("out.h5")
    x, y, z = net_of_points(patch).T
    assert np.abs(z - 0.1 + 0.2 * np.maximum(np.abs(x - 0.5), np.abs(y - 0.5))).max() < 4.3e-3
    assert patch.normals(0.3, 0.5)[2] < 0


@pytest.mark.parametrize("shape", ["ball", "layers"])
def test_what_is_no_height_field_is_refused(batten, shape):
    ball = np.random.default_rng(0).normal(size=(2000, 3))
    layers = np.r_[cloud(hills, 1000), cloud(hills, 1000, 1) + np.array([0, 0, 0.3])]
    np.savetxt("in.xyz", ball / np.linalg.norm(ball, axis=1, keepdims=True) if shape == "ball" else layers)
    done = batten("surface", "in.xyz", "-o", "out.h5", "--tol", 0.01, code=3)
    assert "no height field" in done.stdout and "`loft`" in done.stdout


@pytest.mark.parametrize(
    "points, flags, message",
    [
        (np.outer(np.arange(7), [1, 2, 3]), [], "lie on a line"),
        (np.eye(3)[:2], [], "needs 3 points"),
        (cloud(hills, 50), ["--closed", "u"], "--closed is for grids"),
        (np.r_[cloud(hills, 300), cloud(hills, 300)[:1] + np.array([0, 0, 0.02])], ["--tol", 1e-5], "Raise --tol"),
    ],
)
def test_a_cloud_without_a_surface_says_why(batten, points, flags, message):
    np.savetxt("in.xyz", points)
    assert message in batten("surface", "in.xyz", "-o", "out.h5", *flags, code=3).stdout


def test_points_that_are_not_finite_are_left_out_aloud(batten):
    points = cloud(hills, 100)
    points[5, 2] = np.nan
    np.save("in.npy", points)
    done = batten("surface", "in.npy", "-o", "out.h5")
    assert "not finite were left out" in done.stderr and "--rel-tol 1e-3" in done.stdout


@pytest.mark.parametrize("order", ["rows", "to and fro", "shuffled"])
def test_a_table_whose_rows_form_a_grid_is_a_grid(batten, order):
    grid = height_grid(hills, 12, 8)
    np.save("grid.npy", grid)
    batten("surface", "grid.npy", "-o", "grid.h5")
    if order == "to and fro":
        grid[1::2] = grid[1::2, ::-1].copy()
    rows = np.random.default_rng(0).permutation(grid.reshape(-1, 3)) if order == "shuffled" else grid.reshape(-1, 3)
    np.testing.assert_array_equal(fitted(batten, rows).net, read_patches("grid.h5")[0].net)


def torus():
    u, v = np.meshgrid(*(np.linspace(0, 2 * np.pi, n, endpoint=False) for n in (24, 16)), indexing="ij")
    return np.stack([(3 + np.cos(v)) * np.cos(u), (3 + np.cos(v)) * np.sin(u), np.sin(v)], axis=-1)


@pytest.mark.parametrize("closed, expected", [("both", [1, 1]), ("u", [1, 0]), ("v", [0, 1]), ("auto", [0, 0])])
@pytest.mark.parametrize("shape", [(24, 16, 3), (-1, 3)])
def test_closed_joins_the_last_row_to_the_first(batten, closed, expected, shape):
    np.save("in.npy", torus().reshape(shape))
    batten("surface", "in.npy", "-o", "out.h5", "--closed", closed)
    (patch,) = read_patches("out.h5")
    x, y, z = net_of_points(patch).T
    assert np.abs(np.hypot(np.hypot(x, y) - 3, z) - 1).max() < 2e-3
    joined = [
        all(np.allclose(patch(*a, (k, k)), patch(*b, (k, k))) for k in range(3))
        for a, b in [((0, 0.3), (1, 0.3)), ((0.3, 0), (0.3, 1))]
    ]
    assert joined == expected


def test_a_grid_that_repeats_its_first_row_may_stay_open(batten):
    np.save("in.npy", np.concatenate([torus(), torus()[:1]]))
    batten("surface", "in.npy", "-o", "out.h5", "--closed", "no")
    assert (read_patches("out.h5")[0].knots[0][:4] == 0).all()
