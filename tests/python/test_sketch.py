"""The segments of sketches, in Python."""

import pickle

import batten
import numpy as np
import pytest

TURNS = np.linspace(0, np.pi, 60)
HALF = np.c_[np.sin(TURNS), -np.cos(TURNS)]


@pytest.fixture
def slots():
    outlines = [np.r_[radius * HALF + [10, 0], -radius * HALF] for radius in (2, 3, 4)]
    return batten.sketch(outlines, closed=True, names=["a", "b", "c"], tol=0.01, splines=False)


def test_a_curve_lists_its_segments(slots):
    segments = slots.segments("b")
    assert sorted(segment.kind for segment in segments) == ["arc", "arc", "line", "line"]
    for segment in segments:
        np.testing.assert_allclose(slots[1](segment.params), [segment.start, segment.end], atol=1e-12)
        assert (segment.radius, segment.sweep) == (
            (None, None) if segment.kind == "line" else pytest.approx((3, np.pi))
        )
    assert slots.arcs.tolist() == [2, 2, 2]
    assert batten.fit(HALF, tol=0.01).segments(0) == []


def test_the_arrays_follow_a_selection(slots):
    some = slots[[2, 0]]
    is_arc = some.segment_kinds == 1
    np.testing.assert_allclose(some.segment_radii[is_arc], [4, 4, 2, 2])
    np.testing.assert_allclose(np.sort(some.segment_centres[is_arc][:2, 0]), [0, 10], atol=1e-6)
    assert np.isnan(some.segment_radii[~is_arc]).all() and some.segment_ends.shape == (8, 2, 2)


def test_segments_survive_files_and_pickles(slots):
    batten.write(["slots.h5", "slots.json"], slots)
    for again in (batten.read("slots.h5"), batten.read("slots.json"), pickle.loads(pickle.dumps(slots))):
        np.testing.assert_array_equal(again.segment_radii, slots.segment_radii)
