"""Runs clang-tidy on the units of a configured build: one for each folder, and the kernels for one instruction set."""

import argparse
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def sources_of(unit: Path) -> list[Path]:
    """The files that a unity unit joins, or else the unit itself."""
    if unit.parent.name != "Unity":
        return [unit]
    return [Path(name).resolve() for name in re.findall(r'#include "(.+)"', unit.read_text())]


def units_in(build: Path, folders: list[Path]) -> list[Path]:
    """The largest first. Of several units with the same sources, the last stands: the widest instruction set."""
    units = [Path(entry["file"]) for entry in json.loads((build / "compile_commands.json").read_text())]
    by_sources = {tuple(sources_of(unit)): unit for unit in units}
    wanted = [sources for sources in by_sources if any(s.is_relative_to(f) for s in sources for f in folders)]
    wanted = [sources for sources in wanted if not sources[0].is_relative_to(ROOT / "build")]
    wanted.sort(key=lambda sources: -sum(source.stat().st_size for source in sources))
    return [by_sources[sources] for sources in wanted]


def is_clean(build: Path, unit: Path) -> bool:
    start = time.monotonic()
    command = ["clang-tidy", "--quiet", f"-p={build}", f"--config-file={ROOT / '.clang-tidy'}", str(unit)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    findings = done.stdout + done.stderr if done.returncode else ""
    print(f"{findings}clang-tidy {unit.stem}: {time.monotonic() - start:.0f} s", flush=True)
    return done.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("folders", type=Path, nargs="*", default=[ROOT])
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_intermixed_args()
    units = units_in(arguments.build, [folder.resolve() for folder in arguments.folders])
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = list(pool.map(lambda unit: is_clean(arguments.build, unit), units))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
