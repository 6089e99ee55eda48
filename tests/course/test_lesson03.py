"""Lesson 03: its exercises on other people's answers, and the claims in its prose."""

import numpy as np
import pytest
from course_contents import assert_diagnoses
from scipy.optimize import brentq

import specshrink_edu as ss
from specshrink_edu.exercises import lesson03 as exercises
from specshrink_edu.explorers import lesson03 as explorers
from specshrink_edu.plots.lesson03 import on_the_market


def test_intensity():
    def by_search(largest, mu, kappa):
        f0 = np.diag([largest, 0])
        return brentq(lambda z: np.linalg.cond((1 - z) * f0 + z * mu * np.eye(2)) - kappa, 1e-6, 1)

    wrong = {
        "ridge": lambda top, mu, kappa: top / mu / (kappa - 1),
        "weight on the average": lambda top, mu, kappa: 1 / (1 + top / mu / (kappa - 1)),
    }
    assert_diagnoses(exercises.intensity, by_search, wrong)


def fitted(x, market, printed=False, scale=2 * np.pi):
    b = [np.polyfit(market, series, 1)[0] for series in x.T]
    pairs = zip(b, x.T, strict=True)
    return b, [np.var(market - s * y if printed else y - s * market) / scale for s, y in pairs]


def test_regression():
    def swapped(x, market):
        return np.hstack([fitted(market[:, None], series) for series in x.T])

    wrong = {
        "regression is swapped": swapped,
        "(15)": lambda x, market: fitted(x, market, printed=True),
        "2π is missing": lambda x, market: fitted(x, market, scale=1),
    }
    assert_diagnoses(exercises.regression, fitted, wrong)


def test_target():
    def looped(b, D, market, m, diagonal=np.diag, start=None):
        n = len(market)
        power = ss.periodogram(market, detrend=None).power()[:, 0]
        first = -(m // 2) if start is None else start
        windows = [[(k + first + j) % n for j in range(m)] for k in range(n)]
        means = [np.mean([power[min(j, n - j)] for j in window]) for window in windows]
        return [b[:, None] * b * mean + diagonal(D) for mean in means]

    def without_zero(b, D, market, m):
        n, power = len(market), ss.averaged_periodogram(market, m).power()[:, 0]
        return [np.outer(b, b) * power[min(k, n - k)] + np.diag(D) for k in range(n)]

    wrong = {
        "every row": lambda *given: looped(*given, diagonal=np.asarray),
        "one-sided": lambda *given: looped(*given, start=0),
        "frequency zero": without_zero,
    }
    assert_diagnoses(exercises.target, looped, wrong)


@pytest.mark.parametrize("seed", [0, 1])
def test_what_to_notice_about_blend_and_ridge(seed):
    independent, start, paper = (explorers._shrink_to_identity(seed, 7, s)[2] for s in (0, 0.3, 1))
    assert all((np.diff(ridge) > 0).all() for _, ridge in (independent, start, paper))
    assert start[0, 10] < 0.5
    assert independent[0].argmin() / 20 >= 0.9
    assert abs(paper[0].argmin() / 20 - 0.25) < 0.06
    assert paper[0, -1] > 3


@pytest.mark.parametrize("market", ["mean", "pc", "source"])
def test_the_explorer_computes_the_packages_estimates(market):
    x = explorers._records(0, 1.0)[2].T
    given = explorers._sources(0)[1][0, 2] if market == "source" else market
    target = ss.factor_target(x, 19, given, detrend=None).matrix[::16]
    assert np.allclose(explorers._targets(0, 1.0, 19, market)[2], target)
    averaged = ss.averaged_periodogram(x, 19, detrend=None).matrix[::16]
    assert np.allclose(explorers._averages(0, 1.0, 19)[2], averaged)


@pytest.mark.parametrize("seed", [0, 1])
def test_what_to_notice_about_the_target(seed):
    def parts(sd=1.0, span=19, market="mean"):
        """Variance and squared bias of average, blend and target, over the average's error."""
        errors = explorers._errors(seed, sd, span, market, 0.5)
        return errors / errors[0].sum()

    averaged, blend, target = parts()
    assert averaged[1] < 0.05
    assert abs(target[0] / averaged[0] - 2 / 3) < 0.06
    assert blend.sum() < target.sum() < 1
    assert parts(sd=0.0)[2, 1] < 0.05 < 0.15 < target[1]
    assert 0.92 < parts(sd=2.0)[2].sum() < 1
    assert parts(sd=2.0)[2, 0] > target[0] + 0.05
    assert parts(span=61)[2].sum() > 1.2
    assert parts(market="source")[2].sum() > 1.5
    assert parts(0.0, market="source")[2].sum() < parts(0.0)[2].sum()
    assert np.allclose(parts(market="pc")[2], target, atol=0.03)
    assert parts(market="noise")[2, 0] < 0.02
    assert parts(market="noise")[1].sum() > 2


def test_a_strong_second_source_flattens_the_true_coherence_and_not_the_targets():
    true = explorers._coherence(explorers.wide_model(12, 2.0).spectrum(explorers._OMEGA))
    target = explorers._coherence(explorers._targets(0, 2.0, 19, "mean")).mean(axis=0)
    assert np.ptp(true) < 0.05 < 0.1 < target[16] - target[2]


def test_the_targets_variance_comes_mostly_from_the_markets_spectrum():
    targets = explorers._targets(0, 1.0, 19, "mean")
    shape = targets.mean(axis=(0, 1)) * (1 - np.eye(12))
    along = np.einsum("rkij,ij->rk", targets, shape) / np.linalg.norm(shape)
    assert along.var(axis=0).sum() > 0.8 * targets.var(axis=0).sum()


def test_the_second_series_target_is_too_peaked_in_the_population_too():
    model = ss.paper_model()
    covariance, f = model.covariance(), model.spectrum([0, np.pi / 2]).real
    slope = covariance[1].mean() / covariance.mean()
    level = (covariance[1, 1] - slope**2 * covariance.mean()) / (2 * np.pi)
    at_zero, at_peak = slope**2 * f.mean(axis=(1, 2)) + level
    assert at_zero < f[0, 1, 1] < f[1, 1, 1] < at_peak


def test_half_of_each_beats_both_and_the_opening_record_is_typical():
    def errors(seed, span=31):
        truth, averaged, target = explorers._ingredients(seed, span)
        return [np.sum(abs(f - truth) ** 2) for f in (averaged, target, (averaged + target) / 2)]

    many = np.array([errors(seed) for seed in range(30)])
    opening = errors(explorers.Blend._OPENING)
    assert (many[:, 2] < many[:, :2].min(axis=1)).all()
    assert opening == pytest.approx(np.median(many, axis=0), rel=0.12)
    assert opening[0] == pytest.approx(opening[1], rel=0.1)
    assert f"{opening[2]:.2f}, against {opening[0]:.2f}" in explorers.Blend(z=0.5)._sentence


def test_the_slopes_in_the_picture_are_the_targets():
    jobs = ss.datasets.us_employment()
    slopes = dict(zip(jobs, ss.factor_target(jobs, 19).loadings[:, 0], strict=True))
    picture = on_the_market("Building", "Hospitals")
    for axes, name in zip(picture.axes, ["Building", "Hospitals"], strict=True):
        x, y = axes.lines[1].get_data()
        assert y / x == pytest.approx(slopes[name])
