"""`loft`, `surface` and `compare` on meshes, clouds and splines in memory."""

import pickle

import batten
import numpy as np
import pytest
from scipy.interpolate import make_interp_spline


def tent():
    """A closed pyramid of height 1 on the square from -1 to 1."""
    vertices = np.array([[1, 1, 0], [-1, 1, 0], [-1, -1, 0], [1, -1, 0], [0, 0, 1]], float)
    return vertices, np.array([[0, 1, 4], [1, 2, 4], [2, 3, 4], [3, 0, 4], [0, 2, 1], [0, 3, 2]])


def saddle(count=400):
    x, y = np.random.default_rng(0).uniform(-1, 1, (2, count))
    return np.column_stack([x, y, x * y / 4])


@pytest.mark.parametrize("form", [tuple, lambda pair: batten.Mesh(*pair)])
def test_a_mesh_becomes_a_solid_that_compares_well(form):
    solid = batten.loft(form(tent()), axis="z", tol=0.02, solid=True)
    assert list(solid.measures["solid"]) == [0] * len(solid) and solid.measures["covered"][0] > 0.99
    found = batten.compare(form(tent()), solid, tol=0.05)
    assert found and found.scan_to_model.within == 1 and found.distances.shape == (5,)
    assert not batten.compare(form(tent()), solid, tol=found.max / 2)
    assert pickle.loads(pickle.dumps(found)).model_to_scan == found.model_to_scan


def test_splines_are_sections():
    arcs = [make_interp_spline([0, 1, 2], [[-1, 0, z], [0, 1 + z, z], [1, 0, z]], k=2) for z in (0, 1)]
    surface = batten.loft(arcs, tol=1e-5, ruled=True)[0]
    for v in (0, 1):
        x, y, z = surface(np.linspace(0, 1, 20), v).T
        np.testing.assert_allclose(np.c_[y, z], np.c_[(1 + v) * (1 - x * x), np.full(20, v)], atol=5e-5)


@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, batten.Mesh])
def test_scattered_points_give_a_surface(form):
    x, y, z = batten.surface(form(saddle()), tol=1e-4)[0](np.linspace(0, 1, 9), 0.3).T
    np.testing.assert_allclose(z, x * y / 4, atol=3e-4)


def test_a_data_frame_is_scattered_points():
    frame = pytest.importorskip("pandas").DataFrame(saddle(), columns=["x", "y", "z"])
    assert batten.compare(saddle(), batten.surface(frame, tol=1e-4)).scan_to_model.max <= 1e-4


def test_a_job_ends_with_compare(tmp_path):
    batten.write(tmp_path / "scan.ply", batten.Mesh(*tent()))
    steps = '[[step]]\ncommand = "loft"\naxis = "z"\ntol = 0.02\n[[step]]\ncommand = "compare"\ntol = 0.05\n'
    (tmp_path / "job.toml").write_text('input = "scan.ply"\noutput = "model.h5"\n' + steps)
    found = batten.run(tmp_path / "job.toml").comparison
    assert found.model_to_scan.max < 0.02 and found.scan_to_model.max == pytest.approx(np.sqrt(0.5), abs=0.02)
