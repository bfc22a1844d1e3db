import curves as cv
import files
import numpy as np
import pytest
from curves import Curve, assert_near


def assorted(path="in.h5", **kinds):
    random = np.random.default_rng(0)
    curves = [cv.random_curve(random, degree, 3, **kinds) for degree in range(1, 8)]
    cv.write_curves(path, curves, names=[f"curve {i}" for i in range(7)])
    return curves


def square_loop():
    return Curve(np.arange(11), cv.circle(np.arange(7) % 4 * np.pi / 2), 3)


@pytest.mark.parametrize("rational", [False, True])
def test_eval_gives_scipys_points_and_derivatives(batten, rational):
    curves = assorted(rational=rational, disk=True)
    batten("eval", "in.h5", "-o", "out.h5", "--count", 33, "--derivatives", 3)
    data = files.read("out.h5")
    assert data["names"][6] == b"curve 6"
    for i, curve in enumerate(curves):
        rows, t = slice(33 * i, 33 * i + 33), curve.grid(33)
        assert_near(data["params"][rows], t, 1e-14)
        assert_near(np.c_[data["points"][rows], data["radii"][rows]], curve(t), 1e-12)
        for order in (1, 2, 3):
            np.testing.assert_allclose(data["derivatives"][rows, order - 1], curve(t, order)[:, :3], 1e-9, 1e-9)


@pytest.mark.parametrize("rational", [False, True])
def test_eval_keeps_its_tolerance_without_waste(batten, rational):
    curves = assorted(rational=rational)
    batten("eval", "in.h5", "-o", "out.h5", "--tol", 1e-3)
    data = files.read("out.h5")
    for curve, t in zip(curves[1:], np.split(data["params"], data["offsets"][1:-1])[1:], strict=True):
        start, chord = curve(t[:-1]), unit_chords(curve(t))
        between = curve(np.linspace(t[:-1], t[1:], 21)) - start
        assert 2e-4 < np.linalg.norm(np.cross(between, chord), axis=-1).max() <= 1e-3


def unit_chords(points):
    return cv.unit(np.diff(points, axis=0))


def test_eval_closes_a_periodic_curve_exactly(batten):
    cv.write_curves("in.h5", [square_loop()])
    batten("eval", "in.h5", "-o", "out.h5", "--count", 10)
    data = files.read("out.h5")
    assert data["closed"].all() and (data["points"][0] == data["points"][-1]).all()


@pytest.mark.parametrize("rational", [False, True])
def test_convert_changes_the_form_and_not_the_shape(batten, rational):
    curves = assorted(rational=rational, disk=True)
    batten("convert", "in.h5", "-o", "bezier.h5", "--bezier")
    batten("convert", "in.h5", "-o", "raised.h5", "--degree", 8)
    batten("convert", "bezier.h5", "-o", "back.h5", "--simplify", 1e-9)
    for curve, bezier, raised, back in zip(
        curves, *map(cv.read_curves, ["bezier.h5", "raised.h5", "back.h5"]), strict=True
    ):
        assert (bezier.multiplicities() == curve.degree).all()
        assert raised.degree == 8 and (raised.multiplicities() == 9 - curve.degree).all()
        np.testing.assert_array_equal(back.knots, curve.knots)
        for result in (bezier, raised, back):
            assert_near(result(curve.grid()), curve(curve.grid()), 1e-10)


def test_simplify_thins_a_dense_curve_within_its_tolerance(batten):
    dense = cv.arc(3, count=600, step=0.01)
    cv.write_curves("in.h5", [dense])
    batten("convert", "in.h5", "-o", "out.h5", "--simplify", 1e-4)
    [thin] = cv.read_curves("out.h5")
    moved = np.linalg.norm(thin(dense.grid(5000)) - dense(dense.grid(5000)), axis=1).max()
    assert moved <= files.read("out.h5")["report/moved"][0] <= 1e-4
    assert len(thin.points) < 45


@pytest.mark.parametrize("words", [("eval", "--count", 5), ("convert", "--bezier")])
def test_a_broken_curve_gets_a_status(batten, words):
    assorted()
    data = files.read("in.h5")
    data["curves/knots"][data["curves/knot_offsets"][2]] = 99
    data["curves/control_points"][-1, 0] = np.nan
    files.write("in.h5", data)
    assert "knots decrease" in batten(words[0], "in.h5", "-o", "out.h5", *words[1:], code=3).stdout
    assert cv.statuses("out.h5") == [0, 0, cv.INVALID_CURVE, 0, 0, 0, cv.NOT_FINITE]


def test_what_cannot_be_done_is_refused(batten):
    assorted()
    batten("convert", "in.h5", "-o", "out.h5", "--degree", 5, code=3)
    assert cv.statuses("out.h5") == [cv.OK] * 5 + [cv.NO_SOLUTION] * 2
    batten("eval", "in.h5", "-o", "out.h5", "--tol", 1e-20, code=3)
    assert set(cv.statuses("out.h5")) == {cv.TOLERANCE_UNREACHABLE}
    assert "either" in batten.error("eval", "in.h5", "-o", "out.h5", code=2)
    assert "--count" in batten.error("eval", "in.h5", "-o", "out.h5", "--count", 1, code=2)
    assert "--simplify" in batten.error("convert", "in.h5", "-o", "out.h5", "--simplify", -1, code=2)
