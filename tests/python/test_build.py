"""No source file, operation, command or format can be left out of the build in silence."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT, run

SOURCE_FOLDERS = ["kernels", "engine", "io", "cli", "python", "tests", "bench", "cmake"]


def test_configuring_names_the_files_that_no_list_has():
    for folder in SOURCE_FOLDERS:
        shutil.copytree(ROOT / folder, Path("copy", folder))
    shutil.copy(ROOT / "CMakeLists.txt", "copy")
    strays = ["cli/new_comand.cpp", "engine/new/deep/new.cpp", "python/batten/_new.py", "tests/io/new_test.cpp"]
    for name in [*strays, "bench/switched_off.cpp", "engine/.hidden.cpp"]:
        Path("copy", name).parent.mkdir(parents=True, exist_ok=True)
        Path("copy", name).touch()
    options = ["-DBATTEN_TESTS=ON", "-DBATTEN_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    done = subprocess.run(["cmake", "-S", "copy", "-B", "build", *options], capture_output=True, text=True, check=False)
    assert done.returncode != 0 and "These files are not listed" in done.stderr
    assert re.findall(r"^ +(\S+\.(?:cpp|py))$", done.stderr, re.MULTILINE) == strays


@pytest.mark.skipif(not shutil.which("clang++"), reason="needs Clang")
def test_precompiled_headers_hide_no_missing_include():
    Path("compile_commands.json").write_text('[{"command": "clang++"}]')
    sound = [Path(f"sound{i}.cpp") for i in range(8)]
    for file in sound:
        file.write_text("#include <map>\nstd::map<int, int> table;\n")
    Path("lacking.hpp").write_text("#include <vector>\nstd::map<int, int> table();\n")
    words = [sys.executable, ROOT / "scripts/compile_alone.py", ".", *sound, "lacking.hpp"]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "lacking.hpp does not compile" in done.stdout and "8 of 9 files" in done.stdout


def defined(pattern, folder):
    """The names that `pattern` captures in the sources of a folder."""
    texts = (path.read_text(encoding="utf-8") for path in (ROOT / folder).rglob("*.cpp"))
    return {name for text in texts for name in re.findall(pattern, text, re.MULTILINE)}


def test_every_operation_and_command_is_in_its_table():
    operations = defined(r"^std::unique_ptr<Operation> make_(\w+)_operation\(\) \{", "engine")
    commands = defined(r"^std::unique_ptr<Command> make_(\w+)_command\(\) \{", "cli")
    offered = set(re.findall(r"^  (\w+) ", run("batten", "--help"), re.MULTILINE))
    assert offered == operations | commands, "see engine/operations/registry.cpp and cli/commands.cpp"


def test_every_format_is_in_its_table():
    registry = (ROOT / "io/files/registry.cpp").read_text(encoding="utf-8")
    listed = set(re.findall(r"(\w+_format)\(\),", registry))
    assert listed == defined(r"^Format (\w+_format)\(\) \{", "io"), "see io/files/registry.cpp"
