"""`batten loft`, measured with SciPy."""

import files
import numpy as np
import pytest
from surface_files import lines_across, lofted, naca, read_patches, ring, wing, write_loops


@pytest.mark.parametrize("closed", ["no", "yes"])
@pytest.mark.slow
def test_a_dozen_airfoils_need_few_control_points(batten, closed):
    files.write_samples("in.h5", wing(12, 200))
    patch = lofted(batten, 5e-4 * 0.5, "--closed", closed)
    assert patch.net.size / 3 < 0.1 * 12 * 200


def test_closed_sections_that_start_anywhere_give_an_untwisted_tube(batten):
    random = np.random.default_rng(1)
    write_loops([ring(z, random.integers(20, 70), 1, random.uniform(0, 6), random.choice([-1, 1])) for z in range(7)])
    patch = lofted(batten, 1e-3)
    lines = lines_across(patch)
    assert np.abs(lines[..., :2] - lines[:, :1, :2]).max() < 0.02
    assert np.abs(np.hypot(lines[..., 0], lines[..., 1]) - 1).max() < 2e-3
    v = patch.even(1, 9)
    for order in range(3):
        np.testing.assert_allclose(patch(0, v, (order, 0)), patch(1, v, (order, 0)), atol=1e-9)
    assert (patch.normals(0.3, v) * patch(0.3, v))[:, :2].sum(axis=1).min() > 0.99


def test_the_edges_of_shuffled_airfoils_line_up(batten):
    random = np.random.default_rng(2)
    sections = wing(6, 80)
    write_loops([np.roll(section[:: random.choice([-1, 1])], random.integers(80), axis=0) for section in sections])
    patch = lofted(batten, 1e-3)
    between = wing(11, 80)[1::2]
    assert patch.distances(np.concatenate(between)).max() < 4e-3


def test_open_sections_may_run_either_way_and_keep_their_ends(batten):
    def arch(z, count):
        x = np.linspace(0, 1, count)
        return np.column_stack([x, np.sin(np.pi * x) / (2 + z), np.full(count, z)])

    files.write_samples("in.h5", [arch(0, 30), arch(1, 11)[::-1], arch(2, 50)])
    edges = lines_across(lofted(batten, 1e-4), 2)
    assert np.abs(edges[0, :, :2]).max() < 1e-12 and np.abs(edges[1, :, :2] - [1, 0]).max() < 1e-12


def test_a_stack_may_end_in_poles(batten):
    rings = [ring(-np.cos(a), radius=np.sin(a), start=3 * a) for a in np.linspace(0, np.pi, 13)[1:-1]]
    write_loops([np.array([[0, 0, -1]]), *rings, np.array([[0, 0, 1]])])
    assert np.abs(np.linalg.norm(lines_across(lofted(batten, 1e-3)), axis=-1) - 1).max() < 3e-3


def test_a_stack_may_follow_a_bend(batten):
    x, y, _ = ring(0).T
    write_loops([np.column_stack([(3 + x) * np.cos(a), (3 + x) * np.sin(a), y]) for a in np.linspace(0, np.pi, 9)])
    x, y, z = lines_across(lofted(batten, 1e-3)).T
    assert np.abs(np.hypot(np.hypot(x, y) - 3, z) - 1).max() < 5e-3


def test_a_jump_between_planes_does_not_fold_the_surface_back(batten):
    write_loops([ring(0.1 * k, radius=1 if k < 4 else 2) for k in range(8)])
    assert np.diff(lines_across(lofted(batten, 1e-2))[..., 2]).min() > -1e-4


def test_a_shoulder_between_long_gaps_does_not_swing_wide(batten):
    write_loops([ring(z, radius=radius) for z, radius in [(0, 1), (1, 1), (2, 1), (2.001, 1.5), (3, 1.5), (4, 1.5)]])
    lines = lines_across(lofted(batten, 1e-2))
    assert np.abs(np.hypot(lines[..., 0], lines[..., 1]) - 1.25).max() < 0.25 + 1 / 4


def test_against_the_polyline_a_box_keeps_its_flat_sides(batten):
    square = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]])
    write_loops([np.column_stack([np.roll(square, z, axis=0), np.full(4, z)]) for z in range(3)])
    lines = lines_across(lofted(batten, 1e-2, "--against", "polyline"), 400)
    assert np.abs(np.abs(lines[..., :2]).max(axis=-1) - 1).max() < 1.3e-2


@pytest.mark.parametrize("scale, offset", [(1, 5e6), (1e-9, 0)])
def test_any_size_and_place_will_do(batten, scale, offset):
    write_loops([scale * np.repeat(ring(z, radius=1 + z / 9), 2, axis=0) + offset for z in range(4)])
    assert lofted(batten, 1e-3 * scale).net.size / 3 < 60


def test_noise_above_the_tolerance_is_followed(batten):
    random = np.random.default_rng(3)
    write_loops([ring(z, 25) + random.normal(0, 0.03, (25, 3)) for z in range(3)])
    lofted(batten, 2e-3)


def test_flat_sections_are_stacked_by_a_spacing(batten):
    files.write_samples("in.h5", [naca(0.02, thickness, 41) for thickness in (0.1, 0.12, 0.15)])
    assert "--spacing" in batten.error("loft", "in.h5", "-o", "out.h5")
    batten("loft", "in.h5", "-o", "out.h5", "--spacing", 2)
    np.testing.assert_allclose(read_patches("out.h5")[0](0.5, [0, 1])[:, 2], [0, 4], atol=1e-12)


def test_the_thread_count_changes_no_bit(batten):
    files.write_samples("in.h5", wing(5, 40))
    for threads in (1, 3):
        batten("loft", "in.h5", "-o", f"{threads}.h5", "--threads", threads)
    files.assert_same_datasets("1.h5", "3.h5")


@pytest.mark.parametrize(
    "loops, message",
    [
        ([ring(0)], "at least 2 sections"),
        ([ring(0), ring(0, x=3)], "section 0 and section 1 lie in one plane"),
        ([ring(0), ring(0, x=3), ring(5)[:, ::-1]], "only if all planes are parallel"),
        ([ring(0), ring(1), ring(1), ring(2)], "section 1 and section 2 are the same"),
    ],
)
def test_a_stack_that_is_no_tube_is_refused(batten, loops, message):
    assert message in batten.error("loft", write_loops(loops), "-o", "out.h5")


def test_open_and_closed_sections_do_not_mix(batten):
    files.write_samples("in.h5", [ring(0), ring(1), ring(2)[:20]], closed=[1, 1, 0], names=["a", "b", "c"])
    assert "section 0 (a) is closed and section 2 (c) is open" in batten.error("loft", "in.h5", "-o", "out.h5")


def test_bad_numbers_give_a_status(batten):
    loops = [ring(0), ring(1)]
    done = batten("loft", write_loops(loops), "-o", "out.h5", "--tol", 1e-17, code=3)
    assert "below the rounding" in done.stdout + done.stderr
    loops[1][7, 0] = np.nan
    done = batten("loft", write_loops(loops), "-o", "out.h5", code=3)
    assert "point 7 of section 1 is not finite" in done.stdout + done.stderr


def test_slices_of_a_real_scan(batten, corpus):
    batten("slice", corpus / "meshes/pepper_binary_le.ply", "-o", "in.h5", "--axis", "y", "--count", 12, "--longest")
    assert lofted(batten, 0.2).net.size < files.read("in.h5")["points"].size / 4


def test_real_airfoils(batten, corpus):
    names = files.read(corpus / "airfoils.h5")["names"]
    family = [
        c for c, name in zip(files.read_samples(corpus / "airfoils.h5"), names, strict=True) if name.startswith(b"ag")
    ][:12]
    files.write_samples("in.h5", [np.column_stack([c, np.full(len(c), 0.2 * k)]) for k, c in enumerate(family)])
    assert lofted(batten, 5e-4, "--closed", "no").net.size < files.read("in.h5")["points"].size / 4
