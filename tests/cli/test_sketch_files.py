"""Sketches in DXF, SVG, G-code and the report, as other readers see them."""

import re
import xml.etree.ElementTree as ET
from collections import Counter
from pathlib import Path

import ezdxf
import files
import h5py
import numpy as np
import pytest
import svgpathtools
from scipy.spatial import KDTree
from sketches import apart, rounded_box, sketched, trace, walk

ANGLES = np.linspace(0, 2 * np.pi, 401)
HOLE = np.c_[20 + 4 * np.cos(ANGLES), 10 - 4 * np.sin(ANGLES)].round(12)
OVAL = np.c_[9 + 4 * np.cos(ANGLES), 10 + 2 * np.sin(ANGLES)].round(12)
HOOK = walk([5, (2, 5.5, (0, 1, 0)), 1], 0.05, (50, 0, 0))[:, :2]
PART = [rounded_box(), HOLE, HOOK, OVAL]
FRAMES = {"z": [[1, 0, 0], [0, 1, 0]], "y": [[1, 0, 0], [0, 0, 1]], "x": [[0, 1, 0], [0, 0, 1]]}
FRAMES["slanting"] = [[0.8, 0, -0.6], [0.36, 0.8, 0.48]]


def placed(curves, plane, height=2):
    return [curve @ FRAMES[plane] + height * abs(np.cross(*FRAMES[plane])) for curve in curves]


def assert_on(points, curves, tol):
    dense = np.vstack([trace(curve, np.linspace(0, 1, 60000)) for curve in curves])
    assert KDTree(dense).query(points)[0].max() < tol


def drawing(path):
    document = ezdxf.readfile(path)
    auditor = document.audit()
    assert not auditor.has_errors and not auditor.has_fixes
    return document


@pytest.mark.parametrize("plane", FRAMES)
def test_dxf_has_lines_arcs_and_circles(batten, plane):
    curves = sketched(batten, placed(PART, plane), "--tol", 0.01, outputs=["out.dxf"])
    entities = list(drawing("out.dxf").modelspace())
    assert Counter(entity.dxftype() for entity in entities) == {"LINE": 6, "ARC": 5, "CIRCLE": 1, "SPLINE": 1}
    for entity in entities:
        points = [entity.dxf.start, entity.dxf.end] if entity.dxftype() == "LINE" else list(entity.flattening(0.01))
        assert_on(np.array(points), curves, 2e-3)
        assert entity.dxftype() not in ("ARC", "CIRCLE") or entity.dxf.extrusion.z >= 0


def test_svg_has_line_and_arc_commands(batten):
    curves = sketched(batten, PART, "--tol", 0.01, outputs=["out.svg"])
    paths = svgpathtools.svg2paths("out.svg")[0]
    names = [sorted(type(piece).__name__[0] for piece in path) for path in paths[:3]]
    assert names == [list("AAAALLLL"), list("AA"), list("ALL")]
    for path, curve in zip(paths, curves, strict=True):
        points = np.array([piece.point(t) for piece in path for t in np.linspace(0, 1, 9)])
        assert apart(np.c_[points.real, points.imag], trace(curve)) < 1e-3


@pytest.mark.parametrize("plane", FRAMES)
def test_flat_gives_each_plane_a_layer(batten, plane):
    straight = np.array([[0, 30], [40, 30]])
    sections = [*placed([straight, PART[0]], plane), *placed([HOLE], plane, 7), *placed([HOOK], plane)]
    sketched(batten, sections, "--tol", 0.01, "--flat", outputs=["out.dxf", "out.svg"])
    names = ["plane 1", "plane 2"] if plane == "slanting" else [f"{plane} 2", f"{plane} 7"]
    document = drawing("out.dxf")
    assert all(name in document.layers for name in names)
    assert Counter(entity.dxf.layer for entity in document.modelspace()) == {names[0]: 12, names[1]: 1}
    (circle,) = document.modelspace().query("CIRCLE")
    assert (circle.dxf.radius, circle.dxf.center.z, *circle.dxf.extrusion) == pytest.approx((4, 0, 0, 0, 1))
    assert plane == "slanting" or circle.dxf.center.isclose((20, 10, 0))
    layers = [group for group in ET.parse("out.svg").iter() if group.get("id", "").startswith("layer")]
    label = "{http://www.inkscape.org/namespaces/inkscape}label"
    assert [(group.get(label), len(group)) for group in layers] == [(names[0], 3), (names[1], 1)]


def test_flat_says_what_it_leaves_alone(batten):
    files.write_samples("in.h5", [np.c_[HOLE, ANGLES]])
    assert "lie in no plane" in batten("fit", "in.h5", "--flat", "-o", "out.dxf").stderr
    assert "--flat was ignored" in batten("fit", "in.h5", "--flat", "-o", "out.h5").stderr


def run_program(text):
    """The count of each move, and points along the working ones."""
    at, axes, points, moves = np.zeros(3), (0, 1), [], Counter()
    for block in re.sub(r"\(.*?\)", "", text).splitlines():
        words = {letter: float(value) for letter, value in re.findall(r"([A-Z])(-?[\d.]+)", block)}
        code, target = words.get("G"), np.array([words.get(letter, at[c]) for c, letter in enumerate("XYZ")])
        axes = {17: (0, 1), 18: (2, 0), 19: (1, 2)}.get(code, axes)
        moves[code] += 1
        if code == 1:
            points += [target, (at + target) / 2]
        elif code in (2, 3):
            centre, sense = at + [words.get(letter, 0) for letter in "IJK"], 1 if code == 3 else -1
            start, end = (complex(*(point - centre)[list(axes)]) for point in (at, target))
            assert abs(abs(start) - abs(end)) < 1e-5
            sweep = (sense * np.angle(end / start)) % (2 * np.pi) if start != end else 2 * np.pi
            for way in start * np.exp(1j * sense * np.linspace(0, sweep, 9)):
                points.append(centre + way.real * np.eye(3)[axes[0]] + way.imag * np.eye(3)[axes[1]])
        at = target
    return moves, np.array(points)


@pytest.mark.parametrize("plane", "xyz")
def test_gcode_has_arcs_in_the_three_planes(batten, plane):
    curves = sketched(batten, placed(PART[:3], plane), "--tol", 0.01)
    assert batten("convert", "out.h5", "--units", "mm", "-o", "out.nc").stderr == ""
    moves, points = run_program(Path("out.nc").read_text())
    assert (moves[0], moves[1], moves[2] + moves[3]) == (3, 6, 6)
    assert_on(points, curves, 2e-3)
    assert batten.json("sketch", "out.nc", "--tol", 0.01, "-o", "again.h5")["segments"]["circles"] == 1


def test_gcode_names_what_it_cannot_hold(batten):
    curves = sketched(batten, placed([HOLE, OVAL], "slanting"), "--tol", 0.01)
    warnings = batten("convert", "out.h5", "--units", "cm", "-o", "out.gcode").stderr
    assert all(words in warnings for words in ("no splines", "arcs only in", "converted to mm"))
    assert_on(run_program(Path("out.gcode").read_text())[1] / 10, curves, 1e-3)


def test_a_name_stays_inside_its_comment(batten):
    names = np.array(["MSG, a) G0 Z-99 (\nM3 ; % é"], h5py.string_dtype())
    sketched(batten, [HOLE], "--tol", 0.01, outputs=["out.nc"], names=names)
    text = Path("out.nc").read_text(encoding="ascii")
    assert [line[:2] for line in re.sub(r"\([^()\n%;]*\)\n", "", text).splitlines()] == ["G2", "G0", "G2", "M2"]
    assert "(MSG" not in text


def test_a_curve_that_is_not_what_its_segments_say_is_written_as_it_is(batten):
    sketched(batten, [HOLE], "--tol", 0.01)
    with h5py.File("out.h5", "r+") as file:
        file["curves/control_points"][1] += 0.5
    assert "do not match" in batten("convert", "out.h5", "-o", "out.dxf").stderr
    assert [entity.dxftype() for entity in drawing("out.dxf").modelspace()] == ["SPLINE"]


def test_the_report_colours_the_segments_and_labels_the_radii(batten):
    sketched(batten, PART, "--tol", 0.01)
    batten("report", "out.h5", "--samples", "in.h5", "-o", "out.html")
    page = Path("out.html").read_text()
    assert all(f'<path class="{kind}"' in page for kind in ("line", "arc", "spline"))
    assert set(re.findall(r'class="radius"[^>]*>R([^<]*)', page)) == {"2", "3", "4"}
