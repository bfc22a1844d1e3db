"""`verify` on curves that SciPy made, whose true distances are known."""

import numpy as np
import pytest
from files import offsets_of, waves, write, write_samples, write_splines
from scipy.interpolate import BSpline, make_interp_spline, make_lsq_spline
from scipy.optimize import minimize_scalar

LINE = np.array([[0.0, 0], [10, 0]])


def bezier(*points):
    degree = len(points) - 1
    return BSpline(np.repeat([0.0, 1], degree + 1), np.array(points, float), degree)


def polygon(points):
    return make_interp_spline(np.arange(len(points)), np.array(points, float), k=1)


def circle(count, start=0.0):
    angles = start + np.linspace(0, 2 * np.pi, count + 1)
    points = np.c_[np.cos(angles), np.sin(angles)]
    points[-1] = points[0]
    return points


def loop_through(points, degree=3):
    return make_interp_spline(np.linspace(0, 1, len(points)), points, k=degree, bc_type="periodic")


def true_miss(spline, points):
    grid = np.linspace(spline.t[0], spline.t[-1], 2001)
    misses = []
    for point in points:
        i = np.linalg.norm(spline(grid) - point, axis=1).argmin()
        bounds = grid[max(i - 1, 0)], grid[min(i + 1, len(grid) - 1)]
        distance = lambda t: np.linalg.norm(spline(t) - point)  # noqa: B023, E731
        misses.append(minimize_scalar(distance, bounds=bounds, method="bounded", options={"xatol": 1e-12}).fun)
    return max(misses)


@pytest.fixture
def breach(batten):
    """The reason why one curve breaks the contract, or None."""

    def judge(points, spline, *flags, samples=None, curves=None):
        write_samples("in.h5", [np.array(points, float)], **(samples or {}))
        write_splines("out.h5", [spline], **(curves or {}))
        done = batten("verify", "in.h5", "out.h5", "--quiet", *flags, code=None)
        assert done.returncode == (3 if done.stderr else 0), done.stderr
        return done.stderr or None

    return judge


@pytest.mark.parametrize(("degree", "dim", "offset"), [(1, 2, 0), (2, 3, 0), (3, 2, 5e6), (5, 8, 0), (7, 2, 0)])
def test_the_verdict_turns_at_the_true_distance(batten, breach, degree, dim, offset):
    t = np.linspace(0, 1, 40)
    spline = make_lsq_spline(
        t, 9 * t[:, None] + np.sin(np.outer(t, 2 + np.arange(dim))), np.r_[[0] * degree, 0:1:5j, [1] * degree], degree
    )
    points = spline(t)
    points[1:-1] += np.random.default_rng(degree).normal(0, 0.01, (38, dim))
    miss = true_miss(spline, points)
    spline.c += offset
    assert "misses sample" in breach(points + offset, spline, "--tol", miss * 0.99999)
    assert not breach(points + offset, spline, "--tol", miss * 1.00001)
    assert batten.json("verify", "in.h5", "out.h5", "--tol", 2 * miss)["largest"]["max_error"] == pytest.approx(
        miss, 1e-5
    )
    diagonal = np.linalg.norm(np.ptp(points, axis=0))
    batten("verify", "in.h5", "out.h5", "--rel-tol", miss / diagonal * 1.00001)
    batten("verify", "in.h5", "out.h5", "--rel-tol", miss / diagonal * 0.99999, code=3)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize(("against", "allowed"), [("samples", 2.6), ("polyline", 0.1)])
def test_a_bulge_may_reach_its_allowance(breach, against, allowed, scale):
    def arch(height):
        return bezier(*np.array([[0, 0], [5, 2 * height], [10, 0]]) * scale)

    flags = "--tol", 0.1 * scale, "--against", against
    assert not breach(LINE * scale, arch(allowed * 0.99999), *flags)
    assert "strays between samples 0 and 1" in breach(LINE * scale, arch(allowed * 1.00001), *flags)


def test_samples_must_be_met_in_order(breach):
    points = np.c_[[0, 1, 2, 3, 3.3, 3, 4, 5], np.zeros(8)]
    assert not breach(points, bezier([0, 0], [5, 0]), "--tol", 0.151)
    assert "out of order" in breach(points, bezier([0, 0], [5, 0]), "--tol", 0.149)


def test_a_later_visit_to_a_sample_may_be_the_one_that_counts(breach):
    # Only the long chord allows the detour, which begins after the curve has first touched sample 1.
    points = [[0, 0], [10, 0], [10.2, 0]]
    assert not breach(points, polygon([[0, 0], [9.91, 0], [9.91, 0.8], [10, 0], [10.2, 0]]), "--tol", 0.1)
    assert breach(points, polygon([[0, 0], [9.91, 0], [9.91, 0.8], [10.2, 0.2], [10.2, 0]]), "--tol", 0.1)


def test_the_measured_miss_is_that_of_the_nearest_pass(batten, breach):
    assert not breach(
        [[0, 0], [10, 0], [20, 0]], polygon([[0, 0], [10, 0.09], [10.2, 0.1], [10, 0.02], [20, 0]]), "--tol", 0.3
    )
    assert batten.json("verify", "in.h5", "out.h5", "--tol", 0.3)["largest"]["max_error"] == pytest.approx(0.02, 1e-3)


def test_loops_and_doubling_back_inside_the_allowance_are_found(breach):
    assert "doubles back" in breach(LINE, polygon([[0, 0], [5, 0], [4.5, 0], [10, 0]]), "--tol", 0.1)
    assert "loops" in breach(LINE, bezier([0, 0], [12, 2], [-2, 2], [10, 0]), "--tol", 0.01)
    zigzag = np.c_[np.linspace(0, 10, 101), np.arange(101) % 2 * 0.09]
    assert "meanders" in breach(LINE, polygon(zigzag), "--tol", 0.1)
    spike = [[0, 0], [5, 0], [4.5, 0], [10, 0]]
    assert not breach(spike, polygon(spike), "--tol", 1e-9, "--against", "polyline")


def test_a_way_back_is_charged_to_the_samples_that_ask_for_it(breach):
    # The curve is within 0.1 of all three middle samples before it makes their zigzag.
    points = [[0, 0], [5, 0], [5.15, 0], [4.98, 0], [10, 0]]
    assert not breach(points, polygon([[0, 0], [5.24, 0], [4.9, 0], [10, 0]]), "--tol", 0.1)


@pytest.mark.parametrize("repeats", [1, 3])
def test_doubling_back_across_a_sample_is_found(breach, repeats):
    points = [[0, 0], *[[5, 0]] * repeats, [10, 0]]
    for turns in ([[5.5, 0], [5, 0]], [[5, 0], [4.5, 0]], [[5.4, 0], [4.6, 0]]):
        assert breach(points, polygon([[0, 0], *turns, [10, 0]]), "--tol", 0.1)


def test_ends_are_exact(breach):
    assert "first sample" in breach(LINE, bezier([0, 1e-5], [10, 0]), "--tol", 0.1)
    assert "last sample" in breach(LINE, bezier([0, 0], [10, 1e-5]), "--tol", 0.1)


@pytest.mark.parametrize("start", [0, 0.0005, -0.0005, 2])
def test_a_closed_curve_may_have_its_seam_anywhere(breach, start):
    points, spline = circle(50), loop_through(circle(40, start))
    assert not breach(points, spline, "--tol", 1e-3)
    assert not breach(points[:-1], spline, "--tol", 1e-3, samples={"closed": [1]})
    assert breach(points[::-1], spline, "--tol", 1e-3)
    assert breach(np.r_[points, points], spline, "--tol", 1e-3)
    assert breach(points[:30], spline, "--tol", 1e-3, "--closed", "yes")


def test_a_closed_curve_is_periodic_and_goes_round_once(breach):
    points = circle(50)
    assert "not periodic" in breach(points, make_interp_spline(np.arange(51), points), "--tol", 1e-3)
    assert not breach(points, make_interp_spline(np.arange(51), points), "--tol", 1e-3, "--closed", "no")
    assert breach(points, loop_through(np.r_[points[:-1], points]), "--tol", 1e-3)


def test_multiple_knots_are_corners_on_samples(batten, breach):
    points = [[0, 0], [2, 0], [2, 2]]
    sharp = BSpline([0, 0, 0, 1, 1, 2, 2, 2.0], [[0, 0], [1, 0], [2, 0], [2, 1], [2, 2.0]], 2)
    assert "2 times" in breach(points, sharp, "--tol", 0.1)
    assert not breach(points, sharp, "--tol", 0.1, "--corners", 30)
    assert "on no sample" in breach([[0, 0], [2.01, 0], [2, 2]], sharp, "--tol", 0.1, "--corners", 120)
    smooth = BSpline([0, 0, 0, 1, 2, 3, 3, 3.0], [[0, 0], [1.9, 0], [2, 0], [2, 0.1], [2, 2]], 2)
    assert not breach(points, smooth, "--tol", 0.1, "--corners", 91)
    assert "no sharp corner on sample 1" in breach(points, smooth, "--tol", 0.1, "--corners", 89)


def test_against_params_the_timing_counts(breach):
    points, spline = [[0, 0], [5.05, 0], [10, 0]], bezier([0, 0], [10, 0])
    flags = "--against", "params", "--tol"
    assert not breach(points, spline, *flags, 0.0501, samples={"params": [0, 0.5, 1]})
    assert "sample 1 by 0.05" in breach(points, spline, *flags, 0.0499, samples={"params": [0, 0.5, 1]})
    assert "outside its domain" in breach(points, spline, *flags, 0.1, samples={"params": [0, 0.5, 1.001]})


def test_radii_add_to_the_distance(breach):
    points, spline = [[0, 0], [5, 0.03], [10, 0]], bezier([0, 0], [10, 0])
    disks = {"samples": {"radii": [1, 1.04, 1]}, "curves": {"radii": [1, 1.0]}}
    assert not breach(points, spline, "--tol", 0.07001, **disks)
    assert "misses sample 1" in breach(points, spline, "--tol", 0.06999, **disks)
    assert "has none" in breach(points, spline, "--tol", 1, samples=disks["samples"])
    swollen = {"samples": {"radii": [1, 1]}, "curves": {"radii": [1, 1.4, 1]}}
    assert not breach(LINE, bezier([0, 0], [5, 0], [10, 0]), "--tol", 0.2001, "--against", "polyline", **swollen)
    assert "strays" in breach(
        LINE, bezier([0, 0], [5, 0], [10, 0]), "--tol", 0.1999, "--against", "polyline", **swollen
    )


def test_weights_count(breach):
    points, arc = circle(40)[:11], bezier([1, 0], [1, 1], [0, 1])
    assert not breach(points, arc, "--tol", 1e-12, curves={"weights": [1, 0.5**0.5, 1]})
    assert breach(points, arc, "--tol", 1e-3)


@pytest.mark.parametrize("wild", [np.nan, np.inf, 1e300, 1e30])
def test_a_wild_control_point_is_a_breach(breach, wild):
    assert breach(LINE, bezier([0, 0], *[[1, 0]] * 10, [5, wild], [10, 0]), "--tol", 0.1)


def test_a_failed_curve_is_excused_only_by_its_samples(batten):
    write_samples("in.h5", [LINE * np.nan, LINE * 0, LINE], names=["a", "b", "c"])
    empty = {"degree": [3] * 3, "knots": [], "control_points": np.zeros((0, 2))}
    empty["offsets"] = empty["knot_offsets"] = offsets_of([[]] * 3)
    write("out.h5", {"report/status": [2, 1, 3], **{f"curves/{name}": values for name, values in empty.items()}})
    summary = batten.json("verify", "in.h5", "out.h5", "--tol", 0.1, code=3)
    assert (summary["ok"], summary["unfittable"], summary["broken"]) == (0, 2, 1)
    assert summary["failures"][0]["name"] == "c"


def test_files_that_do_not_belong_together_are_refused(batten):
    curves = waves(3)
    write_splines("out.h5", [polygon(points) for points in curves])
    write_samples("in.h5", curves)
    assert "none breaks" in batten("verify", "in.h5", "out.h5", "--tol", 1e-9).stdout
    assert "--tol" in batten.error("verify", "in.h5", "out.h5", code=2)
    assert "parameter" in batten.error("verify", "in.h5", "out.h5", "--tol", 1, "--against", "params")
    assert "holds 2" in batten.error("verify", write_samples("two.h5", curves[:2]), "out.h5", "--tol", 1)
    assert "3 dimensions" in batten.error("verify", write_samples("3d.h5", waves(3, dim=3)), "out.h5", "--tol", 1)
