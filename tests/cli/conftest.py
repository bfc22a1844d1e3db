"""Fixtures for tests of the program. BATTEN names it; without that, it is build/batten."""

import json
import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BATTEN", ROOT / "build" / "batten")).resolve()


class Program:
    """Runs batten in a test's own folder."""

    def __init__(self, folder):
        self.path = str(PROGRAM)
        self.folder = folder

    def __call__(self, *words, code=0, env=None, **options):
        """The finished process, which must have exited with `code`; None takes any."""
        done = subprocess.run(
            [self.path, *map(str, words)],
            cwd=self.folder,
            env={**os.environ, **(env or {})},
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
            **options,
        )
        assert code is None or done.returncode == code, f"exit {done.returncode}\n{done.stdout}{done.stderr}"
        return done

    def json(self, *words, code=0):
        """The summary."""
        return json.loads(self(*words, "--json", code=code).stdout)

    def error(self, *words, code=1, **options):
        """The one line that a failed run prints."""
        done = self(*words, code=code, **options)
        lines = [line for line in done.stderr.splitlines() if not line.startswith("batten: warning:")]
        assert len(lines) == 1 and not done.stdout, done.stdout + done.stderr
        return lines[0]


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes too long under the sanitizers")


@pytest.fixture
def batten(tmp_path, monkeypatch):
    """The program. The test runs in an empty folder, so plain file names will do."""
    monkeypatch.chdir(tmp_path)
    return Program(tmp_path)


@pytest.fixture(scope="session")
def root():
    """The source tree."""
    return ROOT


@pytest.fixture(scope="session")
def corpus():
    """The folder of real data."""
    if "BATTEN_CORPUS" not in os.environ:
        pytest.skip("BATTEN_CORPUS is not set")
    return Path(os.environ["BATTEN_CORPUS"])
