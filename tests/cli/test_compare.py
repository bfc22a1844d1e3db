"""`batten compare` on shapes whose distances are known, and its page in headless Chromium."""

import re
from pathlib import Path

import files
import numpy as np
import pytest
from browser import in_chromium
from scipy.interpolate import make_interp_spline
from surface_files import Patch, revolved, write_obj, write_patch

SQUARE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], float)
HALVES = [[0, 1, 2], [0, 2, 3]]


def write_ramp(path, slope, length=1):
    """The plane z = slope * x, over 0 <= x <= length and 0 <= y <= 1."""
    net = np.array([[[x, y, slope * x] for y in (0, 1)] for x in (0, length)], float)
    return write_patch(path, Patch((np.array([0, 0, 1.0, 1]),) * 2, net, (1, 1)))


@pytest.mark.slow
def test_both_directions_match_a_closed_form(batten):
    found = batten.json(
        "compare", write_obj("scan.obj", SQUARE, HALVES), write_ramp("model.h5", 0.1), "--tol", 0.04, code=3
    )
    for key, slope in [("model_to_scan", 0.1), ("scan_to_model", 0.1 / np.hypot(1, 0.1))]:
        assert found[key]["max"] == pytest.approx(slope, rel=1e-6)
        assert found[key]["rms"] == pytest.approx(slope / np.sqrt(3), rel=5e-3)
        assert found[key]["within"] == pytest.approx(0.04 / slope, abs=5e-3)
    assert batten.json("compare", "scan.obj", "model.h5", "--tol", 0.11)["scan_to_model"]["within"] == 1


@pytest.mark.parametrize(
    "length, far, near", [(0.5, "scan_to_model", "model_to_scan"), (1.5, "model_to_scan", "scan_to_model")]
)
@pytest.mark.slow
def test_what_one_side_lacks_shows_in_one_direction(batten, length, far, near):
    found = batten.json("compare", write_obj("scan.obj", SQUARE, HALVES), write_ramp("model.h5", 0, length), code=3)
    assert found[far]["max"] == pytest.approx(0.5) and found[near]["max"] < 1e-12


@pytest.mark.slow
def test_a_trimmed_hole_is_no_part_of_the_model(batten):
    turn = np.linspace(0, 2 * np.pi, 33)
    circle = 0.5 + 0.25 * np.column_stack([np.cos(turn), np.sin(turn)])
    circle[-1] = circle[0]
    files.write_splines("loop.h5", [make_interp_spline(turn, circle, bc_type="periodic")])
    batten("trim", write_ramp("plane.h5", 0), "--loops", "loop.h5", "-o", "disc.h5", "-o", "disc.step")
    for model in ("disc.h5", "disc.step"):
        found = batten.json("compare", write_obj("scan.obj", SQUARE, HALVES), model, "--tol", 1e-4, code=3)
        assert found["scan_to_model"]["max"] == pytest.approx(np.sqrt(0.5) - 0.25, abs=1e-4)
        assert found["scan_to_model"]["within"] == pytest.approx(np.pi / 16, abs=5e-3)


@pytest.mark.slow
def test_a_solid_is_measured_on_all_its_faces(batten):
    write_obj("scan.obj", *revolved([(1, 0), (2, 0), (2, 2), (1, 2), (1, 0)]))
    batten("loft", "scan.obj", "-o", "solid.step", "--axis", "z", "--tol", 0.01, "--solid")
    assert batten.json("compare", "scan.obj", "solid.step", "--tol", 0.01)["model_to_scan"]["max"] > 1e-3


def test_a_cloud_is_measured_point_by_point(batten):
    points = np.random.default_rng(0).uniform([0, 0, -0.1], [1, 1, 0.1], (500, 3))
    np.savetxt("scan.xyz", points)
    found = batten.json("compare", "scan.xyz", write_ramp("model.h5", 0), "--tol", 0.05, code=3)["scan_to_model"]
    heights = np.abs(points[:, 2])
    expected = [heights.max(), np.sqrt(np.mean(heights**2)), np.mean(heights <= 0.05)]
    np.testing.assert_allclose([found["max"], found["rms"], found["within"]], expected, rtol=1e-9)


def test_curves_are_measured_only_to_the_scan(batten):
    files.write_splines(
        "model.h5", [make_interp_spline([0, 1, 2], [[0.1, 0.5, 0], [0.5, 0.5, 0.2], [0.9, 0.5, 0]], k=2)]
    )
    found = batten.json("compare", write_obj("scan.obj", SQUARE, HALVES), "model.h5", "--tol", 0.3)
    assert found["model_to_scan"]["max"] == pytest.approx(0.2, rel=1e-4) and not found.get("scan_to_model")


def test_the_map_is_the_scan_with_signed_distances_and_colours(batten):
    np.savetxt("scan.xyz", [[0.5, 0.5, z] for z in (-1, -0.01, 0, 0.01, 1)])
    batten("compare", "scan.xyz", write_ramp("model.h5", 0), "--tol", 0.02, "-o", "map.ply", code=3)
    head, body = Path("map.ply").read_bytes().split(b"end_header\n")
    types = {"float": "<f4", "double": "<f8", "uchar": "u1"}
    columns = [(name, types[kind]) for kind, name in re.findall(r"property (float|double|uchar) (\w+)", head.decode())]
    rows = np.frombuffer(body, columns, 5)
    (distance,) = set(rows.dtype.names) - {"x", "y", "z", "red", "green", "blue"}
    np.testing.assert_allclose(rows[distance], rows["z"], atol=1e-7)
    assert rows["blue"][0] > rows["red"][0] and rows["red"][4] > rows["blue"][4]


def test_the_page_draws_the_map_and_keeps_names_as_text(batten):
    name = "<img src=x onerror=alert(1)>.obj"
    write_obj(name, *revolved([(0, 0), (1, 0), (1, 1), (0, 1)]))
    batten("compare", name, write_ramp("model.h5", 0.5), "--tol", 0.1, "-o", "page.html", code=3)
    colours, images, text, bars = in_chromium(
        "page.html",
        """const shades = new Set(new Uint32Array(pixels(all("canvas")[0]).buffer));
        return [shades.size, all("img").length, document.body.innerText, all("svg rect").length];""",
    )
    assert colours > 10 and images == 0 and name in text and bars > 5


def test_bad_input_is_named(batten):
    write_obj("scan.obj", SQUARE, HALVES)
    assert "scan.obj" in batten.error("compare", "scan.obj", "scan.obj")
    assert ".html" in batten.error("compare", "scan.obj", write_ramp("model.h5", 0), "-o", "map.step", code=2)
    assert "--tol" in batten.error("compare", "scan.obj", "model.h5", "--tol", 0, code=2)
