"""batten.dask on a local cluster of two worker processes."""

import contextlib
import os
import signal
import sys
from pathlib import Path

import batten
import batten.dask
import cloudpickle
import distributed
import h5py
import numpy as np
import pytest
from conftest import spirals, vase


class DiesWhileWriting(distributed.WorkerPlugin):
    """The first worker to start a shard after three are done is killed, and leaves half a file behind."""

    def __init__(self, folder):
        self.folder = folder

    def transition(self, key, start, finish, **details):
        done = list(self.folder.glob("out.h5.parts/*/*.h5"))
        if finish == "executing" and len(done) >= 3:
            with contextlib.suppress(FileExistsError):
                (self.folder / "killed").mkdir()
                (done[0].parent / ".9.h5.1-1.tmp").write_bytes(b"half")
                os.kill(os.getpid(), signal.SIGKILL)


def datasets(path):
    found = {}
    with h5py.File(path) as file:
        file.visititems(lambda name, node: found.update({name: node[()]}) if isinstance(node, h5py.Dataset) else None)
        return found | dict(file.attrs)


def stamps():
    return {path: (path.stat().st_ino, path.stat().st_mtime_ns) for path in Path().glob("out.h5.parts/*/[0-9]*.h5")}


def check_a_dead_worker(client):
    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    client.register_plugin(DiesWhileWriting(Path.cwd()), name="dies")
    before = set(client.run(os.getpid).values())
    with pytest.warns(batten.FailureWarning, match=r"1 of 300 curves failed\n  200 \(c200\): not_finite"):
        summary = batten.dask.fit("in.h5", "out.h5", client=client, tol=0.01, keep_parts=True)
    assert Path("killed").exists() and not before <= set(client.run(os.getpid, on_error="ignore").values())
    assert (summary.count, summary.failed, len(stamps())) == (300, 1, 16)
    batten.fit("in.h5", "single.h5", tol=0.01)
    np.testing.assert_equal(datasets("out.h5"), datasets("single.h5"))


def check_a_rerun(client, capsys):
    kept = stamps()
    for lost in list(kept)[:2]:
        lost.unlink()
        del kept[lost]
    batten.dask.fit("in.h5", "out.h5", client=client, tol=0.01, keep_parts=True)
    assert kept.items() < stamps().items() and len(stamps()) == 16
    assert "fit: 16 of 16 shards (14 from an earlier run)" in capsys.readouterr().err
    np.testing.assert_equal(datasets("out.h5"), datasets("single.h5"))


def check_that_old_parts_are_not_mistaken(client):
    batten.dask.fit("in.h5", "out.h5", client=client, tol=0.001)
    assert batten.read("out.h5") == batten.fit("in.h5", tol=0.001)
    with h5py.File("in.h5", "r+") as file:
        file["points"][5] += 0.1
    batten.dask.fit("in.h5", "out.h5", client=client, tol=0.01)
    assert batten.read("out.h5") == batten.fit("in.h5", tol=0.01) != batten.read("single.h5")


def check_two_inputs_and_errors(client):
    batten.write("targets.h5", [[[0, 0, 3.0]]] * 300)
    batten.dask.extend("out.h5", "long.json", targets="targets.h5", shards=3, progress=False)
    assert batten.read("long.json") == batten.extend("out.h5", "targets.h5") and not Path("long.json.parts").exists()
    batten.dask.extend("out.h5", output="longer.json", length=0.5, shards=2, progress=False)
    assert batten.read("longer.json") == batten.extend("out.h5", length=0.5)
    with pytest.raises(batten.Error, match="out.h5"):
        batten.dask.fit("out.h5", "again.h5", client=client, shards=2)


def check_whole_tasks(client):
    batten.write("vase.ply", batten.Mesh(*vase()))
    batten.dask.loft("vase.ply", "vase.h5", client=client, axis="z", tol=0.1)
    assert batten.read("vase.h5") == batten.loft("vase.ply", axis="z", tol=0.1)
    found = batten.dask.compare("vase.ply", "vase.h5", "map.ply", client=client, tol=0.1)
    assert found.scan_to_model == batten.compare("vase.ply", "vase.h5", tol=0.1).scan_to_model
    assert Path("map.ply").exists()


@pytest.mark.filterwarnings("ignore::batten.FailureWarning")
def test_a_cluster_gives_the_result_of_one_run(capsys):
    """One test, because starting a cluster takes seconds."""
    curves = spirals(300)
    curves[200][3] = np.nan
    batten.write("in.h5", batten.Samples(curves, names=[f"c{i}" for i in range(300)], units="mm"))
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": os.getcwd()}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        cluster.get_client() as client,
    ):
        check_a_dead_worker(client)
        check_a_rerun(client, capsys)
        check_that_old_parts_are_not_mistaken(client)
        check_two_inputs_and_errors(client)
        check_whole_tasks(client)


def test_mistakes_show_before_any_task_is_sent():
    batten.write("in.h5", spirals(2))
    for output, options in (("in.h5", {}), ("out.doc", {}), ("out.h5", {"tol": -1}), ("out.h5", {"shards": 0})):
        with pytest.raises(batten.OptionError):
            batten.dask.fit("in.h5", output, **options)
    with pytest.raises(TypeError, match="must be a path"):
        batten.dask.fit(spirals(2), "out.h5")
