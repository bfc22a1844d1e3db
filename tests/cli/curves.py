"""Rational and disk curves on top of SciPy, for the tests of the curve commands."""

from math import comb

import files
import numpy as np
from scipy.interpolate import BSpline, make_interp_spline

OK, TOO_FEW_POINTS, NOT_FINITE, TOLERANCE_UNREACHABLE, UNSTABLE, INVALID_CURVE, NO_SOLUTION = range(7)


class Curve:
    """A curve in homogeneous coordinates. A radius is one more coordinate."""

    def __init__(self, knots, points, degree, weights=None, radii=None):
        self.knots, self.points, self.degree = np.asarray(knots, float), np.asarray(points, float), int(degree)
        self.weights, self.radii = weights, radii
        self.start, self.end = self.knots[self.degree], self.knots[-self.degree - 1]
        columns = self.points if radii is None else np.c_[self.points, radii]
        weights = np.ones(len(columns)) if weights is None else np.asarray(weights, float)
        self.lifted = BSpline(self.knots, np.c_[columns * weights[:, None], weights], self.degree)

    def __call__(self, t, order=0):
        lifted = [self.lifted(t, k) for k in range(order + 1)]
        rows = []
        for k in range(order + 1):
            rest = sum(comb(k, i) * lifted[i][..., -1:] * rows[k - i] for i in range(1, k + 1))
            rows.append((lifted[k][..., :-1] - rest) / lifted[0][..., -1:])
        return rows[order]

    def grid(self, count=200):
        return np.linspace(self.start, self.end, count)

    def multiplicities(self):
        return np.unique(self.knots[(self.knots > self.start) & (self.knots < self.end)], return_counts=True)[1]


def write_curves(path, curves, **more):
    for name in ("weights", "radii"):
        if getattr(curves[0], name) is not None:
            more[name] = np.concatenate([getattr(curve, name) for curve in curves])
    return files.write_splines(path, [BSpline(c.knots, c.points, c.degree) for c in curves], **more)


def read_curves(path):
    """A Curve for each, or None for one that failed."""
    data = files.read(path)
    curves = []
    for i, spline in enumerate(files.read_splines(path)):
        rows = slice(*data["curves/offsets"][i : i + 2])
        more = {name: data[f"curves/{name}"][rows] for name in ("weights", "radii") if f"curves/{name}" in data}
        curves.append(spline and Curve(spline.t, spline.c, spline.k, **more))
    return curves


def statuses(path):
    return files.read(path)["report/status"].tolist()


def circle(angles, order=0):
    angles = np.asarray(angles) + order * np.pi / 2
    return np.stack([np.cos(angles), np.sin(angles)], axis=-1)


def arc(degree, count=12, step=np.pi / 16):
    """A spline near the unit circle, by its angle, that ends at the angle 0."""
    angles = step * np.arange(1 - count, 1)
    spline = make_interp_spline(angles, circle(angles), degree)
    return Curve(spline.t, spline.c, degree)


def random_curve(random, degree, dim=2, rational=False, disk=False):
    """A clamped curve on uneven knots that wanders along the first axis."""
    count = degree + random.integers(1, 7)
    breaks = random.uniform(-3, 3) + np.cumsum(random.uniform(0.5, 2, count - degree + 1))
    points = random.uniform(-0.3, 0.3, (count, dim))
    points[:, 0] += np.arange(count)
    weights = random.uniform(0.5, 2, count) if rational else None
    radii = random.uniform(0.1, 0.4, count) if disk else None
    return Curve(np.pad(breaks, degree, "edge"), points, degree, weights, radii)


def assert_near(actual, expected, tol):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tol, equal_nan=False)


def assert_periodic(curve):
    degree = curve.degree
    np.testing.assert_array_equal(curve.points[:degree], curve.points[-degree:])
    assert_near(curve.knots[-2 * degree - 1 :] - curve.knots[: 2 * degree + 1], curve.end - curve.start, 1e-11)


def chord_params(points, power=1.0):
    return np.r_[0, np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1) ** power)]


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
