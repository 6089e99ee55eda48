"""The warnings about scales and leakage: when they fire, where they point, and when they do not."""

import warnings

import numpy as np
import pytest
from scipy import signal

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("error")


def noise(rng, n_times, n_series=4):
    return rng.standard_normal((n_times, n_series))


def filtered(b, a):
    return lambda rng, n: signal.lfilter(b, a, noise(rng, n + 500), axis=0)[500:]


def tones(frequencies, n_times):
    return np.sin(np.outer(np.arange(n_times), frequencies) + 1)


ORDINARY = {
    "white": noise,
    "heavy tails": lambda rng, n: rng.standard_t(3, (n, 4)),
    "red": filtered([1], [1, -0.9]),
    "very red": filtered([1], [1, -0.99]),
    "random walk": lambda rng, n: noise(rng, n).cumsum(axis=0),
    "sharp peak": filtered([1], [1, -1.8, 0.9]),
    "differenced": filtered([1, -1], [1]),
    "yearly sums": filtered(np.ones(12), [1]),
    "seasonal": lambda rng, n: 10 * tones([np.pi / 6], n) + noise(rng, n),
}
LEAKY = {
    "low pass": filtered(*signal.butter(4, 0.2)),
    "high pass": filtered(*signal.butter(6, 0.4, "high")),
    "windowed sinc": filtered(signal.firwin(51, 0.2), [1]),
    "tones": lambda rng, n: tones(rng.uniform(0.2, 2.9, 2), n),
    "tones at Fourier frequencies": lambda rng, n: tones(2 * np.pi * np.array([5, 11]) / n, n),
}


def given(function, *args, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        function(*args, **options)
    assert all(warning.filename == __file__ for warning in caught)
    return [str(warning.message) for warning in caught]


@pytest.mark.parametrize("estimator", [ss.ddsse, ss.ddmse])
def test_very_different_scales(estimator):
    x = noise(np.random.default_rng(0), 128) * [1, 1e3, 1e-2, 1]
    (message,) = given(estimator, x, 9)
    assert all(part in message for part in ("column '1'", "of '2'", "Standardise", "stacked"))
    assert not given(estimator, x / x.std(axis=0) * [1, 30, 1, 1] + [1e6, 0, 0, 0], 9, detrend=None)
    assert not given(ss.averaged_periodogram, x, 9)


def test_a_constant_series_has_no_scale_and_no_leakage():
    assert not given(ss.ddsse, noise(np.random.default_rng(0), 128) * [1, 1, 1, 0] + 5, 9)


@pytest.mark.parametrize("estimator", [ss.averaged_periodogram, ss.ddsse, ss.ddmse])
@pytest.mark.parametrize("kind", LEAKY)
def test_leakage(kind, estimator):
    x = LEAKY[kind](np.random.default_rng(0), 512)
    (message,) = given(estimator, x, 9)
    assert "taper=" in message
    assert not given(estimator, x, 9, taper=0.5)


def test_the_leakage_is_real_and_the_advice_works():
    x, stop_band = LEAKY["low pass"](np.random.default_rng(1), 1024), (2, 2.5)
    with pytest.warns(UserWarning, match="taper=0.5"):
        assert ss.averaged_periodogram(x, 19, band=stop_band).squared_coherence().mean() > 0.95
    tapered = ss.averaged_periodogram(x, 19, band=stop_band, taper=0.5)
    assert tapered.squared_coherence()[:, 0, 1].mean() < 0.2
    assert not given(ss.averaged_periodogram, x, 19, band=(0, 0.6))


def test_a_study_warns_once_however_many_runs():
    steep = ss.FactorModel([1.0, 1.0], [ss.Factor(ma=np.poly([-1] * 6)[1:])], noise_variance=0)
    own = {"own": ss.averaged_periodogram}
    assert len(given(ss.monte_carlo, steep, 256, 9, own, n_runs=4, progress=False)) == 1


@pytest.mark.parametrize("n_runs", [2, pytest.param(500, marks=pytest.mark.slow)])
def test_no_false_alarms_and_few_misses(n_runs):
    def alarms(make, lengths):
        rng = np.random.default_rng(2)
        samples = (make(rng, n) for n in lengths for _ in range(n_runs))
        return np.mean([bool(given(ss.ddsse, x, 9)) for x in samples])

    false = {kind: alarms(make, (32, 64, 256, 1024)) for kind, make in ORDINARY.items()}
    found = {kind: alarms(make, (256, 1024)) for kind, make in LEAKY.items()}
    print(false, found)
    assert max(false.values()) == 0
    assert min(found.values()) >= 0.98
