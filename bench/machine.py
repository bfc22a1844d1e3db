"""What the benchmarks run on."""

import os
import platform
import re
import subprocess
from pathlib import Path
from typing import Any

import scipy

PEER_PACKAGES = {
    "sisl": "libsisl-dev",
    "opencascade": "libocct-foundation-dev",
    "lib2geom": "lib2geom-dev",
    "geos": "libgeos-dev",
}


def output_of(*words: object, **environment: str) -> str:
    """Empty if the program fails or is missing."""
    try:
        return subprocess.check_output(
            list(map(str, words)), env=os.environ | environment, stderr=subprocess.DEVNULL, text=True
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def first_match(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.MULTILINE)
    return match[1] if match else ""


def processor_name() -> str:
    """With its family and model, since a virtual machine may give all generations one name."""
    listing = output_of("lscpu", LC_ALL="C")
    name, family, model = (first_match(rf"^{key}:\s*(.*)", listing) for key in ("Model name", "CPU family", "Model"))
    return (name or platform.processor()) + (f" (family {family}, model {model})" if family and model else "")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def instruction_sets(program: Path) -> list[str]:
    """Those that batten can run here, the widest first."""
    names = "avx512", "avx2", "sse2", "neon", "scalar"
    return [name for name in names if output_of(program, "--version", BATTEN_ISA=name).endswith(f"({name})")]


def describe(program: Path, build: Path) -> dict[str, Any]:
    compiler = first_match(r"^CMAKE_CXX_COMPILER:\w+=(.*)", (build / "CMakeCache.txt").read_text())
    versions = {
        name: output_of("dpkg-query", "--show", "--showformat=${Version}", package)
        for name, package in PEER_PACKAGES.items()
    }
    return {
        "cpu": processor_name(),
        "cores": core_count(),
        "memory_gib": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "instruction_sets": instruction_sets(program),
        "system": f"{platform.system()} {platform.machine()}",
        "compiler": output_of(compiler, "--version").partition("\n")[0],
        "batten": output_of(program, "--version"),
        "peers": {"scipy": scipy.__version__}
        | {name: first_match(r"(\d+(\.\d+)+)", text) for name, text in versions.items()},
    }
