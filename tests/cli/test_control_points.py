"""`fit --control-points`."""

import contract
import curves
import files
import numpy as np
import pytest
from curves import assert_near
from scipy.interpolate import BSpline, make_lsq_spline


def fit(batten, samples, count, *flags, code=0, **datasets):
    files.write_samples("in.h5", samples, **datasets)
    batten("fit", "in.h5", "-o", "out.h5", "--control-points", count, "--keep-params", *flags, code=code)
    return files.read_splines("out.h5"), files.read("out.h5")


def blob(seed, count=90):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return (1 + 0.2 * np.sin(3 * angles + seed))[:, None] * curves.circle(angles)


@pytest.mark.parametrize("knots", ["free", "uniform"])
@pytest.mark.parametrize(("degree", "count"), [(1, 9), (2, 3), (3, 4), (3, 12), (3, 150), (5, 14)])
def test_every_curve_gets_the_count_and_its_true_error(batten, degree, count, knots):
    samples, closed = [*files.waves(3), files.waves(1)[0][:3], blob(0), blob(1, 7)], [0, 0, 0, 0, 1, 1]
    splines, data = fit(batten, samples, count, "--degree", degree, "--knots", knots, closed=closed)
    params = np.split(data["curves/params"], files.offsets_of(samples)[1:-1])
    for spline, points, t, is_closed, error in zip(splines, samples, params, closed, data["report/max_error"], strict=True):
        assert contract.control_point_count(spline, is_closed) == count and spline.k == degree
        assert np.linalg.norm(spline(t) - points, axis=1).max() <= error + 1e-12 and (np.diff(t) >= 0).all()
        assert error < 1e-3 or contract.misses(spline, points, 0.7 * error)
        if is_closed:
            curves.assert_periodic(curves.Curve(spline.t, spline.c, degree))
        else:
            np.testing.assert_array_equal(spline.c[[0, -1]], points[[0, -1]])
    for alike in (splines[:4], splines[4:]) if knots == "uniform" else ():
        assert all((spline.t == alike[0].t).all() for spline in alike)
        assert_near(np.diff(np.unique(alike[0].t), 2), 0, 1e-12)


def test_the_error_is_below_that_of_least_squares_and_of_a_fit_with_as_many(batten):
    samples = files.waves(8, 200)
    free, uniform = (fit(batten, samples, 10, "--knots", knots)[1]["report/max_error"] for knots in ("free", "uniform"))
    for points, error in zip(samples, np.maximum(free, uniform), strict=True):
        t = curves.chord_params(points) / curves.chord_params(points)[-1]
        assert contract.misses(make_lsq_spline(t, points, np.pad(np.linspace(0, 1, 8), 3, "edge")), points, error)
    batten("fit", "in.h5", "-o", "loose.h5", "--tol", 1e-3)
    counts = [len(spline.c) for spline in files.read_splines("loose.h5")]
    errors = [fit(batten, [p], n)[1]["report/max_error"][0] for p, n in zip(samples, counts, strict=True)]
    assert np.mean(errors) < 0.8e-3 and max(errors) < 1.25e-3  # Both are local optima, so either can win on one curve.


def test_a_uniform_spline_is_recovered_at_its_parameters(batten):
    truth = BSpline(np.pad(np.linspace(2, 7, 6), 3, "edge"), np.random.default_rng(0).normal(size=(8, 3)), 3)
    t = np.linspace(2, 7, 100)
    (spline,), _ = fit(batten, [truth(t)], 8, "--knots", "uniform", "--against", "params", params=t)
    assert_near(spline.t, truth.t, 1e-12)
    assert_near(spline.c, truth.c, 1e-6)


@pytest.mark.parametrize("knots", ["free", "uniform"])
def test_pins_and_end_tangents_hold(batten, knots):
    points = files.waves(1, 100)[0]
    pinned, tangents = np.arange(len(points)) % 30 == 15, np.full_like(points, np.nan)
    tangents[0] = 1, 0.3
    (spline,), data = fit(batten, [points], 12, "--knots", knots, pinned=pinned, tangents=tangents)
    assert_near(spline(data["curves/params"][pinned]), points[pinned], 1e-11)
    assert_near(curves.unit(spline(0, 1)), curves.unit(tangents[0]), 1e-9)


def test_corners_stay_sharp(batten):
    square = contract.steps(np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]]), 20)
    (spline,), data = fit(batten, [square], 11, "--corners", 45)
    assert len(spline.c) == 11 and data["report/max_error"][0] < 1e-6
    assert b"corners" in fit(batten, [square], 6, "--corners", 45, code=3)[1]["failures/reason"][0]


def test_too_few_control_points_are_refused(batten):
    samples = files.waves(2)
    pinned = np.arange(sum(map(len, samples))) < 9
    _, data = fit(batten, samples, 6, pinned=pinned, code=3)
    assert data["report/status"].tolist() == [curves.NO_SOLUTION, curves.OK]
    assert b"pinned" in data["failures/reason"][0]
    for flags, cause in [
        (("--control-points", 3), "degree"),
        (("--control-points", 8, "--tol", 1), "not both"),
        (("--knots", "uniform"), "--control-points"),
        (("--control-points", 8, "--knots", "uniform", "--corners", 30), "--corners"),
    ]:
        assert cause in batten.error("fit", "in.h5", "-o", "bad.h5", *flags, code=2)
