"""Pins, what curves are measured against, and advice, as they cross to Python and back."""

import batten
import numpy as np
import pytest

CORNERS = np.array([[0.0, 0, 0], [9, 0, 0], [0, 6, 0], [0, 0, 4]])
TETRAHEDRON = batten.Mesh(CORNERS, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]])


def test_sections_stay_polylines_through_batches_and_files(tmp_path):
    sections = batten.slice(TETRAHEDRON, axis="z", count=3)[1:]
    batten.write(tmp_path / "sections.h5", sections)
    for source in (sections, batten.read(tmp_path / "sections.h5"), batten.Samples(list(sections), against="polyline")):
        curves = batten.fit(source, tol=0.01, closed="yes")
        assert curves.max_bulge.max() <= 0.01 and curves.against.tolist() == ["polyline"] * 2 and curves.contract == 2
        assert batten.verify(source, curves, tol=0.01).holds.all()
    loose = batten.fit(list(sections), tol=0.01, closed="yes")
    assert loose.max_bulge.min() > 0.04 and any("--against polyline" in note for note in loose.notes)
    with pytest.raises(batten.Error, match="against"):
        batten.Samples(list(sections), against="lines")


def test_pins_and_a_count_make_one_array():
    t = np.linspace(0, 3, 50)
    points = np.stack([np.c_[t, np.sin(k * t)] for k in (1, 2, 3)])
    curves = batten.fit(points, control_points=9, knots="uniform", pinned=np.arange(150) % 50 == 20, keep_params=True)
    assert curves.control_points.reshape(3, 9, 2).shape == (3, 9, 2)
    for curve, samples, params in zip(curves, points, curves.params.reshape(3, 50), strict=True):
        np.testing.assert_allclose(curve.to_scipy()(params[20]), samples[20], atol=1e-12, rtol=0)


def test_ignored_weights_raise_a_warning():
    t = np.linspace(0, 3, 50)
    with pytest.warns(UserWarning, match="weights were ignored"):
        batten.fit(np.c_[t, np.sin(t)], weights=t)


@pytest.mark.parametrize("effort", ["fast", "balanced"])
@pytest.mark.parametrize("degree", [3, 5])
def test_small_marks_on_dense_smooth_curves_are_met(effort, degree):
    """The search leaves out most of such samples, so a mark may lie on one that it never sees."""
    random, tol = np.random.default_rng(degree), 1e-3
    for index in range(40):
        t = np.sort(random.uniform(0, 6, 400)) if index % 2 else np.linspace(0, 6, 400)
        points = np.c_[2 * np.cos(t), np.sin(t), 0.3 * t]
        points[random.integers(1, 399, 12), 2] += random.uniform(-1, 1, 12) * tol * [0.25, 0.5, 3][index % 3]
        result = batten.fit(points, tol=tol, effort=effort, degree=degree, keep_params=True)
        assert np.diff(result.params).min() >= 0
        assert np.linalg.norm(result[0].to_scipy()(result.params) - points, axis=1).max() <= tol


def test_denser_samples_of_one_curve_take_no_more_control_points():
    def size(count):
        t = np.linspace(0, 6, count)
        return len(
            batten.fit([np.c_[r * np.cos(t), np.sin(t)] for r in np.linspace(1, 3, 30)], tol=1e-3).control_points
        )

    assert size(300) <= 1.05 * size(60)


@pytest.mark.parametrize("options", [{}, {"tol": 0.01, "degree": 4}, {"tol": 0.01, "closed": True}])
def test_one_array_is_fitted_as_a_list_of_it_is(options):
    t = np.linspace(0, 6, 400)
    points = np.asfortranarray(np.c_[np.cos(t), np.sin(2 * t)])[::2]
    alone, listed = batten.fit(points, **options), batten.fit([points], **options)
    assert (alone, alone.options, alone.notes) == (listed, listed.options, listed.notes)
    alone.control_points[0] = 0  # The arrays are the caller's own.
    assert alone != listed
