"""Pins, what curves are measured against, and advice, as they cross to Python and back."""

import numpy as np
import pytest

import batten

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
