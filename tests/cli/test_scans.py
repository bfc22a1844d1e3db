"""From a mesh or a cloud to CAD: the demo, the example job, and real scans."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
from files import read, read_samples
from scipy.interpolate import NdBSpline
from scipy.spatial import cKDTree


def test_the_demo_writes_what_it_says(batten, root):
    environment = {**os.environ, "BATTEN": batten.path, "DEMO_SECTIONS": "6"}
    done = subprocess.run(
        [root / "scripts/demo", "a folder"], env=environment, capture_output=True, text=True, check=True
    )
    said = [line.split()[0] for line in done.stdout.split("The demo wrote")[1].splitlines()[1:]]
    assert sorted(said) == sorted(path.name for path in Path("a folder").iterdir())
    assert Path("a folder/curves.step").read_text().count("B_SPLINE_CURVE_WITH_KNOTS") == 6
    assert "Turbine blade" in Path("a folder/report.html").read_text()


@pytest.mark.slow
def test_the_example_loft_passes_through_the_sections_of_its_mesh(batten, root):
    batten("run", root / "configs/scan_to_loft.toml", "-o", "loft.h5", "-o", "loft.step")
    assert "B_SPLINE_SURFACE_WITH_KNOTS" in Path("loft.step").read_text()
    batten("slice", root / "configs/data/blade.ply", "--axis", "z", "--count", 21, "-o", "sections.h5")
    data = read("loft.h5")
    knots, degrees = (data["surfaces/knots_u"], data["surfaces/knots_v"]), tuple(data["surfaces/degree"][0])
    surface = NdBSpline(knots, data["surfaces/control_points"].reshape(*data["surfaces/shape"][0], 3), degrees)
    grid = np.stack(np.meshgrid(np.linspace(0, 1, 300), np.linspace(0, 1, 100)), axis=-1).reshape(-1, 2)
    samples = read("sections.h5")["points"]
    at = grid[cKDTree(surface(grid)).query(samples)[1]]
    for _ in range(8):
        jacobian = np.stack([surface(at, nu=(1, 0)), surface(at, nu=(0, 1))], axis=-1)
        at += (np.linalg.pinv(jacobian) @ (samples - surface(at))[..., None])[..., 0]
        at[:, 0] %= 1
    assert np.linalg.norm(surface(at) - samples, axis=1).max() <= 0.1


@pytest.mark.parametrize(("name", "start"), [("blade.stl", "solid"), ("blade.ply", "ply\nformat ascii")])
def test_text_meshes_keep_every_digit(batten, root, name, start):
    batten("run", root / "configs/loft_wing.toml", "-o", "wing.h5")
    for words in (["-o", name, "--text"], ["-o", "binary.ply"]):
        batten("eval", "wing.h5", "--count", 9, *words)
        batten("slice", words[1], "--normal", "1,2,3", "--count", 3, "-o", words[1] + ".h5")
    assert Path(name).read_text().startswith(start)
    np.testing.assert_array_equal(read(name + ".h5")["points"], read("binary.ply.h5")["points"])


@pytest.mark.parametrize("name", ["cloud.xyz", "cloud.ply"])
def test_fit_points_a_cloud_to_slice(batten, name):
    header = (
        "ply\nformat ascii 1.0\nelement vertex 40\n" + "".join(f"property float {c}\n" for c in "xyz") + "end_header"
    )
    np.savetxt(name, np.random.default_rng(0).random((40, 3)), header=header if "ply" in name else "", comments="")
    assert "batten slice" in batten("fit", name, "-o", "out.h5", "--rel-tol", 0.2).stderr


@pytest.mark.parametrize("name", ["fandisk.obj", "featuretype_binary.stl", "horse_binary_be.ply"])
def test_a_watertight_mesh_gives_closed_sections(batten, corpus, name):
    batten("slice", corpus / "meshes" / name, "--normal", "1,2,3", "--count", 30, "-o", "out.h5")
    assert read("out.h5")["closed"].all()


def test_the_sections_of_a_range_scan_follow_it_in_order(batten, corpus):
    scan = corpus / "meshes/cloud_bun000.ply"
    batten("slice", scan, "--axis", "y", "--count", 12, "-o", "out.h5")
    lines = scan.read_text().split("end_header\n")[1].splitlines()
    cloud = np.loadtxt([line for line in lines if len(line.split()) == 3])
    sections = read_samples("out.h5")
    points = np.concatenate(sections)
    assert len(sections) < 30 and cKDTree(cloud).query(points)[0].max() < 0.002
    assert max(np.linalg.norm(np.diff(section, axis=0), axis=1).max() for section in sections) < 0.005
    near = cloud[np.abs(cloud[:, 1:2] - np.unique(points[:, 1].round(9))).min(axis=1) < 2e-4]
    assert np.mean(cKDTree(points).query(near)[0] < 0.001) > 0.95
