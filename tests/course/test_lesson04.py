"""Lesson 04: its exercises on other people's answers, and the claims in its prose."""

import numpy as np
import pytest
from course_contents import assert_diagnoses

import specshrink_edu as ss
from specshrink_edu.exercises import lesson04 as exercises
from specshrink_edu.explorers import lesson04 as explorers

MODEL = ss.paper_model()
ORACLE = ss.oracle_risk(MODEL, 1024, 19)
PEAK = 256


def quadratic_form(z, V0, V1, K, gamma):
    weights = np.array([1 - z, z])
    return weights @ [[V0, K], [K, V1 + gamma]] @ weights


def test_risk():
    wrong = {
        "swapped": lambda z, *parts: quadratic_form(1 - z, *parts),
        "covariance is missing": lambda z, V0, V1, K, g: (1 - z) ** 2 * V0 + z * z * (V1 + g),
        "already a squared": lambda z, V0, V1, K, g: quadratic_form(z, V0, V1, K, g * g),
    }
    assert_diagnoses(exercises.risk, quadratic_form, wrong)


def test_minimiser():
    def vertex(*parts):
        a, b, _ = np.polyfit([0, 1, 2], [quadratic_form(z, *parts) for z in (0, 1, 2)], 2)
        return np.clip(-b / (2 * a), 0, 1)

    wrong = {
        "factor 2": lambda V0, V1, K, g: vertex(V0, V1, K, g) - K / (g + V1 + V0 - K - K),
        "asymptotic form": lambda V0, V1, K, g: V0 / g - K / g,
        "Theorem 3.4": lambda V0, V1, K, g: V0 / g - 2 * K / g,
    }
    assert_diagnoses(exercises.minimiser, vertex, wrong)


def entry_by_entry(f, beta, m, variance=lambda f: np.outer(f.diagonal(), f.diagonal()), by=None):
    mix = np.full(len(f), 1 / (by or len(f)))
    outer = np.outer(beta, beta)
    covariance = outer * np.outer(mix @ f, f @ mix)  # the paper's (28)
    return variance(f).sum() / m, np.sum((outer * (mix @ f @ mix)) ** 2) / m, covariance.sum() / m


def test_variances():
    wrong = {
        "(27)": lambda *given: entry_by_entry(*given, variance=lambda f: f * f.conj()),
        "one ordinate": lambda f, beta, m: entry_by_entry(f, beta, 1),
        "sum of the series": lambda *given: entry_by_entry(*given, by=1),
        "sum the squares first": lambda f, beta, m: tuple(
            entry_by_entry(f, beta, m) * np.array([1, sum(beta**4) / sum(beta**2) ** 2, 1])
        ),
    }
    assert_diagnoses(exercises.variances, entry_by_entry, wrong)


def test_the_variance_formulas_agree_with_simulated_complex_ordinates():
    rng = np.random.default_rng(0)
    f, beta, _ = exercises.variances.inputs(rng)[0]
    d = rng.standard_normal((200_000, 6)).view(complex) @ np.linalg.cholesky(f / 2).T
    e0 = d[:, :, None] * d[:, None].conj() - f
    e1 = np.outer(beta, beta) * (abs(d.mean(axis=1)) ** 2 - f.mean())[:, None, None]
    simulated = [np.vdot(a, b).real / len(d) for a, b in [(e0, e0), (e1, e1), (e1, e0)]]
    assert simulated == pytest.approx(exercises.variances.answer(f, beta, 1), rel=0.03)


def test_the_explorers_runs_are_the_packages_estimates():
    records = MODEL.simulate(explorers._RUNS * 1024, rng=0).reshape(-1, 1024, 5)
    for k in (2, PEAK, 512):
        omega = 2 * np.pi * (k + np.arange(-9, 10)) / 1024
        f0, f1 = (
            estimator(records[7], 19, detrend=None).at(omega[9])
            for estimator in (ss.averaged_periodogram, ss.factor_target)
        )
        error = np.sum(abs(0.3 * f1 + 0.7 * f0 - MODEL.spectrum(omega).mean(axis=0)) ** 2)
        assert [1, 0.3, 0.09] @ explorers._losses(0, 19, k)[:, 7] == pytest.approx(error)


def test_the_referee_sides_with_our_minimiser_and_its_error_bars_are_honest():
    scores = []
    for seed in range(12):
        for span, k in [(3, 0), (19, PEAK), (19, 512), (45, 128), (45, 32)]:
            oracle, losses = explorers._oracle(span), explorers._losses(seed, span, k)
            z = np.array([oracle.intensity[k], oracle.printed_intensity[k]])
            ratio, error = explorers._relative_risk(losses, z)
            assert ratio[0] < min(1, ratio[1])
            formula = oracle.risk(z[:, None])[:, k] / oracle.averaged_variance[k]
            scores.append((ratio - formula) / error)
    assert 0.7 < np.sqrt(np.mean(np.square(scores))) < 1.4


def test_why_the_targets_variance_is_nearly_the_covariance():
    f, covariance = MODEL.spectrum(np.pi / 2), MODEL.covariance()
    beta = covariance.mean(axis=1) / covariance.mean()
    assert f.mean(axis=1) == pytest.approx(beta * f.mean(), rel=0.1)


def test_the_shape_of_the_parabola():
    best, risk = ORACLE.intensity[PEAK], lambda z: ORACLE.risk(z)[PEAK]
    assert risk(best + 0.2) / risk(best) == pytest.approx(1.02, abs=0.003)
    removable = (ORACLE.averaged_variance - ORACLE.covariance)[PEAK]
    assert risk(0) - risk(best) == pytest.approx(best * removable)
    wide = explorers._oracle(45)
    assert 1.8 < wide.risk(1)[0] / wide.risk(0)[0] < 2
    intensities = np.array([explorers._oracle(span).intensity for span in range(3, 47, 2)])
    assert intensities.min() > 0
    assert (np.diff(intensities[:, ::32], axis=0) < 0).all()


def test_the_rate_sets_in_late():
    exact, limit = explorers._long_record(np.array([19.0, 440.0]), PEAK)
    assert [exact[0], limit[0]] == pytest.approx([0.70, 2.35], abs=0.005)
    assert limit[0] / exact[0] - 1 > 2  # the dropped terms, over γ
    assert limit[1] / exact[1] == pytest.approx(1.1, abs=0.005)
    assert "about m = 440" in explorers.Rate()._sentence
    assert exact[0] == pytest.approx(ss.oracle_intensity(MODEL, 8192, 19)[2048], abs=1e-3)
    wide = explorers._long_record(np.array([401.0]), PEAK)[0]
    assert explorers._oracle(401).intensity[PEAK] > 2 * wide


def test_the_oracle_shrinks_most_where_the_spectrum_equals_its_average():
    assert ORACLE.frequencies[ORACLE.intensity[:PEAK].argmax()] == pytest.approx(
        np.pi / 4, abs=0.05
    )
    for omega in (np.pi / 4, 3 * np.pi / 4):
        assert np.allclose(MODEL.spectrum(omega), MODEL.covariance() / (2 * np.pi))


@pytest.mark.parametrize(("distance", "shared"), [(1, 0), (2, 0), (0.5, 0.9)])
def test_the_darts_trace_the_parabola_that_the_learner_derives(distance, shared):
    explorer = explorers.Dartboard(z=0.6, distance=distance, shared=shared, seed=2)
    z, traced = explorer._trace.get_data()
    parts = 1, 0.25, shared / 2, distance**2
    assert traced == pytest.approx([quadratic_form(each, *parts) for each in z])
    drawn = np.vstack([line.get_xydata() for line in explorer._clouds[2]])
    assert np.sum(drawn**2) / 40 == pytest.approx(traced[-1])


def test_the_figures_in_the_predictions():
    assert exercises.minimiser.answer(1, 0.25, 0, 4) == pytest.approx(0.2, abs=0.015)
    assert explorers._long_record(np.array([7.0]), PEAK)[1] == pytest.approx(6, abs=0.5)
    assert round(explorers._oracle(7).intensity[PEAK], 2) == 0.87
    assert round(ORACLE.covariance[PEAK] / ORACLE.averaged_variance[PEAK], 2) == 0.72
    assert "0.81 times the risk" in explorers.Parabola()._sentence
