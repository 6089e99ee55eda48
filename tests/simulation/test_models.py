"""The models' exact spectra and covariances, against simulation and SciPy."""

import numpy as np
import pytest
import scipy.signal
from numpy.testing import assert_allclose, assert_array_equal

import specshrink_edu as ss

MODEL = ss.FactorModel(
    [[1.0, 0.3], [0.6, -0.8], [0.2, 0.5]],
    [ss.Factor(ar=[0.9, -0.5], ma=[0.4]), ss.Factor(ma=[0.5, 0.2], sd=2)],
    [0.3, 0.5, 0.1],
    lags=[[0, 0], [2, -1], [1, 0]],
)


def test_the_spectrum_is_what_welchs_method_sees():
    x = MODEL.simulate(2**18, rng=0)
    at, csd = scipy.signal.csd(x.T[None], x.T[:, None], fs=4, nperseg=128, detrend=False)
    truth = MODEL.spectrum(at, fs=4)[1:-1]
    errors = np.linalg.norm(csd.transpose(2, 0, 1)[1:-1] / 2 - truth, axis=(1, 2))
    assert (errors < 0.07 * np.linalg.norm(truth, axis=(1, 2))).all()


def test_the_covariance_is_the_integral_of_the_spectrum():
    circle = np.arange(512) * 2 * np.pi / 512
    assert_allclose(MODEL.covariance(), 2 * np.pi * MODEL.spectrum(circle).mean(axis=0), atol=1e-12)


def test_the_first_value_is_already_stationary():
    model, rng = ss.FactorModel([1.0], [ss.Factor(ar=[0.95])], 0), np.random.default_rng(1)
    first = [model.simulate(2, rng)[0, 0] for _ in range(2000)]
    assert np.var(first) == pytest.approx(1 / (1 - 0.95**2), rel=0.1)


def test_a_seed_fixes_the_sample():
    assert_array_equal(MODEL.simulate(50, rng=3), MODEL.simulate(50, rng=3))
    assert (MODEL.simulate(50, rng=3) != MODEL.simulate(50, rng=4)).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.Factor(ar=[1.0]), "not stationary"),
        (lambda: ss.paper_model(-1), "cannot be negative"),
        (lambda: ss.FactorModel([[1, 2]], [ss.Factor()]), "one column per factor"),
        (lambda: ss.FactorModel([1, 2], [0.5]), "Factor"),
        (lambda: ss.FactorModel([1, 2], [ss.Factor()], [1, 1, 1]), "2 of them"),
        (lambda: ss.FactorModel([1, 2], [ss.Factor()], lags=[0, 0.5]), "whole numbers"),
        (lambda: MODEL.simulate(0), "at least 1"),
        (lambda: ss.oracle_intensity(np.ones((9, 2)), 9, 3), "needs the true spectrum"),
    ],
)
def test_bad_models(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
