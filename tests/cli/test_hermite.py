import curves as cv
import files
import numpy as np
import pytest
from curves import assert_near
from scipy.interpolate import BSpline, CubicHermiteSpline


def hermite(batten, t, points, slopes, *flags, code=0, **more):
    files.write_samples("in.h5", [points], params=t, derivatives=np.asarray(slopes)[:, None], **more)
    batten("hermite", "in.h5", "-o", "out.h5", *flags, code=code)
    return cv.read_curves("out.h5")[0]


def smooth_spline(spans, seed=0):
    random = np.random.default_rng(seed)
    t = np.cumsum(10 ** random.uniform(-3, 0, spans + 1))
    return t, BSpline(np.pad(t, 3, "edge"), random.uniform(-1, 1, (spans + 3, 3)), 3)


def test_minkins_example(batten):
    t = [0.1, 0.2, 0.3, 0.73, 1]
    points = np.array([(1, 1), (3.90873, 2.4881), (4.91607, 3.31514), (7.24717, 5.63957), (10, 6)])
    slopes = [(60, 60), (12.2619, -0.357143), (8.43441, 10.8827), (4.07908, 9.08418), (22.2222, -22.2222)]
    curve = hermite(batten, t, points, slopes, "--tol", 1e-3)
    np.testing.assert_array_equal(curve.knots, np.pad(t, 3, "edge"))
    assert_near(curve.points, [(1, 1), (3, 3), (4, 2), (6, 5), (7, 4), (8, 8), (10, 6)], 1e-4)
    assert hermite(batten, t, points, slopes).multiplicities().tolist() == [2, 2, 2]


def test_ten_thousand_uneven_spans_come_back_exactly(batten):
    t, spline = smooth_spline(10_000)
    curve = hermite(batten, t, spline(t), spline(t, 1))
    np.testing.assert_array_equal(curve.knots, spline.t)
    assert_near(curve.points, spline.c, 1e-14)


def test_knots_stay_double_only_where_the_data_are_c1(batten):
    t, spline = smooth_spline(40)
    doubled = [1, 7, 8, 20, 39]
    knots = np.sort(np.r_[spline.t, t[doubled]])
    spline = BSpline(knots, np.random.default_rng(1).uniform(-1, 1, (len(knots) - 4, 2)), 3)
    curve = hermite(batten, t, spline(t), spline(t, 1))
    np.testing.assert_array_equal(curve.knots, knots)
    assert_near(curve.points, spline.c, 1e-14)


@pytest.mark.parametrize("tol", [1e-5, 1e-4, 1e-3, 1e-2])
def test_the_curve_moves_by_no_more_than_the_tolerance(batten, tol):
    t, spline = smooth_spline(300)
    points, slopes = spline(t).round(4), spline(t, 1).round(3)
    curve = hermite(batten, t, points, slopes, "--tol", tol)
    dense = np.interp(np.linspace(0, 300, 6001), np.arange(301), t)
    moved = np.linalg.norm(curve(dense) - CubicHermiteSpline(t, points, slopes)(dense), axis=1).max()
    assert moved <= files.read("out.h5")["report/max_error"][0] + 1e-14 <= tol
    assert tol < 1e-2 or (curve.multiplicities() == 1).all()


@pytest.mark.parametrize(("tol", "copies"), [(0, 2), (0.01, 1)])
def test_a_smooth_loop_is_periodic(batten, tol, copies):
    t = np.r_[0, 0.3, np.linspace(0.7, 2 * np.pi, 12)]
    curve = hermite(batten, t, cv.circle(t), cv.circle(t, 1), "--tol", tol, closed=[1])
    cv.assert_periodic(curve)
    assert (curve.multiplicities() == copies).all()
    grid = curve.grid()
    assert_near(curve(grid), CubicHermiteSpline(t, cv.circle(t), cv.circle(t, 1))(grid), tol + 1e-14)


def test_a_loop_with_a_corner_keeps_it(batten):
    slopes = [(1, 1), (0, -1), (-1, 1)]
    curve = hermite(batten, [0.0, 1, 2], np.array([(0.0, 0), (1, 0), (0, 0)]), slopes)
    assert_near(curve([0, 1, 2], 1), slopes, 1e-14)


def test_tangents_and_radii_without_parameters(batten):
    angles, radii = np.linspace(0, 3, 7), np.linspace(0.1, 0.5, 7) ** 2
    files.write_samples("in.h5", [cv.circle(angles)], tangents=5 * cv.circle(angles, 1), radii=radii)
    batten("hermite", "in.h5", "-o", "out.h5")
    [curve], t = cv.read_curves("out.h5"), cv.chord_params(cv.circle(angles))
    assert_near(curve(t), np.c_[cv.circle(angles), radii], 1e-14)
    assert_near(curve(t, 1)[:, :2], cv.circle(angles, 1), 1e-13)


def test_bad_input(batten):
    points = np.eye(3)
    hermite(batten, [0.0, 2, 1], points, points, code=3)
    assert cv.statuses("out.h5") == [cv.INVALID_CURVE]
    hermite(batten, [0.0, 1, 2], points, points * [[1], [np.nan], [1]], code=3)
    assert cv.statuses("out.h5") == [cv.NOT_FINITE]
    assert "--tol" in batten.error("hermite", "in.h5", "-o", "out.h5", "--tol", -1, code=2)
    files.write_samples("in.h5", [points])
    assert "/derivatives" in batten.error("hermite", "in.h5", "-o", "out.h5")
    files.write_samples("in.h5", [points], derivatives=points[:, None])
    assert "/params" in batten.error("hermite", "in.h5", "-o", "out.h5")
