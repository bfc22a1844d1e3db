"""Extension by a length, within a tolerance, and from awkward ends."""

import os
from pathlib import Path

import batten
import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapes import arc, arc_length, assert_holds, derivatives, extruded, grid, line, points, tangent_and_bend, wavy

SHAPES = ["smooth", "line", "arc"]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", range(1, 8))
def test_a_curve_grows_by_the_length(shape, degree):
    random = np.random.default_rng(degree)
    curves = [wavy(random, degree, 3, rational, span) for rational in (False, True) for span in (1, 0.01)]
    for end, length in (("end", 0.3), ("end", 4), ("start", 2)):
        for curve, result in zip(curves, batten.extend(curves, length=length, shape=shape, end=end), strict=True):
            assert_holds(result, curve)
            new = (curve.domain[1], result.domain[1]) if end == "end" else (result.domain[0], curve.domain[0])
            assert arc_length(result, *new) == pytest.approx(length, rel=1e-6)
            if shape == "smooth":
                inner = result.knots[degree + 1 : -degree - 1]
                assert result.degree == degree and np.diff(inner).min() > 0


def test_steep_weights_stay_positive_and_keep_the_length():
    random = np.random.default_rng(3)
    for degree in np.repeat(range(2, 8), 10):
        shape = wavy(random, int(degree), last_span=10 ** random.uniform(-2, 0))
        weights = random.uniform(0.3, 3, len(shape.control_points))
        curve = batten.Curve(shape.knots, shape.control_points, shape.degree, weights=weights)
        length = 10 ** random.uniform(-1.5, 0.5)
        result = batten.extend(curve, length=length)[0]
        assert result.weights.min() > 0
        assert arc_length(result, curve.domain[1], result.domain[1]) == pytest.approx(length, rel=1e-6)


def test_a_line_follows_the_tangent_and_an_arc_the_osculating_circle():
    curve = wavy(np.random.default_rng(1), 3, 3)
    joint = curve.domain[1]
    end, (tangent, bend) = derivatives(curve, joint)[0], tangent_and_bend(curve, joint)
    straight, round_ = (batten.extend(curve, length=9, shape=shape)[0] for shape in ("line", "arc"))
    np.testing.assert_allclose(straight.control_points[-1], end + 9 * tangent, atol=1e-12)
    spokes = points(round_, joint, round_.domain[1]) - (end + bend / (bend @ bend))
    np.testing.assert_allclose(np.linalg.norm(spokes, axis=1), 1 / np.linalg.norm(bend), rtol=1e-10)
    np.testing.assert_allclose(spokes @ np.cross(tangent, bend), 0, atol=1e-10)


@pytest.mark.parametrize("degree", [2, 3, 5])
def test_a_smooth_extension_of_a_circle_stays_on_it(degree):
    t = np.linspace(0, 2, 100)
    curve = batten.interpolate(np.c_[np.cos(t), np.sin(t)], degree=degree)
    result = batten.extend(curve, length=2)[0]
    np.testing.assert_allclose(np.linalg.norm(points(result, *result.domain), axis=1), 1, atol=0.02)


@pytest.mark.parametrize("degree", [3, 5, 8])
@pytest.mark.parametrize("last_span", [1e-2, 1e-4])
def test_a_short_bent_last_span_does_not_throw_the_extension(degree, last_span):
    curve = wavy(np.random.default_rng(degree), degree, 2, False, last_span)
    curve = batten.Curve(knots=curve.knots, control_points=curve.control_points + 100, degree=degree)
    joint = curve.domain[1]
    end, tangent = curve.control_points[-1], tangent_and_bend(curve, joint)[0]
    for result in (batten.extend(curve, length=3)[0], batten.extend(curve, [end + 3 * tangent])[0]):
        assert_holds(result, curve)
        assert np.linalg.norm(result.control_points[-1] - end) > 2.5
        assert arc_length(result, joint, result.domain[1]) < 3.2


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("end", ["end", "start"])
def test_a_surface_grows_at_either_edge(shape, end):
    for profile in (arc(0, 90), wavy(np.random.default_rng(2), 3)):
        surface = extruded(profile)
        taller = grid(batten.extend(surface, length=2, shape=shape, end=end, edge="v")[0])
        np.testing.assert_allclose(taller[:, [0, -1], 2], [[0, 7] if end == "end" else [-2, 5]] * 41, atol=1e-3)
        np.testing.assert_allclose(taller[:, 0, :2], grid(surface)[:, 0, :2], atol=1e-9)
        wider = batten.extend(surface, length=2, shape=shape, end=end)[0]
        middle = wider(np.linspace(wider.knots_u[0], wider.knots_u[-1], 3000), 0.5)
        length = np.linalg.norm(np.diff(middle, axis=0), axis=1).sum()
        assert length - arc_length(profile, *profile.domain) == pytest.approx(2, abs=1e-3)
        u = np.linspace(*profile.domain, 9)
        np.testing.assert_allclose(wider(u, 0.3), surface(u, 0.3), atol=1e-9)


def test_a_cylinder_stays_one():
    wider = grid(batten.extend(extruded(arc(0, 90)), length=20, shape="arc")[0])
    np.testing.assert_allclose(np.linalg.norm(wider[..., :2], axis=-1), 10, rtol=1e-10)


def flight(count):
    t = np.arange(count) / 100
    return np.c_[t + 2 * np.sin(0.9 * t), 3 * np.cos(0.5 * t), np.sin(0.23 * t)]


def assert_follows(curve, samples, tol):
    """In both directions, with room for the spacing of the points that stand for each."""
    dense = points(curve, *curve.domain, 60 * len(samples))
    share = np.linspace(0, 1, 60)[:, None, None]
    chords = (samples[:-1] + share * np.diff(samples, axis=0)).reshape(-1, samples.shape[1])
    assert cKDTree(dense).query(samples)[0].max() < 1.02 * tol
    assert cKDTree(chords).query(dense)[0].max() < 1.1 * tol


@pytest.mark.parametrize("degree", [2, 3, 4, 5])
@pytest.mark.parametrize("end", ["end", "start"])
def test_dense_targets_are_followed(degree, end):
    samples, tol = flight(3000), 3e-3
    known, targets = (samples[:300], samples[300:]) if end == "end" else (samples[-300:], samples[-301::-1])
    curve = batten.fit(known, tol=tol, degree=degree)[0]
    result = batten.extend(curve, targets, tol=tol, end=end)[0]
    assert_holds(result, curve)
    assert_follows(result, samples, tol)
    assert np.diff(result.knots[degree:-degree]).min() > 0


@pytest.mark.parametrize("degree", range(2, 8))
def test_dense_targets_take_few_more_control_points_than_a_fit(degree):
    """On average, since the count of one fit varies by as much when its start moves."""
    samples, starts = flight(4000), range(200, 1200, 50)
    targets = [samples[start : start + 2700] for start in starts]
    curves = batten.fit([samples[:start] for start in starts], tol=3e-3, degree=degree)
    added = len(batten.extend(curves, targets, tol=3e-3).control_points) - len(curves.control_points)
    assert added <= len(batten.fit(targets, tol=3e-3, degree=degree).control_points) + 2 * len(starts)


@pytest.mark.parametrize("degree", [3, 5])
def test_a_hundred_appends_do_not_drift_in_size(degree):
    samples, tol = flight(10100), 3e-3
    curve = batten.fit(samples[:100], tol=tol, degree=degree)[0]
    sizes = []
    for piece in np.split(samples[100:], 100):
        curve = batten.extend(curve, piece, tol=tol)[0]
        sizes.append(len(curve.control_points))
    assert_follows(curve, samples, tol)
    assert sizes[99] - sizes[50] <= 1.2 * (sizes[49] - sizes[0])
    # Each joint has a lead-in of degree - 2 knots, which one fit of all the samples does not need.
    assert sizes[99] <= len(batten.fit(samples, tol=tol, degree=degree)[0].control_points) + (degree - 2) * 100


def wild_curves(seed, count):
    """Of mixed degrees, with short and bent last spans. Some have weights, and some radii."""
    random = np.random.default_rng(seed)
    for index in range(count):
        shape = wavy(random, 2 + index % 6, 3, last_span=10 ** random.uniform(-4, 0))
        size = len(shape.control_points)
        scalars = [{}, {}, {}, {"weights": random.uniform(0.5, 2, size)}, {"radii": random.uniform(0.1, 1, size)}]
        yield batten.Curve(shape.knots, shape.control_points, shape.degree, **scalars[index % 5])


def bent_targets(curve, random):
    way, heading = np.linspace(0, 3, 200)[1:, None], tangent_and_bend(curve, curve.domain[1])[0]
    aside = 0.2 * (1 - np.cos(2 * way)) * random.normal(0, 1, 3)
    return curve.control_points[-1] + way * (heading + random.normal(0, 0.1, 3)) + aside


def test_wild_ends_take_a_tolerance():
    random = np.random.default_rng(4)
    for curve in wild_curves(4, 60):
        targets = bent_targets(curve, random)
        result = batten.extend(curve, targets, tol=1e-3, keep_params=True)
        assert_holds(result[0], curve)
        assert np.linalg.norm(derivatives(result[0], result.params)[0] - targets, axis=1).max() <= 1e-3
        assert np.diff(result[0].knots[curve.degree : -curve.degree]).min() > 0


@pytest.mark.parametrize("degree", [3, 5])
def test_pinned_targets_beside_the_joint_are_met(degree):
    samples = flight(600) + np.random.default_rng(5).normal(0, 5e-4, (600, 3))
    curve, targets = batten.fit(samples[:300], tol=3e-3, degree=degree)[0], samples[300:]
    pinned = np.isin(np.arange(300), [1, 6, 150])
    result = batten.extend(curve, targets, tol=3e-3, pinned=pinned, keep_params=True)
    assert_holds(result[0], curve)
    np.testing.assert_allclose(derivatives(result[0], result.params[pinned])[0], targets[pinned], rtol=0, atol=1e-9)


@pytest.mark.parametrize("length", [0.05, 3])
def test_a_curve_grows_alike_alone_and_in_a_batch(length):
    curves = list(wild_curves(6, 150))
    for curve, result in zip(curves, batten.extend(curves, length=length), strict=True):
        alone = batten.extend(batten.Curves([curves[4], curve]), length=length)[1]
        np.testing.assert_array_equal(result.knots, alone.knots)
        np.testing.assert_array_equal(result.control_points, alone.control_points)
        assert result.radii.min() >= 0
    for curve, result in zip(curves[:30], batten.extend(curves[:30], length=length), strict=True):
        assert arc_length(result, curve.domain[1], result.domain[1]) == pytest.approx(length, rel=1e-6)


def test_a_disk_curve_keeps_its_radius_along_an_arc():
    shape = wavy(np.random.default_rng(7), 3)
    curve = batten.Curve(shape.knots, shape.control_points, 3, radii=np.linspace(0.5, 0.2, len(shape.control_points)))
    result = batten.extend(curve, length=2, shape="arc")[0]
    assert arc_length(result, curve.domain[1], result.domain[1]) == pytest.approx(2, rel=1e-6)
    np.testing.assert_allclose(result.radii[len(curve.radii) :], 0.2)


@pytest.mark.parametrize("curve", [arc(0, 90), line([5, 10], [0, 10])])
def test_lines_and_arcs_take_a_tolerance(curve):
    targets = np.c_[-np.linspace(0.02, 9, 500), 10 - np.linspace(0.02, 9, 500) ** 2 / 20]
    result = batten.extend(curve, targets, tol=0.01)[0]
    assert_holds(result, curve)
    assert cKDTree(points(result, 1, result.domain[1], 20000)).query(targets)[0].max() < 0.0101


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": 0}, "above 0"),
        ({"length": -1}, "above 0"),
        ({"length": 1, "close": True}, "length"),
        ({"shape": "arc", "close": True}, "needs"),
        ({"targets": [[20.0, 1]], "length": 1}, "not both"),
        ({"targets": [[20.0, 1]], "tol": -1}, "above 0"),
    ],
)
def test_options_that_cannot_work_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        batten.extend(arc(0, 90), **options)


def test_a_curve_with_no_direction_fails_alone():
    with pytest.warns(batten.FailureWarning, match="tangent"):
        assert batten.extend([line([1, 1], [1, 1]), arc(0, 90)], length=1).ok.tolist() == [False, True]


@pytest.mark.skipif("BATTEN_CORPUS" not in os.environ, reason="BATTEN_CORPUS is not set")
@pytest.mark.filterwarnings("ignore::batten.BattenWarning")
@pytest.mark.parametrize("end", ["end", "start"])
def test_real_curves_extend_ahead_aside_and_by_a_length(end):
    for file in sorted(Path(os.environ["BATTEN_CORPUS"], "cad").iterdir()):
        for curve in (curve for curve in batten.read(file, "curves") if curve and not curve.closed):
            joint, size = curve.domain[end == "end"], 0.15 * np.linalg.norm(np.ptp(curve.control_points, axis=0))
            place, ahead = curve(joint), tangent_and_bend(curve, joint)[0] * (size if end == "end" else -size)
            for target in (place + ahead, place + ahead + np.cross(ahead, [0.3, 0.5, 0.8])):
                assert batten.extend(curve, [target], end=end).ok.all()
            assert batten.extend(curve, length=size, end=end).ok.all()
