"""What every command shares: help, arguments, summaries and exit codes."""

import os
import pty
import re
import subprocess

import numpy as np
import pytest
from files import read, waves, write_samples


def test_version_names_the_instruction_set(batten):
    assert re.fullmatch(r"batten \d+\.\d+\.\d+ \((avx512|avx2|sse2|neon|scalar)\)\n", batten("--version").stdout)
    assert "(scalar)" in batten("--version", env={"BATTEN_ISA": "scalar"}).stdout
    assert "mmx" in batten.error("--version", env={"BATTEN_ISA": "mmx"})


def test_every_command_has_help(batten):
    commands = re.findall(r"^  (\w+) ", batten("--help").stdout, re.MULTILINE)
    assert {"info", "merge", "run"} <= set(commands)
    for command in commands:
        assert f"Usage: batten {command}" in batten(command, "--help").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("convrt", "did you mean 'convert'"),
        ("convert in.h5", "--output"),
        ("convert in.h5 -o out.h5 --thread 2", "did you mean '--threads'"),
        ("convert in.h5 -o out.h5 --threads two", "two"),
        ("convert in.h5 -o out.h5 --threads -1", "--threads takes 1 to"),
        ("convert in.h5 -o out.h5 --shard 4/4", "K from 0 to N-1"),
        ("convert in.h5 -o out.h5 --units parsec", "parsec"),
        ("convert in.h5 -o out.docx", "cannot write a file with this extension"),
    ],
)
def test_wrong_arguments_exit_with_2(batten, words, message):
    assert message in batten.error(*words.split(), code=2)


def test_the_summary_names_the_first_failures(batten):
    curves = waves(30)
    for curve in curves[5:20]:
        curve[1] = np.nan
    write_samples("in.h5", curves, names=[f'"{i}"\n\033[31m' for i in range(30)])
    done = batten("fit", "in.h5", "-o", "out.h5", code=3)
    assert not done.stderr and "\033" not in done.stdout
    for words in "30 curves (15 failed)", 'curve 5 ("5"', "not_finite", "and 5 more", "--rel-tol 1e-3", "wrote out.h5":
        assert words in done.stdout
    quiet = batten("fit", "in.h5", "-o", "out.h5", "--quiet", code=3)
    assert not quiet.stdout and "curve 5" in quiet.stderr
    summary = batten.json("fit", "in.h5", "-o", "out.h5", code=3)
    assert (summary["curves"], summary["ok"], summary["failed_by_status"]) == (30, 15, {"not_finite": 15})
    assert summary["samples"] == sum(map(len, curves))
    assert summary["control_points"] == len(read("out.h5")["curves/control_points"])
    assert summary["failures"][0]["name"] == '"5"\n\033[31m'


@pytest.mark.parametrize("quiet", [[], ["--quiet"]])
def test_progress_goes_to_a_terminal(batten, quiet):
    write_samples("in.h5", waves(3))
    screen, terminal = pty.openpty()
    subprocess.run([batten.path, "convert", "in.h5", "-o", "out.h5", *quiet], stderr=terminal, check=True)
    os.write(terminal, b".")
    shown = b""
    while not shown.endswith(b"."):
        shown += os.read(screen, 1000)
    os.close(screen)
    os.close(terminal)
    assert shown == b"." if quiet else re.search(rb"100% .* M/s .* left.*\r\033\[K\.$", shown)
