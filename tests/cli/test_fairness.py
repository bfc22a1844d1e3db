"""Fitted curves must not wave more than FITPACK's do, nor gain kinks for the sake of fewer control points."""

import contract
import files
import numpy as np
import pytest
from scipy.interpolate import BSpline, splprep

TOL = 1e-4


def naca(random, decimals):
    """A four-digit section, sampled and rounded as the published tables are."""
    camber, crest, thickness = random.uniform([0, 0.25, 0.06], [0.06, 0.6, 0.2])
    angles = np.linspace(0, 2 * np.pi, 2 * random.integers(25, 60) + 1)
    x = (1 + np.cos(angles)) / 2
    half = 5 * thickness * (0.2969 * np.sqrt(x) + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], x))
    line = camber * (1 - ((x - crest) / np.where(x < crest, crest, 1 - crest)) ** 2)
    return np.c_[x, line + np.where(angles < np.pi, half, -half)].round(decimals)


def fitpack(points):
    """The smoothest of FITPACK's curves that meets the tolerance."""
    for smoothing in len(points) * TOL**2 * 0.7 ** np.arange(30):
        (knots, coefficients, degree), _ = splprep(points.T, s=smoothing, quiet=1)
        spline = BSpline(knots, np.transpose(coefficients), degree)
        if not contract.misses(spline, points, TOL):
            return spline
    raise AssertionError("FITPACK found no curve")


# Four decimals are noise of half the tolerance, and `fast` follows some of that.
@pytest.mark.parametrize(("decimals", "efforts"), [(5, ["fast", "balanced", "best"]), (4, ["balanced", "best"])])
def test_airfoils_have_no_more_inflections_than_fitpacks(batten, decimals, efforts):
    random = np.random.default_rng(0)
    sections = [naca(random, decimals) for _ in range(30)]
    allowed = sum(contract.inflections(fitpack(points)) for points in sections)
    for effort in efforts:
        batten("fit", files.write_samples("in.h5", sections), "-o", "out.h5", "--tol", TOL, "--effort", effort)
        assert sum(map(contract.inflections, files.read_splines("out.h5"))) <= allowed, effort


def least_radius(spline):
    knots = np.unique(spline.t[spline.k : -spline.k])
    params = np.linspace(knots[:-1], knots[1:], 400).ravel()
    velocity, acceleration = spline(params, 1), spline(params, 2)
    squared = (velocity**2).sum(1)
    across = acceleration - velocity * ((velocity * acceleration).sum(1) / squared)[:, None]
    return 1 / (np.linalg.norm(across, axis=1) / squared).max()


@pytest.mark.parametrize(("dim", "degree", "closed"), [(2, 3, "no"), (2, 3, "yes"), (3, 3, "no"), (2, 4, "no")])
def test_best_adds_no_kink(batten, dim, degree, closed):
    random = np.random.default_rng(1)
    zigzags = [np.linspace(c[:-1], c[1:], 12, endpoint=False, axis=1) for c in random.uniform(0, 60, (200, 6, dim))]
    samples = files.write_samples("in.h5", [z.reshape(-1, dim).round() for z in zigzags])
    radii = {}
    for effort in "balanced", "best":
        batten("fit", samples, "-o", "out.h5", "--tol", 1, "--effort", effort, "--degree", degree, "--closed", closed)
        radii[effort] = np.array([least_radius(spline) for spline in files.read_splines("out.h5")])
    blunt = radii["balanced"] > 0.13
    assert blunt.sum() >= 20
    assert radii["best"][blunt].min() > 0.1
