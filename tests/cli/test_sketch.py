"""What `batten sketch` finds, on outlines whose lines and arcs are known."""

import files
import numpy as np
import pytest
import shapely
from scipy.spatial.transform import Rotation
from sketches import apart, kinds, kinks, radii, ring, rounded_box, sketched, trace, walk

PIPE = [30, (8, 1.5, (0, 1, 0)), 20, (12, 1, (0, 0, 1)), 25, (5, 2.5, (1, 0, 0.3)), 15]
ANGLES = np.linspace(0, 2 * np.pi, 900, endpoint=False)
CIRCLE = np.c_[np.cos(ANGLES), np.sin(ANGLES)]
BLOB = CIRCLE * (40 + 6 * np.sin(3 * ANGLES) + 3 * np.cos(5 * ANGLES + 1))[:, None]


def noisy(points, sigma, seed=0):
    return points + np.random.default_rng(seed).normal(0, sigma, points.shape).clip(-3 * sigma, 3 * sigma)


@pytest.mark.parametrize("against", ["polyline", "samples"])
@pytest.mark.parametrize("start", [0, 5, 13, 20])
def test_the_vertices_of_a_mesh_give_exact_radii(batten, against, start):
    points = np.roll(rounded_box()[:-1], start, axis=0)
    (curve,) = sketched(batten, [points], "--tol", 0.02, "--against", against, "--closed", "yes")
    assert kinds(curve) in ("la" * 4, "al" * 4)
    assert radii(curve) == pytest.approx([3] * 4, abs=1e-6)
    assert kinks(curve).max() < 1e-9


def test_points_on_the_facets_do_not_shrink_a_hole(batten):
    hole = ring(shapely.Point(7, 9).buffer(10, quad_segs=9).segmentize(0.9))
    (curve,) = sketched(batten, [hole], "--tol", 0.05, "--against", "polyline")
    (circle,) = curve["segments"]
    assert [circle["radius"], *circle["centre"], circle["sweep"]] == pytest.approx([10, 7, 9, 2 * np.pi], abs=1e-9)
    assert (curve["measures"]["circles"], curve["measures"]["arcs"]) == (1, 0)


@pytest.mark.parametrize(("sides", "against"), [(4, "samples"), (6, "samples"), (24, "polyline")])
def test_a_polygon_is_no_circle(batten, sides, against):
    (curve,) = sketched(batten, [10 * CIRCLE[:: 900 // sides][:sides]], "--tol", 0.01, "--against", against, closed=[1])
    assert kinds(curve) == "l" * sides


def test_two_long_sides_do_not_become_an_arc(batten):
    points = walk([40, (3, 1.5, (0, 1, 0))], 0.4)[[0, *range(100, 113)], :2]
    points = np.r_[[[-30, 15]], points]
    (curve,) = sketched(batten, [points], "--tol", 0.02)
    assert kinds(curve) == "lla" and apart(trace(curve), points) < 0.02


@pytest.mark.parametrize("flags", [["--tol", 0.08], ["--noise", "auto"], ["--noise", 0.02]])
def test_a_scanned_hole_is_round(batten, flags):
    (curve,) = sketched(batten, [noisy(5.5 * CIRCLE[::3], 0.02)], *flags, closed=[1])
    assert radii(curve) == pytest.approx([5.5], abs=0.005) and kinds(curve) == "a"
    batten("verify", "in.h5", "out.h5", *flags)


def test_noise_takes_out_the_outliers_and_keeps_the_corners(batten):
    points = noisy(ring(shapely.box(0, 0, 40, 20).segmentize(0.1))[:-1], 0.02)
    points[[100, 450, 900]] += 1.5
    (curve,) = sketched(batten, [points], "--noise", "auto", closed=[1])
    assert kinds(curve) == "llll" and curve["measures"]["outliers"] >= 3
    corners = sorted(np.round([segment["start"] for segment in curve["segments"]], 1).tolist())
    assert corners == [[0, 0], [0, 20], [40, 0], [40, 20]]


@pytest.mark.parametrize("sigma", [0, 0.01])
def test_a_bent_pipe_has_arcs_in_three_planes(batten, sigma):
    (curve,) = sketched(batten, [noisy(walk(PIPE, 0.2), sigma)], "--tol", 0.05)
    assert kinds(curve) == "lalalal" and kinks(curve).max() < 1e-9
    assert radii(curve) == pytest.approx([8, 12, 5], abs=1e-6 + 5 * sigma)


def test_a_noisy_section_in_a_slanting_plane_comes_out_flat(batten):
    flat = ring(shapely.Polygon(rounded_box(64)).segmentize(0.2))[:-1]
    points = Rotation.from_rotvec([0.4, -0.9, 0.3]).apply(np.c_[flat, 0 * flat[:, 0]]) + 1e5
    (curve,) = sketched(batten, [noisy(points, 0.006)], "--tol", 0.05, closed=[1])
    assert sorted(kinds(curve)) == list("aaaallll")
    assert np.linalg.svd(trace(curve) - trace(curve)[0], compute_uv=False)[2] < 1e-7
    batten("verify", "in.h5", "out.h5", "--tol", 0.05)


@pytest.mark.parametrize("points", [CIRCLE * [50, 20], BLOB, noisy(BLOB, 0.01)], ids=["ellipse", "blob", "scan"])
def test_a_free_form_outline_is_one_spline_or_tangent_arcs(batten, points):
    assert kinds(sketched(batten, [points], "--tol", 0.05, closed=[1])[0]) == "s"
    (curve,) = sketched(batten, [points], "--tol", 0.05, "--splines", "no", closed=[1])
    assert "s" not in kinds(curve) and len(kinds(curve)) < 35 and kinks(curve).max() < 1e-9
    assert apart(points, trace(curve)) < 0.0501


def test_a_spline_is_tangent_to_the_lines_beside_it(batten):
    x = np.arange(-30, 90, 0.1)
    points = np.c_[x, np.where(abs(x - 30) < 30, 8 * np.sin(x * np.pi / 60) ** 2 * np.sin(x / 5), 0)]
    (curve,) = sketched(batten, [points], "--tol", 0.02)
    assert kinds(curve) == "lsl" and kinks(curve).max() < 1e-9
    assert apart(points, trace(curve, np.linspace(0, 1, 9000))) < 0.0201
    assert abs(curve["segments"][0]["start"][1]) < 1e-3


def test_a_narrow_neck_stays_open(batten):
    x = np.linspace(-10, 10, 400)
    upper = np.c_[x, 0.002 + 0.01 * np.sin(3 * x) + 0.01 * x**2]
    points = np.r_[upper, (upper - np.c_[0 * x, 0.002 + 0.02 * x**2])[::-1]]
    for splines in ("yes", "no"):
        (curve,) = sketched(batten, [points], "--tol", 0.05, "--splines", splines, closed=[1])
        assert shapely.LinearRing(trace(curve, np.linspace(0, 1, 20000))).is_simple


def test_a_toolpath_keeps_its_ends_and_pins(batten):
    points = noisy(walk(PIPE, 0.5), 0.005)
    pinned = np.arange(len(points)) == 70
    (curve,) = sketched(batten, [points], "--tol", 0.05, "--against", "polyline", pinned=pinned)
    joints = [segment["start"] for segment in curve["segments"]] + [curve["segments"][-1]["end"]]
    assert all(points[i].tolist() in joints for i in (0, 70, -1))


def test_bad_curves_get_the_statuses_of_fit(batten):
    curves = [rounded_box(), np.ones((3, 2)), np.array([[0, 0], [np.nan, 1]]), 1e15 + CIRCLE * 100, CIRCLE]
    result = sketched(batten, curves, "--tol", 0.02, code=3)
    batten("fit", "in.h5", "--tol", 0.02, "-o", "fit.h5", code=3)
    assert files.read("out.h5")["report/status"].tolist() == files.read("fit.h5")["report/status"].tolist()
    assert [len(curve.get("segments", [])) for curve in result] == [8, 0, 0, 0, 1]
    assert batten.json("verify", "in.h5", "out.h5", "--tol", 0.02)["unfittable"] == 3


def test_what_cannot_be_sketched_is_named(batten):
    files.write_samples("wide.h5", [np.eye(4)])
    assert "2 or 3 dimensions" in batten.error("sketch", "wide.h5", "-o", "out.h5")
    assert "--against" in batten.error("sketch", "wide.h5", "--against", "params", "-o", "out.h5", code=2)
    files.write_samples("disks.h5", [CIRCLE], radii=np.ones(900))
    assert "radii were ignored" in batten("sketch", "disks.h5", "-o", "out.h5").stderr


def test_shards_and_json_keep_the_segments(batten):
    sketched(batten, [rounded_box(), BLOB, CIRCLE, np.ones((2, 2))] * 3, "--tol", 0.02, code=3)
    for k in range(3):
        batten("sketch", "in.h5", "--tol", 0.02, "--shard", f"{k}/3", "-o", f"part{k}.h5", code=None)
    batten("merge", "part0.h5", "part1.h5", "part2.h5", "-o", "merged.h5", code=None)
    batten("convert", "out.json", "-o", "again.h5", code=3)
    whole = files.read("out.h5")
    assert whole["curves/segment_ends"].shape == (whole["curves/segment_offsets"][-1], 2, 2)
    for name in ("merged.h5", "again.h5"):
        for key in (key for key in whole if "segment" in key):
            np.testing.assert_array_equal(files.read(name)[key], whole[key])


def test_a_real_part(batten, corpus):
    batten("slice", corpus / "meshes/featuretype_binary.stl", "--axis", "z", "--at", 0.9, "-o", "in.h5")
    summary = batten.json("sketch", "in.h5", "--tol", 0.003, "-o", "out.h5")
    assert summary["segments"] == {"lines": 16, "arcs": 4, "circles": 8, "splines": 0}


def test_real_toolpaths_need_fewer_moves_than_a_simplified_polyline(batten, corpus):
    source, flags = corpus / "toolpaths.h5", ["--rel-tol", 1e-3, "--against", "polyline"]
    moves = sum(batten.json("sketch", source, *flags, "--splines", "no", "-o", "out.h5")["segments"].values())
    batten("verify", source, "out.h5", *flags)
    paths = [(shapely.LineString(p), 1e-3 * np.linalg.norm(np.ptp(p, axis=0))) for p in files.read_samples(source)]
    assert moves < 0.85 * sum(len(path.simplify(tol, preserve_topology=False).coords) - 1 for path, tol in paths)
