"""A result is the same for any number of threads or shards."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from files import assert_same_datasets, flat_waves, read, waves, write_samples

FIT = "fit", "in.h5", "--tol", 0.01, "--effort", "fast"


def in_shards(batten, count, *command):
    """The names of the parts."""
    parts = [f"part{index}.h5" for index in range(count)]
    runs = [batten(*command, "-o", part, "--shard", f"{k}/{count}", code=None) for k, part in enumerate(parts)]
    assert {run.returncode for run in runs} <= {0, 3}
    return parts


def test_threads_give_the_same_bytes(batten):
    write_samples("in.h5", waves(200))
    for threads in 1, 2, 5:
        assert batten.json(*FIT, "-o", f"{threads}.h5", "--threads", threads)["threads"] == threads
    assert Path("1.h5").read_bytes() == Path("2.h5").read_bytes() == Path("5.h5").read_bytes()


@pytest.mark.parametrize("count", [1, 3, 9])
def test_merged_parts_equal_one_run(batten, count):
    curves = waves(7, dim=3)
    curves[0][3] = curves[4][1] = np.nan
    write_samples("in.h5", curves, names=list("abcdefg"), radii=np.ones(sum(map(len, curves))))
    command = *FIT, "--keep-params", "--units", "mm"
    batten(*command, "-o", "whole.h5", code=3)
    assert batten.json("merge", *in_shards(batten, count, *command)[::-1], "-o", "merged.h5", code=3)["failed"] == 2
    assert_same_datasets("whole.h5", "merged.h5")
    with h5py.File("whole.h5") as whole, h5py.File("merged.h5") as merged:
        assert dict(whole.attrs) == dict(merged.attrs)


def test_shards_are_balanced_by_samples(batten):
    write_samples("in.h5", waves(10, samples=300) + waves(300, samples=10))
    sizes = [len(read(part)["points"]) for part in in_shards(batten, 4, "convert", "in.h5")]
    assert np.abs(sizes - np.mean(sizes)).max() < 450


def test_a_shard_reads_only_its_own_part(batten):
    with h5py.File("in.h5", "w") as file:
        points = file.create_dataset("points", data=np.ones((8, 5, 2)), chunks=(4, 5, 2), compression="gzip")
        points.id.write_direct_chunk((4, 0, 0), b"damaged")
    batten("convert", "in.h5", "-o", "out.h5", "--shard", "0/2")
    assert "damaged" in batten.error("convert", "in.h5", "-o", "out.h5", "--shard", "1/2")


@pytest.mark.parametrize("command", [("fit", "in.csv"), ("fit", "folder"), ("extend", "c.h5", "--targets", "t.h5")])
def test_tables_folders_and_pairs_can_be_sharded(batten, command):
    curves = flat_waves(11)
    batten("convert", write_samples("in.h5", curves), "-o", "in.csv")
    batten(*FIT, "-o", "c.h5")
    write_samples("t.h5", [curve[-1:] + [5, 0] for curve in curves])
    os.mkdir("folder")
    write_samples("folder/a.h5", curves[:8])
    write_samples("folder/b.h5", curves[8:])
    batten(*command, "-o", "whole.h5")
    batten("merge", *in_shards(batten, 3, *command), "-o", "merged.h5")
    assert_same_datasets("whole.h5", "merged.h5")


def test_missing_doubled_and_foreign_parts_are_refused(batten):
    write_samples("in.h5", waves(6))
    first, second, third = in_shards(batten, 3, *FIT)

    def refusal(*parts):
        return batten.error("merge", first, second, *parts, "-o", "merged.h5")

    assert "missing: 2/3" in refusal()
    assert "given twice" in refusal(third, shutil.copy(second, "copy.h5"))
    assert "is not a part" in refusal(third, "in.h5")
    batten(*FIT, "-o", "other.h5", "--shard", "2/4")
    assert "one of 4 shards" in refusal("other.h5")
    batten(*FIT, "-o", "other.h5", "--shard", "2/3", "--degree", 2)
    assert "--degree 2" in refusal("other.h5")
    write_samples("in.h5", [curve + 1 for curve in waves(6)])
    batten(*FIT, "-o", "other.h5", "--shard", "2/3")
    assert "another input" in refusal("other.h5")
    assert not Path("merged.h5").exists()


def test_the_slurm_job_with_the_variables_that_slurm_sets(batten, root):
    curves = waves(9)
    curves[2][0] = np.inf
    write_samples("in.h5", curves)
    for task in "012":
        slurm = {"SLURM_ARRAY_TASK_ID": task, "SLURM_ARRAY_TASK_COUNT": "3", "SLURM_CPUS_PER_TASK": "2"}
        command = ["bash", root / "configs/fit_shards.slurm", "in.h5", "parts", *map(str, FIT[2:])]
        subprocess.run(command, env={**os.environ, **slurm, "BATTEN": batten.path}, check=True)
    batten("merge", "parts", "-o", "merged.h5", code=3)
    batten(*FIT, "-o", "whole.h5", code=3)
    assert_same_datasets("whole.h5", "merged.h5")
