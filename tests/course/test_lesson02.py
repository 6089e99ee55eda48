"""Lesson 02: its exercises on other people's answers, and the claims in its prose."""

import itertools
import re

import numpy as np
import pytest
from course_contents import assert_diagnoses
from scipy.integrate import quad
from scipy.ndimage import uniform_filter1d
from scipy.optimize import brentq, minimize_scalar

import specshrink_edu as ss
from specshrink_edu.exercises import lesson02 as exercises
from specshrink_edu.explorers import lesson02 as explorers


def filtered(ordinates, m, mode="wrap", **options):
    return uniform_filter1d(ordinates, m, axis=0, mode=mode, **options)


def test_average():
    def floored(a, m):
        return [a[np.arange(k + -m // 2, k + m // 2 + 1) % len(a)].mean(0) for k in range(len(a))]

    wrong = {
        "starts at k": lambda a, m: filtered(a, m, origin=-(m // 2)),
        "zeros": lambda a, m: filtered(a, m, "constant"),
        "2m + 1": lambda a, m: filtered(a, 2 * m + 1),
        "rounds down": floored,
        "added m + 1": lambda a, m: sum(np.roll(a, -j, 0) for j in range(-m // 2, m // 2 + 1)) / m,
    }
    assert_diagnoses(exercises.average, filtered, wrong)


def test_smallest_span_by_trying_the_package():
    def by_trial(p, mean_removed):
        x = np.random.default_rng(0).standard_normal((2 * p + 8, p))
        options = {"detrend": "mean" if mean_removed else None, "band": (0, 0.1)}
        for m in itertools.count(max(1, p - 3) | 1, 2):
            if ss.averaged_periodogram(x, m, **options).eigenvalues().min() > 0:
                return m

    wrong = {
        "must be odd": lambda p, removed: p + 1 if removed else p,
        "next to frequency zero": lambda p, removed: 2 * (p // 2) + 1,
        "not always the smallest": lambda p, removed: p + 1 + p % 2,
    }
    assert_diagnoses(exercises.smallest_span, by_trial, wrong)


def test_best_span():
    def bias(m, f2, n):
        return np.pi**2 * m**2 * f2 / (6 * n**2)

    def least(error):
        return minimize_scalar(error, bounds=(1, 5000), method="bounded").x

    def correct(f, f2, n):
        return least(lambda m: f**2 / m + bias(m, f2, n) ** 2)

    wrong = {
        "equal to": lambda f, f2, n: brentq(lambda m: f**2 / m - bias(m, f2, n) ** 2, 1, 5000),
        "bias itself": lambda f, f2, n: least(lambda m: f**2 / m + abs(bias(m, f2, n))),
        "negative": lambda f, f2, n: (f / (2 * bias(1, f2, n))) ** 0.4,
    }
    assert_diagnoses(exercises.best_span, correct, wrong)


def test_the_best_spans_in_the_prose():
    explorer = explorers.Span()
    for n, peak, best in [(1024, 0.9, 23), (1024, 0.95, 13), (1024, 0.8, 41), (4096, 0.9, 67)]:
        explorer.set(n_times=n, peak=peak)
        assert explorer._sentence.endswith(f"least at span {best}.")
    left, top, right = explorers._peak(0.9).spectrum(np.pi / 2 + np.array([-1e-4, 0, 1e-4]))
    assert (top, (left - 2 * top + right) / 1e-8) == pytest.approx((1, -180), rel=0.005)
    assert [round(exercises.best_span.answer(1, -180, n)) for n in (1024, 4096)] == [20, 60]


def test_bias_and_variance_agree_with_simulation_and_with_taylor():
    bias2, variance = explorers._errors_at_peak(1024, 0.9)
    ordinates = np.array([explorers._ordinates(seed, 1024, 0.9)[0] for seed in range(1000)])
    for m in (23, 71):
        estimates = ordinates[:, 256 - m // 2 : 257 + m // 2].mean(axis=1)
        assert estimates.mean() == pytest.approx(1 - np.sqrt(bias2[m // 2 - 1]), rel=0.03)
        assert estimates.var() == pytest.approx(variance[m // 2 - 1], rel=0.15)
    taylor = np.pi**2 / 6 * (15 / 4096) ** 2 * 180
    assert np.sqrt(explorers._errors_at_peak(4096, 0.9)[0][6]) == pytest.approx(taylor, rel=0.02)


def test_the_span_explorer_draws_the_packages_estimate():
    explorer = explorers.Span(span=101, n_times=256)
    x = ss.FactorModel([1.0], [explorers._peak(0.9)], 0.0).simulate(256, rng=0)
    expected = ss.averaged_periodogram(x, 101, detrend=None).power()[32:97, 0]
    assert np.allclose(explorer._estimate.get_ydata(), expected)


def test_the_rank_is_the_number_of_ordinates_up_to_p():
    explorer = explorers.Window()
    for m, centre, removed in itertools.product((1, 5, 7, 9), (0, 3, 16), (False, True)):
        explorer.set(span=m, centre=centre, remove_mean=removed)
        assert f"Rank {min(m - (removed and centre <= m // 2), 7)} of 7" in explorer._sentence


def test_with_no_ordinate_to_spare_the_smallest_eigenvalue_is_usually_under_a_tenth():
    explorer, shares = explorers.Window(span=7), []
    for seed in range(20):
        explorer.set(seed=seed)
        shares.append(explorer._sample.get_ydata()[-1] / explorer._true.get_ydata()[-1])
    assert np.mean(np.array(shares) < 0.1) >= 0.8


@pytest.mark.parametrize("c", [0.1, 0.5, 1.0, 1.5])
def test_the_drawn_law_integrates_the_stated_density(c):
    low, high = (1 - c**0.5) ** 2, (1 + c**0.5) ** 2
    shares, values = explorers._marchenko_pastur(c)
    for i in (40, 120, 190):
        area = quad(lambda v: ((high - v) * (v - low)) ** 0.5 / v, values[i], high)[0]
        assert shares[i] == pytest.approx(area / (2 * np.pi * c), abs=1e-4)


@pytest.mark.parametrize("n_times", [256, 4096])
def test_the_spread_is_p_over_m_whatever_the_record_length(n_times):
    values = np.array([explorers._white_eigenvalues(seed, n_times, 41, 0.5) for seed in range(30)])
    assert np.mean((values - 1) ** 2) == pytest.approx(20 / 41, rel=0.05)
    assert np.median(values[:, 0] / values[:, -1]) == pytest.approx(20, rel=0.1)
    assert np.median(values[:, [0, -1]], axis=0) == pytest.approx([2.6, 0.13], rel=0.1)
    high, low = explorers._marchenko_pastur(0.5)[1][[0, -1]]
    assert (round(low, 2), round(high, 1), round(high / low)) == (0.09, 2.9, 34)


def test_the_opening_sample_has_a_typical_condition_number_at_every_length():
    explorer = explorers.Spread()
    for n_times in explorers._LENGTHS:
        explorer.set(n_times=n_times)
        assert explorer._here.get_ydata()[0] == pytest.approx(20, rel=0.15)


def test_the_mean_of_the_inverse_for_correlated_series():
    model = ss.FactorModel([1.0, 0.5, -1.0, 2.0], [ss.Factor()], [1.0, 0.5, 2.0, 1.0])
    estimate = ss.averaged_periodogram(model.simulate(2**16, rng=0), 9, band=(0.1, 3))
    expected = 9 / (9 - 4) * np.linalg.inv(model.spectrum(1.0))
    error = estimate.inverse().mean(axis=0) - expected
    assert np.linalg.norm(error) < 0.04 * np.linalg.norm(expected)


def test_the_inverse_leaves_only_the_chain():
    x = np.random.default_rng(0).standard_normal((2**15, 4))
    for i in (1, 2, 3):
        x[:, i] = 0.85 * np.roll(x[:, i - 1], 1) + np.sqrt(1 - 0.85**2) * x[:, i]
    f = explorers.chain(4).spectrum(np.pi / 2)
    assert ss.averaged_periodogram(x, 1001, band=(1.57, 1.58)).at(np.pi / 2) == pytest.approx(
        f, abs=0.025
    )
    partial = explorers.squared_correlations(np.linalg.inv(f))
    assert np.triu(partial, 2).max() < 1e-20 < 0.2 < np.diag(partial, 1).min()


def test_a_short_span_ruins_the_inverse_and_the_opening_record_is_typical():
    explorer = explorers.Chain()

    def links(p, m, seed):
        return [float(v) for v in re.findall(r"\d\.\d\d", explorer._update(p, m, seed))[1:]]

    for p, m, false in [(3, 11, 0.06), (10, 11, 0.3), (10, 121, 0.01)]:
        usual = np.median([links(p, m, seed) for seed in range(30)], axis=0)
        assert usual[1] == pytest.approx(false, abs=0.05)
        assert links(p, m, 0) == pytest.approx(usual, abs=0.07)
    assert "no inverse" in explorer._update(8, 7, 0)
