"""Tests of the Python package, as built with -DBATTEN_PYTHON=ON beside the program that BATTEN names."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BATTEN", ROOT / "build" / "batten")).resolve().parent

sys.path.insert(0, str(BUILD / "python"))


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder. Its child processes find the package and the program."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(BUILD / "python"))
    monkeypatch.setenv("PATH", os.pathsep.join([str(BUILD), str(Path(sys.executable).parent), os.environ["PATH"]]))


def run(*words, **options):
    """The standard output of a process that must succeed."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300, check=False, **options)
    assert done.returncode == 0, f"exit {done.returncode}\n{done.stdout}{done.stderr}"
    return done.stdout


def spirals(count, seed=0, dim=3):
    """Noisy curves of 40 to 120 samples."""
    random = np.random.default_rng(seed)
    curves = []
    for _ in range(count):
        t = np.linspace(0, random.uniform(2, 6), random.integers(40, 120))
        curves.append(np.c_[np.cos(t), np.sin(t), t / 4][:, :dim] + random.normal(0, 1e-4, (len(t), dim)))
    return curves


def dome():
    """A grid of points on z = 1 - x^2 - y^2."""
    x, y = np.meshgrid(np.linspace(-0.5, 0.5, 21), np.linspace(-0.5, 0.5, 17), indexing="ij")
    return np.stack([x, y, 1 - x**2 - y**2], axis=-1)


def vase():
    """The vertices and triangles of a tube along z from 0 to 40, of radius 20 + 3 sin(z / 8)."""
    z, angle = np.meshgrid(np.linspace(0, 40, 21), np.arange(96) * np.pi / 48, indexing="ij")
    radius = 20 + 3 * np.sin(z / 8)
    index = np.arange(z.size).reshape(z.shape)
    a, b, c, d = index[:-1], np.roll(index, -1, 1)[:-1], np.roll(index, -1, 1)[1:], index[1:]
    triangles = np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)]).reshape(-1, 3)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle), z], -1).reshape(-1, 3), triangles
