"""Checks that each source file and header compiles on its own, since the unity build hides a missing include.

It takes its flags from a build folder that is configured for Clang, and generates no code. Most of the time would go to
parsing the same library headers again, so common sets of them are precompiled. A file gets only a set that it includes
anyway, directly or through batten's headers, so this hides nothing.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INCLUDE_FOLDERS = [ROOT, ROOT / "engine/include", ROOT / "io/include"]
#: The library headers that are worth precompiling, with their rough costs.
COSTS = {"gtest/gtest.h": 20, "filesystem": 8, "fmt/core.h": 3, "functional": 3, "memory": 3, "string": 3}
COSTS |= {"algorithm": 2, "cmath": 2, "map": 1, "span": 1, "variant": 1, "vector": 1}
#: A set is precompiled if it is the whole set of this many files.
FEWEST_USERS = 6
#: The kernels are one source for every instruction set, so one set is enough.
KERNEL_FLAGS = ["-DBATTEN_ISA=scalar", "-DBATTEN_ISA_SCALAR"]

Headers = frozenset[str]


def shared_command(build: Path) -> list[str]:
    """The compiler, with the include folders and the macros of all targets, but no instruction set."""
    entries = json.loads((build / "compile_commands.json").read_text())
    commands = [shlex.split(entry["command"].replace("-isystem ", "-isystem")) for entry in entries]
    flags = [flag for command in commands for flag in command if re.match(r"-I|-isystem|-DBATTEN_(?!ISA)", flag)]
    return [commands[0][0], "-std=c++20", "-w", *dict.fromkeys(flags)]


@cache
def direct_includes(file: Path) -> list[str]:
    return re.findall(r'^#include [<"](.+?)[>"]', file.read_text(encoding="utf-8"), re.MULTILINE)


def our_header(name: str) -> Path | None:
    return next((folder / name for folder in INCLUDE_FOLDERS if (folder / name).is_file()), None)


@cache
def costly_includes(file: Path) -> Headers:
    names = direct_includes(file)
    return frozenset(COSTS.keys() & names).union(*map(costly_includes, filter(None, map(our_header, names))))


def choose_sets(files: list[Path]) -> dict[Path, Headers]:
    """For each file, the headers to precompile: the costliest of the common sets that it includes in full."""
    users = Counter(map(costly_includes, files))
    common = [headers for headers, count in users.items() if count >= FEWEST_USERS]
    common += [frozenset(), frozenset(["filesystem"]), frozenset(["gtest/gtest.h"])]
    common.sort(key=lambda headers: -sum(COSTS[name] for name in headers))
    return {file: next(headers for headers in common if headers <= costly_includes(file)) for file in files}


def covered_headers(sets: dict[Path, Headers]) -> set[Path]:
    """The headers that need no run of their own, because a source file starts with them, and gives them nothing."""
    sources = [file for file in sets if file.suffix == ".cpp" and direct_includes(file)]
    firsts = [(source, our_header(direct_includes(source)[0])) for source in sources]
    return {header for source, header in firsts if header and sets[source] <= costly_includes(header)}


def precompile(command: list[str], headers: Headers, output: Path) -> Path:
    source = output.with_suffix(".hpp")
    source.write_text("".join(f"#include <{name}>\n" for name in sorted(headers)))
    subprocess.run([*command, "-fpch-instantiate-templates", str(source), "-o", str(output)], check=True)
    return output


def compiles(command: list[str], precompiled: Path | None, file: Path) -> bool:
    flags = KERNEL_FLAGS if file.is_relative_to(ROOT / "kernels") and file.parent.name != "dispatch" else []
    if precompiled:
        flags = [*flags, "-include-pch", str(precompiled)]
    words = [*command, *flags, "-fsyntax-only", "-ferror-limit=3", str(file)]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        print(f"{file} does not compile on its own:\n{done.stderr}", flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_intermixed_args()
    files = [file.resolve() for file in arguments.files]
    command = shared_command(arguments.build)
    sets = choose_sets(files)
    files = sorted(sets.keys() - covered_headers(sets))
    common = list({sets[file] for file in files if sets[file]})
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(arguments.jobs) as pool:
        outputs = pool.map(lambda i: precompile(command, common[i], Path(folder, f"{i}.pch")), range(len(common)))
        precompiled = dict(zip(common, outputs, strict=True))
        results = list(pool.map(lambda file: compiles(command, precompiled.get(sets[file]), file), files))
    print(f"{sum(results)} of {len(files)} files compile on their own.")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
