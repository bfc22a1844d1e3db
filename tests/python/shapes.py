"""Curves and surfaces for the tests of extension and blending, and their measures by SciPy."""

import itertools

import batten
import numpy as np
from scipy.integrate import quad
from scipy.interpolate import BSpline


def derivatives(curve, t):
    """The points, and the first two derivatives."""
    weights = np.ones(len(curve.control_points)) if curve.weights is None else curve.weights
    spline = BSpline(curve.knots, np.c_[curve.control_points * weights[:, None], weights], curve.degree)
    (a0, w0), (a1, w1), (a2, w2) = (np.split(spline(t, k), [-1], axis=-1) for k in range(3))
    point = a0 / w0
    first = (a1 - w1 * point) / w0
    return point, first, (a2 - 2 * w1 * first - w2 * point) / w0


def points(curve, start, end, count=200):
    return derivatives(curve, np.linspace(start, end, count))[0]


def tangent_and_bend(curve, t):
    _, first, second = derivatives(curve, t)
    speed = np.linalg.norm(first, axis=-1, keepdims=True)
    tangent = first / speed
    return tangent, (second - (second * tangent).sum(-1, keepdims=True) * tangent) / speed**2


def curvatures(curve, start, end):
    return np.linalg.norm(tangent_and_bend(curve, np.linspace(start, end, 600))[1], axis=1)


def arc_length(curve, start, end):
    breaks = np.unique(np.clip(curve.knots, start, end))
    spans = itertools.pairwise(breaks)
    return sum(quad(lambda t: np.linalg.norm(derivatives(curve, t)[1]), a, b, epsrel=1e-10)[0] for a, b in spans)


def assert_holds(result, original):
    np.testing.assert_allclose(points(result, *original.domain), points(original, *original.domain), rtol=0, atol=1e-9)


def wavy(random, degree, dim=2, rational=False, last_span=1.0):
    """It runs along x from 0 to about 6."""
    breaks = np.cumsum([0, 1, 1, 1, 1, 1, last_span])
    knots = np.r_[[0] * degree, breaks, [breaks[-1]] * degree]
    x = np.convolve(knots[1:-1], np.ones(degree) / degree, "valid")
    net = np.c_[x, random.normal(0, 0.4, (len(x), dim - 1)) * np.r_[1, np.diff(x)][:, None]]
    weights = random.uniform(0.9, 1.1, len(x)) if rational else None
    return batten.Curve(knots=knots, control_points=net, degree=degree, weights=weights)


def arc(start, end, radius=10.0):
    """Of a circle about the origin, between two angles in degrees."""
    angles, weight = np.radians([start, (start + end) / 2, end]), np.cos(np.radians(end - start) / 2)
    net = radius * np.c_[np.cos(angles), np.sin(angles)] / [[1], [weight], [1]]
    return batten.Curve(knots=[0, 0, 0, 1, 1, 1], control_points=net, degree=2, weights=[1, weight, 1])


def line(start, end):
    return batten.Curve(knots=[0, 0, 1, 1], control_points=np.array([start, end], float), degree=1)


def extruded(curve):
    """The surface whose v runs along z from 0 to 5."""
    net = np.stack([np.c_[curve.control_points, np.full(len(curve.control_points), z)] for z in (0, 5)], axis=1)
    weights = None if curve.weights is None else np.c_[curve.weights, curve.weights]
    return batten.Surface(
        knots_u=curve.knots,
        knots_v=[0, 0, 1, 1],
        control_points=net,
        degree=(curve.degree, 1),
        weights=weights,
    )


def grid(surface):
    """Its points, as [41, 5, 3]."""
    u, v = surface.knots_u, surface.knots_v
    return surface(*np.meshgrid(np.linspace(u[0], u[-1], 41), np.linspace(v[0], v[-1], 5), indexing="ij"))
