"""Batches as sequences, and the methods of curves and surfaces, against SciPy and closed forms."""

import pickle
from xml.etree import ElementTree

import batten
import numpy as np
import pytest
from conftest import dome, spirals, vase
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline, splev, splprep, splrep

pytestmark = pytest.mark.filterwarnings("error")
T = np.linspace(0, 1, 13)
ARC = batten.Curve([0, 0, 0, 1, 1, 1], [[2, 0], [2, 2], [0, 2]], 2, weights=[1, 0.5**0.5, 1])


def wiggle():
    knots = np.r_[0, 0, 0, 0, 0.2, 0.5, 0.6, 1, 1, 1, 1]
    return BSpline(knots, np.random.default_rng(1).normal(size=(7, 3)), 3)


def one_of_each():
    samples = batten.Samples(spirals(4), names=["a", "b", "<c>", "é"], units="mm")
    surfaces = batten.surface([dome(), dome()[:9]])
    hole = batten.interpolate([[0.2, 0.2], [0.8, 0.2], [0.5, 0.8]], closed=True)
    meshes = batten.Meshes([vase(), batten.Mesh(vase()[0])])
    return [samples, batten.fit(samples), batten.trim(surfaces, hole), batten.Grids([dome(), dome()[:9]]), meshes]


def test_batches_index_like_sequences():
    curves = spirals(5)
    result = batten.fit(curves, names=list("abcde"))
    assert len(result) == 5 and result[-1] == result[np.int64(4)] == result["e"] == list(result)[4] != result[3]
    for index in (slice(1, 4, 2), [1, 3], np.array([False, True, False, True, False])):
        assert result[index] == batten.fit([curves[1], curves[3]], names=["b", "d"])
    assert len(result[[]]) == len(result[:0]) == 0
    assert_array_equal(batten.Samples(curves)[::-2][1], curves[2])
    for index, error in ((5, IndexError), (-6, IndexError), ("f", KeyError), (1.0, TypeError)):
        with pytest.raises(error):
            result[index]


def test_arrays_are_shared_and_outlive_their_batch():
    points = np.concatenate(spirals(2))
    assert batten.Samples(points).points is points
    result = batten.fit(points)
    curve, expected = result[0], result.control_points.copy()
    assert np.shares_memory(curve.control_points, result.control_points)
    del result
    batten.fit(points + 1)
    assert_array_equal(curve.control_points, expected)


def test_everything_pickles_and_draws():
    for batch in one_of_each():
        back = pickle.loads(pickle.dumps(batch))
        assert back == batch and back.units == batch.units and back[1:] != batch[:1]
        for thing in (batch, batch[0], batch[1]):
            if not isinstance(thing, np.ndarray):
                assert pickle.loads(pickle.dumps(thing)) == thing
                assert ElementTree.fromstring(thing._repr_svg_())[-1].get("d").count(" ") > 50
    assert batten.fit([])._repr_svg_() is None


def test_a_picture_keeps_the_shape():
    path = ElementTree.fromstring(ARC._repr_svg_())[-1].get("d")
    points = np.array([pair.split() for pair in path[1:-2].split("L")], float)
    assert_allclose(np.hypot(points[:, 0] - 8, points[:, 1] - 328), 320, atol=0.1)


def test_curves_go_to_and_from_scipy():
    spline = wiggle()
    curve = batten.Curve.from_scipy(spline)
    for order in range(4):
        assert_allclose(curve(T, order), spline(T, order), atol=1e-9)
    assert curve(0.5).shape == (3,) and curve(T.reshape(1, 13)).shape == (1, 13, 3)
    assert_array_equal(curve.to_scipy().c, spline.c)
    assert_allclose(batten.Curve.from_scipy(splrep(T, T**4))(T)[:, 0], T**4, atol=1e-12)
    x, y = np.cos(2 * np.pi * T), np.sin(2 * np.pi * T)
    tck, _ = splprep([x, np.r_[y[:-1], 0]], s=0, per=True)
    ring = batten.Curves([tck])[0]
    assert ring.closed
    assert_allclose(ring(T / 2 + 3), np.transpose(splev(T / 2, tck)), atol=1e-12)
    assert_allclose(ring.to_scipy()(T / 2 - 1), ring(T / 2), atol=1e-12)


def test_a_rational_curve_is_not_silently_made_polynomial():
    with pytest.raises(batten.Error, match="homogeneous=True"):
        ARC.to_scipy()
    x, y, w = ARC.to_scipy(homogeneous=True)(T).T
    assert_allclose(np.hypot(x, y) / w, 2)


def test_measures_of_a_quarter_circle():
    assert (ARC.length(), ARC.strain_energy(), ARC.rotation_number()) == pytest.approx((np.pi, np.pi / 4, 0.25))
    assert_allclose(ARC.curvature(T), 0.5)
    t, distance, point = ARC.closest_point([3, 3])
    assert (t, distance, *point) == pytest.approx((0.5, 18**0.5 - 2, 2**0.5, 2**0.5))


def test_edits_keep_the_shape():
    spline = wiggle()
    curve = batten.Curve.from_scipy(spline)
    finer, (before, after) = curve.insert_knots([0.1, 0.7]), curve.split(0.3)
    edits = [finer, finer.remove_knot(0.1, 1e-9), finer.simplify(1e-9), curve.raise_degree(4), curve.to_bezier()]
    assert [len(edit.control_points) for edit in edits] == [9, 8, 7, 11, 13]
    loose = curve.unclamp([1.1, 1.2, 1.5])
    for edit in [*edits, before.join(after, 1e-12), loose, loose.clamp()]:
        assert_allclose(edit.to_scipy()(T), spline(T), atol=1e-9)
    assert loose.knots[-1] == 1.5 and curve.remove_knot(0.5, 1e-6) is None
    assert_allclose(curve.reverse().to_scipy()(1 - T), spline(T), atol=1e-12)
    assert curve.bezier_spans()[1].domain == curve.segment(0.2, 0.5).domain == (0.2, 0.5)
    assert_allclose(curve.drag_point(0.4, [1, 2, 3])(0.4), [1, 2, 3])
    assert_allclose(curve.move_control_point(-1, [1, 0, 0])(1), spline(1) + [1, 0, 0])


def test_bad_curves_are_refused():
    with pytest.raises(batten.Error, match="knots"):
        batten.Curve([0, 1, 0, 1], [[0, 0], [1, 1]], 1)
    with pytest.raises(batten.Error):
        ARC(T, -1)
    result = batten.fit(spirals(2))
    result.knots = result.knots[:3]
    with pytest.raises(batten.Error, match="knot_offsets"):
        batten.eval(result, count=3)


def test_surface_methods():
    surface = batten.surface(dome())[0]
    spline, pairs = surface.to_scipy(), np.stack(np.meshgrid(T, T[:5], indexing="ij"), -1)
    for order in ((0, 0), (1, 0), (0, 1), (1, 1), (0, 2)):
        assert_allclose(surface(T[:, None], T[:5], order), spline(pairs, nu=order), atol=1e-9)
        assert_allclose(surface(pairs[..., 0], pairs[..., 1], order), spline(pairs, nu=order), atol=1e-9)
    assert batten.Surface.from_scipy(spline) == surface
    assert_allclose(surface.normal(0.5, 0.5), [0, 0, 1], atol=1e-9)
    assert_allclose(surface.curvatures(0.5, 0.5), (4, -2), rtol=0.02)
    assert_allclose(surface.iso_curve("v", 0.25)(T), surface(T, 0.25), atol=1e-12)
    finer = surface.insert_knots("u", 0.33)
    for edit in (finer, finer.simplify(1e-12), surface.clamp(), surface.raise_degree(4, 5), surface.to_bezier()):
        assert_allclose(edit.to_scipy()(pairs), spline(pairs), atol=1e-9)
    assert len(finer.control_points) == 22
    assert sum(patch.area() for patch in surface.bezier_patches()) == pytest.approx(surface.area())
