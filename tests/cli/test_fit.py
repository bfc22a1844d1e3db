"""`batten fit`, with the contract measured by SciPy alone."""

import json
import shutil

import contract
import curves
import files
import numpy as np
import pytest
from curves import assert_near
from scipy.interpolate import BSpline, make_interp_spline

TOL = 0.01
EFFORTS = ["fast", "balanced", "best"]


def loop(count=90, dim=2, seed=0):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    radii = 1 + 0.25 * np.sin(3 * angles + seed) + np.random.default_rng(seed).normal(0, TOL / 3, count)
    return np.c_[radii[:, None] * curves.circle(angles), 0.3 * np.cos(2 * angles)][:, :dim]


def awkward(dim=2):
    """Open curves of the kinds on which a plain least-squares fit misses or bulges."""
    random = np.random.default_rng(1)
    wave = files.waves(1, 40, dim)[0]
    corner = np.array([[0, 0, 0], [5, 0, 0], [5.02, 0.01, 0], [5.02, 0.05, 0.01], [5, 4, 1], [0, 4, 1]])[:, :dim]
    return [
        wave,
        wave[:2],
        wave[::12][:3],
        wave.repeat(random.integers(1, 4, len(wave)), 0),
        wave + random.normal(0, 3 * TOL, wave.shape),
        wave + 5e6,
        np.r_[wave, wave[-2:5:-1]],
        np.r_[wave[:9], wave[8:9] + 1, wave[8:]],
        corner,
        np.cumsum(random.normal(size=(25, dim)) * 10 ** random.uniform(-3, 0, (25, 1)), 0),
    ]


def fit(batten, samples, *flags, tolerance=("--tol", TOL), env=None, **datasets):
    batten("fit", files.write_samples("in.h5", samples, **datasets), "-o", "out.h5", *tolerance, *flags, env=env)
    return files.read_splines("out.h5")


def kept_params():
    data = files.read("out.h5")
    return np.split(data["curves/params"], data["curves/param_offsets"][1:-1])


def assert_contract(spline, points, tol=TOL, closed=False, against="samples", smooth=True):
    curve = curves.Curve(spline.t, spline.c, spline.k)
    if closed:
        curves.assert_periodic(curve)
    else:
        assert (spline.t[: spline.k] == curve.start).all() and (spline.t[-spline.k :] == curve.end).all()
        np.testing.assert_array_equal(spline.c[[0, -1]], points[[0, -1]])
    if smooth:
        assert (np.diff(spline.t if closed else spline.t[spline.k : -spline.k]) > 0).all()
    local, line = BSpline(spline.t, spline.c - points[0], spline.k), contract.polyline(points - points[0], closed)
    assert not contract.misses(local, line, tol)
    assert not contract.strays(local, line, tol, against)


def test_the_measures_tell_a_bad_curve_from_a_good_one():
    chord = np.array([[0.0, 0], [2, 0]])
    arch = make_interp_spline([0, 0.3, 1], [[0, 0], [0.6, 0.84], [2, 0]], 2)  # The parabola of height 1.
    top = np.array([[1.0, 1.25]])
    assert contract.misses(arch, top, 0.249) and not contract.misses(arch, top, 0.251)
    assert contract.strays(arch, chord, 0.99) and not contract.strays(arch, chord, 1.01)
    hooked = np.r_[chord, [[2, -1]]]  # A right angle at its end lets the curve bulge from the chord by a quarter of it.
    assert contract.strays(arch, hooked, 0.49) and not contract.strays(arch, hooked, 0.51)
    assert contract.crosses_itself(np.array([[0, 0], [2, 0], [1, 1], [1, -1]])) and not contract.crosses_itself(hooked)
    assert contract.strays(arch, chord, 0.99, "polyline") and not contract.strays(arch, chord, 1.01, "polyline")
    x = np.linspace(0.5, 10, 60)
    assert contract.inflections(make_interp_spline(x, np.c_[x, np.sin(x)])) == 3


@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("against", ["samples", "polyline"])
@pytest.mark.parametrize("effort", EFFORTS)
def test_open_and_closed_curves_keep_the_contract(batten, effort, against, dim):
    loops = [loop(dim=dim), contract.polyline(loop(7, dim), True), loop(3, dim)]
    samples, closed = awkward(dim) + loops, [0] * len(awkward()) + [1] * len(loops)
    splines = fit(batten, samples, "--effort", effort, "--against", against, closed=closed)
    for spline, points, is_closed in zip(splines, samples, closed, strict=True):
        assert_contract(spline, points, closed=is_closed, against=against)


@pytest.mark.parametrize(("degree", "dim"), [(1, 2), (2, 3), (3, 1), (4, 8), (5, 2), (7, 3)])
def test_other_degrees_and_dimensions(batten, degree, dim):
    samples = files.waves(3, dim=dim)
    for spline, points in zip(fit(batten, samples, "--degree", degree), samples, strict=True):
        assert spline.k == degree
        assert_contract(spline, points)


def test_more_effort_gives_fewer_control_points(batten):
    samples = [loop(200, seed=seed) for seed in range(6)]
    fast, balanced, best = (np.array([len(s.c) for s in fit(batten, samples, "--effort", e)]) for e in EFFORTS)
    assert (best <= balanced).all()
    assert best.sum() < fast.sum() < 6 * 200 / 5


def test_a_curve_that_ends_on_its_first_point_is_closed_unless_told_otherwise(batten):
    ring = contract.polyline(loop(), True)
    assert_contract(fit(batten, [ring])[0], ring, closed=True)
    assert_contract(fit(batten, [ring], "--closed", "no")[0], ring)
    (spline,) = fit(batten, [loop()], "--closed", "yes")
    assert_contract(spline, loop(), closed=True)
    for order in range(3):
        start, end = spline(contract.domain(spline), order)
        assert_near(start, end, 1e-9 * np.abs(start).max())


def test_a_relative_tolerance_follows_the_size_of_each_curve(batten):
    samples = [loop() * scale for scale in (1e-9, 1, 1e6)]
    for spline, points in zip(fit(batten, samples, tolerance=("--rel-tol", 5e-3)), samples, strict=True):
        assert_contract(spline, points, 5e-3 * contract.diagonal(points))
        assert len(spline.c) < 25


def test_without_a_tolerance_it_names_the_default(batten):
    files.write_samples("in.h5", [loop()])
    unset = batten("fit", "in.h5", "-o", "unset.h5")
    given = batten("fit", "in.h5", "-o", "given.h5", "--rel-tol", 1e-3)
    assert "--rel-tol 1e-3" in unset.stdout + unset.stderr
    assert "--rel-tol" not in given.stdout + given.stderr
    files.assert_same_datasets("unset.h5", "given.h5")


@pytest.mark.parametrize("effort", EFFORTS)
def test_kept_parameters_meet_the_samples_in_order_within_the_reported_error(batten, effort):
    samples = awkward()
    splines = fit(batten, samples, "--keep-params", "--effort", effort)
    bounds = files.read("out.h5")["report/max_error"]
    for spline, points, params, bound in zip(splines, samples, kept_params(), bounds, strict=True):
        assert (np.diff(params) >= 0).all() and (params[0], params[-1]) == contract.domain(spline)
        local = BSpline(spline.t, spline.c - points[0], spline.k)
        assert np.linalg.norm(local(params) - (points - points[0]), axis=1).max() <= bound + 1e-12
        assert bound <= TOL


@pytest.mark.parametrize("dim", [1, 3])
def test_against_params_holds_at_the_given_times(batten, dim):
    times = 100 + np.cumsum(np.random.default_rng(0).uniform(0.001, 0.05, 400))
    points = np.sin(np.outer((times - 100) ** 1.5, np.arange(1, dim + 1)) / 3)
    (spline,) = fit(batten, [points], "--against", "params", params=times)
    assert contract.domain(spline) == (times[0], times[-1])
    assert np.linalg.norm(spline(times) - points, axis=1).max() <= TOL * contract.ROUNDING
    assert len(spline.c) < 60


def test_radii_share_the_tolerance_with_the_centres(batten):
    points = loop(150)
    radii = 0.2 + 0.1 * np.sin(np.linspace(0, 25, len(points)))
    fit(batten, [points], "--keep-params", radii=radii)
    disks = curves.read_curves("out.h5")[0](kept_params()[0])
    errors = np.linalg.norm(disks[:, :2] - points, axis=1) + np.abs(disks[:, 2] - radii)
    assert errors.max() <= TOL * contract.ROUNDING


def test_corners_are_exact_and_only_where_the_turn_is_sharp_enough(batten):
    vertices = np.array([[0.0, 0], [1, 0], [1, 1], [1.3, 2], [0, 2]])  # They turn by 90, 17 and 107 degrees.
    points = contract.steps(vertices, 20)
    (spline,) = fit(batten, [points], "--corners", 45)
    assert_contract(spline, points, smooth=False)
    knots, counts = np.unique(spline.t[4:-4], return_counts=True)
    assert counts[counts > 1].tolist() == [3, 3]
    assert_near(spline(knots[counts > 1]), vertices[[1, 3]], 1e-14)


def test_bad_curves_keep_their_places_and_the_rest_go_on(batten):
    good = files.waves(2)
    samples = [good[0], np.r_[good[0], [[np.nan, 0]]], np.ones((5, 2)), good[1]]
    files.write_samples("in.h5", samples, names=["first", "gap", "dot", "last"])
    done = batten("fit", "in.h5", "-o", "out.h5", "--tol", TOL, code=3)
    assert "gap" in done.stdout + done.stderr and "dot" in done.stdout + done.stderr
    assert curves.statuses("out.h5") == [curves.OK, curves.NOT_FINITE, curves.TOO_FEW_POINTS, curves.OK]
    first, gap, dot, last = files.read_splines("out.h5")
    assert gap is None and dot is None
    assert_contract(first, good[0])
    assert_contract(last, good[1])


@pytest.mark.parametrize("isa", ["scalar", "sse2", "avx2", "avx512", "neon"])
def test_each_instruction_set_keeps_the_contract(batten, isa):
    env = {"BATTEN_ISA": isa}
    version = batten("--version", env=env, code=None)
    if "this CPU lacks" in version.stderr:
        pytest.skip(f"this CPU lacks {isa}")
    assert isa in version.stdout
    samples, closed = [*awkward(3), loop(dim=3)], [0] * len(awkward()) + [1]
    for spline, points, is_closed in zip(fit(batten, samples, env=env, closed=closed), samples, closed, strict=True):
        assert_contract(spline, points, closed=is_closed)


def test_two_threads_give_the_same_bits_as_one(batten):
    samples = files.waves(300, 200)
    fit(batten, samples, "--threads", 1)
    shutil.move("out.h5", "one.h5")
    fit(batten, samples, "--threads", 2)
    files.assert_same_datasets("one.h5", "out.h5")


@pytest.mark.parametrize("effort", EFFORTS)
def test_real_curves_keep_the_contract(batten, corpus, effort):
    for name, settings in json.loads((corpus / "suite.json").read_text()).items():
        source, against = corpus / f"{name}.h5", settings["against"]
        samples = files.read_samples(source)
        closed = files.read(source).get("closed", np.zeros(len(samples), "u1"))
        stride = sum(map(len, samples)) // 10_000 + 1
        samples, closed, tolerance = samples[::stride], closed[::stride], ("--rel-tol", settings["rel_tol"])
        splines = fit(batten, samples, "--effort", effort, "--against", against, tolerance=tolerance, closed=closed)
        for spline, points, is_closed in zip(splines, samples, closed, strict=True):
            assert_contract(spline, points, tolerance[1] * contract.diagonal(points), bool(is_closed), against)
