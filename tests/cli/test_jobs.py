"""Job files, and the examples in configs/."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from files import assert_same_datasets, flat_waves, read, read_splines, waves, write_samples

FIT = 'input = "in.h5"\noutput = "out.h5"\n[[step]]\ncommand = "fit"\n'


@pytest.mark.parametrize("name", sorted(path.name for path in ROOT.glob("configs/*.toml")))
@pytest.mark.slow
def test_every_example_runs_as_it_stands(batten, name):
    shutil.copytree(ROOT / "configs", "configs")
    summary = batten.json("run", f"configs/{name}")
    assert summary["ok"] > 0 and all(Path(output).stat().st_size for output in summary["outputs"])


def test_the_outline_closes_on_the_cam(batten):
    batten("run", ROOT / "configs/close_outline.toml", "-o", "cam.h5")
    (cam,) = read_splines("cam.h5")
    start, end = cam.t[3], cam.t[-4]
    for order in range(3):
        np.testing.assert_allclose(cam(start, order), cam(end, order), rtol=1e-7, atol=1e-7)
    x, y = cam(np.linspace(start, end, 500)).T
    assert np.abs(np.hypot(x, y) - 40 - 8 * np.cos(3 * np.arctan2(y, x))).max() < 0.3


def test_a_chain_equals_its_commands(batten):
    curves = flat_waves(20)
    write_samples("in.h5", curves, names=[f"c{i}" for i in range(20)])
    write_samples("targets.h5", [curve[-1] + [[10, 0.2], [20, 0]] for curve in curves])
    steps = 'rel_tol = 1e-2\neffort = "fast"\n[[step]]\ncommand = "extend"\ntargets = "targets.h5"\n'
    Path("job.toml").write_text(FIT + steps + '[[step]]\ncommand = "eval"\ncount = 9\n')
    batten("run", "job.toml")
    assert len(list(Path().iterdir())) == 4
    batten("fit", "in.h5", "-o", "1.h5", "--rel-tol", 1e-2, "--effort", "fast")
    batten("extend", "1.h5", "--targets", "targets.h5", "-o", "2.h5")
    batten("eval", "2.h5", "--count", 9, "-o", "3.h5")
    assert_same_datasets("out.h5", "3.h5")


def test_a_failed_curve_keeps_its_place_and_reason_through_a_chain(batten):
    curves = waves(3)
    curves[1][4] = np.nan
    write_samples("in.h5", curves)
    Path("job.toml").write_text(FIT + '[[step]]\ncommand = "convert"\ndegree = 5\n')
    assert "sample 4" in batten.json("run", "job.toml", code=3)["failures"][0]["reason"]
    assert list(read("out.h5")["report/status"]) == [0, 2, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FIT + "rel-tool = 1", "job.toml:5: unknown key \"rel-tool\"; did you mean 'rel-tol'?"),
        (FIT.replace("output", "ouput"), "did you mean 'output'?"),
        (FIT.replace('"fit"', '"fitt"'), "job.toml:4: unknown command 'fitt'; did you mean 'fit'?"),
        (FIT + "degree = 9", "from 1 to 7"),
        (FIT + "degree = 2.5", "job.toml:5: "),
        (FIT + 'effort = "fats"', "fast|balanced|best"),
        (FIT + "tol = = 1", "job.toml:5: "),
        (FIT + "tol = 1\nrel_tol = 1", "not both"),
        (FIT + "rel-tol = 1\nrel_tol = 2", "twice"),
        (FIT.replace("[[step]]", "[step]"), "[[step]]"),
        (FIT.replace('command = "fit"', ""), "command"),
        (FIT.replace("fit", "blend"), "SECOND"),
        (FIT.replace('input = "in.h5"', ""), "names no input"),
        (FIT.replace("out.h5", "in.h5"), "also an input"),
    ],
)
def test_a_wrong_job_is_refused(batten, text, message):
    write_samples("in.h5", waves(1))
    Path("job.toml").write_text(text)
    assert message in batten.error("run", "job.toml", code=2)


@pytest.mark.parametrize(
    "nested",
    [
        lambda levels: "a = " + "[" * levels + "]" * levels,
        lambda levels: "a = " + "{a = " * levels + "1" + "}" * levels,
        lambda levels: "a" + ".a" * levels + " = 1",
    ],
    ids=["lists", "tables", "keys"],
)
def test_nesting_stops_at_64_levels(batten, nested):
    Path("job.toml").write_text(FIT + nested(64))
    assert 'job.toml:5: unknown key "a"' in batten.error("run", "job.toml", code=2)
    for levels in (65, 100_000):
        Path("job.toml").write_text(FIT + nested(levels))
        assert "job.toml:5: is nested past the limit of 64 levels" in batten.error("run", "job.toml")


def test_comments_and_text_do_not_nest(batten):
    name = "[{." * 70 + "h5"
    write_samples(name, waves(1))
    Path("job.toml").write_text(f"# {name}\n" + FIT.replace("in.h5", name))
    assert batten.json("run", "job.toml")["ok"] == 1


def test_a_step_that_gets_the_wrong_kind(batten):
    write_samples("in.h5", waves(1))
    Path("job.toml").write_text(FIT + '[[step]]\ncommand = "fit"')
    assert "fit takes samples, but is given curves" in batten.error("run", "job.toml")


def test_a_flag_replaces_the_jobs_option_even_with_the_default(batten):
    write_samples("in.h5", waves(1))
    cores = batten.json("fit", "in.h5", "-o", "out.h5")["threads"]
    Path("job.toml").write_text(f"threads = {cores + 1}\n" + FIT)
    assert batten.json("run", "job.toml")["threads"] == cores + 1
    assert batten.json("run", "job.toml", "--threads", 0)["threads"] == cores


def test_a_job_is_never_its_own_output(batten):
    write_samples("in.h5", waves(1))
    Path("job.json").write_text(FIT)
    assert "also an input" in batten.error("run", "job.json", "-o", "job.json", code=2)
