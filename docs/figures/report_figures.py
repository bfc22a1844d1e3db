"""Makes the pictures of report pages. Run scripts/demo first; this also needs Chromium, h5py and Pillow."""

import os
import subprocess
import tempfile
from pathlib import Path

import h5py
import numpy as np
from PIL import Image, ImageChops

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BATTEN", ROOT / "build/batten")).resolve()
DEMO = Path(os.environ.get("DEMO_FOLDER", ROOT / "build/demo")).resolve()
IMAGES = ROOT / "docs/images"


def batten(command: str) -> None:
    subprocess.run([PROGRAM, *command.split(), "--quiet"], check=True)


def screenshot(page: Path, width: int, hidden: str) -> Image.Image:
    """The page without the parts that the selector `hidden` matches, cut off where it ends."""
    style = f"{hidden}, footer {{ display: none !important; }}</style>"
    Path("shown.html").write_text(page.read_text().replace("</style>", style))
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --hide-scrollbars".split()
    flags += [f"--window-size={width},1300", "--screenshot=shot.png", "--user-data-dir=profile"]
    subprocess.run(["chromium", *flags, Path("shown.html").resolve().as_uri()], check=True, capture_output=True)
    image = Image.open("shot.png").convert("RGB")
    box = ImageChops.difference(image, Image.new("RGB", image.size, image.getpixel((0, 0)))).getbbox()
    assert box is not None
    return image.crop((0, box[1] - 20, width, box[3] + 20))


def disk_figure() -> Image.Image:
    t = np.linspace(0, 1, 140)
    noise = np.random.default_rng(0).normal(0, 0.01, (len(t), 2))
    with h5py.File("stroke.h5", "w") as file:
        file["points"] = np.c_[30 * t + 6 * np.sin(13 * t), 7 * np.cos(13 * t)] + noise
        file["radii"] = 0.2 + 1.3 * np.sin(3.1 * t) ** 2
    batten("fit stroke.h5 --tol 0.06 -o disk.h5")
    batten("report disk.h5 --samples stroke.h5 -o disk.html")
    return screenshot(Path("disk.html"), 1360, "header, h2, .totals, .summary")


def sketch_figure() -> Image.Image:
    batten(f"slice {ROOT}/configs/data/plate.ply --axis z --count 1 --longest --units mm -o section.h5")
    batten("sketch section.h5 --tol 0.05 -o plate.h5")
    batten("report plate.h5 --samples section.h5 -o plate.html")
    return screenshot(Path("plate.html"), 1360, "header, h2, .totals, .summary")


def seam_figure() -> Image.Image:
    u, v = np.meshgrid(np.linspace(0, 1, 9), np.linspace(0, 1.5, 9), indexing="ij")
    heights = {"first": 0.2 * u - 0.3 * (v - 0.75) ** 2, "second": 0.2 - 0.5 * u**2 - 0.3 * (v - 0.75) ** 2}
    for shift, (name, z) in enumerate(heights.items()):
        with h5py.File("grid.h5", "w") as file:
            file["points"] = np.dstack([u + 1.7 * shift, v, z])
        batten(f"surface grid.h5 -o {name}.h5")
    halves = []
    for continuity in (1, 2):
        batten(f"blend first.h5 second.h5 --continuity {continuity} -o blended.h5")
        batten(f"report blended.h5 second.h5 --title G{'¹²'[continuity - 1]} -o seam.html")
        halves.append(np.asarray(screenshot(Path("seam.html"), 680, "h2, h3, p, .totals, .surfaces")))
    return Image.fromarray(np.hstack([half[: min(map(len, halves))] for half in halves]))


def compare_figure() -> Image.Image:
    """A loft of too few sections."""
    scan = ROOT / "configs/data/blade.ply"
    batten(f"slice {scan} --axis z --count 12 --units mm -o few.h5")
    batten("loft few.h5 --tol 0.2 -o blade.h5")
    subprocess.run([PROGRAM, "compare", scan, "blade.h5", "--tol", "0.1", "-o", "map.html", "--quiet"], check=False)
    return screenshot(Path("map.html"), 1360, "nav")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        but_typical = ".summary + h2, .summary + h2 + .curves, .curves ~ .curves ~ *, article + article"
        demo = screenshot(DEMO / "report.html", 1360, but_typical)
        demo.save(IMAGES / "demo.png")
        sketch_figure().save(IMAGES / "report_sketch.png")
        disk_figure().save(IMAGES / "report_disk.png")
        seam_figure().save(IMAGES / "report_seams.png")
        compare_figure().save(IMAGES / "compare.png")


if __name__ == "__main__":
    main()
