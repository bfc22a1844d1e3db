"""What makes a fit true to its part: no bulge on straight runs, no new crossing, pins, and what the summary says."""

import contract
import curves
import ezdxf
import files
import h5py
import numpy as np
import pytest
from curves import assert_near
from scipy.interpolate import BSpline, make_interp_spline

EFFORTS = ["fast", "balanced", "best"]
RECTANGLE = np.array([[0.0, 0], [80, 0], [80, 30], [0, 30]])


def attributes(path):
    with h5py.File(path) as file:
        return dict(file.attrs)


def fit(batten, samples, *flags, code=0, **datasets):
    """The summary's notes and the warnings, as one text."""
    done = batten("fit", files.write_samples("in.h5", samples, **datasets), "-o", "out.h5", *flags, code=code)
    return done.stdout + done.stderr


def stairs(seed):
    """Straight runs of uneven steps, with sharp turns between them."""
    random = np.random.default_rng(seed)
    headings = np.repeat(np.cumsum(random.choice([-1.2, 1.2], 5)), 7)
    return np.cumsum(random.uniform(0.2, 6, (35, 1)) * curves.circle(headings), 0)


def sliver(seed, width):
    """A simple outline whose two sides are closer together than the tolerance of 0.01."""
    random = np.random.default_rng(seed)
    angles = np.linspace(0, 2 * np.pi, 60, endpoint=False)
    x, y = curves.circle(angles).T
    return np.c_[x, width * y + 0.3 * np.sin(random.uniform(1, 4) * x)]


def write_block(path):
    corners = np.r_[np.c_[RECTANGLE, [0] * 4], np.c_[RECTANGLE, [5] * 4]]
    sides = [(i + 1, (i + 1) % 4 + 1, (i + 1) % 4 + 5, i + 5) for i in range(4)]
    lines = [f"v {x} {y} {z}" for x, y, z in corners] + ["f {} {} {} {}".format(*side) for side in sides]
    with open(path, "w") as file:
        file.write("\n".join(lines) + "\n")
    return path


@pytest.mark.parametrize("degree", [2, 3, 5])
@pytest.mark.parametrize("effort", EFFORTS)
def test_straight_runs_stay_straight_and_the_bulge_is_reported(batten, effort, degree):
    samples = [stairs(seed) for seed in range(6)]
    fit(batten, samples, "--tol", 0.01, "--effort", effort, "--degree", degree)
    reported = files.read("out.h5")["report/max_bulge"]
    for spline, points, bound in zip(files.read_splines("out.h5"), samples, reported, strict=True):
        assert not contract.strays(spline, points, 0.01)
        assert contract.bulge(spline, points) <= bound <= max(1.7 * contract.bulge(spline, points), 0.0251)


@pytest.mark.parametrize(("effort", "degree"), [*((effort, 3) for effort in EFFORTS), ("fast", 1), ("fast", 5)])
def test_a_simple_outline_stays_simple_in_any_plane(batten, effort, degree):
    outlines = [sliver(seed, width) for seed in range(3) for width in (0.002, 0.01)]
    assert not any(contract.crosses_itself(contract.polyline(outline, True)) for outline in outlines)
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 2)))[0].T
    for frame in (np.eye(2), axes):
        flags = "--tol", 0.01, "--effort", effort, "--degree", degree, "--closed", "yes"
        fit(batten, [outline @ frame for outline in outlines], *flags)
        for spline in files.read_splines("out.h5"):
            trace = spline(contract.stations(spline, 60 if degree > 1 else 1))
            assert not contract.crosses_itself(trace @ frame.T)
        batten("verify", "in.h5", "out.h5", "--tol", 0.01)


def test_verify_holds_a_result_to_the_contract_that_it_records(batten):
    line = np.array([[0.0, 0], [10, 0]])
    files.write_samples("in.h5", [line])
    files.write_splines("out.h5", [BSpline(np.repeat([0.0, 1], 3), np.array([[0.0, 0], [5, 2], [10, 0]]), 2)])
    batten("verify", "in.h5", "out.h5", "--tol", 0.1)
    assert "strays" in batten("verify", "in.h5", "out.h5", "--tol", 0.1, "--contract", 2, code=3).stdout
    with h5py.File("out.h5", "r+") as file:
        file.attrs["contract"] = 2
    batten("verify", "in.h5", "out.h5", "--tol", 0.1, code=3)
    batten("verify", "in.h5", "out.h5", "--tol", 0.1, "--contract", 1)
    assert "--contract" in batten.error("verify", "in.h5", "out.h5", "--tol", 0.1, "--contract", 3, code=2)


@pytest.mark.parametrize(("turn", "code"), [(0.31, 0), (0.29, 3)])
def test_verify_allows_a_third_of_the_turn(batten, turn, code):
    end = np.array([10, 0]) + 5 * curves.circle(-turn)
    files.write_samples("in.h5", [np.array([[0, 0], [10, 0], end])])
    files.write_splines("out.h5", [make_interp_spline([0, 1, 2, 3], [[0, 0], [5, 1.001], [10, 0], end], 1)])
    batten("verify", "in.h5", "out.h5", "--tol", 0.001, "--contract", 2, code=code)


@pytest.mark.parametrize(("gap", "code"), [(0.05, 3), (0.00005, 0), (-0.01, 0)])
def test_verify_finds_a_crossing_unless_the_samples_touch(batten, gap, code):
    hairpin = np.array([[0, 0], [5, 0], [10, 0], [10, 0.05], [5, gap], [0, 0.05]])
    crossed = hairpin.copy()
    crossed[4, 1] = -0.02
    files.write_samples("in.h5", [hairpin])
    files.write_splines("out.h5", [make_interp_spline(np.arange(6), crossed, 1)])
    done = batten("verify", "in.h5", "out.h5", "--tol", 0.1, "--contract", 2, code=code)
    assert ("cross" in done.stdout) == (code == 3)
    batten("verify", "in.h5", "out.h5", "--tol", 0.1, "--contract", 1)


@pytest.mark.parametrize("between", ["sections.h5", "sections.json", "sections.dxf"])
def test_the_sections_of_a_mesh_are_fitted_against_their_polylines(batten, between):
    batten("slice", write_block("block.obj"), "--axis", "z", "--at", 2, "-o", between)
    batten("fit", between, "-o", "out.h5", "--tol", 0.01)
    outline = contract.polyline(np.c_[RECTANGLE, [2] * 4], True)
    assert contract.bulge(files.read_splines("out.h5")[0], outline) <= 0.01
    assert (attributes("out.h5")["against"], attributes("out.h5")["contract"]) == ("polyline", 2)
    batten("verify", between, "out.h5", "--tol", 0.01)
    assert "--against polyline" in batten("fit", between, "-o", "out.h5", "--tol", 0.01, "--against", "samples").stdout
    batten("verify", between, "out.h5", "--tol", 0.01)
    batten("verify", between, "out.h5", "--tol", 0.01, "--against", "polyline", code=3)


def test_a_job_carries_what_the_samples_are_measured_against(batten):
    write_block("block.obj")
    with open("job.toml", "w") as file:
        file.write('input = "block.obj"\noutput = "out.h5"\n')
        file.write('[[step]]\ncommand = "slice"\naxis = "z"\ncount = 1\n[[step]]\ncommand = "fit"\ntol = 0.01\n')
    assert batten.json("run", "job.toml")["largest"]["max_bulge"] <= 0.01
    assert "--against polyline" in batten("slice", "block.obj", "--axis", "z", "--count", 1, "-o", "out.csv").stderr


def test_curves_from_different_files_each_keep_their_own_measure(batten):
    drawing = ezdxf.new()
    drawing.modelspace().add_lwpolyline(RECTANGLE.tolist(), close=True)
    drawing.saveas("a.dxf")
    files.write_samples("b.h5", [np.c_[RECTANGLE, [0] * 4]], closed=[1])
    batten("convert", "b.h5", "a.dxf", "b.h5", "--dataset", "", "-o", "all.h5")
    assert attributes("all.h5")["against"] == "auto" and files.read("all.h5")["against"].tolist() == [0, 1, 0]
    for shard in range(2):
        batten("fit", "all.h5", "-o", f"part{shard}.h5", "--tol", 0.01, "--shard", f"{shard}/2")
    batten("merge", "part0.h5", "part1.h5", "-o", "out.h5")
    result = files.read("out.h5")
    assert result["curves/against"].tolist() == [0, 1, 0] and attributes("out.h5")["contract"] == 2
    assert (result["report/max_bulge"] > 0.01).tolist() == [True, False, True]
    batten("verify", "all.h5", "out.h5", "--tol", 0.01)


def test_the_summary_names_the_flag_that_would_help(batten):
    circle = curves.circle(np.linspace(0, 6, 600))
    noisy = [circle + np.random.default_rng(seed).normal(0, 0.001, circle.shape) for seed in range(20)]
    assert "20 curves: the fit seems to follow noise; --noise" in fit(batten, noisy, "--tol", 0.002)
    assert "--" not in fit(batten, noisy, "--tol", 0.02)
    assert "--" not in fit(batten, [circle, *(circle * [1, height] for height in (0.3, 0.6, 2))], "--tol", 0.002)
    tent = np.c_[np.linspace(-1, 1, 101), np.abs(np.linspace(-1, 1, 101))]
    assert "1 curve: a sharp corner was rounded; --corners" in fit(batten, [tent, circle], "--tol", 0.002)
    assert "rounded" not in fit(batten, [tent], "--tol", 0.002, "--corners", 60)


def test_ignored_input_is_named(batten):
    wave = files.waves(1)[0]
    tangents = np.full_like(wave, np.nan)
    tangents[0] = wave[1] - wave[0]
    assert "ignored" not in fit(batten, [wave], tangents=tangents, weights=np.ones(len(wave)))
    tangents[5] = 1
    for name, values in {"tangents": tangents, "weights": wave[:, 0] ** 2, "derivatives": wave}.items():
        assert f"{name} were ignored" in fit(batten, [wave], **{name: values})
    assert "--against params" in fit(batten, [wave], params=np.arange(len(wave)))


def test_a_signal_with_equal_ends_is_open(batten):
    signal = np.array([[0.0], [2], [3], [1], [-1], [0]])
    fit(batten, [signal], "--against", "params", params=np.arange(6))
    assert files.read("out.h5")["curves/closed"].tolist() == [0]
    batten("verify", "in.h5", "out.h5", "--rel-tol", 1e-3)


@pytest.mark.parametrize("effort", EFFORTS)
@pytest.mark.parametrize("radius", [0.3, 0.97, 0.9999])
def test_samples_that_share_a_parameter_are_fitted_wherever_a_curve_exists(batten, radius, effort):
    triangle = 0.01 * radius * curves.circle([0, 2.1, 4.2])  # Its smallest enclosing circle has that radius.
    points, params = np.r_[[[-1, 0]], triangle, [[1, 0.5], [2, 0]]], np.array([0.0, 1, 1, 1, 2, 3])
    fit(batten, [points], "--against", "params", "--tol", 0.01, "--effort", effort, params=params)
    assert np.linalg.norm(files.read_splines("out.h5")[0](params) - points, axis=1).max() <= 0.01
    text = fit(batten, [points], "--against", "params", "--tol", 0.009 * radius, params=params, code=3)
    assert float(text.split("at least ")[1].split()[0]) == pytest.approx(0.01 * radius, rel=2e-3)
    batten("verify", "in.h5", "out.h5", "--tol", 0.009 * radius)
    batten("verify", "in.h5", "out.h5", "--tol", 0.0105 * radius, code=3)


@pytest.mark.parametrize("closed", ["no", "yes"])
@pytest.mark.parametrize(("degree", "every"), [(1, 9), (2, 3), (3, 1), (3, 20), (5, 7)])
def test_pinned_samples_are_met_exactly(batten, degree, every, closed):
    random = np.random.default_rng(degree)
    points = curves.circle(np.linspace(0, 6.2, 120)) + random.normal(0, 0.002, (120, 2))
    pinned = np.arange(120) % every == 0
    flags = "--tol", 0.01, "--degree", degree, "--closed", closed, "--keep-params"
    fit(batten, [points], *flags)
    free = len(files.read_splines("out.h5")[0].c)
    files.write_samples("in.h5", [points], pinned=pinned)
    assert "pinned" in batten("verify", "in.h5", "out.h5", "--tol", 0.01, code=3).stdout
    fit(batten, [points], *flags, pinned=pinned)
    spline = files.read_splines("out.h5")[0]
    assert_near(spline(files.read("out.h5")["curves/params"][pinned]), points[pinned], 1e-12)
    assert not contract.misses(spline, points, 0.01) and len(spline.c) <= 2 * free + 2 * pinned.sum()
    batten("verify", "in.h5", "out.h5", "--tol", 0.01)


@pytest.mark.parametrize("between", ["pins.csv", "pins.json"])
def test_pins_go_through_text_files(batten, between):
    with open("in.csv", "w") as file:
        file.write("x,y,pinned\n0,0,0\n1,1,TRUE\n2,0,\n3,1,1\n")
    batten("convert", "in.csv", "-o", between)
    batten("convert", between, "-o", "out.h5")
    data = files.read("out.h5")
    assert data["pinned"].tolist() == [0, 1, 0, 1] and data["points"].shape == (4, 2)
