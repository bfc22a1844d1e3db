import curves as cv
import files
import numpy as np
import pytest
from curves import Curve, arc, assert_near, circle, unit
from scipy.integrate import simpson
from scipy.interpolate import BSpline
from scipy.linalg import null_space

DEGREES = range(1, 8)
METHODS = ["fair", "uniform", "chord", "strain"]
STEP = np.pi / 16


def extend(batten, originals, targets, *flags, code=0, **datasets):
    """The results, each with the parameters of its targets, checked to hold its original and to meet its targets."""
    cv.write_curves("curves.h5", originals)
    files.write_samples("targets.h5", targets, **datasets)
    batten("extend", "curves.h5", "--targets", "targets.h5", "-o", "out.h5", "--keep-params", *flags, code=code)
    results, data = cv.read_curves("out.h5"), files.read("out.h5")
    params = np.split(data.get("curves/params", np.zeros(0)), data.get("curves/param_offsets", np.zeros(0, int))[1:-1])
    for original, points, result, t in zip(originals, targets, results, params, strict=True):
        if result:
            result.params = t
            size = max(np.abs(original.points).max(), np.abs(points).max(initial=0))
            assert_near(result(original.grid()), original(original.grid()), 1e-12 * size)
            assert_near(result(t)[:, : points.shape[1]], points[: len(t)], 1e-10 * size)
    return results


def ahead(random, curve, count):
    steps = random.uniform(-0.5, 0.5, (count, curve.points.shape[1]))
    steps[:, 0] += 1.5
    return curve.points[-1] + np.cumsum(steps, axis=0)


def circle_derivatives(angles, orders):
    """Row i has the derivatives up to orders[i]."""
    rows = np.stack([circle(angles, order) for order in range(1, max(*orders, 1) + 1)], axis=1)
    rows[np.arange(rows.shape[1]) >= np.array(orders)[:, None]] = np.nan
    return rows


def off_circle(curve, count=4000):
    return np.abs(np.linalg.norm(curve(np.linspace(0, curve.end, count))[:, :2], axis=1) - 1).max()


def basis(curve):
    return BSpline(curve.knots, np.eye(len(curve.points)), curve.degree)


def shape_measures(curve, start):
    """Strain energy and rotation number."""
    t = np.linspace(start, curve.end, 4001)
    return bend_integrals(t, curve(t, 1), curve(t, 2))


def bend_integrals(t, velocity, acceleration):
    speed = np.hypot(velocity[..., 0], velocity[..., 1])
    curvature = np.abs(velocity[..., 0] * acceleration[..., 1] - velocity[..., 1] * acceleration[..., 0]) / speed**3
    return simpson(curvature**2 * speed, x=t), simpson(curvature * speed, x=t) / (2 * np.pi)


def zhang_bezier(curve, target, alphas):
    """Equation 3.4, as [4, alphas, columns]."""
    value, slope, bend = (curve(curve.end, order) for order in range(3))
    step = np.multiply.outer(alphas, slope) / 3
    return np.array(np.broadcast_arrays(value, value + step, value + 2 * step + np.outer(alphas**2, bend) / 6, target))


@pytest.mark.parametrize("degree", DEGREES)
def test_uniform_has_lus_knots_and_meets_each_order(batten, degree):
    """These conditions leave one spline, so it is the paper's."""
    original = arc(degree, step=0.1)
    delta = -original.knots[-degree - 2]
    lists = [[order] for order in range(degree)] + [[degree - 1, 0, degree - 1, degree // 2]]
    spans = [np.cumsum(np.add(orders, 1)) for orders in lists]
    derivatives = circle_derivatives(delta * np.concatenate(spans), np.concatenate(lists))
    targets = [circle(delta * counts) for counts in spans]
    results = extend(batten, [original] * len(lists), targets, "--method", "uniform", derivatives=derivatives)
    for orders, counts, curve in zip(lists, spans, results, strict=True):
        assert_near(curve.knots[len(original.points) : -degree], delta * np.arange(counts[-1] + 1), 1e-13)
        for t, highest in zip(delta * counts, orders, strict=True):
            for order in range(highest + 1):
                assert_near(curve(t, order), circle(t, order), 1e-11 * 10**order)


@pytest.mark.parametrize("degree", range(2, 8))
def test_uniform_is_stable_with_enough_derivatives(batten, degree):
    original = arc(degree, step=0.03)
    angles = -original.knots[-degree - 2] * (degree - 1) * np.arange(1, 65)
    derivatives = circle_derivatives(angles, [degree - 2] * 64)
    [curve] = extend(batten, [original], [circle(angles)], "--method", "uniform", derivatives=derivatives)
    assert off_circle(curve) < 1e-4


@pytest.mark.parametrize("degree", DEGREES)
def test_chord_has_hus_knots(batten, degree):
    original, targets = arc(degree, count=40, step=0.05), circle([0.15, 0.35, 0.5][: 3 if degree < 7 else 2])
    [curve] = extend(batten, [original], [targets], "--method", "chord")
    pace = (original.end - original.start) / cv.chord_params(original(np.unique(original.knots)))[-1]
    knots = pace * cv.chord_params(np.r_[original.points[-1:], targets])
    assert_near(curve.knots[len(original.points) : -degree], knots, 1e-13)
    assert_near(curve.params, knots[1:], 1e-13)


@pytest.mark.parametrize("method", ["uniform", "chord"])
def test_the_published_methods_blow_up_and_say_so(batten, method):
    targets = [circle(STEP * np.arange(1, count + 1)).round(4) for count in (2, 16, 32, 1000)]
    extend(batten, [arc(3)] * 4, targets, "--method", method, code=3)
    assert cv.statuses("out.h5") == [cv.OK] + [cv.UNSTABLE] * 3
    words = "extend", "curves.h5", "--targets", "targets.h5", "-o", "out.h5", "--method", method
    assert "fair" in batten(*words, code=3).stdout


@pytest.mark.parametrize("degree", DEGREES)
def test_fair_follows_a_thousand_uneven_targets(batten, degree):
    random = np.random.default_rng(degree)
    angles = [np.cumsum(STEP * ratio ** -random.random(1000)) for ratio in (1, 10, 1000)]
    targets = [circle(angles[0]).round(4), circle(angles[1]).round(4), circle(angles[2]).round(6)]
    for curve, limit in zip(extend(batten, [arc(degree)] * 3, targets), (2e-3, 7e-3, 7e-3), strict=True):
        assert off_circle(curve, 20000) < (limit if degree > 1 else 5e-3)
        assert (curve.multiplicities() == 1).all()


@pytest.mark.parametrize("degree", range(2, 8))
def test_fair_meets_tangents_and_derivatives(batten, degree):
    random = np.random.default_rng(degree)
    angles = np.cumsum(random.uniform(0.05, 0.5, 300))
    orders = random.integers(0, degree, 300)
    tangents = np.where(random.random((300, 1)) < 0.5, 3 * circle(angles, 1), np.nan)
    derivatives = circle_derivatives(angles, orders)
    [curve] = extend(batten, [arc(degree)], [circle(angles)], derivatives=derivatives, tangents=tangents)
    assert off_circle(curve) < 7e-3
    given = ~np.isnan(tangents[:, 0])
    assert_near(unit(curve(curve.params[given], 1)), tangents[given] / 3, 1e-9)
    for order in range(1, min(degree, 4)):
        assert_near(
            curve(curve.params[orders >= order], order), circle(angles[orders >= order], order), 1e-11 * 100**order
        )


@pytest.mark.parametrize("degree", range(2, 8))
def test_fair_bends_least(batten, degree):
    """No change that keeps the original and the targets lowers the integral of |C''|^2."""
    original = arc(degree)
    [curve] = extend(batten, [original], [circle([0.3, 0.5, 0.9]) * 1.02])
    fixed = len(original.points)
    changes = null_space(basis(curve)(curve.params)[:, fixed:])
    assert changes.shape[1] == degree - 1
    breaks, (nodes, weights) = np.unique(curve.knots[fixed:]), np.polynomial.legendre.leggauss(degree)
    t = (breaks[:-1, None] + np.outer(np.diff(breaks), (nodes + 1) / 2)).ravel()
    weighted = np.outer(np.diff(breaks), weights).reshape(-1, 1) * curve(t, 2)
    assert_near((basis(curve)(t, 2)[:, fixed:] @ changes).T @ weighted, 0, 1e-8)


@pytest.mark.parametrize(("degree", "close"), [(11, False)] + [(d, close) for d in DEGREES for close in (False, True)])
def test_fair_takes_rational_disk_curves(batten, degree, close):
    random = np.random.default_rng(degree)
    originals = [cv.random_curve(random, degree, 3, rational=True, disk=True) for _ in range(20)]
    targets = [ahead(random, curve, 4) + np.outer([0, 1, 3, 6], [0, 1, 0]) for curve in originals]
    radii = random.uniform(0.2, 0.3, 80)
    results = extend(batten, originals, targets, *["--close"] * close, radii=radii)
    for curve, own in zip(results, radii.reshape(-1, 4), strict=True):
        assert_near(curve(curve.params)[:, 3], own, 1e-10)
        assert curve.weights.min() > 0 and curve(curve.grid(1000))[:, 3].min() > 0
        assert (curve.multiplicities() == 1).all()


@pytest.mark.parametrize("degree", range(2, 8))
def test_fair_forgets_a_short_last_span(batten, degree):
    random = np.random.default_rng(degree)
    original = arc(degree, step=1e-3)
    original = Curve(original.knots, original.points + random.normal(0, 1e-7, original.points.shape), degree)
    [curve] = extend(batten, [original], [circle([0.5, 1, 1.5])])
    assert off_circle(curve) < 0.05


@pytest.mark.parametrize("method", ["fair", "uniform"])
def test_rational_targets_have_their_weights_and_derivatives(batten, method):
    original = arc(3)
    original = Curve(original.knots, original.points, 3, 1 + 0.01 * np.arange(12))
    angles, weights = np.array([0.8, 1.6]), np.array([[1.2, 0.1], [1.1, -0.2]])
    datasets = {"derivatives": circle_derivatives(angles, [1, 1]), "weights": weights}
    [curve] = extend(batten, [original], [circle(angles)], "--method", method, **datasets)
    assert_near(curve(curve.params, 1), circle(angles, 1), 1e-12)
    assert_near(np.c_[curve.lifted(curve.params)[:, -1], curve.lifted(curve.params, 1)[:, -1]], weights, 1e-12)


def test_a_weight_that_turns_negative_fails_uniform_but_not_fair(batten):
    conic = Curve([0, 0, 0, 1, 1, 1], [(0, 0), (1, 0), (2, 0)], 2, [1, 3, 1])
    extend(batten, [conic], [np.array([(6.0, 0)])], "--method", "uniform", code=3)
    assert cv.statuses("out.h5")[0] in (cv.NO_SOLUTION, cv.UNSTABLE)
    assert extend(batten, [conic], [np.array([(6.0, 0)])])[0].weights.min() > 0


@pytest.mark.parametrize("method", METHODS)
def test_the_start_mirrors_the_end(batten, method):
    original, angles = arc(3), np.array([0.7, 1.5])
    mirror = Curve(-original.knots[::-1], original.points[::-1], 3)
    tangents = circle(angles, 1) * (1 if method in ("fair", "uniform") else np.nan)
    [forward] = extend(batten, [original], [circle(angles)], "--method", method, tangents=tangents)
    [backward] = extend(batten, [mirror], [circle(angles)], "--method", method, "--end", "start", tangents=-tangents)
    np.testing.assert_array_equal(backward.points[::-1], forward.points)
    np.testing.assert_array_equal(-backward.knots[::-1], forward.knots)


@pytest.mark.parametrize(
    ("method", "degree"), [(method, 3) for method in METHODS[1:]] + [("uniform", 5)] + [("fair", d) for d in DEGREES]
)
@pytest.mark.parametrize("end", ["end", "start"])
def test_close_gives_a_periodic_curve(batten, method, degree, end):
    original = arc(degree, count=28)
    way = circle([0.3, 0.6]) if end == "end" else circle([0.6, 0.3])
    start = original.points[:1] if end == "end" else original.points[-1:]
    targets = [way, np.r_[way, start], way[:0]]
    if method == "uniform":
        targets = targets[2:]
    results = extend(batten, [original] * len(targets), targets, "--method", method, "--end", end, "--close")
    assert files.read("out.h5")["curves/closed"].all()
    for curve in results:
        cv.assert_periodic(curve)
        assert (curve.multiplicities() == 1).all()
        assert getattr(curve, "start" if end == "end" else "end") == getattr(
            original, "start" if end == "end" else "end"
        )
        assert_near(
            np.linalg.norm(curve(curve.grid()), axis=1), 1, 0.15 if degree == 1 or method == "uniform" else 0.02
        )


def test_close_needs_no_targets(batten):
    cv.write_curves("curves.h5", [arc(3, count=28)])
    batten("extend", "curves.h5", "--close", "-o", "out.h5")
    cv.assert_periodic(cv.read_curves("out.h5")[0])
    assert "--targets" in batten.error("extend", "curves.h5", "-o", "out.h5", code=2)


def test_strain_has_the_least_energy_of_a_fine_scan(batten):
    random = np.random.default_rng(3)
    originals = [cv.random_curve(random, 3) for _ in range(12)]
    targets = [ahead(random, curve, 1) for curve in originals]
    u = np.linspace(0, 1, 1001)
    for original, [target], curve in zip(
        originals, targets, extend(batten, originals, targets, "--method", "strain"), strict=True
    ):
        even = np.linalg.norm(target - original.points[-1]) / np.linalg.norm(original(original.end, 1))
        spans = BSpline([0] * 4 + [1] * 4, zhang_bezier(original, target, even * np.geomspace(0.02, 4, 200)), 3)
        scan = bend_integrals(u, spans(u, 1).swapaxes(0, 1), spans(u, 2).swapaxes(0, 1))[0]
        assert shape_measures(curve, original.end)[0] <= scan.min() * (1 + 1e-6)
        assert len(curve.points) == len(original.points) + 1


def test_strain_bends_and_turns_less_than_chord(batten):
    """The claim of Zhang et al.'s Table 2."""
    original = Curve([0, 0, 0, 0, 0.5, 1, 1, 1, 1], [(0, 0), (1, 2), (3, 3), (5, 2.5), (6, 1.5)], 3)
    targets = [np.array(points, float) for points in ([(9, 0)], [(10, 1)], [(8, 0), (11, 0.5)])]
    strain, chord = (extend(batten, [original] * 3, targets, "--method", method) for method in ("strain", "chord"))
    for ours, theirs in zip(strain, chord, strict=True):
        assert np.less(shape_measures(ours, 1), shape_measures(theirs, 1)).all()


def test_strain_gives_the_radius_its_own_least_energy_within_the_positivity_limits(batten):
    random = np.random.default_rng(4)
    originals = [cv.random_curve(random, 3, disk=True) for _ in range(40)]
    targets, radii = [ahead(random, curve, 1) for curve in originals], random.uniform(0.01, 1, 40)
    results = extend(batten, originals, targets, "--method", "strain", radii=radii)

    def energy(rows):
        start, end = np.diff(rows, 2, axis=0)
        return start**2 + start * end + end**2

    for original, radius, curve in zip(originals, radii, results, strict=True):
        scan = zhang_bezier(original, radius, np.geomspace(1e-3, 1e3, 3000))[..., 2]
        scan = scan[:, np.logical_and.accumulate(scan.min(axis=0) > 0)]
        assert curve.multiplicities()[-1] == 3 and curve.radii[-4:].min() > 0
        assert energy(curve.radii[-4:]) <= energy(scan).min() * (1 + 1e-4)
        for order in (1, 2):
            assert_near(curve(original.end, order)[:2], original(original.end, order)[:2], 1e-9)


def test_strain_through_many_disks_keeps_single_knots_for_a_level_radius(batten):
    original = arc(3)
    original = Curve(original.knots, original.points, 3, radii=np.full(12, 0.1))
    [curve] = extend(batten, [original], [circle(0.4 * np.arange(1, 5))], "--method", "strain")
    assert (curve.multiplicities() == 1).all()
    assert_near(curve.radii, 0.1, 1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_offsets_tiny_sizes_and_unclamped_or_repeated_knots(batten, method):
    plain, targets = arc(3), circle([0.35, 0.7])
    unclamped = Curve(0.3 * np.arange(12), circle(0.3 * np.arange(-6, 2)), 3)
    doubled = plain.lifted.insert_knot(plain.knots[-5], 2)
    originals = [plain, Curve(plain.knots, plain.points + 5e6, 3), Curve(plain.knots, plain.points * 1e-9, 3)]
    originals += [Curve(doubled.t, doubled.c[:, :2], 3), unclamped]
    results = extend(batten, originals, [targets, targets + 5e6, targets * 1e-9, targets, targets], "--method", method)
    assert_near(results[1].points - 5e6, results[0].points, 1e-5)
    assert_near(results[2].points * 1e9, results[0].points, 1e-5)


def test_a_result_does_not_depend_on_its_neighbours(batten):
    random = np.random.default_rng(5)
    originals = [cv.random_curve(random, degree) for degree in random.integers(2, 5, 100)]
    targets = [ahead(random, curve, random.integers(1, 4)) for curve in originals]
    forward, backward = extend(batten, originals, targets), extend(batten, originals[::-1], targets[::-1])
    for first, second in zip(forward, backward[::-1], strict=True):
        np.testing.assert_array_equal(first.points, second.points)


@pytest.mark.parametrize("method", METHODS)
def test_bad_curves_get_a_status_and_the_rest_go_on(batten, method):
    good, target = arc(3), circle([0.3])
    stopped = Curve(good.knots, np.r_[good.points[:-1], good.points[-2:-1]], 3)
    periodic = Curve(np.arange(11), circle(np.arange(7) % 4 * np.pi / 2), 3)
    originals = [good, good, good, stopped, periodic, good, good, good, good, good, good]
    targets = [target, good.points[-1:], np.r_[target, target], target, target, target, target, target]
    targets += [target * np.nan, target[:0], target]
    derivatives = np.full((11, 3, 2), np.nan)
    derivatives[8] = 1
    cv.write_curves("curves.h5", originals, closed=np.arange(11) == 5)
    data = files.read("curves.h5")
    data["curves/knots"][data["curves/knot_offsets"][6] + 5] = 9
    data["curves/degree"][10] = 2
    files.write("curves.h5", data)
    files.write_samples("targets.h5", targets, derivatives=derivatives)
    said = batten("extend", "curves.h5", "--targets", "targets.h5", "-o", "out.h5", "--method", method, code=3).stdout
    assert cv.statuses("out.h5") == [cv.OK] + [cv.INVALID_CURVE] * 7 + [
        cv.NOT_FINITE,
        cv.TOO_FEW_POINTS,
        cv.INVALID_CURVE,
    ]
    assert "end point" in said and "tangent at the end is zero" in said


def test_what_a_method_cannot_do_is_refused(batten):
    target = [circle([0.3])]
    for original, method, datasets, status in [
        (arc(3), "chord", {"tangents": circle([0.3], 1)}, cv.NO_SOLUTION),
        (arc(4), "strain", {}, cv.NO_SOLUTION),
        (arc(9), "uniform", {}, cv.NO_SOLUTION),
        (arc(3), "fair", {"radii": [0.1]}, cv.INVALID_CURVE),
        (arc(3), "fair", {"weights": [-1.0]}, cv.INVALID_CURVE),
        (arc(3), "fair", {"tangents": [[0.0, 0.0]]}, cv.INVALID_CURVE),
    ]:
        extend(batten, [original], target, "--method", method, code=3, **datasets)
        assert cv.statuses("out.h5") == [status]


def test_batches_that_do_not_match_are_an_error(batten):
    cv.write_curves("curves.h5", [arc(3)] * 2)
    words = "extend", "curves.h5", "--targets", "targets.h5", "-o", "out.h5"
    files.write_samples("targets.h5", [circle([0.3])] * 3)
    assert "holds 2" in batten.error(*words)
    files.write_samples("targets.h5", [np.ones((1, 3))] * 2)
    assert "dimensions" in batten.error(*words)


def test_a_flat_drawing_in_3d_mixes_with_2d(batten):
    flat, targets, tangents = arc(3), circle([0.3, 0.6]), np.r_[circle([0.3], 1), [[np.nan] * 2]]
    [expected] = extend(batten, [flat], [targets], tangents=tangents)
    [raised] = extend(
        batten, [Curve(flat.knots, np.pad(flat.points, [(0, 0), (0, 1)]), 3)], [targets], tangents=tangents
    )
    assert_near(raised.points, np.pad(expected.points, [(0, 0), (0, 1)]), 1e-14)
    cv.write_curves("curves.h5", [flat])
    files.write_samples("targets.h5", [np.c_[targets, [0, 0]]], tangents=np.c_[tangents, [0, np.nan]])
    batten("extend", "curves.h5", "--targets", "targets.h5", "-o", "out.h5")
    assert_near(cv.read_curves("out.h5")[0].points, expected.points, 1e-14)
