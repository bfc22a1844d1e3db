"""HDF5 files as h5py writes them, sound and damaged."""

import os

import h5py
import numpy as np
import pytest
from files import assert_same_datasets, offsets_of, read, read_splines, waves, write, write_samples, write_splines
from scipy.interpolate import make_interp_spline

CURVES = waves(30, dim=3)
POINTS, OFFSETS = np.concatenate(CURVES), offsets_of(CURVES)


def copied(batten, *flags):
    batten("convert", "in.h5", "-o", "out.h5", *flags)
    return read("out.h5")


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", "<f2", "<i2", ">u4"])
@pytest.mark.parametrize(
    "storage",
    [
        {},
        {"chunks": (100, 2), "compression": "gzip"},
        {"chunks": (333, 3), "compression": "gzip", "shuffle": True},
        {"chunks": (64, 1), "compression": "gzip", "shuffle": True, "fletcher32": True},
    ],
)
def test_points_of_any_type_and_storage(batten, dtype, storage):
    points = (100 * (POINTS + 1)).astype(dtype)
    with h5py.File("in.h5", "w") as file:
        file.create_dataset("points", data=points, **storage)
        file["offsets"] = OFFSETS.astype("u2")
    result = copied(batten)
    np.testing.assert_array_equal(result["points"], points)
    np.testing.assert_array_equal(result["offsets"], OFFSETS)


def test_batches_may_end_inside_a_compressed_chunk(batten):
    points = np.arange(1_300_000.0).reshape(-1, 2)
    with h5py.File("in.h5", "w") as file:
        file.create_dataset("points", data=points, chunks=(70_001, 1), compression=1, shuffle=True)
        file["offsets"] = np.arange(0, len(points) + 1, 1000)
    np.testing.assert_array_equal(copied(batten, "--threads", 3)["points"], points)


def test_layouts_without_offsets(batten):
    write("in.h5", {"points": POINTS})
    assert list(copied(batten)["offsets"]) == [0, len(POINTS)]
    write("in.h5", {"scan/xyz": POINTS[:60].reshape(3, 20, 3), "scan/radii": np.ones((3, 20))})
    assert "--dataset" in batten.error("convert", "in.h5", "-o", "out.h5")
    result = copied(batten, "--dataset", "scan/xyz")
    assert list(result["offsets"]) == [0, 20, 40, 60] and result["radii"].shape == (60,)


def test_matlab_layout(batten):
    write("in.h5", {"points": POINTS.T, "offsets": OFFSETS[None, :].astype(float)})
    np.testing.assert_array_equal(copied(batten)["points"], POINTS)


@pytest.mark.parametrize("dtype", [h5py.string_dtype(), h5py.string_dtype("ascii"), "S8"])
def test_every_optional_column_is_carried(batten, dtype):
    random, count = np.random.default_rng(0), len(POINTS)
    shapes = {"params": [], "radii": [], "tangents": [3], "derivatives": [2, 3], "weights": [3]}
    columns = {name: random.random([count, *shape]) for name, shape in shapes.items()}
    columns["closed"] = random.random(30) < 0.5
    columns["names"] = np.array([f"é{i}".encode() for i in range(30)], dtype)
    write("in.h5", {"points": POINTS, "offsets": OFFSETS, **columns}, units="mm")
    result = copied(batten)
    for name, values in columns.items():
        assert result[name].tolist() == values.tolist(), name
    with h5py.File("out.h5") as file:
        assert (file.attrs["format"], file.attrs["format_version"], file.attrs["units"]) == ("batten", 1, "mm")


def test_no_curves_and_empty_curves(batten):
    write("in.h5", {"points": np.zeros((0, 2)), "offsets": [0]})
    assert copied(batten)["points"].shape == (0, 2)
    write("in.h5", {"points": POINTS[:5], "offsets": [0, 0, 5, 5]})
    assert list(copied(batten)["offsets"]) == [0, 0, 5, 5]


def test_a_folder_is_read_in_numerical_order(batten, tmp_path):
    (tmp_path / "scans").mkdir()
    for number, curve in zip([1, 2, 10], CURVES, strict=False):
        write_samples(f"scans/cut{number}.H5", [curve])
    batten("convert", "scans", "-o", "out.h5")
    assert list(read("out.h5")["names"]) == [b"cut1", b"cut2", b"cut10"]
    write_samples("scans/flat.h5", waves(1))
    assert "flat.h5: has 2 dimensions" in batten.error("convert", "scans", "-o", "out.h5")


def test_a_stored_file_of_format_version_1(batten, root):
    """It holds a parabola, a curve that failed, and a quarter circle. Every later version must read it."""
    stored = root / "tests/cli/data/format_version_1.h5"
    batten("eval", stored, "--count", 3, "-o", "points.h5", code=3)
    result = read("points.h5")
    expected = [[0, 0], [1, 1], [2, 0], [1, 0], [0.5**0.5, 0.5**0.5], [0, 1]]
    np.testing.assert_allclose(result["points"], expected, atol=1e-15)
    assert list(result["report/status"]) == [0, 5, 0]
    assert list(result["names"]) == [b"parabola", b"broken", b"arc"]
    assert batten.json("info", stored)["units"] == "mm"


def test_splines_survive_and_info_describes_them(batten):
    splines = [make_interp_spline(np.arange(len(c)), c, k=1 + i % 3) for i, c in enumerate(CURVES)]
    write_splines("in.h5", splines)
    copied(batten)
    for before, after in zip(splines, read_splines("out.h5"), strict=True):
        assert np.array_equal(before.t, after.t) and np.array_equal(before.c, after.c) and before.k == after.k
    with h5py.File("out.h5") as file:
        assert h5py.check_enum_dtype(file["report/status"].dtype)["not_finite"] == 2
    info = batten.json("info", "out.h5")
    assert (info["curves"], info["control_points"], info["dim"], info["degrees"]) == (30, len(POINTS), 3, [1, 2, 3])
    assert info["lower"] == np.concatenate([spline.c for spline in splines]).min(0).tolist()
    assert "30 curves in 3D" in batten("info", "out.h5").stdout
    batten("convert", "out.h5", "-o", "again.h5")
    assert_same_datasets("out.h5", "again.h5")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"offsets": [0, 9, 5, len(POINTS)]}, "/offsets decreases from 9 to 5 at row 2"),
        ({"offsets": [1, len(POINTS)]}, "/offsets starts at 1"),
        ({"offsets": [0, 5]}, "/offsets ends at 5"),
        ({"offsets": [0, -5, len(POINTS)]}, "/offsets has -5 in row 1"),
        ({"offsets": [0, 2**62, len(POINTS)]}, "/offsets has 4.6"),
        ({"offsets": [0, 2.5, len(POINTS)]}, "whole number"),
        ({"offsets": []}, "/offsets is empty"),
        ({"points": "text"}, "/points must hold numbers"),
        ({"points": POINTS.astype(complex)}, "/points must hold numbers"),
        ({"closed": [1, 0]}, "/closed has 2 values where 30 are needed"),
        ({"names": np.arange(30)}, "/names must hold text"),
        ({"radii": [1.0, 2.0]}, "/radii has the shape [2]"),
        ({"tangents": POINTS[:, :2]}, "/tangents has the shape"),
        ({"params": h5py.SoftLink("/params")}, "/params cannot be opened"),
    ],
)
def test_a_wrong_dataset_is_named(batten, change, message):
    write("in.h5", {"points": POINTS, "offsets": OFFSETS, **change})
    error = batten.error("convert", "in.h5", "-o", "out.h5")
    assert "in.h5: " in error and message in error


def test_a_newer_format_is_refused(batten):
    write_splines("in.h5", [make_interp_spline(range(5), POINTS[:5])])
    with h5py.File("in.h5", "a") as file:
        file.attrs["format_version"] = 2
    assert "format_version 2" in batten.error("info", "in.h5")


def test_a_damaged_file_gets_one_line(batten, tmp_path):
    with h5py.File("in.h5", "w") as file:
        chunk = file.create_dataset("points", data=POINTS, chunks=(500, 3), compression="gzip").id.get_chunk_info(1)
    whole, middle = (tmp_path / "in.h5").read_bytes(), chunk.byte_offset + chunk.size // 2
    for damaged in b"", b"x,y\n1,2\n", whole[:100], whole[:-100], whole[:middle] + b"oops" + whole[middle + 4 :]:
        (tmp_path / "in.h5").write_bytes(damaged)
        error = batten.error("convert", "in.h5", "-o", "out.h5")
        assert "in.h5: " in error and "damaged" in error


@pytest.mark.parametrize(("place", "damage"), [(16, bytes(200)), (24, b"\xff" * 4), (8, b"\xff" * 7), (0, b"none")])
def test_damaged_text_gets_one_line(batten, tmp_path, place, damage):
    write_samples("in.h5", CURVES[:3], names=["a", "b", "c"])
    data = bytearray((tmp_path / "in.h5").read_bytes())
    start = data.index(b"GCOL") + place
    data[start : start + len(damage)] = damage
    (tmp_path / "in.h5").write_bytes(data)
    assert "in.h5: /names is damaged" in batten.error("convert", "in.h5", "-o", "out.h5")


@pytest.mark.parametrize("flags", [[], ["--allow-external"]])
@pytest.mark.parametrize("options", [{"userblock_size": 512}, {"libver": ("v110", "v110")}])
def test_many_names_of_any_length(batten, options, flags):
    names = [b"n" * (i * i % 97) + b"!" * (5000 * (i == 7)) for i in range(3000)]
    with h5py.File("in.h5", "w", **options) as file:
        file["points"] = np.zeros((3000, 1, 2))
        file.create_dataset("names", data=names, dtype=h5py.string_dtype(), chunks=(100,), compression="gzip")
    assert list(copied(batten, *flags)["names"]) == names


def test_a_size_that_the_file_does_not_hold_is_refused(batten):
    with h5py.File("in.h5", "w") as file:
        file.create_dataset("points", (10**9, 1000, 3), "f8", chunks=(1, 1000, 3))
    assert "does not hold that much data" in batten.error("convert", "in.h5", "-o", "out.h5")


@pytest.mark.parametrize("way", ["link", "raw", "virtual"])
def test_other_files_are_read_only_with_leave(batten, tmp_path, way):
    (tmp_path / "scans").mkdir()
    write("scans/other", {"points": POINTS})
    with h5py.File("scans/in.h5", "w") as file:
        if way == "link":
            file["points"] = h5py.ExternalLink("other", "points")
        elif way == "raw":
            POINTS.tofile("scans/other")
            file.create_dataset("points", POINTS.shape, "f8", external=[("other", 0, POINTS.nbytes)])
        else:
            layout = h5py.VirtualLayout(POINTS.shape, "f8")
            layout[:] = h5py.VirtualSource("other", "points", POINTS.shape)
            file.create_virtual_dataset("points", layout)
    command = "convert", "scans/in.h5", "-o", "out.h5"
    assert "--allow-external" in batten.error(*command)
    batten(*command, "--allow-external")
    np.testing.assert_array_equal(read("out.h5")["points"], POINTS)
    (tmp_path / "scans/other").unlink()
    assert "/points" in batten.error(*command, "--allow-external")


def test_the_example_in_the_manual(batten, root, monkeypatch):
    monkeypatch.setenv("PATH", os.path.dirname(batten.path), prepend=os.pathsep)
    exec((root / "docs/hdf5.md").read_text().split("```")[1].removeprefix("python"), {})
