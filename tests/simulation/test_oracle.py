"""The oracle against reference values, and against the minimiser found by simulation."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import specshrink_edu as ss

MODEL = ss.paper_model()


@pytest.mark.parametrize(
    ("span", "at_quarter", "at_half", "asymptotic"),
    [(7, 0.947, 0.867, 6.38), (19, 0.869, 0.703, 2.35), (61, 0.673, 0.429, 0.75)],
)
def test_reference_values(span, at_quarter, at_half, asymptotic):
    oracle = ss.oracle_risk(MODEL, 1024, span)
    assert_allclose(oracle.intensity[[128, 256]], [at_quarter, at_half], atol=5e-4)
    assert_allclose(oracle.asymptotic_intensity[256], asymptotic, atol=5e-3)


@pytest.mark.parametrize(("span", "expected"), [(7, 0.685), (61, 0.210)])
def test_reference_values_at_frequency_zero(span, expected):
    assert_allclose(ss.oracle_intensity(MODEL, 1024, span)[0], expected, atol=5e-4)


def test_the_intensity_minimises_the_risk_and_the_printed_one_does_not():
    oracle, z = ss.oracle_risk(MODEL, 256, 19), np.linspace(0, 1, 1001)
    assert_allclose(z[oracle.risk(z[:, None]).argmin(axis=0)], oracle.intensity, atol=1e-3)
    assert (oracle.risk(oracle.printed_intensity) > oracle.risk(oracle.intensity)).all()


def simulated_minimiser(span, n_runs, detrend):
    """Minimise E‖f⁰ + z (f¹ − f⁰) − E f⁰‖² at each frequency."""
    rng, sums = np.random.default_rng(0), [0, 0, 0, 0]
    for _ in range(n_runs):
        x = MODEL.simulate(1024, rng)
        f0 = ss.averaged_periodogram(x, span, detrend=detrend).matrix.reshape(513, -1)
        step = ss.factor_target(x, span, detrend=detrend).matrix.reshape(513, -1) - f0
        terms = (f0, step, np.vecdot(f0, step), np.vecdot(step, step))
        sums = [total + term / n_runs for total, term in zip(sums, terms, strict=True)]
    mean, mean_step, product, square = sums
    return (np.vecdot(mean, mean_step) - product).real / square.real


@pytest.mark.parametrize("span", [7, 19, 61])
@pytest.mark.slow
def test_within_a_twentieth_of_the_simulated_minimiser_at_every_frequency(span):
    simulated = simulated_minimiser(span, 4000, None)
    gap = abs(ss.oracle_intensity(MODEL, 1024, span) - simulated).max()
    print(f"span {span}: largest gap {gap:.3f}")
    assert gap < 0.05
