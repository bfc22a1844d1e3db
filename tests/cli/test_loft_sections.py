"""`batten loft` between its sections: swelling, creases, branches, crossings and solids, measured with SciPy."""

import contract
import files
import numpy as np
import pytest
from scipy.interpolate import BSpline, make_interp_spline
from scipy.optimize import brentq
from surface_files import lines_across, lofted, read_patches, ring, write_loops


def radii(patch):
    lines = lines_across(patch)
    return np.hypot(lines[..., 0], lines[..., 1]), lines[..., 2]


def curve_at(patch, height):
    """The curve of constant v at a height, of a surface whose sections are level."""
    gap = lambda v: patch(0.0, v)[2] - height  # noqa: E731
    v = next((end for end in (0.0, 1.0) if abs(gap(end)) < 1e-9), None)
    v = brentq(gap, 0, 1, xtol=1e-14) if v is None else v
    return BSpline(patch.knots[0], BSpline(patch.knots[1], patch.net, patch.degrees[1], axis=1)(v), patch.degrees[0])


def crosses_itself(points):
    a, b = points[:-1, None, :2], points[1:, None, :2]
    c, d = a.transpose(1, 0, 2), b.transpose(1, 0, 2)

    def side(p, q, r):
        return (q - p)[..., 0] * (r - p)[..., 1] - (q - p)[..., 1] * (r - p)[..., 0]

    return ((side(a, b, c) * side(a, b, d) < -1e-18) & (side(c, d, a) * side(c, d, b) < -1e-18)).any()


def polygon(corners, z, per_side=1):
    outline = contract.steps(np.r_[corners, corners[:1]].astype(float), per_side)[:-1]
    return np.column_stack([outline, np.full(len(outline), z)])


@pytest.mark.parametrize(
    "heights, sizes",
    [
        ([0, 0.3, 0.7, 1.5, 9, 10, 11], [0.1, 0.5, 0.85, 1, 1, 0.7, 0.3]),
        ([0, 0.4, 6], [0.5, 1, 1]),
        ([0, 5, 5.2, 5.4, 12], [1, 1, 0.7, 0.6, 0.6]),
        ([0, 1, 2, 3], [0.6, 0.6, 1, 1]),
        ([0, 1, 2, 3, 4, 5, 6], [1, 1, 1, 1, 0.75, 0.5, 0.25]),
    ],
)
def test_the_surface_neither_swells_nor_ripples(batten, heights, sizes):
    write_loops([ring(z, radius=size) for z, size in zip(heights, sizes, strict=True)])
    radius, z = radii(lofted(batten, 1e-3))
    gaps = np.searchsorted(heights, z).clip(1, len(heights) - 1)
    ends = np.stack([np.take(sizes, gaps - 1), np.take(sizes, gaps)])
    assert (radius - ends.max(0)).max() < 0.015 and (ends.min(0) - radius).max() < 0.015
    assert np.diff(z).min() > -1e-4


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_no_spacing_makes_a_barrel_swell(batten, seed):
    random = np.random.default_rng(seed)
    nose, tail = np.sort(random.uniform(0.1, 0.95, (2, 3)))
    steps = np.r_[0, random.uniform(0.1, 1, 3), random.uniform(3, 30), random.uniform(0.1, 1, 3)]
    write_loops([ring(z, radius=size) for z, size in zip(steps.cumsum(), np.r_[nose, 1, 1, tail[::-1]], strict=True)])
    radius, z = radii(lofted(batten, 1e-3))
    assert np.abs(radius[(z > steps.cumsum()[3]) & (z < steps.cumsum()[4])] - 1).max() < 0.02
    assert radius.max() < 1.02


def test_a_ball_stays_round_between_uneven_sections(batten):
    write_loops([ring(-np.cos(a), radius=np.sin(a)) for a in [0.3, 0.5, 0.8, 1.0, 1.25, 1.9, 2.1, 2.4, 2.8]])
    assert np.abs(np.linalg.norm(lines_across(lofted(batten, 1e-4)), axis=-1) - 1).max() < 3e-3


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_sections_keep_the_contract_of_fit(batten, seed):
    random = np.random.default_rng(seed)
    loops = []
    for z in range(4):
        turn = np.sort(random.uniform(0, 2 * np.pi, random.integers(8, 60)))
        size = 1 + 0.4 * np.sign(np.sin(3 * turn)) * (seed % 2) + random.normal(0, 0.02, len(turn))
        loops.append(np.column_stack([size * np.cos(turn), size * np.sin(turn), np.full(len(turn), z)]))
    batten("loft", write_loops(loops), "-o", "out.h5", "--tol", 5e-3)
    (patch,) = read_patches("out.h5")
    curves = [curve_at(patch, z) for z in range(4)]
    files.write_splines("curves.h5", curves)
    batten("verify", "in.h5", "curves.h5", "--tol", 5e-3, "--contract", 2)


def test_a_straight_side_stays_straight(batten):
    write_loops([polygon(np.array([[2, 1], [-2, 1], [-2, -1], [2, -1]]), z, 4) for z in range(3)])
    x, y, _ = lines_across(lofted(batten, 1e-3), 800).T
    assert np.abs(np.abs(y[np.abs(x) < 1]) - 1).max() < 1.1e-3


def lens(z, above, below, start):
    x = np.cos(np.linspace(0, 2 * np.pi, 40, endpoint=False))
    y = np.where(np.arange(40) < 20, above, -below) * (1 - x * x)
    return np.roll(np.column_stack([x, y, np.full(40, z)]), start, axis=0)


def test_corners_become_creases(batten):
    write_loops([lens(0, 0.2, 1, 3), lens(2, 1, 0.2, 17)[::-1], lens(4, 0.5, 0.5, 0)])
    patch = lofted(batten, 1e-3, "--corners", 30)
    knots, counts = np.unique(patch.knots[0], return_counts=True)
    edges = patch(knots[counts >= 3][:, None], patch.even(1, 50))
    assert len(edges) == 3 and np.abs(np.abs(edges[..., 0]) - 1).max() < 1e-3 and np.abs(edges[..., 1]).max() < 1e-3
    np.testing.assert_array_equal(patch.net[0], patch.net[-1])


def test_a_crease_fades_into_a_round_section(batten):
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    write_loops([polygon(square, 0), ring(2, start=0.3)])
    patch = lofted(batten, 1e-3, "--corners", 30)
    u = patch.even(0, 2001)
    assert np.abs(np.abs(patch(u, 0.0)[:, :2]).max(axis=1) - 1).max() < 1e-3
    assert np.abs(np.hypot(*patch(u, 1.0)[:, :2].T) - 1).max() < 1.5e-3
    directions = np.unwrap(np.arctan2(*patch(u, 1.0, (1, 0))[:, 1::-1].T))
    assert np.abs(np.diff(directions)).max() < 0.02


def test_open_sections_have_creases_too(batten):
    roofs = [polygon(np.array([[0, 0], [ridge, 1], [3, 0]]), z, 5)[:11] for z, ridge in enumerate([1, 1.5, 2])]
    files.write_samples("in.h5", roofs)
    lines = lines_across(lofted(batten, 1e-3, "--corners", 30), 3001)
    assert np.abs(lines[..., 1].max(axis=0) - 1).max() < 2e-3


def test_a_ruled_loft_is_straight_between_its_sections(batten):
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    heights, sizes = [0, 1, 1.5, 4], [1, 2, 0.5, 0.7]
    write_loops(
        [polygon(np.roll(size * square, k, axis=0), z) for k, (z, size) in enumerate(zip(heights, sizes, strict=True))]
    )
    patch = lofted(batten, 1e-6, "--corners", 30, "--ruled")
    lines = lines_across(patch, 101)
    assert patch.degrees[1] == 1 and patch.net.shape[:2] == (13, 4)
    np.testing.assert_allclose(np.abs(lines[..., :2]).max(axis=-1), np.interp(lines[..., 2], heights, sizes), atol=1e-6)


@pytest.mark.parametrize("by_plane", [True, False])
def test_several_loops_to_a_plane_give_several_surfaces(batten, by_plane):
    loops = [ring(z, x=x + 0.2 * z, radius=size) for x, size in [(0, 1), (0, 0.5), (4, 1)] for z in range(4)]
    write_loops(sorted(loops, key=lambda loop: loop[0, 2]) if by_plane else loops)
    assert not batten("loft", "in.h5", "-o", "out.h5", "--tol", 1e-3).stderr
    assert list(files.read("out.h5")["surfaces/names"]) == [b"tube0", b"hole0", b"tube1"]
    for patch, (x, size, outward) in zip(read_patches("out.h5"), [(0, 1, 1), (0, 0.5, -1), (4, 1, 1)], strict=True):
        lines = lines_across(patch)
        assert np.abs(np.hypot(lines[..., 0] - x - 0.2 * lines[..., 2], lines[..., 1]) - size).max() < 2e-3
        assert outward * patch.normals(0.3, 0.0) @ (patch(0.3, 0.0) - [x, 0, 0]) > 0


def test_a_branching_stack_keeps_every_section_and_warns_of_its_gap(batten):
    loops = [ring(0, radius=3), ring(1, radius=3), ring(2, x=-1.5), ring(2, x=1.5), ring(3, x=-2)]
    done = batten("loft", write_loops(loops), "-o", "out.h5", "--tol", 1e-3)
    assert "the sections branch, first at section 1" in done.stderr
    assert np.min([patch.distances(np.concatenate(loops)) for patch in read_patches("out.h5")], axis=0).max() < 1e-3


def test_a_section_without_a_neighbour_is_named(batten):
    done = batten("loft", write_loops([ring(0), ring(1), ring(1, x=50), ring(2)]), "-o", "out.h5")
    assert "section 2 has no neighbour" in done.stderr


def letter_c(z, opening):
    turn = np.linspace(opening, 2 * np.pi - opening, 60)
    outline = np.r_[10 * np.exp(1j * turn), 8 * np.exp(1j * turn[::-1])]
    return np.column_stack([outline.real, outline.imag, np.full(120, z)])


@pytest.mark.parametrize("opening", [0.1, 0.3, 0.6, 1.0, 2.0])
@pytest.mark.parametrize("x", [0, 6])
@pytest.mark.slow
def test_a_surface_never_crosses_itself_in_silence(batten, opening, x):
    write_loops([ring(0, radius=3, x=x), ring(2, radius=3, x=x), letter_c(4, opening), letter_c(6, opening)])
    done = batten("loft", "in.h5", "-o", "out.h5", "--tol", 0.05)
    (patch,) = read_patches("out.h5")
    u = np.union1d(patch.breaks()[0], patch.even(0, 300))
    crosses = any(crosses_itself(patch(u, v)) for v in patch.even(1, 30))
    assert "crosses itself near" in done.stderr or not crosses


def test_a_bend_tighter_than_its_tube_is_reported_with_the_place(batten):
    x, y, _ = ring(0).T
    path = [(0, 0, 0), (0, 3, 0), (0, 3.2, 0.8), (-0.2, 3.4, 1.57), (-3, 3.4, 1.57)]
    write_loops([np.column_stack([a + x * np.cos(tilt), b + x * np.sin(tilt), y]) for a, b, tilt in path])
    words = batten("loft", "in.h5", "-o", "out.h5").stderr.split("crosses itself near (")[1].split(")")[0]
    assert np.linalg.norm(np.array(words.split(","), float)[:2] - [-0.7, 2.7]) < 0.8


@pytest.mark.slow
def test_spline_sections_are_followed_all_along(batten):
    def spline(z, count):
        points = ring(z, count, 1 + z / 4) * [1, 0.5, 1]
        return make_interp_spline(np.arange(count + 1), np.r_[points, points[:1]], bc_type="periodic")

    splines = [spline(z, count) for z, count in enumerate([5, 9, 6])]
    files.write_splines("in.h5", splines)
    points = np.concatenate([each(contract.stations(each, 40)) for each in splines])
    for source in ["in.h5", "in.step", "in.igs", "in.dxf"]:
        if source != "in.h5":
            batten("convert", "in.h5", "-o", source)
        batten("loft", source, "-o", "out.h5", "--tol", 1e-4)
        (patch,) = read_patches("out.h5")
        assert patch.distances(points).max() <= files.read("out.h5")["report/max_error"][0] <= 1e-4


def test_the_edges_of_an_outline_are_one_section(batten):
    corners = [polygon(size * np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]), size) for size in (1, 2)]
    files.write_splines(
        "in.h5", [make_interp_spline([0, 1], [box[k - 1], box[k]], k=1) for box in corners for k in (2, 0, 1, 3)]
    )
    batten("loft", "in.h5", "-o", "out.h5", "--corners", 30)
    lines = lines_across(*read_patches("out.h5"), 50)
    np.testing.assert_allclose(np.abs(lines[..., :2]).max(axis=-1), lines[..., 2], atol=1e-6)


def test_an_end_that_is_not_flat_cannot_be_capped(batten):
    loops = [ring(0), ring(1)]
    loops[1][:, 2] += 0.1 * loops[1][:, 0] ** 2
    assert "section 1 is 0.05 from flat" in batten.error("loft", write_loops(loops), "-o", "out.h5", "--solid")


def test_an_end_that_crosses_itself_makes_no_solid(batten):
    loops = [ring(z) for z in (0, 1)]
    for loop in loops:
        loop[:, 1] *= loop[:, 0] + 0.3
    assert "belong to no solid" in batten("loft", write_loops(loops), "-o", "out.h5", "--solid").stderr
    assert len(read_patches("out.h5")) == 1


def test_open_sections_make_no_solid(batten):
    files.write_samples("in.h5", [ring(0)[:20], ring(1)[:20]])
    assert "belong to no solid" in batten("loft", "in.h5", "-o", "out.h5", "--solid").stderr


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_spiky_sections_far_above_the_tolerance_are_followed(batten, seed):
    random = np.random.default_rng(seed)
    loops = []
    for z in np.cumsum(random.uniform(0.1, 2, 3)):
        turn = np.sort(random.uniform(0, 2 * np.pi, 60))
        size = random.normal(1, 0.03, 60)
        loops.append(np.column_stack([size * np.cos(turn), size * np.sin(turn), np.full(60, z)]))
    batten("loft", write_loops(loops), "-o", "out.h5", "--tol", 1e-3, *["--corners", 60][: 2 * (seed % 2)])
    (patch,) = read_patches("out.h5")
    assert not any(contract.misses(curve_at(patch, loop[0, 2]), loop, 1e-3) for loop in loops)
