import curves as cv
import files
import numpy as np
import pytest
from curves import assert_near, chord_params, unit
from scipy.interpolate import CubicSpline, make_interp_spline

DEGREES = range(1, 8)


def interpolate(batten, paths, *flags, code=0, **datasets):
    files.write_samples("in.h5", paths, **datasets)
    batten("interpolate", "in.h5", "-o", "out.h5", *flags, code=code)
    return cv.read_curves("out.h5")


def walks(counts, dim=3, seed=0):
    random = np.random.default_rng(seed)
    return [np.cumsum(random.normal(0.5, 1, (count, dim)), axis=0) for count in counts]


def assert_same_spline(curve, expected):
    assert_near(curve.knots, expected.t, 1e-11)
    assert_near(curve.points, expected.c, 1e-9)


@pytest.mark.parametrize("ends", ["not-a-knot", "natural", "clamped"])
@pytest.mark.parametrize("params", ["chord", "centripetal", "uniform", "given"])
def test_cubics_are_scipys(batten, params, ends):
    paths = walks([*range(4, 24), 64, 64, 300])
    random = np.random.default_rng(1)
    given = [np.cumsum(random.uniform(0.1, 2, len(path))) - 3 for path in paths]
    results = interpolate(batten, paths, "--params", params, "--ends", ends, params=np.concatenate(given))
    for path, own, curve in zip(paths, given, results, strict=True):
        t = own if params == "given" else chord_params(path, {"chord": 1, "centripetal": 0.5, "uniform": 0}[params])
        assert_same_spline(curve, make_interp_spline(t, path, bc_type=ends))


@pytest.mark.parametrize("degree", DEGREES)
def test_every_degree_is_scipys(batten, degree):
    paths = walks([degree + 1, degree + 2, 20, 41])
    for path, curve in zip(paths, interpolate(batten, paths, "--degree", degree), strict=True):
        assert_same_spline(curve, make_interp_spline(chord_params(path), path, degree))


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("ends", ["not-a-knot", "natural", "clamped"])
def test_end_conditions_hold_down_to_two_samples(batten, degree, ends):
    paths = walks([2, 3, 4, 5, 15])
    for path, curve in zip(paths, interpolate(batten, paths, "--degree", degree, "--ends", ends), strict=True):
        assert curve.degree == degree
        assert_near(curve(chord_params(path)), path, 1e-10)
        np.testing.assert_array_equal(curve.points[[0, -1]], path[[0, -1]])
        high = list(range(degree // 2 + 1, 2 * (degree // 2) + 1))
        for order in {"natural": high, "clamped": [1, *high][: len(high)], "not-a-knot": []}[ends]:
            assert_near(curve([curve.start, curve.end], order), 0, 1e-6)


def test_the_open_system_of_uniform_cubics(batten):
    [path] = walks([9], dim=2)
    matrix = (4 * np.eye(9) + np.eye(9, k=1) + np.eye(9, k=-1)) / 6
    matrix[:2, :3] = [[3, -1, 0], [1 / 4, 7 / 12, 1 / 6]]
    matrix[-2:, -3:] = matrix[1::-1, 2::-1]
    right = path * np.r_[2, np.ones(7), 2][:, None]
    [curve] = interpolate(batten, [path], "--params", "uniform", "--ends", "natural")
    assert_near(curve.points, np.r_[path[:1], np.linalg.solve(matrix, right), path[-1:]], 1e-12)


def test_the_cyclic_system_of_uniform_cubics(batten):
    [path] = walks([7], dim=2)
    matrix = (4 * np.eye(7) + np.roll(np.eye(7), 1, 0) + np.roll(np.eye(7), -1, 0)) / 6
    [curve] = interpolate(batten, [path], "--params", "uniform", "--closed", "yes")
    assert_near(curve.points, np.linalg.solve(matrix, path)[np.arange(-1, 9) % 7], 1e-12)
    np.testing.assert_array_equal(curve.knots, np.arange(-3, 11))


@pytest.mark.parametrize("degree", DEGREES)
def test_closed_curves_are_periodic_with_or_without_the_repeat(batten, degree):
    paths = walks([2, 3, 4, 9, 10, 50])
    loops = [np.r_[path, path[:1]] for path in paths]
    results = interpolate(batten, loops, "--degree", degree)
    unrepeated = interpolate(batten, paths, "--degree", degree, "--closed", "yes")
    assert files.read("out.h5")["curves/closed"].all()
    for loop, curve, twin in zip(loops, results, unrepeated, strict=True):
        t = chord_params(loop)
        cv.assert_periodic(curve)
        assert_near([curve.start, curve.end], t[[0, -1]], 1e-12)
        assert_near(curve(t), loop, 1e-9)
        np.testing.assert_array_equal(curve.points, twin.points)
        if degree == 3:
            assert_near(curve(curve.grid()), CubicSpline(t, loop, bc_type="periodic")(curve.grid()), 1e-9)


@pytest.mark.parametrize("degree", range(2, 8))
@pytest.mark.parametrize("flags", [("--ends", "not-a-knot"), ("--ends", "natural"), ("--closed", "yes")])
def test_tangents_at_any_sample_keep_the_knots_single(batten, degree, flags):
    random = np.random.default_rng(degree)
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False) + random.uniform(-0.08, 0.08, 24)
    given = [random.random(24) < share for share in (0.1, 0.3, 0.5, 0.7, 1)]
    tangents = np.concatenate([np.where(mask[:, None], 7 * cv.circle(angles, 1), np.nan) for mask in given])
    path = cv.circle(angles)
    t = chord_params(path)
    results = interpolate(batten, [path] * 5, "--degree", degree, *flags, tangents=tangents)
    for mask, curve in zip(given, results, strict=True):
        assert_near(curve(t), path, 1e-11)
        assert_near(unit(curve(t[mask], 1)), cv.circle(angles[mask], 1), 1e-10)
        assert_near(np.linalg.norm(curve(curve.grid()), axis=1), 1, 0.01)
        assert (curve.multiplicities() == 1).all()


def test_end_derivatives_give_scipys_complete_spline(batten):
    [path] = walks([12])
    derivatives = np.full((12, 1, 3), np.nan)
    derivatives[[0, -1], 0] = [[1, 2, 0], [0, -1, 1]]
    [curve] = interpolate(batten, [path], "--ends", "clamped", derivatives=derivatives)
    ends = [(1, derivatives[0, 0])], [(1, derivatives[-1, 0])]
    assert_same_spline(curve, make_interp_spline(chord_params(path), path, bc_type=ends))


@pytest.mark.parametrize("degree", range(2, 8))
@pytest.mark.parametrize("closed", ["no", "yes"])
def test_derivatives_of_every_order_below_the_degree(batten, degree, closed):
    t = np.linspace(0, 2 * np.pi, 13)
    derivatives = np.stack([cv.circle(t, order) for order in range(1, degree)], axis=1)
    derivatives[3:6, degree // 2 :] = np.nan
    flags = "--degree", degree, "--params", "given", "--closed", closed
    [curve] = interpolate(batten, [cv.circle(t)], *flags, params=t, derivatives=derivatives)
    for order in range(1, degree):
        given = ~np.isnan(derivatives[:, order - 1, 0])
        assert_near(curve(t[given], order), derivatives[given, order - 1], 1e-13 * 30**order)
    assert_near(curve(curve.grid()), cv.circle(curve.grid()), 5e-3)


def test_radii_are_one_more_coordinate_but_not_part_of_the_chord(batten):
    [path] = walks([15], dim=2)
    radii = 1 + 0.3 * np.sin(np.arange(15))
    [curve] = interpolate(batten, [path], radii=radii)
    assert_near(curve.radii, make_interp_spline(chord_params(path), radii).c, 1e-11)


def test_repeated_points_count_once(batten):
    [path] = walks([12])
    plain, repeated = interpolate(batten, [path, np.repeat(path, [2, 1, 1, 3, 1, 1, 1, 1, 1, 1, 1, 2], axis=0)])
    assert_near(repeated.points, plain.points, 1e-12)


@pytest.mark.parametrize("degree", [3, 5])
def test_survey_offsets_tiny_sizes_and_uneven_steps(batten, degree):
    angles = np.cumsum(np.tile([0.2, 2e-5, 0.1], 8))
    even = cv.circle(np.linspace(0, 3, 20))
    paths = [cv.circle(angles) + 5e6, even + 5e6, 1e-9 * even, cv.circle(np.linspace(0, 6, 9000))]
    for path, curve in zip(paths, interpolate(batten, paths, "--degree", degree), strict=True):
        assert_near(curve(chord_params(path)), path, 1e-14 * np.abs(path).max())


@pytest.mark.parametrize("degree", [3, 4])
def test_a_result_does_not_depend_on_its_neighbours(batten, degree):
    paths = walks(np.random.default_rng(2).integers(5, 30, 100))
    forward = interpolate(batten, paths, "--degree", degree)
    backward = interpolate(batten, paths[::-1], "--degree", degree)[::-1]
    for first, second in zip(forward, backward, strict=True):
        np.testing.assert_array_equal(first.points, second.points)


def test_bad_curves_get_a_status_and_the_rest_go_on(batten):
    paths = [*walks([10] * 6, dim=2), np.ones((10, 2)), np.ones((1, 2)), np.ones((0, 2))]
    paths[1][4, 0], paths[2][9, 1] = np.nan, np.inf
    tangents = np.full((71, 2), np.nan)
    tangents[30], tangents[45] = 0, [1, np.nan]
    interpolate(batten, paths, tangents=tangents, code=3)
    bad = [cv.NOT_FINITE, cv.NOT_FINITE, cv.INVALID_CURVE, cv.NOT_FINITE]
    assert cv.statuses("out.h5") == [cv.OK, *bad, cv.OK] + [cv.TOO_FEW_POINTS] * 3


def test_bad_parameters_orders_and_options(batten):
    params = np.tile(np.arange(10.0), 4)
    params[[13, 23, 33]] = 1, 2, np.nan
    interpolate(batten, walks([10] * 4), "--params", "given", params=params, code=3)
    assert cv.statuses("out.h5") == [cv.OK, cv.INVALID_CURVE, cv.INVALID_CURVE, cv.NOT_FINITE]
    interpolate(batten, walks([10]), derivatives=np.ones((10, 3, 3)), code=3)
    assert cv.statuses("out.h5") == [cv.INVALID_CURVE]
    assert "/params" in batten.error("interpolate", "in.h5", "-o", "out.h5", "--params", "given")
    assert "1 to 7" in batten.error("interpolate", "in.h5", "-o", "out.h5", "--degree", 8, code=2)


def test_a_spline_that_blows_up_is_unstable(batten):
    t = np.r_[np.arange(5) * 1e-6, 1:6]
    interpolate(batten, walks([10]), "--degree", 7, "--params", "given", params=t, code=3)
    assert cv.statuses("out.h5") == [cv.UNSTABLE]
