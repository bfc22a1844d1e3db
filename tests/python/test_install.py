"""Installing from the build folder, and using the installed copy from outside."""

import os
import re
import sys
from pathlib import Path

from conftest import BUILD, ROOT, run

CAD_FILE = "arc.step" if (BUILD / "batten_occt.so").exists() else "arc.dxf"


def test_an_outside_project_builds_against_a_moved_installation():
    run("cmake", "--install", BUILD, "--prefix", "first")
    prefix = Path("first").rename("moved").resolve()
    Path("all.cpp").write_text("".join(f"#include <batten/{h.name}>\n" for h in prefix.glob("include/batten/*.hpp")))
    used = run("c++", "-std=c++20", "-M", "-I", prefix / "include", "all.cpp").lower()
    assert not any(f"/{name}" in used for name in ("tbb", "xsimd", "hdf5", "fmt/"))
    run("cmake", "-S", ROOT / "tests/python/outside", "-B", "outside", f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", "outside", "--target", "outside", "catcher")
    assert run("outside/catcher") == "OptionError\nError\n"
    assert run("outside/outside", CAD_FILE) == "3.1416\n"
    (example,) = re.findall(r"```cpp\n(.*?)```", (ROOT / "docs/cpp.md").read_text(encoding="utf-8"), re.DOTALL)
    Path("example.cpp").write_text(example)
    library = next(prefix.glob("lib*/**/libbatten.so"))
    run("c++", "-std=c++20", "-I", prefix / "include", "example.cpp", library, f"-Wl,-rpath,{library.parent}")
    assert run("./a.out") == "10.0\ntoo_few_points\n"
    assert "1 curve" in run(prefix / "bin/batten", "info", CAD_FILE)


def test_the_manual_names_all_that_the_headers_declare():
    """Whatever is installed is kept for good, so nothing may get there unnoticed."""
    pages = "".join((ROOT / f"docs/{page}.md").read_text(encoding="utf-8") for page in ("cpp", "toolkit", "surfaces"))
    declaration = r"^(?:struct|class|enum class|using) (\w+)|^\w[^(=/\n]* (\w+)(?:\(| =)"
    for header in ROOT.glob("*/include/batten/*.hpp"):
        names = ["".join(found) for found in re.findall(declaration, header.read_text(encoding="utf-8"), re.MULTILINE)]
        assert names and [name for name in [header.name, *names] if f"`{name}`" not in pages] == []


def test_the_python_package_installs_with_its_command():
    """pip makes the metadata and the command. CMake's part of the wheel comes from the build folder, uncompiled."""
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    run(sys.executable, "-m", "pip", "install", *offline, "--target=site", "--config-settings=wheel.cmake=false", ROOT)
    run("cmake", "--install", BUILD, "--component", "python", "--prefix", "site")
    site = Path("site").resolve()
    assert (site / "batten/py.typed").exists() and not any(path.is_symlink() for path in site.rglob("*"))
    environment = os.environ | {"PYTHONPATH": str(site)}
    script = f"""import batten, importlib.metadata
batten.write("{CAD_FILE}", batten.fit([[0, 0], [3, 4]]))
print(batten.__file__, batten.read("{CAD_FILE}")[0].length(), importlib.metadata.version("batten"))"""
    place, length, version = run(sys.executable, "-c", script, env=environment).rsplit(maxsplit=2)
    assert Path(place).is_relative_to(site) and abs(float(length) - 5) < 1e-9
    assert run(site / "bin/batten", "--version", env=environment).startswith(f"batten {version} ")
    assert "1 curve" in run(site / "bin/batten", "info", CAD_FILE, env=environment)
