"""Cleaning from Python. The command's own tests cover the method."""

import batten
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

ANGLES = np.linspace(0, 4, 300)
NOISY = np.c_[np.cos(ANGLES), np.sin(ANGLES)] + np.random.default_rng(0).normal(0, 0.002, (300, 2))


def test_clean_gives_samples_that_fit_takes():
    weights = np.ones(300)
    weights[7] = 0
    samples = batten.clean([NOISY], weights=[weights])
    assert isinstance(samples, batten.Samples) and len(samples.points) == 299
    assert_allclose(np.linalg.norm(samples.points, axis=1), 1, atol=0.003)
    noise = samples.measures["noise"][0]
    assert_allclose(noise, 0.002, rtol=0.15)
    direct = batten.fit([NOISY], weights=[weights], noise="auto")
    assert_array_equal(direct[0].control_points, batten.fit(samples, tol=noise / 2)[0].control_points)


@pytest.mark.parametrize("noise", [0.002, "0.002", np.float64(0.002)])
def test_the_noise_may_be_a_number_or_text(noise):
    assert batten.fit(NOISY, noise=noise).measures["noise"][0] == 0.002


@pytest.mark.parametrize("noise", [-1, "much", True, float("nan")])
def test_a_bad_noise_is_refused(noise):
    with pytest.raises(batten.OptionError, match="noise"):
        batten.clean(NOISY, noise=noise)
