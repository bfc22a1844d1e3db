from itertools import pairwise

import curves as cv
import files
import numpy as np
import pytest
from curves import assert_near, chord_params, unit
from scipy.interpolate import make_interp_spline

DEGREES = range(1, 8)
ENDS = ["not-a-knot", "natural", "clamped"]
POWERS = {"chord": 1, "centripetal": 0.5, "uniform": 0}
SIDE = 12
SQUARE = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)], float)


def interpolate(batten, paths, *flags, corners=60, **datasets):
    files.write_samples("in.h5", paths, **datasets)
    batten("interpolate", "in.h5", "-o", "out.h5", *flags, *([] if corners is None else ["--corners", corners]))
    return cv.read_curves("out.h5")


def bulging_triangle(start=0):
    """A closed path from sample `start`, which is repeated. From 0, it has a corner at every SIDE samples."""
    random = np.random.default_rng(3)
    sides = []
    for a, b in pairwise(cv.circle(2 * np.pi / 3 * np.arange(4))):
        s = (np.arange(SIDE) + np.r_[0, random.uniform(-0.2, 0.2, SIDE - 1)])[:, None] / SIDE
        sides.append(a + s * (b - a) + 0.1 * np.sin(np.pi * s) * (a + b))
    path = np.roll(np.concatenate(sides), -start, axis=0)
    return np.r_[path, path[:1]]


def assert_side(curve, t, values, ends="not-a-knot", shift=0):
    """Over so much of `t + shift` as is in its domain, the curve is SciPy's through the values."""
    expected = make_interp_spline(t, values, curve.degree, bc_type=ends)
    grid = np.linspace(max(t[0] + shift, curve.start), min(t[-1] + shift, curve.end), 50)
    assert_near(curve(grid), expected(grid - shift), 1e-9)


def assert_corners(curve, t):
    for corner in t:
        assert np.sum(np.abs(curve.knots - corner) < 1e-9) == curve.degree
    assert np.sum(curve.multiplicities() - 1) == len(t) * (curve.degree - 1)


def assert_on_square(curve):
    assert_near(np.abs(curve(curve.grid(999))[:, :2] - 1).max(axis=1), 1, 1e-9)


@pytest.mark.parametrize("params", [*POWERS, "given"])
@pytest.mark.parametrize(("degree", "ends"), [*((d, ENDS[0]) for d in DEGREES), (3, "natural"), (3, "clamped")])
def test_each_side_is_scipys(batten, degree, ends, params):
    starts = [0, 0, 1, 5, SIDE - 1]
    paths = [bulging_triangle(start) for start in starts]
    closed = [0, 1, 1, 1, 1]
    given = 7 + np.cumsum(np.random.default_rng(1).uniform(0.8, 1.2, len(paths[0])))
    flags = ["--degree", degree, "--ends", ends, "--params", params]
    results = interpolate(batten, paths, *flags, closed=closed, params=np.tile(given, len(paths)))
    assert files.read("out.h5")["curves/closed"].tolist() == closed
    for start, path, curve in zip(starts, paths, results, strict=True):
        t = given if params == "given" else chord_params(path, POWERS[params])
        cuts = np.arange(-start % SIDE, len(path), SIDE)
        assert_corners(curve, t[cuts if start else cuts[1:-1]])
        np.testing.assert_array_equal(curve.points[[0, -1]], path[[0, -1]])
        for a, b in pairwise(cuts):
            assert_side(curve, t[a : b + 1], path[a : b + 1], ends)
        if start:
            period = t[-1] - t[0]
            across = np.r_[t[cuts[-1] : -1] - period, t[: cuts[0] + 1]]
            values = np.r_[path[cuts[-1] : -1], path[: cuts[0] + 1]]
            for shift in (0, period):
                assert_side(curve, across, values, ends, shift)


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("ends", ENDS)
@pytest.mark.parametrize("params", POWERS)
def test_a_polygon_has_straight_sides(batten, degree, ends, params):
    mid_side = np.r_[[(1, 0)], SQUARE[1:]]
    for closed, end_copies in (("yes", 2), ("no", 1)):
        paths = [SQUARE, SQUARE[:-1], mid_side, np.repeat(SQUARE, [end_copies, 3, 1, 2, end_copies], axis=0)]
        flags = ["--degree", degree, "--ends", ends, "--params", params, "--closed", closed]
        for path, curve in zip(paths, interpolate(batten, paths, *flags), strict=True):
            assert_on_square(curve)
            np.testing.assert_array_equal(curve.points[[0, -1]], path[[0, 0 if closed == "yes" else -1]])
    batten("convert", "out.h5", "-o", "valid.json")


@pytest.mark.parametrize("flags", [[], ["--degree", 4], ["--closed", "yes"], ["--params", "uniform"]])
def test_curves_without_a_corner_keep_their_bits(batten, flags):
    ring = cv.circle(np.linspace(0, 6, 20))
    paths = [ring, SQUARE, np.repeat(ring, 2, axis=0), bulging_triangle()[:-3], cv.circle(np.arange(6) * np.pi / 3)]
    plain = interpolate(batten, paths, *flags, corners=None)
    for before, after in zip(plain[::2], interpolate(batten, paths, *flags)[::2], strict=True):
        np.testing.assert_array_equal(after.knots, before.knots)
        np.testing.assert_array_equal(after.points, before.points)


@pytest.mark.parametrize("degree", DEGREES)
def test_radii_have_the_corners_too(batten, degree):
    path = bulging_triangle(5)
    radii = 2 + path[:, 0]
    [curve] = interpolate(batten, [path], "--degree", degree, radii=radii)
    t, side = chord_params(path), slice(SIDE - 5, 2 * SIDE - 4)
    assert_near(curve(t), np.c_[path, radii], 1e-10)
    assert_side(curve, t[side], np.c_[path, radii][side])


@pytest.mark.parametrize("degree", range(2, 8))
@pytest.mark.parametrize("params", ["chord", "uniform"])
def test_a_smooth_seam_takes_a_tangent(batten, degree, params):
    path = bulging_triangle(6)
    tangents = np.full_like(path, np.nan)
    tangents[-1] = path[1] - path[-2]
    [curve] = interpolate(batten, [path], "--degree", degree, "--params", params, tangents=tangents)
    t = chord_params(path, POWERS[params])
    assert_near(curve(t), path, 1e-10)
    assert_corners(curve, t[6::SIDE])
    assert_near(curve(curve.start, 1), curve(curve.end, 1), 1e-9)
    assert_near(unit(curve(curve.start, 1)), unit(tangents[-1]), 1e-9)


def test_a_tangent_on_a_corner_holds_on_the_side_that_it_follows(batten):
    for tangents in (np.diff(SQUARE, axis=0), np.roll(np.diff(SQUARE, axis=0), 1, axis=0)):
        [curve] = interpolate(batten, [SQUARE[:-1]], "--closed", "yes", tangents=tangents)
        assert_on_square(curve)


def test_derivatives_hold_on_one_side_of_a_corner(batten):
    derivatives = np.full((5, 2, 2), np.nan)
    derivatives[1] = [(0.2, 1), (0.5, 0)]
    [curve] = interpolate(batten, [SQUARE], "--degree", 5, derivatives=derivatives)
    assert_near([curve(2, 1), curve(2, 2)], derivatives[1], 1e-9)
    assert_near(curve(np.linspace(0, 2))[:, 1], 0, 1e-12)


def test_a_repeated_point_gives_a_corner_both_its_tangents(batten):
    path = np.array([(0, 0), (1, 0), (1, 0), (2, 0)], float)
    tangents = np.array([(np.nan, np.nan), (1, -1), (1, 1), (np.nan, np.nan)])
    [curve] = interpolate(batten, [path], tangents=tangents)
    assert_corners(curve, [1])
    assert_near(curve([1 - 1e-12, 1], 1), tangents[1:3] / np.sqrt(2), 1e-9)


def test_a_drop_has_one_corner_wherever_it_starts(batten):
    angles = np.linspace(0, np.pi, 40, endpoint=False)
    drop = np.c_[np.sin(angles), np.sin(2 * angles) / 2]
    on_tip, elsewhere = interpolate(batten, [drop, np.roll(drop, 9, axis=0)], "--closed", "yes")
    assert_near(
        elsewhere((on_tip.grid() + chord_params(np.roll(drop, 9, axis=0))[9]) % on_tip.end), on_tip(on_tip.grid()), 1e-9
    )


@pytest.mark.parametrize("degrees", [-1, 181])
def test_the_angle_must_be_in_range(batten, degrees):
    files.write_samples("in.h5", [SQUARE])
    assert "0 to 180" in batten.error("interpolate", "in.h5", "-o", "out.h5", f"--corners={degrees}", code=2)
