"""The report page: its figures against NumPy and SciPy, and its behaviour in headless Chromium."""

import re
from pathlib import Path

import numpy as np
import pytest
from browser import in_chromium
from files import read, read_splines, waves, write, write_samples, write_splines
from scipy.interpolate import BSpline, make_interp_spline
from scipy.spatial import cKDTree

NAMES = ["<script>document.title='ran'</script>", '"><img src=x>', "</td></table><h1>", "&lt; é 翼 {0}", "<!--"]
PAPER_UNIT = 50_000


def report(batten, *words):
    batten("report", *words, "-o", "page.html")
    return Path("page.html").read_text()


def totals(page):
    return {label: value for value, label in re.findall(r"<b>(.*?)</b>\n(.*?)</li>", page)}


def bars(page, title):
    chart = page.split(f"<h3>{title}")[1].split("</svg>")[0]
    return [(label, int(count.replace(",", ""))) for label, count in re.findall(r"<title>(.*?): (.*?)</title>", chart)]


def path_points(page, style):
    """The first path of this class, in diagonals of its curve."""
    data = re.search(rf'<path class="{style}" d="(.*?)"', page)[1]
    return np.array(re.findall(r"-?\d+", data), float).reshape(-1, 2).cumsum(axis=0) * [1, -1] / PAPER_UNIT


def write_lines(path, count, errors, **more):
    """Straight curves, with recorded errors."""
    steps = np.arange(count + 1)
    curves = {"degree": np.ones(count, int), "knots": np.tile([0.0, 0, 1, 1], count), "knot_offsets": 4 * steps}
    curves |= {"control_points": np.random.default_rng(0).random((2 * count, 2)), "offsets": 2 * steps}
    write(path, {f"curves/{name}": values for name, values in curves.items()} | {"report/max_error": errors} | more)


def test_totals_histograms_and_worst_curves_agree_with_the_file(batten):
    curves = waves(150)
    curves[7][3] = np.nan
    write_samples("in.h5", curves)
    batten("fit", "in.h5", "-o", "out.h5", "--rel-tol", 3e-3, "--effort", "fast", "--units", "mm", code=3)
    page, data = report(batten, "out.h5", "--samples", "in.h5"), read("out.h5")
    errors, sizes = data["report/max_error"], np.delete(np.diff(data["curves/offsets"]), 7)
    shown = totals(page)
    assert (shown["curves"], shown["failed"], shown["control points"]) == ("150", "1", f"{sizes.sum():,}")
    assert shown["samples"] == f"{sum(map(len, curves)):,}"
    assert shown["largest error"] == f"{np.nanmax(errors):.3g}&nbsp;mm"
    assert bars(page, "Control points") == [
        (str(n), c) for n, c in zip(*np.unique(sizes, return_counts=True), strict=True)
    ]
    shares = 100 * errors / [3e-3 * np.linalg.norm(np.ptp(curve, axis=0)) for curve in curves]
    for title, values in [("Error of each", errors), ("Error, in percent", shares)]:
        labels, counts = zip(*bars(page, title), strict=True)
        assert list(np.cumsum(counts)) == [(values <= float(label.split()[-1])).sum() for label in labels]
        assert sum(counts) == 149
    drawn = [int(index) for index in re.findall(r'"index">curve (\d+)', page)]
    assert drawn[:5] == list(np.argsort(-errors)[:5]) and len(set(drawn)) == len(drawn) > 8
    assert re.search(r"<td>7<td><td><code>not_finite</code><td>sample 3", page)
    assert report(batten, "out.h5", "--samples", "in.h5", "--threads", 1) == page


@pytest.mark.parametrize("dim", [2, 3, 5])
def test_errors_are_measured_where_none_are_recorded(batten, dim):
    random = np.random.default_rng(dim)
    spline = make_interp_spline(np.arange(12), random.random((12, dim)))
    samples = spline(np.linspace(0, 11, 3000)) + random.normal(0, 0.01, (3000, dim))
    write_splines("curve.h5", [spline])
    write_samples("in.h5", [samples])
    summary = batten.json("report", "curve.h5", "--samples", "in.h5", "-o", "page.html")
    farthest = cKDTree(spline(np.linspace(0, 11, 200_000))).query(samples)[0].max()
    assert summary["largest"]["max_error"] == pytest.approx(farthest, rel=1e-5)
    assert f"Farthest sample, {farthest:.3g}<" in Path("page.html").read_text()


def test_a_circle_has_an_even_outward_comb_and_a_true_magnification(batten):
    corners = np.array([[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]]) + 5e6
    circle = BSpline(np.repeat([0.0, 1, 2, 3, 4], [3, 2, 2, 2, 3]), corners, 2)
    write_splines("circle.h5", [circle], weights=np.resize([1, 0.5**0.5], 9), radii=np.full(9, 0.1))
    angles = np.linspace(0, 6, 40)
    write_samples("in.h5", [1.001 * np.c_[np.cos(angles), np.sin(angles)] + 5e6])
    page = report(batten, "circle.h5", "--samples", "in.h5")
    curve, comb, deviation = (
        np.hypot(*path_points(page, style).T) * 8**0.5 for style in ("curve", "comb", "deviation")
    )
    np.testing.assert_allclose(np.r_[curve, comb[::2], deviation[::2]], 1, atol=1e-4)
    assert np.ptp(comb[1::2]) < 2e-4 and comb[1] > 1.05
    np.testing.assert_allclose(deviation[1::2], 1 + 0.001 * int(re.search(r"Deviation × (\d+)", page)[1]), atol=1e-4)
    assert re.findall(r'"disk" stroke-width="(\d+)"', page) == [str(round(0.2 / 8**0.5 * PAPER_UNIT))]


def test_a_signal_is_drawn_over_its_parameter(batten):
    times = np.linspace(0, 600, 80)
    write_samples("in.h5", [np.sin(times / 90)[:, None]], params=times)
    batten("fit", "in.h5", "-o", "out.h5", "--against", "params", "--tol", 0.01)
    farthest = np.abs(read_splines("out.h5")[0](times)[:, 0] - np.sin(times / 90)).max()
    assert f"Farthest sample, {farthest:.3g}<" in report(batten, "out.h5", "--samples", "in.h5")


def test_many_curves_make_a_small_page_with_its_outlier(batten):
    count = 130_000
    errors = np.random.default_rng(1).random(count) * 1e-4
    errors[129_000] = 0.5
    status = (np.arange(count) % 10 == 3).astype(np.uint8)
    write_lines("many.h5", count, errors, **{"report/status": status})
    page = report(batten, "many.h5")
    assert len(page.encode()) < 1e6 and totals(page)["failed"] == "13,000" and page.count("<tr><td>") == 100
    assert re.search(r'"index">curve (\d+)', page)[1] == "129000"
    counts = [count for _, count in bars(page, "Error of each")]
    assert sum(counts) == 117_000 and counts[-1] == 1 and "logarithmic" in page


def test_long_curves_and_names_make_a_small_page(batten):
    random = np.random.default_rng(2)
    splines = [BSpline(np.arange(n + 4.0), random.random((n, 2)), 3) for n in range(1180, 1200)]
    write_splines("long.h5", splines, names=['"' * 300_000] * 20, radii=random.random(sum(range(1180, 1200))) / 50)
    assert len(report(batten, "long.h5").encode()) < 3e6


def test_a_malformed_curve_is_listed_as_failed(batten):
    write_lines("lines.h5", 2, [0.0, 0.0], **{"curves/knots": [0.0, 0, 1, 1, 1, 1, 0, 0]})
    assert "<td>1<td><td><code>invalid_curve" in report(batten, "lines.h5")


def test_wrong_inputs_leave_the_old_page(batten):
    write_lines("lines.h5", 3, [0.0] * 3)
    write_samples("two.h5", waves(2))
    write_samples("space.h5", waves(3, dim=3))
    page = report(batten, "lines.h5")
    assert "two.h5" in batten.error("report", "lines.h5", "--samples", "two.h5", "-o", "page.html")
    assert "are 3D" in batten.error("report", "lines.h5", "--samples", "space.h5", "-o", "page.html")
    assert "two.h5" in batten.error("report", "two.h5", "-o", "page.html")
    assert ".html" in batten.error("report", "lines.h5", "-o", "two.h5", code=2)
    assert Path("page.html").read_text() == page and len(list(Path().iterdir())) == 4


def test_in_a_browser_names_stay_text_and_panels_zoom_together(batten):
    curves = waves(5) + [np.zeros((3, 2))] * 5
    write_samples("in.h5", curves, names=NAMES * 2)
    batten("fit", "in.h5", "-o", "out.h5", code=3)
    page = report(batten, "out.h5", "--samples", "in.h5", "--title", "</title>" + NAMES[0])
    assert "://" not in page
    seen = in_chromium(
        "page.html",
        """const panels = all("article:first-child svg").slice(0, 3), before = panels[2].viewBox.baseVal.width;
        panels[0].dispatchEvent(new WheelEvent("wheel", {ctrlKey: true, deltaY: -40}));
        const text = (selector) => all(selector).map((each) => each.textContent);
        return {title: document.title, drawn: text(".name"), failed: text("td:nth-child(2)"),
                foreign: all("img, section h1").length,
                ink: all("canvas").map(inked), zoom: before / panels[2].viewBox.baseVal.width};""",
    )
    assert sorted(seen["drawn"]) == sorted(NAMES) and seen["failed"] == NAMES and seen["foreign"] == 0
    assert seen["title"].startswith("</title>" + NAMES[0]) and seen["ink"][0] > 1000 and seen["zoom"] > 1.4


def test_in_a_browser_isophotes_ring_a_dome_and_its_hole_is_open(batten):
    x, y = np.meshgrid(*[np.linspace(-1, 1, 5)] * 2, indexing="ij")
    write("grid.h5", {"points": np.dstack([x, y, -0.2 * (x**2 + y**2)])})
    batten("surface", "grid.h5", "-o", "dome.h5")
    write_splines(
        "loop.h5",
        [
            make_interp_spline(range(5), [[0.4, 0.4], [0.6, 0.4], [0.6, 0.6], [0.4, 0.6], [0.4, 0.4]], 1),
            make_interp_spline(range(5), [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9], [0.1, 0.1]], 1),
        ],
    )
    batten("trim", "dome.h5", "--loops", "loop.h5", "-o", "pierced.h5")
    report(batten, "pierced.h5")
    seen = in_chromium(
        "page.html",
        """const figure = all(".scene")[0], canvas = all("canvas")[0], scene = readScene(figure);
        const camera = {azimuth: 0, elevation: Math.PI / 2, scale: 0.6, x: 0, y: 0};
        drawScene(figure, scene, camera, 1);
        const data = pixels(canvas), row = [], start = (canvas.height >> 1) * canvas.width;
        for (let x = 0; x < canvas.width; ++x) row.push([data[4 * (start + x)], data[4 * (start + x) + 3]]);
        return {row, points: [...scene.sheets[0].points], normals: [...scene.sheets[0].normals]};""",
    )
    red, opaque = np.array(seen["row"]).T
    edges = np.flatnonzero(np.diff(opaque))
    assert len(edges) == 4
    assert (edges[2] - edges[1]) / (edges[3] - edges[0]) == pytest.approx(0.25, abs=0.03)
    assert np.count_nonzero(np.diff(red[opaque > 0] > 110)) > 12
    points, normals = (np.reshape(seen[name], (-1, 3)) for name in ("points", "normals"))
    np.testing.assert_allclose(normals[:, :2] / normals[:, 2:], 0.4 * points[:, :2] / points[:, 0].max(), atol=0.01)
