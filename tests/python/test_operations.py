"""The functions of the package, against the program and SciPy."""

import ast
import inspect
import json
import re
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import batten
import h5py
import numpy as np
import pytest
from conftest import BUILD, ROOT, dome, run, spirals, vase
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import CubicHermiteSpline, make_interp_spline

pytestmark = pytest.mark.filterwarnings("error")
LINE = np.c_[np.arange(5.0), np.arange(5.0) ** 2]


def test_fit_gives_the_bits_of_the_command():
    curves = spirals(4000)
    offsets = np.cumsum([0] + [len(curve) for curve in curves])
    with h5py.File("in.h5", "w") as file:
        file["points"], file["offsets"] = np.concatenate(curves), offsets
    run("batten", "fit", "in.h5", "-o", "out.h5", "--tol", 0.01, "--effort", "fast")
    result = batten.fit(curves, tol=0.01, effort="fast")
    with h5py.File("out.h5") as file:
        for name in ("knots", "knot_offsets", "control_points", "offsets", "degree"):
            assert_array_equal(getattr(result, name), file["curves"][name])
        assert_array_equal(result.max_error, file["report/max_error"])
        assert_array_equal(result.status, file["report/status"])


def test_every_form_of_samples_gives_one_result():
    block = np.stack([curve[:40] for curve in spirals(3)]).astype(np.float32).astype(float)
    expected = batten.fit(list(block))
    batten.write("in.h5", block)
    forms = [block, tuple(block), iter(block), block.tolist(), batten.Samples(block), "in.h5", [Path("in.h5")]]
    forms += [np.asfortranarray(block), block.astype(np.float32), block.astype(">f8"), [c.T.copy().T for c in block]]
    for form in forms:
        assert batten.fit(form) == expected
    assert batten.fit(block.reshape(-1, 3), offsets=[0, 40, 80, 120]) == expected
    assert batten.fit(block[1])[0] == batten.fit(block[1].tolist())[0] == expected[1]
    assert batten.fit(block, tol=0.1) != expected and len(batten.fit([])) == 0
    assert "--rel-tol 0.001" in repr(expected)


def test_params_from_the_fit_keep_the_tolerance_in_scipy():
    curves = spirals(5)
    result = batten.fit(curves, tol=1e-3, keep_params=True)[::-1]
    for i, points in enumerate(curves[::-1]):
        params = result.params[slice(*result.param_offsets[i : i + 2])]
        assert np.linalg.norm(result[i].to_scipy()(params) - points, axis=1).max() <= 1e-3


def test_arrays_beside_the_points_reach_the_engine():
    t = np.array([0, 0.5, 2, 3, 4.5])
    at = np.linspace(0, 4.5, 20)
    assert_allclose(batten.interpolate(LINE, params=t)[0](at), make_interp_spline(t, LINE)(at), atol=1e-9)
    slopes = np.c_[np.cos(t), t]
    curve = batten.hermite([LINE], params=[t], derivatives=[slopes])[0]
    assert_allclose(curve(at), CubicHermiteSpline(t, LINE, slopes)(at), atol=1e-9)
    disks = batten.interpolate([LINE, LINE[:4]], radii=[t + 1, t[:4] + 2], closed=[False, True], names=["a", "b"])
    assert disks["a"].radius(0) == pytest.approx(1) and disks["b"].radius(0) == pytest.approx(2)
    assert disks.closed.tolist() == [False, True] and batten.interpolate(LINE, closed=True)[0].is_periodic


def test_extend_blend_convert_and_eval():
    first = batten.interpolate([LINE])
    longer = batten.extend(first, [[[5, 24], [6, 30]]])[0]
    assert_allclose(longer(longer.domain[1]), [6, 30])
    assert batten.extend(first[0].to_scipy(), targets=[[5, 24], [6, 30]])[0] == longer
    assert batten.extend(first, close=True)[0].closed
    joined = batten.blend(first, batten.interpolate(LINE + [8, 20]))
    assert_allclose(joined[0](joined[0].domain[1]), [8, 20])
    assert joined.tangent_jump[0] < 1e-9
    samples = batten.eval(batten.convert(first, degree=5), count=7, derivatives=1)
    assert_allclose(samples[0], first[0].to_scipy()(samples.params), atol=1e-9)
    assert_allclose(samples.derivatives[:, 0], first[0].to_scipy()(samples.params, 1), atol=1e-9)


def test_a_mesh_becomes_a_trimmed_loft():
    sections = batten.slice(vase(), axis="z", at=[4, 10, 16, 22, 28])
    assert_allclose(np.hypot(*sections[1][:, :2].T), 20 + 3 * np.sin(10 / 8), atol=0.02)
    assert batten.verify(sections, batten.fit(sections, tol=0.05), tol=0.05)
    whole = batten.loft(sections, tol=0.05)
    loop = batten.interpolate([[0, 0], [1, 0], [1, 0.5], [0, 0.5]], degree=1, closed=True)
    half = batten.trim(whole, loops=loop)
    assert half[0].contains(0.5, [0.25, 0.75]).tolist() == [True, False]
    mesh = batten.eval(half, tol=0.02)[0]
    a, b, c = mesh.vertices[mesh.triangles.T]
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(half.area[0], rel=0.01)
    assert len(batten.surface([dome(), dome()[:9]])) == len(batten.surface(np.stack([dome()] * 2))) == 2


def test_verify_finds_a_moved_curve_and_knows_the_corners():
    square = np.array([[0, 0], [1, 0], [2, 0], [2, 1], [2, 2.0]])
    result = batten.fit([square, square], tol=0.01, corners=30)
    batten.write("out.h5", result)
    assert batten.verify([square] * 2, "out.h5", tol=0.01) and batten.verify(
        [square] * 2, batten.read("out.h5"), tol=0.01
    )
    result[1].control_points[1] += 0.5
    verdicts = batten.verify([square] * 2, result, tol=0.01)
    assert not verdicts and verdicts.holds.tolist() == [True, False] and list(verdicts.reasons) == [1]


def test_files_stream_shard_and_merge():
    batten.write("in.h5", batten.Samples(spirals(30), units="mm"))
    summary = batten.fit("in.h5", ["a.h5", "a.dxf"], tol=0.01)
    assert (summary.count, summary.failed, summary.outputs) == (30, 0, ["a.h5", "a.dxf"])
    for k in range(3):
        batten.fit("in.h5", output=f"{k}.h5", tol=0.01, shard=f"{k}/3")
    assert batten.merge(["2.h5", "0.h5", "1.h5"]) == batten.read("a.h5")
    with pytest.raises(batten.Error, match="missing: 1/3"):
        batten.merge(["2.h5", "0.h5"], "b.h5")
    ours, theirs = batten.info("a.h5"), json.loads(run("batten", "info", "a.h5", "--json"))
    assert (ours["count"], ours["points"], ours["units"]) == (30, theirs["control_points"], "mm")
    assert ours["options"] == theirs["options"] and ours["lower"].tolist() == theirs["lower"]


def test_a_job_file_and_a_report():
    shutil.copytree(ROOT / "configs", "configs")
    assert batten.run("configs/close_outline.toml", output="cam.h5").count == 1 and batten.read("cam.h5")[0].closed
    curves = spirals(3)
    page = batten.report(batten.fit(curves), "out.html", samples=curves, title="Three spirals")
    assert "Three spirals" in page and Path("out.html").read_text() == page


@pytest.mark.parametrize("extension", ["h5", "json", "dxf", "step", "igs"])
def test_curves_come_back_from_every_format(extension):
    if extension in ("step", "igs") and not (BUILD / "batten_occt.so").exists():
        pytest.skip("built without OpenCASCADE")
    result = batten.fit(spirals(3), names=["a", "b", "c"])
    batten.write(f"out.{extension}", result, units="mm")
    back = batten.read(f"out.{extension}")
    assert back.names == ["a", "b", "c"] and back.units == "mm"
    assert_allclose(back.control_points, result.control_points, atol=1e-9)


def test_other_kinds_come_back_too():
    curves = spirals(2)
    batten.write("in.csv", curves)
    assert_array_equal(batten.read("in.csv")[1], curves[1])
    batten.write("vase.ply", batten.Mesh(*vase()), text=True)
    assert_array_equal(batten.read("vase.ply")[0].triangles, vase()[1])
    batten.write("grid.h5", batten.Grids([dome()]))
    assert_array_equal(batten.read("grid.h5", "grids")[0], dome())


def test_failed_curves_warn_and_keep_their_places():
    masked = np.ma.masked_greater(LINE, 10)
    with pytest.warns(batten.FailureWarning, match=r"3 of 4 curves failed\n  1 \(b\): not_finite") as caught:
        result = batten.fit([LINE, masked, [], LINE[:1]], names=list("abcd"))
    assert caught[0].filename == __file__
    assert result.status.tolist() == [0, 2, 1, 1] and not result[1] and result[1].status is batten.Status.not_finite
    assert result[result.ok].names == ["a"] and result.to_scipy()[1] is None
    assert batten.Curves(result).status.tolist() == [0, 2, 1, 1]
    with pytest.raises(batten.Error, match="not_finite"):
        result[1].to_scipy()


def test_the_engine_s_warnings_are_python_s():
    with pytest.warns(batten.BattenWarning, match="radii"):
        batten.write("out.dxf", batten.interpolate(LINE, radii=np.ones(5)))


@pytest.mark.parametrize(
    ("data", "options", "error", "words"),
    [
        (LINE, {"tool": 1}, TypeError, "did you mean 'tol'"),
        (LINE, {"effort": "huge"}, batten.OptionError, "fast|balanced|best"),
        (LINE, {"degree": 2.5}, batten.OptionError, "whole number"),
        (LINE, {"tol": object()}, batten.OptionError, "--tol cannot be"),
        (LINE, {"offsets": [0, 9]}, batten.Error, "ends at 9, but there are 5 rows"),
        (LINE, {"offsets": [0, 7, 5]}, batten.Error, "decreases after entry 1"),
        (LINE, {"offsets": [0, 2.5, 5]}, batten.Error, "whole numbers"),
        (LINE, {"radii": [1, 2]}, batten.Error, "radii must have the shape [5]"),
        (LINE, {"names": ["a", "b"]}, batten.Error, "names has 2 values"),
        (LINE, {"output": "no/out.h5"}, FileNotFoundError, "no/out.h5"),
        (LINE * 1j, {}, batten.Error, "real numbers"),
        (None, {}, batten.Error, "real numbers"),
        ([LINE, np.ones((4, 3))], {}, batten.Error, "curve 1 has the shape [4, 3]"),
        ([np.arange(20), np.arange(20)], {}, batten.Error, "a row for each sample"),
        (np.broadcast_to(0.0, (2, 2, 2, 2)), {}, batten.Error, "[n, dim]"),
        ("absent\udcff.h5", {}, FileNotFoundError, "absent\udcff.h5: cannot read"),
    ],
    ids=lambda value: "",
)
def test_bad_input_is_named(data, options, error, words):
    with pytest.raises(error, match=re.escape(words)):
        batten.fit(data, **options)


def test_an_error_has_the_command_s_message():
    Path("bad.csv").write_text("x,y\n1,2\n3,oops\n4,5\n")
    done = subprocess.run(["batten", "fit", "bad.csv", "-o", "out.h5"], capture_output=True, text=True, check=False)
    with pytest.raises(batten.Error) as caught:
        batten.fit("bad.csv")
    assert done.stderr == f"batten: {caught.value}\n"


def test_calls_from_several_threads_agree():
    curves, results = spirals(100), []
    threads = [threading.Thread(target=lambda: results.append(batten.fit(curves))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == [batten.fit(curves)] * 4


INTERRUPTED = """
import glob, os, signal, threading, time, numpy as np, batten

def interrupt():
    while not glob.glob(".out.h5.*"):
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
noise = np.random.default_rng(0).normal(size=(20_000, 2))
try:
    batten.fit([noise] * 1_000_000, "out.h5", tol=1000, effort="fast", threads=1)
except KeyboardInterrupt:
    print("stopped")
"""


def test_ctrl_c_stops_a_run_and_keeps_the_old_output():
    """The signal comes from a Python thread, which needs the GIL. A copy of the input would take 320 GB."""
    Path("out.h5").write_text("old")
    assert run(sys.executable, "-c", INTERRUPTED) == "stopped\n"
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("out.h5", "old")]


@pytest.mark.parametrize("modules", ["batten, h5py", "h5py, batten"])
def test_h5py_shares_the_process(modules):
    script = f"""import {modules}
with h5py.File("in.h5", "w") as file:
    file["points"] = [[0, 0], [1, 1], [2, 0]]
with h5py.File("in.h5"):
    batten.fit("in.h5", "out.h5")
print(h5py.File("out.h5")["curves/control_points"][-1], len(batten.read("out.h5")))"""
    assert run(sys.executable, "-W", "error", "-c", script) == "[2. 0.] 1\n"


def test_every_command_is_a_documented_function():
    listed = run(sys.executable, "-m", "batten", "--help").split("Commands:\n")[1].split("\n\n")[0]
    for line in listed.splitlines():
        assert getattr(batten, line.split()[0]).__doc__
    assert inspect.signature(batten.fit).parameters["effort"].default == "balanced"


def test_the_stubs_follow_the_registry():
    def signatures(text):
        return [ast.dump(node.args) for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)]

    stored = (ROOT / "python/batten/_operations.pyi").read_text()
    assert signatures(stored) == signatures(run(sys.executable, ROOT / "scripts/stubs.py")), "see scripts/stubs.py"
