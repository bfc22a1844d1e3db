"""`batten loft` of meshes, measured against the profiles that they were turned from."""

import contract
import files
import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from surface_files import height_grid, joined, read_patches, revolved, write_obj

SHOULDER = [(0, 0), (2, 0), (2, 1), (1, 1), (1, 3), (0, 3)]
PIPE = [(1, 0), (2, 0), (2, 2), (1, 2), (1, 0)]
EGG = [(np.sin(a) * (1 + 0.2 * np.cos(a)), -2 * np.cos(a)) for a in np.linspace(0, np.pi, 40)]
TOL = 0.02  # A 48-gon of radius 2 is 0.0043 from its circle.


def loft_of(batten, mesh, *flags):
    done = batten("loft", write_obj("in.obj", *mesh), "-o", "out.h5", "--tol", TOL, *(flags or ["--axis", "z"]))
    assert not done.stderr
    return read_patches("out.h5"), files.read("out.h5")


def points_on(patch):
    return patch(*np.ix_(*(contract.steps(breaks, 6) for breaks in patch.breaks()))).reshape(-1, 3)


def off_profile(points, profile):
    flat, profile = np.column_stack([np.hypot(*points[:, :2].T), points[:, 2]]), np.array(profile, float)
    return contract.segment_distances(flat[:, None], profile[:-1], profile[1:]).min(axis=1).max()


@pytest.mark.parametrize("profile, names", [(SHOULDER, [b"tube0", b"tube1"]), (PIPE, [b"hole0", b"tube0"])])
def test_each_step_and_hole_gets_a_surface_within_its_error(batten, profile, names):
    patches, data = loft_of(batten, revolved(profile))
    assert sorted(data["surfaces/names"]) == names and data["report/max_error"].max() <= TOL
    for patch, error in zip(patches, data["report/max_error"], strict=True):
        assert off_profile(points_on(patch), profile) <= error + 0.0043


def test_covered_counts_the_flat_faces_only_once_they_are_closed(batten):
    walls, whole = 2 * np.pi * (2 + 2), 2 * np.pi * (2 + 2) + 2 * np.pi * 4
    assert loft_of(batten, revolved(SHOULDER))[1]["report/covered"][0] == pytest.approx(walls / whole, abs=0.03)
    data = loft_of(batten, revolved(SHOULDER), "--axis", "z", "--solid")[1]
    assert data["report/covered"][0] > 0.999 and list(data["report/solid"]) == [0] * 5


def test_a_tube_reaches_both_tips(batten):
    (patch,), data = loft_of(batten, revolved(EGG))
    points = points_on(patch)
    assert off_profile(points, EGG) <= TOL + 0.003 and data["report/covered"][0] > 0.99
    np.testing.assert_allclose([points[:, 2].min(), points[:, 2].max()], [-2, 2], atol=TOL)
    assert (patch.normals(0.3, 0.5) * patch(0.3, 0.5)).sum() > 0


def test_each_post_gets_its_own_tube(batten):
    post = [(0, 0), (1, 0), (1, 3), (0, 3)]
    patches, _ = loft_of(batten, joined(revolved(post), revolved(post, shift=(3, 0, 1))))
    assert len(patches) == 2
    for patch, shift in zip(patches, [(0, 0, 0), (3, 0, 1)], strict=True):
        assert off_profile(points_on(patch) - shift, post) <= TOL + 0.003


@pytest.mark.slow
def test_a_ring_that_is_cut_across_splits_and_merges_again(batten):
    circle = [(2 + 0.7 * np.cos(a), 0.7 * np.sin(a)) for a in np.linspace(0, 2 * np.pi, 33)]
    vertices, triangles = revolved(circle, 64)
    patches, data = loft_of(batten, (vertices, triangles), "--axis", "x")
    assert len(patches) >= 4 and data["report/covered"][0] > 0.98
    assert max(off_profile(points_on(patch), circle) for patch in patches) <= TOL + 0.004
    loft_of(batten, (vertices, triangles), "--axis", "x", "--solid")
    batten("compare", "in.obj", "out.h5", "--tol", 1.5 * TOL)


def test_any_normal_and_place_will_do(batten):
    turn, (vertices, triangles) = Rotation.random(random_state=1), revolved(SHOULDER)
    normal = ",".join(map(str, turn.apply([0, 0, 1])))
    patches, _ = loft_of(batten, (turn.apply(vertices) + 1e4, triangles), f"--normal={normal}")
    assert len(patches) == 2
    assert max(off_profile(turn.inv().apply(points_on(p) - 1e4), SHOULDER) for p in patches) <= TOL + 0.0043


@pytest.mark.slow
def test_noise_below_the_tolerance_adds_few_control_points(batten):
    vertices, triangles = revolved(EGG, 96)
    clean = loft_of(batten, (vertices, triangles))[1]["surfaces/control_points"]
    noise = np.random.default_rng(0).uniform(-TOL / 8, TOL / 8, vertices.shape)
    assert len(loft_of(batten, (vertices + noise, triangles))[1]["surfaces/control_points"]) < 2 * len(clean)


def test_an_open_scan_gives_an_open_sheet(batten):
    grid = height_grid(lambda x, y: np.sin(3 * x) * (1 + y) / 4, 30, 20)
    a = np.arange(600).reshape(30, 20)[:-1, :-1].ravel()
    triangles = np.r_[np.c_[a, a + 20, a + 21], np.c_[a, a + 21, a + 1]]
    (patch,), data = loft_of(batten, (grid.reshape(-1, 3), triangles), "--axis", "y")
    assert patch.distances(grid.reshape(-1, 3)).max() <= TOL and data["report/covered"][0] > 0.99
    assert patch.normals(0.5, 0.5)[2] > 0


def test_the_thread_count_changes_no_bit(batten):
    write_obj("in.obj", *joined(revolved(EGG), revolved(SHOULDER, shift=(5, 0, 0))))
    for threads in (1, 3):
        batten("loft", "in.obj", "-o", f"{threads}.h5", "--axis", "z", "--tol", TOL, "--solid", "--threads", threads)
    files.assert_same_datasets("1.h5", "3.h5")


def test_solids_survive_a_stored_result(batten):
    loft_of(batten, revolved(PIPE), "--axis", "z", "--solid")
    batten("convert", "out.h5", "-o", "out.step")
    assert (batten.folder / "out.step").read_text().count("MANIFOLD_SOLID_BREP") == 1


def test_what_cannot_be_lofted_says_why(batten):
    vertices, triangles = revolved([(0, 0), (1, 0)])
    assert "another --axis" in batten.error(
        "loft", write_obj("in.obj", vertices, triangles), "-o", "out.h5", "--axis", "z"
    )
    assert "for given sections" in batten.error("loft", "in.obj", "-o", "out.h5", "--ruled", code=2)
    assert "`slice`" in batten.error("loft", write_obj("in.obj", vertices, triangles[:0]), "-o", "out.h5")


@pytest.mark.parametrize("name, axis, tol", [("pepper_binary_le.ply", "y", 0.2), ("horse_binary_be.ply", "z", 3e-4)])
def test_real_scans(batten, corpus, name, axis, tol):
    batten("loft", corpus / "meshes" / name, "-o", "out.h5", "--axis", axis, "--tol", tol, "--solid")
    found = batten.json("compare", corpus / "meshes" / name, "out.h5", "--tol", tol, code=None)
    assert found["scan_to_model"]["within"] > 0.99 and found["model_to_scan"]["within"] > 0.99
