"""What every command shares: help, arguments, summaries and exit codes."""

import re

import pytest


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
