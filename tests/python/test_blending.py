"""Fair blends, the choice of ends, and setbacks."""

import warnings

import batten
import numpy as np
import pytest
from scipy.interpolate import BSpline
from scipy.optimize import minimize
from shapes import arc, arc_length, assert_holds, curvatures, extruded, grid, line, points, tangent_and_bend, wavy


@pytest.mark.parametrize("gap", [5, 60, 150])
@pytest.mark.parametrize("continuity", [1, 2, 3])
def test_arcs_of_one_circle_are_joined_by_it(gap, continuity):
    result = batten.blend(arc(-30, 0), arc(gap, gap + 20), continuity=continuity)[0]
    np.testing.assert_allclose(np.linalg.norm(points(result, *result.domain), axis=1), 10, atol=0.05)


def test_the_weights_of_arcs_do_not_ripple_the_curvature():
    result = batten.blend(arc(-90, 0), arc(90, 180))[0]
    np.testing.assert_allclose(curvatures(result, 1, result.domain[1]), 0.1, rtol=0.05)


def test_a_symmetric_gap_gets_a_symmetric_blend():
    result = batten.blend(line([-20, 5], [0, 5]), line([0, -5], [-3, -5]))[0]
    turn = points(result, 1, result.domain[1])
    np.testing.assert_allclose(turn, turn[::-1] * [1, -1], atol=1e-4)
    assert curvatures(result, 1, result.domain[1]).max() < 0.25


@pytest.mark.parametrize("degree", range(1, 8))
@pytest.mark.parametrize("rational", [False, True])
def test_the_seam_is_curvature_continuous(degree, rational):
    random = np.random.default_rng(degree)
    for last_span in (1, 1, 0.02):
        first, other = wavy(random, degree, 3, rational, last_span), wavy(random, 3, 3, rational)
        moved = other.control_points + np.r_[9, random.normal(0, 1, 2)]
        second = batten.Curve(knots=other.knots, control_points=moved, degree=3, weights=other.weights)
        result = batten.blend(first, second)[0]
        assert_holds(result, first)
        np.testing.assert_allclose(tangent_and_bend(result, result.domain[1]), tangent_and_bend(second, 0), atol=1e-7)
        np.testing.assert_array_equal(result.control_points[-1], second(0))
        assert not rational or result.weights.min() > 0
        chord = moved[0] - first.control_points[-1]
        gap = np.linalg.norm(chord)
        tangents = np.array([tangent_and_bend(first, first.domain[1])[0], tangent_and_bend(second, 0)[0]])
        turn = np.arccos(tangents @ chord / gap).mean()
        circular_arc = gap * turn / np.sin(turn)
        assert arc_length(result, first.domain[1], result.domain[1]) < 1.6 * circular_arc


def ends_of(angles, bends):
    """Parabolas that end at (0, 0) and start at (1, 0), with these directions and curvatures."""
    curves = []
    for place, step, angle, bend in zip((0, 1), (-0.2, 0.2), angles, bends, strict=True):
        net = place + np.exp(1j * angle) * np.array([0, step / 2, step + 0.5j * bend * step**2])
        net = np.c_[net.real, net.imag][:: 2 * place - 1]
        curves.append(batten.Curve(knots=[0, 0, 0, 1, 1, 1], control_points=net, degree=2))
    return curves


def peak_of_fairest_quintic(angles, bends):
    """Of the G2 quintics across that gap, the one whose curvature varies least."""
    basis = BSpline([0] * 6 + [1] * 6, np.eye(6), 5)
    first, second = (basis(np.linspace(0, 1, 200), k) for k in (1, 2))
    start, end = np.exp(1j * angles)

    def measures(x):
        a, b = np.exp(np.clip(x[:2], -3, 1.4))
        head = start * np.array([0, a / 5, 2 * a / 5 + (x[2] + 1j * a * a * bends[0]) / 20])
        net = np.r_[head, 1 + end * np.array([-2 * b / 5 + (x[3] + 1j * b * b * bends[1]) / 20, -b / 5, 0])]
        speed = np.abs(first @ net)
        curvature = (np.conj(first @ net) * (second @ net)).imag / speed**3
        return speed.mean() ** 3 * (np.diff(curvature) ** 2 / speed[1:]).sum(), np.abs(curvature).max()

    return measures(minimize(lambda x: measures(x)[0], np.zeros(4)).x)[1]


@pytest.mark.filterwarnings("ignore:.*other ends are nearer")
@pytest.mark.parametrize("widest_angle", [1.5, 2.2])
def test_the_peak_curvature_is_near_that_of_the_fairest_quintic(widest_angle):
    random = np.random.default_rng(7)
    for angles, bends in random.uniform(-1, 1, (30, 2, 2)) * [[widest_angle], [1.5]]:
        result = batten.blend(*ends_of(angles, bends))[0]
        assert curvatures(result, 1, result.domain[1]).max() <= 1.1 * peak_of_fairest_quintic(angles, bends)


@pytest.mark.filterwarnings("ignore:.*other ends are nearer")
@pytest.mark.parametrize("continuity", [2, 3])
def test_ends_that_point_anywhere_give_no_cusp(continuity):
    gaps = np.random.default_rng(8).uniform(-1, 1, (200, 2, 2)) * [[np.pi], [2]]
    first, second = zip(*(ends_of(*gap) for gap in gaps), strict=True)
    results = batten.blend(first, second, continuity=continuity)
    assert max(curvatures(result, 1, result.domain[1]).max() for result in results) < 8
    for index in range(0, 200, 10):
        alone = batten.blend(first[index], second[index], continuity=continuity)[0]
        np.testing.assert_array_equal(alone.control_points, results[index].control_points)


@pytest.mark.parametrize(("first", "second"), [((0, 60), (150, 90)), ((60, 0), (90, 150)), ((60, 0), (150, 90))])
def test_the_nearest_ends_are_found(first, second):
    with pytest.warns(batten.BattenWarning, match="--ends nearest"):
        batten.blend(arc(*first), arc(*second))
    result = batten.blend(arc(*first), arc(*second), ends="nearest")[0]
    assert_holds(result, arc(*first))
    assert arc_length(result, *result.domain) == pytest.approx(5 * np.pi, abs=0.01)


def turned(surface, flips, transposes):
    net, weights = (np.flip(array, flips) for array in (surface.control_points, surface.weights))
    knots, degrees = [surface.knots_u, surface.knots_v], [2, 1]
    if transposes:
        net, weights, knots, degrees = net.swapaxes(0, 1), weights.T, knots[::-1], degrees[::-1]
    return batten.Surface(
        knots_u=knots[0],
        knots_v=knots[1],
        control_points=net,
        degree=tuple(degrees),
        weights=weights,
    )


def assert_is_a_quarter_cylinder(surface):
    places = grid(surface)
    np.testing.assert_allclose(np.linalg.norm(places[..., :2], axis=-1), 10, atol=0.01)
    np.testing.assert_allclose([places.min((0, 1)), places.max((0, 1))], [[0, 0, 0], [10, 10, 5]], atol=1e-6)


@pytest.mark.parametrize("flips", [(), (0,), (1,), (0, 1)])
@pytest.mark.parametrize("transposes", [False, True])
def test_the_nearest_edges_are_found(flips, transposes):
    first, second = extruded(arc(0, 60)), extruded(arc(90, 150))
    assert_is_a_quarter_cylinder(batten.blend(first, turned(second, flips, transposes), ends="nearest")[0])
    assert_is_a_quarter_cylinder(batten.blend(turned(first, flips, transposes), second, ends="nearest")[0])


def test_a_face_that_is_trimmed_to_a_rectangle_has_whole_edges():
    def trimmed(corners):
        return batten.trim(
            extruded(arc(0, 120)), [line(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        )

    second = extruded(arc(90, 150))
    assert_is_a_quarter_cylinder(batten.blend(trimmed([[0, 0], [0.5, 0], [0.5, 1], [0, 1]]), second)[0])
    with pytest.warns(batten.FailureWarning, match="trimmed"):
        assert not batten.blend(trimmed([[0, 0], [0.5, 0], [0.4, 1], [0, 1]]), second).ok.any()


@pytest.mark.parametrize("overlap", [0, 1])
def test_a_setback_rounds_a_corner(overlap):
    first, second = line([-10, 0], [overlap, 0]), line([0, -overlap], [0, 8])
    rounded, rest, both = (batten.blend(first, second, setback=2, keep=keep)[0] for keep in ("first", "second", "both"))
    np.testing.assert_allclose(rounded.control_points[[0, -1]], [[-10, 0], [0, 2]], atol=1e-9)
    np.testing.assert_allclose(rest.control_points[[0, -1]], [[0, 2], [0, 8]], atol=1e-9)
    corner = points(rounded, 8 / (10 + overlap), rounded.domain[1])
    np.testing.assert_allclose(corner, -corner[::-1, ::-1], atol=1e-4)
    assert arc_length(both, *both.domain) == pytest.approx(arc_length(rounded, *rounded.domain) + 6)


def test_a_setback_is_an_arc_length():
    rest = batten.blend(line([0, 0], [12, 0]), arc(-20, 70), setback=3, keep="second")[0]
    np.testing.assert_allclose(rest.control_points[0], 10 * np.array([np.cos(0.3), np.sin(0.3)]), atol=1e-6)


def test_setbacks_that_cannot_work_are_refused():
    first, second = line([-10, 0], [0, 0]), line([0, 0], [0, 8])
    with pytest.raises(ValueError, match="positive"):
        batten.blend(first, second, setback=0)
    with pytest.warns(batten.FailureWarning, match="setback"):
        assert not batten.blend(first, second, setback=9).ok.any()
    with pytest.warns(batten.FailureWarning, match="meet"):
        assert not batten.blend(first, line([5, 5], [5, 8]), setback=1).ok.any()


def strip(xs, half_widths):
    """A flat patch along x."""
    net = [[[x, side * half, 0] for side in (-1, 1)] for x, half in zip(xs, half_widths, strict=True)]
    return batten.Surface(knots_u=[0, 0, 1, 1], knots_v=[0, 0, 1, 1], control_points=net, degree=(1, 1))


@pytest.mark.parametrize("method", ["fair", "liu"])
def test_a_tapering_surface_never_folds_in_silence(method):
    folded = []
    for tip in np.geomspace(0.002, 1, 14):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = batten.blend(strip([-4, 0], [tip + 2, tip]), strip([10, 14], [2, 2]), method=method)[0]
        narrowest = result(np.linspace(1, result.knots_u[-1], 2000), 1.0)[:, 1].min()
        folded.append(any("folds" in str(warning.message) for warning in caught))
        assert narrowest < 0 if folded[-1] else narrowest > -0.02
    assert folded[0] and not folded[-1]
