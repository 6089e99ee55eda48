"""Inverses, scores and the choice of span, against dense linear algebra and plain loops."""

import literal
import numpy as np
import pandas as pd
import pytest
from every_estimator import run
from numpy.testing import assert_allclose

import specshrink_edu as ss

pytestmark = pytest.mark.filterwarnings("ignore:The intensity is below")

WIDE, NARROW = literal.panel(0, 60, 14), literal.panel(1, 60, 3)
CASES = {
    "more series than ordinates": ("empirical", WIDE, 7, {"market": "pc"}),
    "fewer series": ("pooled", NARROW, 9, {}),
    "averaged": ("averaged", NARROW, 9, {}),
    "target": ("target", WIDE, 5, {"market": "pc", "n_factors": 2}),
    "ddsse": ("ddsse", WIDE, 7, {"fs": 10}),
    "smoothed": ("likelihood", WIDE, 5, {"residual": "smoothed", "kernel": "hann"}),
    "zero residual level": ("likelihood", WIDE, 7, {"market": WIDE[:, 2]}),
    "zero residual level, target": ("target", WIDE, 7, {"market": WIDE[:, 2]}),
    "zero residual level, default": ("empirical", NARROW, 7, {"market": NARROW[:, 0]}),
}


def dense_divergence(a, b):
    ratio = np.linalg.solve(b, a)
    terms = np.trace(ratio, axis1=1, axis2=2).real - np.linalg.slogdet(ratio)[1] - a.shape[1]
    return terms.mean() / 2


@pytest.mark.parametrize("case", CASES)
def test_against_dense_linear_algebra(case):
    name, x, span, options = CASES[case]
    estimate, fs = run(name, x, span, **options), options.get("fs", 2 * np.pi)
    f = estimate.matrix
    inverse = np.linalg.inv(f)
    assert_allclose(estimate.inverse(), inverse, atol=1e-8 * abs(inverse).max())
    assert_allclose(estimate.logdet(), np.linalg.slogdet(f)[1], atol=1e-8)
    assert_allclose(estimate.eigenvalues(), np.linalg.svd(f, compute_uv=False), rtol=1e-8)
    assert_allclose(estimate.condition_number(), np.linalg.cond(f), rtol=1e-8)

    other = ss.ddsse(literal.panel(2, *x.shape), 9, fs=fs)
    forward, back = dense_divergence(f, other.matrix), dense_divergence(other.matrix, f)
    assert ss.kl_divergence(estimate, other) == pytest.approx(forward, rel=1e-8)
    assert ss.kl_divergence(other.matrix, estimate) == pytest.approx(back, rel=1e-8)
    assert ss.kl_divergence(estimate, other, symmetric=True) == pytest.approx(forward + back)
    assert ss.kl_divergence(estimate, f) < 1e-8

    held_out = literal.panel(3, *x.shape)
    d = np.fft.fft(held_out, axis=0) / np.sqrt(60 * fs)
    losses = [np.linalg.slogdet(f[k])[1] + d[k].conj() @ inverse[k] @ d[k] for k in range(1, 30)]
    assert ss.whittle_loss(estimate, held_out) == pytest.approx(np.mean(losses).real / x.shape[1])


def test_partial_coherence_is_the_coherence_of_what_the_others_leave():
    estimate = ss.ddmse(WIDE, 7, rule="likelihood")
    f = estimate.matrix
    left = f[:, :2, :2] - f[:, :2, 2:] @ np.linalg.solve(f[:, 2:, 2:], f[:, 2:, :2])
    expected = abs(left[:, 0, 1]) ** 2 / (left[:, 0, 0] * left[:, 1, 1]).real
    assert_allclose(estimate.partial_coherence()[:, 0, 1], expected, atol=1e-9)


def test_series_in_very_different_units_are_not_called_singular():
    units = np.array([1e-6, 1, 1e6])
    plain, mixed = (ss.averaged_periodogram(x, 9) for x in (NARROW, NARROW * units))
    assert_allclose(mixed.inverse() * np.outer(units, units), plain.inverse(), rtol=1e-8)
    assert np.isfinite(mixed.condition_number()).all()


def test_a_shorter_held_out_record_uses_the_nearest_matrices():
    estimate, held_out = ss.ddmse(NARROW, 9, band=(1, 2)), literal.panel(4, 23, 3)
    losses = []
    for k in (4, 5, 6, 7):
        f, d = estimate.at(2 * np.pi * k / 23), np.fft.fft(held_out, axis=0)[k]
        losses.append(np.linalg.slogdet(f)[1] + d.conj() @ np.linalg.solve(f, d) / (46 * np.pi))
    assert ss.whittle_loss(estimate, held_out) == pytest.approx(np.mean(losses).real / 3)


def test_scores_refuse_what_does_not_match():
    frame = pd.DataFrame(NARROW, columns=list("abc"))
    estimate, singular = ss.ddmse(frame, 9), ss.averaged_periodogram(WIDE, 3)
    for call, message in [
        (lambda: ss.kl_divergence(estimate, ss.ddmse(NARROW[:40], 9)), "one length"),
        (lambda: ss.kl_divergence(estimate, ss.ddmse(NARROW, 9, fs=1)), "same fs"),
        (lambda: ss.kl_divergence(estimate, NARROW), "must be an estimate"),
        (lambda: ss.kl_divergence(singular, singular), "singular"),
        (lambda: ss.kl_divergence(singular.matrix, ss.ddsse(WIDE, 5)), "singular"),
        (lambda: ss.whittle_loss(singular, WIDE), "singular"),
        (lambda: ss.whittle_loss(estimate, WIDE), "same columns"),
        (lambda: ss.whittle_loss(estimate, frame[list("bac")]), "same order"),
        (lambda: ss.whittle_loss(NARROW, estimate), "estimator first"),
        (lambda: ss.select_span(NARROW, spans=[8]), "span=7 or span=9"),
        (lambda: ss.select_span(NARROW, spans=[]), "nothing to compare"),
    ]:
        with pytest.raises((ValueError, TypeError), match=message):
            call()


@pytest.mark.parametrize("n_times", [40, 41])
def test_the_span_curve_is_the_literal_leave_one_out_loss(n_times):
    x = literal.panel(5, n_times)
    ordinates = abs(np.fft.fft(x, axis=0)) ** 2 / (2 * np.pi * n_times)

    def loss(span):
        terms = []
        for k in range(1, (n_times + 1) // 2):
            window = [j % n_times for j in range(k - span // 2, k + span // 2 + 1)]
            f = ordinates[[j for j in window if j not in (0, k, n_times - k)]].mean(axis=0)
            terms.append(np.log(f) + ordinates[k] / f)
        return np.mean(terms)

    selection = ss.select_span(x, [21, 5, 11])
    assert_allclose(selection.losses, [loss(5), loss(11), loss(21)])
    assert selection.span == min([5, 11, 21], key=loss)
