"""`clean` and `fit --noise`, on simulated measurements of shapes that are known in closed form."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest
from files import read, read_samples, read_splines, write_samples
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import make_smoothing_spline
from scipy.spatial import cKDTree
from scipy.spatial.transform import Rotation

SIGMA = 2e-3
RECTANGLE = np.array([[0, 0], [1, 0], [1, 0.6], [0, 0.6]])


def arc(count=400, turn=2 * np.pi, seed=0):
    """Exact points of the unit circle, at uneven steps."""
    steps = np.cumsum(np.random.default_rng(seed).uniform(0.4, 1.6, count))
    angles = turn * steps / steps[-1]
    return np.c_[np.cos(angles), np.sin(angles)]


def outline(vertices, count):
    ring = np.vstack([vertices, vertices[:1]])
    way = np.r_[0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0), axis=1))]
    stops = (np.arange(count) + 0.3) * way[-1] / count
    return np.column_stack([np.interp(stops, way, column) for column in ring.T])


def noisy(points, sigma=SIGMA, seed=1):
    return points + np.random.default_rng(seed).normal(0, sigma, points.shape)


def off_circle(points):
    return np.linalg.norm(points, axis=1) - 1


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


def trace(spline, count=20000):
    return spline(np.linspace(spline.t[spline.k], spline.t[-spline.k - 1], count))


def cleaned(batten, curves, *flags, code=0, **more):
    batten("clean", write_samples("in.h5", curves, **more), "-o", "out.h5", *flags, code=code)
    return read("out.h5")


@pytest.mark.parametrize("sigma", [1e-4, 2e-3, 3e-2])
def test_a_circle_loses_its_noise_and_keeps_its_radius(batten, sigma):
    out = cleaned(batten, [noisy(arc(), sigma)], closed=[1])
    misses = off_circle(out["points"])
    assert rms(misses) < 0.35 * sigma and abs(misses.mean()) < 0.15 * sigma
    assert_allclose([out["report/noise"][0], out["report/rms_error"][0]], sigma, rtol=0.15)
    assert out["report/outliers"][0] == 0
    assert np.all(np.diff(np.unwrap(np.arctan2(*out["points"].T[::-1]))) > -1e-3 * sigma)


@pytest.mark.parametrize("bad", [[100], [0], [399], [0, 1, 398, 399], [200, 201, 202, 203], [50, 52, 57]], ids=str)
def test_outliers_are_dropped_and_the_columns_follow(batten, bad):
    points = noisy(arc(turn=4))
    points[bad] *= 1 + 25 * SIGMA
    out = cleaned(batten, [points], radii=np.arange(400.0), tangents=points, names=["a"])
    assert_array_equal(out["radii"], np.delete(np.arange(400), bad))
    assert_array_equal(out["tangents"], np.delete(points, bad, axis=0))
    assert out["report/outliers"][0] == len(bad) and out["names"][0] == b"a"
    assert abs(off_circle(out["points"])).max() < 2 * SIGMA


def test_a_burst_along_the_curve_is_dropped_as_out_of_order(batten):
    points = noisy(arc(turn=4), 1e-4)
    points[100:103], points[300:303] = points[110:113], points[290:293]
    out = cleaned(batten, [points], radii=np.arange(400.0))
    assert_array_equal(out["radii"], np.delete(np.arange(400), [100, 101, 102, 300, 301, 302]))


def test_a_repeated_first_point_and_other_repeats_stay_repeated(batten):
    points = np.repeat(noisy(arc()), 2, axis=0)
    out = cleaned(batten, [np.vstack([points, points[:1]])])
    assert out["closed"][0] and len(out["points"]) == 801
    assert_array_equal(out["points"][0], out["points"][-1])
    assert_array_equal(out["points"][:-1:2], out["points"][1::2])
    assert_allclose(out["report/noise"], SIGMA, rtol=0.15)


def test_exact_data_come_through_unchanged(batten):
    random = np.random.default_rng(2)
    x = (1 + np.cos(np.linspace(0, 2 * np.pi, 35))) / 2
    thickness = 0.6 * (0.2969 * np.sqrt(x) - 0.126 * x - 0.3516 * x**2 + 0.2843 * x**3 - 0.1036 * x**4)
    angles = np.arange(160) * np.pi / 80
    curves = [
        arc(),
        arc(15),
        np.c_[x, thickness * np.sign(17 - np.arange(35))],
        outline(RECTANGLE, 50),
        arc(20) * random.uniform(0.5, 1, (20, 1)),
        np.c_[np.cos(angles), np.sin(angles)] * np.tile([1, 1, 1.05, 1.05], 40)[:, None],
        np.c_[np.arange(200), np.arange(200) % 2],
        *(random.normal(size=(count, 2)) for count in range(1, 11)),
    ]
    out = cleaned(batten, curves)
    assert_array_equal(out["points"], np.vstack(curves))
    assert not out["report/noise"].any()


def test_the_sections_of_a_mesh_come_through_unchanged(batten, root):
    batten("slice", root / "configs/data/blade.ply", "--axis", "z", "--count", 20, "-o", "sections.h5")
    batten("clean", "sections.h5", "-o", "out.h5")
    assert_array_equal(read("out.h5")["points"], read("sections.h5")["points"])


def test_a_spike_in_exact_data_is_dropped(batten):
    points = arc()
    points[77] *= 1.5
    assert_array_equal(cleaned(batten, [points])["points"], np.delete(points, 77, axis=0))


def test_a_flat_curve_stays_in_its_plane(batten):
    flat = np.c_[noisy(arc()), np.full(400, 0.1)]
    tilt = Rotation.from_rotvec([0.4, -0.9, 0.2])
    out = cleaned(batten, [flat, tilt.apply(flat).astype("f4")], closed=[1, 1])
    level, tilted = read_samples("out.h5")
    assert_array_equal(level[:, 2], 0.1)
    assert_allclose(tilt.inv().apply(tilted)[:, 2], 0.1, atol=1e-6)
    assert_allclose(out["report/noise"], SIGMA, rtol=0.15)


@pytest.mark.parametrize(("scale", "offset"), [(1e-100, 0), (1e100, 0), (1, 5e6)])
def test_scale_and_offset_change_nothing(batten, scale, offset):
    points = noisy(outline(RECTANGLE, 400))
    points[30] += 0.1
    out = cleaned(batten, [points, points * scale + offset], "--corners", 30, closed=[1, 1])
    plain, moved = read_samples("out.h5")
    assert_allclose((moved - offset) / scale, plain, atol=1e-3 * SIGMA)
    assert_allclose(out["report/noise"][1] / scale, out["report/noise"][0], rtol=1e-4)
    batten("fit", "in.h5", "--noise", "auto", "-o", "fit.h5")
    assert_allclose(read("fit.h5")["report/rms_error"] / [1, scale], SIGMA, rtol=0.15)


def test_a_signal_comes_out_nearer_the_truth_than_scipys_smoothing_spline(batten):
    t = np.cumsum(np.random.default_rng(3).uniform(0.2, 1.8, 600)) / 600
    truth = np.sin(5 * t) + np.exp(-(((t - 0.5) / 0.02) ** 2))
    values = noisy(truth, 0.03)
    reference = make_smoothing_spline(t, values)(t)
    values[150] += 1
    out = cleaned(batten, [values[:, None]], params=t)
    assert_array_equal(out["params"], np.delete(t, 150))
    assert rms(out["points"][:, 0] - np.delete(truth, 150)) < rms(reference - truth)
    assert_allclose(out["report/noise"], 0.03, rtol=0.15)


def test_parameters_remove_the_noise_along_a_path_unless_they_do_not_fit_it(batten):
    truth = arc(turn=4)
    times = np.unwrap(np.arctan2(truth[:, 1], truth[:, 0]))
    assert rms(cleaned(batten, [noisy(truth)], params=times)["points"] - truth) < 0.3 * SIGMA
    for params in (np.arange(400.0), times[::-1]):
        done = cleaned(batten, [noisy(truth, 2e-4)], params=params)
        assert_allclose(done["report/noise"], 2e-4, rtol=0.15)
        assert rms(off_circle(done["points"])) < 0.35 * 2e-4


def test_weights_say_which_samples_to_trust(batten):
    truth, weights = arc(600, 4), np.tile([1, 1, 0.1], 200)
    points = truth + (noisy(truth, 2e-4) - truth) / weights[:, None]
    points[[10, 300]], weights[[10, 300]] = [[np.nan, 0], [5, 5]], 0
    out = cleaned(batten, [points], weights=weights)
    assert_allclose(out["report/noise"], 2e-4, rtol=0.15)
    assert 2 <= out["report/outliers"][0] <= 5 and rms(off_circle(out["points"])) < 1e-4


def test_a_bad_curve_gets_a_status_and_the_others_go_on(batten):
    curves, weights = [noisy(arc(100)) for _ in range(5)], np.ones((5, 100))
    curves[0][5, 1], weights[1, 5], weights[2, 5], weights[3] = np.inf, -1, np.nan, 0
    out = cleaned(batten, curves, weights=weights.ravel(), code=3)
    assert out["report/status"].tolist() == [2, 5, 2, 1, 0] and out["offsets"].tolist() == [0, 0, 0, 0, 0, 100]
    done = batten("fit", "in.h5", "--noise", "auto", "--keep-params", "-o", "fit.h5", code=3)
    assert read("fit.h5")["report/status"].tolist() == [2, 5, 2, 1, 0]
    assert "negative weight" in done.stdout and "no sample is left" in done.stdout


@pytest.mark.parametrize("command", ["clean", "fit"])
@pytest.mark.parametrize("noise", ["-1", "nan", "inf", "some", "1,2"])
def test_a_bad_noise_is_refused(batten, command, noise):
    assert "--noise" in batten.error(command, write_samples("in.h5", [arc()]), f"--noise={noise}", "-o", "o.h5", code=2)


def test_corners_stay_sharp_and_none_is_invented(batten):
    angles = np.linspace(0, np.pi / 2, 50)
    quarter = 0.08 * np.c_[np.cos(angles), np.sin(angles)] + [0.4, 0.2]
    filleted = np.vstack([quarter, quarter[::-1] * [-1, 1], -quarter, quarter[::-1] * [1, -1]])
    shapes = [outline(RECTANGLE, 500), outline(filleted, 500), arc(500) * [0.7, 0.25]]
    write_samples("in.h5", [noisy(shape) for shape in shapes], closed=[1, 1, 1])
    batten("fit", "in.h5", "--noise", "auto", "--corners", 30, "-o", "out.h5")
    corners = []
    for spline in read_splines("out.h5"):
        knots, counts = np.unique(spline.t[(spline.t >= 0) & (spline.t < 1)], return_counts=True)
        corners.append(spline(knots[counts >= 3]))
    assert [len(each) for each in corners] == [4, 0, 0]
    assert cKDTree(corners[0]).query(RECTANGLE)[0].max() < 1.5 * SIGMA


def test_fit_with_noise_is_clean_and_then_fit(batten):
    points = noisy(arc(turn=4))
    points[[40, 41, 300]] += 0.1
    noise = cleaned(batten, [points])["report/noise"][0]
    batten("fit", "out.h5", "--tol", repr(float(noise / 2)), "--keep-params", "-o", "two.h5")
    summary = batten.json("fit", "in.h5", "--noise", "auto", "--keep-params", "-o", "one.h5")
    one, two = read("one.h5"), read("two.h5")
    assert_array_equal(one["curves/control_points"], two["curves/control_points"])
    assert not summary["notes"] and len(one["curves/control_points"]) < 12
    params = next(values for name, values in one.items() if name.endswith("/params"))
    assert np.flatnonzero(np.isnan(params)).tolist() == [40, 41, 300]
    distances = cKDTree(trace(read_splines("one.h5")[0], 100000)).query(points[~np.isnan(params)])[0]
    assert_allclose(one["report/rms_error"], rms(distances), rtol=0.02)


@pytest.mark.parametrize(("given", "recorded"), [('"auto"', "auto"), ("0.002", 0.002), ('"2e-3"', 0.002)])
def test_a_job_takes_the_noise_as_a_word_or_a_number_and_records_it(batten, given, recorded):
    write_samples("in.h5", [noisy(arc())])
    Path("job.toml").write_text(f'input = "in.h5"\n[[step]]\ncommand = "clean"\nnoise = {given}\n')
    batten("run", "job.toml", "-o", "out.h5")
    with h5py.File("out.h5") as file:
        assert file.attrs["noise"] == recorded
        assert_allclose(file["report/noise"], SIGMA, rtol=0.15 if recorded == "auto" else 0)


def test_the_report_marks_the_outliers_and_does_not_measure_them(batten):
    points = noisy(arc())
    points[[40, 200, 300]] *= 1.3
    batten("fit", write_samples("in.h5", [points], closed=[1]), "--noise", "auto", "-o", "out.h5")
    batten("report", "out.h5", "--samples", "in.h5", "-o", "report.html")
    page = Path("report.html").read_text()
    assert re.findall(r'<path class="outliers" d="([^"]*)"', page)[0].count("m") == 3
    assert 2 * SIGMA < float(re.findall(r"Farthest sample, ([\d.e-]+)", page)[0]) < 5 * SIGMA
