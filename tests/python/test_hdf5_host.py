"""batten leaves the HDF5 library of its host as it found it."""

import subprocess
import sys

import h5py
import pytest
from conftest import BUILD, ROOT, run


@pytest.fixture(scope="module")
def host(tmp_path_factory):
    folder = tmp_path_factory.mktemp("host")
    run("cmake", "--install", BUILD, "--prefix", folder / "prefix")
    run("cmake", "-S", ROOT / "tests/python/outside", "-B", folder, f"-DCMAKE_PREFIX_PATH={folder / 'prefix'}")
    run("cmake", "--build", folder, "--target", "hdf5_host")
    return folder / "hdf5_host"


def outcome(*words):
    done = subprocess.run(words, capture_output=True, text=True, timeout=300, check=False)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("scenario", ["plain", "handler", "old_handler", "restart", "full_disk"])
def test_a_host_keeps_its_error_handler_and_its_flush_at_exit(host, scenario):
    assert outcome(host, scenario) == (0, "", "")
    with h5py.File("host.h5") as file:
        assert file["answer"][()] == 42


@pytest.mark.parametrize("room", [0, 3000, 400_000])
def test_python_exits_cleanly_after_a_full_disk(room):
    script = f"""import batten, numpy, resource
resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))
try:
    batten.write("out.h5", [numpy.ones((100_000, 3))])
except OSError as error:
    print(error.strerror)"""
    assert outcome(sys.executable, "-B", "-c", script) == (0, "out.h5: cannot write: File too large\n", "")
