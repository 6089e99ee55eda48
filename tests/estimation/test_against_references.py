"""The estimators against stored values, a literal rewrite, R, SciPy and scikit-learn."""

import json
from pathlib import Path

import literal
import numpy as np
import pytest
import scipy.signal
from every_estimator import run
from numpy.testing import assert_allclose
from sklearn.covariance import LedoitWolf

import specshrink_edu as ss
from specshrink_edu.estimation.rules import _GRID

pytestmark = pytest.mark.filterwarnings("ignore:The intensity is below")

REFERENCE = Path(__file__).parents[1] / "reference"
EXPECTED = json.loads((REFERENCE / "panel_expected.json").read_text())
PANEL = np.loadtxt(REFERENCE / "panel.csv", delimiter=",", skiprows=1)
AT = EXPECTED["fourier_indices"]
NAMES = ["averaged", "target", "ddsse", "printed", "corrected", "empirical", "pooled"]


def assert_matches_literal(name, x, span, **options):
    estimate = run(name, x, span, **options)
    matrices, intensity = literal.estimate(x, span, name, **options)
    assert_allclose(estimate.matrix, matrices, rtol=1e-9, atol=1e-10)
    if estimate.intensity is not None:
        assert_allclose(estimate.intensity, intensity, rtol=1e-9, atol=1e-10)


@pytest.mark.parametrize("name", NAMES)
def test_stored_values(name):
    estimate = run(name, PANEL, 7, detrend=None)
    f = estimate.matrix[AT]
    close = dict(rtol=0, atol=1e-9)
    assert_allclose(f[:, 0, 0], EXPECTED["entry_aa"][name], **close)
    assert_allclose(f[:, 0, 1].real, EXPECTED["entry_ab_real"][name], **close)
    assert_allclose(f[:, 0, 1].imag, EXPECTED["entry_ab_imag"][name], **close)
    if name in EXPECTED["intensity"]:
        assert_allclose(estimate.intensity[AT], EXPECTED["intensity"][name], **close)


def test_r_spec_pgram():
    estimate, r = ss.averaged_periodogram(PANEL, 7, fs=1), EXPECTED["r_spec_pgram"]
    close = dict(rtol=0, atol=1e-9)
    assert_allclose(estimate.power()[AT, 0], r["spec_a"], **close)
    assert_allclose(estimate.squared_coherence()[AT, 0, 1], r["squared_coherence_ab"], **close)
    assert_allclose(estimate.phase()[AT, 0, 1], r["phase_ab"], **close)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("detrend", ["mean", "linear", None])
@pytest.mark.parametrize(
    ("n_times", "n_series", "span"),
    [(48, 4, 7), (37, 9, 5), (20, 3, 9), (21, 30, 21), (16, 2, 3), (40, 10, 23)],
)
def test_literal_rewrite(name, detrend, n_times, n_series, span):
    x = literal.panel(n_times + span, n_times, n_series)
    assert_matches_literal(name, x, span, detrend=detrend, fs=3.0)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "options",
    [
        {"kernel": [1, 2, 3, 4, 3, 2, 1]},
        {"taper": 0.5},
        {"kernel": [0, 1, 5, 2, 5, 1, 0], "taper": 0.2},
    ],
)
def test_literal_rewrite_with_kernels_and_tapers(name, options):
    assert_matches_literal(name, literal.panel(1), 7, **options)


@pytest.mark.parametrize("name", ["target", "empirical", "pooled"])
@pytest.mark.parametrize("residual", ["white", "smoothed"])
@pytest.mark.parametrize("shape", [(48, 6), (15, 20)])
@pytest.mark.parametrize(("market", "q"), [("mean", 1), ("pc", 1), ("pc", 4), (None, 1), (None, 2)])
def test_literal_rewrite_with_other_targets(name, residual, shape, market, q):
    x = literal.panel(2, *shape)
    outside = (x[:, :q] + literal.panel(3, len(x), q)).squeeze()
    options = {"market": outside} if market is None else {"market": market, "n_factors": q}
    assert_matches_literal(name, x, 3 if q == 4 else 7, residual=residual, **options)


@pytest.mark.parametrize(
    ("n_series", "options"),
    [
        (3, {}),
        (12, {}),
        (12, {"kernel": [1, 2, 3, 2, 1]}),
        (8, {"market": "pc", "n_factors": 2, "residual": "smoothed", "detrend": None}),
    ],
)
def test_likelihood_rule_is_the_literal_leave_one_out_minimiser(n_series, options):
    x = np.cumsum(literal.panel(4, 32, n_series), axis=0)
    expected = literal.estimate(x, 5, list(_GRID), **options)[1]
    assert len(set(expected)) > 3
    assert_allclose(ss.ddmse(x, 5, rule="likelihood", **options).intensity, expected)


def test_named_kernels():
    x = literal.panel(5)
    for name, weights in {
        "triangular": [1, 2, 3, 2, 1],
        "epanechnikov": [5, 8, 9, 8, 5],
        "hann": scipy.signal.windows.hann(7)[1:-1],
    }.items():
        assert_allclose(ss.ddmse(x, 5, kernel=name).matrix, ss.ddmse(x, 5, kernel=weights).matrix)


def test_ddsse_is_ledoit_wolf_when_the_ordinates_are_real():
    ordinates = literal.panel(6, 33, 5)
    x = np.fft.irfft(ordinates, axis=0, norm="ortho")
    estimate = ss.ddsse(x, 9, detrend=None, fs=1)
    for k in range(4, 29):
        peer = LedoitWolf(assume_centered=True).fit(ordinates[k - 4 : k + 5])
        assert_allclose(estimate.intensity[k], peer.shrinkage_, rtol=1e-10)
        assert_allclose(estimate.matrix[k], peer.covariance_, atol=1e-10)


@pytest.mark.parametrize("n_times", [64, 65])
def test_scipy_csd_is_the_conjugate_doubled(n_times):
    x = literal.panel(7, n_times)
    estimate = ss.periodogram(x, fs=10)
    frequencies, csd = scipy.signal.csd(x[:, 0], x[:, 1], fs=10, window="boxcar", nperseg=n_times)
    doubled = np.where((frequencies > 0) & (frequencies < 5), 2, 1)
    assert_allclose(estimate.frequencies, frequencies)
    assert_allclose(doubled * estimate.matrix[:, 0, 1].conj(), csd, atol=1e-12)


@pytest.mark.parametrize("n_times", [64, 65])
@pytest.mark.parametrize("span", [1, 9])
def test_parseval(n_times, span):
    x = literal.panel(8, n_times)
    f = ss.averaged_periodogram(x, span, fs=5, detrend=None).matrix
    whole_circle = f.sum(axis=0) + f[1 : (n_times + 1) // 2].conj().sum(axis=0)
    assert_allclose(whole_circle * 5 / n_times, x.T @ x / n_times, atol=1e-12)


@pytest.mark.parametrize(("noise", "tolerance"), [(1e-3, 1e-7), (1e-4, 1e-5), (1e-5, 1e-3)])
# Unequal loadings on the mean would clip every intensity to 0 or 1, which tests little.
@pytest.mark.parametrize(("market", "last_loading"), [("mean", 1), ("pc", 1), ("pc", 2)])
@pytest.mark.parametrize("p", [4, 12])
def test_nearly_exact_one_factor_panel(noise, tolerance, market, last_loading, p):
    rng = np.random.default_rng(9)
    x = np.outer(rng.standard_normal(96), np.linspace(1, last_loading, p))
    x += noise * rng.normal(size=x.shape)
    expected = literal.estimate(x, 9, market=market)[1]
    assert ((expected > 0.05) & (expected < 0.95)).sum() > 5
    # P − C is of the order of noise², and both versions know it to about 1e-15.
    estimate = ss.ddmse(x, 9, market)
    assert_allclose(estimate.intensity, expected, atol=tolerance)
    f0, f1 = (literal.estimate(x, 9, name, market)[0] for name in ("averaged", "target"))
    gap = np.sum(abs(2 * np.pi * (f1 - f0)) ** 2, axis=(1, 2))
    assert_allclose(estimate._fit.moments.gap, gap, rtol=1e-7)


@pytest.mark.parametrize("name", ["averaged", "ddsse", "empirical", "pooled"])
@pytest.mark.parametrize(("p", "span"), [(4, 7), (32, 13)])
def test_quiet_end_of_a_spectrum_that_spans_twelve_orders(name, p, span):
    ordinates = np.fft.rfft(literal.panel(10, 256, p), axis=0)
    x = np.fft.irfft(ordinates * np.geomspace(1, 1e-7, 129)[:, None], axis=0)
    options = {"residual": "smoothed"} if name in ("empirical", "pooled") else {}
    estimate = run(name, x, span, **options)
    matrices, _ = literal.estimate(x, span, name, **options)
    size = np.linalg.norm(matrices, axis=(1, 2))
    assert size.max() / size.min() > 1e12
    assert (np.linalg.norm(estimate.matrix - matrices, axis=(1, 2)) < 1e-6 * size).all()


@pytest.mark.parametrize("name", ["averaged", "ddsse", "printed", "pooled"])
@pytest.mark.parametrize(("n_times", "span"), [(38, 13), (45, 31)])
def test_literal_rewrite_where_matrices_are_written_in_groups(name, n_times, span):
    x = literal.panel(11, n_times, 70)
    options = {"market": "pc", "n_factors": 2, "residual": "smoothed"} if name == "pooled" else {}
    assert_matches_literal(name, x, span, fs=n_times, **options)
    whole, part = (run(name, x, span, fs=n_times, band=b, **options) for b in (None, (3, 12)))
    assert_allclose(part.matrix, whole.matrix[3:13], atol=1e-13)
